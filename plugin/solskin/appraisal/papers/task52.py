"""Mauthner and Herkel, *Classification and benchmarking of solar thermal systems in urban environments*.

IEA SHC Task 52, report C1. Costs are in euros of 2016, installed, without VAT or subsidies.
"""

import warnings
from typing import NamedTuple

import numpy as np

from solskin.appraisal.finance.discounting import levelised_cost
from solskin.arrays import Values
from solskin.errors import InputError, suggest

CURRENCY, YEAR = "EUR", 2016
IRRADIATION_KWH_M2 = 1343.0  # on the best plane, in the climates of the sample
PUMP_SHARE = 0.015  # electricity per unit of heat


class Span(NamedTuple):
    low: float
    typical: float
    high: float


class Category(NamedTuple):
    """The benchmarks of one kind of system: a column of Tables 4 to 6. All is per m² of gross collector area."""

    title: str
    area_m2: Span
    store_litres_m2: Span
    yield_kwh_m2: Span
    solar_fraction: Span
    cost_per_m2: Span
    material_per_m2: Span
    maintenance_share: float  # of the material cost, each year


def _category(title: str, maintenance_share: float, *spans: tuple[float, float, float]) -> Category:
    area, store, heat, fraction, cost, material = (Span(*span) for span in spans)
    return Category(title, area, store, heat, fraction, cost, material, maintenance_share)


# fmt: off
CATEGORIES = {
    "dhw-sfh": _category(
        "Hot water, single-family home", 0.01,
        (5, 7, 10), (50, 65, 80), (330, 380, 430), (0.60, 0.68, 0.75), (810, 930, 1050), (660, 700, 740)),
    "cs-sfh": _category(
        "Combi system, single-family home", 0.01,
        (12, 18, 24), (60, 85, 110), (310, 330, 350), (0.15, 0.20, 0.40), (670, 760, 860), (570, 610, 660)),
    "cs-mfh": _category(
        "Combi system, multi-family home", 0.01,
        (30, 100, 300), (70, 95, 120), (350, 400, 450), (0.10, 0.15, 0.25), (520, 660, 800), (440, 550, 660)),
    "sbh": _category(
        "Block heating, daily store", 0.0075,
        (500, 1000, 5000), (75, 100, 125), (350, 390, 450), (0.10, 0.20, 0.25), (420, 540, 660), (370, 470, 570)),
    "sbh-seasonal": _category(
        "Block heating, seasonal store", 0.0075,
        (1000, 5000, 10000), (1400, 2400, 3400), (260, 300, 340), (0.40, 0.50, 0.75), (480, 640, 800), (400, 540, 670)),
    "sdh": _category(
        "District heating, daily store", 0.0075,
        (5000, 10000, 20000), (90, 120, 150), (380, 410, 460), (0.05, 0.12, 0.20), (210, 240, 270), (190, 220, 250)),
    "sdh-seasonal": _category(
        "District heating, seasonal store", 0.0075,
        (20000, 50000, 70000), (1500, 2500, 3500), (340, 365, 390), (0.4, 0.5, 0.6), (250, 290, 330), (230, 270, 310)),
}
# fmt: on


class CostCurve(NamedTuple):
    """A specific cost of factor · size ^ exponent + floor, in euros per `unit`, fitted from `low` to `high`."""

    factor: float
    exponent: float
    floor: float
    low: float
    high: float
    unit: str

    def specific_cost_at(self, size: Values) -> Values:
        """Give the specific cost at this size, in euros per `unit`."""
        return self.factor * size**self.exponent + self.floor

    def out_of_range_warning(self, name: str, size: Values) -> str | None:
        """Give a warning if any size lies outside the curve's range, or else None."""
        if np.all((size >= self.low) & (size <= self.high)):
            return None
        span = f"{self.low:,g} to {self.high:,g} {self.unit}"
        return f"Task 52's {name} cost curve holds from {span}, so its cost for this size is an extrapolation."


COST_CURVES = {  # Equations 5 to 11
    "hot-water-tank": CostCurve(114.5, -1.441, 1250, 0.2, 1, "m³"),
    "pressurised-tank": CostCurve(403.5, -0.4676, 750, 0.5, 500, "m³"),
    "open-tank": CostCurve(11680, -0.5545, 130, 500, 50000, "m³"),
    "borehole": CostCurve(25330, -0.685, 30, 5000, 100000, "m³"),
    "pit": CostCurve(15630, -0.6156, 25, 1000, 200000, "m³"),
    "roof-system": CostCurve(794.6, -0.305, 450, 5, 5000, "m²"),
    "ground-system": CostCurve(598700, -1.021, 190, 5000, 500000, "m²"),
}


def specific_cost(curve: str, size: Values) -> Values:
    """Give the specific cost of a store or a whole system, by Task 52's equations 5 to 11.

    Parameters
    ----------
    curve : str
        A name in `COST_CURVES`, such as ``"pit"`` or ``"roof-system"``.
    size : float or array
        A store's volume in m³, or a system's gross collector area in m². Outside the curve's range there is a warning.

    Returns
    -------
    float or array
        Euros of 2016 per m³ of store, or per m² of a whole system with its daily store.

    Examples
    --------
    >>> from solskin.appraisal import task52
    >>> round(float(task52.specific_cost("pit", 10_000)), 2)
    78.9
    """
    if curve not in COST_CURVES:
        raise InputError(f"there is no cost curve {curve!r}. {suggest(curve, COST_CURVES)}")
    if not np.all(np.asarray(size) > 0):
        raise InputError("the size must be above 0.")
    if warning := COST_CURVES[curve].out_of_range_warning(curve, size):
        warnings.warn(warning, stacklevel=2)
    return COST_CURVES[curve].specific_cost_at(size)


def scale_yield(yield_kwh_m2: Values, irradiation_kwh_m2: Values) -> Values:
    """Move a central European solar yield to another site, by Task 52's equation 4.

    Parameters
    ----------
    yield_kwh_m2 : float or array
        The annual yield in central Europe, in kWh per m² of gross collector area.
    irradiation_kwh_m2 : float or array
        The annual irradiation on the site's best plane, in kWh/m².

    Returns
    -------
    float or array
        The annual yield at the site, in kWh/m².

    Examples
    --------
    >>> from solskin.appraisal import task52
    >>> round(float(task52.scale_yield(380, 1800)), 2)
    509.31
    """
    return yield_kwh_m2 * irradiation_kwh_m2 / IRRADIATION_KWH_M2


class Estimate(NamedTuple):
    """A system's sizes, and the ranges of its annual solar heat, its cost in euros and its LCOH in euros per kWh."""

    area_m2: float
    store_m3: float
    solar_heat_kwh: Span
    investment: Span
    lcoh: Span  # at the typical yield, over the range of costs


def estimate(
    category: str,
    area_m2: float | None = None,
    irradiation_kwh_m2: float = IRRADIATION_KWH_M2,
    *,
    rate: float = 0.03,
    years: int = 25,
    electricity_price: float = 0.24,
) -> Estimate:
    """Estimate a system from Task 52's Tables 4 to 6 and its equations 3 and 4 alone, with no weather file.

    Parameters
    ----------
    category : str
        A name in `CATEGORIES`, such as ``"dhw-sfh"``.
    area_m2 : float, optional
        The gross collector area in m², by default the category's typical one. Outside its range there is a warning.
    irradiation_kwh_m2 : float
        The annual irradiation on the site's best plane, in kWh/m², from 300 to 3200.
    rate : float
        The real discount rate, as a fraction a year.
    years : int
        The analysis period in years.
    electricity_price : float
        The price of the pump's electricity, in euros per kWh.

    Returns
    -------
    Estimate
        `area_m2` and `store_m3`, then a low, typical and high value of each of `solar_heat_kwh` in kWh a year,
        `investment` in euros of 2016, and `lcoh` in euros per kWh.

    Examples
    --------
    >>> from solskin.appraisal import task52
    >>> system = task52.estimate("dhw-sfh", area_m2=6)
    >>> round(float(system.solar_heat_kwh.typical), 2), round(float(system.lcoh.typical), 3)
    (2280.0, 0.163)
    """
    if category not in CATEGORIES:
        raise InputError(f"there is no category {category!r}. {suggest(category, CATEGORIES)}")
    kind = CATEGORIES[category]
    area = kind.area_m2.typical if area_m2 is None else area_m2
    if not (area > 0 and 300 <= irradiation_kwh_m2 <= 3200):
        raise InputError("give an area above 0 m², and an irradiation from 300 to 3200 kWh/m² a year.")
    if not kind.area_m2.low <= area <= kind.area_m2.high:
        span = f"{kind.area_m2.low:,g} to {kind.area_m2.high:,g} m²"
        warnings.warn(f"The {category} benchmarks span {span}.", stacklevel=2)
    heat = Span(*(float(scale_yield(value, irradiation_kwh_m2)) for value in kind.yield_kwh_m2))
    om_cost = kind.maintenance_share * np.array(kind.material_per_m2) + PUMP_SHARE * heat.typical * electricity_price
    lcoh = levelised_cost(np.array(kind.cost_per_m2), om_cost, heat.typical, rate, years)
    solar_heat = Span(*(area * value for value in heat))
    investment = Span(*(area * value for value in kind.cost_per_m2))
    store_m3 = area * kind.store_litres_m2.typical / 1000
    return Estimate(area, store_m3, solar_heat, investment, Span(*np.asarray(lcoh).tolist()))
