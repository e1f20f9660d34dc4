"""Simulates cases with the native zone: each building bare, and with its skins."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, Use
from solskin.arrays import Numbers
from solskin.case.building import NativeBuilding
from solskin.case.fields import OFF, filled
from solskin.case.lookup import input_files
from solskin.case.schema import Case
from solskin.constants import HOUR
from solskin.engines.native.envelope import Envelope
from solskin.engines.native.years import MAX_YEARS, PERIODIC, Job, run_jobs
from solskin.errors import SimulationError
from solskin.files.text import fingerprint
from solskin.plant.batch import Address, Assembly
from solskin.plant.climate import TERRAINS, Climate, climate_of
from solskin.plant.making import Plant, make_plant
from solskin.plant.outcome import Outcome
from solskin.plant.readings import Readings
from solskin.plant.results import plant_traces, read_plant
from solskin.scene.placement import Patch, place

_KEPT = 64
_envelopes: dict[Hashable, Envelope] = {}  # the one used last comes last
_lock = Lock()


@dataclass
class Prepared:
    """A case, checked against its weather and geometry, and ready for the kernel."""

    plant: Plant
    envelope: Envelope | None
    job: Job
    detail: bool


def forget_buildings() -> None:
    """Drop the cached references, so that a benchmark pays for them again."""
    _envelopes.clear()


def _envelope(building: NativeBuilding, climate: Climate, steps: int, detail: bool) -> Envelope:
    files = tuple(fingerprint(Path(name)) for name in input_files(building))
    key = (building.model_dump_json(), files, climate, steps, detail)
    with _lock:
        envelope = _envelopes.pop(key) if key in _envelopes else Envelope(building, climate, HOUR / steps)
        _envelopes[key] = envelope
        if len(_envelopes) > _KEPT:
            del _envelopes[next(iter(_envelopes))]
    return envelope


def _zone_traces(surfaces: int, detail: bool) -> list[Address]:
    traced = [("zones", 0, f"sums.{name}") for name in ("heating", "cooling", "temp_air")]
    return traced + [
        ("surfaces", i, f"sums.{name}") for i in range(surfaces * detail) for name in ("room_heat", "temp_outer")
    ]


def prepare(case: Case, detail: bool) -> Prepared:
    """With `detail`, all hourly results are kept; without, only what the appraisal needs."""
    climate, steps = climate_of(case.weather), case.simulation.steps_per_hour
    envelope = _envelope(case.building, climate, steps, detail) if isinstance(case.building, NativeBuilding) else None
    patches = place(case, envelope.hosts if envelope else [])
    plant = make_plant(case, climate, patches, envelope.wind if envelope else TERRAINS["suburbs"], HOUR / steps)
    traced = plant_traces(plant, detail)
    if envelope:
        envelope.furnish(plant.assembly, patches)
        traced += _zone_traces(sum(patch.host is not None for patch in patches), detail)
    return Prepared(plant, envelope, Job(plant.assembly, climate, steps, traced), detail)


def run(variants: Sequence[Prepared]) -> None:
    """Run the variants, and the references that are not known yet, in as few batches as they allow."""
    references: dict[Envelope, Job] = {}
    for variant in variants:
        envelope, job = variant.envelope, variant.job
        if envelope and envelope.reference is None and envelope not in references:
            traced = _zone_traces(len(envelope.opaque), variant.detail)
            references[envelope] = Job(envelope.furnish(Assembly(), []), job.climate, job.steps_per_hour, traced)
    run_jobs([*references.values(), *(variant.job for variant in variants if variant.plant.patches)])
    for envelope, job in references.items():
        assert job.readings is not None
        # Copies, so that the cache does not hold on to the whole batch.
        job.readings.traces = {address: values.copy() for address, values in job.readings.traces.items()}
        envelope.reference = job.readings


def read(variant: Prepared) -> Outcome:
    envelope, climate = variant.envelope, variant.job.climate
    readings = variant.job.readings or (envelope.reference if envelope else None)
    assert readings is not None
    outcome = Outcome(Energies(climate.weather.index, climate.weather.utc_offset_h), climate.weather)
    error, drift = readings.balance
    if envelope:
        _read_zone(variant, envelope, readings, outcome)
        error, drift = np.maximum(readings.balance, filled(envelope.reference).balance)
    if not error < 0.01:
        raise SimulationError("the energy balance does not close, so there is no result. Check for extreme inputs.")
    if drift > PERIODIC:
        outcome.notes.append(
            f"After {MAX_YEARS} years the stored heat still changes by {drift:.1%} of the flow a year."
        )
    read_plant(variant.plant, readings, outcome, variant.detail)
    outcome.figures["balance_error"] = error
    return outcome


def _read_zone(variant: Prepared, envelope: Envelope, readings: Readings, outcome: Outcome) -> None:
    energies, reference = outcome.energies, filled(envelope.reference)
    outcome.notes += envelope.notes
    for service, source in (("heating", HEAT), ("cooling", COLD)):
        if getattr(envelope.building, f"{service}_setpoint_c") != OFF:
            bare, clad = (run.hourly("zones", 0, service) / 1000 for run in (reference, readings))
            setattr(energies, f"{service}_ref", bare)
            setattr(energies, service, clad)
            energies.uses.append(Use(service, source, bare, clad))
    energies.heating_to_store_ref = energies.heating_ref
    if np.any(envelope.inputs.electricity):
        electricity = np.broadcast_to(envelope.inputs.electricity / 1000, len(energies.index))
        energies.uses.append(Use("other", "electricity", electricity, electricity))
    air = readings.hourly("zones", 0, "temp_air")
    outcome.figures |= {"zone_min_c": air.min(), "zone_max_c": air.max()}
    if not variant.detail:
        return
    outcome.columns |= {"temp_zone_ref": reference.hourly("zones", 0, "temp_air"), "temp_zone": air}
    outcome.columns |= _wall_columns([patch for patch in variant.plant.patches if patch.host], envelope, readings)


def _wall_columns(hosted: list[Patch], envelope: Envelope, readings: Readings) -> dict[str, Numbers]:
    """The walls behind the skins, and the same area of the reference's."""
    if not hosted:
        return {}
    reference, names = filled(envelope.reference), list(envelope.opaque)
    clad = {index: patch.area_m2 for index, patch in enumerate(hosted)}
    bare: dict[int, float] = defaultdict(float)
    for patch in hosted:
        bare[names.index(filled(patch.host).name)] += patch.area_m2
    to_kw = sum(clad.values()) / 1000
    return {
        "temp_wall_ref": reference.mean_by_area("surfaces", bare, "temp_outer"),
        "wall_heat_ref_kwh": reference.mean_by_area("surfaces", bare, "room_heat") * to_kw,
        "wall_heat_kwh": readings.mean_by_area("surfaces", clad, "room_heat") * to_kw,
    }
