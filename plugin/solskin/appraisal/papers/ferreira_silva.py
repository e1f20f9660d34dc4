"""Ferreira and Silva, *Application of a costing methodology to estimate capital costs of solar thermal systems*.

For a dwelling's hot water. Costs are in euros of 2020, from Portuguese catalogues.
"""

from typing import NamedTuple

from solskin.appraisal.finance.discounting import simple_payback
from solskin.arrays import Values

CURRENCY, YEAR = "EUR", 2020
FUEL_PRICES = {"gas": 0.0622, "diesel": 0.0969, "electricity": 0.1732}  # per kWh, Table 8


class Sizes(NamedTuple):
    """The collector area, the store's volume and the pump's flow of a hot water system."""

    area_m2: Values
    store_m3: Values  # the best; 0.06 to 0.09 m³ per m² is acceptable
    flow_m3_h: Values


def hot_water_kwh(litres_per_day: Values, rise_k: Values) -> Values:
    """Give the annual heat demand for hot water, by Ferreira and Silva's equation 10.

    Parameters
    ----------
    litres_per_day : float or array
        The hot water drawn, in litres a day.
    rise_k : float or array
        The temperature rise from the mains to the tap, in K.

    Returns
    -------
    float or array
        The heat in kWh a year.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.hot_water_kwh(160, 30)), 2)
    2037.67
    """
    return litres_per_day * 4.187 / 3600 * rise_k * 365


def efficiency(eta0: Values, a1: Values, a2: Values, excess_k: Values, irradiance: Values) -> Values:
    """Give a collector's efficiency by Ferreira and Silva's equation 2, with its own coefficient for each loss term.

    Parameters
    ----------
    eta0 : float or array
        The peak collector efficiency, from 0 to 1.
    a1 : float or array
        The linear heat loss coefficient in W/(m²·K).
    a2 : float or array
        The quadratic heat loss coefficient in W/(m²·K²).
    excess_k : float or array
        The mean fluid temperature less the ambient temperature, in K.
    irradiance : float or array
        The irradiance on the collector plane in W/m².

    Returns
    -------
    float or array
        The efficiency as a fraction. Times area and irradiance, it is the useful power of equation 1.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.efficiency(0.74, 3.5, 0.015, excess_k=40, irradiance=800)), 3)
    0.535
    """
    return eta0 - (a1 * excess_k + a2 * excess_k**2) / irradiance


def pump_flow_m3_h(
    area_m2: Values, loss: Values = 3.6844, specific_heat: Values = 4045, density: Values = 1190
) -> Values:
    """Give the flow in the collector loop, by Ferreira and Silva's equation 3.

    Parameters
    ----------
    area_m2 : float or array
        The collector area in m².
    loss : float or array
        The collector's linear heat loss coefficient in W/(m²·K).
    specific_heat : float or array
        The fluid's specific heat capacity in J/(kg·K).
    density : float or array
        The fluid's density in kg/m³.

    Returns
    -------
    float or array
        The volume flow in m³/h.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.pump_flow_m3_h(4)), 2)
    0.11
    """
    return 10 * loss / specific_heat * area_m2 * 3600 / density


def sizes(hot_water_kwh: Values) -> Sizes:
    """Size a system by Ferreira and Silva's 1 m² of collector for each 500 kWh a year, and their equations 3 and 4.

    Parameters
    ----------
    hot_water_kwh : float or array
        The heat demand for hot water, in kWh a year.

    Returns
    -------
    Sizes
        The collector area `area_m2`, the store's volume `store_m3` and the pump's flow `flow_m3_h`.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> [round(float(size), 2) for size in ferreira_silva.sizes(2000)]
    [4.0, 0.28, 0.11]
    """
    area = hot_water_kwh / 500
    return Sizes(area, 0.07 * area, pump_flow_m3_h(area))


def _scaled_cost(unit_cost: float, reference: float, size: Values, exponent: float) -> Values:
    """Scale the cost of a part of the reference size to another size, by equation 5."""
    return unit_cost * reference * (size / reference) ** exponent


def collector_cost(area_m2: Values, eta0: Values, a1: Values) -> Values:
    """Give the cost of the collectors, by Ferreira and Silva's equation 6.

    The paper does not print the exponents of `eta0` and `a1`. Those used here reproduce its Table 1.

    Parameters
    ----------
    area_m2 : float or array
        The collector area in m².
    eta0 : float or array
        The peak collector efficiency, from 0 to 1.
    a1 : float or array
        The linear heat loss coefficient in W/(m²·K).

    Returns
    -------
    float or array
        The cost in euros of 2020.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.collector_cost(4, eta0=0.74, a1=3.5)), 2)
    689.95
    """
    return _scaled_cost(258, 2.5, area_m2, 0.3) * eta0**0.8732 * a1**0.1511


def pump_cost(flow_m3_h: Values) -> Values:
    """Give the cost of the circulation pump, by Ferreira and Silva's equation 7.

    Parameters
    ----------
    flow_m3_h : float or array
        The pump's volume flow in m³/h.

    Returns
    -------
    float or array
        The cost in euros of 2020.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.pump_cost(0.65)), 2)
    247.0
    """
    return _scaled_cost(322.45, 0.98, flow_m3_h, 0.6)


def store_cost(volume_m3: Values) -> Values:
    """Give the cost of the store, by Ferreira and Silva's equation 8.

    Parameters
    ----------
    volume_m3 : float or array
        The store's volume in m³.

    Returns
    -------
    float or array
        The cost in euros of 2020.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.store_cost(0.24)), 2)
    971.61
    """
    return _scaled_cost(3506, 0.32, volume_m3, 0.5)


def investment(collector: Values, store: Values, pump: Values) -> Values:
    """Give the installed cost by Ferreira and Silva's equation 9: the parts, 10 % for installation, 500 for pipework.

    Parameters
    ----------
    collector : float or array
        The cost of the collectors in euros.
    store : float or array
        The cost of the store in euros.
    pump : float or array
        The cost of the pump in euros.

    Returns
    -------
    float or array
        The cost in euros of 2020.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> round(float(ferreira_silva.investment(collector=690, store=972, pump=247)), 2)
    2599.9
    """
    return 1.1 * (collector + store + pump) + 500


def payback_by_fuel(investment: Values, heat_kwh: Values) -> dict[str, Values]:
    """Give the simple payback against each fuel, at the prices of Ferreira and Silva's Table 8.

    Parameters
    ----------
    investment : float or array
        The installed cost in euros.
    heat_kwh : float or array
        The solar heat that replaces the fuel, in kWh a year.

    Returns
    -------
    dict
        The payback in years for ``"gas"``, ``"diesel"`` and ``"electricity"``.

    Examples
    --------
    >>> from solskin.appraisal import ferreira_silva
    >>> paybacks = ferreira_silva.payback_by_fuel(2600, 2000)
    >>> {fuel: round(float(years), 2) for fuel, years in paybacks.items()}
    {'gas': 20.9, 'diesel': 13.42, 'electricity': 7.51}
    """
    return {fuel: simple_payback(investment, heat_kwh * price) for fuel, price in FUEL_PRICES.items()}
