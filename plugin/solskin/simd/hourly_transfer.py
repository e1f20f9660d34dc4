"""Moves numbers into a batch's records before each interval, and out of them after it."""

from typing import NamedTuple

from solskin.arrays import Array
from solskin.simd.compiling import inlined
from solskin.simd.lanes import WIDTH
from solskin.simd.memory import PER_LINE, prefetch


class HourlyTransfer(NamedTuple):
    """A batch's input series and output traces, with their rows in its memory, whose shape is (fields, WIDTH)."""

    shared_rows: Array  # which all variants feed alike
    shared: Array  # (shared rows, intervals)
    fed_rows: Array
    series: Array  # (intervals, fed rows, WIDTH)
    traced_rows: Array
    trace: Array  # (variants, traced rows, intervals)


@inlined
def feed_inputs(memory: Array, hourly: HourlyTransfer, interval: int) -> None:
    """Copy one interval's inputs into the batch's records."""
    rows, shared = hourly.shared_rows, hourly.shared
    for index in range(len(rows)):
        value, row = shared[index, interval], rows[index]
        for lane in range(WIDTH):
            memory[row, lane] = value
    rows, series = hourly.fed_rows, hourly.series
    for index in range(len(rows)):
        for lane in range(WIDTH):
            memory[rows[index], lane] = series[interval, index, lane]


@inlined
def store_interval_means(memory: Array, hourly: HourlyTransfer, interval: int, steps: int) -> None:
    """Turn the traced rows' sums over the steps into means, and start them again."""
    rows, trace, scale = hourly.traced_rows, hourly.trace, 1.0 / steps
    for index in range(len(rows)):
        sums, means = memory[rows[index]], trace[:, index, interval]
        for lane in range(interval % PER_LINE, len(means), PER_LINE):  # lanes take turns, once a cache line
            prefetch(trace[lane, index], interval + 2 * PER_LINE)
        for lane in range(len(means)):
            means[lane] = sums[lane] * scale
        for lane in range(WIDTH):
            sums[lane] = 0.0
