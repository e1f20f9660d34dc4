"""Estimates a case whose building is an EnergyPlus model, from that model's surrogate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from solskin.case.fields import filled
from solskin.case.schema import Case
from solskin.constants import HOUR
from solskin.engines.energyplus.edits.cladding import choose_patches
from solskin.engines.energyplus.engine import empty_outcome
from solskin.engines.energyplus.run.fuel_savings import credit_solar_heat
from solskin.engines.energyplus.run.hot_water import Water, settle_water
from solskin.engines.energyplus.run.meters import EMITTER_METERS, Meters, add_metered
from solskin.engines.energyplus.run.preparing import in_street
from solskin.engines.native.periodic_years import Job, run_jobs
from solskin.engines.screening.stepping import engines_climate, extra_heat, job_behind, steps_per_hour
from solskin.engines.screening.surrogate import Learnt, Surrogate
from solskin.errors import BeyondScreeningError
from solskin.scene.layout.placement import Patch, lit
from solskin.scene.layout.reference_cladding import Cladding
from solskin.scene.tracing.plane_of_array import Sunlight
from solskin.system.build.solar_system import Plant, make_plant, skins_alone
from solskin.system.climate import Climate, climate_of
from solskin.system.results.outcome import Outcome
from solskin.system.results.stated_loads import heat_only_once
from solskin.system.results.system_results import plant_traces, read_plant

_BEYOND_WALLS = {
    "glazing": "PV glazing, which acts through the windows",
    "shade": "awnings, which act through the windows",
    "air": "an air collector, which acts through the ventilation",
}


class _Site(NamedTuple):
    climate: Climate
    lights: dict[str, Sunlight]  # on each wall


@dataclass(eq=False)
class Clad:
    """The model under some patches."""

    learnt: Learnt
    patches: list[Patch]
    job: Job

    @cached_property
    def meters(self) -> Meters:
        extra = extra_heat(self.job, self.patches, self.learnt.bare_heat)
        return self.learnt.meters.changed(self.learnt.response.changes(extra))


@dataclass
class Prepared:
    case: Case
    surrogate: Surrogate
    water: Water
    plant: Plant
    variant: Clad
    reference: Clad


@lru_cache(maxsize=8)
def _site(surrogate: Surrogate, climate: Climate, own_albedo: bool) -> _Site:
    """The case's own albedo lights the skins, and leaves the model alone."""
    survey = surrogate.learnt.survey
    climate = engines_climate(replace(climate, first_weekday=surrogate.first_weekday), survey, own_albedo)
    lights = {name: year.light for name, year in survey.walls.items()}
    for name, year in survey.walls.items() if own_albedo else ():
        ground_view = (1 - math.cos(math.radians(year.host.tilt_deg))) / 2
        lights[name] = replace(year.light, ground=climate.outdoors["reflected"] * ground_view)
    return _Site(climate, lights)


def _require_walls(cladding: Cladding, learnt: Learnt) -> None:
    for name in (patch.host.name for patch in cladding.variant if patch.host):
        if name in learnt.obstacles:
            raise BeyondScreeningError(f"screening cannot represent {name!r}: {learnt.obstacles[name]}")
        if name in cladding.stripped and not learnt.survey.walls[name].build.stripped:
            raise BeyondScreeningError(f"screening cannot represent {name!r} without its outer layer")


def _bared(patch: Patch, cladding: Cladding, learnt: Learnt) -> Patch:
    """On the face that its wall shows without its outer layer, if it loses that."""
    if patch.host is None or patch.host.name not in cladding.stripped:
        return patch
    emissivity = learnt.survey.walls[patch.host.name].build.stripped_emissivity
    return replace(patch, host=replace(patch.host, emissivity=emissivity))


def _give_demands(plant: Plant, learnt: Learnt) -> None:
    """The store serves the loads that the reference had."""
    assembly = plant.assembly
    if "space_heating" in plant.metered:
        assembly.systems[0]["heats_zone"] = 0
        assembly.drive(("systems", 0, "space_heating.heat"), 1000 * learnt.meters.total(EMITTER_METERS))
    if "hot_water" in plant.metered:
        for quantity, values in filled(learnt.survey.hot_water)._asdict().items():
            assembly.drive(("systems", 0, f"hot_water.{quantity}"), values)


@lru_cache(maxsize=16)
def _reference(surrogate: Surrogate, climate: Climate, panels: tuple[Patch, ...]) -> Clad:
    learnt, patches = surrogate.learnt, list(panels)
    assembly = skins_alone(climate, patches, surrogate.wind)
    return Clad(learnt, patches, job_behind(assembly, patches, (), learnt.survey, climate))


def prepare(case: Case, surrogate: Surrogate) -> Prepared:
    case.require_year()
    for skin in case.skin.values():
        if skin.kind in _BEYOND_WALLS:
            raise BeyondScreeningError(f"screening cannot represent {_BEYOND_WALLS[skin.kind]}")
    keys, learnt = filled(case.weather), surrogate.learnt
    site, water = _site(surrogate, climate_of(keys), keys.states("albedo")), settle_water(case, surrogate.heaters.draws)
    notes = [*surrogate.notes[case.heats_zone], *water.notes]
    patches = choose_patches(case, surrogate.hosts, notes)
    cladding = in_street(case, surrogate.shell, surrogate.hosts.free, site.climate, surrogate.albedos, patches).cladding
    _require_walls(cladding, learnt)

    patches = [_bared(patch, cladding, learnt) for patch in lit(cladding.variant, site.lights)]
    plant = make_plant(water.case, site.climate, patches, surrogate.wind, HOUR / steps_per_hour(patches))
    plant.metered = water.metered
    plant.notes += notes + cladding.notes
    _give_demands(plant, learnt)
    job = job_behind(plant.assembly, plant.patches, cladding.stripped, learnt.survey, site.climate)
    job.traced += plant_traces(plant, detail=False)
    reference = _reference(surrogate, site.climate, tuple(lit(cladding.reference, site.lights)))
    return Prepared(case, surrogate, water, plant, Clad(learnt, plant.patches, job), reference)


def run(variants: Sequence[Prepared]) -> None:
    clads = dict.fromkeys(clad for variant in variants for clad in (variant.reference, variant.variant))
    run_jobs([clad.job for clad in clads if clad.patches and clad.job.readings is None])


def read(prepared: Prepared) -> Outcome:
    plant, job, surrogate = prepared.plant, prepared.variant.job, prepared.surrogate
    outcome, before = empty_outcome(job.climate, prepared.water, surrogate.albedos), prepared.reference.meters
    outcome.assumed = surrogate.assumed
    add_metered(outcome.energies, prepared.case, before, prepared.variant.meters)
    if readings := job.readings:
        if not readings.balance.error < 0.01:
            raise BeyondScreeningError("the energy balance of the estimate does not close")
        outcome.energies.heating_to_store_ref = before.total(EMITTER_METERS if prepared.case.heats_zone else ())
        read_plant(plant, readings, outcome, detail=False)
        credit_solar_heat(surrogate.heaters, plant.metered, readings, surrogate.learnt.meters, outcome)
        outcome.figures["balance_error"] = readings.balance.error
    heat_only_once(prepared.case, outcome)
    return outcome
