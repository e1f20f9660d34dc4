"""What ageing cells and an ageing battery do to the bill, year by year.

The year is billed at a few fixed ages, and each year of the life lies on straight lines between them.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.appraisal.finance.discounting import with_year_axis
from solskin.appraisal.finance.savings import MoneyEnergyCo2, Rate
from solskin.appraisal.metering.electricity_flows import (
    BatterySpec,
    Degradation,
    Flows,
    PvAndLoads,
    SurplusByYear,
    route_flows,
    split_surplus,
)
from solskin.appraisal.metering.grid_connection import Bill, GridConnection
from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.tables.battery_and_finance import Battery
from solskin.simd.records import Records

_AGE_STEP, _PLANNED_AGE_STEP = 0.05, 0.15  # of the cells' output, between the years that are billed


class ElectricityFactors(NamedTuple):
    resale_price: Rate
    primary: Rate
    co2: Rate
    export_credit: Values


@dataclass
class LifetimeBills:
    """`on_site` and `sold` have the years on their last axis. The rest is of the first year."""

    on_site: MoneyEnergyCo2
    sold: MoneyEnergyCo2
    flows: Flows
    bill: Bill
    reference: Bill
    by_cause: list[Values]  # what each change of the load saves, when those before it have been made
    battery_years: float  # after which it is replaced
    cycles: float


class LifetimeBilling:
    def __init__(
        self, connection: GridConnection, loads: PvAndLoads, battery: Battery | None, factors: ElectricityFactors
    ) -> None:
        self._connection, self._loads, self._factors = connection, loads, factors
        self._battery = battery if battery and battery.capacity_kwh else None
        self._planned = self._battery is not None and self._battery.dispatch == "prices"

    def _route(self, ages: list[Degradation]) -> tuple[SurplusByYear, Flows]:
        battery, connection = self._battery, self._connection
        spec = (
            BatterySpec(battery.capacity_kwh, not_none(battery.power_kw), battery.efficiency)
            if battery
            else BatterySpec()
        )
        if not self._planned:
            return route_flows(self._loads, spec, ages, connection.limit_kw)
        each = [connection.follow_prices(self._loads, spec, age, self._factors.resale_price) for age in ages]
        return each[0][0].extended([years.columns()[:, 0] for years, _ in each[1:]]), each[0][1]

    def _worth(self, years: SurplusByYear, months: Records, purchases: Array, earnings: Array) -> list[Array]:
        """Give the money, primary energy and CO₂ saved on the site, then by exports, against the last year."""
        factors, loads = self._factors, self._loads
        totals = [months[name].sum(axis=-1) for name in ("imported", "resold", "exported")]

        def weighed(rate: Rate) -> tuple[Array, Array, Array]:
            """The purchases that are avoided on the site; what is resold; and what is exported."""
            own, (imported, resold, exported) = loads.own.sum(), totals
            if rate.weights is not None:
                hourly = split_surplus(years.columns(), loads.others[:, None], self._connection.limit_kw)
                own, imported, resold, exported = (rate.weights @ kwh for kwh in (loads.own, *hourly))
            level = with_year_axis(rate.level)
            return level * (own - imported + resold), level * resold, level * exported

        money = purchases[..., -1:] - purchases + weighed(factors.resale_price)[1]
        primary, co2, credit = weighed(factors.primary), weighed(factors.co2), with_year_axis(factors.export_credit)
        return [money, primary[0], co2[0], earnings, primary[2] * credit, co2[2] * credit]

    def over_the_life(self, left: Array, uses: list[Array]) -> LifetimeBills:
        """`left` is the cells' output in each year. `uses` lead from the reference's to the variant's."""
        battery, step = self._battery, _PLANNED_AGE_STEP if self._planned else _AGE_STEP
        steps = range(1, math.ceil((1 - left.min()) / step - 1e-9) + 1 if self._loads.pv.any() else 1)
        ages = [Degradation(), *(Degradation(output=1 - count * step) for count in steps)]
        ages += [Degradation(capacity=battery.end_capacity)] if battery else []
        years, flows = self._route(ages)
        years = years.extended([np.minimum(-use, 0) for use in uses])
        months = self._connection.read(years, self._loads.others)
        bills = self._connection.bill(months)
        purchases = np.asarray(bills.purchases)
        worths = self._worth(years, months, purchases, np.asarray(bills.earnings))

        shares = np.zeros((*left.shape[:-1], len(ages), left.shape[-1]))  # of each age in each year
        for count in steps:
            shares[..., count, :] = np.maximum(1 - np.abs((1 - left) / step - count), 0)
        lasts, cycles = math.inf, 0.0
        if battery:
            cycles = float(np.maximum(flows.charged, 0).sum()) * math.sqrt(battery.efficiency) / battery.capacity_kwh
            lasts = float(max(round(min(battery.life_years, battery.life_cycles / max(cycles, 1e-9))), 1))
            shares[..., -1, :] = np.arange(left.shape[-1]) % lasts / lasts
        shares[..., 0, :] = 1 - shares.sum(axis=-2)
        by_the_year = [(worth[..., None, : len(ages)] @ shares)[..., 0, :] for worth in worths]
        on_site, sold = MoneyEnergyCo2(*by_the_year[:3]), MoneyEnergyCo2(*by_the_year[3:])
        by_step = [purchases[..., year] - purchases[..., year + 1] for year in range(len(ages), years.size - 1)]
        return LifetimeBills(on_site, sold, flows, bills.of_year(0), bills.of_year(len(ages)), by_step, lasts, cycles)
