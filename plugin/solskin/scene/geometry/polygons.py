"""Plane polygons, and how to cut a share out of a wall without cutting its windows."""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from solskin.arrays import Array
from solskin.case.surface_geometry import area, area_vector, plane_axes

_CLEARANCE_M = 0.012  # m: EnergyPlus merges vertices that are closer than 1 cm
_LEAST_M2 = 0.1


def centroid(points: Array) -> Array:
    following = np.roll(points, -1, axis=0)
    weights = np.cross(points - points[0], following - points[0]) @ area_vector(points)
    return np.asarray(weights @ (points[0] + points + following) / (3 * weights.sum()))


def clip(points: Array, axis: Array, limit: float) -> Array:
    """Give the part of a polygon in which point · axis is at most `limit`."""
    beyond = points @ axis - limit
    kept = []
    for here, there, a, b in zip(points, np.roll(points, -1, axis=0), beyond, np.roll(beyond, -1), strict=True):
        if a <= 0:
            kept.append(here)
        if a * b < 0:
            kept.append(here + (there - here) * a / (a - b))
    distinct = [point for index, point in enumerate(kept) if np.linalg.norm(point - kept[index - 1]) > 1e-9]
    return np.array(distinct).reshape(-1, 3)


def reorder_corners_like(points: Array, whole: Array) -> Array:
    """Start a polygon from the corner that makes its second edge run as that of `whole` does."""
    edges = np.roll(points, -1, axis=0) - points
    along = edges @ (whole[2] - whole[1]) / np.linalg.norm(edges, axis=1)
    return np.roll(points, 1 - int(np.argmax(along)), axis=0)


class Opening(NamedTuple):
    points: Array
    area: float  # m², times its multiplier
    item: Any  # its object in the EnergyPlus model


class Piece(NamedTuple):
    """A wall or a part of one, with its windows and doors."""

    points: Array
    openings: list[Opening]

    @property
    def opaque_m2(self) -> float:
        """The area net of openings, in m²."""
        return area(self.points) - sum(opening.area for opening in self.openings)

    def clipped(self, axis: Array, limit: float) -> "Piece":
        """Give the part in which point · axis is at most `limit`, with its openings."""
        within = [opening for opening in self.openings if opening.points.mean(axis=0) @ axis < limit]
        return Piece(clip(self.points, axis, limit), within)

    def spans_between_openings(self, axis: Array) -> list[tuple[float, float]]:
        """Give the stretches along an axis in which a cut meets no opening."""
        start, end = np.min(self.points @ axis) + _CLEARANCE_M, np.max(self.points @ axis) - _CLEARANCE_M
        spans = []
        for low, high in sorted((np.min(o.points @ axis), np.max(o.points @ axis)) for o in self.openings):
            spans.append((start, min(low - _CLEARANCE_M, end)))
            start = max(start, high + _CLEARANCE_M)
        return [(low, high) for low, high in [*spans, (start, end)] if low <= high]


def split_by_area(piece: Piece, wanted: float, axes: tuple[Array, Array]) -> tuple[list[Piece], list[Piece]]:
    """Cut a piece into those with `wanted` m² of opaque area, as nearly as the openings allow, and the rest.

    Upright cuts come first, since they leave both parts at the same height: in the wind, and under any eaves.
    """
    if wanted >= piece.opaque_m2 * (1 - 1e-4):
        return [piece], []
    for directions in ((axes[0], -axes[0]), (-axes[1], axes[1])):
        cuts = []
        for axis in directions:
            for low, high in piece.spans_between_openings(axis):
                least, most = piece.clipped(axis, low).opaque_m2, piece.clipped(axis, high).opaque_m2
                if least <= wanted <= most:
                    limit = brentq(
                        lambda at, axis=axis: piece.clipped(axis, at).opaque_m2 - wanted, low, high, xtol=1e-9
                    )
                    return [piece.clipped(axis, limit)], [piece.clipped(-axis, -limit)]
                cuts += [(opaque, axis, limit) for opaque, limit in ((least, low), (most, high)) if opaque < wanted]
        # No single cut will do. Take the most that one can, and the remainder from what is left.
        best, axis, limit = max(cuts, key=lambda cut: cut[0], default=(0.0, axes[0], 0.0))
        if best >= _LEAST_M2 and piece.clipped(-axis, -limit).opaque_m2 > wanted - best:
            taken, rest = split_by_area(piece.clipped(-axis, -limit), wanted - best, axes)
            return [piece.clipped(axis, limit), *taken], rest
    return ([piece], []) if wanted > piece.opaque_m2 / 2 else ([], [piece])


def place_square_near(point: Array, pieces: list[Piece], side: float) -> tuple[int, Array]:
    """Place a small square in one of the pieces, as near to a point as it can be. Give the piece's index and it."""
    axes = np.array(plane_axes(pieces[0].points))
    spans = [(piece.points @ axes.T) for piece in pieces]
    shifts = [np.clip(axes @ point, span.min(axis=0) + side, span.max(axis=0) - side) - axes @ point for span in spans]
    index = int(np.argmin(np.linalg.norm(shifts, axis=1)))
    corners = np.array([[-1, 1], [-1, -1], [1, -1], [1, 1]]) * side / 2
    return index, point + (shifts[index] + corners) @ axes
