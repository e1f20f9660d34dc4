"""Lays a real year's days on another calendar, so that Mondays meet Mondays."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Numbers

_NEAREST_FIRST = sorted(range(-8, 9), key=abs)
_THURSDAY = 3  # the first day of 1970


class Calendar(NamedTuple):
    first_weekday: int  # of the building's year. 0 is Monday
    year: int | None = None  # of the weather, if that is a real one


def calendar_of(dates: Numbers) -> Calendar:
    """`dates` are days since 1970."""
    year = int(np.int64(np.median(dates)).astype("datetime64[D]").astype("datetime64[Y]").astype(int)) + 1970
    return Calendar(int(np.median(dates - np.arange(len(dates))) + _THURSDAY) % 7, year)


def matching_days(dates: Numbers, calendar: Calendar, count: int) -> Numbers:
    """For each of the calendar's days, the index of the nearest date that has its weekday."""
    days = np.arange(count)
    candidates = days + np.array(_NEAREST_FIRST)[:, None]
    weekdays = (dates[candidates.clip(0, len(dates) - 1)] + _THURSDAY) % 7
    fits = (weekdays == (calendar.first_weekday + days) % 7) & (candidates >= 0) & (candidates < len(dates))
    return np.asarray(candidates[fits.argmax(axis=0), days].clip(0, len(dates) - 1))
