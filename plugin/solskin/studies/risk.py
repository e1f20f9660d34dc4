"""Runs a Monte Carlo study, as Maurer and Smyth propose in their section 3.5."""

import math
from dataclasses import replace

import numpy as np
from scipy import stats

from solskin.case.schema import Case
from solskin.case.tables.studies import Distribution
from solskin.errors import InputError
from solskin.studies.confirmation import confirm_best, with_screening_errors
from solskin.studies.execution.runner import Runner, Study, check_variant_count
from solskin.studies.options import StudyOptions
from solskin.studies.risk_statistics import RISK_FIGURES
from solskin.studies.varied_keys import valid_range


def _scipy_distribution(given: Distribution) -> stats.rv_continuous:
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


def draw_samples(case: Case, count: int, seed: int) -> tuple[dict[str, list[float]], list[str]]:
    """Draw each uncertain key by scrambled Sobol points, cut off at its valid range. Give the draws and warnings."""
    sobol = stats.qmc.Sobol(len(case.uncertainty), rng=np.random.default_rng(seed))
    points = sobol.random_base2(math.ceil(math.log2(count)))[:count].clip(1e-9, 1 - 1e-9)
    inputs, notes = {}, []
    for (key, given), shares in zip(case.uncertainty.items(), points.T, strict=True):
        distribution = _scipy_distribution(given)
        valid = valid_range(case, key, distribution.ppf([0.5, 0.25, 0.75, 0.02, 0.98]).tolist())
        cdf_low, cdf_high = distribution.cdf([valid.low, valid.high])
        if cdf_high - cdf_low < 0.99:
            outside = 1 - cdf_high + cdf_low
            notes.append(f"{outside:.0%} of the distribution of {key} lies outside its valid range, and was cut off.")
        values = distribution.ppf(cdf_low + shares * (cdf_high - cdf_low)).clip(valid.low, valid.high)
        inputs[key] = (np.round(values).astype(int) if valid.whole else values).tolist()
    return inputs, notes


def run_risk(case: Case, options: StudyOptions, count: int, seed: int) -> Study:
    """Simulate and appraise `count` draws from the case's `[uncertainty]` table."""
    if not case.uncertainty:
        example = '"KEY" = { uniform = [1, 2] }'
        raise InputError(f"uncertainty: the case has no such table. Add one, with lines like {example}.")
    check_variant_count(count)
    if seed < 0:
        raise InputError("seed: give a whole number of 0 or more.")
    inputs, notes = draw_samples(case, count, seed)
    with Runner(case, inputs, options) as runner:
        table = runner.run(inputs, options.progress)
        figure = next((key for key in (*RISK_FIGURES, "heating_kwh") if table[key].notna().any()), "cooling_kwh")
        confirmed = confirm_best(runner, inputs, table, figure)
    runner.notes += notes
    settings = {"uncertainty": {key: given.model_dump() for key, given in case.uncertainty.items()}}
    study = runner.build_study("risk", confirmed.table, list(inputs), figure, settings)
    return with_screening_errors(replace(study, seed=seed), confirmed)
