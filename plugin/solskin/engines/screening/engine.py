"""Estimates a case whose building is an EnergyPlus model, from that model's surrogate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.constants import HOUR
from solskin.engines.energyplus.edits.cladding import choose_patches
from solskin.engines.energyplus.engine import empty_outcome
from solskin.engines.energyplus.run.fuel_savings import credit_solar_heat
from solskin.engines.energyplus.run.hot_water import HotWaterDemand, choose_hot_water
from solskin.engines.energyplus.run.meters import EMITTER_METERS, Meters, add_metered_energies
from solskin.engines.energyplus.run.preparing import shading_for
from solskin.engines.native.periodic_years import KernelJob, run_jobs
from solskin.engines.screening.stepping import engines_climate, extra_heat, job_with_walls, steps_per_hour
from solskin.engines.screening.surrogate import Calibration, Surrogate
from solskin.errors import BeyondScreeningError
from solskin.scene.layout.placement import Patch, with_irradiance
from solskin.scene.layout.reference_cladding import Cladding
from solskin.scene.tracing.plane_of_array import PoaIrradiance
from solskin.system.build.solar_system import SolarSystem, build_system, skin_records_of
from solskin.system.climate import Climate, climate_of
from solskin.system.results.outcome import Outcome
from solskin.system.results.stated_loads import replace_building_heating
from solskin.system.results.system_results import read_system, system_traces

_BEYOND_WALLS = {
    "glazing": "PV glazing, which acts through the windows",
    "shade": "awnings, which act through the windows",
    "air": "an air collector, which acts through the ventilation",
}


class _Site(NamedTuple):
    climate: Climate
    lights: dict[str, PoaIrradiance]  # on each wall


@dataclass(eq=False)
class CladModel:
    """The model under some patches."""

    calibrated: Calibration
    patches: list[Patch]
    job: KernelJob

    @cached_property
    def meters(self) -> Meters:
        extra = extra_heat(self.job, self.patches, self.calibrated.bare_heat)
        return self.calibrated.meters.changed(self.calibrated.response.changes(extra))


@dataclass
class PreparedCase:
    case: Case
    surrogate: Surrogate
    water: HotWaterDemand
    system: SolarSystem
    variant: CladModel
    reference: CladModel


@lru_cache(maxsize=8)
def _site(surrogate: Surrogate, climate: Climate, own_albedo: bool) -> _Site:
    """The case's own albedo lights the skins, and leaves the model alone."""
    survey = surrogate.calibrated.survey
    climate = engines_climate(replace(climate, first_weekday=surrogate.first_weekday), survey, own_albedo)
    lights = {name: year.light for name, year in survey.walls.items()}
    for name, year in survey.walls.items() if own_albedo else ():
        ground_view = (1 - math.cos(math.radians(year.host.tilt_deg))) / 2
        lights[name] = replace(year.light, poa_ground_diffuse=climate.outdoors["reflected"] * ground_view)
    return _Site(climate, lights)


def _require_walls(cladding: Cladding, calibrated: Calibration) -> None:
    for name in (patch.host.name for patch in cladding.variant if patch.host):
        if name in calibrated.obstacles:
            raise BeyondScreeningError(f"screening cannot represent {name!r}: {calibrated.obstacles[name]}")
        if name in cladding.stripped and not calibrated.survey.walls[name].build.stripped:
            raise BeyondScreeningError(f"screening cannot represent {name!r} without its outer layer")


def _bared(patch: Patch, cladding: Cladding, calibrated: Calibration) -> Patch:
    """On the face that its wall shows without its outer layer, if it loses that."""
    if patch.host is None or patch.host.name not in cladding.stripped:
        return patch
    emissivity = calibrated.survey.walls[patch.host.name].build.stripped_emissivity
    return replace(patch, host=replace(patch.host, emissivity=emissivity))


def _give_demands(system: SolarSystem, calibrated: Calibration) -> None:
    """The store serves the loads that the reference had."""
    records = system.records
    if "space_heating" in system.metered:
        records.systems[0]["heats_zone"] = 0
        records.drive(("systems", 0, "space_heating.heat"), 1000 * calibrated.meters.total(EMITTER_METERS))
    if "hot_water" in system.metered:
        for quantity, values in not_none(calibrated.survey.hot_water)._asdict().items():
            records.drive(("systems", 0, f"hot_water.{quantity}"), values)


@lru_cache(maxsize=16)
def _reference(surrogate: Surrogate, climate: Climate, rainscreens: tuple[Patch, ...]) -> CladModel:
    calibrated, patches = surrogate.calibrated, list(rainscreens)
    records = skin_records_of(climate, patches, surrogate.wind)
    return CladModel(calibrated, patches, job_with_walls(records, patches, (), calibrated.survey, climate))


def prepare(case: Case, surrogate: Surrogate) -> PreparedCase:
    case.require_year()
    for skin in case.skin.values():
        if skin.kind in _BEYOND_WALLS:
            raise BeyondScreeningError(f"screening cannot represent {_BEYOND_WALLS[skin.kind]}")
    keys, calibrated = not_none(case.weather), surrogate.calibrated
    site, water = (
        _site(surrogate, climate_of(keys), keys.states("albedo")),
        choose_hot_water(case, surrogate.heaters.draws),
    )
    notes = [*surrogate.notes[case.heats_zone], *water.notes]
    patches = choose_patches(case, surrogate.hosts, notes)
    cladding = shading_for(
        case, surrogate.shell, surrogate.hosts.free, site.climate, surrogate.albedos, patches
    ).cladding
    _require_walls(cladding, calibrated)

    patches = [_bared(patch, cladding, calibrated) for patch in with_irradiance(cladding.variant, site.lights)]
    system = build_system(water.case, site.climate, patches, surrogate.wind, HOUR / steps_per_hour(patches))
    system.metered = water.metered
    system.notes += notes + cladding.notes
    _give_demands(system, calibrated)
    job = job_with_walls(system.records, system.patches, cladding.stripped, calibrated.survey, site.climate)
    job.traced += system_traces(system, detail=False)
    reference = _reference(surrogate, site.climate, tuple(with_irradiance(cladding.reference, site.lights)))
    return PreparedCase(case, surrogate, water, system, CladModel(calibrated, system.patches, job), reference)


def run(variants: Sequence[PreparedCase]) -> None:
    clads = dict.fromkeys(clad for variant in variants for clad in (variant.reference, variant.variant))
    run_jobs([clad.job for clad in clads if clad.patches and clad.job.readings is None])


def read_outcome(prepared: PreparedCase) -> Outcome:
    system, job, surrogate = prepared.system, prepared.variant.job, prepared.surrogate
    outcome, before = empty_outcome(job.climate, prepared.water, surrogate.albedos), prepared.reference.meters
    outcome.assumed = surrogate.assumed
    add_metered_energies(outcome.energies, prepared.case, before, prepared.variant.meters)
    if readings := job.readings:
        if not readings.balance.error < 0.01:
            raise BeyondScreeningError("the energy balance of the estimate does not close")
        outcome.energies.heating_to_store_ref = before.total(EMITTER_METERS if prepared.case.heats_zone else ())
        read_system(system, readings, outcome, detail=False)
        credit_solar_heat(surrogate.heaters, system.metered, readings, surrogate.calibrated.meters, outcome)
        outcome.figures["balance_error"] = readings.balance.error
    replace_building_heating(prepared.case, outcome)
    return outcome
