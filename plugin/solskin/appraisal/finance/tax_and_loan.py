"""What tax and a loan add to a project's cash flow, as for a business in SAM's `Cashloan`."""

import numpy as np

from solskin.appraisal.finance.discounting import by_year, growth
from solskin.arrays import Numbers, Values
from solskin.case.tables.battery_and_finance import Finance


def macrs(years: int) -> list[float]:
    """Each year's share, by the half-year convention of IRS Publication 946, table A-1, before its rounding."""
    shares, left, rate = [], 1.0, (2.0 if years <= 10 else 1.5) / years
    for year in range(years + 1):
        in_service = min(years + 0.5 - year, 1.0) if year else 0.5
        remaining = years + 0.5 - year if year else years
        shares.append(left * in_service * max(rate, 1 / remaining))
        left -= shares[-1]
    return shares


def _written_off(finance: Finance, life: int) -> Numbers:
    """The share of the basis in each year. What is left at the end of the life goes then."""
    years = finance.depreciation_years or life
    shares = {"none": [0.0], "straight-line": [1 / years] * years}.get(finance.depreciation) or macrs(years)
    return np.bincount(np.minimum(np.arange(len(shares)), life - 1), shares, life)


def _repayments(finance: Finance, loan: Values, years: Numbers) -> tuple[Numbers, Numbers]:
    """Interest and principal, which add up to equal payments."""
    rate, term = 0.0 if finance.loan_rate is None else finance.loan_rate, finance.loan_years or len(years)
    parts = growth(rate, years) * (years <= term)  # each year's principal grows by the rate
    principal = by_year(loan) * parts / parts.sum(axis=-1, keepdims=True)
    owed = by_year(loan) - np.cumsum(principal, axis=-1) + principal
    return owed * by_year(rate) * (years <= term), principal


def financed(finance: Finance, invested: Values, operating: Numbers) -> tuple[Values, dict[str, Numbers]]:
    """The loan, and the owner's further items by year, with income positive."""
    cost, years = np.maximum(invested, 0), np.arange(1, operating.shape[-1] + 1)
    loan, credit = cost * finance.loan_share, cost * finance.tax_credit_share
    interest, principal = _repayments(finance, loan, years)
    depreciation = by_year(cost - finance.credit_basis_share * credit) * _written_off(finance, len(years))
    items = {
        "loan_interest": -interest,
        "loan_principal": -principal,
        "tax_credit": by_year(credit) * (years == 1),
        "tax": -by_year(finance.tax_rate) * (operating - interest),
        "depreciation_relief": by_year(finance.tax_rate) * depreciation,
    }
    return loan, items
