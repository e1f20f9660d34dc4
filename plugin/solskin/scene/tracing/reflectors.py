"""The ground and the walls that the building sees, in tiles that grow with their distance from it."""

from collections import Counter

import numpy as np
from scipy.spatial import KDTree

from solskin.arrays import Array
from solskin.scene.geometry.ray_sampling import hemisphere_rays, sample_points
from solskin.scene.geometry.triangles import valid_polygon
from solskin.scene.tracing.street import LIFT_M, RayEnds, Street

_PROBES, _RAYS = 1500, 96
_TILES_ACROSS = 48  # the smallest tiles, next to the building, are its diagonal over this
_TILES_TO_DISTANCE = 4  # further off, a tile is about its distance over this
_MOST_TILES = 2000
_THINNEST_M = 0.1
_NORMAL_WEIGHT_M = 20.0  # a tile that faces another way counts as this much further off


class Reflectors:
    """The reflecting tiles, each with one point and normal that stand for it."""

    def __init__(self, street: Street) -> None:
        self._street = street
        self._smallest_m = max(float(np.linalg.norm(street.high - street.low)) / _TILES_ACROSS, 0.5)
        ends = self._cast_from_building()
        self.hit_counts = Counter(ends.triangle.tolist())  # how many of the building's rays meet each triangle

        order = np.random.default_rng(0).permutation(len(ends.points))  # any of its hits may stand for a tile
        while True:
            self._keys, first = np.unique(self._tile_keys(ends)[order], return_index=True)
            if len(first) <= _MOST_TILES:
                break
            self._smallest_m *= 1.3
        chosen = order[first]
        self.points, self.normals = ends.points[chosen], ends.normals[chosen]
        self.is_ground = ends.triangle[chosen] < 0
        self._tree = KDTree(np.hstack([self.points, _NORMAL_WEIGHT_M * self.normals]))

    def _cast_from_building(self) -> RayEnds:
        """Cast rays from all over the building, to find what it sees."""
        starts = []
        for facet in self._street.shell.facets.values():
            samples = sample_points(facet, valid_polygon(facet.to_2d(facet.points))) + LIFT_M * facet.normal
            starts.append(np.hstack([samples, np.broadcast_to(facet.normal, samples.shape)]))
        everywhere = np.vstack(starts)
        points, normals = np.hsplit(everywhere[:: len(everywhere) // _PROBES + 1], 2)
        return self._street.trace(np.repeat(points, _RAYS, axis=0), hemisphere_rays(normals, _RAYS).reshape(-1, 3))

    def _tile_keys(self, ends: RayEnds) -> Array:
        """Give each ray's end a number, which the ends in one tile share."""
        street = self._street
        outside = np.maximum(np.maximum(street.low - ends.points, ends.points - street.high), 0)
        distance = np.linalg.norm(outside, axis=1) / (_TILES_TO_DISTANCE * self._smallest_m)
        level = np.log2(np.maximum(distance, 1)).astype(np.int64)
        lifted = ends.points + 5 * LIFT_M * ends.normals - street.low
        cells = np.floor(lifted / (self._smallest_m * 2.0**level)[:, None]).astype(np.int64)
        facing = np.round(1.2 * ends.normals).astype(np.int64) + 1
        # Close by, the two faces of a thin slab must not share a tile.
        depth = np.einsum("ij,ij->i", lifted, ends.normals) // _THINNEST_M % 8 * (level == 0)
        digits = np.column_stack([level, cells % 256, facing, ends.triangle < 0, depth.astype(np.int64)])
        return np.asarray(np.ravel_multi_index(tuple(digits.T), (64, 256, 256, 256, 3, 3, 3, 2, 8)))

    def tile_indices_at(self, ends: RayEnds) -> Array:
        """Give the tile that each near end of a ray lies in, or else the nearest tile that faces its way."""
        if not len(self._keys):
            return np.zeros(len(ends.points), int)
        keys = self._tile_keys(ends)
        tiles = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        unmatched = np.flatnonzero(self._keys[tiles] != keys)
        _, first, inverse = np.unique(keys[unmatched], return_index=True, return_inverse=True)
        places = np.hstack([ends.points[unmatched[first]], _NORMAL_WEIGHT_M * ends.normals[unmatched[first]]])
        tiles[unmatched] = self._tree.query(places)[1][inverse]
        return tiles
