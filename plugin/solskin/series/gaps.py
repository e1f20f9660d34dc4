"""Finds the gaps in a series, and bridges them."""

import numpy as np

from solskin.arrays import Array

_INTERPOLATED_UP_TO_H = 2  # over more, a straight line would cut off a day's peak


def run_bounds(holds: Array) -> Array:
    """Give the start and stop index of each run of rows in which something holds, as rows."""
    return np.flatnonzero(np.diff(np.r_[0, holds, 0])).reshape(-1, 2)


def filled_from_like_times(values: Array, gaps: Array, period: int) -> Array:
    """Fill the marked rows from the nearest known ones that lie whole periods before and after them."""
    known, filled = np.isfinite(values), values.copy()
    for phase in np.unique(np.flatnonzero(gaps) % period):
        rows, has_value = np.arange(phase, len(values), period), known[phase::period]
        if has_value.any():
            between = np.interp(rows, rows[has_value], values[rows[has_value]])
            filled[rows] = np.where(gaps[rows], between, values[rows])
    return filled


def with_gaps_filled(values: Array, per_hour: int) -> Array:
    """Interpolate a year's short gaps, and fill the others from the same hours of the weeks before and after."""
    long = np.zeros(len(values), bool)
    for start, stop in run_bounds(np.isnan(values)):
        long[start:stop] = stop - start > _INTERPOLATED_UP_TO_H * per_hour
    values = filled_from_like_times(values, long, 7 * 24 * per_hour)
    return filled_from_like_times(values, np.isnan(values), 1)
