"""The site's connection to the grid: its terms, and the bill for any year's flows."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from solskin.appraisal.finance.discounting import with_year_axis
from solskin.appraisal.finance.savings import Rate
from solskin.appraisal.metering import electricity_flows
from solskin.appraisal.metering.battery_dispatch import DispatchForecast, marginal_price, plan_dispatch
from solskin.appraisal.metering.electricity_flows import BatterySpec, Degradation, Flows, PvAndLoads, SurplusByYear
from solskin.appraisal.metering.tariffs.hourly_schedule import build_schedule, carrier_tariff
from solskin.appraisal.metering.utility_charges import MeteringTerms, monthly_charges
from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.tables.economics import Carrier
from solskin.simd.records import Records


class Bill(NamedTuple):
    """The parts of an electricity bill, with the months on the last axis. `credit` is negative."""

    fixed: Array
    energy: Array
    demand: Array
    minimum: Array  # what is added to reach a minimum charge
    credit: Array

    @property
    def total_charges(self) -> Values:
        return (self.fixed + self.energy + self.demand + self.minimum).sum(axis=-1)

    @property
    def export_earnings(self) -> Values:
        return -self.credit.sum(axis=-1)

    @property
    def total(self) -> Values:
        return self.total_charges - self.export_earnings

    def select_year(self, index: int) -> "Bill":
        """Pick one year from several years' bills, which have the years on the axis before the months."""
        return Bill(*(part[..., index, :] for part in self))


def _at_mean_draw(rate: Rate) -> Values:
    """Give a rate by the hour, at the mean level of any draws."""
    return float(np.mean(rate.level)) * (1.0 if rate.weights is None else rate.weights)


_ones = cache(np.ones)


def _hour_weights(rate: Rate | None, hours: int) -> Array:
    return _ones(hours) if rate is None or rate.weights is None else np.array(rate.weights, dtype=float)


class GridConnection:
    """The tariff, export terms and metering that a site is billed by. `price` is None where there is a tariff."""

    def __init__(self, keys: Carrier, hours: int, first_weekday: int, price: Rate | None, export_price: Rate) -> None:
        self.tariff, self.export_price = carrier_tariff(keys), export_price
        self.schedule = build_schedule(self.tariff, hours > 8760, first_weekday, keys.tariff_timezone)
        self.limit_kw = math.inf if keys.export_limit_kw is None else keys.export_limit_kw
        self._settlement = keys.settlement_month or 0
        self._price_level = price.level if price else not_none(keys.tariff_factor)
        self._weights = _hour_weights(price, hours)

    def marginal_prices(self, imported: Array) -> Rate:
        """Give each hour's price of one more kWh, at the tiers that these hourly imports reach."""
        schedule, months = self.schedule, self.schedule.month_of_each_hour
        starts = schedule.month_ends - 24 * schedule.month_days
        peaks = np.maximum(np.maximum.reduceat(imported, starts), 1e-9)[months]
        tier_scale = np.where(schedule.daily[schedule.period], schedule.month_days[months], 1.0)
        tier_scale *= np.where(schedule.per_kw[schedule.period], peaks, 1.0)
        used = np.add.reduceat(imported, starts)[months] / tier_scale
        prices = marginal_price(schedule.energy, schedule.period, used) + schedule.adders[months]
        return Rate(self._price_level, prices * self._weights)

    def charges_by_month(self, years: SurplusByYear, others: Array) -> Records:
        """Give a `MonthlyCharges` for each year and month. `others` is the hourly kWh that other users would buy."""
        export_weights = _hour_weights(self.export_price, len(others))
        terms = MeteringTerms(others, self._weights, export_weights, float(self.limit_kw), self._settlement)
        return monthly_charges(self.schedule, terms, years)

    def bill(self, months: Records) -> Bill:
        """Turn the meter's months into bills. The axes are any draws, then the years, then the months."""
        level = with_year_axis(with_year_axis(self._price_level))
        export_price = with_year_axis(with_year_axis(self.export_price.level))
        if self._settlement and self.export_price.weights is not None:
            export_price = export_price * self.export_price.weights.mean()
        minimum = np.zeros(months.shape)
        fixed, credit = level * (minimum + self.tariff.fixed), -export_price * months["paid_out"]
        energy, demand = level * months["energy"], level * months["demand"]

        if self.tariff.minimum or self.tariff.yearly_minimum:
            # Net metering's payout comes after any minimum, and so does the credit of a month that owes nothing.
            owed = np.maximum(fixed + energy + demand + credit * (not self._settlement), 0)
            minimum = np.maximum(level * self.tariff.minimum - owed, 0)
            minimum[..., -1] += np.maximum(level[..., 0] * self.tariff.yearly_minimum - (owed + minimum).sum(-1), 0)
        return Bill(fixed, energy, demand, minimum, credit)

    def dispatch_by_price(
        self, loads: PvAndLoads, spec: BatterySpec, age: Degradation, resale: Rate
    ) -> tuple[SurplusByYear, Flows]:
        """Route a year's flows with the battery dispatched for the lowest bill."""
        _, base = electricity_flows.route_flows(loads, BatterySpec(), [age], self.limit_kw)  # with no battery
        price = not_none(self.marginal_prices(base.imported).weights)
        level = max(float(np.mean(self._price_level)), 1e-12)
        sale_price = np.where(base.exported > 0, _at_mean_draw(self.export_price), _at_mean_draw(resale)) / level
        if self._settlement:  # a credit is worth its period's price, as long as that period has a use for it
            owing = np.bincount(self.schedule.period, base.imported - base.exported)[self.schedule.period] > 0
            price = sale_price = np.where(owing, price, np.mean(_at_mean_draw(self.export_price)) / level)
        forecast = DispatchForecast(age.output * loads.pv - loads.own, base.curtailed, price, sale_price)
        plan = plan_dispatch(forecast, self.schedule, spec._replace(capacity_kwh=age.capacity * spec.capacity_kwh))
        return electricity_flows.route_flows(loads, spec, [age], self.limit_kw, plan)
