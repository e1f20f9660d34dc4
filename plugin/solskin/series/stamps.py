"""Time stamps in any common spelling, and their places in a year."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.errors import InputError
from solskin.files.grid import Grid

Blame = Callable[[int, str], InputError]  # builds the error for the nth stamp

DAY = 86400
_MONTH_DAYS = np.array([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?:^|[\sT,:])\s*(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap])?\.?(?:m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[T: ]?(\d\d)(\d\d)(?:\d\d)?", re.ASCII)
_SPELLING = "Write it like 2023-01-31 14:00."


@dataclass(frozen=True)
class Stamps:
    """Calendar fields, kept apart because a typical year mixes years and may bend the calendar."""

    year: Numbers
    month: Numbers
    day: Numbers
    seconds: Numbers  # since midnight, up to 24:00
    blame: Blame
    utc_offset: Numbers | None = None  # s, where the stamps state it

    def __post_init__(self) -> None:
        month = np.nan_to_num(self.month).clip(1, 12).astype(int)
        good = (self.month == month) & (self.day >= 1) & (self.day <= _MONTH_DAYS[month - 1]) & (self.day % 1 == 0)
        good &= (self.seconds >= 0) & (self.seconds <= DAY)
        if not good.all():
            raise self.blame(int(np.argmin(good)), "the date or time is missing or impossible. Mend the row.")

    @classmethod
    def of_index(cls, index: pd.DatetimeIndex, blame: Blame) -> "Stamps":
        local = index.tz_localize(None)
        offset = None if index.tz is None else (local - index.tz_convert(None)).total_seconds().to_numpy()
        seconds = (local - local.normalize()).total_seconds().to_numpy()
        year, month, day = (np.asarray(part, dtype=float) for part in (local.year, local.month, local.day))
        return cls(year, month, day, seconds, blame, offset)

    @property
    def leap(self) -> bool:
        return bool(np.any((self.month == 2) & (self.day == 29) & (self.seconds > 0)))

    @property
    def year_length(self) -> int:
        return (365 + self.leap) * DAY

    def clock(self) -> Numbers:
        """Seconds since midnight. A 00:00 that follows the same date's evening is its 24:00."""
        same_day = (np.diff(self.day) == 0) & (np.diff(self.month) == 0)
        closes_day = np.r_[False, same_day & (self.seconds[1:] == 0) & (self.seconds[:-1] >= DAY - 3600)]
        return np.where(closes_day, DAY, self.seconds)

    def in_year(self, utc_offset_h: float | None = None) -> Numbers:
        """Seconds since the year began; at that UTC offset, if the stamps state their own."""
        lengths = _MONTH_DAYS - (np.arange(12) == 1) * (not self.leap)
        days = (np.cumsum(lengths) - lengths)[self.month.astype(int) - 1] + self.day - 1
        return np.asarray(days * DAY + self.clock() + self._move(utc_offset_h))

    def instants(self, utc_offset_h: float) -> pd.DatetimeIndex:
        """The stamps as real times, without a zone."""
        dates = pd.to_datetime(pd.DataFrame({"year": self.year, "month": self.month, "day": self.day}), errors="coerce")
        if dates.isna().any():
            raise self.blame(int(dates.isna().argmax()), f"the date is not in the calendar. {_SPELLING}")
        return pd.DatetimeIndex(dates + pd.to_timedelta(self.clock() + self._move(utc_offset_h), unit="s"))

    def _move(self, utc_offset_h: float | None) -> Any:
        return 0.0 if self.utc_offset is None or utc_offset_h is None else utc_offset_h * 3600 - self.utc_offset


def usual_interval(seconds: Numbers, blame: Blame) -> float:
    """The commonest step between stamps, which must divide an hour."""
    steps, counts = np.unique(np.diff(np.unique(np.round(seconds))), return_counts=True)
    interval = float(steps[counts.argmax()]) if len(steps) else 3600.0
    if 3600 % interval:
        raise blame(1, f"the rows are {interval / 60:g} minutes apart. Give one an hour, or a whole number an hour.")
    return interval


def refuse_repeats(seconds: Numbers, blame: Blame) -> None:
    order = np.argsort(seconds, kind="stable")
    repeated = order[1:][np.diff(seconds[order]) < 0.5]
    if len(repeated):
        raise blame(
            int(repeated.min()),
            "this time of year occurs twice. Give one year, with each row once, "
            "in standard time or with UTC offsets (daylight saving repeats an hour).",
        )


def _dates(texts: Sequence[str], day_first: bool) -> dict[str, tuple[float, float, float]]:
    """Year, month and day of each distinct date; NaN where it cannot be read that way."""
    found = {}
    for text in set(texts):
        named = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text.lower()) if word[:3] in _MONTHS]
        parts = re.findall("[0-9]+", text)
        if len(parts) == 1 and len(parts[0]) == 8:
            parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
        year = np.nan
        year_first = bool(parts) and len(parts[0]) == 4
        if len(parts) + len(named) == 3 and parts:
            year = float(parts.pop(0 if year_first else -1))
            year += 0 if year > 99 else 2000 if year < 70 else 1900
        numbers = [*named, *map(float, parts)]
        if day_first and not named and not year_first:
            numbers.reverse()
        found[text] = (year, numbers[0], numbers[1]) if len(numbers) == 2 else (np.nan, np.nan, np.nan)
    return found


def _split(text: str) -> tuple[str, float, float] | None:
    """The date, the seconds since midnight and the UTC offset in seconds."""
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}".format(*compact.groups())
    elif re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text, re.ASCII):  # a spreadsheet's count of days
        minutes = round(float(text.replace(",", ".")) * 1440)
        text = f"{datetime(1899, 12, 30) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"
    elif re.fullmatch(r"\d{9,10}", text, re.ASCII):  # Unix time
        text = f"{datetime(1970, 1, 1) + timedelta(seconds=int(text)):%Y-%m-%d %H:%M:%S}Z"
    clock = _CLOCK.search(text)
    if not clock:
        # Spreadsheets leave the time out at midnight.
        return None if ":" in text or not text else (text, 0.0, np.nan)
    hour, minute, second, half, utc, sign, zone_h, zone_min = clock.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = float(f"{sign}1") * (int(zone_h) * 3600 + int(zone_min or 0) * 60) if sign else 0.0 if utc else np.nan
    seconds = hours * 3600 + int(minute) * 60 + round(float((second or "0").replace(",", ".")))
    return text[: clock.start()], seconds, offset


def parse_stamps(texts: Sequence[str], blame: Blame) -> Stamps:
    """Day and month are told apart by which reading gives real dates that follow one another."""
    with suppress(ValueError, TypeError):
        if re.match(r"\d{4}-\d\d-\d\d.\d\d:", texts[0]) and len(set(map(len, texts))) == 1:
            return Stamps.of_index(pd.DatetimeIndex(pd.to_datetime(list(texts), format="ISO8601")), blame)
    split = [_split(text.strip()) for text in texts]
    if None in split:
        index = split.index(None)
        raise blame(index, f"{texts[index]!r} is not a date and time. {_SPELLING}")
    days, seconds, offsets = (list(column) for column in zip(*filter(None, split), strict=True))
    stated = ~np.isnan(offsets)
    if stated.any() and not stated.all():
        raise blame(int(np.argmax(stated != stated[0])), "some stamps have a UTC offset and some have none.")
    readings, failures = [], []
    tables = [_dates(days, first) for first in (False, True)]
    for table in tables[: 1 if str(tables[0]) == str(tables[-1]) else 2]:
        year, month, day = np.array([table[text] for text in days]).T
        try:
            zones = np.array(offsets) if stated.any() else None
            readings.append(Stamps(year, month, day, np.array(seconds, dtype=float), blame, zones))
        except InputError as error:
            failures.append((np.sum(month > 12), error))
    if not readings:
        raise min(failures, key=lambda failure: failure[0])[1]
    spans = [np.ptp(reading.in_year()) for reading in readings]
    if len(readings) == 2 and spans[0] == spans[1] and np.any(readings[0].day != readings[1].day):
        raise blame(0, f"in {texts[0]!r}, day and month cannot be told apart. {_SPELLING}")
    return readings[int(np.argmin(spans))]


def find_stamps(grid: Grid, header: int, rows: range, named: str | None = None) -> Stamps | None:
    """The stamps of a table: one column, a date and a time, or month, day and hour. None if it has none."""

    def blame(index: int, message: str) -> InputError:
        return grid.error(rows.start + index, message)

    names = grid.head[header]
    if named is None and {"month", "day", "hour"} <= set(names):
        fields = [name for name in ("year", "month", "day", "hour", "minute") if name in names]
        found = grid.numbers(rows, {name: names.index(name) for name in fields})
        seconds = found["hour"] * 3600 + found.get("minute", 0.0) * 60
        return Stamps(found.get("year", seconds * np.nan), found["month"], found["day"], seconds, blame)
    sample = grid.cells(min(rows.start + 1, rows.stop - 1))
    timely = [c for c, name in enumerate(names) if re.search("time|date|stamp|datum|zeit", name)]
    clocks = [c for c, cell in enumerate(sample) if _CLOCK.search(cell) or _COMPACT.fullmatch(cell)]
    dated = [c for c, cell in enumerate(sample) if re.search(r"\d+[-/.]\w+[-/.]\d+|\d[-/]\d|\d [A-Za-z]{3}", cell)]
    serial = [c for c in timely if c < len(sample) and re.fullmatch(r"[1-7]\d{4}[.,]\d+|\d{9,10}", sample[c])]
    columns = [names.index(named)] if named else (clocks or serial)[:1]
    if not columns and not dated:
        return None
    lone_clock = not columns or (columns[0] < len(sample) and re.match(r"\d\d?:\d\d", sample[columns[0]]))
    if lone_clock and not dated:
        return None
    if not columns:
        hour = next((c for c, name in enumerate(names) if re.fullmatch("hours?|hr|time|stunde", name)), dated[0])
        if hour == dated[0]:
            raise blame(0, f"the dates have no time of day. {_SPELLING}")
        days, hours = grid.texts(rows, [dated[0], hour])
        return parse_stamps([f"{day} {hour}:00" for day, hour in zip(days, hours, strict=True)], blame)
    parts = grid.texts(rows, [dated[0], *columns] if lone_clock else columns)
    if lone_clock:
        parts[0] = [text.removesuffix(" 00:00:00") for text in parts[0]]
    return parse_stamps([" ".join(cells) for cells in zip(*parts, strict=True)], blame)


def describe_hour(hour: int, leap: bool) -> str:
    """An hour of the year, as in `3 Mar 14:00`."""
    day = date(2012 if leap else 2017, 1, 1) + timedelta(days=int(hour) // 24 % (365 + leap))
    return f"{day.day} {_MONTHS[day.month - 1].title()} {int(hour) % 24:02d}:00"
