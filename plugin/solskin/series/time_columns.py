"""Finds the times of a table: one column, a date and a time, or a column for each part."""

import re
from dataclasses import replace

import numpy as np

from solskin.files.text_table import TextTable
from solskin.files.time_zones import find_zone_in_text
from solskin.series.timestamps import CLOCK, COMPACT, FORMAT_HINT, RowError, Timestamps, parse_stamps

_PART_HEADERS = {
    "year": "year|yr|yyyy|jahr",
    "month": "month|mo|mon|monat",
    "day": "day|dy|dd|tag",
    "hour": "(hours?|hr|hh|stunde)(_?(ending|beginning))?|he",
    "minute": "minute|min|mn",
}
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d[-/]\d|\d [A-Za-z]{3}|[A-Za-z]{3} \d+, \d{4}")
_HOUR_RANGE = re.compile(r"(\d\d?)\s*[-\u2013]\s*\d\d?")  # a range such as 00-01
_MARK_WORDS = {"start": "start|begin|beginning|from|von|anfang|beginn", "end": "end|ending|to|bis|ende|he"}


def row_error_factory(table: TextTable, rows: range) -> RowError:
    """Give a function that builds the error for the nth of these rows."""
    return lambda index, message: table.row_error(rows.start + index, message)


def read_stamps(table: TextTable, header: int, rows: range, named: str | None = None) -> Timestamps | None:
    """Read a table's time stamps, or give None. `named` is the normalised header of the time, or of its date."""
    if not rows:
        raise table.row_error(rows.start, "there are no rows of data.")
    names = table.head[header]
    plain = [re.sub(r"_?[(\[].*", "", name) for name in names]
    backwards = list(enumerate(plain))[::-1]  # so that the first match stands
    parts = {part: c for c, name in backwards for part, form in _PART_HEADERS.items() if re.fullmatch(form, name)}
    if {"month", "day", "hour"} <= set(parts) and (named is None or names.index(named) in parts.values()):
        stamps, columns = _stamps_from_parts(table, rows, parts), [parts["hour"]]
    elif columns := _time_columns(table, names, rows, named, parts.get("hour")):
        stamps = parse_stamps(_stamp_texts(table, rows, columns), row_error_factory(table, rows))
    else:
        return None
    above = (table.row_cells(row) for row in range(header, rows.start))
    titles = " ".join(cells[column] for cells in above for column in columns if column < len(cells))
    words = re.findall("[a-z]+", titles.lower())
    marks = [mark for mark, pattern in _MARK_WORDS.items() if any(re.fullmatch(pattern, word) for word in words)]
    mark = stamps.mark or (marks[0] if len(marks) == 1 else None)
    return replace(stamps, mark=mark, zone=stamps.zone or find_zone_in_text(titles))


def _stamps_from_parts(table: TextTable, rows: range, parts: dict[str, int]) -> Timestamps:
    """Read the stamps from separate columns for month, day, hour, and any year and minute."""
    row_error, sample = row_error_factory(table, rows), [*table.row_cells(rows.start), *[""] * max(parts.values())]
    if not re.fullmatch(r"[\d.,]*", sample[parts["hour"]]):  # a clock time, or a range
        dates = [parts[part] for part in ("year", "month", "day") if part in parts]
        days = ("/".join(cells) for cells in zip(*table.column_texts(rows, dates), strict=True))
        times = map(_hour_as_clock_text, table.column_texts(rows, [parts["hour"]])[0])
        return parse_stamps([f"{day} {time}" for day, time in zip(days, times, strict=True)], row_error)
    numbers = table.numeric_columns(rows, parts)
    seconds = numbers["hour"] * 3600 + numbers.get("minute", 0.0) * 60
    return Timestamps(numbers.get("year", seconds * np.nan), numbers["month"], numbers["day"], seconds, row_error)


def _time_columns(table: TextTable, names: list[str], rows: range, named: str | None, hour: int | None) -> list[int]:
    """Find the column with date and time, or one column for each. The list is empty if there is none."""
    sample = [*table.row_cells(min(rows.start + 1, rows.stop - 1)), *[""] * len(names)]
    titled = [c for c, name in enumerate(names) if re.search("time|date|stamp|datum|zeit", name)]
    clocks = [c for c, cell in enumerate(sample) if re.search(r"(?<![\d:])\d\d?:\d\d", cell) or _is_stamp(cell)]
    ranges = [c for c, cell in enumerate(sample) if _HOUR_RANGE.fullmatch(cell)]
    dated = [c for c, cell in enumerate(sample) if _DATE.search(cell) and c not in ranges]
    serial = [c for c in titled if re.fullmatch(r"[1-7]\d{4}[.,]\d+|\d{9,10}", sample[c])]
    hours = [c for c, name in enumerate(names) if (c == hour or name == "time") and c not in dated]
    if named and (column := names.index(named)) not in dated + clocks + ranges + hours:
        return [column]
    times = [names.index(named)] if named and (column in clocks or column not in dated) else clocks or serial
    if times and not re.match(r"\d\d?(:\d\d|$|\s*[-\u2013]\s*\d\d?$)", sample[times[0]]):
        return times[:1]
    if not dated:
        unread = (c for c in titled if c not in times + ranges and not re.fullmatch(r"[-\d.,]*|\D*", sample[c]))
        return list(unread)[:1]  # so that they are refused, and the rows not taken as they come
    if not (times := times or ranges or hours):
        raise table.row_error(rows.start, f"the dates have no time of day. {FORMAT_HINT}")
    return [column if named and column in dated else dated[0], times[0]]


def _is_stamp(cell: str) -> bool:
    return bool(CLOCK.search(cell) or COMPACT.fullmatch(cell.partition(" - ")[0]))


def _hour_as_clock_text(text: str) -> str:
    """Write an hour, or a range of hours, as a clock time."""
    if match := _HOUR_RANGE.fullmatch(text):
        return f"{match[1]}:00 - 24:00"
    return text if ":" in text else f"{text}:00"


def _stamp_texts(table: TextTable, rows: range, columns: list[int]) -> list[str]:
    parts = table.column_texts(rows, columns)
    if len(parts) == 1:
        return parts[0]
    return [f"{day.removesuffix(' 00:00:00')} {_hour_as_clock_text(time)}" for day, time in zip(*parts, strict=True)]
