"""A traced street, and that street in a year's weather. Each keeps what it has worked out for the next variant."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from solskin.arrays import Numbers
from solskin.scene.geometry.ray_sampling import glazed_part, opaque_part, spread_over
from solskin.scene.geometry.triangulated_walls import wholes_of
from solskin.scene.layout.module_grid import Layout, Size, lay_out
from solskin.scene.layout.subarrays import Group, Wish, choose, groups_of
from solskin.scene.tracing.irradiance import Daylight, Exposure, Sky
from solskin.scene.tracing.plane_of_array import Sunlight
from solskin.scene.tracing.reflectors import Reflectors
from solskin.scene.tracing.street import Street
from solskin.scene.tracing.view_factors import View

_RAYS, _TILE_RAYS, _WALL_RAYS = 192, 48, 64  # from a module, from a reflector, and from each of a wall's points
_UNDER_AWNINGS = 200  # points on a wall, whose shadows are then small and sharp
_KEPT = 4096  # of the layouts, which are small
_KEPT_ARRAYS = 256

Taken = tuple[tuple[Layout, tuple[int, ...]], ...]  # the modules of the skins that came first


class Traced:
    def __init__(self, street: Street) -> None:
        self.street, self.tiles = street, Reflectors(street)
        self.tiles_view = View(street, self.tiles, self.tiles.points, self.tiles.normals, _TILE_RAYS)
        self.layout = lru_cache(_KEPT)(self._layout)
        self.view_of_modules = lru_cache(_KEPT_ARRAYS)(self._view_of_modules)
        self.view_of_wall = lru_cache(_KEPT)(self._view_of_wall)

    def _layout(self, name: str, sizes: tuple[Size, ...], taken: Taken) -> Layout:
        """A piece of a triangulated wall gets its part of the whole wall's layout."""
        facet, whole = self.street.shell.facets[name], wholes_of(self.street.shell).get(name)
        free = whole.opaque_part() if whole else opaque_part(facet)
        facet = replace(facet, points=whole.frame.points) if whole else facet
        others = shapely.union_all([layout.covered(np.array(chosen, int)) for layout, chosen in taken])
        layouts = (lay_out(facet, free.difference(others) if taken else free, size) for size in sizes)
        clear = (replace(one, flat=one.flat[self.street.is_clear(one.centres, one.sides)]) for one in layouts)
        best = max(clear, key=lambda layout: len(layout.flat))
        if whole is None:
            return best
        is_own = [owner is not None and owner.name == name for owner in whole.owners(best.flat, best.area_m2)]
        return replace(best, flat=best.flat[np.array(is_own, bool)])

    def _view_of_modules(self, layout: Layout) -> View:
        return View(self.street, self.tiles, layout.centres, layout.facet.normal, _RAYS, layout.sides)

    def _view_of_wall(self, name: str, glazed: bool) -> View:
        facet = self.street.shell.facets[name]
        part = glazed_part(facet) if glazed else opaque_part(facet)
        points = (
            spread_over(facet, part, _UNDER_AWNINGS) if name in self.street.shell.awned else spread_over(facet, part)
        )
        return View(self.street, self.tiles, points, facet.normal, _WALL_RAYS)


class Offer(NamedTuple):
    """What one surface gives to one skin."""

    groups: list[Group]
    places: int  # that a module fits into
    best_kwh_m2: float


class Scene:
    def __init__(self, traced: Traced, sky: Sky, reflectance: float) -> None:
        self.traced, self.shell, self.neighbours = traced, traced.street.shell, traced.street.neighbours
        self.daylight = Daylight(traced.street, traced.tiles, traced.tiles_view, sky, reflectance)
        self.light_on = lru_cache(_KEPT)(self._light_on)
        self.offers = lru_cache(_KEPT_ARRAYS)(self._offers)
        self.beside = lru_cache(_KEPT_ARRAYS)(self._beside)
        self.exposure = lru_cache(_KEPT_ARRAYS)(self._exposure)
        self._groups = lru_cache(_KEPT_ARRAYS)(self._group)

    def _light_on(self, name: str, glazed: bool = False) -> Sunlight:
        """The mean on a surface's windows, or on all the rest of it."""
        view = self.traced.view_of_wall(name, glazed)
        return Exposure(self.daylight, view).mean_of(np.arange(len(view.points)))

    def _exposure(self, layout: Layout) -> Exposure:
        return Exposure(self.daylight, self.traced.view_of_modules(layout))

    def _group(self, layout: Layout, chosen: tuple[int, ...], wiring: str | None) -> list[Group]:
        return groups_of(layout, self.exposure(layout), np.array(chosen), wiring) if chosen else []

    def _offers(self, name: str, wishes: tuple[Wish, ...]) -> list[Offer]:
        """For the skins on one surface. Each lays its modules around those before it."""
        offers = []
        taken: Taken = ()
        for wish in wishes:
            layout = self.traced.layout(name, wish.sizes, taken)
            kwh_m2 = self.exposure(layout).kwh_m2 if len(layout.flat) else np.zeros(0)
            chosen = tuple(choose(layout, kwh_m2, wish).tolist())
            offers.append(Offer(self._groups(layout, chosen, wish.wiring), len(kwh_m2), kwh_m2.max(initial=0.0)))
            taken += ((layout, chosen),) if chosen else ()
        return offers

    def _beside(self, name: str, groups: tuple[Group, ...]) -> Sunlight:
        """On what these groups leave of a surface: the rest of its sun, so that it gets as much as in the reference."""
        whole, left = self.light_on(name), 1 - sum(group.share for group in groups)
        if left < 1e-3:
            return whole

        def rest(part: str) -> Numbers:
            own = getattr(whole, part)
            lacking = sum(group.share * (own - getattr(group.light, part)) for group in groups)
            # In a thin remainder, the error of the sampled means would grow without bound.
            return np.asarray(np.clip(own + lacking / max(left, 0.05), 0, None))

        sky_view = float(min(rest("sky_view"), (1 + self.shell.facets[name].normal[2]) / 2))
        return Sunlight(rest("beam"), rest("sky"), rest("ground"), whole.cos_incidence, sky_view)
