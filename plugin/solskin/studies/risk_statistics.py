"""Statistics of a table of draws: percentiles, and the inputs that matter."""

from typing import TypedDict

import numpy as np
import pandas as pd
from scipy import stats

from solskin.arrays import Array
from solskin.studies.ranking import rankable_values

PERCENTILES = (5, 25, 50, 75, 95)
_MONEY_FIGURES = ("npv", "irr", "payback_years", "lcoe", "lcoh")
RISK_FIGURES = (*_MONEY_FIGURES, "primary_saving_kwh", "pv_kwh", "solar_heat_kwh", "solar_fraction")


class Influence(TypedDict):
    """How much of a figure's variance one input explains alone, and Spearman's correlation between the two."""

    key: str
    variance_share: float
    rank_correlation: float


def percentiles(table: pd.DataFrame, key: str) -> dict[str, float | None]:
    """Give a figure's percentiles and mean over the draws that did not fail.

    A draw with no value is not dropped: it keeps its place in the ranking, and a percentile that falls on it is None.
    """
    table = table[table["error"].isna()]
    values = table[key].to_numpy()
    missing = np.isnan(values)
    levels = np.percentile(rankable_values(table, key).clip(-1e300, 1e300), PERCENTILES).tolist()
    points = {f"p{p}": level if abs(level) < 1e200 else None for p, level in zip(PERCENTILES, levels, strict=True)}
    return {**points, "mean": None if missing.any() else float(values.mean()), "without_value": int(missing.sum())}


def _variance_share(inputs: Array, values: Array) -> float:
    """Give the share of the variance between equally filled bins of an input, less what chance alone gives."""
    bins = np.array_split(values[np.argsort(inputs, kind="stable")], int(min(len(values) ** 0.5, 50)))
    within = sum(len(part) * part.var() for part in bins) / (len(values) - len(bins))
    return float(max(1 - within / values.var(ddof=1), 0))


def rank_input_influences(table: pd.DataFrame, keys: list[str], figure: str) -> list[Influence]:
    """List the inputs, weightiest first, by the share of the figure's variance that each explains alone."""
    table = table[table[figure].notna()]
    values, entries = table[figure].to_numpy(), []
    if len(values) < 8 or not np.ptp(values) > 1e-12 * np.abs(values).max():
        return []
    for key in keys:
        varies = table[key].nunique() > 1
        share = _variance_share(table[key].to_numpy(), values) if varies else 0.0
        correlation = float(stats.spearmanr(table[key], values).statistic) if varies else 0.0
        entries.append(Influence(key=key, variance_share=share, rank_correlation=correlation))
    return sorted(entries, key=lambda entry: (-entry["variance_share"], -abs(entry["rank_correlation"])))
