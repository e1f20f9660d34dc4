"""Simulates a case whose building is an EnergyPlus model: the plain reference beside the coupled variant."""

from collections.abc import Callable
from contextlib import ExitStack

import numpy as np
import pandas as pd

from solskin.appraisal.energies import Energies
from solskin.arrays import Numbers
from solskin.case.building import IdfBuilding
from solskin.case.schema import Case
from solskin.constants import HOUR
from solskin.engines.energyplus import meters
from solskin.engines.energyplus.cladding import Coupled, choose_patches, clad
from solskin.engines.energyplus.coupling import Order, Results
from solskin.engines.energyplus.model import Model
from solskin.engines.energyplus.runs import EngineRun, wait
from solskin.engines.energyplus.source import Source, expanded, read_source
from solskin.engines.energyplus.surfaces import Geometry
from solskin.engines.energyplus.year import epw_text, run_whole_year
from solskin.errors import InputError, SimulationError
from solskin.plant.batch import Assembly
from solskin.plant.climate import ALBEDO, Climate, climate_of, ground_albedo, make_outdoors
from solskin.plant.making import Plant, make_plant, skins_alone
from solskin.plant.outcome import Outcome
from solskin.plant.own_loads import add_unserved_loads, heat_only_once
from solskin.plant.readings import Readings
from solskin.plant.results import plant_traces, read_plant
from solskin.scene.cladding import cladding_of
from solskin.simd.records import Records
from solskin.weather.model import Weather
from solskin.weather.sun import sun_at

_STEPS = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60)
_SEASONAL_YEARS = 8


def cosimulate(
    case: Case,
    building: IdfBuilding,
    detail: bool,
    progress: Callable[[str, float], None] | None,
    days: int | None = None,
) -> Outcome:
    """`days` cuts the year short, to try a slow model. Such an outcome must not be appraised."""
    assert case.weather is not None
    if case.weather.horizon_deg:
        raise InputError("weather.horizon_deg: an EnergyPlus model has its own shading. Remove this key.")
    climate = climate_of(case.weather)
    weather = climate.weather
    hours = days * 24 if days else len(weather.data)
    epw, notes = epw_text(case.weather, weather)
    source = expanded(read_source(building))
    geometry = _open_copy(source, weather, hours, notes)
    notes += _doubts(case, geometry.model)
    patches = choose_patches(case, geometry, notes)
    cladding = cladding_of(patches)
    notes += cladding.notes
    engine = f"EnergyPlus {source.engine.build}"
    outcome = Outcome(Energies(weather.index, weather.utc_offset_h), weather, engine=engine)
    outcome.derived["weather.albedo"] = float(np.mean(_monthly_albedo(geometry.model)))
    add_unserved_loads(case, climate, outcome)

    # The variant is made first, so that its refusals come before any run starts.
    bare = _open_copy(source, weather, hours, []) if cladding.variant else geometry
    if cladding.variant:
        plant, order = _variant_order(
            case, climate, geometry, clad(geometry, cladding.variant, cladding.stripped, notes), detail
        )
    panels = _panel_order(case, climate, bare, clad(bare, cladding.reference, (), [])) if cladding.reference else None
    with ExitStack() as running:
        runs = [running.enter_context(EngineRun("reference", bare.model, epw, panels, reusable=True))]
        for _ in range(_SEASONAL_YEARS if cladding.variant else 0):
            runs[1:] = [running.enter_context(EngineRun("variant", geometry.model, epw, order))]
            wait(runs, progress)
            found = runs[1].results(hours * order.steps_per_hour)
            readings = Readings.of_batch(order.traced, found.trace, found.before, found.after, order.steps_per_hour)[0]
            if not _restart_seasonal_store(plant, readings):
                break
        else:
            if cladding.variant:
                notes.append(
                    f"After {_SEASONAL_YEARS} years the store still drifts by {readings.balance.drift:.1%} of its flow."
                )
        wait(runs, progress)

    reference, variant = (meters.read_meters(run.folder, hours, len(weather.data)) for run in (runs[0], runs[-1]))
    meters.add_metered(outcome.energies, case, reference, variant)
    if cladding.variant:
        _read_skins(plant, order, readings, found, reference, outcome, detail)
    heat_only_once(case, outcome)
    for run in runs:
        if severe := run.severe():
            notes.append(f"EnergyPlus reports {len(severe)} severe errors in the {run.label} run, first: {severe[0]}")
    outcome.notes += notes
    outcome.hosts = list(dict.fromkeys(patch.host for patch in patches if patch.host))
    outcome.folders, outcome.keep_alive = {run.label: run.folder for run in runs}, runs
    return outcome


def _open_copy(source: Source, weather: Weather, hours: int, notes: list[str]) -> Geometry:
    """The model, set to run these hours and to meter them."""
    model = Model(source)
    geometry = Geometry(model)
    notes += [*source.notes, *run_whole_year(model, weather, weather.index[hours - 1])]
    meters.request_meters(model)
    return geometry


def _restart_seasonal_store(plant: Plant, readings: Readings) -> bool:
    """Whether another year is needed. The store then starts it as it ended the last."""
    store = plant.case.store
    if store is None or store.kind == "daily" or readings.balance.drift < 0.01:
        return False
    for part in ("store", "boreholes"):
        plant.assembly.systems[0][part] = readings.after["systems"][0][part]
    return True


def _doubts(case: Case, model: Model) -> list[str]:
    notes = [f"{model.source.mismatch}, which accepted it."] if model.source.mismatch else []
    if (
        algorithm := model.first("SurfaceConvectionAlgorithm:Outside", "Algorithm", "DOE-2")
    ).upper() != "DOE-2" and case.skin:
        notes.append(
            f"The model's outside convection is {algorithm} and the skins' is DOE-2. Part of the effect on "
            "heating and cooling comes from that difference."
        )
    if "reflections" in model.first("Building", "Solar_Distribution", "").lower() and case.skin:
        notes.append("The skins get the model's shading, but not the sun that its other surfaces reflect.")
    if case.hot_water and model.named("WaterHeater:"):
        notes.append(
            "[hot_water] is served through [supply], on top of the model's own water heater, which is unchanged."
        )
    if case.heats_zone and (
        model.named("ZoneHVAC:HighTemperatureRadiant") or model.named("ZoneHVAC:LowTemperatureRadiant")
    ):
        notes.append(
            "The model has radiant heaters, which EnergyPlus meters with its coils. Solar heat is credited against "
            "their fuel too, which holds only if water at space_heating.supply_c could do their work."
        )
    if model.named("Generator:"):
        notes.append(
            "The model's own generators are not counted as savings. They supply the building before the skins do."
        )
    return notes


def _monthly_albedo(model: Model) -> Numbers:
    for monthly in model.all("Site:GroundReflectance"):
        return np.array([model.value(monthly, field, ALBEDO) for field in monthly.fieldnames[1:13]])
    return np.full(12, ALBEDO)


def _stepwise(case: Case, climate: Climate, model: Model, steps: int) -> Records:
    """The sun at the middle of each zone step, and irradiance interpolated between hours as EnergyPlus does it."""
    assert case.weather is not None
    weather, count = climate.weather, len(climate.outdoors)
    middles = (np.arange(count * steps) + 0.5) / steps
    times = weather.index[0] + pd.to_timedelta(
        np.round(middles * HOUR + weather.sun_offset_min * 60).astype(int), unit="s"
    )
    data = {name: np.repeat(column.to_numpy(), steps) for name, column in weather.data.items()}
    for name in ("ghi", "dni", "dhi"):
        data[name] = np.interp(middles, np.arange(count) + 0.5, weather.data[name].to_numpy())
    albedo = ground_albedo(data, case.weather.albedo)
    if not case.weather.states("albedo"):
        albedo = np.repeat(_monthly_albedo(model)[weather.index.month - 1], steps)
    return make_outdoors(data, sun_at(times, weather.latitude, weather.longitude), albedo)


def _steps_per_hour(model: Model) -> int:
    steps = float(model.named("Timestep")[0][1]) if model.named("Timestep") else 4
    if steps not in _STEPS:
        raise InputError(f"{model.label}: a Timestep of {steps:g} does not divide the hour. Give 4 or 6, for instance.")
    return int(steps)


def _order(case: Case, climate: Climate, model: Model, coupled: list[Coupled], assembly: Assembly) -> Order:
    months, steps = climate.weather.index.month, _steps_per_hour(model)
    return Order(
        assembly=assembly,
        traced=[],
        surfaces=[link.surface for link in coupled],
        boundaries=[link.boundary for link in coupled],
        air_drops=[link.air_drop for link in coupled],
        heat_meters=[],
        climate=_stepwise(case, climate, model, steps),
        month_starts=[int(np.argmax(months == month)) // 24 for month in range(1, 13)],
        steps_per_hour=steps,
    )


def _panel_order(case: Case, climate: Climate, geometry: Geometry, coupled: list[Coupled]) -> Order:
    assembly = skins_alone(climate, [link.patch for link in coupled], geometry.wind)
    return _order(case, climate, geometry.model, coupled, assembly)


def _variant_order(
    case: Case, climate: Climate, geometry: Geometry, coupled: list[Coupled], detail: bool
) -> tuple[Plant, Order]:
    model = geometry.model
    plant = make_plant(case, climate, [link.patch for link in coupled], geometry.wind, HOUR / _steps_per_hour(model))
    order = _order(case, climate, model, coupled, plant.assembly)
    order.traced = plant_traces(plant, detail)
    order.heat_meters = meters.space_heating_meters(model) if case.heats_zone else []
    return plant, order


def _read_skins(
    plant: Plant,
    order: Order,
    readings: Readings,
    found: Results,
    reference: meters.Meters,
    outcome: Outcome,
    detail: bool,
) -> None:
    energies = outcome.energies
    energies.heating_to_store_ref = np.sum([reference[name.upper()] for name in order.heat_meters], axis=0)
    read_plant(plant, readings, outcome, detail)
    if plant.case.heats_zone:
        needed, solar = (
            readings.hourly("systems", 0, name) / 1000 for name in ("space_heating", "solar_space_heating")
        )
        meters.credit_space_heating(energies, solar, needed)
        if not needed.any():
            outcome.notes.append(
                "The model has no heating coil, baseboard or ideal load in use for the store to serve."
            )
    error = outcome.figures["balance_error"] = np.maximum(readings.balance.error, found.handover_error)
    if not error < 0.05:
        raise SimulationError(f"the skins and EnergyPlus disagree on the heat through the walls by {error:.1%}.")
    if error > 0.005:
        outcome.notes.append(
            f"The skins and EnergyPlus differ by {error:.1%} on the heat through a wall. Try a shorter Timestep."
        )
