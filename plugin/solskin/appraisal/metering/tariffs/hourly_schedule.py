"""A tariff laid on the hours of a year, as arrays."""

from datetime import datetime, time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from solskin.appraisal.metering.tariffs.tariff import (
    CALENDAR_SHAPE,
    NO_TARIFF,
    DemandCharge,
    Tariff,
    Tier,
    Tiers,
    tariff_from_keys,
)
from solskin.appraisal.metering.tariffs.urdb import urdb_tariff
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.tables.economics import Carrier
from solskin.case.tables.tariffs import TariffKeys
from solskin.files.fingerprint import cached
from solskin.files.time_zones import look_up_zone

_ROLLOVER_HOURS = (0, 5, 11, 17)  # of a weekday, at which SAM matches one month's periods to the next's


class RateTiers(NamedTuple):
    """The prices of tiered rates by line and tier, and their upper limits by month, line and tier."""

    prices: Array
    limits: Array
    limits_per_kw: Array  # of the month's billed demand. The lower limit holds


class Schedule(NamedTuple):
    """A tariff's periods and charges for each hour of a year.

    A slot is a set of the week's hours that every demand charge treats alike. In a span, no period, slot or month
    changes. The first demand charge costs nothing: it gives the demand that limits in kWh/kW refer to.
    """

    first_spans: Array  # each month's first span, and then the number of spans
    span_starts: Array  # in hours, and the year's end
    ends_day: Array  # by span: whether it ends a month, or a day where daily peaks are billed
    period: Array  # by the hour: the energy period
    slot: Array  # by the hour
    fixed: float  # a month
    energy: RateTiers
    adders: Array  # by month: added to the price of each kWh
    rollover: Array  # by month and period: the next month's period that inherits a credit
    ratchet_shares: Array  # by month
    ratchet_months: int
    demand: RateTiers
    in_charge: Array  # by demand charge, month and slot
    in_month: Array  # by demand charge and month
    ratcheted: Array  # this and the next two by demand charge
    minimum_kw: Array
    peak_counts: Array

    @property
    def month_bounds(self) -> Array:
        """The hour of the year at which each month starts, and then the year's end."""
        return np.asarray(self.span_starts[self.first_spans])


def carrier_tariff(keys: Carrier) -> Tariff:
    """Read a carrier's tariff from a URDB file or record, or from its keys. With none, nothing is charged."""
    given = Path(keys.tariff) if isinstance(keys.tariff, str) else keys.tariff
    return NO_TARIFF if given is None else _read_tariff(given)


@cached(32)
def _read_tariff(given: Path | TariffKeys | dict[str, object]) -> Tariff:
    return tariff_from_keys(given) if isinstance(given, TariffKeys) else urdb_tariff(given)


def _rate_tiers(lines: list[Tiers], month_days: Array) -> RateTiers:
    count = max(map(len, lines))
    padded = np.array([line + line[-1:] * (count - len(line)) for line in lines], dtype=float)
    prices, limits, limits_per_kw, daily = np.ascontiguousarray(np.moveaxis(padded, 2, 0))
    days = np.where(daily, month_days[:, None, None], 1.0)
    return RateTiers(prices, limits * days, limits_per_kw * days)


def _rollover_periods(tariff: Tariff) -> Array:
    """Give, by month and period, the period that holds at the same hour of the next month."""
    order = [*_ROLLOVER_HOURS, *range(48)]
    days = tariff.periods.reshape(12, 48)[:, order]
    first = (days[:, None] == np.arange(len(tariff.energy))[:, None]).argmax(axis=2)
    return np.take_along_axis(np.roll(days, -1, axis=0), first, axis=1)


def _hours_ahead(timezone: str | None, utc_offset_h: float | None, dates: Array) -> Array:
    """Give the hours by which a zone's clock is ahead of the weather's, on each date. Half an hour counts as one."""
    zone = not_none(look_up_zone(timezone)) if timezone else None
    offsets = np.full(len(dates), (zone.offset_h if zone else utc_offset_h) or 0.0)
    if zone and zone.wall:
        noons = (datetime.combine(date, time(12), ZoneInfo(zone.wall)) for date in dates.tolist())
        offsets = np.array([not_none(noon.utcoffset()).total_seconds() / 3600 for noon in noons])
    return np.floor(offsets - (offsets.min() if utc_offset_h is None else utc_offset_h) + 0.5).astype(int)


@lru_cache(maxsize=32)
def build_schedule(
    tariff: Tariff, leap: bool, first_weekday: int, timezone: str | None, utc_offset_h: float | None
) -> Schedule:
    """Lay a tariff on the hours of the weather's year. Its own hours, days and months are those of `timezone`."""
    year = 2024 if leap else 2023  # for the dates of summer time
    dates = np.arange(f"{year}", f"{year + 1}", dtype="datetime64[D]")
    months = dates.astype("datetime64[M]").astype(int) % 12
    clock = np.arange(24 * len(dates)) + np.repeat(_hours_ahead(timezone, utc_offset_h, dates), 24)
    day, month = clock // 24, months[(clock // 24).clip(0, len(dates) - 1)]
    hour_of_week = 24 * ((day + first_weekday) % 7 >= 5) + clock % 24

    charges = [DemandCharge(np.ones(CALENDAR_SHAPE, bool), True, (Tier(0.0),)), *tariff.demand]
    applies = np.array([charge.when for charge in charges]).reshape(-1, 48)
    in_charge, slots = np.unique(applies, axis=1, return_inverse=True)
    period, slot = tariff.periods.reshape(12, 48)[month, hour_of_week], slots.ravel()[hour_of_week]
    ranked = day if any(charge.peaks > 1 for charge in charges) else month
    starts = np.flatnonzero(np.diff([ranked, period, slot], prepend=-99).any(axis=0))
    return Schedule(
        first_spans=np.searchsorted(month[starts], np.arange(13)),
        span_starts=np.r_[starts, len(month)],
        ends_day=np.diff(ranked[starts], append=-99) != 0,
        period=period,
        slot=slot,
        fixed=float(tariff.fixed),
        energy=_rate_tiers(tariff.energy, np.bincount(months)),
        adders=np.array(tariff.adders, dtype=float),
        rollover=np.ascontiguousarray(_rollover_periods(tariff)),
        ratchet_shares=np.array(tariff.ratchet_shares, dtype=float),
        ratchet_months=tariff.ratchet_months * any(tariff.ratchet_shares),
        demand=_rate_tiers([charge.tiers for charge in charges], np.bincount(months)),
        in_charge=np.ascontiguousarray(in_charge.reshape(len(charges), 12, -1)),
        in_month=applies.any(axis=1).reshape(-1, 12),
        ratcheted=np.array([charge.ratcheted for charge in charges]),
        minimum_kw=np.array([charge.minimum_kw for charge in charges], dtype=float),
        peak_counts=np.array([charge.peaks for charge in charges]),
    )
