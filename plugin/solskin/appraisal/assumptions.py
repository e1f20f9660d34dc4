"""The defaults that a result rests on."""

from typing import Any

import numpy as np

from solskin.appraisal.carriers import Meter
from solskin.appraisal.costs import Costs
from solskin.case.fields import Table
from solskin.case.money import Carrier
from solskin.case.schema import Case

_LIKE_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "€", "$", "£")
_NOTHING = Carrier.model_construct()


def _defaults(table: Table, prefix: str, keys: list[str], values: Any = None) -> list[str]:
    found = ((key, getattr(values or table, key)) for key in keys if not table.states(key))
    return [
        f"{prefix}.{key} = {value:g}" if isinstance(value, float) else f"{prefix}.{key} = {value}"
        for key, value in found
    ]


def _price_doubts(case: Case, meter: Meter) -> list[str]:
    unused = [name for name in case.carrier if name not in (*meter.priced, *meter.variant, "electricity", "gas")]
    doubts = [f"Nothing uses carrier.{name}. supply.heating_carrier says what the backup burns." for name in unused]
    if case.economics.currency.upper() not in _LIKE_THE_EURO:
        return doubts
    prices = {"economics.co2_price_per_kg": case.economics.co2_price_per_kg}
    for name in meter.priced:
        for key in ("price", "export_price"):
            price = meter.hours.of(meter.rates(name), key, f"carrier.{name}")
            prices[f"carrier.{name}.{key}"] = price.mean() if isinstance(price, np.ndarray) else price or 0.0
    advice = "Prices are per kWh or kg, not in cents, per MWh or per tonne."
    return doubts + [
        f"{key} is about {price:g}, which is implausible. {advice}" for key, price in prices.items() if price > 2
    ]


def assumptions(case: Case, meter: Meter, costs: Costs | None) -> tuple[list[str], list[str]]:
    """Each default price, cost and factor in use, and warnings of prices that look wrong."""
    energies = meter.energies
    heated = bool(meter.supply_keys - {"cooling_cop"})
    listed = _defaults(case.supply, "supply", ["heating_carrier"] * heated + sorted(meter.supply_keys))
    if not (case.skin or case.given):
        return listed, []
    for name in meter.priced:
        keys = ["price", "primary_factor", "co2_kg_kwh", "escalation"]
        keys += ["export_price", "export_credit"] * (name == "electricity" and energies.pv is not None)
        listed += _defaults(case.carrier.get(name, _NOTHING), f"carrier.{name}", keys, meter.rates(name))
    if costs is None:
        return listed, []
    in_euros = [
        entry.partition(" ")[0] for entry in listed + costs.assumptions if "price =" in entry or "cost_per" in entry
    ]
    listed += costs.assumptions
    for name, skin in case.skin.items():
        listed += _defaults(skin, f"skin.{name}", ["replaces_cost_per_m2"] * bool(skin.on))
    listed += _defaults(case.cost, "cost", ["maintenance_share"] * (case.cost.maintenance_per_year is None))
    wear = ["pv_degradation"] * (energies.pv is not None) + ["thermal_degradation"] * (energies.solar_heat is not None)
    listed += _defaults(case.economics, "economics", ["currency", "years", "discount_rate", "rates", *wear])
    if case.embodied and case.embodied.materials:
        listed += _defaults(case.embodied, "embodied", ["transport_kwh", "installation_share"])
    currency = case.economics.currency
    doubts = _price_doubts(case, meter)
    if in_euros and currency.upper() not in ("EUR", "€"):
        doubts.append(f"The currency is {currency}, but these defaults are in euros: {', '.join(in_euros)}. Give them.")
    return listed, doubts
