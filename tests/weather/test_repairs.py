import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solskin import InputError, limits, read_weather, simulate
from solskin.weather.sun import weather_overview
from tests.samples import epw_lines, free_pv, made_up_year, written
from tests.weather.test_formats import FORMATS

JUNE_NOON = 151 * 24 + 12


@pytest.fixture
def read(tmp_path):
    return lambda frame, **options: read_weather(written(tmp_path / "a.epw", epw_lines(frame)), **options)


def said(weather, words):
    return any(words in warning for warning in weather.warnings)


@pytest.mark.parametrize("name", ["miami", "chicago", "san-francisco"])
def test_the_samples_need_no_warning(name):
    assert read_weather(f"sample:{name}").warnings == ()


@pytest.mark.parametrize("missing", [["ghi"], ["dni"], ["dhi"], ["dni", "dhi"]])
def test_a_missing_component_is_derived_and_reported(missing):
    """Against a real year's own components: closure is good to 2 % on a wall, and Erbs's model to 10 %."""
    whole = read_weather("sample:chicago")
    weather = read_weather(whole.data.assign(**dict.fromkeys(missing, 9999)), latitude=41.98, longitude=-87.92)
    assert said(weather, f"no {missing[0]} for 8,760 hours")
    expected = weather_overview(whole)["walls_kwh_m2"]
    assert weather_overview(weather)["walls_kwh_m2"] == pytest.approx(expected, rel=0.02 if len(missing) == 1 else 0.1)


def test_codes_are_bridged_and_reported(read):
    frame = made_up_year()
    for name, code in {
        "temp_air": 99.9,
        "wind_speed": 999,
        "pressure": 999999,
        "ghi_infrared": 9999,
        "ghi": 9999,
        "dni": 9999,
    }.items():
        frame.iloc[JUNE_NOON : JUNE_NOON + 2, frame.columns.get_loc(name)] = code
    weather = read(frame)
    assert said(weather, "no temp_air for 2 hours: interpolated, first at 1 Jun 12:00")
    for name in ("temp_air", "wind_speed", "pressure", "ghi_infrared", "ghi"):
        assert weather.data[name].iloc[JUNE_NOON] == pytest.approx(made_up_year()[name].iloc[JUNE_NOON], rel=0.1)


def test_a_long_gap_is_refused_with_its_dates(read):
    frame = made_up_year()
    with pytest.raises(InputError, match="from 1 Jun 12:00 to 3 Jun 12:00"):
        read(frame.drop(frame.index[JUNE_NOON : JUNE_NOON + 48]))


def test_a_part_of_a_year_can_be_inspected_but_not_appraised(read):
    weather = read(made_up_year().iloc[np.r_[-240:240]])
    assert weather_overview(weather)["hours"] == 480
    with pytest.raises(InputError, match="22 Dec 00:00 to 11 Jan 00:00"):
        simulate(free_pv({"weather": weather}))


def test_the_sky_model_gives_back_a_tmy3_files_own_infrared():
    from solskin.bundled import weather_path
    from solskin.weather.atmosphere import emissivity_clark_allen

    data = read_weather("sample:chicago").data
    cloud = np.loadtxt(weather_path("sample:chicago"), delimiter=",", skiprows=8, usecols=23)
    modelled = emissivity_clark_allen(data.temp_dew, cloud) * 5.67e-8 * (data.temp_air + 273.15) ** 4
    assert (modelled - data.ghi_infrared).abs().mean() < 1  # the column is rounded to whole watts


def test_a_missing_infrared_column_is_modelled(read):
    weather = read(made_up_year().assign(ghi_infrared=9999))
    assert said(weather, "Clark and Allen")
    assert weather.data.ghi_infrared.between(200, 400).all()


@pytest.mark.parametrize(("stated", "used"), [("999", 0.2), ("0", 0.2), ("0.6", 0.6)])
def test_the_files_albedo_counts_only_where_it_is_given(stated, used, tmp_path):
    path = written(
        tmp_path / "a.epw",
        [line.replace(",99,999,999,99", f",99,{stated},999,99") for line in epw_lines(made_up_year())],
    )
    own, fixed = (simulate(free_pv({"weather": {"file": path, "albedo": a}})).summary["pv_kwh"] for a in ("file", used))
    assert own == pytest.approx(fixed)


@pytest.mark.parametrize("shift", [-30, 60, -300])
def test_a_shifted_clock_is_found_and_can_be_corrected(read, shift):
    frame = made_up_year(sun_later_min=shift)
    assert said(read(frame), f"shifted by {shift:+} min. That would take the east wall")
    assert read(frame, time_shift_min=shift).warnings == ()
    walls = weather_overview(read(frame, time_shift_min="auto"))["walls_kwh_m2"]
    assert walls["east"] == pytest.approx(walls["west"], rel=0.02)


def test_doubts(read):
    assert said(read(made_up_year(sun_later_min=240)), "falls at night")
    assert said(read(made_up_year().assign(ghi=lambda frame: frame.ghi / 1000)), "implausible")


def test_a_time_zone_typed_with_a_comma(tmp_path):
    lines = epw_lines(made_up_year(28.6, 77.2, 5.5), 28.6, 77.2, "5,5")
    weather = read_weather(written(tmp_path / "a.epw", lines))
    assert (weather.utc_offset_h, weather.elevation_m) == (5.5, 500)
    assert said(weather, "out of place")


def test_a_repeated_row_or_a_word_names_its_line(tmp_path):
    lines = epw_lines(made_up_year())
    for line, message in (
        (lines[99], "line 101: this time of year occurs twice"),
        (lines[100].replace("2.5", "calm"), "line 101: wind_speed is 'calm'"),
    ):
        with pytest.raises(InputError, match=message):
            read_weather(written(tmp_path / "a.epw", [*lines[:100], line, *lines[101:]]))


def test_too_many_rows_are_refused(tmp_path):
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        read_weather(written(tmp_path / "a.epw", ["1"] * (limits.ROWS + 1)))


junk = st.sampled_from(
    ["", "nan", "inf", "-1e308", "9999", "x", ",", ";", '"', "\t", " ", "-", ":", "0", "99", "é", "²", "\n"]
)
damage = st.tuples(
    st.sampled_from(["cut", "drop", "swap", "repeat", "corrupt"]), st.integers(0, 60), st.floats(0, 1), junk
)


def damaged(lines, edits):
    lines = list(lines)
    for how, row, place, text in edits:
        row %= len(lines)
        line, at = lines[row], int(place * len(lines[row]))
        if how == "swap":
            lines[row], lines[-1] = lines[-1], line
        else:
            new = {
                "cut": [line[:at]],
                "drop": [""],
                "repeat": [line, line],
                "corrupt": [line[:at] + text + line[at + 2 :]],
            }
            lines[row : row + 1] = new[how]
    return lines


@pytest.mark.parametrize("name", FORMATS)
@given(edits=st.lists(damage, min_size=1, max_size=4))
def test_a_damaged_file_gives_sound_weather_or_our_own_error(name, edits, tmp_path_factory):
    lines = damaged(FORMATS[name](made_up_year().iloc[:48]), edits)
    with contextlib.suppress(InputError):
        weather = read_weather(written(tmp_path_factory.getbasetemp() / "damaged", lines))
        assert np.isfinite(weather.data.drop(columns="albedo")).all().all()
        assert np.isfinite(list(weather_overview(weather)["walls_kwh_m2"].values())).all()
