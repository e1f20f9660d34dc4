"""Stacks the first years of many variants into one, by turning each number in which they differ into an array.

Items are floats, or tables, dictionaries, lists and tuples of them. They are walked side by side, a part at a time.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from solskin.case.fields import Table

_NUMBER_TYPES = (float, np.ndarray)


def _all_identical(items: Sequence[object]) -> bool:
    return all(map(is_, items, repeat(items[0])))


def _zip_parts(items: Sequence[Any]) -> Iterable[Sequence[object]]:
    """Pair each part of the first item with that part of the others."""
    if isinstance(items[0], Table):
        items = list(map(vars, items))
    if isinstance(items[0], dict):
        items = list(map(dict.values, items))
    elif not isinstance(items[0], list | tuple):
        return ()
    return zip(*items, strict=True)


def _structure_key(item: object) -> Hashable:
    """Give what must be equal in two items for their parts to be compared."""
    if isinstance(item, _NUMBER_TYPES):
        return float
    if isinstance(item, list | tuple):
        return list, len(item)
    if isinstance(item, dict):
        return dict, *item
    return (dict, *vars(item)) if isinstance(item, Table) else item


def _first_difference(items: Sequence[object]) -> list[Hashable] | None:
    """Give the structures of the first part in which the items differ by more than numbers, or None."""
    if _all_identical(items) or all(map(isinstance, items, repeat(_NUMBER_TYPES))):
        return None
    structures = list(map(_structure_key, items))
    if structures.count(structures[0]) < len(items):
        return structures
    return next(filter(None, map(_first_difference, _zip_parts(items))), None)


def stackable_groups(items: Sequence[object]) -> list[list[int]]:
    """Sort the items' indices into groups that differ in nothing but numbers."""
    if not items:
        return []
    if (structures := _first_difference(items)) is None:
        return [list(range(len(items)))]
    alike = defaultdict(list)
    for index, structure in enumerate(structures):
        alike[structure].append(index)
    subgroups = ((indices, stackable_groups([items[at] for at in indices])) for indices in alike.values())
    return [[indices[at] for at in group] for indices, groups in subgroups for group in groups]


def stack_group(items: Sequence[Any]) -> Any:
    """Merge a group from `stackable_groups` into one item, with an array wherever their numbers differ."""
    first = items[0]
    if _all_identical(items):
        return first
    if isinstance(first, _NUMBER_TYPES):
        return np.array(items, dtype=float)
    parts = map(stack_group, _zip_parts(items))
    if isinstance(first, Table):
        return first.model_copy(update=dict(zip(vars(first), parts, strict=True)))
    if isinstance(first, dict):
        return dict(zip(first, parts, strict=True))
    return getattr(type(first), "_make", type(first))(parts) if isinstance(first, list | tuple) else first
