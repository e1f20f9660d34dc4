"""Steps skins on their walls in our kernel, before rooms that keep the reference's temperatures."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.constants import HOUR
from solskin.engines.native.periodic_years import KernelJob
from solskin.engines.screening.reference_year import ReferenceYear, WallYear
from solskin.engines.screening.walls import SHORTEST_STEP, Layers
from solskin.physics.building import zone
from solskin.physics.building.wall import INNER_FILM, Layer, make_wall
from solskin.scene.layout.placement import Host, Patch
from solskin.system.batch import FieldAddress, VariantRecords
from solskin.system.build.solar_system import collector_area
from solskin.system.climate import Climate

_HOLDING = 1e5  # W/m²K: a film that holds a face at the temperature beyond it
ByName = dict[str, Array]


class HeatPath(NamedTuple):
    """Where heat enters the building: through a zone's roofs, or through its walls."""

    zone: str
    is_roof: bool

    @classmethod
    def of(cls, host: Host) -> "HeatPath":
        return cls(host.zone, host.answers_to("roof"))


ByPath = dict[HeatPath, Array]


def steps_per_hour(patches: list[Patch]) -> int:
    """A collector's pump starts and stops within the hour, and needs the shorter step."""
    return round(HOUR / SHORTEST_STEP) if collector_area(patches) else 2


def engines_climate(climate: Climate, survey: ReferenceYear, own_albedo: bool) -> Climate:
    outdoors = climate.outdoors.copy()
    for name, values in survey.weather.items():
        if not (own_albedo and name == "reflected"):
            outdoors[name] = values
    return replace(climate, outdoors=outdoors)


def _add_wall(job: KernelJob, year: WallYear, layers: Layers, **fields: float) -> FieldAddress:
    """Returns where its heat into the room is summed."""
    to_film = Layer(1 / year.inner_film - 1 / INNER_FILM, 0.0)  # from the kernel's nominal one; it may be negative
    records, step = job.records, HOUR / job.steps_per_hour
    wall = make_wall((*layers, to_film), step, round(year.temp_outer[-1]), round(year.temp_room[-1]))
    index = len(records.surfaces)
    records.surfaces.append(zone.Surface.new(wall=wall, **fields))
    records.drive(("surfaces", index, "temp_room"), year.temp_room)
    return "surfaces", index, "sums.room_heat"


def job_with_walls(
    records: VariantRecords, patches: list[Patch], stripped: Collection[str], survey: ReferenceYear, climate: Climate
) -> KernelJob:
    """Adds the wall behind each of the assembly's hosted skins."""
    job = KernelJob(records, climate, steps_per_hour(patches), [])
    for index, patch in enumerate(patches):
        if patch.host:
            year = survey.walls[patch.host.name]
            layers = year.build.stripped if patch.host.name in stripped else year.build.layers
            job.traced.append(_add_wall(job, year, layers, boundary=zone.SKIN, skin=index))
    return job


def add_bare_walls(job: KernelJob, survey: ReferenceYear) -> dict[str, FieldAddress]:
    """With their outer faces as warm as EnergyPlus found them, so that they keep its wind, rain and radiation."""
    places = {}
    for name, year in survey.walls.items():
        places[name] = _add_wall(job, year, year.build.layers, boundary=zone.OPAQUE, outer_h=_HOLDING)
        job.records.drive((*places[name][:2], "outer_source"), _HOLDING * year.temp_outer)
    job.traced += places.values()
    return places


def extra_heat(job: KernelJob, patches: list[Patch], bare: Mapping[str, Array]) -> ByPath:
    """kW through each inlet, beyond what its bare walls pass. `bare` is their W/m²."""
    extra: ByPath = {}
    hosted = [(patch.area_m2, patch.host) for patch in patches if patch.host]
    for index, (area, host) in enumerate(hosted):
        passed = not_none(job.readings).hourly("surfaces", index, "room_heat")
        inlet = HeatPath.of(host)
        extra[inlet] = extra.get(inlet, 0.0) + (passed - bare[host.name]) * (area / 1000)
    return extra
