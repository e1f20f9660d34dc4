"""Readers for the hourly CSV files of NASA POWER and Open-Meteo. Each gives None for another format."""

import re
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from solskin.case.fields import FileColumn
from solskin.constants import HOUR
from solskin.files.text_table import TextTable
from solskin.files.time_zones import look_up_zone
from solskin.weather.custom_tables import read_weather_columns
from solskin.weather.records import RawWeather

# With the units of POWER's renewable-energy community, for a header that lists none
_POWER_COLUMNS = {
    **{"ghi": ("ALLSKY_SFC_SW_DWN", "Wh/m2"), "dni": ("ALLSKY_SFC_SW_DNI", "Wh/m2")},
    **{"dhi": ("ALLSKY_SFC_SW_DIFF", "Wh/m2"), "ghi_infrared": ("ALLSKY_SFC_LW_DWN", "W/m2")},
    **{"temp_air": ("T2M", "C"), "temp_dew": ("T2MDEW", "C"), "relative_humidity": ("RH2M", "%")},
    **{"pressure": ("PS", "kPa"), "wind_speed": ("WS10M", "m/s"), "wind_direction": ("WD10M", "deg")},
}
# Without underscores, since the service has had its names with and without them
_METEO_IRRADIANCE = {"ghi": "shortwaveradiation", "dni": "directnormalirradiance", "dhi": "diffuseradiation"}
_METEO_AIR = {
    **{"temp_air": "temperature2m", "temp_dew": "dewpoint2m", "relative_humidity": "relativehumidity2m"},
    **{"pressure": "surfacepressure", "wind_speed": "windspeed10m", "wind_direction": "winddirection10m"},
}


def _set_utc_offset(raw: RawWeather, offset_s: float) -> None:
    raw.stamps = replace(raw.stamps, utc_offset=np.full(len(raw.stamps.day), offset_s))


def read_nasa_power(table: TextTable) -> RawWeather | None:
    """Read NASA POWER's CSV. Timestamps start their hour, in UTC or the solar time of the nearest 15° of longitude."""
    header = next((row for row, cells in enumerate(table.head) if cells[:3] == ["year", "mo", "dy"]), None)
    if header is None or "-BEGIN HEADER-" not in table.lines[0]:
        return None
    metadata, titles = "\n".join(table.lines[:header]), table.row_cells(header)
    if "HR" not in titles:
        raise table.row_error(header, "this NASA POWER file is not hourly. Download it again by the hour.")

    def stated(pattern: str) -> float | None:
        match = re.search(pattern + r"\s*(-?\d+(?:\.\d+)?)", metadata, re.IGNORECASE)
        return float(match[1]) if match else None

    def column(title: str, usual: str) -> FileColumn:
        match = re.search(rf"^\W*{title}\s.*\(([^()]+)\)", metadata, re.MULTILINE)
        return FileColumn(column=title, unit=match[1].replace("MJ/hr", "MJ/m2") if match else usual)

    columns = {name: column(title, unit) for name, (title, unit) in _POWER_COLUMNS.items() if title in titles}
    raw = read_weather_columns(table, header, columns, "NASA POWER")
    raw.latitude, raw.longitude = stated("latitude"), stated("longitude")
    raw.elevation_m, raw.stamp_position = stated("elevation.*="), 0.0
    if re.search(r"\bUTC\b", metadata):
        _set_utc_offset(raw, 0.0)
    elif raw.longitude is not None:
        _set_utc_offset(raw, HOUR * round(raw.longitude / 15))
    return raw


def read_open_meteo(table: TextTable) -> RawWeather | None:
    """Read Open-Meteo's CSV, whose irradiance is the mean of the hour before, unless it is named as instantaneous.

    All timestamps have one UTC offset, which is summer's if the file was made then.
    """
    top = next((row for row, cells in enumerate(table.head[:12]) if "utc_offset_seconds" in cells), None)
    header = next((row for row, cells in enumerate(table.head) if cells[0] == "time"), None)
    if top is None or header is None:
        return None
    metadata = dict(zip(table.head[top], table.row_cells(top + 1), strict=False))
    titles = {re.sub(r"_| ?\(.*", "", title).lower(): title for title in table.row_cells(header)}
    is_instant = not set(_METEO_IRRADIANCE.values()) & set(titles)
    names = {name: title + "instant" * is_instant for name, title in _METEO_IRRADIANCE.items()} | _METEO_AIR
    columns = {name: FileColumn(column=titles[title]) for name, title in names.items() if title in titles}
    raw = read_weather_columns(table, header, columns, "Open-Meteo")
    raw.stamp_position = 0.5 if is_instant else 1.0
    raw.latitude, raw.longitude, offset = (
        table.parse_number(top + 1, metadata.get(key, ""), key)
        for key in ("latitude", "longitude", "utc_offset_seconds")
    )
    if metadata.get("elevation", "nan").lower() != "nan":
        raw.elevation_m = table.parse_number(top + 1, metadata["elevation"], "elevation")
    if raw.stamps.utc_offset is None:
        _set_utc_offset(raw, offset)
    if (zone := look_up_zone(metadata.get("timezone", ""))) and zone.wall and zone.offset_h is None:
        seasons = (datetime(2020, month, 1, tzinfo=ZoneInfo(zone.wall)).utcoffset() for month in (1, 7))
        raw.utc_offset_h = min(ahead.total_seconds() for ahead in seasons if ahead is not None) / HOUR
    return raw
