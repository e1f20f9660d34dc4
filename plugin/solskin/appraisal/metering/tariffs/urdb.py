"""Reads a record of OpenEI's Utility Rate Database (URDB), in any version of its API."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from solskin.appraisal.metering.tariffs.tariff import CALENDAR_SHAPE, KEY, DemandCharge, Tariff, Tiers
from solskin.arrays import Array
from solskin.errors import InputError
from solskin.files.text import read_text

_TIER_UNITS = {"kwh": (False, False), "kwh daily": (True, False), "kwh/kw": (False, True), "kwh/kw daily": (True, True)}
_PER_MONTH = {"$/month": 1.0, "$/day": 365 / 12, "$/year": 1 / 12}
# Fields that describe the record, or say who may have the tariff
_DESCRIPTIVE_FIELDS = """
    label uri revisions approved is_default isdefault utility eiaid country name startdate enddate supercedes supersedes
    sector servicetype description source sourcereference sourceparent basicinformationcomments energycomments
    demandcomments voltagecategory voltageminimum voltagemaximum phasewiring peakkwcapacityhistory peakkwhusagemin
    peakkwhusagemax peakkwhusagehistory minenergy maxenergy demandunits fixedchargeeaaddl latest_update utility_info
    coincidentrateschedule coincidentrateunit coincidentrateunits demandwindow _id
"""


class _UrdbRecord:
    """A URDB record that remembers which fields were read, so that the rest can be warned of."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self.names = {str(name).lower(): str(name) for name in fields}
        self.unread = {name: fields[written] for name, written in self.names.items()}

    def read_field(self, *names: str) -> Any:
        """Mark these fields as read, and give the first that has a value."""
        values = [self.unread.pop(name, None) for name in names]
        return next((value for value in values if value is not None), None)

    def read_number(self, *names: str) -> float:
        return _number(self.read_field(*names) or 0, names[0])


def _number(value: Any, name: str) -> float:
    try:
        if math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError):
        pass
    raise InputError(f"`{name}` has {value!r}, which is not a number.")


def _tiers(period: Any, name: str, unapplied: list[str]) -> Tiers:
    if not isinstance(period, list) or not period or not all(isinstance(tier, dict) for tier in period):
        raise InputError(f"`{name}` is not a list of periods, each a list of tiers.")
    if any(tier.get("rate") is None and tier.get("adj") is None for tier in period):
        raise InputError(f"a tier in `{name}` has no `rate`.")
    prices = tuple(sum(_number(tier.get(part) or 0, name) for part in ("rate", "adj")) for tier in period)
    limits = tuple(_number(tier.get("max"), f"{name}.max") for tier in period[:-1])
    if any(low > high for low, high in pairwise((0.0, *limits))):
        raise InputError(f"the `max` of the tiers in `{name}` do not rise.")
    if any(tier.get("sell") for tier in period):
        unapplied.append(f"`sell` in `{name}` (exports earn export_price)")

    units = {str(tier.get("unit") or "kwh").strip().lower() for tier in period[:-1]}
    if name != "energyratestructure" or not units:
        return Tiers(prices, limits)
    if len(units) > 1 or not units <= set(_TIER_UNITS):
        raise InputError(f"the tiers in `{name}` are in {' and '.join(sorted(units))}, which cannot be billed.")
    return Tiers(prices, limits, *_TIER_UNITS[units.pop()])


def _rate_structure(record: _UrdbRecord, name: str, unapplied: list[str]) -> list[Tiers]:
    periods = record.read_field(name) or []
    return [_tiers(period, name, unapplied) for period in (periods if isinstance(periods, list) else [periods])]


def _period_table(record: _UrdbRecord, name: str, shape: tuple[int, ...], count: int) -> Array:
    try:
        indices = np.array(record.read_field(name), dtype=float)
    except (TypeError, ValueError):
        indices = np.zeros(0)
    if indices.shape != shape or np.isnan(indices).any():
        raise InputError(f"`{name}` is missing or has a hole. It needs {' by '.join(map(str, shape))} numbers.")
    if len(unknown := indices[~np.isin(indices, range(count))]):
        raise InputError(f"`{name}` names the period {unknown[0]:g}, but there are only periods 0 to {count - 1}.")
    return indices.astype(int)


def _period_calendar(record: _UrdbRecord, kind: str, count: int) -> Array:
    return np.stack(
        [_period_table(record, f"{kind}{days}schedule", (12, 24), count) for days in ("weekday", "weekend")], 1
    )


def _demand_charges(record: _UrdbRecord, unapplied: list[str]) -> Iterator[DemandCharge]:
    """Yield the record's demand charges. A ratchet acts on the flat one, or if there is none, on those by period."""
    flat = _rate_structure(record, "flatdemandstructure", unapplied)
    if by_period := _rate_structure(record, "demandratestructure", unapplied):
        calendar = _period_calendar(record, "demand", len(by_period))
        yield from (DemandCharge(calendar == index, tiers, not flat) for index, tiers in enumerate(by_period))
    if flat:
        months = np.broadcast_to(
            _period_table(record, "flatdemandmonths", (12,), len(flat))[:, None, None], CALENDAR_SHAPE
        )
        yield from (DemandCharge(months == index, tiers, True) for index, tiers in enumerate(flat))
    record.read_field("demandweekdayschedule", "demandweekendschedule", "flatdemandmonths")
    for name in ("demandrateunit", "demandrateunits", "flatdemandunit", "flatdemandunits"):
        if (unit := str(record.read_field(name) or "kW")).lower() != "kw":
            unapplied.append(f"`{record.names[name]}` = {unit} (demand is billed by the kW)")


def _monthly_charge(record: _UrdbRecord, name: str, unit_name: str) -> tuple[float, str]:
    """Give a charge converted to $ a month, and the unit that it was stated in."""
    unit = str(record.read_field(unit_name) or "$/month").lower()
    if unit not in _PER_MONTH:
        raise InputError(f"`{unit_name}` is {unit!r}. It should be one of {', '.join(_PER_MONTH)}.")
    return record.read_number(name) * _PER_MONTH[unit], unit


def _monthly_values(record: _UrdbRecord, name: str) -> tuple[float, ...]:
    values = record.read_field(name) or [0] * 12
    if not isinstance(values, list) or len(values) != 12:
        raise InputError(f"`{name}` needs 12 values.")
    return tuple(_number(value or 0, name) for value in values)


def _ratchet(record: _UrdbRecord) -> tuple[tuple[float, ...], int]:
    """Give the share of each month's peak that later months pay for at least, and for how many months."""
    share, lookback = record.read_number("lookbackpercent"), int(record.read_number("lookbackrange"))
    if share > 1:
        raise InputError(f"`lookbackpercent` is a fraction: for {share:g} %, write {share / 100:g}.")
    counted = _monthly_values(record, "lookbackmonths")
    return tuple(share * (month or not any(counted)) for month in counted), min(lookback or 11, 12)


def _has_value(value: object) -> bool:
    return any(map(_has_value, value)) if isinstance(value, list) else bool(value)


def _tariff_from_record(record: _UrdbRecord) -> Tariff:
    unapplied: list[str] = []
    if not (energy := _rate_structure(record, "energyratestructure", unapplied)):
        raise InputError("it has no `energyratestructure`.")
    fixed, _ = _monthly_charge(record, "fixedchargefirstmeter", "fixedchargeunits")
    older_fixed = record.read_number("fixedmonthlycharge")
    minimum, unit = _monthly_charge(record, "mincharge", "minchargeunits")
    periods, demand = _period_calendar(record, "energy", len(energy)), list(_demand_charges(record, unapplied))
    shares, months = _ratchet(record)
    tariff = Tariff(
        periods,
        energy,
        demand,
        fixed or older_fixed,
        minimum=max(record.read_number("minmonthlycharge"), minimum * (unit != "$/year")),
        yearly_minimum=max(record.read_number("annualmincharge"), 12 * minimum * (unit == "$/year")),
        min_kw=record.read_number("peakkwcapacitymin", "mindemand"),
        max_kw=record.read_number("peakkwcapacitymax", "maxdemand") or math.inf,
        ratchet_shares=shares,
        ratchet_months=months,
        adders=_monthly_values(record, "fueladjustmentsmonthly"),
        currency="USD",
    )
    rules = record.read_field("dgrules", "usenetmetering")
    net_metering = rules is True or str(rules).lower() == "net metering"
    if rules and not net_metering and str(rules).lower() not in ("net billing instantaneous", "net billing hourly"):
        unapplied.append(f"`dgrules` = {rules}")

    record.read_field(*_DESCRIPTIVE_FIELDS.split())
    unapplied += [f"`{record.names[name]}`" for name, value in record.unread.items() if _has_value(value)]
    notes = [f"{KEY}: these fields may change the bill, and were not applied: {', '.join(dict.fromkeys(unapplied))}."]
    return replace(tariff, net_metering=net_metering, notes=tuple(notes if unapplied else ()))


def urdb_tariff(given: Path | Mapping[str, object]) -> Tariff:
    """Read the one tariff in a URDB JSON file or record. Its notes name the fields that were not applied."""
    where = f"{KEY}: {given}" if isinstance(given, Path) else KEY
    try:
        content = json.loads(read_text(given)[0]) if isinstance(given, Path) else given
        records = content.get("items", [content]) if isinstance(content, Mapping) else content
        if not isinstance(records, list) or len(records) != 1 or not isinstance(records[0], Mapping):
            raise InputError("it does not hold exactly one tariff. Download one by its label, with detail=full.")
        return _tariff_from_record(_UrdbRecord(records[0]))
    except json.JSONDecodeError as error:
        raise InputError(f"{where}: this is not JSON ({error}).") from None
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix(f'{given}: ')}") from None
