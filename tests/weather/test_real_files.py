"""Third-party files, against their own sums and pvlib's Perez model with the sun at mid-hour."""

import pytest

from solskin import InputError, read_weather, simulate
from solskin.weather.sun import weather_overview
from tests.samples import free_pv

GHI = {
    **{"denver": 1670, "mannheim": 1183, "singapore": 1769, "bangkok": 1863, "taipei": 1471, "pvgis": 1436},
    **{"nsrdb_psm3": 1686, "nsrdb_psm4": 1827, "sam_fargo": 1404, "TRY2015": 1066, "USA_CO": 1670, "subhourly": 1693},
    **{"leap": 1061, "partial": 68},
}


def read(shared, start):
    return [weather_overview(read_weather(path)) for path in sorted((shared / "weather").glob(f"*/{start}*"))]


@pytest.mark.parametrize("start", GHI)
def test_totals(shared, start):
    found = read(shared, start)
    assert found
    assert [one["ghi_kwh_m2"] for one in found] == pytest.approx([GHI[start]] * len(found), rel=0.005)


def test_a_missing_ghi_is_derived(shared):
    (found,) = read(shared, "ghi9999")
    assert 1700 < found["ghi_kwh_m2"] < 1950  # Denver
    assert "derived from dni and dhi" in found["warnings"][0]


def test_forms_of_one_year_agree(shared):
    for first, *others in (read(shared, "pvgis"), read(shared, "denver") + read(shared, "USA_CO")):
        for other in others:
            assert other["walls_kwh_m2"] == pytest.approx(first["walls_kwh_m2"], rel=0.01)
    assert list(first["walls_kwh_m2"].values()) == pytest.approx([433, 1059, 1368, 967], rel=0.005)


def test_lambert_coordinates_match_the_files_name(shared):
    (found,) = read(shared, "TRY2015")
    assert (found["latitude"], found["longitude"]) == pytest.approx((50.7931, 6.0546), abs=1e-3)


def test_a_part_of_a_year_is_not_appraised(shared):
    with pytest.raises(InputError, match="only from 1 Sep 00:00 to 12 Sep 00:00"):
        simulate(free_pv({"weather": next((shared / "weather").glob("*/partial*"))}))


@pytest.mark.parametrize(("city", "shift"), [("bangkok", "-30 min"), ("taipei", "-30 min"), ("singapore", "+30 min")])
def test_shifted_clocks_warn(shared, city, shift):
    assert shift in read(shared, city)[0]["warnings"][0]


def test_sound_clocks_do_not(shared):
    assert read(shared, "denver")[0]["warnings"] == read(shared, "mannheim")[0]["warnings"] == []
