"""The sums of a variant's first year, which are all that its cash flow is worked out from."""

from collections.abc import Mapping
from typing import NamedTuple

from solskin.appraisal.finance.savings import Saving
from solskin.arrays import Values
from solskin.case.tables.battery_and_finance import Finance
from solskin.case.tables.economics import Cost, Economics

Figures = dict[str, Values]  # by the summary's keys. NaN where one applies but has no value


class CapitalCost(NamedTuple):
    system: Values  # what the solar system costs, before any credit
    battery: Values  # of that
    cladding: Values
    subsidy: Values
    extra: Values  # Maurer and Smyth's equation 4 for the whole area, less subsidies


class HeatCostShare(NamedTuple):
    """What solar heat bears of the system's cost, and gets of the cladding credit."""

    share: Values
    credit: Values
    of_pvt: Values  # its share of a PVT skin


class ConventionalHeatBill(NamedTuple):
    """The fuel for all heat if the conventional heater made it: the reference's demand, and the variant's."""

    reference: Saving
    variant: Saving


class BatteryReplacement(NamedTuple):
    """Of the battery."""

    every_years: Values
    cost: Values
    co2_kg: Values


class FirstYear(NamedTuple):
    """A variant's first year, as only numbers and words, so that those of many can be stacked and appraised as one."""

    economics: Economics
    cost: Cost
    simulated: Mapping[str, Values | str]  # the figures of the summary that need no appraisal
    figures: Figures
    savings: list[Saving]
    costs: CapitalCost | None = None  # None where nothing is invested in
    heat_part: HeatCostShare | None = None
    heat_bill: ConventionalHeatBill | None = None  # None where the model's own heaters burn the fuel
    credited_on_bare_wall: tuple[str, ...] = ()  # skins that take a cladding's price, and do not say what they replace
    finance: Finance | None = None
    renewal: BatteryReplacement | None = None
