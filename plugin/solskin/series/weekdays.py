"""Lays a real year's days on another calendar, so that Mondays meet Mondays."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array

_NEAREST_FIRST = sorted(range(-8, 9), key=abs)
_THURSDAY = 3  # the first day of 1970


class Calendar(NamedTuple):
    """The weekday on which the simulated year starts, and which year it is."""

    first_weekday: int  # of the building's year. 0 is Monday
    year: int | None = None  # of the weather, if that is a real one


def calendar_of(dates: Array) -> Calendar:
    """Give the calendar of a year's dates, which count days since 1970."""
    year = int(np.int64(np.median(dates)).astype("datetime64[D]").astype("datetime64[Y]").astype(int)) + 1970
    return Calendar(int(np.median(dates - np.arange(len(dates))) + _THURSDAY) % 7, year)


def weekdays_of(dates: Array) -> Array:
    """Give the weekday of each date, which counts days since 1970. Monday is 0."""
    return (dates + _THURSDAY) % 7


def nearest_same_weekdays(offered: Array, days: Array, weekdays: Array) -> Array:
    """For each of `days`, find the nearest day of a year that has its weekday. `offered` are that year's weekdays."""
    candidates = days + np.array(_NEAREST_FIRST)[:, None]
    within = candidates.clip(0, len(offered) - 1)
    fits = (offered[within] == weekdays) & (candidates == within)
    return np.asarray(within[fits.argmax(axis=0), np.arange(len(days))])
