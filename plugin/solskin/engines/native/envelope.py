"""A native building as kernel records, bare or with skins on it."""

import math
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solskin.case.fields import not_none
from solskin.case.tables.building import NativeBuilding
from solskin.constants import AIR_SPECIFIC_HEAT
from solskin.engines.native.geometry import Plane, geometry_of
from solskin.engines.native.glazing import given_glazing
from solskin.engines.native.radiation import InnerFaces, distribute_radiation
from solskin.engines.native.schedules import zone_inputs
from solskin.errors import InputError
from solskin.physics.air import air_density
from solskin.physics.building import window, zone
from solskin.physics.building.ground_slab import slab_on_ground
from solskin.physics.building.wall import make_wall
from solskin.physics.film_coefficients import GLASS, MEDIUM_ROUGH, buoyancy_walton, glazing_coefficient_iso15099
from solskin.physics.optics import make_modifiers
from solskin.scene.layout.placement import Host, Patch
from solskin.scene.tracing.plane_of_array import PoaIrradiance
from solskin.simd.records import FilledRecord, copied
from solskin.system.batch import VariantRecords
from solskin.system.build.solar_system import set_irradiance
from solskin.system.climate import TERRAINS, Climate, make_face, wind_factor

WARM_UP_HOURS = 21 * 24
Reglazed = tuple[tuple[str, window.Glazing], ...]  # by the surfaces' names


@lru_cache(maxsize=256)
def _window_optics(glazing: window.Glazing, tilt_deg: float) -> dict[str, FilledRecord]:
    return {
        n: make_modifiers(getattr(glazing, n), tilt_deg) for n in ("transmitted", "absorbed_outside", "absorbed_inside")
    }


class _Air(NamedTuple):
    """Means over the warm-up, named as in `Outdoors`."""

    temp_air: float
    temp_year: float
    temp_season: float
    pressure: float


@lru_cache(maxsize=16)
def _starting_air(climate: Climate) -> _Air:
    return _Air(*(float(climate.outdoors[-WARM_UP_HOURS:][name].mean()) for name in _Air._fields))


class SurfaceIrradiance(NamedTuple):
    """The sun on the bare parts of those surfaces that are not in the open, by their names."""

    opaque: dict[str, PoaIrradiance]
    windows: dict[str, PoaIrradiance]


def _add_surface(records: VariantRecords, record: FilledRecord, share: float, light: PoaIrradiance | None) -> None:
    """The envelope's own record is shared, so it is copied before any change."""
    if share < 1 or light:
        record = copied(record)
        record["area"] *= share
    records.surfaces.append(record)
    if light:
        set_irradiance(records, "surfaces", len(records.surfaces) - 1, light)


class Envelope:
    """Built once for a building, and shared by all the variants that differ only in their skins."""

    def __init__(self, building: NativeBuilding, climate: Climate, step: float, reglazed: Reglazed = ()) -> None:
        self.building, self.climate, self.step = building, climate, step
        self.geometry = geometry_of(building)
        self.wind = TERRAINS[building.terrain]
        given = given_glazing(building.glazing)
        self.glazings = {plane.name: given for plane in self.geometry.planes} | dict(reglazed)
        hours = climate.hours()
        self.inputs = zone_inputs(building, self.geometry.floor_area, hours)
        self.notes = hours.notes
        self.air = _starting_air(climate)
        heat, cool = float(np.max(self.inputs.heating_setpoint)), float(np.min(self.inputs.cooling_setpoint))
        self.temp = float(round(min(max(self.air.temp_air + 4, heat), cool)))  # of the zone, as the warm-up starts

        planes = self.geometry.planes
        views = zone.view_factors_carroll(tuple(plane.area for plane in planes))
        self.opaque = {plane.name: self._opaque(plane, view) for plane, view in zip(planes, views, strict=True)}
        glazed = ((plane, view) for plane, view in zip(planes, views, strict=True) if plane.window_share)
        self.windows = {plane.name: self._window(plane, view) for plane, view in glazed}
        floors = [self.opaque[plane.name] for plane in planes if plane.is_floor]
        others = [self.opaque[plane.name] for plane in planes if not plane.is_floor]
        absorptance = not_none(building.inside_absorptance)
        windows = [(record, self.glazings[name]) for name, record in self.windows.items()]
        distribute_radiation(InnerFaces(floors, others, windows, absorptance, building.emissivity))
        self.hosts = [self._host(plane) for plane in planes if plane.boundary == "outdoor" and not plane.is_floor]

    def _host(self, plane: Plane) -> Host:
        return Host(
            name=plane.name,
            tilt_deg=plane.tilt_deg,
            azimuth_deg=plane.azimuth_deg,
            area_m2=plane.area * (1 - plane.window_share),
            wind_factor=self._wind_at(plane),
            length_m=plane.length_m,
            emissivity=self.building.emissivity,
            absorptance=self.building.solar_absorptance,
            window_m2=plane.area * plane.window_share,
        )

    def _wind_at(self, plane: Plane) -> float:
        return wind_factor(plane.height_m, self.wind)

    def _surface(
        self, plane: Plane, view: float, emissivity: float, roughness: float, **fields: object
    ) -> FilledRecord:
        return zone.Surface.new(
            radiant_link=1 / (1 / view + 1 / emissivity - 1),
            buoyancy=buoyancy_walton(-math.cos(math.radians(plane.tilt_deg))),
            face=make_face(
                plane.tilt_deg, plane.azimuth_deg, self._wind_at(plane), emissivity, roughness, self.climate.horizon
            ),
            temp_outer=self.air.temp_air,
            temp_inner=self.temp,
            **fields,
        )

    def _opaque(self, plane: Plane, view: float) -> FilledRecord:
        layers, swing, boundary, beyond = plane.layers, 0.0, zone.OPAQUE, self.air.temp_air
        if plane.boundary == "ground":
            footprint = sum(other.area for other in self.geometry.planes if other.boundary == "ground")
            layers, swing = slab_on_ground(layers, footprint, self.geometry.perimeter)
            boundary, beyond = zone.GROUND, self.air.temp_year + swing * self.air.temp_season
        elif plane.boundary == "adiabatic":
            boundary, beyond = zone.MIRROR, self.temp
        if plane.window_share and boundary != zone.OPAQUE:
            raise InputError(
                f"building.surfaces: {plane.name!r} has windows but is not outdoors. Remove its window_share."
            )
        try:
            wall = make_wall(layers, self.step, round(beyond), self.temp)
        except ValueError as error:
            raise InputError(
                f"building.{plane.key}: {error}. Check its units, or lower simulation.steps_per_hour."
            ) from None
        return self._surface(
            plane,
            view,
            self.building.emissivity,
            MEDIUM_ROUGH,
            boundary=boundary,
            area=plane.area * (1 - plane.window_share),
            absorptance=0.0 if plane.is_floor else self.building.solar_absorptance,  # a floor shades its own ground
            ground_swing=swing,
            wall=wall,
        )

    def _window(self, plane: Plane, view: float) -> FilledRecord:
        height = plane.length_m * math.sqrt(plane.window_share)  # of a window shaped like its wall
        upright = glazing_coefficient_iso15099(height, self.air.pressure)
        own = self.glazings[plane.name]
        glazing = window.Window.new(
            resistance=own.resistance,
            air_space=own.air_space,
            inner_convection=upright if 45 <= plane.tilt_deg <= 135 else 0.0,
            **_window_optics(own, plane.tilt_deg),
        )
        return self._surface(
            plane,
            view,
            window.EMISSIVITY,
            GLASS,
            boundary=zone.WINDOW,
            area=plane.area * plane.window_share,
            window=glazing,
        )

    def _stripped(self, patch: Patch, name: str) -> FilledRecord:
        """The surface's record without its outer layer."""
        plane = next(plane for plane in self.geometry.planes if plane.name == name)
        if len(plane.layers) < 2:
            raise InputError(
                f"skin.{patch.name}.replaces: building.{plane.key} has one layer, so {name!r} would lose all. "
                'Give the cladding as its first layer, or give "rainscreen".'
            )
        surface = copied(self.opaque[name])
        surface["wall"] = self._opaque(plane._replace(layers=plane.layers[1:]), 1.0)["wall"]
        return surface

    def order(self, patches: list[Patch]) -> list[str]:
        """The names of the opaque surfaces that `add_zone` adds where these patches cover their hosts whole."""
        return list(dict.fromkeys([*(patch.host.name for patch in patches if patch.host), *self.opaque]))

    def add_zone(
        self,
        records: VariantRecords,
        patches: list[Patch],
        stripped: Collection[str] = (),
        lights: SurfaceIrradiance | None = None,
    ) -> VariantRecords:
        """Add the zone. The first surfaces are those behind the hosted patches, in their order."""
        bare = dict.fromkeys(self.opaque, 1.0)
        for index, patch in enumerate(patches):
            if patch.host:
                name = patch.host.name
                surface = self._stripped(patch, name) if name in stripped else copied(self.opaque[name])
                surface["boundary"], surface["skin"], surface["area"] = zone.SKIN, index, patch.area_m2
                records.surfaces.append(surface)
                bare[name] -= patch.share
        for name, share in bare.items():
            if share > 1e-6:
                _add_surface(records, self.opaque[name], share, lights.opaque.get(name) if lights else None)
        for name, record in self.windows.items():
            _add_surface(records, record, 1.0, lights.windows.get(name) if lights else None)

        density = air_density(20.0, self.air.pressure)
        record = zone.Zone.new(
            volume=self.geometry.volume,
            capacity=self.geometry.volume * density * AIR_SPECIFIC_HEAT,
            radiant_share=self.building.gains_radiant,
            temp_air=self.temp,
            temp_radiant=self.temp,
        )
        records.zones.append(record)
        for name in ("gains", "air_changes", "heating_setpoint", "cooling_setpoint"):
            records.drive(("zones", 0, name), getattr(self.inputs, name))
        return records
