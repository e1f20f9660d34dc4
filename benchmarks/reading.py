"""Reading weather, with all its checks."""

import tracemalloc

import pvlib

from benchmarks.timing import Row, seconds, side_by_side
from solskin import read_weather
from solskin.bundled import weather_path


def _peak(path):
    tracemalloc.start()
    read_weather(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def rows(folder):
    hourly, dense = weather_path("sample:chicago"), folder / "six-minutes.epw"
    lines = hourly.read_text().splitlines(keepends=True)
    dense.write_text("".join(lines[:8] + [line for line in lines[8:] for _ in range(10)]))
    ours, theirs, tenfold = side_by_side(
        lambda: read_weather(hourly), lambda: pvlib.iotools.read_epw(hourly), lambda: read_weather(dense), rounds=9
    )
    yield Row("Reading an EPW", f"{seconds(ours)}; pvlib {seconds(theirs)}", f"{ours / theirs:.2f} times as long", "1")
    ratio = f"{tenfold / ours:.1f} times the time, {_peak(dense) / _peak(hourly):.1f} the memory"
    yield Row("Ten times the rows", seconds(tenfold), ratio, "12")
