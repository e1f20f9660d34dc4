"""A tariff, however it was given. Its calendar has the shape CALENDAR_SHAPE: months, weekday or weekend, and hours."""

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


class Tier(NamedTuple):
    """One price of a tiered rate, for each kWh or kW. It holds until the month's amount reaches either limit."""

    price: float
    limit: float = math.inf
    limit_per_kw: float = math.inf  # of the month's billed demand
    daily: bool = False  # whether the limits are for each day of the month


Tiers = tuple[Tier, ...]


class DemandCharge(NamedTuple):
    """A charge on the month's peak, within some hours of the calendar."""

    when: Array  # on the calendar: whether it applies
    ratcheted: bool
    tiers: Tiers
    minimum_kw: float = 0.0
    peaks: int = 1  # how many of the highest daily peaks are averaged


@dataclass(frozen=True, eq=False)
class Tariff:
    """An electricity tariff's time-of-use energy rates, demand charges, and fixed and minimum charges."""

    periods: Array  # on the calendar: the index in `energy` that holds
    energy: list[Tiers]
    demand: list[DemandCharge] = field(default_factory=list)
    fixed: float = 0.0  # a month
    minimum: float = 0.0  # a month
    yearly_minimum: float = 0.0
    ratchet_shares: tuple[float, ...] = (0.0,) * 12  # of each month's peak, which later months pay for at least
    ratchet_months: int = 0
    adders: tuple[float, ...] = (0.0,) * 12  # to each kWh of a month
    min_kw: float = 0.0  # with the next, the range of peak demand that it is offered for
    max_kw: float = math.inf
    net_metering: bool = False  # whether the utility offers it
    currency: str | None = None
    notes: tuple[str, ...] = ()


NO_TARIFF = Tariff(np.zeros(CALENDAR_SHAPE, int), [(Tier(0.0),)])


def _tiers_of(line: Charge) -> Tiers:
    return tuple(map(Tier, line.price, (*line.up_to, math.inf)))


def _charge_hours_mask(line: Charge) -> Array:
    """Mark the hours of the calendar in which a line of the tariff applies."""
    month, weekend, hour = np.indices(CALENDAR_SHAPE)
    holds = np.isin(month + 1, line.months or range(1, 13))
    if line.days:
        holds &= weekend == (line.days == "weekends")
    start, stop = line.hours or (0, 24)
    return np.asarray(holds & ((hour >= start) & (hour < stop) if start < stop else (hour >= start) | (hour < stop)))


def tariff_from_keys(keys: TariffKeys) -> Tariff:
    """Make a tariff from the lines in a case. In each hour, the first energy line that applies sets the price."""
    applies = np.array(list(map(_charge_hours_mask, keys.energy)))
    if len(holes := np.argwhere(~applies.any(axis=0))):
        month, weekend, hour = holes[0]
        raise InputError(
            f"{KEY}.energy: no line holds at {hour}:00 on {'weekends' if weekend else 'weekdays'} in "
            f"{calendar.month_name[month + 1]}. End with a line that has only a price."
        )
    periods = applies.argmax(axis=0)
    if hidden := sorted(set(range(len(applies))) - set(periods.ravel())):
        raise InputError(f"{KEY}.energy.{hidden[0]}: earlier lines take all its hours. Put the narrower lines first.")

    ratcheted = [line for line in keys.demand if line.days is None and line.hours in (None, (0, 24))] or keys.demand
    demand = [
        DemandCharge(_charge_hours_mask(line), line in ratcheted, _tiers_of(line), line.minimum_kw, line.peaks or 1)
        for line in keys.demand
    ]
    return Tariff(
        periods=periods,
        energy=list(map(_tiers_of, keys.energy)),
        demand=demand,
        fixed=keys.fixed_per_month,
        minimum=keys.minimum_per_month,
        yearly_minimum=keys.minimum_per_year,
        ratchet_shares=(keys.ratchet_share,) * 12,
        ratchet_months=keys.ratchet_months,
    )
