"""The one reader of users' tables: series, weather and measurements, in the wanted units and with true times."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.fields import FileColumn, not_none
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.files.text_table import TextTable, normalise_header
from solskin.files.time_zones import TimeZone, look_up_zone
from solskin.series.counters import counter_amounts, describe_counter, rises_evenly
from solskin.series.daylight_saving import localise
from solskin.series.time_columns import read_stamps
from solskin.series.timestamps import DAY, Timestamps, usual_interval
from solskin.series.units import Unit, converted, look_up_unit, unit_conversion, unit_of_header, unit_of_title

# What loggers and data services write for a missing value
_MISSING_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -7999, -6999, -32768)
_UNIT_COLUMNS = ("unit", "units", "uom", "einheit")
_SUMMED_UNITS = ("kW", "kWh", "W", "L/h")  # where it matters whether a row holds an amount or a rate
_COUNTED_IN = {"kW": "kWh", "kWh": "kWh", "W": "Wh", "L/h": "L", "m³/s": "m³", "W/m²": "Wh/m²"}  # if no unit is named
_YEAR_HOURS = (8760, 8784)


class WantedColumn(NamedTuple):
    """A column to read, and the unit to convert it to."""

    column: FileColumn
    unit: str | None  # None: the numbers as they are
    by_hand: bool = False  # without a stated `unit`, the column's scale and offset do all the converting


@dataclass
class TimeSeriesTable:
    """A table's converted columns and their times. Each value is a level, or the mean rate of its interval."""

    columns: dict[str, Array]  # NaN where nothing was given
    stamps: Timestamps | None
    interval: float  # s
    rows: Array  # each value's row in the text table
    clock: list[str] = field(default_factory=list)  # how the stamps were read
    read_as: dict[str, str] = field(default_factory=dict)  # by name: how a column was converted, if it was
    code_counts: dict[str, int] = field(default_factory=dict)  # by name: how many values were codes for a missing one
    counter_includes_row: bool = False  # whether a counter's reading holds the interval that starts at its stamp
    warnings: list[str] = field(default_factory=list)

    def keep_rows(self, rows: Array) -> None:
        """Keep only these rows, in place."""
        self.columns = {name: values[rows] for name, values in self.columns.items()}
        self.rows = self.rows[rows]
        self.stamps = self.stamps.select_rows(rows) if self.stamps else None


def read_time_series(
    table: TextTable,
    header: int,
    wanted: Mapping[str, WantedColumn],
    time: str | None,
    zone: TimeZone | None,
    zone_key: str,
) -> TimeSeriesTable:
    """Read the wanted columns under a header row, in their units, with any time stamps.

    `time` is the header of the stamps, if they need naming. A `zone` overrules one in the header.
    """
    names, rows = table.head[header], table.data_rows_below(header)
    places = {title: names.index(normalise_header(title)) for want in wanted.values() for title in want.column.headers}
    raw = table.numeric_columns(rows, places, len(names))
    stamps = read_stamps(table, header, rows, normalise_header(time) if time else None)
    parsed = TimeSeriesTable(raw, stamps, HOUR, np.arange(rows.start, rows.stop))
    if stamps is None:
        _restore_blank_lines(table, parsed)
    parsed.interval = _row_interval(stamps, len(parsed.rows))
    for name, want in wanted.items():
        if count := sum(int(np.isin(parsed.columns[title], _MISSING_CODES).sum()) for title in want.column.headers):
            parsed.code_counts[name] = count
    parsed.columns = {title: np.where(np.isin(x, _MISSING_CODES), np.nan, x) for title, x in parsed.columns.items()}
    if stamps:
        blank = np.isnan(np.array(list(parsed.columns.values()))).all(axis=0)
        zoned = localise(stamps, zone or stamps.zone, blank, parsed.interval, zone_key)
        if len(zoned.remarks) > 1:
            parsed.keep_rows(zoned.rows)
        parsed.stamps, parsed.clock = zoned.stamps, zoned.remarks

    raw, parsed.columns = parsed.columns, {}
    for name, want in wanted.items():
        sensors = []
        for title in want.column.headers:
            stated = _stated_unit(table, header, rows, places[title], want)
            try:
                values, stated, counted = _uncounted(raw[title], stated, want, parsed)
                by, words = _column_conversion(stated, want, parsed.interval)
            except InputError as error:
                raise table.row_error(header, f"in {title!r}, {error}") from None
            sensors.append(converted(values, by))
            if words or counted:
                parsed.read_as[name] = ", ".join(filter(None, (counted, words)))
        parsed.columns[name] = _mean_across_sensors(sensors)
    return parsed


def _restore_blank_lines(table: TextTable, parsed: TimeSeriesTable) -> None:
    """Count a file's empty lines as rows without values, if it has no stamps and only so makes a whole year."""
    lines = np.array(table.line_numbers)[parsed.rows]
    places = lines - lines[0]
    if all(len(lines) % hours for hours in _YEAR_HOURS) and any((places[-1] + 1) % hours == 0 for hours in _YEAR_HOURS):
        following = np.searchsorted(places, np.arange(places[-1] + 1))
        is_there = np.isin(np.arange(len(following)), places)
        parsed.keep_rows(following)
        parsed.columns = {title: np.where(is_there, values, np.nan) for title, values in parsed.columns.items()}


def _uncounted(
    values: Array, stated: str | None, want: WantedColumn, parsed: TimeSeriesTable
) -> tuple[Array, str | None, str]:
    """Turn a stated counter into each row's amounts, with their unit and words for it. Refuse an unstated one."""
    unit, column, stamps = look_up_unit(stated) if stated else None, want.column, parsed.stamps
    may_count = want.unit in _COUNTED_IN and (unit is None or unit.is_amount)
    if column.cumulative is False or not (column.cumulative or may_count):
        return values, stated, ""
    seconds = np.arange(len(values)) * parsed.interval
    if stamps:
        real = stamps.seconds_since_1970(0.0)
        seconds = stamps.seconds_of_year(0.0) if real is None else real
    if not column.cumulative:
        if kind := describe_counter(values, seconds):
            message = f"the values look like {kind}. Give the column `cumulative = true`, or `false` if they are none."
            if not rises_evenly(values, seconds):
                raise InputError(message)
            parsed.warnings.append(f"In {column.headers[0]!r}, {message}")
        return values, stated, ""
    if not may_count:
        raise InputError(
            f"`cumulative` needs an amount such as kWh or litres, not {stated or want.unit or 'a number'}."
        )
    of_day = stamps.seconds_of_day() if stamps else seconds % DAY
    amounts, parsed.counter_includes_row, remarks = counter_amounts(values, seconds, of_day, parsed.interval)
    words = f"as a counter with {' and '.join(remarks)}" if remarks else "as a counter"
    return amounts, stated or _COUNTED_IN[not_none(want.unit)], words


def find_named_columns(table: TextTable, header: int, names: Iterable[str]) -> dict[str, FileColumn]:
    """Find the columns that are headed by one of these names, alone or with a unit in brackets."""
    columns: dict[str, FileColumn] = {}
    titles = list(zip(table.head[header], table.row_cells(header), strict=True))
    for name in names:
        matches = [title for folded, title in titles if folded == name]
        matches += [title for folded, title in titles if re.fullmatch(rf"{name}_?[(\[].*[)\]]", folded)]
        if matches:
            columns[name] = FileColumn(column=matches[0])
    return columns


def stated_zone(columns: Mapping[str, FileColumn], key: str) -> TimeZone | None:
    """Give the time zone that the columns name, if any. They share their stamps, so any one of them may name it."""
    names = {column.timezone for column in columns.values() if column.timezone}
    if len(names) > 1:
        raise InputError(f"{key}: the columns name the time zones {' and '.join(sorted(names))}. Give one.")
    return look_up_zone(names.pop()) if names else None


def _row_interval(stamps: Timestamps | None, count: int) -> float:
    """Give the seconds between rows. Without stamps, take the rows to fill a year."""
    if stamps is not None:
        return usual_interval(stamps.seconds_of_year(0.0), stamps.row_error)
    count -= count % 24 == 1 and count > 1  # a counter has a reading more than it has intervals
    return next((HOUR * hours / count for hours in _YEAR_HOURS if count % hours == 0), HOUR)


def _stated_unit(table: TextTable, header: int, rows: range, place: int, want: WantedColumn) -> str | None:
    """Find a column's unit: in the `unit` key, the rows under the header, the header, a column of units, or a title."""
    column = want.column
    by_hand = want.by_hand and (column.scale, column.offset) != (1, 0)
    if column.unit is not None or want.unit is None or by_hand:
        return column.unit
    titles = [[*table.row_cells(row), *[""] * (place + 1)][place] for row in range(header, rows.start)]
    below = [text for text in titles[1:] if text.strip("-[]() ")]
    if known := [text for text in below if look_up_unit(text) and not text.isdecimal()]:
        return known[-1].strip("[]()")
    if stated := next(filter(None, (unit_of_header(text, want.unit) for text in titles)), None):
        return stated
    if odd := [text for text in below if set(text) & set("/°%²³") or (len(below) == 1 and len(text) <= 5)]:
        return odd[-1]
    if table.head[header][place + 1 : place + 2] in ([name] for name in _UNIT_COLUMNS):
        units = set(table.column_texts(rows, [place + 1])[0]) - {""}
        if len(units) > 1:
            raise table.row_error(header, f"the rows have the units {' and '.join(sorted(units))}. Keep those of one.")
        return next(iter(units), None)
    return next(
        filter(None, (unit_of_title(table.row_cells(row), place, want.unit) for row in range(header)[::-1])), None
    )


def _column_conversion(stated: str | None, want: WantedColumn, interval: float) -> tuple[Unit, str]:
    """Give a column's conversion, with its scale and offset, and words for it where it does anything."""
    column, by, words = want.column, Unit("", 1.0), []
    if want.unit is not None:
        by = unit_conversion(want.unit if stated is None else stated, want.unit, interval)
        adds_up = interval != HOUR and want.unit in _SUMMED_UNITS
        if (by.factor, by.offset) != (1, 0) or (adds_up and not want.by_hand):
            per_row = " in each row" if by.is_amount and interval != HOUR else ""
            words.append(f"as {stated}{per_row}" if stated else f"as {want.unit}{per_row} (it names no unit)")
        if column.unit is None and stated and _converts_twice(column, by):
            raise InputError(f"its scale or offset would convert {stated} a second time. Remove it, or state `unit`.")
    if column.scale != 1:
        words.append(f"times {column.scale:g}")
    if column.offset:
        words.append(f"plus {column.offset:g}")
    return Unit(by.quantity, by.factor * column.scale, by.offset * column.scale + column.offset), " ".join(words)


def _converts_twice(column: FileColumn, by: Unit) -> bool:
    """Tell whether a column's scale or offset does what the conversion of its unit already does."""
    same_scale = column.scale != 1 and np.isclose(column.scale, by.factor, rtol=0.01, atol=0)
    return bool(same_scale or (column.offset and np.isclose(column.offset, by.offset, rtol=0.01, atol=0)))


def _mean_across_sensors(sensors: list[Array]) -> Array:
    """Average the sensors that have a value in each row."""
    if len(sensors) == 1:
        return sensors[0]
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(sensors, axis=0) / np.isfinite(sensors).sum(axis=0))
