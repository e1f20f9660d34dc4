"""A tariff, however it was given. Its calendar has the shape WEEK: months, weekday or weekend, and hours."""

import calendar
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.tables.tariffs import Charge, TariffKeys
from solskin.errors import InputError

CALENDAR_SHAPE = (12, 2, 24)
KEY = "carrier.electricity.tariff"


class Tiers(NamedTuple):
    prices: tuple[float, ...]
    limits: tuple[float, ...] = ()  # of all but the last
    daily: bool = False  # whether a limit is for each day of the month
    per_kw: bool = False  # and for each kW of its billed demand


class DemandCharge(NamedTuple):
    when: Array
    tiers: Tiers
    ratcheted: bool


@dataclass(frozen=True, eq=False)
class Tariff:
    periods: Array  # the index in `energy` that holds
    energy: list[Tiers]
    demand: list[DemandCharge] = field(default_factory=list)
    fixed: float = 0.0  # a month, like the next
    minimum: float = 0.0
    yearly_minimum: float = 0.0
    ratchet_shares: tuple[float, ...] = (0.0,) * 12  # of each month's peak, which later months pay for at least
    ratchet_months: int = 0
    adders: tuple[float, ...] = (0.0,) * 12  # to each kWh of a month
    least_kw: float = 0.0  # of the sites that it is offered to, like the next
    most_kw: float = math.inf
    nets: bool = False  # whether the utility offers net metering
    currency: str | None = None
    notes: tuple[str, ...] = ()


FLAT_TARIFF = Tariff(np.zeros(CALENDAR_SHAPE, int), [Tiers((1.0,))])


def _when(line: Charge) -> Array:
    month, weekend, hour = np.indices(CALENDAR_SHAPE)
    holds = np.isin(month + 1, line.months or range(1, 13))
    if line.days:
        holds &= weekend == (line.days == "weekends")
    start, stop = line.hours or (0, 24)
    return np.asarray(holds & ((hour >= start) & (hour < stop) if start < stop else (hour >= start) | (hour < stop)))


def typed_tariff(keys: TariffKeys) -> Tariff:
    holding = np.array(list(map(_when, keys.energy)))
    if len(holes := np.argwhere(~holding.any(axis=0))):
        month, weekend, hour = holes[0]
        raise InputError(
            f"{KEY}.energy: no line holds at {hour}:00 on {'weekends' if weekend else 'weekdays'} in "
            f"{calendar.month_name[month + 1]}. End with a line that has only a price."
        )
    periods = holding.argmax(axis=0)
    if hidden := sorted(set(range(len(holding))) - set(periods.ravel())):
        raise InputError(f"{KEY}.energy.{hidden[0]}: earlier lines take all its hours. Put the narrower lines first.")

    at_all_hours = [line.days is None and line.hours in (None, (0, 24)) for line in keys.demand]
    if keys.ratchet_share and not any(at_all_hours):
        raise InputError(f"{KEY}.ratchet_share: it acts on a `demand` line without hours or days, and there is none.")
    return Tariff(
        periods=periods,
        energy=[Tiers(line.price, line.up_to) for line in keys.energy],
        demand=[
            DemandCharge(_when(d), Tiers(d.price, d.up_to), flat)
            for d, flat in zip(keys.demand, at_all_hours, strict=True)
        ],
        fixed=keys.fixed_per_month,
        minimum=keys.minimum_per_month,
        yearly_minimum=keys.minimum_per_year,
        ratchet_shares=(keys.ratchet_share,) * 12,
        ratchet_months=keys.ratchet_months,
    )
