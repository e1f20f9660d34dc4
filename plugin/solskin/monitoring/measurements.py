"""An installation's measurements, on an even grid of whole hours."""

from dataclasses import dataclass
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.case.monitoring import MEASURED, Column, Compare
from solskin.errors import InputError
from solskin.files.grid import Grid, fold_header
from solskin.series.stamps import find_stamps, usual_interval
from solskin.weather.reading import MARKS

_SHORTEST_S = 240  # finer rows are averaged
_LONGEST_YEARS = 20
_LIMITS = {"temp_air": (-90, 70), "temp_inlet": (-50, 250), "temp_outlet": (-50, 300), "temp_cell": (-90, 150)}


@dataclass
class Measurements:
    data: pd.DataFrame  # stamped with each interval's start; NaN where nothing was measured
    per_hour: int
    sun_after_s: float  # from an interval's start to the mean moment of its rows
    complete: Numbers  # for each interval, whether all its rows were there, and usable


def read_measurements(path: Path, keys: Compare, utc_offset_h: float, specific_heat: float) -> Measurements:
    grid = Grid(path)
    columns = {name: keys.columns.get(name) or Column(column=name) for name in MEASURED}
    header = grid.find_header([column.column for column in keys.columns.values()] or ["temp_air"])
    names, rows = grid.head[header], grid.rows_below(header)
    present = {
        name: names.index(fold_header(c.column))
        for name, c in columns.items()
        if fold_header(c.column) in names and name != "time"
    }
    if "temp_air" not in present:
        raise grid.error(header, "there is no air temperature. Name its column in compare.columns.temp_air.")
    found = grid.numbers(rows, present, len(names))
    table = pd.DataFrame({name: values * columns[name].scale + columns[name].offset for name, values in found.items()})
    for name, (low, high) in _LIMITS.items():
        if name in table and not low < table[name].median() < high:
            advice = "For kelvin, give its column an offset of -273.15."
            raise InputError(f"{path}: {name} is about {table[name].median():.0f}, which cannot be °C. {advice}")
    if "mass_flow" not in table and "volume_flow" in table:
        table["mass_flow"] = table["volume_flow"] * keys.density
    if "heat" not in table and {"mass_flow", "temp_inlet", "temp_outlet"} <= set(table):
        table["heat"] = table["mass_flow"] * specific_heat * (table["temp_outlet"] - table["temp_inlet"])

    stamps = find_stamps(
        grid, header, rows, fold_header(keys.columns["time"].column) if "time" in keys.columns else None
    )
    if stamps is None:
        raise grid.error(header, "no column holds dates and times. Name it in compare.columns.time.")
    times = stamps.instants(utc_offset_h)
    if stamps.utc_offset is None and keys.stamps_utc_offset_h is not None:
        times += pd.Timedelta(hours=utc_offset_h - keys.stamps_utc_offset_h)
    if times.has_duplicates:
        raise stamps.blame(
            int(times.duplicated().argmax()), "this time occurs twice. Give standard time, or UTC offsets."
        )
    seconds = (times - times.min().floor("h")).total_seconds().to_numpy()
    if seconds.max() > _LONGEST_YEARS * 366 * 86400:
        raise InputError(
            f"{path}: the stamps span more than the limit of {_LONGEST_YEARS} years. Look for a mistyped one."
        )
    interval = usual_interval(seconds, stamps.blame)
    mark = keys.stamps or ("middle" if interval < 900 or seconds[0] % interval else None)
    if mark is None:
        raise InputError(
            'compare.stamps: say whether a stamp marks the "start", "middle" or "end" of its row\'s interval.'
        )
    centres = seconds + (0.5 - MARKS[mark]) * interval
    width = next(
        interval * rows for rows in range(1, 3601) if interval * rows >= _SHORTEST_S and 3600 % (interval * rows) == 0
    )
    per_hour, first_hour = int(3600 // width), int(centres.min() // 3600)
    slots = (centres // width).astype(int) - first_hour * per_hour
    count = (slots.max() // per_hour + 1) * per_hour

    usable = table.notna().all(axis=1)
    if "exclude" in table:
        usable &= table.pop("exclude") == 0
    if keys.min_flow_kg_s and "mass_flow" in table:
        usable &= table["mass_flow"] >= keys.min_flow_kg_s
    start = (times.min().floor("h") + pd.Timedelta(hours=first_hour)).tz_localize(
        timezone(timedelta(hours=utc_offset_h))
    )
    data = table.groupby(slots).mean().reindex(range(count))
    data.index = pd.date_range(start, periods=count, freq=f"{int(width)}s")
    # Where a row is an instant on the grid, it lies at the start of its slot, not in the middle.
    sun_after_s = float(np.mean(centres % width))
    return Measurements(data, per_hour, sun_after_s, np.bincount(slots, usable, count) >= width / interval)
