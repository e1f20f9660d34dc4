"""Moves numbers into a batch's records before each interval, and out of them after it."""

from typing import Any

from solskin.simd.compiling import inlined
from solskin.simd.lanes import WIDTH


@inlined
def feed(memory: Any, rows: Any, series: Any, interval: int) -> None:
    """Copy one interval of `series` (intervals, rows, lanes) into those rows of the records."""
    for index in range(len(rows)):
        for lane in range(WIDTH):
            memory[rows[index], lane] = series[interval, index, lane]


@inlined
def collect(memory: Any, rows: Any, trace: Any, interval: int, scale: float) -> None:
    """Move sums out of those rows into `trace` (lanes, rows, intervals)."""
    for index in range(len(rows)):
        for lane in range(len(trace)):
            trace[lane, index, interval] = memory[rows[index], lane] * scale
        for lane in range(WIDTH):
            memory[rows[index], lane] = 0.0
