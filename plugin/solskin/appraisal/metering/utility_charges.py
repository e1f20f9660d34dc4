"""A year's energy and demand charges, month by month, by the conventions of SAM's `Utilityrate5`.

The meter is read after each span of hours in which the same charges hold, and the bill is drawn from those readings.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solskin.appraisal.metering import electricity_flows
from solskin.appraisal.metering.electricity_flows import Log, MeteringTerms, MonthReading, Site, SpanReading, Storage
from solskin.appraisal.metering.tariffs.hourly_schedule import RateTiers, Schedule
from solskin.arrays import Array
from solskin.simd.compiling import inlined, kernel
from solskin.simd.lanes import WIDTH, Lanes, maximum, minimum
from solskin.simd.records import Record, as_lanes, as_records


class NetMeteringBalance(Record):
    """Net metering's account for one time-of-use period, in kWh."""

    owed: Lanes
    credit: Lanes  # from the month before


class _Room(NamedTuple):
    """A kernel's arrays of lanes, which it cannot allocate."""

    ages: Array  # this and the next by block of years
    months: Array
    surplus: Array
    spans: Array
    ledger: Array
    top_peaks: Array


_SPAN, _PERIOD, _MONTH = SpanReading.dtype, NetMeteringBalance.dtype, MonthReading.dtype
_Spans = Sequence[SpanReading]


@inlined
def _tier_cost(tiers: RateTiers, line: int, month: int, start: Lanes, end: Lanes, demand_kw: Lanes) -> Lanes:
    """Give the cost of going from one amount to another, up the tiers of a line."""
    cost = 0.0
    for tier in range(tiers.prices.shape[1]):
        limit = minimum(tiers.limits[month, line, tier], tiers.limits_per_kw[month, line, tier] * demand_kw)
        reached = maximum(minimum(end, limit), start)
        cost += (reached - start) * tiers.prices[line, tier]
        start = reached
    return cost


@inlined
def _spans_in_month(schedule: Schedule, month: int) -> range:
    return range(schedule.first_spans[month], schedule.first_spans[month + 1])


@inlined
def _mean_daily_peak(schedule: Schedule, spans: _Spans, in_charge: Array, month: int, count: int, top: Array) -> Lanes:
    """Give the mean of a month's `count` highest daily peaks within a charge's hours. `top` is room to rank them."""
    highest, days, applied, peak = as_lanes(top), 0, False, 0.0
    for rank in range(count):
        highest[rank] = 0.0
    for span in _spans_in_month(schedule, month):
        if in_charge[schedule.slot[schedule.span_starts[span]]]:
            applied, peak = True, maximum(peak, spans[span].peak)
        if applied and schedule.ends_day[span]:
            for rank in range(count):
                highest[rank], peak = maximum(highest[rank], peak), minimum(highest[rank], peak)
            days, applied, peak = days + 1, False, 0.0
    total = 0.0
    for rank in range(count):
        total += highest[rank]
    return total / max(min(days, count), 1)


@inlined
def _billed_demand(schedule: Schedule, spans: _Spans, charge: int, month: int, top: Array) -> Lanes:
    """Give the kW that a charge bills. Its ratchet looks at the same hours of earlier months, the year being a ring."""
    in_charge, count = schedule.in_charge[charge, month], schedule.peak_counts[charge]
    billed = 0.0
    for back in range(1 + schedule.ratchet_months * schedule.ratcheted[charge]):
        earlier = (month - back) % 12
        share = schedule.ratchet_shares[earlier] if back else 1.0
        billed = maximum(billed, share * _mean_daily_peak(schedule, spans, in_charge, earlier, count, top))
    return maximum(billed, schedule.minimum_kw[charge])


@inlined
def _bill_net_billing(schedule: Schedule, reading: MonthReading, spans: _Spans, month: int, demand_kw: Lanes) -> None:
    """Charge a month's energy by net billing: each hour at its period's price, at the tier reached so far."""
    used = 0.0
    for span in _spans_in_month(schedule, month):
        period, kwh = schedule.period[schedule.span_starts[span]], spans[span].imported
        reading.energy += _tier_cost(schedule.energy, period, month, used, used + kwh, demand_kw)
        used += kwh
    reading.energy += used * schedule.adders[month]


@inlined
def _bill_net_metering(
    schedule: Schedule,
    reading: MonthReading,
    spans: _Spans,
    ledger: Sequence[NetMeteringBalance],
    month: int,
    demand_kw: Lanes,
) -> Lanes:
    """Charge a month's energy by net metering, and give its net exports.

    The periods that owe share each tier by size, and credits roll on.
    """
    used, net_exports = 1e-300, 0.0
    for balance in ledger:
        balance.owed, balance.credit = -balance.credit, 0.0
    for span in _spans_in_month(schedule, month):
        ledger[schedule.period[schedule.span_starts[span]]].owed += spans[span].imported - spans[span].exported
        net_exports += spans[span].exported - spans[span].imported
    for balance in ledger:
        used += maximum(balance.owed, 0.0)
    for period in range(len(ledger)):
        whole = _tier_cost(schedule.energy, period, month, 0.0, used, demand_kw)
        reading.energy += whole * maximum(ledger[period].owed, 0.0) / used
        ledger[schedule.rollover[month, period]].credit += maximum(-ledger[period].owed, 0.0)
    reading.energy += used * schedule.adders[month]
    reading.priced = used
    return net_exports


@inlined
def _charge_year(schedule: Schedule, terms: MeteringTerms, months: Sequence[MonthReading], room: _Room) -> None:
    spans, ledger, top = as_records(room.spans, _SPAN), as_records(room.ledger, _PERIOD), room.top_peaks
    for balance in ledger:
        balance.credit = 0.0
    surplus = 0.0  # net of all periods
    for count in range(12):
        month = (terms.settlement_month + count) % 12
        reading, demand_kw = months[month], 1e-9
        reading.fixed = schedule.fixed
        for charge in range(len(schedule.in_charge)):
            if schedule.in_month[charge, month]:
                billed = _billed_demand(schedule, spans, charge, month, top)
                reading.demand += _tier_cost(schedule.demand, charge, month, 0.0, billed, 1.0)
                demand_kw = maximum(demand_kw, billed) if charge == 0 else demand_kw
        if terms.settlement_month:
            surplus = maximum(surplus + _bill_net_metering(schedule, reading, spans, ledger, month, demand_kw), 0.0)
            reading.paid_out = surplus if count == 11 else 0.0
        else:
            _bill_net_billing(schedule, reading, spans, month, demand_kw)


@kernel
def _meter_years(schedule: Schedule, terms: MeteringTerms, site: Site, storage: Storage, log: Log, room: _Room) -> None:
    """Route, read and charge each block of years. They go backwards, so that the first year's log is left."""
    ages, surplus, spans = room.ages, as_lanes(room.surplus), as_records(room.spans, _SPAN)
    is_flat = not (terms.has_tariff or terms.rates_vary or terms.export_limit_kw < math.inf)
    for block in range(len(ages) - 1, -1, -1):
        months, pv_share, stored = as_records(room.months[block], _MONTH), as_lanes(ages[block])[0], 0.0
        for month in range(12):
            for span in _spans_in_month(schedule, month):
                hours = range(schedule.span_starts[span], schedule.span_starts[span + 1])
                if is_flat and not (storage.power_kw or len(site.others)):
                    electricity_flows.read_plain_span(site, hours, pv_share, spans[span])
                else:
                    for at, hour in enumerate(hours):
                        surplus[at] = site.surplus[hour] + pv_share * site.pv[hour]
                    if storage.power_kw:
                        stored = electricity_flows.run_battery(surplus, hours, storage, ages[block], stored, log)
                    if len(site.others):
                        electricity_flows.serve_others(surplus, hours, site, terms, months[month], log)
                    electricity_flows.read_span(surplus, hours, terms, spans[span], months[month])
                if not terms.rates_vary:
                    electricity_flows.add_to_month(months[month], terms, 0, spans[span].imported, spans[span].exported)
        _charge_year(schedule, terms, months, room)


def read_meter(
    schedule: Schedule, terms: MeteringTerms, site: Site, storage: Storage, ages: Array
) -> tuple[Array, Log]:
    """Give the fields of `MonthReading` by year and month, and the first year's log.

    `ages` has a column for each year: its share of the PV output, then any battery's kWh and the weights of its plans.
    """
    rows, years = ages.shape
    blocks = np.zeros((math.ceil(years / WIDTH) * WIDTH, rows))
    blocks[:years] = ages.T
    blocks = np.ascontiguousarray(blocks.reshape(-1, WIDTH, rows).transpose(0, 2, 1))
    months = np.zeros((len(blocks), 12, _MONTH.itemsize // 8, WIDTH))
    log = Log(*np.zeros((3, len(site.pv) if storage.power_kw or len(site.others) else 1)))
    spans, periods = len(schedule.ends_day), len(schedule.energy.prices)
    shapes = (33 * 24,), (spans, _SPAN.itemsize // 8), (periods, _PERIOD.itemsize // 8), (31,)
    _meter_years(schedule, terms, site, storage, log, _Room(blocks, months, *(np.empty((*s, WIDTH)) for s in shapes)))
    return months.transpose(2, 0, 3, 1).reshape(months.shape[2], -1, 12)[:, :years], log
