"""Where rays start on a surface, and which ways they go."""

import math

import numpy as np
import shapely

from solskin.arrays import Array
from solskin.scene.geometry.shell import Facet
from solskin.scene.geometry.triangles import GOLDEN_ANGLE, triangulate_2d, valid_polygon

_PLASTIC = 1.324717957244746  # the plastic number, whose powers spread points evenly over a square
_M2_PER_POINT, FEWEST_POINTS, _MOST_POINTS = 2.0, 12, 160
_RINGS, _SECTORS = 10, 24
SKY_PATCHES = _RINGS * _SECTORS


def openings_polygon(facet: Facet) -> shapely.Geometry:
    """Give a facet's openings as one shape, in its flat coordinates."""
    return shapely.union_all([valid_polygon(facet.to_2d(opening)) for opening in facet.openings])


def opaque_polygon(facet: Facet) -> shapely.Geometry:
    """Give a facet without its openings, in its flat coordinates."""
    whole = valid_polygon(facet.to_2d(facet.points))
    return whole.difference(openings_polygon(facet)) if facet.openings else whole


def sample_points(facet: Facet, part: shapely.Geometry, fewest: int = FEWEST_POINTS) -> Array:
    """Give points in space on a part of a facet, each for the same area. With no area, give the facet's middle."""
    if part.area < 1e-6:
        return facet.points.mean(axis=0, keepdims=True)
    count = max(int(min(part.area / _M2_PER_POINT, _MOST_POINTS)), fewest)
    corners = triangulate_2d(part)
    areas = shapely.area(shapely.polygons(corners))
    index = np.arange(count) + 0.5
    picked = corners[np.searchsorted(np.cumsum(areas), index / count * areas.sum())]
    a, b = (index / _PLASTIC % 1)[:, None], (index / _PLASTIC**2 % 1)[:, None]
    a, b = np.where(a + b > 1, 1 - a, a), np.where(a + b > 1, 1 - b, b)
    return facet.to_3d(picked[:, 0] + a * (picked[:, 1] - picked[:, 0]) + b * (picked[:, 2] - picked[:, 0]))


def _local_axes(normals: Array) -> Array:
    right = np.cross([0, 0, 1.0], normals)
    right[np.linalg.norm(right, axis=1) < 1e-6] = 1, 0, 0
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    return np.stack([right, np.cross(normals, right), normals], axis=1)


def hemisphere_rays(normals: Array, count: int) -> Array:
    """Give directions of the shape (points, count, 3), with equal view factors. Each point's spiral is turned anew."""
    radius = np.sqrt((np.arange(count) + 0.5) / count)
    angle = GOLDEN_ANGLE * np.arange(count) + 2 * math.pi / _PLASTIC * np.arange(len(normals))[:, None]
    height = np.broadcast_to(np.sqrt(1 - radius**2), angle.shape)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=-1) @ _local_axes(normals)


def sky_patch_indices(directions: Array) -> Array:
    """Give the index of the sky patch that each upward direction points to."""
    ring = np.arcsin(directions[:, 2].clip(0, 1 - 1e-9)) * (2 * _RINGS / math.pi)
    sector = np.arctan2(directions[:, 0], directions[:, 1]) * (_SECTORS / (2 * math.pi))
    return np.asarray(ring.astype(int) * _SECTORS + np.floor(sector).astype(int) % _SECTORS)


def unit_vectors(elevation: Array, azimuth: Array) -> Array:
    """Give unit vectors (east, north, up) from elevations and azimuths in radians."""
    horizontal = np.cos(elevation)
    return np.column_stack([horizontal * np.sin(azimuth), horizontal * np.cos(azimuth), np.sin(elevation)])


def sky_patch_directions() -> Array:
    """Give the unit vector to the middle of each sky patch."""
    ring, sector = np.divmod(np.arange(SKY_PATCHES), _SECTORS)
    return unit_vectors((ring + 0.5) * (math.pi / 2 / _RINGS), (sector + 0.5) * (2 * math.pi / _SECTORS))
