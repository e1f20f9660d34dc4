"""The EPW that EnergyPlus is given."""

from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.bundled import weather_path
from solskin.case.tables.weather import WeatherKeys
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError
from solskin.files.text import decode, read_bytes
from solskin.weather.nrel_formats import EPW_COLUMNS
from solskin.weather.records import Weather

_BLANK_HEADER = (
    *("LOCATION", "DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
    *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,Converted by solskin", "COMMENTS 2,"),
    "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
)
_LOCATION, _EXTREMES, _HOLIDAYS, _PERIODS = 0, 2, 4, 7  # lines of the header
# A row of an EPW in which everything is missing
_BLANK_ROW = (
    "0,0,0,0,0,?,99.9,99.9,999,999999,9999,9999,9999,9999,9999,9999,999999,999999,999999,9999,999,999,5,5,"
    "9999,99999,9,999999999,999,0.999,999,99,999,0,1"
)


def time_shifted_longitude(weather: Weather) -> float:
    """Give the longitude that stands in for the sun's time offset, which EnergyPlus lacks: 1° for four minutes."""
    return (weather.longitude + weather.sun_offset_min / 4 + 180) % 360 - 180


def epw_text_for(model: Model, site: WeatherKeys, weather: Weather, notes: list[str]) -> str:
    """Give the EPW's text: the user's own where it is sound, so that the reference is their plain run.

    Otherwise it is made from `weather`, with a warning.
    """
    lines = _epw_lines(weather_path(site.file)) if site.file and weather.format == "EPW" else []
    file_header, file_rows = lines[: len(_BLANK_HEADER)], lines[len(_BLANK_HEADER) :]
    header = file_header or list(_BLANK_HEADER)
    _require_extreme_periods(model, header[_EXTREMES])
    is_sound = bool(file_rows) and header[_PERIODS].startswith("DATA PERIODS,1,1,") and not weather.repaired
    if not is_sound or weather.sun_offset_min:
        place = f"{weather.latitude:.5f},{time_shifted_longitude(weather):.5f}"
        header[_LOCATION] = f"LOCATION,Site,-,-,solskin,-,{place},{weather.utc_offset_h:g},{weather.elevation_m:g}"
    name, _, *holidays = header[_HOLIDAYS].split(",")
    header[_HOLIDAYS] = ",".join([name, "Yes" if weather.index[0].is_leap_year else "No", *holidays])
    if is_sound:
        return "\n".join([*header, *file_rows, ""])
    weekday = [*header[_PERIODS].split(",")[4:5], "Sunday"][0]
    header[_PERIODS] = f"DATA PERIODS,1,1,Data,{weekday},1/1,12/31"
    lost = "" if file_rows else " It has no rain, snow or illuminance."
    notes.append(f"The weather was converted to an hourly EPW for EnergyPlus.{lost}")
    return "\n".join([*header, _epw_data_rows(weather, file_rows)])


def _require_extreme_periods(model: Model, extremes: str) -> None:
    count = [*extremes.split(","), ""][1].strip()
    for fields in model.of("SizingPeriod:WeatherFileConditionType") if count in ("", "0") else ():
        raise InputError(
            f"{model.label}: {fields[0]} {fields[1]!r} needs the typical and extreme periods of an EPW's header, and "
            "this weather has none. Give an EPW that has them, or size with SizingPeriod:WeatherFileDays."
        )


def _epw_data_rows(weather: Weather, file_rows: list[str]) -> str:
    """Give the EPW's data rows. What `weather` lacks, such as rain and snow, is from the file's last row that hour."""
    blank, index = _BLANK_ROW.split(","), weather.index
    cells = ([cell.strip() for cell in line.split(",")] for line in file_rows)
    by_hour = {tuple(cell.lstrip("0") for cell in row[1:4]): row for row in cells}
    hours = (by_hour.get((str(stamp.month), str(stamp.day), str(stamp.hour + 1)), []) for stamp in index)
    rows = pd.DataFrame([[cell or missing for cell, missing in zip_longest(row[: len(blank)], blank)] for row in hours])
    for column, values in enumerate((index.year, index.month, index.day, index.hour + 1, 0)):
        rows[column] = values
    for name, column in EPW_COLUMNS.items():
        if name in weather.data and name != "albedo":
            rows[column] = np.round(weather.data[name].to_numpy(), 2)
    return str(rows.to_csv(header=False, index=False, lineterminator="\n"))


def _epw_lines(path: Path) -> list[str]:
    """Give an EPW's lines, or none if a spreadsheet has altered its layout."""
    content = read_bytes(path)
    if content.startswith(b"PK"):
        return []
    lines = [line for line in decode(content, path)[0].split("\n") if line.strip(", ")]
    if len(lines) <= len(_BLANK_HEADER) or '"' in lines[len(_BLANK_HEADER)]:
        return []
    starts = {_LOCATION: "LOCATION,", _HOLIDAYS: "HOLIDAYS", _PERIODS: "DATA PERIODS,"}
    return lines if all(lines[index].startswith(start) for index, start in starts.items()) else []
