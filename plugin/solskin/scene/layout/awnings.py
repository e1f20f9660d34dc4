"""The awnings, louvres and fins over one surface's windows, as polygons."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from solskin.arrays import Array
from solskin.case.surface_geometry import area
from solskin.case.tables.skin_kinds import ShadeSkin
from solskin.errors import InputError
from solskin.scene.geometry.shell import Facet, ShadingSurface, Shell, rectangle
from solskin.scene.layout.window_skins import WindowSkinOnHost

_TOUCHING_M = 0.02
_DOWN = np.array([0, 0, -1.0])


class _AwningShape(NamedTuple):
    """The keys of a `ShadeSkin` that give its polygons."""

    depth_m: float
    tilt_deg: float
    louvres: int
    above_m: float
    beside_m: float
    fins_m: float


class _BladeRoot(NamedTuple):
    """Where a blade meets the wall, in the surface's flat coordinates."""

    left: float
    right: float
    height: float


@dataclass(frozen=True, eq=False)
class Awnings:
    """The blades and side fins over one surface's windows, as polygons in space."""

    facet: Facet
    blades: list[Array]  # anticlockwise seen from above, from the left end on the wall
    fins: list[Array]

    @property
    def polygons(self) -> list[Array]:
        return self.blades + self.fins

    @property
    def area_m2(self) -> float:
        """The area of the blades, without the fins."""
        return sum(map(area, self.blades))


def _refuse_overlaps(roots: list[_BladeRoot], facet: Facet, name: str) -> None:
    for one, other in combinations(roots, 2):
        shared = min(one.right, other.right) - max(one.left, other.left)
        if abs(one.height - other.height) < _TOUCHING_M < shared:
            problem = f"on {facet.name!r} the awnings overlap by {shared:.2f} m"
            raise InputError(f"skin.{name}.beside_m: {problem}. Lower it.")


def _group_window_pieces(shell: Shell, facet: Facet) -> list[list[tuple[Facet, Array]]]:
    """Gather the pieces of each window that is cut into triangles, which are known by their overlapping bounds.

    Each piece comes with its surface, which on a triangulated wall may be another, and in this one's coordinates.
    """
    from solskin.scene.geometry.triangulated_walls import (
        whole_walls_by_facet,  # which needs a library that is slow to import
    )

    whole = whole_walls_by_facet(shell).get(facet.name)
    pieces = [(host, facet.to_2d(window)) for host in (whole.pieces if whole else [facet]) for window in host.windows]
    lows, highs = (np.array([end(flat, axis=0) for _, flat in pieces]) for end in (np.min, np.max))
    overlaps = (np.minimum(highs[:, None], highs) - np.maximum(lows[:, None], lows) > _TOUCHING_M).all(axis=2)
    count, labels = connected_components(overlaps, directed=False)
    return [[piece for piece, label in zip(pieces, labels, strict=True) if label == index] for index in range(count)]


def _awning_span_on_facet(facet: Facet, window: list[tuple[Facet, Array]]) -> tuple[float, float]:
    """Find from where to where along a window, as shares of its width, the awning counts as this surface's."""
    areas = dict.fromkeys(sorted({host.name for host, _ in window}), 0.0)
    for host, flat in window:
        areas[host.name] += area(facet.to_3d(flat))
    before, total = sum(m2 for name, m2 in areas.items() if name < facet.name), sum(areas.values())
    return before / total, (before + areas.get(facet.name, 0.0)) / total


@lru_cache(maxsize=256)
def _build_awnings(shell: Shell, surface: str, shape: _AwningShape, name: str) -> Awnings:
    facet = shell.facets[surface]
    across, up = facet.axes
    outwards, tilt = np.cross(across, -_DOWN), math.radians(shape.tilt_deg)
    slope = shape.depth_m * (math.cos(tilt) * outwards + math.sin(tilt) * _DOWN)

    roots, fins = [], []
    for window in _group_window_pieces(shell, facet):
        corners, shares = np.vstack([flat for _, flat in window]), _awning_span_on_facet(facet, window)
        if shares[0] == shares[1]:
            continue
        (left, sill), (right, head) = corners.min(axis=0), corners.max(axis=0)
        left, right, top = left - shape.beside_m, right + shape.beside_m, head + shape.above_m
        start, end = (left * (1 - share) + right * share for share in shares)
        roots += [_BladeRoot(start, end, height) for height in np.linspace(top, sill, shape.louvres, endpoint=False)]
        for side in (side for side in (left, right) if shape.fins_m and np.isclose(side, (start, end)).any()):
            fins.append(rectangle(facet.to_3d(np.array([side, sill])), shape.fins_m * outwards, (top - sill) * up))
    _refuse_overlaps(roots, facet, name)

    def blade(root: _BladeRoot) -> Array:
        on_wall = facet.to_3d(np.array([root.left, root.height]))
        return rectangle(on_wall + slope, (root.right - root.left) * across, -slope)

    blades = list(map(blade, roots))
    if slope @ facet.normal <= 0:
        problem = f"so steep an awning would lie inside {surface!r}, which leans"
        raise InputError(f"skin.{name}.tilt_deg: {problem}. Lower it.")
    if np.min(blades, axis=(0, 1))[2] < min(shell.facet_vertices[:, 2].min(), 0.0) - _TOUCHING_M:
        raise InputError(f"skin.{name}.depth_m: on {surface!r} the lowest awning would reach into the ground.")
    return Awnings(facet, blades, fins)


def awnings_of(hosted: WindowSkinOnHost[ShadeSkin], shell: Shell) -> Awnings:
    """Give a shade skin's awnings on one host. The same shape gives the same object, so variants share its rays."""
    shape = _AwningShape._make(getattr(hosted.skin, key) for key in _AwningShape._fields)
    return _build_awnings(shell, hosted.host.name, shape, hosted.name)


def shell_with_awnings(shell: Shell, added: list[Awnings], is_solar: bool) -> Shell:
    """Add awnings and their fins to a shell's shading surfaces."""
    shades = []
    for awnings in added:
        shades += [ShadingSurface(blade, is_solar=is_solar, is_added=True) for blade in awnings.blades]
        shades += [ShadingSurface(fin, is_added=True) for fin in awnings.fins]
    names = frozenset(awnings.facet.name for awnings in added)
    return replace(shell, shades=shell.shades + shades, with_awnings=names) if shades else shell


def shell_without_awnings(shell: Shell) -> Shell:
    return replace(shell, shades=[shade for shade in shell.shades if not shade.is_added], with_awnings=frozenset())
