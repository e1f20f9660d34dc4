"""Every combination of the values of some keys."""

import glob
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solskin.bundled import SAMPLE, is_sample, samples
from solskin.case.declaration import check_number
from solskin.case.lookup import is_path
from solskin.case.overrides import with_weather
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.studies.execution.runner import Options, Runner, Study, check_count, resolved
from solskin.studies.keys import LOWEST_FIRST, check_figure

Axis = tuple[list[str], list[list[Any]]]  # keys that vary together, and their values at each step


def _span(key: str, given: Mapping[str, Any]) -> list[Any]:
    try:
        if set(given) not in ({"from", "to", "step"}, {"from", "to", "count"}):
            raise ValueError("a range has `from`, `to`, and either `step` or `count`.")
        start, stop = (check_number(given[end], -1e15, 1e15) for end in ("from", "to"))
        if "count" in given:
            count = int(check_number(given["count"], 2, 1e15))
            step = (stop - start) / (count - 1)
        else:
            step = math.copysign(check_number(abs(given["step"]), 0, 1e15, above=True), stop - start)
            count = int(min((stop - start) / step + 1e-9, 1e15)) + 1
        check_count(count)
    except (ValueError, TypeError) as error:
        raise InputError(f"sweep.{key}: {error}") from None
    values = [float(f"{start + index * step:.12g}") for index in range(count)]
    return [int(value) for value in values] if all(value.is_integer() for value in values) else values


def _matches(key: str, pattern: str) -> list[str]:
    if pattern == f"{SAMPLE}*":
        return list(samples())
    if is_sample(pattern) or Path(pattern).exists() or not any(mark in pattern for mark in "*?"):
        return [pattern]
    if found := sorted(glob.glob(pattern.replace("[", "[[]"))):
        return found
    raise InputError(f"sweep.{key}: no file matches {pattern}.")


def _axis(label: str, given: Any, base: Path) -> Axis:
    keys = [key.strip() for key in label.split(",")]
    if isinstance(given, Mapping):
        given = _span(label, given)
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not values:
        raise InputError(f"sweep.{label}: the list is empty. Give at least one value.")
    if len(keys) == 1:
        values = [resolved(keys[0], value, base) for value in values]
        if is_path(keys[0]):
            values = [
                found for value in values for found in (_matches(label, value) if isinstance(value, str) else [value])
            ]
        return keys, [[value] for value in values]
    if any(not isinstance(step, list | tuple | np.ndarray) or len(step) != len(keys) for step in values):
        raise InputError(f"sweep.{label}: {len(keys)} linked keys need a list of lists, each with {len(keys)} values.")
    return keys, [[resolved(key, value, base) for key, value in zip(keys, step, strict=True)] for step in values]


def ranked(table: pd.DataFrame, figure: str) -> pd.DataFrame:
    """Best first: the lowest of a cost, a load or a payback, and the highest of anything else."""
    return table.sort_values(figure, ascending=bool(LOWEST_FIRST.fullmatch(figure)), kind="stable")


def run_sweep(case: Case, vary: Mapping[str, Any], rank_by: str | None, options: Options) -> Study:
    """`vary` adds to the case's [sweep] table, and replaces its entries of the same name.

    With a `rank_by` the table is ranked; an empty one takes the NPV, or what the case has instead.
    """
    home = Path(case._source).parent if case._source else Path()
    axes = {label: _axis(label, given, home) for label, given in case.sweep.items() if label not in vary}
    axes |= {label: _axis(label, given, Path()) for label, given in vary.items()}
    if not axes:
        raise InputError("sweep: there is nothing to vary. Add a [sweep] table, or give --vary KEY=VALUE,VALUE.")
    keys = [key for names, _ in axes.values() for key in names]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError(f"sweep: {twice} is varied twice. Give it once.")
    sizes = [len(steps) for _, steps in axes.values()]
    check_count(math.prod(sizes))
    if rank_by:
        check_figure(rank_by, "rank", keys)
    inputs: dict[str, list[Any]] = {}
    for (names, steps), picks in zip(axes.values(), np.indices(sizes).reshape(len(sizes), -1), strict=True):
        inputs |= {key: [steps[pick][place] for pick in picks] for place, key in enumerate(names)}
    shown = inputs.get("weather")
    if shown:  # first, so that weather.albedo and the like apply to the new file
        tables = {name: with_weather(case, name) for name in shown if isinstance(name, str)}
        inputs = {"weather": [], **inputs} | {
            "weather": [tables[name] if isinstance(name, str) else name for name in shown]
        }

    with Runner(case, inputs, options) as runner:
        table = runner.run(inputs, options.progress)
    if shown:
        table["weather"] = shown
    table = table[[*keys, *table.columns[len(keys) :]]]
    settings = {
        label: [step[0] for step in steps] if len(names) == 1 else steps for label, (names, steps) in axes.items()
    }
    figure = rank_by or next(
        (key for key in ("npv", "primary_saving_kwh", "heating_kwh") if table[key].notna().any()), "cooling_kwh"
    )
    if figure not in table:
        table[figure] = np.nan
    return runner.finish(
        "sweep", table if rank_by is None else ranked(table, figure), keys, figure=figure, settings={"sweep": settings}
    )
