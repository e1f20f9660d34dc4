"""Maurer and Smyth, *Economics of building-integrated solar thermal systems*."""

from solskin.appraisal.finance.discounting import levelised_cost, ratio
from solskin.arrays import Values


def extra_cost_per_m2(
    area_m2: Values,
    *,
    envelope_per_m2: Values,
    envelope_ref_per_m2: Values = 0.0,
    services: Values = 0.0,
    services_ref: Values = 0.0,
    value_gain: Values = 0.0,
) -> Values:
    """Equations 1 to 4: envelope and services over the reference's, less the gain in the building's value."""
    return envelope_per_m2 - envelope_ref_per_m2 + (services - services_ref - value_gain) / area_m2


def primary_saving_per_m2(primary_ref_kwh: Values, primary_kwh: Values, area_m2: Values) -> Values:
    """Equation 5."""
    return ratio(primary_ref_kwh - primary_kwh, area_m2)


def cost_per_primary_kwh(
    extra_cost: Values, cost_per_year: Values, saving_kwh: Values, rate: Values, years: int
) -> Values:
    """Equation 6. Below 0 it is a profit."""
    return levelised_cost(extra_cost, cost_per_year, saving_kwh, rate, years)


def cost_per_co2_kg(cost_per_primary_kwh: Values, co2_kg_per_primary_kwh: Values) -> Values:
    """Equation 7."""
    return ratio(cost_per_primary_kwh, co2_kg_per_primary_kwh)
