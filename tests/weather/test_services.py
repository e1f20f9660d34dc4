"""Weather from data services and from tables with units, zones, gaps and several years."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from solskin import InputError, read_weather
from solskin.weather.sun import poa_irradiation
from tests.samples import epw_lines, made_up_year, written

SOURCE = read_weather("sample:chicago")
YEAR = SOURCE.data.set_axis(pd.date_range("2023", periods=8760, freq="h", tz=SOURCE.index.tz, name="time"))
PLACE = {"latitude": SOURCE.latitude, "longitude": SOURCE.longitude, "utc_offset_h": -6}
HOUR = pd.Timedelta(hours=1)


def table(columns, times, form):
    return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()}, times.strftime(form))


def power(standard, joules=False):
    times = YEAR.index.tz_convert("UTC") if standard == "UTC" else YEAR.index
    columns = {"ALLSKY_SFC_SW_DWN": YEAR.ghi * (0.0036 if joules else 1), "T2M": YEAR.temp_air}
    rows = table(columns | {"WS10M": YEAR.wind_speed, "PS": YEAR.pressure / 1000}, times, "%Y,%m,%d,%H")
    return [
        "-BEGIN HEADER-",
        f"Dates (month/day/year): 01/01/2023 through 12/31/2023 in {standard}",
        f"Location: Latitude  {SOURCE.latitude}   Longitude {SOURCE.longitude} ",
        "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 201.5 meters",
        f"ALLSKY_SFC_SW_DWN     All Sky Surface Shortwave Downward Irradiance ({'MJ/hr' if joules else 'Wh/m^2'}) ",
        "-END HEADER-",
        "YEAR,MO,DY,HR," + ",".join(rows),
        *rows.to_csv(header=False).replace('"', "").splitlines(),
    ]


def open_meteo():
    columns = {"temperature_2m (°F)": YEAR.temp_air * 1.8 + 32, "wind_speed_10m (km/h)": YEAR.wind_speed * 3.6}
    columns |= {"shortwave_radiation (W/m²)": YEAR.ghi, "surface_pressure (hPa)": YEAR.pressure / 100}
    rows = table(columns, (YEAR.index + HOUR).tz_convert("Etc/GMT+5"), "%Y-%m-%dT%H:%M")
    return [
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        f"{SOURCE.latitude},{SOURCE.longitude},201.0,-18000,America/Chicago,GMT-5",
        *("", *rows.to_csv(index_label="time").splitlines()),
    ]


def pvgis_rows():
    columns = {"G(i)": YEAR.ghi, "T2m": YEAR.temp_air, "WS10m": YEAR.wind_speed}
    return table(columns, YEAR.index.tz_convert("UTC"), "%Y%m%d:%H30").rename_axis("time")


def pvgis(slope=0):
    place = (f"Latitude (decimal degrees):\t{SOURCE.latitude}", f"Longitude (decimal degrees):\t{SOURCE.longitude}")
    return [*place, "Elevation (m):\t201", f"Slope: {slope} deg. ", *pvgis_rows().to_csv().splitlines(), "", "T2m: air"]


def pvgis_json():
    inputs = {"location": PLACE | {"elevation": 201}, "mounting_system": {"fixed": {"slope": {"value": 0}}}}
    return [json.dumps({"inputs": inputs, "outputs": {"hourly": pvgis_rows().reset_index().to_dict("records")}})]


SERVICES = {
    "POWER in solar time": lambda: power("LST"),
    "POWER in UTC and MJ": lambda: power("UTC", joules=True),
    "Open-Meteo in summer time": open_meteo,
    "Open-Meteo, resaved under a title": lambda: ["Chicago", *(row.encode().decode("cp1252") for row in open_meteo())],
    "PVGIS series": pvgis,
    "PVGIS series as JSON": pvgis_json,
}


@pytest.mark.parametrize("name", SERVICES)
def test_each_service_gives_the_same_year(name, tmp_path):
    weather = read_weather(written(tmp_path / "a.csv", SERVICES[name]()))
    assert (weather.utc_offset_h, weather.sun_offset_min, round(weather.elevation_m, -1)) == (-6, 0, 200)
    for column in ("ghi", "temp_air", "wind_speed"):
        assert weather.data[column].to_numpy() == pytest.approx(YEAR[column].to_numpy(), abs=1e-6)


def test_a_tilted_pvgis_series_is_refused(tmp_path):
    with pytest.raises(InputError, match="slope of 35"):
        read_weather(written(tmp_path / "a.csv", pvgis(35)))


def own_table(folder, frame, **keys):
    return read_weather(written(folder / "a.csv", frame.to_csv().splitlines()), **PLACE, stamps="start", **keys)


def test_a_table_in_other_units_on_a_wall_clock(tmp_path):
    columns = {"ghi [kW/m²]": YEAR.ghi / 1000, "air": YEAR.temp_air + 273.15, "wind (km/h)": YEAR.wind_speed * 3.6}
    frame = table(columns, YEAR.index.tz_convert("America/Chicago"), "%m/%d/%Y %H:%M").rename_axis("when")
    keys = {"temp_air": {"column": "air", "unit": "K"}, "wind_speed": "wind (km/h)"}
    with pytest.raises(InputError, match=r"weather\.columns\.time\.timezone"):
        own_table(tmp_path, frame, columns=keys)
    weather = own_table(tmp_path, frame, columns=keys | {"time": {"column": "when", "timezone": "America/Chicago"}})
    for column in ("ghi", "temp_air", "wind_speed"):
        assert weather.data[column].to_numpy() == pytest.approx(YEAR[column].to_numpy(), abs=1e-6)
    assert any(warning.startswith("wind_speed was read as km/h") for warning in weather.warnings)


def test_one_of_two_years(tmp_path):
    first = YEAR[["ghi", "temp_air"]]
    both = pd.concat([first.shift(-8760, freq="h").assign(temp_air=5.0), first])
    with pytest.raises(InputError, match=r"weather\.year"):
        own_table(tmp_path, both)
    assert set(own_table(tmp_path, both, year=2022).data.temp_air) == {5}


@pytest.mark.parametrize("day", [1, 200, 365])
def test_a_missing_day_is_filled_from_its_neighbours_if_allowed(day, tmp_path):
    holed = YEAR[YEAR.index.day_of_year != day][["ghi", "dni", "dhi", "temp_air"]]
    weather = own_table(tmp_path, holed, fill_gaps_h=24)
    days = YEAR.ghi.to_numpy().reshape(-1, 24)
    around = [days[other - 1] for other in (day - 1, day + 1) if 1 <= other <= 365]
    assert weather.data.ghi.to_numpy().reshape(-1, 24)[day - 1] == pytest.approx(np.mean(around, axis=0))
    assert any("for 24 hours" in warning and "neighbouring days" in warning for warning in weather.warnings)
    if day == 200:
        with pytest.raises(InputError, match=r"weather\.fill_gaps_h"):
            own_table(tmp_path, holed, fill_gaps_h=23)


def test_the_clock_warning_promises_what_the_shift_gives(tmp_path):
    late = YEAR[["ghi", "temp_air"]].assign(ghi=np.roll(YEAR.ghi, 1))
    (warning,) = (warning for warning in own_table(tmp_path, late).warnings if "clock looks wrong" in warning)
    shifted = own_table(tmp_path, late, time_shift_min="auto")
    promised = [float(number.replace(",", "")) for number in re.findall(r"from [\d,]+ to ([\d,]+)", warning)]
    assert promised == pytest.approx([poa_irradiation(shifted, 90, bearing) for bearing in (90, 270)], abs=0.5)


@pytest.mark.parametrize("extra", ["Cfb", "Cfb,5A", "7.5"])
def test_fields_after_an_epws_elevation_are_ignored(extra, tmp_path):
    lines = epw_lines(made_up_year())
    plain = read_weather(written(tmp_path / "a.epw", lines))
    weather = read_weather(written(tmp_path / "b.epw", [f"{lines[0]},{extra}", *lines[1:]]))
    assert (weather.latitude, weather.elevation_m) == (plain.latitude, plain.elevation_m)
