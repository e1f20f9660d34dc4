"""A native building as kernel records, bare or with skins on it."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from solskin.case.building import Glazing as Ratings
from solskin.case.building import NativeBuilding
from solskin.constants import AIR_GAS_CONSTANT, AIR_SPECIFIC_HEAT, KELVIN
from solskin.engines.native.geometry import Plane, geometry_of
from solskin.engines.native.schedules import zone_inputs
from solskin.errors import InputError
from solskin.physics import window, zone
from solskin.physics.films import GLASS, MEDIUM_ROUGH, buoyancy_walton, glazing_coefficient_iso15099
from solskin.physics.ground import slab_on_ground
from solskin.physics.optics import hemispherical, make_optics
from solskin.physics.wall import make_wall
from solskin.plant.batch import Assembly
from solskin.plant.climate import TERRAINS, Climate, make_face, wind_factor
from solskin.scene.placement import Host, Patch

WARM_UP_HOURS = 21 * 24
_RATINGS = {"double-low-e": (1.4, 0.55), "triple-low-e": (0.8, 0.45), "solar-control": (1.4, 0.3)}


def _glazing(given: Ratings | str) -> window.Glazing:
    if isinstance(given, Ratings):
        return window.rated_glazing(given.u_value, given.shgc)
    if given in _RATINGS:
        return window.rated_glazing(*_RATINGS[given])
    return window.clear_glazing(1 if given == "single-clear" else 2)


@lru_cache(maxsize=256)
def _window_optics(glazing: window.Glazing, tilt_deg: float) -> dict[str, Any]:
    return {
        n: make_optics(getattr(glazing, n), tilt_deg) for n in ("transmitted", "absorbed_outside", "absorbed_inside")
    }


@lru_cache(maxsize=16)
def _starting_air(climate: Climate) -> tuple[float, float, float, float]:
    """Means over the warm-up: air, the year, the soil's wave, and pressure."""
    first = climate.outdoors[-WARM_UP_HOURS:]
    air, year, season, pressure = (first[name].mean() for name in ("temp_air", "temp_year", "temp_season", "pressure"))
    return float(air), float(year), float(season), float(pressure)


class Envelope:
    """Built once for a building, and shared by all the variants that differ only in their skins."""

    def __init__(self, building: NativeBuilding, climate: Climate, step: float) -> None:
        self.building, self.climate, self.step = building, climate, step
        self.geometry = geometry_of(building)
        self.wind = TERRAINS[building.terrain]
        self.glazing = _glazing(building.glazing)
        hours = climate.hours()
        self.inputs = zone_inputs(building, self.geometry.floor_area, hours)
        self.notes = hours.notes
        self.reference: Any = None  # the bare building's readings, once it has run
        heat, cool = np.max(self.inputs["heating_setpoint"]), np.min(self.inputs["cooling_setpoint"])
        self.temp = float(round(min(max(_starting_air(climate)[0] + 4, heat), cool)))

        planes = self.geometry.planes
        views = zone.view_factors_carroll([plane.area for plane in planes])
        self.opaque = {plane.name: self._opaque(plane, view) for plane, view in zip(planes, views, strict=True)}
        self.windows = [
            self._window(plane, view) for plane, view in zip(planes, views, strict=True) if plane.window_share
        ]
        self._share_out_radiation()
        self.hosts = [
            Host(
                p.name,
                p.tilt_deg,
                p.azimuth_deg,
                p.area * (1 - p.window_share),
                self._wind_at(p),
                p.length_m,
                building.emissivity,
            )
            for p in planes
            if p.boundary == "outdoor" and not p.is_floor
        ]

    def _wind_at(self, plane: Plane) -> float:
        return wind_factor(plane.height_m, self.wind)

    def _surface(self, plane: Plane, view: float, emissivity: float, roughness: float, **fields: Any) -> Any:
        return zone.Surface.new(
            radiant_link=1 / (1 / view + 1 / emissivity - 1),
            buoyancy=buoyancy_walton(-math.cos(math.radians(plane.tilt_deg))),
            face=make_face(
                plane.tilt_deg, plane.azimuth_deg, self._wind_at(plane), emissivity, roughness, self.climate.horizon
            ),
            temp_outer=_starting_air(self.climate)[0],
            temp_inner=self.temp,
            **fields,
        )

    def _opaque(self, plane: Plane, view: float) -> Any:
        air, year, season, _ = _starting_air(self.climate)
        layers, swing, boundary, beyond = plane.layers, 0.0, zone.OPAQUE, air
        if plane.boundary == "ground":
            footprint = sum(other.area for other in self.geometry.planes if other.boundary == "ground")
            layers, swing = slab_on_ground(layers, footprint, self.geometry.perimeter)
            boundary, beyond = zone.GROUND, year + swing * season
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
            *(plane, view, self.building.emissivity, MEDIUM_ROUGH),
            boundary=boundary,
            area=plane.area * (1 - plane.window_share),
            absorptance=0.0 if plane.is_floor else self.building.solar_absorptance,  # a floor shades its own ground
            ground_swing=swing,
            wall=wall,
        )

    def _window(self, plane: Plane, view: float) -> Any:
        height = plane.length_m * math.sqrt(plane.window_share)  # of a window shaped like its wall
        upright = glazing_coefficient_iso15099(height, _starting_air(self.climate)[3])
        glazing = window.Window.new(
            resistance=self.glazing.resistance,
            air_space=self.glazing.air_space,
            inner_convection=upright if 45 <= plane.tilt_deg <= 135 else 0.0,
            **_window_optics(self.glazing, plane.tilt_deg),
        )
        return self._surface(
            *(plane, view, window.EMISSIVITY, GLASS),
            boundary=zone.WINDOW,
            area=plane.area * plane.window_share,
            window=glazing,
        )

    def _share_out_radiation(self) -> None:
        """As EnergyPlus does: the beam falls on the floor, and diffuse light is shared by absorptance."""
        absorptance, emissivity = self.building.inside_absorptance or 0.0, self.building.emissivity
        opaque = sum(surface["area"] for surface in self.opaque.values())
        glass = sum(surface["area"] for surface in self.windows)
        floors = {plane.name: self.opaque[plane.name]["area"] for plane in self.geometry.planes if plane.is_floor}
        in_glass = escaping = 0.0
        if glass:
            in_glass = hemispherical(self.glazing.absorbed_inside + self.glazing.absorbed_outside)
            escaping = hemispherical(self.glazing.transmitted)
        light_sink = opaque * absorptance + glass * (in_glass + escaping)
        heat_sink = opaque * emissivity + glass * window.EMISSIVITY
        scattered = 1 - absorptance if floors else 1.0
        # Diffuse light from a window first falls on everything but that window.
        glass_in_view = 1 - sum((surface["area"] / glass) ** 2 for surface in self.windows)
        in_view = opaque + glass * glass_in_view
        bounced = 1 - (opaque * absorptance + glass * glass_in_view * (in_glass + escaping)) / in_view
        for name, surface in [*self.opaque.items(), *(("", surface) for surface in self.windows)]:
            diffuse = (absorptance if name else in_glass) / light_sink
            surface["diffuse_share"] = (absorptance if name else in_glass * glass_in_view) / in_view + bounced * diffuse
            surface["beam_share"] = scattered * diffuse + (
                absorptance / sum(floors.values()) if name in floors else 0.0
            )
            surface["gain_share"] = (emissivity if name else window.EMISSIVITY) / heat_sink

    def furnish(self, assembly: Assembly, patches: list[Patch]) -> Assembly:
        """Add the zone. The first surfaces are those behind the hosted patches, in their order."""
        bare = dict.fromkeys(self.opaque, 1.0)
        for index, patch in enumerate(patches):
            if patch.host:
                surface = self.opaque[patch.host.name].copy()
                surface["boundary"], surface["skin"], surface["area"] = zone.SKIN, index, patch.area_m2
                assembly.surfaces.append(surface)
                bare[patch.host.name] -= patch.share
        for name, share in bare.items():
            if share == 1:
                assembly.surfaces.append(self.opaque[name])
            elif share > 1e-6:
                assembly.surfaces.append(self.opaque[name].copy())
                assembly.surfaces[-1]["area"] *= share
        assembly.surfaces += self.windows

        density = _starting_air(self.climate)[3] / (AIR_GAS_CONSTANT * (20 + KELVIN))
        record = zone.Zone.new(
            volume=self.geometry.volume,
            capacity=self.geometry.volume * density * AIR_SPECIFIC_HEAT,
            radiant_share=self.building.gains_radiant,
            temp_air=self.temp,
            temp_radiant=self.temp,
        )
        assembly.zones.append(record)
        for name in ("gains", "air_changes", "heating_setpoint", "cooling_setpoint"):
            assembly.drive(("zones", 0, name), self.inputs[name])
        return assembly
