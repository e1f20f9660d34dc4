"""A year's energy and demand charges, month by month, by the conventions of SAM's `Utilityrate5`.

The meter is read after each span of hours in which the same charges hold, and the bill is drawn from those readings.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solskin.appraisal.metering.electricity_flows import SurplusByYear, split_surplus
from solskin.appraisal.metering.tariffs.hourly_schedule import RateTiers, Schedule
from solskin.arrays import Array
from solskin.simd.compiling import inlined, kernel
from solskin.simd.lanes import WIDTH, Lanes, maximum, minimum
from solskin.simd.records import Record, Records, as_lanes, as_records


class MeteringTerms(NamedTuple):
    """The grid connection's terms of metering and export. The arrays are by the hour, and the limit is in kW."""

    others: Array  # kWh that the site's other users would buy
    price_weights: Array
    export_weights: Array
    export_limit: float
    settlement_month: int  # 0 for net billing


class SpanReading(Record):
    imported: Lanes  # kWh
    weighted: Lanes  # kWh imported, each times its hour's price weight
    exported: Lanes
    peak: Lanes


class NetMeteringBalance(Record):
    """Net metering's account for one time-of-use period, in kWh."""

    owed: Lanes
    credit: Lanes  # from the month before


class MonthlyCharges(Record):
    """One month's meter readings, and its energy and demand charges."""

    imported: Lanes  # kWh, as are the next three
    resold: Lanes
    exported: Lanes
    paid_out: Lanes  # the exports that earn money, weighted
    peak: Lanes  # kW
    floor: Lanes  # kW: the least billed demand, which a ratchet sets
    energy: Lanes  # money
    demand: Lanes  # money


_SPAN, _PERIOD, _MONTH = SpanReading.dtype, NetMeteringBalance.dtype, MonthlyCharges.dtype


@inlined
def _tier_cost(tiers: RateTiers, line: int, start: Lanes, end: Lanes, scale: Lanes) -> Lanes:
    """Give the cost of going from one amount to another, up tiers whose limits are multiplied by `scale`."""
    cost = 0.0
    for tier in range(tiers.prices.shape[1]):
        reached = maximum(minimum(end, tiers.limits[line, tier] * scale), start)
        cost += (reached - start) * tiers.prices[line, tier]
        start = reached
    return cost


@inlined
def _spans_in_month(schedule: Schedule, month: int) -> range:
    return range(schedule.first_spans[month], schedule.first_spans[month + 1])


@inlined
def _read_meter(
    month: MonthlyCharges, span: SpanReading, hours: range, net: Sequence[Lanes], terms: MeteringTerms
) -> None:
    """Sum the flows of a span's hours into its reading, and add them to its month."""
    imported = weighted = exported = paid_out = resold = peak = 0.0
    for hour in hours:
        bought, sold_on, fed_in = split_surplus(net[hour], terms.others[hour], terms.export_limit)
        imported += bought
        weighted += bought * terms.price_weights[hour]
        exported += fed_in
        paid_out += fed_in * terms.export_weights[hour]
        resold += sold_on
        peak = maximum(peak, bought)
    span.imported, span.weighted, span.exported, span.peak = imported, weighted, exported, peak
    month.imported += imported
    month.resold += resold
    month.exported += exported
    month.paid_out += paid_out
    month.peak = maximum(month.peak, peak)


@inlined
def _bill_demand(
    schedule: Schedule, months: Sequence[MonthlyCharges], spans: Sequence[SpanReading], index: int
) -> None:
    """Add a month's demand charges. For a ratchet, the months before January are those of the same year."""
    month = months[index]
    for back in range(1, schedule.ratchet_months + 1):
        earlier = (index - back) % 12
        month.floor = maximum(month.floor, schedule.ratchet_shares[earlier] * months[earlier].peak)
    for charge in range(len(schedule.in_charge)):
        peak = month.floor if schedule.ratcheted[charge, index] else 0.0
        for span in _spans_in_month(schedule, index):
            if schedule.in_charge[charge, schedule.slot[schedule.span_starts[span]]]:
                peak = maximum(peak, spans[span].peak)
        month.demand += _tier_cost(schedule.demand, charge, 0.0, peak, 1.0)


@inlined
def _tier_limit_factor(schedule: Schedule, period: int, month: MonthlyCharges, index: int) -> Lanes:
    """Give the factor on a period's tier limits: the month's days, its billed demand in kW, both, or 1."""
    days = schedule.month_days[index] if schedule.daily[period] else 1.0
    return days * maximum(maximum(month.floor, month.peak), 1e-9) if schedule.per_kw[period] else days


@inlined
def _bill_net_billing(schedule: Schedule, month: MonthlyCharges, spans: Sequence[SpanReading], index: int) -> None:
    """Charge a month's energy by net billing: each hour at its period's price, at the tier reached so far."""
    used = 0.0
    for span in _spans_in_month(schedule, index):
        period, kwh = schedule.period[schedule.span_starts[span]], spans[span].weighted
        month.energy += _tier_cost(
            schedule.energy, period, used, used + kwh, _tier_limit_factor(schedule, period, month, index)
        )
        used += kwh
    month.energy += used * schedule.adders[index]


@inlined
def _bill_net_metering(
    schedule: Schedule,
    month: MonthlyCharges,
    spans: Sequence[SpanReading],
    ledger: Sequence[NetMeteringBalance],
    index: int,
) -> None:
    """Charge a month's energy by net metering: periods that owe share each tier by size, and credits roll on."""
    for balance in ledger:
        balance.owed, balance.credit = -balance.credit, 0.0
    for span in _spans_in_month(schedule, index):
        ledger[schedule.period[schedule.span_starts[span]]].owed += spans[span].imported - spans[span].exported
    used = 1e-300
    for balance in ledger:
        used += maximum(balance.owed, 0.0)
    for period in range(len(ledger)):
        whole = _tier_cost(schedule.energy, period, 0.0, used, _tier_limit_factor(schedule, period, month, index))
        month.energy += whole * maximum(ledger[period].owed, 0.0) / used
        ledger[schedule.rollover[index, period]].credit += maximum(-ledger[period].owed, 0.0)
    month.energy += used * schedule.adders[index]


@kernel
def _charge_year(schedule: Schedule, terms: MeteringTerms, block: Array, arrays: tuple[Array, Array, Array]) -> None:
    """Read the meter and charge all twelve months, for one block of years side by side."""
    months, spans, periods = as_records(arrays[0], _MONTH), as_records(arrays[1], _SPAN), as_records(arrays[2], _PERIOD)
    for index in range(12):
        for span in _spans_in_month(schedule, index):
            hours = range(schedule.span_starts[span], schedule.span_starts[span + 1])
            _read_meter(months[index], spans[span], hours, as_lanes(block), terms)

    surplus = 0.0  # net of all periods
    for count in range(12):
        index = (terms.settlement_month + count) % 12
        month = months[index]
        _bill_demand(schedule, months, spans, index)
        if terms.settlement_month:
            _bill_net_metering(schedule, month, spans, periods, index)
            surplus = maximum(surplus + month.exported - month.imported, 0.0)
            month.paid_out = surplus if count == 11 else 0.0
        else:
            _bill_net_billing(schedule, month, spans, index)


def monthly_charges(schedule: Schedule, terms: MeteringTerms, years: SurplusByYear) -> Records:
    """Give a `MonthlyCharges` record for each year and month."""
    months = np.zeros((len(years.blocks), 12, _MONTH.itemsize // 8, WIDTH))
    spans = np.empty((len(schedule.span_starts), _SPAN.itemsize // 8, WIDTH))
    for block, charges in zip(years.blocks, months, strict=True):
        periods = np.zeros((len(schedule.daily), _PERIOD.itemsize // 8, WIDTH))
        _charge_year(schedule, terms, block, (charges, spans, periods))
    by_year = np.ascontiguousarray(months.transpose(0, 3, 1, 2))
    return by_year.view(_MONTH).reshape(-1, 12)[: years.size]
