"""Time stamps in any common spelling, and their places in a year."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd

from solskin.arrays import Array, Values
from solskin.errors import InputError
from solskin.files.time_zones import TimeZone, look_up_zone

RowError = Callable[[int, str], InputError]  # builds the error for the nth stamp

DAY = 86400
STAMP_POSITIONS = {"start": 0.0, "middle": 0.5, "end": 1.0}  # where in its interval a stamp lies
_MONTH_DAYS = np.array([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
CLOCK = re.compile(
    r"(?:^|[\sT,:])\s*(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap])?\.?(?:m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[T: ]?(\d\d)(\d\d)(?:\d\d)?", re.ASCII)
_RANGE = re.compile(
    r"(.*?(?:\d:\d\d|\d{12})(?::\d\d)?\d*(?: ?[ap]m)?(?:z|[-+]\d\d:?\d\d| ?\([^()]*\))?)"  # the start, with any zone
    r"(?: ?[-\u2013] | to | bis |/(?=\d{4}-)|-(?=\d\d?:\d\d$)).+",
    re.IGNORECASE,
)
_ZONE_NAME = re.compile(
    r"(.*(?:\d|[AP]M)) ?[(\[]?((?:UTC|GMT)[-+][\d:]+|[A-Z]{3,4}(?:/[A-Z]+)?|[A-Z][a-z]+/[\w/]+)[)\]]?"
)
FORMAT_HINT = "Write it like 2023-01-31 14:00."


@dataclass(frozen=True)
class Timestamps:
    """Time stamps as separate calendar fields, because a typical year mixes years and may bend the calendar."""

    year: Array
    month: Array
    day: Array
    seconds: Array  # since midnight, up to 24:00
    row_error: RowError
    utc_offset: Array | None = None  # s, where it is known
    mark: str | None = None  # "start" or "end" of the row's interval, where the file says
    zone: TimeZone | None = None  # that the file names for stamps without offsets

    def __post_init__(self) -> None:
        month = np.nan_to_num(self.month).clip(1, 12).astype(int)
        good = (self.month == month) & (self.day >= 1) & (self.day <= _MONTH_DAYS[month - 1]) & (self.day % 1 == 0)
        good &= (self.seconds >= 0) & (self.seconds <= DAY)
        if not good.all():
            raise self.row_error(int(np.argmin(good)), "the date or time is missing or impossible. Correct the row.")

    @classmethod
    def from_index(cls, index: pd.DatetimeIndex, row_error: RowError) -> "Timestamps":
        local = index.tz_localize(None)
        offset = None if index.tz is None else (local - index.tz_convert(None)).total_seconds().to_numpy()
        seconds = (local - local.normalize()).total_seconds().to_numpy()
        year, month, day = (np.asarray(part, dtype=float) for part in (local.year, local.month, local.day))
        return cls(year, month, day, seconds, row_error, offset)

    def select_rows(self, rows: Array) -> "Timestamps":
        """Give the stamps of the rows with these indices."""
        return replace(
            self,
            year=self.year[rows],
            month=self.month[rows],
            day=self.day[rows],
            seconds=self.seconds_of_day()[rows],
            row_error=lambda index, message: self.row_error(int(rows[index]), message),
            utc_offset=None if self.utc_offset is None else self.utc_offset[rows],
        )

    def days_since_1970(self) -> Array | None:
        """Give the days since 1970, or None if a year is missing or a date is not in the calendar."""
        if not ((self.year > 1700) & (self.year < 2250)).all():
            return None
        months = ((self.year - 1970) * 12 + self.month - 1).astype(int).astype("datetime64[M]")
        dates = months.astype("datetime64[D]") + (self.day - 1).astype(int)
        return dates.astype(np.int64) if (dates.astype("datetime64[M]") == months).all() else None

    def seconds_since_1970(self, utc_offset_h: float | None = None) -> Array | None:
        """Give the seconds since 1970, at that UTC offset if the stamps have their own. None without real dates."""
        days = self.days_since_1970()
        return (
            None
            if days is None
            else np.asarray(days * float(DAY) + self.seconds_of_day() + self._offset_difference_s(utc_offset_h))
        )

    def in_site_time(self, utc_offset_h: float | None, later_s: float) -> "Timestamps":
        """Move the stamps to that UTC offset, and `later_s` on. Twelve real months move through the real calendar."""
        real = self.seconds_since_1970(utc_offset_h)
        if real is not None and np.ptp(real) >= 367 * DAY and len(repeated_rows(self.seconds_of_year(0.0))) < 24:
            real = None  # a typical year
        if real is not None:
            times = pd.DatetimeIndex(np.round(real + later_s).astype(np.int64).astype("datetime64[s]"))
            moved = Timestamps.from_index(times, self.row_error)
            if self.has_leap_day or not moved.has_leap_day:  # else the file has left out 29 February
                return moved
        seconds = (self.seconds_of_year(utc_offset_h) + later_s) % self.year_length_s
        start = np.datetime64("2012" if self.has_leap_day else "2017", "s")
        moved = Timestamps.from_index(pd.DatetimeIndex(start + np.round(seconds).astype(np.int64)), self.row_error)
        return replace(moved, year=self.year)

    @property
    def has_leap_day(self) -> bool:
        """Whether the stamps include a 29 February."""
        return bool(np.any((self.month == 2) & (self.day == 29) & (self.seconds > 0)))

    @property
    def year_length_s(self) -> int:
        """The length of the stamps' year, in seconds."""
        return (365 + self.has_leap_day) * DAY

    def seconds_of_day(self) -> Array:
        """Give the seconds since midnight. A 00:00 that follows the same date's evening is its 24:00."""
        same_day = (np.diff(self.day) == 0) & (np.diff(self.month) == 0)
        closes_day = np.r_[False, same_day & (self.seconds[1:] == 0) & (self.seconds[:-1] >= DAY - 3600)]
        return np.where(closes_day, DAY, self.seconds)

    def seconds_of_year(self, utc_offset_h: float | None = None) -> Array:
        """Give the seconds since the year began, at that UTC offset if the stamps have their own."""
        lengths = _MONTH_DAYS - (np.arange(12) == 1) * (not self.has_leap_day)
        days = (np.cumsum(lengths) - lengths)[self.month.astype(int) - 1] + self.day - 1
        return np.asarray(days * DAY + self.seconds_of_day() + self._offset_difference_s(utc_offset_h))

    def _offset_difference_s(self, utc_offset_h: float | None) -> Values:
        """Give the seconds that move the stamps from their own UTC offsets to this one."""
        return 0.0 if self.utc_offset is None or utc_offset_h is None else utc_offset_h * 3600 - self.utc_offset


def usual_interval(seconds: Array, row_error: RowError) -> float:
    """Give the commonest step between stamps in seconds, which must divide an hour."""
    steps, counts = np.unique(np.diff(np.unique(np.round(seconds))), return_counts=True)
    interval = float(steps[counts.argmax()]) if len(steps) else 3600.0
    if 3600 % interval:
        raise row_error(
            1, f"the rows are {interval / 60:g} minutes apart. Give one an hour, or a whole number an hour."
        )
    return interval


def repeated_rows(seconds: Array) -> Array:
    """Give the indices of the rows whose time an earlier row has."""
    order = np.argsort(seconds, kind="stable")
    return np.sort(order[1:][np.diff(seconds[order]) < 0.5])


def _parse_dates(texts: Sequence[str], day_first: bool) -> dict[str, tuple[float, float, float]]:
    """Give the year, month and day of each distinct date, or NaN where it cannot be read in that order."""
    dates = {}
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
        dates[text] = (year, numbers[0], numbers[1]) if len(numbers) == 2 else (np.nan, np.nan, np.nan)
    return dates


def _split_stamp(text: str) -> tuple[str, float, float] | None:
    """Split a stamp into its date, the seconds since midnight and the UTC offset in seconds. None if unreadable."""
    if compact := COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}".format(*compact.groups())
    elif re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text, re.ASCII):  # a spreadsheet's count of days
        minutes = round(float(text.replace(",", ".")) * 1440)
        text = f"{datetime(1899, 12, 30) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"
    elif re.fullmatch(r"\d{9,10}", text, re.ASCII):  # Unix time
        text = f"{datetime(1970, 1, 1) + timedelta(seconds=int(text)):%Y-%m-%d %H:%M:%S}Z"
    clock = CLOCK.search(text)
    if not clock:
        # Spreadsheets leave the time out at midnight.
        return None if ":" in text or not text else (text, 0.0, np.nan)
    hour, minute, second, half, utc, sign, zone_h, zone_min = clock.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = float(f"{sign}1") * (int(zone_h) * 3600 + int(zone_min or 0) * 60) if sign else 0.0 if utc else np.nan
    seconds = hours * 3600 + int(minute) * 60 + round(float((second or "0").replace(",", ".")))
    return text[: clock.start()], seconds, offset


_split_clock = lru_cache(maxsize=4096)(_split_stamp)


def _split_stamp_cached(text: str) -> tuple[str, float, float] | None:
    """Split a stamp as `_split_stamp` does, but read each of a file's few times of day only once."""
    day, _, time = text.strip().partition(" ")
    if time[2:3] == ":" and ":" not in day and (clock := _split_clock(time)) and not clock[0]:
        return day, clock[1], clock[2]
    return _split_stamp(text.strip())


def _are_ranges(texts: Sequence[str]) -> bool:
    """Tell whether the stamps are ranges. `00:00-01:00` may also be a time with an offset, which hardly changes."""
    if not _RANGE.fullmatch(texts[0].strip()):
        return False
    return not re.search(r"\d-\d\d?:\d\d$", texts[0]) or len({text[-5:] for text in texts[:50]}) > 2


def parse_stamps(texts: Sequence[str], row_error: RowError) -> Timestamps:
    """Parse texts as time stamps. Each may be a range, of which the start is taken, and may end in a zone's name."""
    if not texts:
        raise row_error(0, "there are no rows of data.")
    mark = "start" if _are_ranges(texts) else None
    named = [_ZONE_NAME.fullmatch(texts[0].strip())]
    starts = [match[1] if (match := _RANGE.fullmatch(text.strip())) else text for text in texts] if mark else texts
    if not (named[0] and look_up_zone(named[0][2])):
        return replace(_parse_datetimes(starts, row_error), mark=mark)
    named = [_ZONE_NAME.fullmatch(text.strip()) for text in starts]
    stamps = _parse_datetimes(
        [match[1] if match else text for match, text in zip(named, starts, strict=True)], row_error
    )
    ends = [match or _ZONE_NAME.fullmatch(text.strip()) for match, text in zip(named, texts, strict=True)]
    return _apply_zone_names(replace(stamps, mark=mark), [match[2] if match else "" for match in ends])


def _apply_zone_names(stamps: Timestamps, names: list[str]) -> Timestamps:
    zones = {name: look_up_zone(name) for name in set(names)}
    if stamps.utc_offset is not None or len(zones) == 1:
        return replace(stamps, zone=zones[names[0]])
    offsets = {name: zone.offset_h if zone else None for name, zone in zones.items()}
    for name in (name for name, offset in offsets.items() if offset is None):
        raise stamps.row_error(names.index(name), f"the time zone {name!r} is not known. Give UTC offsets.")
    return replace(stamps, utc_offset=3600 * np.array([offsets[name] for name in names], dtype=float))


def _parse_datetimes(texts: Sequence[str], row_error: RowError) -> Timestamps:
    """Parse dates with times. Day and month are told apart by which order gives real dates that follow one another."""
    with suppress(ValueError, TypeError):
        if re.match(r"\d{4}-\d\d-\d\d.\d\d:", texts[0]) and len(set(map(len, texts))) == 1:
            return Timestamps.from_index(pd.DatetimeIndex(pd.to_datetime(list(texts), format="ISO8601")), row_error)
    split = list(map(_split_stamp_cached, texts))
    if None in split:
        index = split.index(None)
        raise row_error(index, f"{texts[index]!r} is not a date and time. {FORMAT_HINT}")
    days, seconds, offsets = (list(column) for column in zip(*filter(None, split), strict=True))
    stated = ~np.isnan(offsets)
    if stated.any() and not stated.all():
        raise row_error(int(np.argmax(stated != stated[0])), "some stamps have a UTC offset and some have none.")
    readings, failures = [], []
    tables = [_parse_dates(days, first) for first in (False, True)]
    for table in tables[: 1 if str(tables[0]) == str(tables[-1]) else 2]:
        year, month, day = np.array([table[text] for text in days]).T
        try:
            zones = np.array(offsets) if stated.any() else None
            readings.append(Timestamps(year, month, day, np.array(seconds, dtype=float), row_error, zones))
        except InputError as error:
            failures.append((np.sum(month > 12), error))
    if not readings:
        raise min(failures, key=lambda failure: failure[0])[1]
    spans = [np.ptp(reading.seconds_of_year()) for reading in readings]
    if len(readings) == 2 and spans[0] == spans[1] and np.any(readings[0].day != readings[1].day):
        raise row_error(0, f"in {texts[0]!r}, day and month cannot be told apart. {FORMAT_HINT}")
    return readings[int(np.argmin(spans))]


def describe_hour(hour: int, leap: bool) -> str:
    """Write an hour of the year as in `3 Mar 14:00`."""
    day = date(2012 if leap else 2017, 1, 1) + timedelta(days=int(hour) // 24 % (365 + leap))
    return f"{day.day} {_MONTHS[day.month - 1].title()} {int(hour) % 24:02d}:00"
