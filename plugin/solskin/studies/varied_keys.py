"""What a study needs to know about a case key: its range, and how much work a change of it costs."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solskin.arrays import Array
from solskin.case.declaration import RerunLevel, ValidRange
from solskin.case.dotted_keys import child_value, declaration_of, rerun_level_of, split_key, value_at_key
from solskin.case.fields import FileSeries, ScaledSeries
from solskin.case.loading import load_case
from solskin.case.overrides import Overrides
from solskin.case.schema import Case
from solskin.errors import InputError, suggest
from solskin.simulation.summary_keys import KEYS


def is_physical(key: str) -> bool:
    """Tell whether a change of this key needs a new simulation."""
    return rerun_level_of(key) >= RerunLevel.VARIANT


def is_vectorisable(key: str) -> bool:
    """Tell whether the appraisal can take a whole array of values for this key at once."""
    valid = declaration_of(key).valid
    return rerun_level_of(key) is RerunLevel.PRICING and valid is not None and not valid.whole


def valid_range(case: Case, key: str, examples: list[float]) -> ValidRange:
    """Give the range of a numeric key. One of `examples` must make a valid case, or the first one's fault is raised."""
    faults = []
    for example in [*examples, *map(round, examples)]:
        try:
            load_case(case, {key: example})
            break
        except InputError as fault:
            faults.append(fault)
    else:
        raise faults[0]
    if valid := declaration_of(key).valid:
        return valid
    raise InputError(f"{key}: this key is not a single number. Use a sweep for it.")


def holds_series(case: Case, key: str) -> bool:
    """Tell whether this key of the case holds values that vary through the year."""
    return declaration_of(key).hourly and isinstance(value_at_key(case, key), tuple | FileSeries)


def as_series_levels(case: Case, values: Overrides) -> Overrides:
    """Turn each number for a key that holds a list or a series into that series's level, keeping its shape."""
    return {
        key: ScaledSeries.model_construct(shape=value_at_key(case, key), level=value)
        if type(value) in (int, float) and holds_series(case, key)
        else value
        for key, value in values.items()
    }


def with_draws(case: Case, draws: Mapping[str, Sequence[float] | Array]) -> Case:
    """Give a copy of the case in which some numbers are arrays of draws. It is not validated."""
    for key, values in draws.items():
        case = _with_array_at(case, split_key(key), np.array(values, dtype=float))
    return case


def _with_array_at(holder: Any, steps: list[str], values: Array) -> Any:
    if not steps:
        return holder.model_copy(update={"level": values}) if isinstance(holder, ScaledSeries) else values
    step, inner = steps[0], _with_array_at(child_value(holder, steps[0]), steps[1:], values)
    if isinstance(holder, tuple):
        return tuple(inner if index == int(step) else item for index, item in enumerate(holder))
    return holder | {step: inner} if isinstance(holder, dict) else holder.model_copy(update={step: inner})


def check_figure(name: str, where: str, columns: Sequence[str] = ()) -> str:
    """Give back the name of a numeric figure or of one of `columns`, and refuse any other as a fault in `where`."""
    numeric = [key for key, about in KEYS.items() if about.unit]
    is_fuel_use = re.fullmatch(r"(oil|coal|propane|biomass|district_heat)\w*_kwh", name)
    if name not in numeric and name not in columns and not is_fuel_use:
        raise InputError(f"{where}: the summary has no figure {name!r}. {suggest(name, numeric)}")
    return name
