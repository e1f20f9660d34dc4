"""Readers for the hourly CSV files of NASA POWER and Open-Meteo."""

import re
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from solskin.case.fields import FileColumn
from solskin.constants import HOUR
from solskin.files.text_table import TextTable
from solskin.files.time_zones import zone_named
from solskin.weather.custom_tables import read_columns
from solskin.weather.records import RawWeather

# With the units of POWER's renewable-energy community, for a header that lists none
_POWER = {
    **{"ghi": ("ALLSKY_SFC_SW_DWN", "Wh/m2"), "dni": ("ALLSKY_SFC_SW_DNI", "Wh/m2")},
    **{"dhi": ("ALLSKY_SFC_SW_DIFF", "Wh/m2"), "ghi_infrared": ("ALLSKY_SFC_LW_DWN", "W/m2")},
    **{"temp_air": ("T2M", "C"), "temp_dew": ("T2MDEW", "C"), "relative_humidity": ("RH2M", "%")},
    **{"pressure": ("PS", "kPa"), "wind_speed": ("WS10M", "m/s"), "wind_direction": ("WD10M", "deg")},
}
# Without underscores, since the service has had its names with and without them
_METEO_SUN = {"ghi": "shortwaveradiation", "dni": "directnormalirradiance", "dhi": "diffuseradiation"}
_METEO_AIR = {
    **{"temp_air": "temperature2m", "temp_dew": "dewpoint2m", "relative_humidity": "relativehumidity2m"},
    **{"pressure": "surfacepressure", "wind_speed": "windspeed10m", "wind_direction": "winddirection10m"},
}


def _at_offset(reading: RawWeather, offset_s: float) -> None:
    reading.stamps = replace(reading.stamps, utc_offset=np.full(len(reading.stamps.day), offset_s))


def read_nasa_power(grid: TextTable) -> RawWeather | None:
    """A row is the hour that starts at its stamp: in UTC, or in the solar time of the nearest 15° of longitude."""
    header = next((row for row, cells in enumerate(grid.head) if cells[:3] == ["year", "mo", "dy"]), None)
    if header is None or "-BEGIN HEADER-" not in grid.lines[0]:
        return None
    about, titles = "\n".join(grid.lines[:header]), grid.cells(header)
    if "HR" not in titles:
        raise grid.error(header, "this NASA POWER file is not hourly. Download it again by the hour.")

    def stated(pattern: str) -> float | None:
        found = re.search(pattern + r"\s*(-?\d+(?:\.\d+)?)", about, re.IGNORECASE)
        return float(found[1]) if found else None

    def column(title: str, usual: str) -> FileColumn:
        found = re.search(rf"^\W*{title}\s.*\(([^()]+)\)", about, re.MULTILINE)
        return FileColumn(column=title, unit=found[1].replace("MJ/hr", "MJ/m2") if found else usual)

    reading = read_columns(
        grid, header, {n: column(*own) for n, own in _POWER.items() if own[0] in titles}, "NASA POWER"
    )
    reading.latitude, reading.longitude = stated("latitude"), stated("longitude")
    reading.elevation_m, reading.marks = stated("elevation.*="), 0.0
    if re.search(r"\bUTC\b", about):
        _at_offset(reading, 0.0)
    elif reading.longitude is not None:
        _at_offset(reading, HOUR * round(reading.longitude / 15))
    return reading


def read_open_meteo(grid: TextTable) -> RawWeather | None:
    """All stamps have one offset, summer's if the file was made then. The sun is the mean of the hour before."""
    top = next((row for row, cells in enumerate(grid.head[:12]) if "utc_offset_seconds" in cells), None)
    header = next((row for row, cells in enumerate(grid.head) if cells[0] == "time"), None)
    if top is None or header is None:
        return None
    about = dict(zip(grid.head[top], grid.cells(top + 1), strict=False))
    titles = {re.sub(r"_| ?\(.*", "", title).lower(): title for title in grid.cells(header)}
    is_instant = not set(_METEO_SUN.values()) & set(titles)
    names = {name: own + "instant" * is_instant for name, own in _METEO_SUN.items()} | _METEO_AIR
    columns = {name: FileColumn(column=titles[own]) for name, own in names.items() if own in titles}
    reading = read_columns(grid, header, columns, "Open-Meteo")
    reading.marks = 0.5 if is_instant else 1.0
    reading.latitude, reading.longitude, offset = (
        grid.number(top + 1, about.get(key, ""), key) for key in ("latitude", "longitude", "utc_offset_seconds")
    )
    if about.get("elevation", "nan").lower() != "nan":
        reading.elevation_m = grid.number(top + 1, about["elevation"], "elevation")
    if reading.stamps.utc_offset is None:
        _at_offset(reading, offset)
    if (zone := zone_named(about.get("timezone", ""))) and zone.wall and zone.offset_h is None:
        seasons = (datetime(2020, month, 1, tzinfo=ZoneInfo(zone.wall)).utcoffset() for month in (1, 7))
        reading.utc_offset_h = min(ahead.total_seconds() for ahead in seasons if ahead is not None) / HOUR
    return reading
