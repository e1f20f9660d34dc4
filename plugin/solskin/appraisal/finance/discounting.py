"""Discounting. A cash flow starts with year 0, and years run along its last axis."""

import warnings
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from solskin.arrays import Array, Values

# ln(1 + rate) at which the sign of the NPV is probed: finely from -50 % to 100 %, coarsely beyond.
_TAIL = np.geomspace(0.75, 12, 30)
_PROBES = np.r_[-_TAIL[::-1], np.linspace(-0.705, 0.705, 142), _TAIL]
_ROWS_AT_ONCE = 2048


def with_year_axis(values: Values) -> Array:
    return np.asarray(values, dtype=float)[..., None]


def growth_factors(rate: Values, years: Array) -> Array:
    """(1 + rate) ^ years, for each rate."""
    return np.exp(with_year_axis(np.log1p(rate)) * years)


def ratio(top: Values, bottom: Values) -> Values:
    """top / bottom, and NaN unless bottom is above 0."""
    return (top / np.where(np.asarray(bottom) > 0, bottom, np.nan))[()]


def npv(rate: Values, flows: ArrayLike) -> Values:
    """Net present value of `flows`, the first of which falls now."""
    flows = np.asarray(flows, dtype=float)
    return (flows * growth_factors(rate, -np.arange(flows.shape[-1]))).sum(axis=-1)


def levelised_cost(
    investment: Values, cost_per_year: Values, energy_per_year: Values, rate: Values, years: int
) -> Values:
    """Present cost over present energy: Task 52's equation 3, and Maurer and Smyth's equation 6."""
    annuity = growth_factors(rate, -np.arange(1, years + 1)).sum(axis=-1)
    return ratio(investment + cost_per_year * annuity, energy_per_year * annuity)


def simple_payback(investment: Values, saving_per_year: Values) -> Values:
    """Years for the first year's net saving to repay the investment."""
    repaid = (np.asarray(investment) <= 0) & (np.asarray(saving_per_year) >= 0)
    return np.where(repaid, 0.0, ratio(investment, saving_per_year))[()]


def discounted_payback(rate: Values, flows: ArrayLike) -> Values:
    """The time after which the discounted running total stays at or above 0."""
    flows = np.asarray(flows, dtype=float)
    total = np.cumsum(flows * growth_factors(rate, -np.arange(flows.shape[-1])), axis=-1)
    owing, end = total < 0, total.shape[-1] - 1
    last_owing = (end - owing[..., ::-1].argmax(axis=-1))[..., None]
    before = np.take_along_axis(total, last_owing, axis=-1)[..., 0]
    after = np.take_along_axis(total, np.minimum(last_owing + 1, end), axis=-1)[..., 0]
    crossing = last_owing[..., 0] + ratio(-before, after - before)
    return np.where(owing.any(axis=-1), crossing, 0.0)[()]


def _weights(log_rates: Array, count: int) -> Array:
    """Discount factors, scaled for each rate so that the greatest is 1."""
    return np.exp(
        -with_year_axis(log_rates) * np.arange(count) + with_year_axis(np.minimum(log_rates, 0)) * (count - 1)
    )


@lru_cache(maxsize=8)
def _probe_weights(count: int) -> Array:
    return np.ascontiguousarray(_weights(_PROBES, count).T)


def irr_roots(flows: ArrayLike) -> tuple[Values, Values]:
    """The meaningful rate of each cash flow, and how many rates bring its NPV to 0.

    The meaningful one is the highest at which the NPV turns from gain to loss as the rate rises.
    """
    flows = np.asarray(flows, dtype=float)
    table = flows.reshape(-1, flows.shape[-1])
    probes = _probe_weights(table.shape[1])
    parts = [_solve(table[start : start + _ROWS_AT_ONCE], probes) for start in range(0, len(table), _ROWS_AT_ONCE)]
    rates, counts = (np.concatenate(part).reshape(flows.shape[:-1])[()] for part in zip(*parts, strict=True))
    return rates, counts


def _solve(flows: Array, probes: Array) -> tuple[Array, Array]:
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
    rates[rows] = np.expm1(_newton(flows[rows], falling, guess, low, high))
    return rates, counts


def _newton(flows: Array, falling: Array, guess: Array, low: Array, high: Array) -> Array:
    """ln(1 + rate) of each root, by Newton's method. A step that would leave the bracket halves it instead."""
    roots, rows, years = guess.copy(), np.arange(len(flows)), np.arange(flows.shape[1])
    for _ in range(80):
        if not len(rows):
            break
        present = flows[rows] * _weights(guess, len(years))
        value, slope = present.sum(axis=1), -(present * years).sum(axis=1)
        too_low = (value > 0) == falling[rows]
        low, high = np.where(too_low, guess, low), np.where(too_low, high, guess)
        newton = guess - value / np.where(slope == 0, np.nan, slope)
        inside = (newton >= low) & (newton <= high)
        roots[rows] = better = np.where(inside, newton, (low + high) / 2)
        going = np.abs(better - guess) > np.where(inside, 1e-6, 1e-13)
        rows, guess, low, high = rows[going], better[going], low[going], high[going]
    return roots


def irr(flows: ArrayLike) -> Values:
    """Internal rate of return. Warns where there are several, or none; none gives NaN."""
    rates, counts = irr_roots(flows)
    if np.any(counts > 1):
        warnings.warn("The cash flow has several rates of return; the highest meaningful one is given.", stacklevel=2)
    if np.any(counts == 0):
        warnings.warn("The cash flow has no rate of return.", stacklevel=2)
    return rates
