"""Readers for PVGIS's CSV and JSON, and the DWD's test reference years. Each gives None for another format."""

import json
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.errors import InputError
from solskin.files.text_table import TextTable
from solskin.series.time_columns import row_error_factory
from solskin.series.timestamps import Timestamps, parse_stamps
from solskin.weather.nrel_formats import read_matching_columns
from solskin.weather.records import RawWeather

_PVGIS_COLUMNS = {
    **{"temp_air": "T2m", "relative_humidity": "RH", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)"},
    **{"ghi_infrared": "IR(h)", "wind_speed": "WS10m", "wind_direction": "WD10m", "pressure": "SP"},
    # An hourly series has POA irradiance, as a total or as components.
    **{"plane": "G(i)", "plane_beam": "Gb(i)", "plane_sky": "Gd(i)"},
}


def _pvgis_weather(
    kind: str, stamps: Timestamps, columns: Any, site: tuple[float, float, float], offset_h: float | None
) -> RawWeather:
    in_utc = replace(stamps, utc_offset=np.zeros(len(stamps.year)))
    raw = RawWeather(kind, in_utc, columns, 0.5, latitude=site[0], longitude=site[1], elevation_m=site[2])
    raw.stated_offset_s = None if offset_h is None else 3600 * offset_h
    return raw


def _horizontal_irradiance(table: TextTable, columns: dict[str, Array], slope: str) -> dict[str, Array]:
    """Turn a PVGIS hourly series' POA irradiance at a slope of 0 into GHI and DHI. A typical year stays as it is."""
    whole, beam, sky = (columns.pop(name, None) for name in ("plane", "plane_beam", "plane_sky"))
    if whole is None and (beam is None or sky is None):
        return columns
    if not re.match(r"0([.,]0*)?(\s|$|,)", slope):
        raise InputError(
            f"{table.path}: this PVGIS series is for a slope of {slope or 'unknown size'}, from which the sun on other "
            "planes cannot be told. Download it again with a fixed slope of 0, or take a typical year."
        )
    if beam is None or sky is None:
        return columns | {"ghi": not_none(whole)}
    return columns | {"ghi": beam + sky, "dhi": sky}


def read_pvgis_csv(table: TextTable) -> RawWeather | None:
    series = (row for row, cells in enumerate(table.head) if cells[0] == "time" and {"g(i)", "gb(i)"} & set(cells))
    header = next((row for row, cells in enumerate(table.head) if "time(utc)" in cells), next(series, None))
    if header is None or "latitude" not in " ".join(table.lines[:header]).lower():
        return None
    time = table.head[header].index("time(utc)") if "time(utc)" in table.head[header] else 0
    slope = next((line.partition(":")[2].strip() for line in table.lines[:header] if line.startswith("Slope")), "")

    def stated(label: str) -> float | None:
        for row, line in enumerate(table.lines[:header]):
            if label in line.lower():
                return table.parse_number(row, line.partition(":")[2].strip(' ,;"\t'), label)
        return None

    last = next(
        (row for row in range(len(table) - 1, header, -1) if re.match(r"-?\d", table.row_cells(row)[0])), header
    )
    rows = range(table.data_rows_below(header).start, last + 1)
    columns = read_matching_columns(
        table, header, rows, {key: re.escape(name.lower()) for key, name in _PVGIS_COLUMNS.items()}
    )
    stamps = parse_stamps(table.column_texts(rows, [time])[0], row_error_factory(table, rows))
    site: Any = (stated("latitude"), stated("longitude"), stated("elevation"))
    columns = _horizontal_irradiance(table, columns, slope)
    return _pvgis_weather("PVGIS CSV", stamps, columns, site, stated("time offset"))


def read_pvgis_json(table: TextTable) -> RawWeather | None:
    if not table.lines[0].lstrip().startswith("{"):
        return None
    try:
        document = json.loads(table.text)
        place, hours = document["inputs"]["location"], document["outputs"].get("hourly")
        mounting = document["inputs"]["mounting_system"].get("fixed", {}) if hours else {}
        slope, hours = str(mounting.get("slope", {}).get("value", "")), hours or document["outputs"]["tmy_hourly"]
        site = float(place["latitude"]), float(place["longitude"]), float(place["elevation"])
        offset = float(place["irradiance_time_offset"]) if "irradiance_time_offset" in place else None
        texts = [str(hour.get("time(UTC)") or hour["time"]) for hour in hours]
        names = {key: name for key, name in _PVGIS_COLUMNS.items() if name in hours[0]}
        columns = {key: np.array([hour.get(name) for hour in hours], dtype=float) for key, name in names.items()}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        fault = f"this JSON is not a whole PVGIS typical year or hourly series ({error!r})."
        raise InputError(f"{table.path}: {fault}") from None
    stamps = parse_stamps(texts, lambda index, message: InputError(f"{table.path}, hour {index + 1}: {message}"))
    return _pvgis_weather("PVGIS JSON", stamps, _horizontal_irradiance(table, columns, slope), site, offset)


def lambert_to_degrees(easting: float, northing: float) -> tuple[float, float]:
    """Give the latitude and longitude of a point in ETRS89-LCC (EPSG:3034), by Snyder's inverse formulas."""
    radius, e = 6378137.0, 0.0818191910428158

    def t(latitude: float) -> float:
        sine = e * math.sin(latitude)
        return float(math.tan(math.pi / 4 - latitude / 2) * ((1 + sine) / (1 - sine)) ** (e / 2))

    def m(latitude: float) -> float:
        return math.cos(latitude) / math.sqrt(1 - (e * math.sin(latitude)) ** 2)

    south, north, origin = map(math.radians, (35, 65, 52))
    n = math.log(m(south) / m(north)) / math.log(t(south) / t(north))
    scale = radius * m(south) / (n * t(south) ** n)
    x, y = easting - 4e6, scale * t(origin) ** n - (northing - 2.8e6)
    wanted = (math.hypot(x, y) / scale) ** (1 / n)
    latitude = origin
    for _ in range(8):
        sine = e * math.sin(latitude)
        latitude = math.pi / 2 - 2 * math.atan(wanted * ((1 - sine) / (1 + sine)) ** (e / 2))
    return math.degrees(latitude), 10 + math.degrees(math.atan2(x, y) / n)


def read_dwd_try(table: TextTable) -> RawWeather | None:
    """Read a test reference year of the German weather service (DWD), in the form of 2010 or of 2015."""
    header = next((row for row, line in enumerate(table.lines[:100]) if re.search(r"\bMM\s+DD\s+HH\s", line)), None)
    if header is None:
        return None
    table.delimiter = " "
    names, preamble = table.lines[header].split(), "\n".join(table.lines[:header])
    rows = range(header + 1 + "".join(table.lines[header + 1 : header + 2]).startswith("*"), len(table))
    if bad_row := next((row for row in rows if len(table.row_cells(row)) != len(names)), None):
        raise table.row_error(bad_row, f"the row does not have the header's {len(names)} fields.")
    labels = {
        **{"month": "MM", "day": "DD", "hour": "HH", "temp_air": "t", "pressure": "p", "wind_direction": "WR"},
        **{"wind_speed": "WG", "relative_humidity": "RF", "beam": "B", "dhi": "D", "ghi_infrared": "A"},
    }
    if missing := [label for label in labels.values() if label not in names]:
        raise table.row_error(header, f"the column {missing[0]!r} of a test reference year is missing.")
    columns = table.numeric_columns(rows, {key: names.index(label) for key, label in labels.items()})
    month, day, hour = (columns.pop(key) for key in ("month", "day", "hour"))
    beam = columns.pop("beam")  # on the horizontal
    columns["ghi"] = np.where((beam < 0) | (columns["dhi"] < 0), np.nan, beam + columns["dhi"])
    stamps = Timestamps(hour * np.nan, month, day, hour * 3600, row_error_factory(table, rows))
    raw = RawWeather("DWD TRY 2015" if "RW" in names else "DWD TRY 2010", stamps, columns, 1.0, utc_offset_h=1.0)
    if height := re.search(r"(-?\d+) Meter \S+ NN", preamble):
        raw.elevation_m = float(height[1])
    if station := re.search(r"Station:\s*(.+?)(\s{2,}|$)", preamble, re.MULTILINE):
        raw.name = station[1]
    if point := re.search(r"Rechtswert\s*:\s*(\d{7})\b.*\n\s*Hochwert\s*:\s*(\d{7})\b", preamble):
        raw.latitude, raw.longitude = lambert_to_degrees(float(point[1]), float(point[2]))
    elif point := re.search(r"Lage:\s*(\d+)\D+(\d+)'\s*N\D+(\d+)\D+(\d+)'\s*[OE]", preamble):
        raw.latitude, raw.longitude = int(point[1]) + int(point[2]) / 60, int(point[3]) + int(point[4]) / 60
    return raw
