"""The energies that an appraisal takes, from a simulation or from `[given]`."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solskin.case.money import Given
from solskin.files.grid import Numbers
from solskin.series.hours import Hours

# Sources that [supply] turns into a carrier
HEAT, COLD = "<heat>", "<cold>"
CAUSES = ("electricity", "solar_heat", "heating", "cooling", "pumps", "other")


class Use(NamedTuple):
    """Hourly kWh that reference and variant draw from one source. None is nothing."""

    cause: str
    source: str  # HEAT, COLD or a carrier
    reference: Numbers | None
    variant: Numbers


@dataclass
class Energies:
    """Hourly kWh; None where a thing does not exist. Only `uses` and `pv` are paid for."""

    index: pd.DatetimeIndex
    utc_offset_h: float | None = None
    uses: list[Use] = field(default_factory=list)
    pv: Numbers | None = None
    other_generation: Numbers | float = 0.0  # by generators that the building already has
    self_consumption: float | None = None  # where it is given, not computed
    heating_ref: Numbers | None = None
    heating: Numbers | None = None
    cooling_ref: Numbers | None = None
    cooling: Numbers | None = None
    heating_to_store_ref: Any = None  # the reference's share of a load that the variant's store serves
    hot_water: Numbers | None = None
    solar_heat: Numbers | None = None
    backup_ref: Numbers | None = None
    backup: Numbers | None = None
    pump: Numbers | None = None
    annual: tuple[str, ...] = ()  # keys of [given] that say nothing about hours
    area_m2: float | None = None
    skin_areas: dict[str, float] = field(default_factory=dict)
    store_m3: float | None = None

    REPORTED = (
        *("pv", "pump", "heating_ref", "heating", "cooling_ref", "cooling"),
        *("hot_water", "solar_heat", "backup_ref", "backup"),
    )


def energies_given(given: Given, hours: Hours) -> Energies:
    """Annual and monthly figures are spread evenly over the hours. Doubts go to `hours.notes`."""
    energies = Energies(hours.index, hours.utc_offset_h, area_m2=given.area_m2, self_consumption=given.self_consumption)
    for name in Energies.REPORTED:
        stated = getattr(given, f"{name}_kwh", None)
        if stated is not None:
            value, months = hours.of(given, f"{name}_kwh", "given"), hours.index.month.to_numpy()
            if isinstance(stated, float) or (isinstance(stated, tuple) and len(stated) == 12):
                energies.annual += (f"{name}_kwh",)
                value = value / (np.bincount(months)[months] if np.ndim(value) else np.full(len(months), len(months)))
            setattr(energies, name, value)
    for service, source in (("heating", HEAT), ("cooling", COLD)):
        if getattr(energies, service) is not None:
            energies.uses.append(Use(service, source, getattr(energies, f"{service}_ref"), getattr(energies, service)))
    if energies.backup_ref is not None and energies.backup is not None:
        energies.uses.append(Use("solar_heat", HEAT, energies.backup_ref, energies.backup))
        saved = energies.backup_ref - energies.backup
        if energies.solar_heat is None:
            energies.solar_heat = saved
        elif abs(saved.sum() - energies.solar_heat.sum()) > 0.01 * energies.solar_heat.sum():
            hours.notes.append(
                f"given.solar_heat_kwh is {energies.solar_heat.sum():,.0f}, but backup falls by {saved.sum():,.0f}. "
                "The LCOH rests on the first, and the savings on the second."
            )
    elif energies.solar_heat is not None:
        energies.uses.append(Use("solar_heat", HEAT, energies.solar_heat, 0.0 * energies.solar_heat))
    if energies.pump is not None:
        energies.uses.append(Use("pumps", "electricity", None, energies.pump))
    if "pv_kwh" in energies.annual and given.self_consumption is None:
        hours.notes.append(
            "given.pv_kwh is not hourly, so it was netted against the whole use of electricity, which overstates "
            "self-consumption. Give hourly values, or given.self_consumption."
        )
    return energies
