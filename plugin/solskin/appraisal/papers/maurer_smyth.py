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
    """Give the extra cost of a solar envelope over its reference, by Maurer and Smyth's equations 1 to 4.

    Parameters
    ----------
    area_m2 : float or array
        The area of the solar envelope in m².
    envelope_per_m2 : float or array
        The cost of the solar envelope per m², in any currency.
    envelope_ref_per_m2 : float or array
        The cost of the reference's envelope per m².
    services : float or array
        The total cost of the building services with the solar envelope.
    services_ref : float or array
        The total cost of the reference's building services.
    value_gain : float or array
        The total gain in the building's value.

    Returns
    -------
    float or array
        The extra cost per m²: envelope and services over the reference's, less the gain in value.

    Examples
    --------
    >>> from solskin.appraisal import maurer_smyth
    >>> extra = maurer_smyth.extra_cost_per_m2(10, envelope_per_m2=500, envelope_ref_per_m2=120, services=2000)
    >>> round(float(extra), 2)
    580.0
    """
    return envelope_per_m2 - envelope_ref_per_m2 + (services - services_ref - value_gain) / area_m2


def primary_saving_per_m2(primary_ref_kwh: Values, primary_kwh: Values, area_m2: Values) -> Values:
    """Give the primary energy that each m² of solar envelope saves, by Maurer and Smyth's equation 5.

    Parameters
    ----------
    primary_ref_kwh : float or array
        The reference building's non-renewable primary energy, in kWh a year.
    primary_kwh : float or array
        That of the building with the solar envelope, in kWh a year.
    area_m2 : float or array
        The area of the solar envelope in m².

    Returns
    -------
    float or array
        The saving in kWh/m² a year. It is NaN unless the area is above 0.

    Examples
    --------
    >>> from solskin.appraisal import maurer_smyth
    >>> round(float(maurer_smyth.primary_saving_per_m2(9000, 5000, 10)), 2)
    400.0
    """
    return ratio(primary_ref_kwh - primary_kwh, area_m2)


def cost_per_primary_kwh(
    extra_cost: Values, cost_per_year: Values, saving_kwh: Values, rate: Values, years: int
) -> Values:
    """Give the levelised cost of the primary energy saved, by Maurer and Smyth's equation 6.

    Parameters
    ----------
    extra_cost : float or array
        The extra investment, in any currency. This and the next two are all totals, or all per m².
    cost_per_year : float or array
        The extra O&M cost a year.
    saving_kwh : float or array
        The primary energy saved, in kWh a year.
    rate : float or array
        The real discount rate, as a fraction a year.
    years : int
        The analysis period in years.

    Returns
    -------
    float or array
        The cost per kWh of primary energy. Below 0 it is a profit. It is NaN unless the saving is above 0.

    Examples
    --------
    >>> from solskin.appraisal import maurer_smyth
    >>> round(float(maurer_smyth.cost_per_primary_kwh(500, 5, 400, rate=0.05, years=20)), 3)
    0.113
    """
    return levelised_cost(extra_cost, cost_per_year, saving_kwh, rate, years)


def cost_per_co2_kg(cost_per_primary_kwh: Values, co2_kg_per_primary_kwh: Values) -> Values:
    """Give the cost of the CO₂ saved, by Maurer and Smyth's equation 7.

    Parameters
    ----------
    cost_per_primary_kwh : float or array
        The cost per kWh of primary energy saved, in any currency.
    co2_kg_per_primary_kwh : float or array
        The CO₂ saved with it, in kg per kWh of primary energy.

    Returns
    -------
    float or array
        The cost per kg of CO₂. It is NaN unless CO₂ is saved.

    Examples
    --------
    >>> from solskin.appraisal import maurer_smyth
    >>> round(float(maurer_smyth.cost_per_co2_kg(0.11, 0.2)), 2)
    0.55
    """
    return ratio(cost_per_primary_kwh, co2_kg_per_primary_kwh)
