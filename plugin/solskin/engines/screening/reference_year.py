"""What is kept of the reference run: the weather as the engine had it, each wall's two sides, and the zones' states."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.engines.energyplus.live.c_api import Variable
from solskin.engines.energyplus.live.coupling_spec import WaterDraw
from solskin.engines.energyplus.live.exchange import WALL_VARIABLES
from solskin.engines.energyplus.live.irradiance import SITE_VARIABLES, SUN_VARIABLES
from solskin.engines.energyplus.live.output_variables import VariableRequest, WantedVariable
from solskin.engines.energyplus.model.geometry import Geometry, Surface
from solskin.engines.screening.walls import Construction
from solskin.errors import SimulationError
from solskin.scene.layout.placement import Host
from solskin.scene.tracing.plane_of_array import PoaIrradiance
from solskin.system.build.heat_demands import Demand

_WEATHER = ("temp_air", "temp_sky", "wind_speed", "reflected")
_ZONE = ("Zone Air Temperature", *(f"Zone Thermostat {kind} Setpoint Temperature" for kind in ("Heating", "Cooling")))
_INNER_FACE = tuple(
    f"Surface Inside Face {name}"
    for name in ("Temperature", "Conduction Heat Transfer Rate per Area", "Convection Heat Transfer Coefficient")
)
_RADIANT_FILM = 5.1  # W/m²K at 20 °C, for an emissivity of 0.9
_SLOPE = 4 / 3  # natural convection grows with this power of the difference, so a change meets a film that much larger
_NEAR_K = 0.5  # of a set point, from where on a zone counts as partly held at it
Means = Mapping[WantedVariable, Array]


class WallYear(NamedTuple):
    host: Host
    build: Construction
    light: PoaIrradiance
    temp_outer: Array  # like the next, raised by as much as the air at the wall's height is colder than the station's
    temp_room: Array
    inner_film: float  # W/m²K


class ZoneYear(NamedTuple):
    """The share of each hour in which the zone is held at a set point."""

    heated: Array
    cooled: Array


@dataclass(eq=False)
class ReferenceYear:
    weather: dict[str, Array]  # named as in `Outdoors`
    walls: dict[str, WallYear]
    zones: dict[str, ZoneYear]  # those that are ever held, by their names
    hot_water: Demand | None  # all of the model's draws as one


def _site_probes() -> list[WantedVariable]:
    return [WantedVariable(Variable("Environment", SITE_VARIABLES[name])) for name in _WEATHER]


def _wall_probes(host: Host) -> list[WantedVariable]:
    sun = {part: Variable(host.name, name) for part, name in SUN_VARIABLES.items()}
    plain = [sun[part] for part in ("total", "beam", "ground", "open_sky")]
    plain += [Variable(host.name, name) for name in (WALL_VARIABLES["temp"], *_INNER_FACE)]
    return [*map(WantedVariable, plain), WantedVariable(sun["cos_aoi"], times=sun["beam"])]


def _zone_probes(zone: str) -> list[WantedVariable]:
    return [WantedVariable(Variable(zone, name)) for name in _ZONE]


def _draw_probes(draw: WaterDraw) -> list[WantedVariable]:
    return [
        WantedVariable(draw.heat),
        WantedVariable(draw.cold, times=draw.heat),
        WantedVariable(draw.hot, times=draw.heat),
    ]


def _zone_names(geometry: Geometry) -> list[str]:
    return [str(zone.Name) for zone in geometry.zones.values()]


def variables_to_record(
    geometry: Geometry, builds: Mapping[str, Construction], draws: list[WaterDraw], hours: int
) -> VariableRequest:
    probes = _site_probes()
    probes += [probe for host in geometry.hosts.free if host.name in builds for probe in _wall_probes(host)]
    probes += [probe for zone in _zone_names(geometry) for probe in _zone_probes(zone)]
    probes += [probe for draw in draws for probe in _draw_probes(draw)]
    return VariableRequest(list(dict.fromkeys(probes)), hours)


def _read(means: Means, probes: list[WantedVariable]) -> list[Array]:
    for variable in (probe.variable for probe in probes if probe not in means):
        raise SimulationError(f"EnergyPlus offers no {variable.name} for {variable.key}.")
    return [means[probe] for probe in probes]


def _over(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    return np.asarray(np.divide(top, bottom, out=np.full(len(top), otherwise), where=np.abs(bottom) > 1e-9))


def _wall(means: Means, geometry: Geometry, surface: Surface, build: Construction) -> WallYear:
    host, air_drop = surface.host, geometry.air_drop(surface.piece.points)
    total, beam, ground, open_sky, outer, inner, conducted, convection, weighted_cos = _read(means, _wall_probes(host))
    film = _SLOPE * float(convection.mean()) + _RADIANT_FILM
    room = inner - conducted / film  # stands for the room's air, its other faces and its gains together
    sky_view = float(open_sky.mean() * (1 + np.cos(np.radians(host.tilt_deg))) / 2)
    light = PoaIrradiance(
        beam, np.maximum(total - beam - ground, 0), ground, _over(weighted_cos, beam).clip(0, 1), sky_view
    )
    return WallYear(host, build, light, outer + air_drop, room + air_drop, film)


def _zone(means: Means, name: str) -> ZoneYear:
    """A set point that the zone does not have is reported as 0."""
    (temp,) = _read(means, _zone_probes(name)[:1])
    heating, cooling = (means.get(probe, 0 * temp) for probe in _zone_probes(name)[1:])
    heated = np.clip(1 - (temp - heating) / _NEAR_K, 0, 1) * (heating != 0)
    cooled = np.clip(1 - (cooling - temp) / _NEAR_K, 0, 1) * (cooling != 0)
    return ZoneYear(heated, cooled)


def _hot_water(means: Means, draws: list[WaterDraw]) -> Demand:
    heat, flow, cold_flow = np.zeros((3, len(means[_site_probes()[0]])))
    for draw in draws:
        signed, *weighted = _read(means, _draw_probes(draw))
        cold, hot = (_over(values, signed) for values in weighted)
        own = np.abs(signed) * (hot > cold)
        own_flow = _over(own, hot - cold)
        heat, flow, cold_flow = heat + own, flow + own_flow, cold_flow + own_flow * cold
    return Demand(heat=heat, temp_supply=_over(cold_flow + heat, flow, 1.0), temp_return=_over(cold_flow, flow))


def read_reference_year(
    means: Means, geometry: Geometry, builds: Mapping[str, Construction], draws: list[WaterDraw]
) -> ReferenceYear:
    surfaces = {surface.host.name: surface for surface in geometry.surfaces}
    zones = {name: _zone(means, name) for name in _zone_names(geometry)}
    return ReferenceYear(
        weather=dict(zip(_WEATHER, _read(means, _site_probes()), strict=True)),
        walls={name: _wall(means, geometry, surfaces[name], build) for name, build in builds.items()},
        zones={name: zone for name, zone in zones.items() if np.any(zone)},
        hot_water=_hot_water(means, draws) if draws else None,
    )
