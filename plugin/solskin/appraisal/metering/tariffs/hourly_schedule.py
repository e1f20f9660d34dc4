"""A tariff laid on the hours of a year, as arrays."""

from datetime import datetime, time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from solskin.appraisal.metering.tariffs.tariff import CALENDAR_SHAPE, FLAT_TARIFF, Tariff, Tiers, tariff_from_keys
from solskin.appraisal.metering.tariffs.urdb import urdb_tariff
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.tables.economics import Carrier
from solskin.case.tables.tariffs import TariffKeys
from solskin.files.fingerprint import cached, fingerprint
from solskin.files.time_zones import look_up_zone

_ROLLOVER_HOURS = (0, 5, 11, 17)  # of a weekday, at which SAM matches one month's periods to the next's


class RateTiers(NamedTuple):
    """The prices and upper limits of tiered rates, by line and tier. The last limit of a line is infinite."""

    prices: Array
    limits: Array


class Schedule(NamedTuple):
    """A tariff's periods and charges for each hour of a year.

    A slot is a set of hours in which the same demand charges hold. In a span, no charge and no month changes.
    """

    month_days: Array
    first_spans: Array  # each month's first span, and then the number of spans
    span_starts: Array  # in hours, and the year's end
    period: Array  # by the hour: the energy period
    slot: Array  # by the hour
    energy: RateTiers
    daily: Array  # by period: whether tier limits are for each day
    per_kw: Array  # by period: whether they are for each kW of billed demand
    adders: Array  # by month: added to the price of each kWh
    ratchet_shares: Array  # by month
    rollover: Array  # by month and period: the next month's period that inherits a credit
    ratchet_months: int
    demand: RateTiers
    in_charge: Array  # by demand charge and slot
    ratcheted: Array  # by demand charge and month

    @property
    def month_of_each_hour(self) -> Array:
        """The month of each hour, from 0."""
        return np.repeat(np.arange(12), 24 * self.month_days)

    @property
    def month_ends(self) -> Array:
        """The hour of the year at which each month ends."""
        return np.asarray(self.span_starts[self.first_spans[1:]])


@cached(32, fingerprint)
def carrier_tariff(keys: Carrier) -> Tariff:
    """Read a carrier's tariff from a URDB file or record, or from its keys. With none, charge 1 for each kWh."""
    given = Path(keys.tariff) if isinstance(keys.tariff, str) else keys.tariff
    return FLAT_TARIFF if given is None else _read_tariff(given)


@cached(32)
def _read_tariff(given: Path | TariffKeys | dict[str, object]) -> Tariff:
    return tariff_from_keys(given) if isinstance(given, TariffKeys) else urdb_tariff(given)


def _rate_tiers(lines: list[Tiers]) -> RateTiers:
    shape = len(lines), max((len(line.prices) for line in lines), default=1)
    tiers = RateTiers(np.zeros(shape), np.full(shape, np.inf))
    for index, line in enumerate(lines):
        tiers.prices[index, : len(line.prices)], tiers.limits[index, : len(line.limits)] = line.prices, line.limits
    return tiers


def _rollover_periods(tariff: Tariff) -> Array:
    """Give, by month and period, the period that holds at the same hour of the next month."""
    order = [*_ROLLOVER_HOURS, *range(48)]
    days = tariff.periods.reshape(12, 48)[:, order]
    first = (days[:, None] == np.arange(len(tariff.energy))[:, None]).argmax(axis=2)
    return np.take_along_axis(np.roll(days, -1, axis=0), first, axis=1)


@lru_cache(maxsize=32)
def build_schedule(tariff: Tariff, leap: bool, first_weekday: int, timezone: str | None) -> Schedule:
    """Lay a tariff on the hours of a year. With a `timezone`, its hours follow daylight saving time."""
    year = 2024 if leap else 2023  # for the dates of summer time
    dates = np.arange(f"{year}", f"{year + 1}", dtype="datetime64[D]")
    month = np.repeat(dates.astype("datetime64[M]").astype(int) % 12, 24)
    clock = np.arange(len(month))
    if timezone and (zone_name := not_none(look_up_zone(timezone)).wall):
        noons = (datetime.combine(date, time(12), ZoneInfo(zone_name)) for date in dates.tolist())
        offsets = np.array([not_none(noon.utcoffset()).total_seconds() for noon in noons])
        clock += np.repeat(((offsets - offsets.min()) // 3600).astype(int), 24)
    calendar_index = np.ravel_multi_index((month, (clock // 24 + first_weekday) % 7 >= 5, clock % 24), CALENDAR_SHAPE)

    calendars = [np.ones(CALENDAR_SHAPE), *(charge.when for charge in tariff.demand)]
    applies = np.array(calendars, dtype=bool).reshape(-1, np.prod(CALENDAR_SHAPE))
    in_charge, slots = np.unique(applies, axis=1, return_inverse=True)
    ratcheted = [charge.when.any(axis=(1, 2)) & charge.ratcheted for charge in tariff.demand]
    period, slot = tariff.periods.ravel()[calendar_index], slots.ravel()[calendar_index]
    starts = np.flatnonzero(np.diff([month, period, slot], prepend=-1).any(axis=0))
    return Schedule(
        month_days=np.bincount(month) // 24,
        first_spans=np.searchsorted(month[starts], np.arange(13)),
        span_starts=np.r_[starts, len(month)],
        period=period,
        slot=slot,
        energy=_rate_tiers(tariff.energy),
        daily=np.array([tiers.daily for tiers in tariff.energy]),
        per_kw=np.array([tiers.per_kw for tiers in tariff.energy]),
        adders=np.array(tariff.adders, dtype=float),
        ratchet_shares=np.array(tariff.ratchet_shares, dtype=float),
        rollover=np.ascontiguousarray(_rollover_periods(tariff)),
        ratchet_months=tariff.ratchet_months,
        demand=_rate_tiers([charge.tiers for charge in tariff.demand]),
        in_charge=np.ascontiguousarray(in_charge[1:]),
        ratcheted=np.array(ratcheted, dtype=bool).reshape(-1, 12),
    )
