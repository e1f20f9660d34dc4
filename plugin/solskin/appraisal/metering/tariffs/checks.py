"""Warnings about a tariff, and about how it is applied."""

from collections.abc import Iterator

from solskin.appraisal.metering.tariffs.tariff import KEY, Tariff
from solskin.case.schema import Case


def tariff_warnings(case: Case, tariff: Tariff, peak_kw: float) -> Iterator[str]:
    """Warn where a tariff does not fit the case, or is billed only roughly. `peak_kw` is that of the reference."""
    keys, currency = case.carrier.get("electricity"), case.economics.currency
    yield from tariff.notes
    if any(any(charge.tiers.prices) for charge in tariff.demand):
        yield "Demand is billed on hourly means. A 15-minute peak is higher, and PV takes less off it."
    if tariff.net_metering and keys and not keys.states("metering"):
        yield f"{KEY} offers net metering, but net billing was taken. carrier.electricity.metering says which you have."
    if tariff.currency and currency.upper() not in (tariff.currency, "$", "US$"):
        yield f"{KEY} is in {tariff.currency}, but economics.currency is {currency}. Nothing was converted."
    if not tariff.min_kw <= peak_kw <= tariff.max_kw:
        yield f"{KEY} is for peaks of {tariff.min_kw:,g} to {tariff.max_kw:,g} kW, and here it is {peak_kw:,.0f}."
    if case.battery and case.battery.dispatch == "prices":
        yield "The battery knows each month's load and PV ahead. A real controller saves less, above all on demand."
