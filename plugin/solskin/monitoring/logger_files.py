"""The rows of one monitoring file or DataFrame, in our units and in the site's standard time."""

from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.fields import FileColumn
from solskin.case.tables.compare import MEASURED_QUANTITIES, Compare
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.files.text_table import TextTable, normalise_header
from solskin.files.time_zones import TimeZone
from solskin.monitoring.quantities import MISSING_VALUE_CODES, UNITS, VALID_RANGES
from solskin.series.table_reader import TimeSeriesTable, WantedColumn, columns_named, read_time_series, stated_zone
from solskin.series.timestamps import FORMAT_HINT, STAMP_POSITIONS, repeated_rows

Source: TypeAlias = Path | pd.DataFrame
_USUAL = {"temp_air": (-90, 70), "temp_inlet": (-50, 250), "temp_outlet": (-50, 300)}  # a median, in °C
_USUAL_ELSE = (-90, 150)
_INSTANT_BELOW_S = 900


class LoggerFile(NamedTuple):
    columns: dict[str, Array]
    centres: Array  # of the rows' intervals, in seconds since 1970
    interval: float
    notes: list[str]


def as_text_table(source: Source) -> TextTable:
    if isinstance(source, Path):
        return TextTable(source)
    has_times = isinstance(source.index, pd.DatetimeIndex)
    text = source.to_csv(index=has_times, index_label=source.index.name or "time")
    return TextTable(Path("the DataFrame"), text.encode())


def _find_columns(grid: TextTable, keys: Compare, alone: bool) -> tuple[int, dict[str, FileColumn]]:
    """One of several files need hold only some of the columns."""
    if alone and keys.columns:
        header = grid.find_header([title for column in keys.columns.values() for title in column.headers])
        return header, columns_named(grid, header, MEASURED_QUANTITIES[1:]) | keys.columns

    def found(row: int) -> dict[str, FileColumn]:
        there = {n: c for n, c in keys.columns.items() if all(normalise_header(t) in grid.head[row] for t in c.headers)}
        return columns_named(grid, row, (name for name in MEASURED_QUANTITIES[1:] if name not in keys.columns)) | there

    header = max(range(len(grid.head)), key=lambda row: len(found(row)))
    if not set(found(header)) - {"time"}:
        grid.find_header(["temp_air"])  # says what the file has instead
    return header, found(header)


def read_logger_file(grid: TextTable, keys: Compare, utc_offset_h: float, alone: bool) -> LoggerFile:
    header, columns = _find_columns(grid, keys, alone)
    zone = stated_zone(columns, "compare.columns") or stated_zone(keys.columns, "compare.columns")
    if zone is None and keys.stamps_utc_offset_h is not None:
        zone = TimeZone(f"UTC{keys.stamps_utc_offset_h:+g}", keys.stamps_utc_offset_h)
    time = columns.pop("time").headers[0] if "time" in columns else None
    wanted = {name: WantedColumn(column, UNITS[name], by_hand=True) for name, column in columns.items()}
    sheet = read_time_series(grid, header, wanted, time, zone, "compare.columns.time.timezone")
    if (stamps := sheet.stamps) is None:
        raise grid.error(header, "no column holds dates and times. Name it in compare.columns.time.")
    if (seconds := stamps.since_1970(utc_offset_h)) is None:
        raise stamps.blame(0, f"a date has no year, or is not in the calendar. {FORMAT_HINT}")
    if len(twice := repeated_rows(seconds)):
        raise stamps.blame(int(twice[0]), "this time occurs twice. Give each row once.")
    mark = keys.stamps or stamps.mark
    if mark is None and sheet.interval >= _INSTANT_BELOW_S and not seconds[0] % HOUR % sheet.interval:
        raise InputError(
            'compare.stamps: say whether a stamp marks the "start", "middle" or "end" of its row\'s interval.'
        )
    centres = seconds + (0.5 - STAMP_POSITIONS[mark or "middle"]) * sheet.interval
    _drop_faults(sheet, grid)
    return LoggerFile(
        sheet.columns, centres, sheet.interval, _notes(sheet, grid, zone is None or zone.wall is not None)
    )


def _drop_faults(sheet: TimeSeriesTable, grid: TextTable) -> None:
    for name, values in sheet.columns.items():
        known, unit = values[np.isfinite(values)], UNITS[name]
        if not len(known) or unit is None:
            continue
        coldest, hottest = _USUAL.get(name, _USUAL_ELSE)
        if unit == "°C" and not coldest < (middle := np.median(known)) < hottest:
            advice = 'For kelvin, give its column the unit "K", or an offset of -273.15.'
            raise InputError(f"{grid.path}: {name} is about {middle:.0f}, which cannot be °C. {advice}")
        low, high = VALID_RANGES.get(unit, (-np.inf, np.inf))
        is_code = np.isin(values, MISSING_VALUE_CODES)
        others = np.nan_to_num(values[~is_code])
        is_code &= (values > 3 * others.max(initial=0.0)) | (values < 3 * others.min(initial=0.0))
        faulty = is_code | (values < low) | (values > high)
        if faulty.any():
            sheet.columns[name] = np.where(faulty, np.nan, values)
            sheet.codes[name] = sheet.codes.get(name, 0) + int(faulty.sum())


def _notes(sheet: TimeSeriesTable, grid: TextTable, tell_clock: bool) -> list[str]:
    notes = [
        f"{name} of {grid.path.name} was read {words}. Its mean is {np.nanmean(values):,.4g} {UNITS[name]}."
        for name, words in sheet.read_as.items()
        if words.startswith("as ") and np.isfinite(values := sheet.columns[name]).any()
    ]
    if sheet.clock and tell_clock:
        notes.append(f"The stamps of {grid.path.name} were read {', '.join(sheet.clock)}.")
    if sheet.codes:
        counts = ", ".join(f"{count:,} of {name}" for name, count in sheet.codes.items())
        notes.append(
            f"Values in {grid.path.name} that are impossible, or codes such as -999, count as missing: {counts}."
        )
    return notes
