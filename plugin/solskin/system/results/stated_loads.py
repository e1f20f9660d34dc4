"""Heat loads that the case states itself, beside those that the building's engine finds."""

import numpy as np

from solskin.appraisal.energies import HEAT, EnergyUse
from solskin.case.schema import Case
from solskin.system.build.heat_demands import demands_of
from solskin.system.climate import Climate
from solskin.system.results.outcome import Outcome


def add_conventional_loads(case: Case, climate: Climate, outcome: Outcome) -> None:
    """With no collector, add each demand as a load on the conventional heater, in reference and variant alike."""
    if case.collectors or not (case.hot_water or case.space_heating or case.network):
        return
    hours, energies = climate.hours(), outcome.energies
    for name, demand in demands_of(case, climate, hours).items():
        if not np.any(demand.heat):
            continue
        kwh = np.full(len(hours.index), 1e-3) * demand.heat
        energies.uses.append(EnergyUse("other", HEAT, kwh, kwh))
        if name in ("hot_water", "circulation"):
            setattr(energies, name, kwh)
    outcome.notes += hours.notes


def replace_building_heating(case: Case, outcome: Outcome) -> None:
    """Let a stated space-heating load replace the building's own, of which only the skins' change is kept."""
    energies = outcome.energies
    heating = [use for use in energies.uses if use.cause == "heating" and use.reference is not None]
    if case.space_heating is None or case.heats_zone or not any(np.any(use.variant) for use in heating):
        return
    energies.uses = [
        EnergyUse(use.cause, use.source, 0.0 * use.variant, use.variant - use.reference)
        if use.cause == "heating" and use.reference is not None
        else use
        for use in energies.uses
    ]
    key = "load_kw" if case.space_heating.kwh_per_year is None else "kwh_per_year"
    outcome.notes.append(
        f"space_heating.{key} replaces the building's own heating load, of which only the skins' change counts. "
        "Remove it to use the building's load, or give a further load as [network]."
    )
