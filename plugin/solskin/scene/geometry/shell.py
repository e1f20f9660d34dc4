"""A building's outside, as polygons in true coordinates."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.surface_geometry import area, area_vector, plane_axes
from solskin.files.fingerprint import fingerprint


@dataclass(frozen=True, eq=False)
class Facet:
    """An outdoor surface. Flat coordinates run right and up from its first corner, as seen from outside."""

    name: str
    points: Array
    openings: list[Array]  # windows and doors
    opaque_m2: float  # as its engine counts it
    copies: float = 1.0  # a zone's multiplier
    doors: tuple[int, ...] = ()  # the indices of the openings that are doors

    @cached_property
    def normal(self) -> Array:
        return area_vector(self.points) / area(self.points)

    @cached_property
    def axes(self) -> Array:
        return np.array(plane_axes(self.points))

    @property
    def windows(self) -> list[Array]:
        return [points for index, points in enumerate(self.openings) if index not in self.doors]

    def to_2d(self, points: Array) -> Array:
        """Turn points in space into flat coordinates."""
        return np.asarray((points - self.points[0]) @ self.axes.T)

    def to_3d(self, flat: Array) -> Array:
        """Turn flat coordinates into points in space."""
        return np.asarray(self.points[0] + flat @ self.axes)


class ShadingSurface(NamedTuple):
    """A polygon that belongs to the building and cannot be clad."""

    points: Array
    transmittance: float = 0.0
    is_solar: bool = False
    is_added: bool = False  # whether a skin adds it, as an awning or a fin


@dataclass(frozen=True, eq=False, repr=False)
class Shell:
    """A building's outdoor and shading surfaces. Equal shells share their traced rays."""

    facets: dict[str, Facet]
    shades: list[ShadingSurface]
    notes: tuple[str, ...] = ()  # warnings that matter only once rays are traced
    with_awnings: frozenset[str] = frozenset()  # the facets that have awnings among the shades

    @cached_property
    def facet_vertices(self) -> Array:
        return np.vstack([facet.points for facet in self.facets.values()])

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self)

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shell) and self._fingerprint == other._fingerprint


def rotated(points: Array, clockwise_deg: float) -> Array:
    """Rotate points about the vertical axis through the origin."""
    cos, sin = math.cos(math.radians(clockwise_deg)), math.sin(math.radians(clockwise_deg))
    return points @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def rectangle(corner: Array, right: Array, up: Array) -> Array:
    """Build a rectangle from its lower left corner and two sides. The points run anticlockwise from the upper left."""
    return np.array([corner + up, corner, corner + right, corner + right + up])


def tilted_rectangle(corner: Array, azimuth_deg: float, tilt_deg: float, length: float, height: float) -> Array:
    """Build a rectangle with this azimuth and tilt from its lower left corner. `height` runs up the slope."""
    tilt = math.radians(tilt_deg)
    facing_north = np.array([[-length, 0, 0], [0, -height * math.cos(tilt), height * math.sin(tilt)]])
    return rectangle(corner, *rotated(facing_north, azimuth_deg))
