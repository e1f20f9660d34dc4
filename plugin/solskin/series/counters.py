"""Recognises a meter's counter, and turns its readings into the amounts between them."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.series.timestamps import DAY

# Our own rules of thumb. A load or a yield falls about as often as it rises.
_LEAST_RISES, _RISES_PER_FALL, _MOST_FALLS_A_DAY = 48, 5, 1.5
_PLAUSIBLE_STEP = 3.0  # times a counter's high rate: more after a fall was not counted in that one interval
# Where registers of decimal digits, and of 16, 24, 31 or 32 bits, start again
_ROLL_OVERS = np.sort(np.outer([1, 2**16, 2**24, 2**31, 2**32], 10.0 ** np.arange(-4, 13)).ravel())


class CounterAmounts(NamedTuple):
    """What a counter has counted up to each row, as a mean for each interval since the reading before."""

    amounts: Array  # NaN in a row without a reading
    includes_row: bool  # whether a reading already holds the interval that starts at its stamp
    remarks: list[str]


def _in_time_order(readings: Array, seconds: Array) -> Array:
    order = np.argsort(seconds, kind="stable")
    return order[np.isfinite(readings[order])]


def describe_counter(readings: Array, seconds: Array) -> str | None:
    """Say what kind of counter a column looks like, or give None if it looks like none."""
    steps, days = np.diff(readings[_in_time_order(readings, seconds)]), float(np.ptp(seconds)) / DAY
    rises, falls = int(np.sum(steps > 0)), int(np.sum(steps < 0))
    if rises < max(_LEAST_RISES, _RISES_PER_FALL * falls, 3 * days) or falls > _MOST_FALLS_A_DAY * days:
        return None
    return "a counter that is reset each day" if falls > days / 2 else "a counter's running total"


def rises_evenly(readings: Array, seconds: Array) -> bool:
    """Tell whether all of a column's rises are equal, as in a made-up ramp and in no real meter."""
    steps = np.diff(readings[_in_time_order(readings, seconds)])
    return bool(np.allclose(steps[steps > 0], steps.max()))


def _without_false_zeros(rows: Array, readings: Array) -> Array:
    """Leave out the zeros that a logger writes for no reading: after them the counter goes on from where it was."""
    counted = np.flatnonzero(readings[rows])
    after = np.searchsorted(counted, np.arange(len(rows))).clip(1, max(len(counted) - 1, 1))
    if len(counted) < 2:
        return rows
    within = (counted[after - 1] < np.arange(len(rows))) & (np.arange(len(rows)) < counted[after])
    return rows[~(within & (readings[rows[counted[after]]] >= readings[rows[counted[after - 1]]]))]


def counter_amounts(readings: Array, seconds: Array, of_day: Array, interval: float) -> CounterAmounts:
    """Difference a counter that may be reset, roll over or be replaced. `of_day` counts seconds from midnight."""
    rows, amounts = _in_time_order(readings, seconds), np.full(len(readings), np.nan)
    is_daily = np.count_nonzero(np.diff(readings[rows]) < 0) > np.ptp(seconds) / DAY / 2
    rows = rows if is_daily else _without_false_zeros(rows, readings)
    if len(rows) < 2:
        return CounterAmounts(amounts, False, [])
    now, intervals = readings[rows], np.maximum(np.diff(seconds[rows], prepend=seconds[rows[0]]) / interval, 1)
    before = np.r_[np.inf, now[:-1]]
    counted = now - before
    most = _PLAUSIBLE_STEP * intervals * np.quantile(np.r_[(counted / intervals)[counted > 0], 0], 0.99)
    # A small step back is a correction, or the export of a net meter.
    falls = (counted < 0) & ((now < before / 2) | (counted < -most) | is_daily)
    limit = _ROLL_OVERS[np.searchsorted(_ROLL_OVERS, now.max()).clip(max=len(_ROLL_OVERS) - 1)]
    rolled = falls & (limit - before + now <= most) & (not is_daily) & np.isfinite(before)
    reset = falls & ~rolled & (now > 0) & (now <= most)
    unknown = (falls & ~rolled & ~reset) | ((counted > _PLAUSIBLE_STEP * most) & (most > 0))
    counted = np.select([rolled, reset], [limit - before + now, now], counted) / intervals
    if unknown.all():
        return CounterAmounts(amounts, False, [])
    counted[unknown] = np.interp(np.flatnonzero(unknown), np.flatnonzero(~unknown), counted[~unknown])
    amounts[rows] = counted

    events = {"reset": (falls & ~rolled)[1:].sum(), "roll-over": rolled.sum(), "estimated interval": unknown.sum()}
    remarks = [f"{count:,} {event}{'s' * int(count > 1)}" for event, count in events.items() if count]
    return CounterAmounts(amounts, bool((reset & (of_day[rows] == 0)).sum() > falls.sum() / 2), remarks)
