"""A year's weather in a traced street: the beam, the sky and what is reflected, for any view."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.scene.tracing.plane_of_array import PoaIrradiance
from solskin.scene.tracing.reflectors import Reflectors
from solskin.scene.tracing.street import Street
from solskin.scene.tracing.view_factors import FULLY_LIT, View, sun_positions

_BOUNCES = 3
_PATTERNS = 32
_TILE_STEPS = 5  # of the sun's grid: a tile is too large to need more
_AT_ONCE = 64  # points or hours, so that their arrays stay in the processor's cache


def sky_components(radiance: Array) -> tuple[Array, Array]:
    """A year's skies are so alike that their principal components stand for them, at a tenth of the work."""
    scaled = radiance / radiance.mean(axis=0)
    patterns = np.linalg.eigh(scaled @ scaled.T)[1][:, -_PATTERNS:]
    return patterns, patterns.T @ scaled


class Sky(NamedTuple):
    """The hours of a year that have light, in W/m², before any plane's geometry. The three skies are Perez's."""

    length: int  # of all the year's hours
    hours: Array
    month: Array  # from 0
    sun: Array  # unit vectors, by axis and hour
    dni: Array
    isotropic: Array
    circumsolar: Array
    horizon_band: Array
    patterns: Array  # by patch. The radiance in each hour, on any scale, is a sum of these
    weights: Array  # by pattern and hour
    reflected: Array  # by open ground
    albedo: Array

    def cos_aoi(self, normals: Array) -> Array:
        return np.maximum(normals @ self.sun, 0)

    def on_open_planes(self, normals: Array) -> Array:
        """The diffuse light, by plane and hour."""
        views = np.column_stack([(1 + normals[:, 2]) / 2, np.hypot(normals[:, 0], normals[:, 1])])
        skies = views @ np.array([self.isotropic, self.horizon_band]) + self.cos_aoi(normals) * self.circumsolar
        return np.maximum(skies, 0)

    def whole_year(self, values: Array) -> Array:
        year = np.zeros(self.length)
        year[self.hours] = values
        return year


class StreetIrradiance:
    def __init__(self, street: Street, tiles: Reflectors, tiles_view: View, sky: Sky, reflectance: float) -> None:
        self.sky = sky
        self.passed = street.passed[:, sky.month].astype(np.float32)  # by way and hour
        self.positions = sun_positions(sky.sun.T)
        self.radiosity = self._reflect(tiles, tiles_view, reflectance)

    def sky_shares(self, view: View, part: Array) -> Array:
        """Of an open plane's diffuse light, by point and hour."""
        patterns, weights = self.sky.patterns, self.sky.weights
        seen = view.sky[0, part] @ patterns @ weights
        for factors, passed in zip(view.sky[1:], self.passed[1:], strict=True):
            seen += factors[part] @ patterns @ (weights * passed)
        return np.asarray(np.clip(seen / np.maximum(view.open_sky[part] @ patterns @ weights, 1e-20), 0, 1))

    def _reflect(self, tiles: Reflectors, view: View, reflectance: float) -> Array:
        """W/m² that leave each tile in each hour, and in a last row the open ground. All reflection is diffuse."""
        sky, normals = self.sky, tiles.normals.astype(np.float32)
        lit = view.shadows(sun_positions(sky.sun.T, _TILE_STEPS)).lit
        radiosity = np.empty((len(normals) + 1, len(sky.hours)), np.float32)
        for part in _in_parts(np.arange(len(normals))):
            beam = (
                np.einsum("whp,wh->ph", lit[:, :, part], self.passed / FULLY_LIT) * sky.cos_aoi(normals[part]) * sky.dni
            )
            radiosity[part] = beam + self.sky_shares(view, part) * sky.on_open_planes(normals[part])

        factors = view.below + view.above
        for start in range(0, len(sky.hours), _AT_ONCE):
            hours = slice(start, start + _AT_ONCE)
            direct = radiosity[:-1, hours].copy()
            shares = np.where(tiles.is_ground[:, None], sky.albedo[hours], np.float32(reflectance))
            leaving = np.vstack([shares * direct, sky.reflected[hours]])
            for _ in range(_BOUNCES - 1):
                leaving[:-1] = shares * (direct + factors @ leaving)
            radiosity[:, hours] = leaving
        return radiosity


class CellIrradiance(NamedTuple):
    """The light on some modules, by module and hour."""

    diffuse: Array  # W/m², like the next
    beam: Array  # by the hour alone, on a cell in full sun
    open_share: Array  # of its cells
    screened: Array  # what the others get of the beam, as a share of the whole module's
    struck: Array


def _in_parts(chosen: Array) -> Iterator[Array]:
    return iter(np.array_split(chosen, len(chosen) // _AT_ONCE + 1))


class PlaneIrradiance:
    """The light on the points of one plane. Its shadows are those of the `_sunny` hours, in which the sun faces it."""

    def __init__(self, daylight: StreetIrradiance, view: View) -> None:
        self._daylight, self._view, self.sky = daylight, view, daylight.sky
        normal = view.normals[:1].astype(np.float32)
        (self.cos_aoi,), (self._open_sky,) = self.sky.cos_aoi(normal), self.sky.on_open_planes(normal)
        self._beam = self.cos_aoi * self.sky.dni
        self._sunny = np.flatnonzero(self._beam)
        self._shadows = view.shadows(daylight.positions[self._sunny])
        self._passed = daylight.passed[:, self._sunny] / FULLY_LIT
        self._factors = view.below + view.above
        self._reflected = self._factors @ daylight.radiosity.sum(axis=1, dtype=float)  # in the year

    def _skies(self, part: Array) -> Array:
        return self._daylight.sky_shares(self._view, part) * self._open_sky

    def _lit(self, part: Array) -> Array:
        return np.asarray(np.einsum("whp,wh->ph", self._shadows.lit[:, :, part], self._passed))

    @cached_property
    def kwh_m2(self) -> Array:
        """For each point."""
        parts = _in_parts(np.arange(len(self._view.points)))
        direct = [self._lit(part) @ self._beam[self._sunny] + self._skies(part).sum(axis=1) for part in parts]
        return (np.concatenate(direct) + self._reflected) / 1000

    def mean_of(self, chosen: Array) -> PoaIrradiance:
        day, view = self._daylight, self._view
        lit, skies = np.zeros((2, len(self._beam)))
        for part in _in_parts(chosen):
            lit[self._sunny] += self._lit(part).sum(axis=0) / len(chosen)
            skies += self._skies(part).sum(axis=0) / len(chosen)
        above, below = (factors[chosen].mean(axis=0) @ day.radiosity for factors in (view.above, view.below))
        beam, sky, ground, cosine = map(self.sky.whole_year, (lit * self._beam, skies + above, below, self.cos_aoi))
        sky_view = view.sky[:, chosen].sum(axis=2).mean(axis=1) @ day.passed.mean(axis=1)
        return PoaIrradiance(beam, sky, ground, cosine, float(sky_view))

    @cached_property
    def _reflected_shape(self) -> Array:
        """Each hour's share of the year's reflected light."""
        hourly = self._factors.mean(axis=0) @ self._daylight.radiosity
        return np.asarray(hourly / max(hourly.sum(), 1e-30), dtype=np.float32)

    def cells_of(self, chosen: Array) -> CellIrradiance:
        """Here every module's reflected light is taken to vary through the year as the plane's does."""
        diffuse = self._skies(chosen) + self._reflected[chosen, None].astype(np.float32) * self._reflected_shape
        open_share, screened, struck = np.ones_like(diffuse), np.zeros_like(diffuse), np.zeros(diffuse.shape, np.uint8)
        open_share[:, self._sunny] = self._shadows.lit[0][:, chosen].T / np.float32(FULLY_LIT)
        if len(self._passed) > 1:
            screened[:, self._sunny] = self._lit(chosen) - open_share[:, self._sunny]
        struck[:, self._sunny] = self._shadows.struck[:, chosen].T
        return CellIrradiance(diffuse, self._beam, open_share, screened, struck)
