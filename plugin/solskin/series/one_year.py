"""Picks one year out of a longer file."""

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.series.timestamps import DAY, Timestamps, repeated_rows

_YEAR = pd.DateOffset(years=1)
_CHOSEN_UP_TO_S = 425 * DAY  # in a longer file that has a whole calendar year, the user must choose


def _start_near(year: int, middles: pd.DatetimeIndex, interval: float) -> pd.Timestamp:
    """Give the start of the rows' twelve months that are nearest to a calendar year, or else that year's own."""
    new_year, half = pd.Timestamp(year, 1, 1), pd.Timedelta(seconds=interval / 2)
    earliest, latest = middles.min() - half, middles.max() + half - _YEAR
    return min(max(new_year, earliest), latest) if earliest <= latest else new_year


def rows_of_year(
    stamps: Timestamps, year: int | None, to_middle_s: float, interval: float, utc_offset_h: float | None, key: str
) -> tuple[Array, str]:
    """Give the rows of one year, and words for them, or no words if there is nothing to choose or no way to.

    A calendar year is by the site's clock, or by the file's own where it is otherwise cut short. A file without a whole
    one gives the nearest twelve months.
    """
    real, all_rows = stamps.seconds_since_1970(utc_offset_h), np.arange(len(stamps.day))
    if real is None and year:
        raise stamps.row_error(0, f"the stamps have no true years to choose from. Remove {key}.")
    overlaps = len(repeated_rows(stamps.seconds_of_year(utc_offset_h) % stamps.year_length_s)) > 0
    if real is None or not (year or (overlaps and 365 * DAY <= np.ptp(real) < 731 * DAY)):
        return all_rows, ""
    seconds = (np.asarray(stamps.seconds_since_1970(offset)) + to_middle_s for offset in (utc_offset_h, None))
    clocks = [pd.to_datetime(middles, unit="s") for middles in seconds]
    middle_year = clocks[0].mean().year
    has_whole_year = any(
        _start_near(middle_year, clock, interval) == pd.Timestamp(middle_year, 1, 1) for clock in clocks
    )
    if has_whole_year and not year and np.ptp(real) > _CHOSEN_UP_TO_S:
        return all_rows, ""
    new_year = pd.Timestamp(year or middle_year, 1, 1)
    start = new_year if has_whole_year else _start_near(new_year.year, clocks[0], interval)
    rows = max(
        (np.flatnonzero((clock >= start) & (clock < start + _YEAR)) for clock in clocks[: 1 + has_whole_year]), key=len
    )
    if not len(rows) or abs(start - new_year) > pd.Timedelta(days=184):
        span = f"{clocks[0].min().year} to {clocks[0].max().year}, {clocks[0].min():%d %b} to {clocks[0].max():%d %b}"
        raise stamps.row_error(0, f"the file runs from {span}, so {key} cannot be {new_year.year}.")
    return rows, str(start.year) if start == new_year else f"the twelve months from {start.day} {start:%b %Y}"


def refuse_repeated_times(stamps: Timestamps, seconds: Array, year_key: str) -> None:
    """Raise if a time of year occurs twice. `seconds` count from the start of the year."""
    if not len(twice := repeated_rows(seconds % stamps.year_length_s)):
        return
    real = stamps.seconds_since_1970(0.0)
    if real is not None and not len(repeated_rows(real)):
        span = f"from {stamps.year.min():.0f} to {stamps.year.max():.0f}"
        advice = f"The file spans more than a year, {span}. Choose one with {year_key}."
    else:
        advice = "Give each row once. If daylight saving repeats an hour, give a `timezone` that has it."
    raise stamps.row_error(int(twice[0]), f"this time of year occurs twice. {advice}")
