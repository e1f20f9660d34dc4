"""Decides which variant is better, for sweeps, percentiles, searches and charts alike."""

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.simulation.summary_keys import describe_key


def is_lower_better(figure: str) -> bool:
    """Tell whether a lower value of this figure is better."""
    return describe_key(figure).lower_is_better


def pays_without_investment(table: pd.DataFrame) -> Array:
    """Mark the variants that cost no more than the reference, and whose NPV is not negative."""
    return np.asarray((table["investment"] <= 0) & (table["npv"] >= 0))


def rankable_values(table: pd.DataFrame, figure: str) -> Array:
    """Give a figure's values with each missing one as the worst infinity, or the best for an IRR with no investment.

    That exception holds for the variants of `pays_without_investment`.
    """
    values = table[figure].to_numpy(dtype=float)
    missing = np.full(len(values), np.inf if is_lower_better(figure) else -np.inf)
    if figure == "irr":
        missing[pays_without_investment(table)] = np.inf
    return np.where(np.isnan(values), missing, values)


def ranked(table: pd.DataFrame, figure: str) -> pd.DataFrame:
    """Sort a table best first. The NPV decides between equals, and variants that failed come last."""
    if table[figure].dtype.kind not in "fiub":  # an input that is not a number
        return table.sort_values(figure, ascending=False, kind="stable")
    merit = rankable_values(table, figure) * (-1 if is_lower_better(figure) else 1)
    return table.iloc[np.lexsort((-rankable_values(table, "npv"), -merit, table["error"].notna()))]
