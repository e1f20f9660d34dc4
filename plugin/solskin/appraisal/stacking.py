"""Makes one account of many, by turning each number in which they differ into an array."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from solskin.case.fields import Same, Table


@lru_cache(maxsize=16)
def _shape_of_table(same: Same) -> Hashable:
    return shape_of(same.table.__dict__)


def shape_of(item: object) -> Hashable:
    """All that is not a float. Items can be stacked if this is equal."""
    if isinstance(item, Table):
        return _shape_of_table(Same(item))
    if isinstance(item, dict):
        return (*item, *map(shape_of, item.values()))
    if isinstance(item, list | tuple):
        return tuple([float if isinstance(part, float) else shape_of(part) for part in item])
    return float if isinstance(item, float | np.ndarray) else item


def stacked(items: Sequence[Any]) -> Any:
    """Floats, or tables, dictionaries, lists and tuples of them, all of one shape."""
    first = items[0]
    if all(item is first for item in items):
        return first
    if isinstance(first, Table):
        return first.model_copy(update=stacked([item.__dict__ for item in items]))
    if isinstance(first, dict):
        return {key: stacked([item[key] for item in items]) for key in first}
    if isinstance(first, list | tuple):
        parts = [stacked(column) for column in zip(*items, strict=True)]
        return getattr(type(first), "_make", type(first))(parts)
    return np.array(items, dtype=float) if isinstance(first, float | np.ndarray) else first
