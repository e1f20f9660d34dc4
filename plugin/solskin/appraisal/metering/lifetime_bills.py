"""Works out what the degradation of the PV modules and the battery does to the bill, year by year.

The year is billed at a few fixed ages, and each year of the analysis period is interpolated linearly between them.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.appraisal.finance.discounting import with_year_axis
from solskin.appraisal.finance.savings import MoneyEnergyCo2, Rate
from solskin.appraisal.metering import electricity_flows
from solskin.appraisal.metering.electricity_flows import BatterySpec, Degradation, Flows, PvAndLoads, SurplusByYear
from solskin.appraisal.metering.grid_connection import Bill, GridConnection
from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.tables.battery_and_finance import Battery
from solskin.simd.records import Records

_AGE_STEP, _PLANNED_AGE_STEP = 0.05, 0.15  # of the PV output, between the years that are billed


class ElectricityFactors(NamedTuple):
    """The resale price and the primary energy and CO₂ factors of a kWh, and the share of exports that counts."""

    resale_price: Rate
    primary: Rate
    co2: Rate
    export_credit: Values


@dataclass
class LifetimeBills:
    """The savings on site and from exports, with the years on their last axis, and the first year's flows and bills."""

    on_site: MoneyEnergyCo2
    sold: MoneyEnergyCo2
    flows: Flows
    bill: Bill
    reference: Bill
    by_cause: list[Values]  # what each change of the load saves, when those before it have been made
    battery_years: float  # after which it is replaced
    cycles: float  # of the battery, as full ones in a year


class LifetimeBillCalculator:
    """Bills one site for each year of the analysis period."""

    def __init__(
        self, connection: GridConnection, loads: PvAndLoads, battery: Battery | None, factors: ElectricityFactors
    ) -> None:
        self._connection, self._loads, self._factors = connection, loads, factors
        self._battery = battery if battery and battery.capacity_kwh else None
        self._planned = self._battery is not None and self._battery.dispatch == "prices"

    def _route_flows(self, ages: list[Degradation]) -> tuple[SurplusByYear, Flows]:
        battery, connection = self._battery, self._connection
        spec = BatterySpec()
        if battery:
            spec = BatterySpec(battery.capacity_kwh, not_none(battery.power_kw), battery.efficiency)
        if not self._planned:
            return electricity_flows.route_flows(self._loads, spec, ages, connection.limit_kw)
        routed = [connection.dispatch_by_price(self._loads, spec, age, self._factors.resale_price) for age in ages]
        return routed[0][0].with_more_years([years.to_array()[:, 0] for years, _ in routed[1:]]), routed[0][1]

    def _savings(self, years: SurplusByYear, months: Records, purchases: Array, earnings: Array) -> list[Array]:
        """Give the money, primary energy and CO₂ saved on the site, then by exports, against the last of `years`."""
        factors, loads, limit_kw = self._factors, self._loads, self._connection.limit_kw
        totals = [months[name].sum(axis=-1) for name in ("imported", "resold", "exported")]

        def weighted(rate: Rate) -> tuple[Array, Array, Array]:
            """Give the purchases avoided on the site, the resales and the exports, each times a rate."""
            own, (imported, resold, exported) = loads.own.sum(), totals
            if rate.weights is not None:
                hourly = electricity_flows.split_surplus(years.to_array(), loads.others[:, None], limit_kw)
                own, imported, resold, exported = (rate.weights @ kwh for kwh in (loads.own, *hourly))
            level = with_year_axis(rate.level)
            return level * (own - imported + resold), level * resold, level * exported

        money = purchases[..., -1:] - purchases + weighted(factors.resale_price)[1]
        primary, co2, credit = weighted(factors.primary), weighted(factors.co2), with_year_axis(factors.export_credit)
        return [money, primary[0], co2[0], earnings, primary[2] * credit, co2[2] * credit]

    def bill_years(self, pv_shares: Array, uses: list[Array]) -> LifetimeBills:
        """Bill each year, given its PV output as a share of the first year's.

        `uses` are hourly kWh that lead from the reference's use to the variant's, one cause of savings at a time.
        """
        battery, step = self._battery, _PLANNED_AGE_STEP if self._planned else _AGE_STEP
        steps = range(1, math.ceil((1 - pv_shares.min()) / step - 1e-9) + 1 if self._loads.pv.any() else 1)
        ages = [Degradation(), *(Degradation(output=1 - count * step) for count in steps)]
        ages += [Degradation(capacity=battery.end_capacity)] if battery else []
        years, flows = self._route_flows(ages)
        years = years.with_more_years([np.minimum(-use, 0) for use in uses])
        months = self._connection.charges_by_month(years, self._loads.others)
        bills = self._connection.bill(months)
        purchases = np.asarray(bills.total_charges)
        worths = self._savings(years, months, purchases, np.asarray(bills.export_earnings))

        shares = np.zeros((*pv_shares.shape[:-1], len(ages), pv_shares.shape[-1]))  # of each age in each year
        for count in steps:
            shares[..., count, :] = np.maximum(1 - np.abs((1 - pv_shares) / step - count), 0)
        life_years, cycles = math.inf, 0.0
        if battery:
            cycles = float(np.maximum(flows.charged, 0).sum()) * math.sqrt(battery.efficiency) / battery.capacity_kwh
            life_years = float(max(round(min(battery.life_years, battery.life_cycles / max(cycles, 1e-9))), 1))
            shares[..., -1, :] = np.arange(pv_shares.shape[-1]) % life_years / life_years
        shares[..., 0, :] = 1 - shares.sum(axis=-2)
        yearly = [(worth[..., None, : len(ages)] @ shares)[..., 0, :] for worth in worths]
        on_site, sold = MoneyEnergyCo2(*yearly[:3]), MoneyEnergyCo2(*yearly[3:])
        by_cause = [purchases[..., year] - purchases[..., year + 1] for year in range(len(ages), years.size - 1)]
        bill, reference = bills.select_year(0), bills.select_year(len(ages))
        return LifetimeBills(on_site, sold, flows, bill, reference, by_cause, life_years, cycles)
