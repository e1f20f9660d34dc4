"""Warns of prices that look wrong, and of a tariff that does not fit."""

from collections.abc import Callable, Iterator

import numpy as np

from solskin.appraisal.metering.meter import Meter
from solskin.appraisal.metering.tariffs.tariff import KEY
from solskin.case.declaration import Assumption
from solskin.case.dotted_keys import declaration_of
from solskin.case.schema import Case

_LIKE_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "€", "$", "£")
_MAX_PRICE = 2.0  # per kWh or kg, in such a currency: several times any real price


def price_warnings(case: Case, meter: Meter, assumed: Callable[[], list[Assumption]]) -> list[str]:
    """Warn of prices that nothing uses, that are in the wrong unit, or that are in the wrong currency."""
    known = (*meter.priced_carriers, *meter.variant, "electricity", "gas")
    unused = [name for name in case.carrier if name not in known]
    warnings = [f"Nothing uses carrier.{name}. supply.heating_carrier says what the backup burns." for name in unused]
    currency = case.economics.currency
    if currency.upper() in _LIKE_THE_EURO:
        advice = "Prices are per kWh or kg, not in cents, per MWh or per tonne."
        high = {key: price for key, price in _mean_prices(case, meter).items() if price > _MAX_PRICE}
        warnings += [f"{key} is about {price:g}, which is implausible. {advice}" for key, price in high.items()]
    if currency.upper() not in ("EUR", "€"):
        in_euros = ", ".join(entry.key for entry in assumed() if entry.value and "¤" in declaration_of(entry.key).unit)
        if in_euros:
            warnings.append(f"The currency is {currency}, but these defaults are in euros: {in_euros}. Give them.")
    return warnings


def _mean_prices(case: Case, meter: Meter) -> dict[str, float]:
    prices = {"economics.co2_price_per_kg": case.economics.co2_price_per_kg}
    for name, rates in meter.priced_carriers.items():
        for key in ("price", "export_price", "resale_price"):
            if getattr(rates, key) is not None:
                price = meter.hours.values_of(rates, key, f"carrier.{name}")
                prices[f"carrier.{name}.{key}"] = float(price.mean()) if isinstance(price, np.ndarray) else price
    if meter.electricity and meter.use_carrier("electricity").tariff is not None:
        first_tiers = meter.electricity.connection.schedule.energy.prices[:, 0]
        prices["a kWh's price in carrier.electricity.tariff"] = float(np.median(first_tiers))
    return prices


def tariff_warnings(case: Case, meter: Meter) -> Iterator[str]:
    """Warn where a tariff does not fit the case, or is billed only roughly."""
    if not (meter.is_itemised and meter.electricity):
        return
    keys, tariff, currency = case.rates("electricity"), meter.electricity.connection.tariff, case.economics.currency
    yield from tariff.notes
    if any(tier.price for charge in tariff.demand for tier in charge.tiers):
        yield "Demand is billed on hourly means. A 15-minute peak is higher, and PV takes less off it."
    if tariff.net_metering and not keys.states("metering"):
        yield f"{KEY} offers net metering, but net billing was taken. carrier.electricity.metering says which you have."
    if tariff.currency and keys.price is not None:
        yield f"carrier.electricity.price was added to {KEY}, whose rates may include the supply of energy already."
    if tariff.currency and currency.upper() not in (tariff.currency, "$", "US$"):
        yield f"{KEY} is in {tariff.currency}, but economics.currency is {currency}. Nothing was converted."
    if (
        tariff.currency
        and not tariff.min_kw <= (kw := meter.electricity.reference_flows.imported.max()) <= tariff.max_kw
    ):
        yield f"{KEY} is for peaks of {tariff.min_kw:,g} to {tariff.max_kw:,g} kW, and here it is {kw:,.0f}."
    if case.battery and case.battery.dispatch == "prices":
        yield "The battery knows each month's load and PV ahead. A real controller saves less, above all on demand."
