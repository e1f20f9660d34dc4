"""What some points see of the sky, the sun and the reflectors. A ray is traced once, whatever the weather."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.scene.geometry.ray_sampling import SKY_PATCHES, hemisphere_rays, sky_patches, unit_vectors
from solskin.scene.tracing.reflectors import Reflectors
from solskin.scene.tracing.street import BLOCKED, LIFT_M, OPEN, Street

FULLY_LIT = 240  # a share of a module, as a byte. Its spots divide it
DIODES = 3  # each across two columns of cells
_SPOTS, _LATTICE = 30, 11  # points on a module, and the step that spreads them evenly
_BURIAL_RAYS = 8
_SUN_STEP_DEG = 0.5
_BEARINGS = round(360 / _SUN_STEP_DEG)
_STRIDE = 7  # through a module's spots, so that rays of like direction start far apart
_RAYS_AT_ONCE = 250_000


class Shadows(NamedTuple):
    """By the sun's position and the point."""

    lit: Array  # first by way: how much of WHOLE sees the sun along it
    struck: Array  # how many of a module's bypass diodes guard a shaded cell


class _Probes(NamedTuple):
    points: Array  # the modules' middles, and their corners, which neighbours share
    of_module: Array  # each module's five among them
    pierced: Array  # whether one of those lies inside a solid, such as a balcony, and so says nothing of the rest


def sun_positions(sun: Array, every: int = 1) -> Array:
    """The index of each unit vector on a grid over the sky. A sun that is not quite up counts as just risen.

    With `every`, only every so many of the grid's lines are used.
    """
    height = np.maximum(np.degrees(np.arcsin(sun[:, 2])), 0) // _SUN_STEP_DEG
    azimuth = np.degrees(np.arctan2(sun[:, 0], sun[:, 1])) // _SUN_STEP_DEG % _BEARINGS
    height, azimuth = (index // every * every + every // 2 for index in (height, azimuth))
    return np.asarray(height * _BEARINGS + azimuth, dtype=np.int64)


def _directions(positions: Array) -> Array:
    height, azimuth = np.radians((np.array(np.divmod(positions, _BEARINGS)) + 0.5) * _SUN_STEP_DEG)
    return unit_vectors(height, azimuth).astype(np.float32)


def _spots(sides: Array) -> Array:
    """From a module's middle to points on it, diode by diode. No two share a row or a column of its fine grid."""
    short, long = sorted(sides, key=lambda side: float(side @ side))
    across, along = ((np.arange(_SPOTS) * step % _SPOTS + 0.5) / _SPOTS - 0.5 for step in (1, _LATTICE))
    return np.asarray(across[:, None] * short + along[:, None] * long, dtype=np.float32)


def _slices(count: int, rays_each: int) -> Iterator[slice]:
    size = max(_RAYS_AT_ONCE // rays_each, 1)
    return (slice(start, start + size) for start in range(0, count, size))


class View:
    """With `sides`, which are two vectors, each point is the middle of a module.

    `sky` holds view factors by way, point and patch, and `open_sky` those that the same rays would give in the open.
    `below` and `above` are those of each reflector under and over the point's horizon, and lastly of open country.
    """

    def __init__(
        self,
        street: Street,
        tiles: Reflectors,
        points: Array,
        normals: Array,
        rays: int,
        sides: Array | None = None,
    ) -> None:
        self._street, self._tiles = street, tiles
        self.normals = np.broadcast_to(normals, points.shape)
        self.points = points + LIFT_M * self.normals
        self._sides, self._spots = sides, np.zeros((1, 3)) if sides is None else _spots(sides)
        self._ways = np.arange(len(street.passed))

        parts = [self._look(part, rays) for part in _slices(max(len(points), 1), rays)]
        sky, open_sky, below, above = zip(*parts, strict=True)
        self.sky, self.open_sky = np.concatenate(sky, axis=1), np.concatenate(open_sky)
        self.below, self.above = sparse.vstack(below, format="csr"), sparse.vstack(above, format="csr")

        self._positions = np.zeros(0, np.int64)  # of the sun, that have been traced
        self._shadows = self._trace(self._positions)

    def _look(self, part: slice, rays: int) -> tuple[Array, Array, sparse.csr_array, sparse.csr_array]:
        """The shares that rays find are applied to the exact view of an open plane. A module's start all over it."""
        points, normals = self.points[part], self.normals[part]
        count, tiles = len(points), len(self._tiles.points)
        starts = points[:, None] + self._spots[np.arange(rays) * _STRIDE % len(self._spots)]
        directions = hemisphere_rays(normals, rays).reshape(-1, 3)
        ends = self._street.ends(starts.reshape(-1, 3), directions)

        source, upward = np.repeat(np.arange(count), rays), directions[:, 2] > 0
        rising, sky_view = np.bincount(source, upward, count), (1 + normals[:, 2]) / 2
        rays_up, rays_down = sky_view / np.maximum(rising, 1), (1 - sky_view) / np.maximum(rays - rising, 1)
        factors = np.where(upward, rays_up[source], rays_down[source]).astype(np.float32)
        places = source * SKY_PATCHES + sky_patches(directions)
        tile = np.full(count * rays, tiles)
        tile[ends.near] = self._tiles.tiles_of(ends)

        def of_sky(chosen: Array) -> Array:
            summed = np.bincount(places[chosen], factors[chosen], count * SKY_PATCHES)
            return summed.astype(np.float32).reshape(count, SKY_PATCHES)

        def of_tiles(chosen: Array) -> sparse.csr_array:
            return sparse.csr_array((factors[chosen], (source[chosen], tile[chosen])), shape=(count, tiles + 1))

        reflecting = (ends.way < OPEN) & ~ends.inside
        sky = np.array([of_sky(ends.way == way) for way in self._ways])
        return sky, of_sky(upward), of_tiles(reflecting & ~upward), of_tiles(reflecting & upward)

    def shadows(self, positions: Array) -> Shadows:
        """For these positions of the sun, of which only the new ones are traced."""
        if len(new := np.setdiff1d(positions, self._positions)):
            self._positions = np.concatenate([self._positions, new])
            both = zip(self._shadows, self._trace(new), strict=True)
            self._shadows = Shadows(*(np.concatenate(pair, axis=-2) for pair in both))
        order = np.argsort(self._positions)
        rows = order[np.searchsorted(self._positions, positions, sorter=order)]
        return Shadows(self._shadows.lit[:, rows], self._shadows.struck[rows])

    def _ways_to_sun(self, origins: Array, suns: Array) -> Array:
        """Origins have the shape (suns, points, 3), and the result is by sun and point."""
        directions = np.repeat(suns, origins.shape[1], axis=0)
        return self._street.way_to_sun(origins.reshape(-1, 3), directions).reshape(origins.shape[:2])

    def _trace(self, positions: Array) -> Shadows:
        shape = len(positions), len(self.points)
        shadows = Shadows(np.zeros((len(self._ways), *shape), np.uint8), np.full(shape, DIODES, np.uint8))
        suns, origins = _directions(positions), self._street.local(self.points)
        for part in _slices(len(suns), max(len(origins), 1)):
            own = Shadows(shadows.lit[:, part], shadows.struck[part])
            if self._sides is None:
                self._trace_points(origins, suns[part], own)
            else:
                self._trace_modules(origins, suns[part], own)
        return shadows

    def _trace_points(self, origins: Array, suns: Array, shadows: Shadows) -> None:
        facing = suns @ self.normals.T > 0
        ways, (sun, point) = np.full(facing.shape, BLOCKED), np.nonzero(facing)
        ways[facing] = self._street.way_to_sun(origins[point], suns[sun])
        shadows.lit[:] = np.uint8(FULLY_LIT) * (ways == self._ways[:, None, None])

    @cached_property
    def _probes(self) -> _Probes:
        offsets = np.array([[0, 0], [-1, -1], [-1, 1], [1, -1], [1, 1]]) / 2 @ not_none(self._sides)
        points = self._street.local(self.points[:, None] + offsets).reshape(-1, 3)
        _, first, own = np.unique(points.round(3) + 0.0, axis=0, return_index=True, return_inverse=True)
        outwards = hemisphere_rays(self.normals[:1], _BURIAL_RAYS)[0]
        ways = self._ways_to_sun(np.broadcast_to(points[first], (_BURIAL_RAYS, len(first), 3)), outwards)
        of_module = own.reshape(-1, len(offsets)).T
        return _Probes(points[first], of_module, (ways == BLOCKED).all(axis=0)[of_module].any(axis=0))

    def _trace_modules(self, origins: Array, suns: Array, shadows: Shadows) -> None:
        """A module's middle and corners are asked first, and all its spots only where those disagree."""
        probes = self._probes
        probed = self._ways_to_sun(np.broadcast_to(probes.points, (len(suns), *probes.points.shape)), suns)
        way, *others = (probed[:, probe] for probe in probes.of_module)
        shadows.lit[:] = np.uint8(FULLY_LIT) * (way == self._ways[:, None, None])
        shadows.struck[way == OPEN] = 0

        sun, module = np.nonzero(np.any([way != other for other in others], axis=0) | probes.pierced)
        ways = self._ways_to_sun(origins[module, None] + self._spots, suns[sun])
        shadows.lit[:, sun, module] = (ways == self._ways[:, None, None]).sum(axis=2) * (FULLY_LIT // _SPOTS)
        shadows.struck[sun, module] = (ways.reshape(-1, DIODES, _SPOTS // DIODES) != OPEN).any(axis=2).sum(axis=1)
