"""Monte Carlo, as Maurer and Smyth propose in their section 3.5."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from solskin.case.schema import Case
from solskin.case.variation import Distribution
from solskin.errors import InputError
from solskin.studies.execution.runner import Options, Runner, Study, check_count
from solskin.studies.keys import valid_range

PERCENTILES = (5, 25, 50, 75, 95)
FIGURES = (
    "npv",
    "irr",
    "payback_years",
    "lcoe",
    "lcoh",
    "primary_saving_kwh",
    "pv_kwh",
    "solar_heat_kwh",
    "solar_fraction",
)


def _frozen(given: Distribution) -> Any:
    if given.normal:
        return stats.norm(*given.normal)
    if given.lognormal:
        mean, deviation = given.lognormal
        spread = 1 + (deviation / mean) ** 2
        return stats.lognorm(math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))
    if given.uniform:
        return stats.uniform(given.uniform[0], given.uniform[1] - given.uniform[0])
    assert given.triangular is not None
    low, likeliest, high = given.triangular
    return stats.triang((likeliest - low) / (high - low), low, high - low)


def draw(case: Case, count: int, seed: int) -> tuple[dict[str, list[Any]], list[str]]:
    """Scrambled Sobol points through each distribution, cut off at its key's valid range."""
    sobol = stats.qmc.Sobol(len(case.uncertainty), rng=np.random.default_rng(seed))
    points = sobol.random_base2(math.ceil(math.log2(count)))[:count].clip(1e-9, 1 - 1e-9)
    inputs, notes = {}, []
    for (key, given), shares in zip(case.uncertainty.items(), points.T, strict=True):
        distribution = _frozen(given)
        valid = valid_range(case, key, distribution.ppf([0.5, 0.25, 0.75, 0.02, 0.98]).tolist())
        below, within = distribution.cdf([valid.low, valid.high])
        if within - below < 0.99:
            notes.append(
                f"{1 - within + below:.0%} of the distribution of {key} lies outside its valid range, and was cut off."
            )
        values = distribution.ppf(below + shares * (within - below)).clip(valid.low, valid.high)
        inputs[key] = (np.round(values).astype(int) if valid.whole else values).tolist()
    return inputs, notes


def run_risk(case: Case, count: int, seed: int, options: Options) -> Study:
    if not case.uncertainty:
        raise InputError(
            'uncertainty: the case has no such table. Add one, with lines like "KEY" = { uniform = [1, 2] }.'
        )
    check_count(count)
    if seed < 0:
        raise InputError("seed: give a whole number of 0 or more.")
    inputs, notes = draw(case, count, seed)
    with Runner(case, inputs, options) as runner:
        table = runner.run(inputs, options.progress)
    runner.notes += notes
    figure = next((key for key in (*FIGURES, "heating_kwh") if table[key].notna().any()), "cooling_kwh")
    settings = {"uncertainty": {key: given.model_dump() for key, given in case.uncertainty.items()}}
    return replace(runner.finish("risk", table, list(inputs), figure, settings), seed=seed)


def percentiles(table: pd.DataFrame, key: str) -> dict[str, Any]:
    """A draw with no value is not dropped: it ranks as the worst, or with nothing invested as the best IRR."""
    table = table[table["error"].isna()]
    values = table[key].to_numpy()
    missing = np.isnan(values)
    worst = np.where(table["investment"] <= 0, 1e300, -1e300) if key == "irr" else 1e300
    found = np.percentile(np.where(missing, worst, values), PERCENTILES)
    points = {
        f"p{share}": float(value) if abs(value) < 1e200 else None
        for share, value in zip(PERCENTILES, found, strict=True)
    }
    return {**points, "mean": None if missing.any() else float(values.mean()), "without_value": int(missing.sum())}


def influences(table: pd.DataFrame, keys: list[str], figure: str) -> list[dict[str, Any]]:
    """The inputs, weightiest first, by the share of the figure's variance that each explains alone."""
    table = table[table[figure].notna()]
    values, found = table[figure].to_numpy(), []
    if len(values) < 8 or not np.ptp(values) > 1e-12 * np.abs(values).max():
        return []
    for key in keys:
        # The variance of the means of equally filled bins, less what chance alone gives them
        bins = np.array_split(
            values[np.argsort(table[key].to_numpy(), kind="stable")], int(min(len(values) ** 0.5, 50))
        )
        within = sum(len(part) * part.var() for part in bins) / (len(values) - len(bins))
        varies = table[key].nunique() > 1
        found.append(
            {
                "key": key,
                "variance_share": float(max(1 - within / values.var(ddof=1), 0)) * varies,
                "rank_correlation": float(stats.spearmanr(table[key], values).statistic) if varies else 0.0,
            }
        )
    return sorted(found, key=lambda entry: (-entry["variance_share"], -abs(entry["rank_correlation"])))


def risk_summary(study: Study) -> dict[str, Any]:
    table = study.table
    npv = table["npv"].dropna()
    return {
        "draws": len(table),
        "seed": study.seed,
        "failed": int(table["error"].notna().sum()),
        "chance_of_loss": float((npv < 0).mean()) if len(npv) else None,
        "draws_without_irr": int(table.loc[npv.index, "irr"].isna().sum()),
        "percentiles": {
            key: percentiles(table, key) for key in dict.fromkeys((*FIGURES, study.figure)) if table[key].notna().any()
        },
        "influences": influences(table, study.keys, study.figure),
    }
