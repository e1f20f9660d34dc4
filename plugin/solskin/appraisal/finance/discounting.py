"""Discounting. A cash flow starts with year 0, and years run along its last axis."""

import warnings
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from solskin.arrays import Array, Values

# ln(1 + rate) at which the sign of the NPV is probed: finely from -50 % to 100 %, coarsely beyond.
_OUTER_PROBES = np.geomspace(0.75, 12, 30)
_PROBES = np.r_[-_OUTER_PROBES[::-1], np.linspace(-0.705, 0.705, 142), _OUTER_PROBES]
_ROWS_AT_ONCE = 2048


def with_year_axis(values: Values) -> Array:
    """Add a last axis of length 1, so that the values broadcast over years."""
    return np.asarray(values, dtype=float)[..., None]


def growth_factors(rate: Values, years: Array) -> Array:
    """Give (1 + rate) ^ years for each rate, with the years on the last axis."""
    return np.exp(with_year_axis(np.log1p(rate)) * years)


def ratio(numerator: Values, denominator: Values) -> Values:
    """Divide, giving NaN unless the denominator is above 0."""
    return (numerator / np.where(np.asarray(denominator) > 0, denominator, np.nan))[()]


def npv(rate: Values, flows: ArrayLike) -> Values:
    """Give the net present value of a cash flow: the sum of flow / (1 + rate) ^ year.

    Parameters
    ----------
    rate : float or array
        The discount rate, as a fraction a year.
    flows : array_like
        The net cash flow of each year from year 0, in any currency, with income positive. Years run along the last
        axis.

    Returns
    -------
    float or array
        The value in year 0, in the currency of `flows`.

    Examples
    --------
    >>> from solskin.appraisal import npv
    >>> round(float(npv(0.05, [-1000, 600, 600])), 2)
    115.65
    """
    flows = np.asarray(flows, dtype=float)
    return (flows * growth_factors(rate, -np.arange(flows.shape[-1]))).sum(axis=-1)


def levelised_cost(
    investment: Values, cost_per_year: Values, energy_per_year: Values, rate: Values, years: int
) -> Values:
    """Give present cost over present energy, by Task 52's equation 3 and Maurer and Smyth's equation 6.

    Parameters
    ----------
    investment : float or array
        The cost in year 0, in any currency.
    cost_per_year : float or array
        The O&M cost at each year's end, in the same currency.
    energy_per_year : float or array
        The energy delivered or saved, in kWh a year.
    rate : float or array
        The real discount rate, as a fraction a year.
    years : int
        The analysis period in years.

    Returns
    -------
    float or array
        The levelised cost per kWh. It is NaN unless the energy is above 0.

    Examples
    --------
    >>> from solskin.appraisal import levelised_cost
    >>> lcoh = levelised_cost(investment=930, cost_per_year=8.4, energy_per_year=380, rate=0.03, years=25)
    >>> round(float(lcoh), 3)
    0.163
    """
    annuity = growth_factors(rate, -np.arange(1, years + 1)).sum(axis=-1)
    return ratio(investment + cost_per_year * annuity, energy_per_year * annuity)


def simple_payback(investment: Values, saving_per_year: Values) -> Values:
    """Give the simple payback: the investment over the first year's net saving.

    Parameters
    ----------
    investment : float or array
        The cost in year 0, in any currency.
    saving_per_year : float or array
        The net saving in the first year, in the same currency.

    Returns
    -------
    float or array
        The payback in years. It is 0 if nothing is invested and nothing lost, and otherwise NaN unless the saving is
        above 0.

    Examples
    --------
    >>> from solskin.appraisal import simple_payback
    >>> round(float(simple_payback(6900, 500)), 2)
    13.8
    """
    repaid = (np.asarray(investment) <= 0) & (np.asarray(saving_per_year) >= 0)
    return np.where(repaid, 0.0, ratio(investment, saving_per_year))[()]


def discounted_payback(rate: Values, flows: ArrayLike) -> Values:
    """Give the time after which the running sum of flow / (1 + rate) ^ year stays at or above 0.

    Parameters
    ----------
    rate : float or array
        The discount rate, as a fraction a year.
    flows : array_like
        The net cash flow of each year from year 0, in any currency, with income positive. Years run along the last
        axis.

    Returns
    -------
    float or array
        The payback in years, interpolated within a year. It is NaN if the sum ends below 0.

    Examples
    --------
    >>> from solskin.appraisal import discounted_payback
    >>> round(float(discounted_payback(0.03, [-6900] + [500] * 25)), 2)
    18.08
    """
    flows = np.asarray(flows, dtype=float)
    total = np.cumsum(flows * growth_factors(rate, -np.arange(flows.shape[-1])), axis=-1)
    owing, end = total < 0, total.shape[-1] - 1
    last_owing = (end - owing[..., ::-1].argmax(axis=-1))[..., None]
    before = np.take_along_axis(total, last_owing, axis=-1)[..., 0]
    after = np.take_along_axis(total, np.minimum(last_owing + 1, end), axis=-1)[..., 0]
    crossing = last_owing[..., 0] + ratio(-before, after - before)
    return np.where(owing.any(axis=-1), crossing, 0.0)[()]


def _scaled_discounts(log_rates: Array, count: int) -> Array:
    """Give the discount factors of `count` years for each ln(1 + rate), scaled so that the greatest is 1."""
    log_greatest = -with_year_axis(np.minimum(log_rates, 0)) * (count - 1)
    return np.exp(-with_year_axis(log_rates) * np.arange(count) - log_greatest)


@lru_cache(maxsize=8)
def _trial_rate_discounts(count: int) -> Array:
    return np.ascontiguousarray(_scaled_discounts(_PROBES, count).T)


def irr_and_root_count(flows: ArrayLike) -> tuple[Values, Values]:
    """Give the IRR of each cash flow, and how many rates bring its NPV to 0.

    Of several, the IRR is the highest at which the NPV turns from gain to loss as the rate rises.
    """
    flows = np.asarray(flows, dtype=float)
    table = flows.reshape(-1, flows.shape[-1])
    probes = _trial_rate_discounts(table.shape[1])
    parts = [
        _bracket_and_solve_irr(table[start : start + _ROWS_AT_ONCE], probes)
        for start in range(0, len(table), _ROWS_AT_ONCE)
    ]
    rates, counts = (np.concatenate(part).reshape(flows.shape[:-1])[()] for part in zip(*parts, strict=True))
    return rates, counts


def _bracket_and_solve_irr(flows: Array, probes: Array) -> tuple[Array, Array]:
    """Find the two probes between which each cash flow's root lies, and close in on it."""
    values = flows @ probes
    gain, loss = values > 0, values < 0
    falls, rises = gain[:, :-1] & loss[:, 1:], loss[:, :-1] & gain[:, 1:]
    counts = np.count_nonzero(falls | rises, axis=1)
    rows = np.flatnonzero(counts)
    falling = np.count_nonzero(falls[rows], axis=1) > 0
    crossings = np.where(falling[:, None], falls[rows], rises[rows])
    highest = crossings.shape[1] - 1 - crossings[:, ::-1].argmax(axis=1)
    low, high = _PROBES[highest], _PROBES[highest + 1]
    at_low, at_high = values[rows, highest], values[rows, highest + 1]
    guess = low + (high - low) * at_low / (at_low - at_high)
    rates = np.full(len(flows), np.nan)
    rates[rows] = np.expm1(_refine_roots(flows[rows], falling, guess, low, high))
    return rates, counts


def _refine_roots(flows: Array, falling: Array, guess: Array, low: Array, high: Array) -> Array:
    """Find ln(1 + rate) of each root by Newton's method. A step that would leave the bracket halves it instead."""
    roots, rows, years = guess.copy(), np.arange(len(flows)), np.arange(flows.shape[1])
    for _ in range(80):
        if not len(rows):
            break
        present = flows[rows] * _scaled_discounts(guess, len(years))
        value, slope = present.sum(axis=1), -(present * years).sum(axis=1)
        too_low = (value > 0) == falling[rows]
        low, high = np.where(too_low, guess, low), np.where(too_low, high, guess)
        newton = guess - value / np.where(slope == 0, np.nan, slope)
        inside = (newton >= low) & (newton <= high)
        roots[rows] = next_guess = np.where(inside, newton, (low + high) / 2)
        unsettled = np.abs(next_guess - guess) > np.where(inside, 1e-6, 1e-13)
        rows, guess, low, high = rows[unsettled], next_guess[unsettled], low[unsettled], high[unsettled]
    return roots


def irr(flows: ArrayLike) -> Values:
    """Give the internal rate of return: the rate at which the sum of flow / (1 + rate) ^ year is 0.

    It warns where there are several such rates, or none. Of several, it gives the highest at which the NPV turns from
    gain to loss as the rate rises.

    Parameters
    ----------
    flows : array_like
        The net cash flow of each year from year 0, in any currency, with income positive. Years run along the last
        axis.

    Returns
    -------
    float or array
        The rate, as a fraction a year. It is NaN if there is none.

    Examples
    --------
    >>> from solskin.appraisal import irr
    >>> round(float(irr([-6900] + [500] * 25)), 4)
    0.0521
    """
    rates, counts = irr_and_root_count(flows)
    if np.any(counts > 1):
        warnings.warn("The cash flow has several rates of return; the highest meaningful one is given.", stacklevel=2)
    if np.any(counts == 0):
        warnings.warn("The cash flow has no rate of return.", stacklevel=2)
    return rates
