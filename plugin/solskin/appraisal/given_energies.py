"""Energies from another tool, as `[given]` states them."""

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, EnergyUse
from solskin.case.fields import ScaledSeries
from solskin.case.tables.economics import GivenEnergies
from solskin.series.hourly_inputs import HourlyInputs, scaled_to_mean_one


def given_energies(given: GivenEnergies, hours: HourlyInputs) -> Energies:
    """Turn the `[given]` table into hourly energies. Warnings go to `hours.notes`."""
    energies = Energies(hours.index, hours.utc_offset_h, area_m2=given.area_m2, self_consumption=given.self_consumption)
    for name in Energies.REPORTED:
        if getattr(given, f"{name}_kwh", None) is not None:
            _set_hourly(given, name, hours, energies)
    energies.calendar = hours.calendar
    for service, source in (("heating", HEAT), ("cooling", COLD)):
        if (load := getattr(energies, service)) is not None:
            energies.uses.append(EnergyUse(service, source, getattr(energies, f"{service}_ref"), load))
    _add_solar_heat(energies, hours.notes)
    if energies.pump is not None:
        energies.uses.append(EnergyUse("pumps", "electricity", None, energies.pump))
    if "pv_kwh" in energies.annual and given.self_consumption is None:
        hours.notes.append(
            "given.pv_kwh is not hourly, so it was netted against the whole use of electricity, which overstates "
            "self-consumption. Give hourly values, or given.self_consumption."
        )
    return energies


def _set_hourly(given: GivenEnergies, name: str, hours: HourlyInputs, energies: Energies) -> None:
    """Set one of the energies from its key in `[given]`. Annual and monthly totals are spread evenly."""
    key = f"{name}_kwh"
    value = getattr(given, key)
    stated = value.shape if isinstance(value, ScaledSeries) else value
    kwh = (
        hours.unscaled_profile(given, key, "given")
        if isinstance(value, ScaledSeries)
        else hours.values_of(given, key, "given")
    )
    if isinstance(stated, float):
        kwh = kwh / np.full(len(hours.index), len(hours.index))
        energies.annual += (key,)
    elif isinstance(stated, tuple) and len(stated) == 12:
        months = hours.index.month.to_numpy()
        kwh = kwh / np.bincount(months)[months]
        energies.annual += (key,)
    if isinstance(value, ScaledSeries):
        kwh = scaled_to_mean_one(np.asarray(kwh), f"given.{key}") * (value.level / len(hours.index))
    setattr(energies, name, kwh)


def _add_solar_heat(energies: Energies, notes: list[str]) -> None:
    if energies.backup_ref is None or energies.backup is None:
        if energies.solar_heat is not None:
            energies.uses.append(EnergyUse("solar_heat", HEAT, energies.solar_heat, 0.0 * energies.solar_heat))
        return
    energies.uses.append(EnergyUse("solar_heat", HEAT, energies.backup_ref, energies.backup))
    saved = energies.backup_ref - energies.backup
    if energies.solar_heat is None:
        energies.solar_heat = saved
    elif abs(saved.sum() - energies.solar_heat.sum()) > 0.01 * energies.solar_heat.sum():
        notes.append(
            f"given.solar_heat_kwh is {energies.solar_heat.sum():,.0f}, but backup falls by {saved.sum():,.0f}. "
            "The LCOH rests on the first, and the savings on the second."
        )
