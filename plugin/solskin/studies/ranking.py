"""Which variant is better. Sweeps, percentiles, searches and figures all ask here."""

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.simulation.summary_keys import about


def lowest_first(figure: str) -> bool:
    return about(figure).lower_is_better


def beyond_any_irr(table: pd.DataFrame) -> Numbers:
    """Variants that cost no more than the reference and lose nothing."""
    return np.asarray((table["investment"] <= 0) & (table["npv"] >= 0))


def standing(table: pd.DataFrame, figure: str) -> Numbers:
    """The figure, with an infinity where it has no value: the worst, but for `beyond_any_irr`."""
    values = table[figure].to_numpy(dtype=float)
    missing = np.full(len(values), np.inf if lowest_first(figure) else -np.inf)
    if figure == "irr":
        missing[beyond_any_irr(table)] = np.inf
    return np.where(np.isnan(values), missing, values)


def ranked(table: pd.DataFrame, figure: str) -> pd.DataFrame:
    """Best first. The NPV decides between equals, and variants that failed come last."""
    if table[figure].dtype.kind not in "fiub":  # an input that is not a number
        return table.sort_values(figure, ascending=False, kind="stable")
    merit = standing(table, figure) * (-1 if lowest_first(figure) else 1)
    return table.iloc[np.lexsort((-standing(table, "npv"), -merit, table["error"].notna()))]
