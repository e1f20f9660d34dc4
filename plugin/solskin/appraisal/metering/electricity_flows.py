"""Where each hour's electricity goes: to the owner's own use, the battery, the site's other users and the grid.

Several years of one site go side by side in lanes. Each stage works on their hourly surplus, and logs the first's.
"""

import math
from collections.abc import MutableSequence
from typing import Any, NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes, first, maximum, minimum, where
from solskin.simd.records import Record, as_lanes

Surplus = MutableSequence[Lanes]  # kWh in each hour of a span; negative for a deficit


class Site(NamedTuple):
    """A site's electricity, in kWh by the hour."""

    surplus: Array  # the owner's generation less the owner's use, without the skins' PV
    pv: Array  # the skins', when new
    others: Array  # the other users' load: empty if there are none


class Storage(NamedTuple):
    """A battery's ratings. It loses as much on the way in as on the way out."""

    power_kw: float = 0.0
    efficiency: float = 1.0  # round trip
    plans: Array = np.zeros((0, 0))  # kWh to charge, by plan and hour. With none, it follows the surplus


class MeteringTerms(NamedTuple):
    """The terms of metering and export, and the weight of each hour in each rate."""

    export_limit_kw: float
    resale_share: float  # of the other users' load, which may be sold to them: 1 or 0
    settlement_month: int  # 0 for net billing
    has_tariff: bool
    rates_vary: bool  # whether any weight is not 1
    price: Array
    export_price: Array
    resale_price: Array
    primary_factor: Array
    co2_kg_kwh: Array


class MonthReading(Record):
    """One month at the meter. The first seven are kWh, with each hour weighted as in the rate that applies to them."""

    priced: Lanes  # on which `price` is paid
    paid_out: Lanes  # which earn `export_price`
    resold: Lanes
    primary_bought: Lanes  # from the grid, by the whole site
    primary_exported: Lanes
    co2_bought: Lanes
    co2_exported: Lanes
    curtailed: Lanes
    fixed: Lanes  # this and the next two are the tariff's charges
    energy: Lanes
    demand: Lanes


class SpanReading(Record):
    imported: Lanes  # kWh, over a span of hours in which the same charges hold
    exported: Lanes
    peak: Lanes  # kW


class Log(NamedTuple):
    """What the first year's battery and other users take, in kWh by the hour."""

    charged: Array  # on the AC side; negative where it discharges
    stored: Array  # at the hour's end
    resold: Array


class Flows(NamedTuple):
    imported: Array  # each in kWh by the hour
    exported: Array
    curtailed: Array
    resold: Array


@inlined
def run_battery(surplus: Surplus, hours: range, storage: Storage, ages: Array, stored: Lanes, log: Log) -> Lanes:
    """Run a battery, and give what it then holds. It keeps to a blend of its plans as far as it can."""
    capacity, plan_weights, one_way = as_lanes(ages)[1], as_lanes(ages[2:]), math.sqrt(storage.efficiency)
    for at, hour in enumerate(hours):
        wanted = 0.0 if len(storage.plans) else surplus[at]
        for plan in range(len(storage.plans)):
            wanted += plan_weights[plan] * storage.plans[plan, hour]
        asked = minimum(maximum(wanted, maximum(minimum(surplus[at], 0.0), -storage.power_kw)), storage.power_kw)
        after = minimum(maximum(stored + asked * where(asked > 0.0, one_way, 1 / one_way), 0.0), capacity)
        charged, stored = (after - stored) * where(asked > 0.0, 1 / one_way, one_way), after
        surplus[at] -= charged
        log.charged[hour], log.stored[hour] = first(charged), first(stored)
    return stored


@inlined
def serve_others(
    surplus: Surplus, hours: range, site: Site, terms: MeteringTerms, month: MonthReading, log: Log
) -> None:
    """Sell to the site's other users, who buy the rest of their load from the grid."""
    for at, hour in enumerate(hours):
        resold = maximum(minimum(surplus[at], terms.resale_share * site.others[hour]), 0.0)
        month.resold += resold * terms.resale_price[hour]
        month.primary_bought += (site.others[hour] - resold) * terms.primary_factor[hour]
        month.co2_bought += (site.others[hour] - resold) * terms.co2_kg_kwh[hour]
        surplus[at] -= resold
        log.resold[hour] = first(resold)


@inlined
def at_grid(surplus: Any, export_limit_kw: float) -> tuple[Any, Any, Any]:
    """Split a surplus, as lanes or as an array of hours, into the kWh imported, exported and curtailed."""
    spare = maximum(surplus, 0.0)
    exported = minimum(spare, export_limit_kw)
    return spare - surplus, exported, spare - exported


@inlined
def add_to_month(month: MonthReading, terms: MeteringTerms, hour: int, imported: Lanes, exported: Lanes) -> None:
    month.priced += imported * terms.price[hour]
    month.paid_out += exported * terms.export_price[hour]
    month.primary_bought += imported * terms.primary_factor[hour]
    month.primary_exported += exported * terms.primary_factor[hour]
    month.co2_bought += imported * terms.co2_kg_kwh[hour]
    month.co2_exported += exported * terms.co2_kg_kwh[hour]


@inlined
def read_span(surplus: Surplus, hours: range, terms: MeteringTerms, span: SpanReading, month: MonthReading) -> None:
    """Sum a span's exchange with the grid into its reading. Where rates vary, add each hour to its month."""
    all_imported = all_exported = all_curtailed = peak = 0.0
    for at in range(len(hours)):
        imported, exported, curtailed = at_grid(surplus[at], terms.export_limit_kw)
        all_imported += imported
        all_exported += exported
        all_curtailed += curtailed
        peak = maximum(peak, imported)
    span.imported, span.exported, span.peak = all_imported, all_exported, peak
    month.curtailed += all_curtailed
    for at, hour in enumerate(hours if terms.rates_vary else range(0)):
        add_to_month(month, terms, hour, *at_grid(surplus[at], terms.export_limit_kw)[:2])


@inlined
def read_plain_span(site: Site, hours: range, pv_share: Lanes, span: SpanReading) -> None:
    """Do as `read_span`, four times as fast, where no hour matters by itself and nothing lies before the grid."""
    without_pv, pv, imported, exported = site.surplus[hours.start :], site.pv[hours.start :], 0.0, 0.0
    for at in range(len(hours)):
        imported -= minimum(without_pv[at] + pv_share * pv[at], 0.0)
        exported += maximum(without_pv[at] + pv_share * pv[at], 0.0)
    span.imported, span.exported, span.peak = imported, exported, 0.0
