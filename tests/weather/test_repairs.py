import contextlib

import numpy as np
import pandas as pd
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


def chicago_with(days, **values):
    """The sample year, with these values on these days of the year."""
    data = read_weather("sample:chicago").data.copy()
    for name, value in values.items():
        data.loc[data.index.day_of_year.isin(days), name] = value(data[name]) if callable(value) else value
    return data


def read_chicago(data, **options):
    return read_weather(data, latitude=41.98, longitude=-87.92, stamps="start", **options)


@pytest.mark.parametrize(
    ("days", "values", "words"),
    [
        (range(274, 335), {"dni": 0}, "do not add up to GHI in October, November."),
        (range(152, 157), {"dni": 0, "dhi": 0}, "do not add up to GHI"),
        (range(100, 103), {"dhi": 0, "dni": 0}, "on 3 of its days (10 April to 12 April)"),
        (range(40, 43), dict.fromkeys(("ghi", "dni", "dhi"), 0), "GHI is 0 all day on 3 of its days (9 February to 11"),
        (range(182, 213), dict.fromkeys(("ghi", "dni", "dhi"), lambda x: x / 1000), "for the latitude in July"),
        (range(60, 70), {"temp_air": 4.0}, "temperature does not change on 10 of its days (1 March to 10 March)"),
        (range(1, 32), {"wind_speed": 0}, "no wind in January"),
    ],
)
def test_a_fault_in_a_part_of_the_year_is_named_with_its_dates(days, values, words):
    assert said(read_chicago(chicago_with(days, **values)), words)


@pytest.mark.parametrize("allowed", [6, 24, 119])
def test_a_gap_in_the_irradiance_is_told_with_its_nights(allowed):
    data = chicago_with(range(283, 288), ghi=np.nan, dni=np.nan, dhi=np.nan)
    with pytest.raises(InputError, match="from 10 Oct 00:00 to 15 Oct 00:00, which is 120 hours"):
        read_chicago(data, fill_gaps_h=allowed)
    assert said(read_chicago(data, fill_gaps_h=120), "for 120 hours")


def test_short_winter_days_without_irradiance_are_not_bridged_from_night_to_night():
    data = chicago_with(range(340, 350), ghi=np.nan, dni=np.nan, dhi=np.nan)
    with pytest.raises(InputError, match="240 hours"):
        read_weather(data, latitude=68, longitude=-87.92, stamps="start")


def test_a_year_and_some_days_of_weather_give_twelve_months():
    year = read_weather("sample:chicago").data
    weather = read_chicago(pd.concat([year.iloc[240:], year.iloc[:480].shift(8760, freq="h")]))
    assert weather.data.ghi.to_numpy() == pytest.approx(year.ghi.to_numpy())
    assert said(weather, "the twelve months from 11 Jan 2017")


@pytest.mark.parametrize(
    ("source", "version", "factor"), [("NSRDB", "3.2.0", 5**0.14), ("NSRDB", "v2.0.1", 1), ("TMY3", "", 1)]
)
def test_the_nsrdbs_wind_is_moved_from_2_m_to_10_m(source, version, factor, tmp_path):
    year = made_up_year()
    head = ["Source,Latitude,Longitude,Time Zone,Elevation,Version", f"{source},42,-88,-6,200,{version}"]
    rows = (f"{t:%Y,%m,%d,%H},30,{row.ghi},{row.temp_air},{row.wind_speed}" for t, row in year.iterrows())
    weather = read_weather(
        written(tmp_path / "a.csv", [*head, "Year,Month,Day,Hour,Minute,GHI,Temperature,Wind Speed", *rows])
    )
    assert weather.data.wind_speed.to_numpy() == pytest.approx(factor * year.wind_speed.to_numpy())
    assert said(weather, "at 2 m") == (factor > 1)
