"""Reads a record of OpenEI's Utility Rate Database (URDB), in any version of its API or in its bulk form."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from solskin.appraisal.metering.tariffs.tariff import CALENDAR_SHAPE, KEY, DemandCharge, Tariff, Tier, Tiers
from solskin.arrays import Array
from solskin.errors import InputError
from solskin.files.text import read_text

_TIER_UNITS = ("kwh", "kwh daily", "kwh/kw", "kwh/kw daily")
_PER_MONTH = {"$/month": 1.0, "$/day": 365 / 12, "$/year": 1 / 12}
# Fields that describe the record, or say who may have the tariff
_DESCRIPTIVE_FIELDS = """
    label uri revisions approved is_default isdefault utility eiaid country name startdate enddate supercedes supersedes
    sector servicetype description source sourcereference sourceparent basicinformationcomments energycomments
    demandcomments voltagecategory voltageminimum voltagemaximum phasewiring peakkwcapacityhistory peakkwhusagemin
    peakkwhusagemax peakkwhusagehistory minenergy maxenergy demandunits fixedchargeeaaddl latest_update utility_info
    coincidentrateschedule coincidentrateunit coincidentrateunits demandwindow _id ratename utilityname effectivedate
    energymin energymax voltagemin voltagemax demandhist energyhist energytoulabels demandlabels coincidentsched
"""


def _api_name(name: str) -> str:
    """Give a field's name in the API. The bulk download writes it in camel case, and shortens two endings."""
    return re.sub(r"(?<=day|end)sched$", "schedule", name.lower().replace("strux", "structure"))


class _UrdbRecord:
    """A URDB record that remembers which fields were read, so that the rest can be warned of."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self.names = {_api_name(str(name)): str(name) for name in fields}
        self.unread = {name: fields[written] for name, written in self.names.items()}
        self.unapplied: list[str] = []  # what has been read, and is not billed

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


def _tiers(period: Any, name: str) -> Tiers:
    """Read a period's tiers. As in SAM, those in kWh that follow one in kWh/kW divide it up, and replace its price."""
    stated = (str(tier.get("unit") or "").strip().lower() if name.startswith("energy") else "" for tier in period)
    units = list(accumulate(stated, lambda last, unit: unit or last, initial="kwh"))[1:]
    if not set(units[:-1]) <= set(_TIER_UNITS) or len({"daily" in unit for unit in units[:-1]}) > 1:
        raise InputError(f"the tiers in `{name}` are in {' and '.join(sorted(set(units)))}, which cannot be billed.")
    tiers, limit_per_kw, last = [], math.inf, ("", 0.0)
    for index, (tier, unit) in enumerate(zip(period, units, strict=True), 1):
        if tier.get("rate") is None and tier.get("adj") is None:
            raise InputError(f"a tier in `{name}` has no `rate`.")
        price = sum(_number(tier.get(part) or 0, name) for part in ("rate", "adj"))
        limit = math.inf if index == len(period) or tier.get("max") is None else _number(tier["max"], f"{name}.max")
        if limit < 0 or (unit == last[0] and (limit < last[1] or math.isinf(last[1]))):
            raise InputError(f"the `max` of the tiers in `{name}` are missing, or do not rise.")
        last = unit, limit
        if "/kw" in unit or index == len(period):
            limit, limit_per_kw = math.inf, limit
        if not ("/kw" in unit and index + 1 < len(period) and "/kw" not in units[index]):
            tiers.append(Tier(price, limit, limit_per_kw, "daily" in unit))
    return tuple(tiers)


def _rate_structure(record: _UrdbRecord, name: str) -> list[Tiers]:
    periods = record.read_field(name) or []
    periods = [
        next((tiers for key, tiers in period.items() if key.endswith("Tiers")), None)
        if type(period) is dict
        else period
        for period in (periods if isinstance(periods, list) else [None])
    ]
    if not all(isinstance(tiers, list) and tiers and all(type(tier) is dict for tier in tiers) for tiers in periods):
        raise InputError(f"`{name}` is not a list of periods, each a list of tiers.")
    if any(tier.get("sell") for tiers in periods for tier in tiers):
        record.unapplied.append(f"`sell` in `{name}` (exports earn export_price)")
    return [_tiers(tiers, name) for tiers in periods]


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
    tables = [_period_table(record, f"{kind}{days}schedule", (12, 24), count) for days in ("weekday", "weekend")]
    return np.stack(tables, axis=1)


def _demand_charges(record: _UrdbRecord) -> Iterator[DemandCharge]:
    """Yield the record's demand charges. A ratchet acts on the flat one, or if there is none, on those by period."""
    flat = _rate_structure(record, "flatdemandstructure")
    if by_period := _rate_structure(record, "demandratestructure"):
        calendar = _period_calendar(record, "demand", len(by_period))
        yield from (DemandCharge(calendar == index, not flat, tiers) for index, tiers in enumerate(by_period))
    if flat:
        months = _period_table(record, "flatdemandmonths", (12,), len(flat)).repeat(48).reshape(CALENDAR_SHAPE)
        yield from (DemandCharge(months == index, True, tiers) for index, tiers in enumerate(flat))
    record.read_field("demandweekdayschedule", "demandweekendschedule", "flatdemandmonths")
    for name in ("demandrateunit", "demandrateunits", "flatdemandunit", "flatdemandunits"):
        if (unit := str(record.read_field(name) or "kW")).lower() != "kw":
            record.unapplied.append(f"`{record.names[name]}` = {unit} (demand is billed by the kW)")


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
    if not (energy := _rate_structure(record, "energyratestructure")):
        raise InputError("it has no `energyratestructure`.")
    fixed, _ = _monthly_charge(record, "fixedchargefirstmeter", "fixedchargeunits")
    older_fixed = record.read_number("fixedmonthlycharge")
    minimum, unit = _monthly_charge(record, "mincharge", "minchargeunits")
    periods, demand = _period_calendar(record, "energy", len(energy)), list(_demand_charges(record))
    shares, months = _ratchet(record)
    tariff = Tariff(
        periods,
        energy,
        demand,
        fixed or older_fixed,
        minimum=max(record.read_number("minmonthlycharge"), minimum * (unit != "$/year")),
        yearly_minimum=max(record.read_number("annualmincharge"), 12 * minimum * (unit == "$/year")),
        min_kw=record.read_number("peakkwcapacitymin", "mindemand", "demandmin"),
        max_kw=record.read_number("peakkwcapacitymax", "maxdemand", "demandmax") or math.inf,
        ratchet_shares=shares,
        ratchet_months=months,
        adders=_monthly_values(record, "fueladjustmentsmonthly"),
        currency="USD",
    )
    rules = record.read_field("dgrules", "usenetmetering")
    net_metering = rules is True or str(rules).lower() == "net metering"
    if rules and not net_metering and str(rules).lower() not in ("net billing instantaneous", "net billing hourly"):
        record.unapplied.append(f"`dgrules` = {rules}")

    record.read_field(*_DESCRIPTIVE_FIELDS.split())
    unread = [f"`{record.names[name]}`" for name, value in record.unread.items() if _has_value(value)]
    names = ", ".join(dict.fromkeys(record.unapplied + unread))
    notes = [f"{KEY}: these fields may change the bill, and were not applied: {names}."] if names else []
    if any(shares) and any(charge.ratcheted and np.ptp(1 * charge.when, axis=(1, 2)).any() for charge in demand):
        notes.append(
            f"{KEY}: the record does not say which of its demand periods have the ratchet, so each was held to the "
            "earlier peaks of its own hours. If the utility's terms differ, type the tariff as a table."
        )
    return replace(tariff, net_metering=net_metering, notes=tuple(notes))


def urdb_tariff(given: Path | Mapping[str, object]) -> Tariff:
    """Read the one tariff in a URDB JSON file or record. Its notes name the fields that were not applied."""
    where = f"{KEY}: {given}" if isinstance(given, Path) else KEY
    try:
        content = json.loads(read_text(given)[0]) if isinstance(given, Path) else given
        records = content.get("items", [content]) if isinstance(content, Mapping) else content
        if not isinstance(records, list) or len(records) != 1 or not isinstance(records[0], Mapping):
            raise InputError("it does not hold exactly one tariff. Copy one out, or download it by its label.")
        return _tariff_from_record(_UrdbRecord(records[0]))
    except json.JSONDecodeError as error:
        raise InputError(f"{where}: this is not JSON ({error}).") from None
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix(f'{given}: ')}") from None
