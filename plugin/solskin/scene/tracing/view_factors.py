"""View factors from points to the sky and the reflectors, and the points' shadows. None depends on the weather."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.scene.geometry.ray_sampling import SKY_PATCHES, hemisphere_rays, sky_patch_indices, unit_vectors
from solskin.scene.tracing.reflectors import Reflectors
from solskin.scene.tracing.street import BLOCKED, LIFT_M, OPEN, Street

FULLY_LIT = 240  # a wholly sunlit module, so that shares fit in a byte. A multiple of _SPOTS
DIODES = 3  # bypass diodes in a module, each across two columns of cells
_SPOTS, _LATTICE_STEP = 30, 11  # sample points on a module, and the step that spreads them evenly
_BURIAL_RAYS = 8  # a point from which all these are blocked lies inside a solid
_SUN_STEP_DEG = 0.5
_AZIMUTH_STEPS = round(360 / _SUN_STEP_DEG)
_STRIDE = 7  # through a module's spots, so that rays of like direction start far apart
_RAYS_AT_ONCE = 250_000


class Shadows(NamedTuple):
    """The beam shading of points or modules, by sun position and point."""

    lit: Array  # first by path: the share that sees the sun along it, out of FULLY_LIT
    shaded_diodes: Array  # how many of a module's bypass diodes guard a shaded cell


class _ModuleProbes(NamedTuple):
    points: Array  # the modules' middles, and their corners, which neighbours share
    of_module: Array  # each module's five among them
    is_buried: Array  # whether one of those lies inside a solid, such as a balcony, and so says nothing of the rest


def sun_grid_indices(sun: Array, every: int = 1) -> Array:
    """Give each sun vector's index on a grid over the sky. A sun that is not quite up counts as just risen.

    With `every`, only every so many of the grid's lines are used.
    """
    elevation = np.maximum(np.degrees(np.arcsin(sun[:, 2])), 0) // _SUN_STEP_DEG
    azimuth = np.degrees(np.arctan2(sun[:, 0], sun[:, 1])) // _SUN_STEP_DEG % _AZIMUTH_STEPS
    elevation, azimuth = (index // every * every + every // 2 for index in (elevation, azimuth))
    return np.asarray(elevation * _AZIMUTH_STEPS + azimuth, dtype=np.int64)


def _sun_vectors(positions: Array) -> Array:
    elevation, azimuth = np.radians((np.array(np.divmod(positions, _AZIMUTH_STEPS)) + 0.5) * _SUN_STEP_DEG)
    return unit_vectors(elevation, azimuth).astype(np.float32)


def _sample_point_offsets(sides: Array) -> Array:
    """Give the offsets from a module's middle to its sample points, diode by diode. No two share a row or column."""
    short, long = sorted(sides, key=lambda side: float(side @ side))
    across, along = ((np.arange(_SPOTS) * step % _SPOTS + 0.5) / _SPOTS - 0.5 for step in (1, _LATTICE_STEP))
    return np.asarray(across[:, None] * short + along[:, None] * long, dtype=np.float32)


def _ray_batches(count: int, rays_each: int) -> Iterator[slice]:
    size = max(_RAYS_AT_ONCE // rays_each, 1)
    return (slice(start, start + size) for start in range(0, count, size))


class View:
    """What a set of points sees. With `sides`, which are two vectors, each point is the middle of a module.

    `sky` holds view factors by path, point and sky patch, and `open_sky` those that the same rays would give unshaded.
    `below` and `above` are those of each reflector under and over the point's horizon, and lastly of open country.
    """

    def __init__(
        self, street: Street, tiles: Reflectors, points: Array, normals: Array, rays: int, sides: Array | None = None
    ) -> None:
        self._street, self._tiles = street, tiles
        self.normals = np.broadcast_to(normals, points.shape)
        self.points = points + LIFT_M * self.normals
        self._sides, self._spots = sides, np.zeros((1, 3)) if sides is None else _sample_point_offsets(sides)
        self._paths = np.arange(len(street.transmittance))

        parts = [self._view_factors(part, rays) for part in _ray_batches(max(len(points), 1), rays)]
        sky, open_sky, below, above = zip(*parts, strict=True)
        self.sky, self.open_sky = np.concatenate(sky, axis=1), np.concatenate(open_sky)
        self.below, self.above = sparse.vstack(below, format="csr"), sparse.vstack(above, format="csr")

        none = np.zeros(0, np.int64)
        self._traced = none, self._trace_shadows(none)  # the sun positions that have been traced, and their shadows

    def _view_factors(self, part: slice, rays: int) -> tuple[Array, Array, sparse.csr_array, sparse.csr_array]:
        """Give `sky`, `open_sky`, `below` and `above` for some of the points.

        The shares that rays find are applied to an open plane's exact view factors. A module's rays start all over it.
        """
        points, normals = self.points[part], self.normals[part]
        count, tiles = len(points), len(self._tiles.points)
        starts = points[:, None] + self._spots[np.arange(rays) * _STRIDE % len(self._spots)]
        directions = hemisphere_rays(normals, rays).reshape(-1, 3)
        ends = self._street.trace(starts.reshape(-1, 3), directions)

        source, upward = np.repeat(np.arange(count), rays), directions[:, 2] > 0
        rising, sky_view = np.bincount(source, upward, count), (1 + normals[:, 2]) / 2
        factor_up, factor_down = sky_view / np.maximum(rising, 1), (1 - sky_view) / np.maximum(rays - rising, 1)
        factors = np.where(upward, factor_up[source], factor_down[source]).astype(np.float32)
        bins = source * SKY_PATCHES + sky_patch_indices(directions)
        tile = np.full(count * rays, tiles)
        tile[ends.near] = self._tiles.tile_indices_at(ends)

        def sky_factors(chosen: Array) -> Array:
            summed = np.bincount(bins[chosen], factors[chosen], count * SKY_PATCHES)
            return summed.astype(np.float32).reshape(count, SKY_PATCHES)

        def tile_factors(chosen: Array) -> sparse.csr_array:
            return sparse.csr_array((factors[chosen], (source[chosen], tile[chosen])), shape=(count, tiles + 1))

        reflecting = (ends.path < OPEN) & ~ends.inside
        sky = np.array([sky_factors(ends.path == path) for path in self._paths])
        return sky, sky_factors(upward), tile_factors(reflecting & ~upward), tile_factors(reflecting & upward)

    def shadows(self, positions: Array) -> Shadows:
        """Give the shadows for these sun positions. Only the new ones are traced."""
        known, shadows = self._traced  # one pair, read and replaced whole, since threads share a view
        if len(new := np.setdiff1d(positions, known)):
            both = zip(shadows, self._trace_shadows(new), strict=True)
            known, shadows = np.concatenate([known, new]), Shadows(*(np.concatenate(pair, axis=-2) for pair in both))
            self._traced = known, shadows
        order = np.argsort(known)
        rows = order[np.searchsorted(known, positions, sorter=order)]
        return Shadows(shadows.lit[:, rows], shadows.shaded_diodes[rows])

    def _paths_to_sun(self, origins: Array, suns: Array) -> Array:
        """Give the rays' paths by sun position and point, for origins of the shape (suns, points, 3)."""
        directions = np.repeat(suns, origins.shape[1], axis=0)
        return self._street.path_to_sun(origins.reshape(-1, 3), directions).reshape(origins.shape[:2])

    def _trace_shadows(self, positions: Array) -> Shadows:
        shape = len(positions), len(self.points)
        shadows = Shadows(np.zeros((len(self._paths), *shape), np.uint8), np.full(shape, DIODES, np.uint8))
        suns, origins = _sun_vectors(positions), self._street.to_local(self.points)
        for part in _ray_batches(len(suns), max(len(origins), 1)):
            batch = Shadows(shadows.lit[:, part], shadows.shaded_diodes[part])
            if self._sides is None:
                self._trace_point_shadows(origins, suns[part], batch)
            else:
                self._trace_module_shadows(origins, suns[part], batch)
        return shadows

    def _trace_point_shadows(self, origins: Array, suns: Array, shadows: Shadows) -> None:
        facing = suns @ self.normals.T > 0
        paths, (sun, point) = np.full(facing.shape, BLOCKED), np.nonzero(facing)
        paths[facing] = self._street.path_to_sun(origins[point], suns[sun])
        shadows.lit[:] = np.uint8(FULLY_LIT) * (paths == self._paths[:, None, None])

    @cached_property
    def _module_probes(self) -> _ModuleProbes:
        offsets = np.array([[0, 0], [-1, -1], [-1, 1], [1, -1], [1, 1]]) / 2 @ not_none(self._sides)
        points = self._street.to_local(self.points[:, None] + offsets).reshape(-1, 3)
        _, first, inverse = np.unique(points.round(3) + 0.0, axis=0, return_index=True, return_inverse=True)
        outwards = hemisphere_rays(self.normals[:1], _BURIAL_RAYS)[0]
        paths = self._paths_to_sun(np.broadcast_to(points[first], (_BURIAL_RAYS, len(first), 3)), outwards)
        of_module = inverse.reshape(-1, len(offsets)).T
        return _ModuleProbes(points[first], of_module, (paths == BLOCKED).all(axis=0)[of_module].any(axis=0))

    def _trace_module_shadows(self, origins: Array, suns: Array, shadows: Shadows) -> None:
        """Fill in modules' shadows. The middle and corners are traced first, and all spots only if those disagree."""
        probes = self._module_probes
        probed = self._paths_to_sun(np.broadcast_to(probes.points, (len(suns), *probes.points.shape)), suns)
        path, *others = (probed[:, probe] for probe in probes.of_module)
        shadows.lit[:] = np.uint8(FULLY_LIT) * (path == self._paths[:, None, None])
        shadows.shaded_diodes[path == OPEN] = 0

        sun, module = np.nonzero(np.any([path != other for other in others], axis=0) | probes.is_buried)
        paths = self._paths_to_sun(origins[module, None] + self._spots, suns[sun])
        shadows.lit[:, sun, module] = (paths == self._paths[:, None, None]).sum(axis=2) * (FULLY_LIT // _SPOTS)
        by_diode = paths.reshape(-1, DIODES, _SPOTS // DIODES)
        shadows.shaded_diodes[sun, module] = (by_diode != OPEN).any(axis=2).sum(axis=1)
