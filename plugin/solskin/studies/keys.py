"""What a study needs to know about a case key: its range, and how much work a change of it costs."""

import re
from typing import Any

from pydantic import BaseModel

from solskin.case.fields import Range, range_of
from solskin.case.loading import load_case
from solskin.case.schema import Case
from solskin.errors import InputError, suggest
from solskin.simulation.keys import KEYS

_PRICES = r"skin\.[^.]+\.(replaces_)?cost_per_m2"
_NO_SIMULATION = re.compile(rf"(name|category|supply|carrier|cost|economics|embodied)(\..*)?|{_PRICES}")
_DRAWABLE = re.compile(
    rf"(carrier\.[^.]+|cost(\.[\w.]+)?|economics|embodied(\.[\w.]+)?)\.(?!years|every_years)\w+|{_PRICES}"
)
_UNMARKED = {
    "weather.albedo": Range(0, 1),
    "weather.time_shift_min": Range(-720, 720),
    "building.window_to_wall": Range(0, 0.99),
}
LOWEST_FIRST = re.compile(r"lco.*|cost_per.*|.*payback_years|investment|(heating|cooling|backup)_kwh")


def is_physical(key: str) -> bool:
    return not _NO_SIMULATION.fullmatch(key)


def is_drawable(key: str) -> bool:
    """Whether the appraisal can take a whole array of values for this key at once."""
    return bool(_DRAWABLE.fullmatch(key))


def _child(table: Any, step: str) -> Any:
    if isinstance(table, tuple):
        return table[int(step)] if step.isdecimal() and int(step) < len(table) else None
    return table.get(step) if isinstance(table, dict) else getattr(table, step, None)


def value_of(case: Case, key: str) -> Any:
    value: Any = case
    for step in key.split("."):
        value = _child(value, step)
    return value


def valid_range(case: Case, key: str, examples: list[float]) -> Range:
    """The range of a numeric key. One of `examples` must make a valid case, or the first one's fault is raised."""
    faults = []
    for example in [*examples, *map(round, examples)]:
        try:
            changed = load_case(case, {key: example})
            break
        except InputError as fault:
            faults.append(fault)
    else:
        raise faults[0]
    parent, _, name = key.rpartition(".")
    table = value_of(changed, parent) if parent else changed
    found = range_of(table, name) if isinstance(table, BaseModel) else _UNMARKED.get(parent)
    if found := found or _UNMARKED.get(key):
        return found
    raise InputError(f"{key}: this key is not a single number. Use a sweep for it.")


def with_arrays(table: Any, path: list[str], values: Any) -> Any:
    """A copy in which one number is an array. It is not validated."""
    if not path:
        return values
    step, inner = path[0], with_arrays(_child(table, path[0]), path[1:], values)
    if isinstance(table, tuple):
        return tuple(inner if index == int(step) else item for index, item in enumerate(table))
    return table | {step: inner} if isinstance(table, dict) else table.model_copy(update={step: inner})


def check_figure(name: str, where: str, columns: Any = ()) -> str:
    numeric = [key for key, about in KEYS.items() if about.unit]
    if (
        name not in numeric
        and name not in columns
        and not re.fullmatch(r"(oil|coal|propane|biomass|district_heat)\w*_kwh", name)
    ):
        raise InputError(f"{where}: the summary has no figure {name!r}. {suggest(name, numeric)}")
    return name
