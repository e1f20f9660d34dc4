"""Steps skins on their walls in our kernel, before rooms that keep the reference's temperatures."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from solskin.arrays import Numbers
from solskin.case.fields import filled
from solskin.constants import HOUR
from solskin.engines.native.periodic_years import Job
from solskin.engines.screening.reference_year import Survey, WallYear
from solskin.engines.screening.walls import SHORTEST_STEP, Layers
from solskin.physics.building import zone
from solskin.physics.building.wall import INNER_FILM, Layer, make_wall
from solskin.scene.layout.placement import Host, Patch
from solskin.system.batch import Address, Assembly
from solskin.system.build.solar_system import collector_area
from solskin.system.climate import Climate

_HOLDING = 1e5  # W/m²K: a film that holds a face at the temperature beyond it
ByName = dict[str, Numbers]


class Inlet(NamedTuple):
    """Where heat enters the building: through a zone's roofs, or through its walls."""

    zone: str
    is_roof: bool

    @classmethod
    def of(cls, host: Host) -> "Inlet":
        return cls(host.zone, host.answers_to("roof"))


ByInlet = dict[Inlet, Numbers]


def steps_per_hour(patches: list[Patch]) -> int:
    """A collector's pump starts and stops within the hour, and needs the shorter step."""
    return round(HOUR / SHORTEST_STEP) if collector_area(patches) else 2


def engines_climate(climate: Climate, survey: Survey, own_albedo: bool) -> Climate:
    outdoors = climate.outdoors.copy()
    for name, values in survey.weather.items():
        if not (own_albedo and name == "reflected"):
            outdoors[name] = values
    return replace(climate, outdoors=outdoors)


def _add_wall(job: Job, year: WallYear, layers: Layers, **fields: float) -> Address:
    """Returns where its heat into the room is summed."""
    to_film = Layer(1 / year.inner_film - 1 / INNER_FILM, 0.0)  # from the kernel's nominal one; it may be negative
    assembly, step = job.assembly, HOUR / job.steps_per_hour
    wall = make_wall((*layers, to_film), step, round(year.temp_outer[-1]), round(year.temp_room[-1]))
    index = len(assembly.surfaces)
    assembly.surfaces.append(zone.Surface.new(wall=wall, **fields))
    assembly.drive(("surfaces", index, "temp_room"), year.temp_room)
    return "surfaces", index, "sums.room_heat"


def job_behind(
    assembly: Assembly, patches: list[Patch], stripped: Collection[str], survey: Survey, climate: Climate
) -> Job:
    """Adds the wall behind each of the assembly's hosted skins."""
    job = Job(assembly, climate, steps_per_hour(patches), [])
    for index, patch in enumerate(patches):
        if patch.host:
            year = survey.walls[patch.host.name]
            layers = year.build.stripped if patch.host.name in stripped else year.build.layers
            job.traced.append(_add_wall(job, year, layers, boundary=zone.SKIN, skin=index))
    return job


def add_bare_walls(job: Job, survey: Survey) -> dict[str, Address]:
    """With their outer faces as warm as EnergyPlus found them, so that they keep its wind, rain and radiation."""
    places = {}
    for name, year in survey.walls.items():
        places[name] = _add_wall(job, year, year.build.layers, boundary=zone.OPAQUE, outer_h=_HOLDING)
        job.assembly.drive((*places[name][:2], "outer_source"), _HOLDING * year.temp_outer)
    job.traced += places.values()
    return places


def extra_heat(job: Job, patches: list[Patch], bare: Mapping[str, Numbers]) -> ByInlet:
    """kW through each inlet, beyond what its bare walls pass. `bare` is their W/m²."""
    extra: ByInlet = {}
    hosted = [(patch.area_m2, patch.host) for patch in patches if patch.host]
    for index, (area, host) in enumerate(hosted):
        passed = filled(job.readings).hourly("surfaces", index, "room_heat")
        inlet = Inlet.of(host)
        extra[inlet] = extra.get(inlet, 0.0) + (passed - bare[host.name]) * (area / 1000)
    return extra
