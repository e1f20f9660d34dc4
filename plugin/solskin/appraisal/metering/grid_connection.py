"""The site's connection to the grid: its terms, and what any year's readings cost."""

import math
from collections.abc import Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from solskin.appraisal.finance.savings import Rate
from solskin.appraisal.metering.electricity_flows import Flows, Log, MeteringTerms, Site, Storage, at_grid
from solskin.appraisal.metering.tariffs.hourly_schedule import build_schedule, carrier_tariff
from solskin.appraisal.metering.utility_charges import read_meter
from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.tables.economics import Carrier
from solskin.series.hourly_inputs import HourlyInputs

RATE_KEYS = ("price", "export_price", "resale_price", "primary_factor", "co2_kg_kwh")
_NO_BATTERY = Storage()
_ones = cache(np.ones)


class Bill(NamedTuple):
    """The parts of an electricity bill. `credit` is negative."""

    fixed: Array
    energy: Array
    demand: Array
    minimum: Array  # what is added to reach a minimum charge
    credit: Array


class GridConnection:
    """The tariff, prices, export terms and metering that a site is billed by.

    Readings are arrays by the fields of `MonthReading`, then by any draws, the year and the month.
    """

    def __init__(self, keys: Carrier, rates: Mapping[str, Rate], hours: HourlyInputs) -> None:
        count = len(hours.index)
        weekday = hours.calendar.first_weekday if hours.calendar else hours.index[0].day_of_week
        self.tariff = carrier_tariff(keys)
        self.schedule = build_schedule(self.tariff, count > 8760, weekday, keys.tariff_timezone, hours.utc_offset_h)
        self.has_minimum = bool(self.tariff.minimum or self.tariff.yearly_minimum)
        if keys.settlement_month and (by_hour := rates["export_price"].weights) is not None:  # it is paid once a year
            rates = {**rates, "export_price": Rate(rates["export_price"].level * by_hour.mean())}
        levels = {key: rate.level for key, rate in rates.items()} | {"export_credit": not_none(keys.export_credit)}
        levels["tariff_factor"] = 1.0 if keys.tariff_factor is None else keys.tariff_factor
        self._levels = {key: x[..., None, None] if isinstance(x, np.ndarray) else x for key, x in levels.items()}
        self.terms = MeteringTerms(
            math.inf if keys.export_limit_kw is None else float(keys.export_limit_kw),
            float(keys.resale_price is not None),
            keys.settlement_month or 0,
            keys.tariff is not None,
            any(rate.weights is not None for rate in rates.values()),
            *(_ones(count) if rate.weights is None else np.array(rate.weights, float) for rate in rates.values()),
        )

    @cached_property
    def mean_levels(self) -> dict[str, float]:
        """The rates' levels, averaged over any draws. A battery is run on these."""
        return {key: float(np.mean(level)) for key, level in self._levels.items()}

    def read(self, site: Site, ages: Array, storage: Storage = _NO_BATTERY) -> tuple[Array, Log]:
        """Give the readings of a site's years, and the log of the first. See `read_meter`."""
        return read_meter(self.schedule, self.terms, site, storage, ages)

    def flows(self, site: Site, pv_share: float, log: Log | None = None) -> Flows:
        """Give a site's hourly flows with this share of its PV output, and with no battery unless a log has one."""
        log = log or self.read(site, np.array([[pv_share]]))[1]
        surplus = site.surplus + (site.pv if pv_share == 1 else pv_share * site.pv)
        if len(log.resold) > 1:  # else nothing was logged
            surplus -= log.charged + log.resold
        return Flows(*at_grid(surplus, self.terms.export_limit_kw), log.resold + np.zeros(len(surplus)))

    def bill(self, readings: Array, levels: Mapping[str, Values] | None = None) -> Bill:
        """Turn readings into bills, at these levels of the rates or else the case's own."""
        levels, (priced, paid_out) = levels or self._levels, readings[:2]
        factor, credit = levels["tariff_factor"], -levels["export_price"] * paid_out
        fixed, energy, demand = (factor * charges for charges in readings[-3:])
        minimum = np.zeros(fixed.shape)
        if self.has_minimum:
            # Net metering's payout comes after any minimum, and so does the credit of a month that owes nothing.
            owed = np.maximum(fixed + energy + demand + credit * (not self.terms.settlement_month), 0)
            minimum = np.maximum(factor * self.tariff.minimum - owed, 0)
            paid = (owed + minimum).sum(axis=-1, keepdims=True)
            minimum[..., -1:] += np.maximum(factor * self.tariff.yearly_minimum - paid, 0)
        return Bill(fixed, energy + levels["price"] * priced, demand, minimum, credit)

    def costs(self, readings: Array, levels: Mapping[str, Values] | None = None) -> Array:
        """Give each year's costs as the fields of `Worth`, in which exports are negative, and then its bill."""
        bill, levels = self.bill(readings, levels), levels or self._levels
        resold, primary_bought, primary_exported, co2_bought, co2_exported = readings[2:7]
        charges = bill.fixed + bill.energy + bill.demand + bill.minimum
        primary = levels["primary_factor"] * (primary_bought - levels["export_credit"] * primary_exported)
        co2 = levels["co2_kg_kwh"] * (co2_bought - levels["export_credit"] * co2_exported)
        parts = charges - levels["resale_price"] * resold, primary, co2, bill.credit, charges + bill.credit
        return np.sum(parts if len({part.shape for part in parts}) == 1 else np.broadcast_arrays(*parts), axis=-1)
