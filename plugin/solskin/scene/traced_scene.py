"""A traced street, and that street in a year's weather. Each keeps what it has worked out for the next variant."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from solskin.arrays import Array
from solskin.scene.geometry.ray_sampling import glazed_part, opaque_part, sample_points
from solskin.scene.geometry.triangulated_walls import whole_walls
from solskin.scene.layout.module_grid import ModuleGrid, Size, lay_out_modules
from solskin.scene.layout.subarrays import LayoutRequest, Subarray, choose_modules, make_subarrays
from solskin.scene.tracing.irradiance import PlaneIrradiance, Sky, StreetIrradiance
from solskin.scene.tracing.plane_of_array import PoaIrradiance
from solskin.scene.tracing.reflectors import Reflectors
from solskin.scene.tracing.street import Street
from solskin.scene.tracing.view_factors import View

_RAYS, _TILE_RAYS, _WALL_RAYS = 192, 48, 64  # from a module, from a reflector, and from each of a wall's points
_UNDER_AWNINGS = 200  # points on a wall, whose shadows are then small and sharp
_KEPT = 4096  # of the layouts, which are small
_KEPT_ARRAYS = 256

Taken = tuple[tuple[ModuleGrid, tuple[int, ...]], ...]  # the modules of the skins that came first


class TracedStreet:
    def __init__(self, street: Street) -> None:
        self.street, self.tiles = street, Reflectors(street)
        self.tiles_view = View(street, self.tiles, self.tiles.points, self.tiles.normals, _TILE_RAYS)
        self.layout = lru_cache(_KEPT)(self._layout)
        self.view_of_modules = lru_cache(_KEPT_ARRAYS)(self._view_of_modules)
        self.view_of_wall = lru_cache(_KEPT)(self._view_of_wall)

    def _layout(self, name: str, sizes: tuple[Size, ...], taken: Taken) -> ModuleGrid:
        """A piece of a triangulated wall gets its part of the whole wall's layout."""
        facet, whole = self.street.shell.facets[name], whole_walls(self.street.shell).get(name)
        free = whole.opaque_part() if whole else opaque_part(facet)
        facet = replace(facet, points=whole.frame.points) if whole else facet
        others = shapely.union_all([layout.covered(np.array(chosen, int)) for layout, chosen in taken])
        layouts = (lay_out_modules(facet, free.difference(others) if taken else free, size) for size in sizes)
        clear = (replace(one, flat=one.flat[self.street.is_clear(one.centres, one.sides)]) for one in layouts)
        best = max(clear, key=lambda layout: len(layout.flat))
        if whole is None:
            return best
        is_own = [owner is not None and owner.name == name for owner in whole.owners(best.flat, best.area_m2)]
        return replace(best, flat=best.flat[np.array(is_own, bool)])

    def _view_of_modules(self, layout: ModuleGrid) -> View:
        return View(self.street, self.tiles, layout.centres, layout.facet.normal, _RAYS, layout.sides)

    def _view_of_wall(self, name: str, glazed: bool) -> View:
        facet = self.street.shell.facets[name]
        part = glazed_part(facet) if glazed else opaque_part(facet)
        points = (
            sample_points(facet, part, _UNDER_AWNINGS)
            if name in self.street.shell.awned
            else sample_points(facet, part)
        )
        return View(self.street, self.tiles, points, facet.normal, _WALL_RAYS)


class SurfaceLayout(NamedTuple):
    """What one surface gives to one skin."""

    groups: list[Subarray]
    places: int  # that a module fits into
    best_kwh_m2: float


class Scene:
    def __init__(self, traced: TracedStreet, sky: Sky, reflectance: float) -> None:
        self.traced, self.shell, self.neighbours = traced, traced.street.shell, traced.street.neighbours
        self.daylight = StreetIrradiance(traced.street, traced.tiles, traced.tiles_view, sky, reflectance)
        self.light_on = lru_cache(_KEPT)(self._light_on)
        self.offers = lru_cache(_KEPT_ARRAYS)(self._offers)
        self.beside = lru_cache(_KEPT_ARRAYS)(self._beside)
        self.exposure = lru_cache(_KEPT_ARRAYS)(self._exposure)
        self._groups = lru_cache(_KEPT_ARRAYS)(self._group)

    def _light_on(self, name: str, glazed: bool = False) -> PoaIrradiance:
        """The mean on a surface's windows, or on all the rest of it."""
        view = self.traced.view_of_wall(name, glazed)
        return PlaneIrradiance(self.daylight, view).mean_of(np.arange(len(view.points)))

    def _exposure(self, layout: ModuleGrid) -> PlaneIrradiance:
        return PlaneIrradiance(self.daylight, self.traced.view_of_modules(layout))

    def _group(self, layout: ModuleGrid, chosen: tuple[int, ...], wiring: str | None) -> list[Subarray]:
        return make_subarrays(layout, self.exposure(layout), np.array(chosen), wiring) if chosen else []

    def _offers(self, name: str, requests: tuple[LayoutRequest, ...]) -> list[SurfaceLayout]:
        """For the skins on one surface. Each lays its modules around those before it."""
        offers = []
        taken: Taken = ()
        for request in requests:
            layout = self.traced.layout(name, request.sizes, taken)
            kwh_m2 = self.exposure(layout).kwh_m2 if len(layout.flat) else np.zeros(0)
            chosen = tuple(choose_modules(layout, kwh_m2, request).tolist())
            offers.append(
                SurfaceLayout(self._groups(layout, chosen, request.wiring), len(kwh_m2), kwh_m2.max(initial=0.0))
            )
            taken += ((layout, chosen),) if chosen else ()
        return offers

    def _beside(self, name: str, groups: tuple[Subarray, ...]) -> PoaIrradiance:
        """On what these groups leave of a surface: the rest of its sun, so that it gets as much as in the reference."""
        whole, left = self.light_on(name), 1 - sum(group.share for group in groups)
        if left < 1e-3:
            return whole

        def rest(part: str) -> Array:
            own = getattr(whole, part)
            lacking = sum(group.share * (own - getattr(group.light, part)) for group in groups)
            # In a thin remainder, the error of the sampled means would grow without bound.
            return np.asarray(np.clip(own + lacking / max(left, 0.05), 0, None))

        sky_view = float(min(rest("sky_view"), (1 + self.shell.facets[name].normal[2]) / 2))
        return PoaIrradiance(
            rest("poa_direct"), rest("poa_sky_diffuse"), rest("poa_ground_diffuse"), whole.cos_aoi, sky_view
        )
