"""Whole modules on a surface, in level rows around its openings."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from solskin import limits
from solskin.arrays import Array
from solskin.errors import InputError
from solskin.scene.geometry.shell import Facet

Size = tuple[float, float]  # width and height, in metres
_SLACK_M = 1e-4  # a module that fits but for rounding does fit


@dataclass(frozen=True, eq=False)
class ModuleGrid:
    """The places for modules of one size on a facet."""

    facet: Facet
    size: Size
    flat: Array  # the modules' middles, row by row from the lowest

    @cached_property
    def centres(self) -> Array:
        return self.facet.to_3d(self.flat)

    @property
    def side_vectors(self) -> Array:
        """A module's width and height, as vectors in space."""
        return np.array(self.size)[:, None] * self.facet.axes

    @property
    def module_area_m2(self) -> float:
        """The area of one module."""
        return self.size[0] * self.size[1]

    def covered_polygon(self, chosen: Array) -> shapely.Geometry:
        """Give the shape that the modules with these indices cover, in flat coordinates."""
        half = np.array(self.size) / 2
        return shapely.union_all(shapely.box(*(self.flat[chosen] - half).T, *(self.flat[chosen] + half).T))

    def string_indices(self, wiring: str) -> Array:
        """Give each module the number of its string, for wiring in "columns" or "rows"."""
        axis = {"columns": 0, "rows": 1}[wiring]
        return np.asarray((self.flat[:, axis] - self.flat[:, axis].min()) / self.size[axis] + 0.5 - 1e-6, dtype=int)


def _module_centres_in_row(free: shapely.Geometry, bottom: float, size: Size) -> list[float]:
    """Give the middles of the modules that fit in a row at this height. They are centred in each free stretch."""
    left, _, right, _ = free.bounds
    strip = shapely.box(left, bottom + _SLACK_M, right, bottom + size[1] - _SLACK_M)
    obstacles = [part.bounds[::2] for part in shapely.get_parts(strip.difference(free)) if part.area > _SLACK_M**2]
    middles, start = [], left
    for low, high in [*sorted(obstacles), (right, right)]:
        count = math.floor((low - start + _SLACK_M) / size[0])
        middles += [(start + low) / 2 + size[0] * (index - (count - 1) / 2) for index in range(count)]
        start = max(start, high)
    return middles


def lay_out_modules(facet: Facet, free: shapely.Geometry, size: Size) -> ModuleGrid:
    """Fill the `free` shape with the rows that hold most modules. A row rests on an edge, an opening or another row."""
    if free.area > limits.MODULES * size[0] * size[1]:
        raise InputError(f"{facet.name!r} would take over {limits.MODULES:,} modules. Are the sizes in metres?")
    if free.area < size[0] * size[1] / 2:
        return ModuleGrid(facet, size, np.zeros((0, 2)))
    top = free.bounds[3] - size[1] + _SLACK_M
    ledges = np.unique(shapely.get_coordinates(free)[:, 1].round(5))
    levels = np.unique(np.concatenate([np.arange(ledge, top, size[1]) for ledge in ledges]).round(5))
    rows = [_module_centres_in_row(free, level, size) for level in levels]

    # From the top down: the most that fits from each level on, with a row there or without
    following = np.searchsorted(levels, levels + size[1] - _SLACK_M)
    most = np.zeros(len(levels) + 1, int)
    for index in reversed(range(len(levels))):
        most[index] = max(most[index + 1], len(rows[index]) + most[following[index]])

    middles, index = [], 0
    while index < len(levels):
        if rows[index] and most[index] == len(rows[index]) + most[following[index]]:
            middles += [(across, levels[index] + size[1] / 2) for across in rows[index]]
            index = following[index]
        else:
            index += 1
    return ModuleGrid(facet, size, np.array(middles).reshape(-1, 2))
