"""Makes one account of many, by turning each number in which they differ into an array.

Items are floats, or tables, dictionaries, lists and tuples of them. They are walked side by side, a part at a time.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from solskin.case.fields import Table

_NUMBERS = (float, np.ndarray)


def _are_one(items: Sequence[object]) -> bool:
    return all(map(is_, items, repeat(items[0])))


def _parts(items: Sequence[Any]) -> Iterable[Sequence[object]]:
    """Each part of the first item, with that part of the others."""
    if isinstance(items[0], Table):
        items = list(map(vars, items))
    if isinstance(items[0], dict):
        items = list(map(dict.values, items))
    elif not isinstance(items[0], list | tuple):
        return ()
    return zip(*items, strict=True)


def _outline(item: object) -> Hashable:
    """What must be equal for the parts to be compared."""
    if isinstance(item, _NUMBERS):
        return float
    if isinstance(item, list | tuple):
        return list, len(item)
    if isinstance(item, dict):
        return dict, *item
    return (dict, *vars(item)) if isinstance(item, Table) else item


def _first_difference(items: Sequence[object]) -> list[Hashable] | None:
    """The outlines of a part in which the items differ by more than numbers."""
    if _are_one(items) or all(map(isinstance, items, repeat(_NUMBERS))):
        return None
    outlines = list(map(_outline, items))
    if outlines.count(outlines[0]) < len(items):
        return outlines
    return next(filter(None, map(_first_difference, _parts(items))), None)


def stackable_groups(items: Sequence[object]) -> list[list[int]]:
    """The indices of the items, in groups that differ in nothing but numbers."""
    if not items:
        return []
    if (outlines := _first_difference(items)) is None:
        return [list(range(len(items)))]
    alike = defaultdict(list)
    for index, outline in enumerate(outlines):
        alike[outline].append(index)
    return [
        [own[at] for at in group] for own in alike.values() for group in stackable_groups([items[at] for at in own])
    ]


def stacked(items: Sequence[Any]) -> Any:
    """Of a `stackable` group."""
    first = items[0]
    if _are_one(items):
        return first
    if isinstance(first, _NUMBERS):
        return np.array(items, dtype=float)
    parts = map(stacked, _parts(items))
    if isinstance(first, Table):
        return first.model_copy(update=dict(zip(vars(first), parts, strict=True)))
    if isinstance(first, dict):
        return dict(zip(first, parts, strict=True))
    return getattr(type(first), "_make", type(first))(parts) if isinstance(first, list | tuple) else first
