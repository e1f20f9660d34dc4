"""The defaults that a result rests on, and the prices that look wrong."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from solskin.appraisal.account import Books
from solskin.appraisal.energies import COLD, HEAT
from solskin.appraisal.meter import Meter
from solskin.case.declaration import Assumption, Declaration, Uses
from solskin.case.fields import Table, declarations
from solskin.case.lookup import declared, tables_of
from solskin.case.schema import Case

_LIKE_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "€", "$", "£")
_DEAREST = 2.0  # per kWh or kg, in such a currency: several times any real price


def _uses(case: Case, meter: Meter, has_costs: bool) -> Uses:
    involved = {
        Uses.FUEL | Uses.HEATER: HEAT in meter.converted,
        Uses.CHILLER: COLD in meter.converted,
        Uses.SAVINGS: bool(case.skin or case.given),
        Uses.COSTS: has_costs,
        Uses.PV: meter.energies.pv is not None,
        Uses.SOLAR_HEAT: meter.energies.solar_heat is not None,
    }
    return Uses(sum(use.value for use, found in involved.items() if found))


@cache
def _assumed(table: type[Table], uses: Uses) -> list[tuple[str, Declaration]]:
    return [
        (name, about)
        for name, about in declarations(table).items()
        if about.assumed is not None and about.assumed in uses
    ]


def _defaults(case: Case, uses: Uses) -> Iterator[Assumption]:
    for prefix, table in tables_of(case):
        for name, about in _assumed(type(table), uses):
            value = table.__dict__[name]
            if value is not None and not table.states(name) and (about.matters is None or about.matters(table)):
                yield Assumption(prefix + name, value)


def assumptions(case: Case, books: Books) -> list[Assumption]:
    """Each default that the schema declares an assumption of this result."""
    meter, modelled = books.meter, books.quote.assumptions if books.quote else []
    in_use = case.model_copy(update={"carrier": {name: meter.rates(name) for name in meter.priced}})
    found = [*modelled, *_defaults(in_use, _uses(case, meter, books.quote is not None))]
    return sorted(found, key=lambda assumption: _rank(assumption.key))


@cache
def _rank(key: str) -> int:
    return min(use.value for use in declared(key).assumed or Uses.COSTS)


def price_doubts(case: Case, meter: Meter, assumed: list[Assumption]) -> list[str]:
    """Warnings of prices that nothing uses, that are in the wrong unit, or that are in the wrong currency."""
    unused = [name for name in case.carrier if name not in (*meter.priced, *meter.variant, "electricity", "gas")]
    doubts = [f"Nothing uses carrier.{name}. supply.heating_carrier says what the backup burns." for name in unused]
    currency = case.economics.currency
    if currency.upper() in _LIKE_THE_EURO:
        advice = "Prices are per kWh or kg, not in cents, per MWh or per tonne."
        dear = {key: price for key, price in _mean_prices(case, meter).items() if price > _DEAREST}
        doubts += [f"{key} is about {price:g}, which is implausible. {advice}" for key, price in dear.items()]
    if currency.upper() not in ("EUR", "€"):
        in_euros = ", ".join(entry.key for entry in assumed if entry.value and "¤" in declared(entry.key).unit)
        if in_euros:
            doubts.append(f"The currency is {currency}, but these defaults are in euros: {in_euros}. Give them.")
    return doubts


def _mean_prices(case: Case, meter: Meter) -> dict[str, float]:
    prices = {"economics.co2_price_per_kg": case.economics.co2_price_per_kg}
    for name in meter.priced:
        for key in ("price", "export_price"):
            price = meter.hours.of(meter.rates(name), key, f"carrier.{name}")
            prices[f"carrier.{name}.{key}"] = float(price.mean()) if isinstance(price, np.ndarray) else price or 0.0
    return prices
