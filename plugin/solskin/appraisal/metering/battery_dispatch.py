"""Finds the cheapest battery dispatch: a linear programme for each month, which knows that month and one more day."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from solskin.appraisal.metering.electricity_flows import Flows
from solskin.appraisal.metering.grid_connection import GridConnection
from solskin.appraisal.metering.tariffs.hourly_schedule import RateTiers, Schedule
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.tables.battery_and_finance import Battery
from solskin.errors import SimulationError

_LOOK_AHEAD_H = 24
_CYCLING_PENALTY = 1e-4  # of the mean price, for each kWh: the battery stays idle where it would gain nothing


class _DemandRate(NamedTuple):
    hours: Array  # of the window, in which the charge applies
    price: float  # for each kW
    free_kw: float  # that a ratchet or a minimum bills anyway
    peak_count: int


def _marginal_price(tiers: RateTiers, lines: Array | int, month: int, amount: float, demand_kw: float = 1.0) -> Array:
    """Give the price of one more kWh or kW on these lines of a tariff, at the tier that a month's amount reaches."""
    limits = np.minimum(tiers.limits[month, lines], tiers.limits_per_kw[month, lines] * max(demand_kw, 1e-9))
    return np.asarray(tiers.prices[lines, (limits >= amount).argmax(axis=-1)])


def _hourly_prices(connection: GridConnection, flows: Flows) -> Array:
    """Give what one more kWh is worth in each hour if it is curtailed, exported, resold and bought."""
    schedule, terms, levels = connection.schedule, connection.terms, connection.mean_levels
    bought, exported = levels["price"] * terms.price, levels["export_price"] * terms.export_price
    for month, (start, end) in enumerate(pairwise(schedule.month_bounds)):
        imported = flows.imported[start:end]
        prices = _marginal_price(schedule.energy, schedule.period[start:end], month, imported.sum(), imported.max())
        bought[start:end] += levels["tariff_factor"] * (prices + schedule.adders[month])
    if terms.settlement_month:  # a credit is worth its period's price, as long as that period has a use for it
        owing = np.bincount(schedule.period, flows.imported - flows.exported)[schedule.period] > 0
        bought = exported = np.where(owing, bought, exported)
    return np.array([0 * bought, exported, levels["resale_price"] * terms.resale_price, bought])


def _demand_rates(schedule: Schedule, imported: Array, window: slice, factor: float) -> list[_DemandRate]:
    """List each demand charge of each month in the window. `imported` is as planned so far, and then unaided."""
    months, rates = np.repeat(np.arange(12), np.diff(schedule.month_bounds)), []
    for month in np.unique(months[window]):
        earlier = (months < months[window.start]) & (months >= month - schedule.ratchet_months)
        for charge, in_charge in enumerate(schedule.in_charge[:, month][:, schedule.slot]):
            holds = in_charge & (months == month)
            price = factor * float(_marginal_price(schedule.demand, charge, month, imported[holds].max(initial=0)))
            ratchet = (imported * schedule.ratchet_shares[months])[in_charge & earlier].max(initial=0)
            free_kw = max(ratchet * schedule.ratcheted[charge], schedule.minimum_kw[charge])
            if holds[window].any() and price > 0:
                rates.append(_DemandRate(np.flatnonzero(holds[window]), price, free_kw, schedule.peak_counts[charge]))
    return rates


def _charging_costs(kwh: Array, prices: Array) -> list[Array]:
    """Give the cost of a kWh from each source, in the order in which charging draws on them.

    A linear programme would take a cheap source before a dear one that comes first, so such sources share their mean.
    """
    costs, amounts = (np.cumsum([0 * kwh[0], *values], axis=0) for values in (kwh * prices, kwh))
    means = (costs[None, 1:] - costs[:-1, None]) / np.maximum(amounts[None, 1:] - amounts[:-1, None], 1e-12)
    return [means[: source + 1, source:].min(axis=1).max(axis=0) for source in range(len(kwh))]


def _optimise(flows: Flows, prices: Array, rates: list[_DemandRate], battery: Battery, stored: float) -> Array:
    """Give the kWh stored at each hour's end in the cheapest dispatch. `flows` are those without a battery.

    The unknowns are six blocks of hours: the charge from what would be curtailed, exported and resold and from the
    grid; the discharge; and what is stored. Then each demand charge has a threshold, and each day's excess over it.
    """
    count, one_way, power = len(flows.imported), math.sqrt(battery.efficiency), not_none(battery.power_kw)
    zero, days = np.zeros(count), count // 24 + 1
    offered = np.cumsum([flows.curtailed, flows.exported, flows.resold, zero + power], axis=0)
    sources = np.diff(np.minimum(offered, power), axis=0, prepend=0.0)
    costs = [*_charging_costs(sources, prices), _CYCLING_PENALTY * np.abs(prices[-1]).mean() - prices[-1], zero]
    upper = [*sources, np.minimum(flows.imported, power), zero + battery.capacity_kwh]
    bounds = [np.column_stack([zero, most]) for most in upper]

    one, none = sparse.eye_array(count, format="csr"), sparse.csr_array((count, count))
    no_peaks = sparse.csr_array((count, len(rates) * (1 + days)))
    balance = sparse.hstack([*[-one_way * one] * 4, one / one_way, one - sparse.eye_array(count, k=-1), no_peaks])
    bought, limits = sparse.hstack([none, none, none, one, -one, none], format="csr"), []
    for index, rate in enumerate(rates):
        peak_columns = np.zeros((len(rate.hours), len(rates), 1 + days))
        peak_columns[:, index, 0] = peak_columns[np.arange(len(rate.hours)), index, 1 + rate.hours // 24] = -1
        limits.append(sparse.hstack([bought[rate.hours], peak_columns.reshape(len(rate.hours), -1)]))
        costs.append(np.r_[rate.price, np.full(days, rate.price / rate.peak_count)])
        bounds.append(np.column_stack([np.r_[rate.free_kw, np.zeros(days)], np.full(1 + days, np.inf)]))

    ceilings = (sparse.vstack(limits), -np.concatenate([flows.imported[rate.hours] for rate in rates])) if rates else ()
    at_start = np.r_[stored, zero[1:]]
    solution = linprog(np.concatenate(costs), *ceilings, A_eq=balance, b_eq=at_start, bounds=np.vstack(bounds))
    if not solution.success:
        raise SimulationError(f"the battery's dispatch could not be solved: {solution.message}")
    return np.asarray(solution.x[5 * count : 6 * count])


def plan_dispatch(connection: GridConnection, flows: Flows, battery: Battery) -> Array:
    """Give the kWh to charge in each hour, negative to discharge. `flows` are those without a battery."""
    prices, imported, planned, stored = _hourly_prices(connection, flows), flows.imported.copy(), [], 0.0
    surplus = flows.resold + flows.exported + flows.curtailed - flows.imported
    for start, end in pairwise(connection.schedule.month_bounds):
        window = slice(start, end + _LOOK_AHEAD_H)
        rates = _demand_rates(connection.schedule, imported, window, connection.mean_levels["tariff_factor"])
        levels = _optimise(Flows(*(kwh[window] for kwh in flows)), prices[:, window], rates, battery, stored)
        rise = np.diff(levels[: end - start], prepend=stored)
        planned.append(rise * battery.efficiency ** np.where(rise > 0, -0.5, 0.5))
        imported[start:end] = np.maximum(planned[-1] - surplus[start:end], 0)
        stored = float(np.clip(levels[end - start - 1], 0, battery.capacity_kwh))
    return np.concatenate(planned)
