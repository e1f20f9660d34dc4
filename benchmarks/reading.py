"""Reading weather, with all its checks."""

import tracemalloc

import pandas as pd
import pvlib

from benchmarks.timing import Row, seconds, side_by_side
from solskin import read_weather
from solskin.bundled import weather_path
from solskin.case.fields import FileSeries
from solskin.series import annual_series


def _peak(read):
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _series(folder, steps):
    """Reads a meter's export on a wall clock, with nothing kept from the last time."""
    times = pd.date_range("2023", periods=8760 * steps, freq=f"{60 // steps}min", tz="Europe/Berlin")
    path = folder / f"meter-{steps}.csv"
    pd.Series(125.5, times.tz_localize(None).rename("time"), name="Used (Wh)").to_csv(path)
    series = FileSeries(file=path, column="Used (Wh)", timezone="Europe/Berlin")
    return lambda: annual_series.read_annual_series.__wrapped__(series, "kW", 1.0)


def rows(folder):
    hourly, dense = weather_path("sample:chicago"), folder / "six-minutes.epw"
    lines = hourly.read_text().splitlines(keepends=True)
    dense.write_text("".join(lines[:8] + [line for line in lines[8:] for _ in range(10)]))
    ours, theirs, tenfold = side_by_side(
        lambda: read_weather(hourly), lambda: pvlib.iotools.read_epw(hourly), lambda: read_weather(dense), rounds=9
    )
    yield Row("Reading an EPW", f"{seconds(ours)}; pvlib {seconds(theirs)}", f"{ours / theirs:.2f} times as long", "1")
    memory = _peak(lambda: read_weather(dense)) / _peak(lambda: read_weather(hourly))
    ratio = f"{tenfold / ours:.1f} times the time, {memory:.1f} the memory"
    yield Row("Ten times the rows", seconds(tenfold), ratio, "12")

    few, many = _series(folder, 1), _series(folder, 10)
    once, tenfold = side_by_side(few, many, rounds=5)
    ratio = f"{tenfold / once:.1f} times the time, {_peak(many) / _peak(few):.1f} the memory"
    yield Row("Ten times the rows of a meter's export", f"{seconds(tenfold)}; {seconds(once)}", ratio, "12")
