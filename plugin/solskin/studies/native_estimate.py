"""Estimates what a physical change does to an EnergyPlus run, without running EnergyPlus again.

The clad surfaces alone are simulated natively, before and after the change, and the run's own electricity, solar heat
and pumping are scaled alike. What the change does to the building's loads is left out.
"""

from dataclasses import replace

import numpy as np

from solskin.appraisal.energies import Energies, EnergyUse
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.loading import load_case
from solskin.case.overrides import Keys
from solskin.case.schema import Case
from solskin.scene.layout.awnings import shell_without_awnings
from solskin.simulation.method import Run
from solskin.simulation.native_twin import native_building_table


def native_case_for(run: Run) -> Case:
    """Give a case that simulates the clad surfaces of an EnergyPlus run with the native engine."""
    outcome, changes = run.outcome, Keys()
    if run.case.heats_zone and outcome.energies.heating_to_store_ref is not None:
        changes["space_heating.load_kw"] = np.maximum(outcome.energies.heating_to_store_ref, 0)
    if not not_none(run.case.weather).states("albedo"):
        changes["weather.albedo"] = outcome.derived["weather.albedo"]
    in_full = any(skin.kind in ("air", "glazing", "shade") for skin in run.case.skin.values())
    shell = outcome.shell and shell_without_awnings(outcome.shell)
    return load_case(run.case, {"building": native_building_table(outcome.hosts, shell, in_full), **changes})


def _after_over_before(before: Array | None, after: Array | None) -> float:
    """Give the ratio of two annual totals, after over before, or 1 where there is none."""
    return float(after.sum() / before.sum()) if before is not None and after is not None and before.sum() > 0 else 1.0


def scale_energies(energies: Energies, before: Energies, after: Energies) -> Energies:
    """Scale a run's PV output, solar heat and pumping as the native case's change from `before` to `after`."""
    factors = {
        "solar_heat": _after_over_before(before.solar_heat, after.solar_heat),
        "pumps": _after_over_before(before.pump, after.pump),
    }

    def scaled(use: EnergyUse) -> EnergyUse:
        return use._replace(variant=use.variant * factors[use.cause]) if use.cause in factors else use

    pv_factor = _after_over_before(before.pv, after.pv)
    pv, pv_of_pvt = (None if kwh is None else kwh * pv_factor for kwh in (energies.pv, energies.pv_of_pvt))
    resized = replace(energies, store_m3=after.store_m3, buffer_m3=after.buffer_m3, inverters=after.inverters)
    return replace(resized, pv=pv, pv_of_pvt=pv_of_pvt, uses=list(map(scaled, energies.uses)))
