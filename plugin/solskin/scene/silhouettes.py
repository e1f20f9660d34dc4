"""The neighbours as a few convex polygons, since EnergyPlus's shadow calculation is slow with many."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from solskin.arrays import Array
from solskin.scene.geometry import triangles
from solskin.scene.geometry.shell import Facet
from solskin.scene.importers.neighbours import TreeCrown
from solskin.scene.traced_scene import TracedStreet

_DETAIL_M = 0.05  # finer than this is smoothed away
_DISC_CORNERS = 12


class Silhouettes(NamedTuple):
    polygons: list[Array]
    missed: float  # the share of the neighbours, as the building sees them, that these leave out


def _merge_coplanar(coplanar: Array) -> Iterator[Array]:
    """Merge coplanar triangles into convex polygons, where their union allows."""
    plane = Facet("", coplanar[0], [], 0.0)
    whole = shapely.union_all(shapely.polygons(plane.to_2d(coplanar)), grid_size=1e-3).simplify(_DETAIL_M)
    for part in shapely.get_parts(whole):
        if part.area > _DETAIL_M**2 and part.area > 0.99 * part.convex_hull.area:
            yield plane.to_3d(shapely.get_coordinates(part.convex_hull)[:-1])
        elif part.area > _DETAIL_M**2:
            yield from plane.to_3d(triangles.triangulate_2d(part))


def neighbour_silhouettes(traced: TracedStreet, most: int) -> Silhouettes:
    """Give at most `most` polygons for the neighbours. The planes that the building sees most of come first."""
    solid = traced.street.neighbours.solid
    normals = triangles.normals_of(solid)
    normals *= np.where(normals @ [0.3, 0.5, 0.8] < 0, -1, 1)[:, None]  # a mesh's triangles may face either way
    offsets = np.einsum("ij,ij->i", normals, solid[:, 0] - traced.street.low)
    plane_keys = np.column_stack([normals * 100, offsets / _DETAIL_M]).round() + 0.0
    _, planes = np.unique(plane_keys, axis=0, return_inverse=True)
    hits = np.array([traced.tiles.hit_counts[index] for index in range(len(solid))], dtype=float)
    seen = np.bincount(planes, hits)

    polygons, kept = list[Array](), 0.0
    for plane in np.argsort(-seen, kind="stable")[: min(np.count_nonzero(seen), most)]:
        in_plane = np.flatnonzero(planes == plane)
        merged = list(_merge_coplanar(solid[in_plane[np.argsort(-hits[in_plane], kind="stable")]]))
        if len(polygons) + len(merged) <= most:
            polygons, kept = polygons + merged, kept + seen[plane]
    return Silhouettes(polygons, 1 - kept / seen.sum() if seen.any() else 0.0)


def tree_crown_disc(crown: TreeCrown, seen_from: Array) -> Array:
    """Give a tree crown's outline as a polygon that faces a point."""
    towards = (seen_from - crown.centre) / crown.radii
    right = np.cross([0, 0, 1.0], towards + np.array([1e-6, 0, 0]))
    axes = np.array([axis / np.linalg.norm(axis) for axis in (right, np.cross(towards, right))])
    angles = np.linspace(0, 2 * np.pi, _DISC_CORNERS, endpoint=False)
    return np.asarray(crown.centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ axes * crown.radii)
