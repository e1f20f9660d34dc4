"""Follows the cash flow over the analysis period: discounting, tax, loans and levelised costs."""
