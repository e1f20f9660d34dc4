"""What tax and a loan add to a project's cash flow, as for a business in SAM's `Cashloan`."""

import numpy as np

from solskin.appraisal.finance.discounting import growth_factors, with_year_axis
from solskin.arrays import Array, Values
from solskin.case.tables.battery_and_finance import Finance


def macrs_shares(years: int) -> list[float]:
    """Give each year's MACRS depreciation as a share of the basis.

    It follows the half-year convention of IRS Publication 946, table A-1, before its rounding.
    """
    shares, basis, rate = [], 1.0, (2.0 if years <= 10 else 1.5) / years
    for year in range(years + 1):
        in_service = min(years + 0.5 - year, 1.0) if year else 0.5
        remaining = years + 0.5 - year if year else years
        shares.append(basis * in_service * max(rate, 1 / remaining))
        basis -= shares[-1]
    return shares


def _depreciation_shares(finance: Finance, period: int) -> Array:
    """Give the share of the basis depreciated in each year. The analysis period's last year takes what is left."""
    years = finance.depreciation_years or period
    shares = {"none": [0.0], "straight-line": [1 / years] * years}.get(finance.depreciation) or macrs_shares(years)
    return np.bincount(np.minimum(np.arange(len(shares)), period - 1), shares, period)


def _interest_and_principal(loan: Values, rate: Values, term: int, years: Array) -> tuple[Array, Array]:
    """Give each year's interest and principal, which add up to equal payments."""
    weights = growth_factors(rate, years) * (years <= term)  # each year's principal grows by the rate
    principal = with_year_axis(loan) * weights / weights.sum(axis=-1, keepdims=True)
    owed = with_year_axis(loan) - np.cumsum(principal, axis=-1) + principal
    return owed * with_year_axis(rate) * (years <= term), principal


def loan_and_tax_items(
    finance: Finance, invested: Values, operating: Array, inflation: Values
) -> tuple[Values, dict[str, Array]]:
    """Give the loan, and its payments and the tax items by year, with income positive.

    Lenders and tax offices count in each year's money. `inflation` is what real terms leave out of that.
    """
    cost, years = np.maximum(invested, 0), np.arange(1, operating.shape[-1] + 1)
    loan, credit = cost * finance.loan_share, cost * finance.tax_credit_share
    rate = 0.0 if finance.loan_rate is None else finance.loan_rate + inflation * (1 + finance.loan_rate)
    interest, principal = _interest_and_principal(loan, rate, finance.loan_years or len(years), years)
    price_index = growth_factors(inflation, years)
    basis = cost - finance.credit_basis_share * credit
    depreciation = with_year_axis(basis) * _depreciation_shares(finance, len(years))
    items = {
        "loan_interest": -interest,
        "loan_principal": -principal,
        "tax_credit": with_year_axis(credit) * (years == 1),
        "tax": -with_year_axis(finance.tax_rate) * (operating * price_index - interest),
        "depreciation_relief": with_year_axis(finance.tax_rate) * depreciation,
    }
    return loan, {name: amounts / price_index for name, amounts in items.items()}
