"""An installation's measurements, from any number of exports, on an even grid of whole hours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.tables.compare import Compare
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.monitoring.logger_files import LoggerFile, Source, as_text_table, read_logger_file
from solskin.series.timestamps import DAY

_SHORTEST_S = 240  # finer rows are averaged
_LONGEST_YEARS = 20


@dataclass
class Measurements:
    data: pd.DataFrame  # stamped with each interval's start; NaN where nothing was measured
    per_hour: int
    sun_after_s: float  # from an interval's start to the mean moment of its rows
    complete: pd.DataFrame  # for each interval and column, whether all its rows had a value
    has_rows: Array  # whether a file has any row there
    refused: dict[str, Array]  # by cause: the intervals that the user's own rules leave out
    notes: list[str]


def _with_derived(columns: dict[str, Array], keys: Compare, specific_heat: float) -> dict[str, Array]:
    found = dict(columns)
    if "mass_flow" not in found and "volume_flow" in found:
        found["mass_flow"] = found["volume_flow"] * keys.density
    if "heat" not in found and {"mass_flow", "temp_inlet", "temp_outlet"} <= set(found):
        found["heat"] = found["mass_flow"] * specific_heat * (found["temp_outlet"] - found["temp_inlet"])
    return found


def _width(exports: list[LoggerFile], own_step: bool) -> int:
    """Seconds of the grid's intervals: whole rows of every export."""
    step = math.lcm(*(round(export.interval) for export in exports))
    widths = range(step, int(HOUR) + 1, step)
    return next(width for width in widths if (own_step or width >= _SHORTEST_S) and HOUR % width == 0)


def _joined(exports: list[LoggerFile], name: str) -> tuple[Array, Array, Array]:
    """The centre, value and length of each row that has this quantity. Files may overlap where they agree."""
    parts = [
        (export.centres[known], export.columns[name][known], np.full(known.sum(), export.interval))
        for export in exports
        if name in export.columns
        for known in [np.isfinite(export.columns[name])]
    ]
    centres, values, lengths = map(np.concatenate, zip(*parts, strict=True))
    if not len(values):
        raise InputError(f"compare: the column for {name} holds no number. Fill it, or remove it.")
    if len(parts) == 1:
        return centres, values, lengths
    _, first, same = np.unique(centres, return_index=True, return_inverse=True)
    if (differs := ~np.isclose(values, values[first][same])).any():
        when = pd.Timestamp(centres[differs][0], unit="s")
        raise InputError(f"compare: two files differ on {name} at {when:%Y-%m-%d %H:%M}. Give each period once.")
    return centres[first], values[first], lengths[first]


def read_measurements(
    sources: Sequence[Source], keys: Compare, utc_offset_h: float, specific_heat: float
) -> Measurements:
    exports = [read_logger_file(as_text_table(source), keys, utc_offset_h, len(sources) == 1) for source in sources]
    exports = [export._replace(columns=_with_derived(export.columns, keys, specific_heat)) for export in exports]
    names = list(dict.fromkeys(name for export in exports for name in export.columns))
    if "temp_air" not in names:
        raise InputError("compare: there is no air temperature. Name its column in compare.columns.temp_air.")
    for name in set(keys.columns) - {"time", *names}:
        raise InputError(f"compare.columns.{name}: none of the files has {' and '.join(keys.columns[name].headers)!r}.")
    centres, width = np.concatenate([export.centres for export in exports]), _width(exports, keys.own_step)
    if np.ptp(centres) > _LONGEST_YEARS * 366 * DAY:
        raise InputError(
            f"compare: the stamps span more than the limit of {_LONGEST_YEARS} years. Look for a mistyped one."
        )
    per_hour, first = int(HOUR // width), centres.min() // HOUR * HOUR
    count = int((centres.max() - first) // HOUR + 1) * per_hour

    def summed(times: Array, amounts: Array) -> Array:
        return np.bincount(((times - first) // width).astype(int), amounts, count)

    means, complete, refused = {}, {}, {}
    for name in names:
        times, values, lengths = _joined(exports, name)
        covered = summed(times, lengths)
        means[name] = summed(times, values * lengths) / np.where(covered > 0, covered, np.nan)
        complete[name] = covered >= width
        if name == "exclude":
            refused["excluded"] = (summed(times, values != 0) > 0) | ~complete[name]
        if name == "mass_flow" and keys.min_flow_kg_s:
            refused["low flow"] = summed(times, values < keys.min_flow_kg_s) > 0
    means = _with_derived(means, keys, specific_heat)  # where the parts lie in different files
    if "heat" in means and "heat" not in complete:
        complete["heat"] = complete["mass_flow"] & complete["temp_inlet"] & complete["temp_outlet"]
    start = pd.Timestamp(first, unit="s").tz_localize(timezone(timedelta(hours=utc_offset_h)))
    index = pd.date_range(start, periods=count, freq=f"{width}s")
    sunny = next((e for e in exports if {"ghi", "dni", "poa_global", "poa_direct"} & set(e.columns)), exports[0])
    return Measurements(
        data=pd.DataFrame(means, index).drop(columns="exclude", errors="ignore"),
        per_hour=per_hour,
        sun_after_s=float(np.mean(sunny.centres % width)),  # an instant on the grid lies at the start of its interval
        complete=pd.DataFrame(complete, index),
        has_rows=summed(centres, np.ones(len(centres))) > 0,
        refused=refused,
        notes=[note for export in exports for note in export.notes],
    )
