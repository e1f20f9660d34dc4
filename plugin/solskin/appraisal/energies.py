"""The energies that an appraisal takes, from a simulation or from `[given]`."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from solskin.arrays import Numbers, Values
from solskin.case.schema import Case
from solskin.series.weekdays import Calendar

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
    calendar: Calendar | None = None
    uses: list[Use] = field(default_factory=list)
    pv: Numbers | None = None
    other_generation: Values = 0.0  # by generators that the building already has
    self_consumption: float | None = None  # where it is given, not computed
    heating_ref: Numbers | None = None
    heating: Numbers | None = None
    cooling_ref: Numbers | None = None
    cooling: Numbers | None = None
    heating_to_store_ref: Numbers | None = None  # the reference's share of a load that the variant's store serves
    hot_water: Numbers | None = None
    circulation: Numbers | None = None
    solar_heat: Numbers | None = None
    backup_ref: Numbers | None = None
    backup: Numbers | None = None
    pump: Numbers | None = None
    annual: tuple[str, ...] = ()  # keys of [given] that say nothing about hours
    area_m2: float | None = None
    skin_areas: dict[str, float] = field(default_factory=dict)
    on_unstated_reference: list[str] = field(default_factory=list)  # skins whose host's `replaces` is left out
    store_m3: float | None = None
    buffer_m3: float | None = None
    lavish: list[str] = field(default_factory=list)  # keys of a seasonal store that exceed their defaults
    inverters: dict[str, float] = field(default_factory=dict)  # each skin's share of whole ones

    REPORTED = (
        *("pv", "pump", "heating_ref", "heating", "cooling_ref", "cooling"),
        *("hot_water", "circulation", "solar_heat", "backup_ref", "backup"),
    )

    def collector_m2(self, case: Case) -> float:
        return sum(self.skin_areas[name] for name in case.collectors)
