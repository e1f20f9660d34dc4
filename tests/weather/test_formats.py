"""Each format, written here from one made-up year, must give that year back."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from solskin import InputError, load_case, read_weather, simulate
from solskin.weather.sun import weather_overview
from tests.samples import LATITUDE, LONGITUDE, epw_lines, free_pv, made_up_year, written

HOUR = pd.Timedelta(hours=1)
PLACE = {"latitude": LATITUDE, "longitude": LONGITUDE, "utc_offset_h": 1}


def tmy3(frame, midnight="24"):
    names = "GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Dew-point (C),Pressure (mbar),Wdir (degrees),Wspd (m/s)"
    lines = [f'0,"Testdorf, Süd",BY,1.0,{LATITUDE},{LONGITUDE},500', f"Date (MM/DD/YYYY),Time (HH:MM),{names}"]
    for r in frame.itertuples():
        stamp = (
            f"{r.Index:%m/%d/%Y},{r.Index.hour + 1:02d}:00" if midnight == "24" else f"{r.Index + HOUR:%m/%d/%Y,%H:%M}"
        )
        stamp = stamp.replace("24:00", "00:00") if midnight == "24" and r.Index.month == 5 else stamp
        lines.append(f"{stamp},{r.ghi},{r.dni},{r.dhi},{r.temp_air},{r.temp_dew},960,250,2.5")
    return lines


def tmy2(frame):
    return [" 00001 TESTDORF               BY   1 N 48  0 E  11  0   500"] + [
        f" 89{r.Index:%m%d}{r.Index.hour + 1:02d}00000000{r.ghi:04.0f}A0{r.dni:04.0f}A0{r.dhi:04.0f}A0{'0000A0' * 4}"
        f"05A005A0{10 * r.temp_air:04.0f}A0{10 * r.temp_dew:04.0f}A0070A00960A0250A0025A0"
        for r in frame.itertuples()
    ]


def pvgis_rows(frame):
    names = {"temp_air": "T2m", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "wind_speed": "WS10m"}
    in_utc = pd.DataFrame(
        np.roll(frame[list(names)], -1, axis=0), frame.index.strftime("%Y%m%d:%H%M"), list(names.values())
    )
    return in_utc.rename_axis("time(UTC)")


def pvgis_csv(frame):
    about = ["Latitude (decimal degrees): 48.0", "Longitude (decimal degrees): 11.0", "Elevation (m): 500"]
    return [*about, "Irradiance Time Offset (h): 0.5", *pvgis_rows(frame).to_csv().splitlines(), "", "T2m: air"]


def pvgis_json(frame):
    place = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 500, "irradiance_time_offset": 0.5}
    return [
        json.dumps(
            {
                "inputs": {"location": place},
                "outputs": {"tmy_hourly": pvgis_rows(frame).reset_index().to_dict("records")},
            }
        )
    ]


def pvgis_epw(frame):
    lines = epw_lines(pd.DataFrame(np.roll(frame, -1, axis=0), frame.index, frame.columns))
    return [*lines[:6], "COMMENTS 2,Irradiance Time Offset (h):-0.5", *lines[7:]]


def sam(frame, minute=None, zone=1):
    lines = ["Source,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone", f"x,Testdorf,48,11,{zone},500,1"]
    lines.append("Year,Month,Day,Hour," + "Minute," * bool(minute) + "GHI,DNI,DHI,Temperature,Wind Speed")
    for r in frame.itertuples():
        stamp = r.Index + (zone - 1) * HOUR
        lines.append(f"{stamp:%Y,%m,%d,%H},{f'{minute},' if minute else ''}{r.ghi},{r.dni},{r.dhi},{r.temp_air},2.5")
    return lines


def dwd(frame, year):
    about, names = {
        2010: (
            ["Station: Testdorf      WMO-Nummer: 1", "Lage: 48°00'N <- B.  11°00'O <- L.   500 Meter über NN"],
            "RG IS",
        ),
        2015: (["Rechtswert : 4072080 Meter", "Hochwert : 2370670 Meter", "Hoehenlage : 500 Meter ueber NN"], "RW HW"),
    }[year]
    return [*about, f"{names} MM DD HH t p WR WG RF B D A", "***"] + [
        f"1 1 {r.Index.month} {r.Index.day} {r.Index.hour + 1} {r.temp_air} 960 250 2.5 70 {r.ghi - r.dhi} {r.dhi} 290"
        for r in frame.itertuples()
    ]


def mos(frame):
    header, *rows = epw_lines(frame)[:1] + ["\t".join(line.split(",")[6:]) for line in epw_lines(frame)[8:]]
    return ["#1", "double tab1(8760,30)", f"#{header}"] + [
        f"{3600.0 * n}\t{row}" for n, row in enumerate(rows[:1] + rows[:-1])
    ]


FORMATS = {
    "EPW": epw_lines,
    "TMY3": tmy3,
    "SolarAnywhere": lambda frame: tmy3(frame, midnight="00"),
    "TMY2": tmy2,
    "PVGIS CSV": pvgis_csv,
    "PVGIS JSON": pvgis_json,
    "PVGIS EPW": pvgis_epw,
    "SAM": sam,
    "NSRDB": lambda frame: sam(frame, minute=30),
    "NSRDB in UTC": lambda frame: sam(frame, minute=30, zone=0),
    "TRY 2010": lambda frame: dwd(frame, 2010),
    "TRY 2015": lambda frame: dwd(frame, 2015),
    "Modelica": mos,
}


def assert_is_the_year(weather, frame):
    assert weather.is_year
    assert weather.data.ghi.to_numpy() == pytest.approx(frame.ghi.to_numpy(), abs=0.01)
    assert weather.data.temp_air.to_numpy()[:-1] == pytest.approx(frame.temp_air.to_numpy()[:-1], abs=0.01)
    assert weather.sun_offset_min == 0
    assert not any("clock" in warning or "at night" in warning for warning in weather.warnings)


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_is_told_by_its_content(name, tmp_path):
    weather = read_weather(written(tmp_path / "no-suffix", FORMATS[name](made_up_year()), "cp1252"))
    assert_is_the_year(weather, made_up_year())
    assert (weather.latitude, weather.longitude, weather.elevation_m) == pytest.approx(
        (LATITUDE, LONGITUDE, 500), abs=0.02
    )


def resaved(lines, change):
    return lines[:8] + [change(line) for line in lines[8:]]


QUIRKS = {
    "minute 30": lambda lines: epw_lines(made_up_year(), minute=30),
    "minute 60": lambda lines: epw_lines(made_up_year(), minute=60),
    "starts in July": lambda lines: lines[:8] + lines[4352:] + lines[8:4352],
    "short rows": lambda lines: resaved(lines, lambda line: line.rsplit(",", 12)[0]),
    "quoted": lambda lines: resaved(lines, lambda line: '"' + line.replace(",", '","') + '"'),
    "trailing empty rows": lambda lines: [*lines, "", ",,,,", " "],
    "semicolons": lambda lines: [line.replace(",", ";").replace(".", ",") for line in lines],
    "title above": lambda lines: ["My weather", *lines],
    "midnight as hour 0": lambda lines: resaved(lines, lambda line: line.replace(",24,0,?", ",0,0,?")),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_an_epw_as_it_comes(quirk, tmp_path):
    assert_is_the_year(
        read_weather(written(tmp_path / "a.epw", QUIRKS[quirk](epw_lines(made_up_year())))), made_up_year()
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(encoding, tmp_path):
    assert_is_the_year(
        read_weather(written(tmp_path / "é a.epw", epw_lines(made_up_year()), encoding, "\r\n")), made_up_year()
    )


@pytest.mark.parametrize("place", [(-33.9, 151.2, 10), (28.6, 77.2, 5.5), (78.2, 15.6, 1), (-77.8, 166.7, 12)])
def test_hemispheres_half_hour_zones_and_polar_night(place, tmp_path):
    frame = made_up_year(*place)
    weather = read_weather(written(tmp_path / "a.epw", epw_lines(frame, *place)))
    assert_is_the_year(weather, frame)
    walls = weather_overview(weather)["walls_kwh_m2"]
    assert (walls["north"] > walls["south"]) == (place[0] < 0)
    assert walls["east"] == pytest.approx(walls["west"], rel=0.02)
    assert simulate(free_pv({"weather": weather})).summary["pv_kwh"] > 0


def test_a_leap_year_counts_whatever_the_header_says(tmp_path):
    result = simulate(free_pv({"weather": written(tmp_path / "a.epw", epw_lines(made_up_year(year=2020)))}))
    assert len(result.hourly) == 8784


def test_sub_hourly_rows_are_averaged(tmp_path):
    frame = made_up_year(minutes=15)
    assert_is_the_year(read_weather(written(tmp_path / "a.epw", epw_lines(frame))), frame.resample("h").mean())


@pytest.mark.parametrize(("shift", "style"), [(0, "%Y-%m-%d %H:%M"), (60, "%d.%m.%Y %H:%M"), (30, "%m/%d/%Y %I:%M %p")])
def test_a_table_of_ones_own(shift, style, tmp_path):
    frame = made_up_year()
    table = frame.set_axis((frame.index + pd.Timedelta(minutes=shift)).strftime(style)).rename(
        columns={"ghi": "Global ", "temp_air": "Luft"}
    )
    path = written(
        tmp_path / "a.csv", ["Station 7", *table.to_csv(sep=";", decimal=",", index_label="Zeit").splitlines()]
    )
    assert_is_the_year(read_weather(path, columns={"ghi": "global", "temp_air": "LUFT"}, **PLACE), frame)
    with pytest.raises(InputError, match=r"weather\.latitude"):
        read_weather(path, columns={"ghi": "global", "temp_air": "LUFT"})


def test_frames_from_pvlibs_readers_get_their_own_time_convention(tmp_path):
    """pvlib stamps an EPW hour at its start, and a TMY3 hour at its end."""
    tmy, epw = (
        Path(pvlib.__file__).parent / "data" / "723170TYA.CSV",
        written(tmp_path / "a.epw", epw_lines(made_up_year())),
    )
    for path, (frame, about) in (
        (tmy, pvlib.iotools.read_tmy3(tmy, map_variables=True)),
        (epw, pvlib.iotools.read_epw(epw)),
    ):
        site = {"data": frame, "latitude": about["latitude"], "longitude": about["longitude"]}
        east = {"skin.pv.tilt_deg": 90, "skin.pv.azimuth_deg": 90}
        found = simulate(load_case(free_pv(east), {"weather": site})).summary["irradiation_kwh_m2"]
        assert found == pytest.approx(weather_overview(read_weather(path))["walls_kwh_m2"]["east"], rel=0.001)


def test_tmy2_is_read_as_pvlib_reads_it():
    path = Path(pvlib.__file__).parent / "data" / "12839.tm2"
    theirs, ours = pvlib.iotools.read_tmy2(path)[0], read_weather(path).data
    for name, column, scale in (
        ("dni", "DNI", 1),
        ("temp_air", "DryBulb", 0.1),
        ("wind_speed", "Wspd", 0.1),
        ("pressure", "Pressure", 100),
    ):
        assert ours[name].to_numpy() == pytest.approx(theirs[column].to_numpy() * scale)
