"""Ferreira and Silva, *Application of a costing methodology to estimate capital costs of solar thermal systems*.

For a dwelling's hot water. Costs are in euros of 2020, from Portuguese catalogues.
"""

from typing import NamedTuple

from solskin.appraisal.finance.discounting import simple_payback
from solskin.arrays import Values

CURRENCY, YEAR = "EUR", 2020
FUEL_PRICES = {"gas": 0.0622, "diesel": 0.0969, "electricity": 0.1732}  # per kWh, Table 8


class Sizes(NamedTuple):
    area_m2: Values
    store_m3: Values  # the best; 0.06 to 0.09 m³ per m² is acceptable
    flow_m3_h: Values


def hot_water_kwh(litres_per_day: Values, rise_k: Values) -> Values:
    """Equation 10."""
    return litres_per_day * 4.187 / 3600 * rise_k * 365


def efficiency(eta0: Values, a1: Values, a2: Values, excess_k: Values, irradiance: Values) -> Values:
    """Equation 2, with a coefficient of its own for each loss term. Times area and irradiance, it is equation 1."""
    return eta0 - (a1 * excess_k + a2 * excess_k**2) / irradiance


def pump_flow_m3_h(
    area_m2: Values, loss: Values = 3.6844, specific_heat: Values = 4045, density: Values = 1190
) -> Values:
    """Equation 3."""
    return 10 * loss / specific_heat * area_m2 * 3600 / density


def sizes(hot_water_kwh: Values) -> Sizes:
    """A square metre for each 500 kWh a year, and equations 3 and 4."""
    area = hot_water_kwh / 500
    return Sizes(area, 0.07 * area, pump_flow_m3_h(area))


def _scaled(unit_cost: float, reference: float, size: Values, exponent: float) -> Values:
    """Equation 5."""
    return unit_cost * reference * (size / reference) ** exponent


def collector_cost(area_m2: Values, eta0: Values, a1: Values) -> Values:
    """Equation 6. The paper does not print the two exponents; these reproduce its Table 1."""
    return _scaled(258, 2.5, area_m2, 0.3) * eta0**0.8732 * a1**0.1511


def pump_cost(flow_m3_h: Values) -> Values:
    """Equation 7."""
    return _scaled(322.45, 0.98, flow_m3_h, 0.6)


def store_cost(volume_m3: Values) -> Values:
    """Equation 8."""
    return _scaled(3506, 0.32, volume_m3, 0.5)


def investment(collector: Values, store: Values, pump: Values) -> Values:
    """Equation 9: the components, 10 % for installation, and 500 for the pipework."""
    return 1.1 * (collector + store + pump) + 500


def payback_by_fuel(investment: Values, heat_kwh: Values) -> dict[str, Values]:
    """Table 8: years to repay, were the sun to replace this much heat at each fuel's price."""
    return {fuel: simple_payback(investment, heat_kwh * price) for fuel, price in FUEL_PRICES.items()}
