"""Estimates what a physical change does to an EnergyPlus run, without running EnergyPlus again.

The clad surfaces alone are simulated natively, before and after the change, and the run's own electricity, solar heat
and pumping are scaled alike. What the change does to the building's loads is left out.
"""

from dataclasses import replace

import numpy as np

from solskin.appraisal.energies import Energies, Use
from solskin.arrays import Numbers
from solskin.case.loading import load_case
from solskin.case.overrides import Keys
from solskin.case.schema import Case
from solskin.simulation.method import Run

_DEPTH_M = 10.0  # of the room behind the surfaces


def stand_in_for(run: Run) -> Case:
    hosts, energies = run.outcome.hosts, run.outcome.energies
    area = sum(host.area_m2 * host.multiplier for host in hosts) or 1.0
    surfaces = [
        {
            "name": host.name,
            "area_m2": host.area_m2 * host.multiplier,
            "tilt_deg": host.tilt_deg,
            "azimuth_deg": host.azimuth_deg,
            "length_m": float(np.clip(host.length_m, 0.1, 200)),
        }
        for host in hosts
    ]
    floors = [{"name": f"stand-in {n}", "area_m2": area, "tilt_deg": 180, "boundary": "adiabatic"} for n in (1, 2)]
    changes: Keys = {"building": {"surfaces": surfaces + floors, "volume_m3": area * _DEPTH_M}}
    if run.case.heats_zone and energies.heating_to_store_ref is not None:
        changes["space_heating.load_kw"] = np.maximum(energies.heating_to_store_ref, 0)
    return load_case(run.case, changes)


def _ratio(before: Numbers | None, after: Numbers | None) -> float:
    return float(after.sum() / before.sum()) if before is not None and after is not None and before.sum() > 0 else 1.0


def scaled_like(energies: Energies, before: Energies, after: Energies) -> Energies:
    """`energies`, changed as the stand-in's are from `before` to `after`."""
    factors = {"solar_heat": _ratio(before.solar_heat, after.solar_heat), "pumps": _ratio(before.pump, after.pump)}

    def scaled(use: Use) -> Use:
        return use._replace(variant=use.variant * factors[use.cause]) if use.cause in factors else use

    pv = None if energies.pv is None else energies.pv * _ratio(before.pv, after.pv)
    sizes = replace(energies, store_m3=after.store_m3, buffer_m3=after.buffer_m3, inverters=after.inverters)
    return replace(sizes, pv=pv, uses=list(map(scaled, energies.uses)))
