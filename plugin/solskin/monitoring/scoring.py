"""Which hours can be scored, and their scores."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.monitoring.measurements import Measurements

Score = dict[str, float | None]


class UsableHours(NamedTuple):
    by_quantity: dict[str, Array]  # whether the model was soundly driven in each hour, and the quantity measured
    dropped: dict[str, int]  # the number of hours, each under its first cause


def hourly_means(values: Array | pd.Series, per_hour: int) -> Array:
    return np.asarray(values, dtype=float).reshape(-1, per_hour).mean(axis=1)


def usable_hours(measured: Measurements, needed: Sequence[str], quantities: Sequence[str]) -> UsableHours:
    """Find the hours in which each quantity can be scored. `needed` are the columns that drove the model."""

    def any_in_hour(intervals: Array | pd.Series) -> Array:
        return hourly_means(intervals, measured.per_hour) > 0

    # A gap in the inputs was bridged, so the hour after it starts from a made-up state.
    bridged = any_in_hour(measured.data[list(needed)].isna().any(axis=1))
    causes = {
        "no rows": any_in_hour(~measured.has_rows),
        **{f"no {name}": any_in_hour(~measured.complete[name]) for name in needed},
        **{cause: any_in_hour(intervals) for cause, intervals in measured.refused.items()},
        "after a gap": np.r_[False, bridged[:-1]],
    }
    usable, dropped = np.ones(len(bridged), bool), {}
    for cause, hours in causes.items():
        dropped[cause] = int(np.sum(usable & hours))
        usable &= ~hours
    by_quantity = {name: usable & ~any_in_hour(~measured.complete[name]) for name in quantities}
    dropped |= {f"no {name}": int(np.sum(usable & ~hours)) for name, hours in by_quantity.items()}
    return UsableHours(by_quantity, {cause: count for cause, count in dropped.items() if count})


def error_metrics(measured: Array, modelled: Array, relative: bool) -> Score:
    """Give the bias (model less measurement), RMSE and R².

    The relative figures are ASHRAE Guideline 14's, over the measured mean.
    """
    mean, error = float(measured.mean()), modelled - measured
    rmse = float(np.sqrt(np.mean(error**2)))
    varies = len(measured) > 2 and np.ptp(measured) > 0 and np.ptp(modelled) > 0
    return {
        "count": len(measured),
        "measured_mean": mean,
        "modelled_mean": float(modelled.mean()),
        "bias": float(error.mean()),
        "relative_bias": float(error.mean()) / mean if relative and mean > 0 else None,
        "rmse": rmse,
        "cv_rmse": rmse / mean if relative and mean > 0 else None,
        "r2": float(np.corrcoef(measured, modelled)[0, 1] ** 2) if varies else None,
    }
