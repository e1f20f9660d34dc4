"""The best values of some keys, by scipy's differential evolution. Each generation is one batch."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution

from solskin.case.building import IdfBuilding
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.studies.execution.runner import Options, Runner, Study
from solskin.studies.keys import check_figure, valid_range

_INFEASIBLE = 1e15
_OVERHANG = 0.05  # the search runs this far past each bound and is clipped, so that it can land on one


def run_optimum(case: Case, options: Options) -> Study:
    goal = case.optimize
    if goal is None or not goal.bounds:
        raise InputError(
            'optimize.bounds: there is nothing to vary. Add "KEY" = [LOW, HIGH] there, or give --vary KEY=LOW:HIGH.'
        )
    figure = check_figure(
        goal.minimize or goal.maximize or "", "optimize.minimize" if goal.minimize else "optimize.maximize"
    )
    limits = [(check_figure(key, "optimize.at_least"), 1, value) for key, value in goal.at_least.items()]
    limits += [(check_figure(key, "optimize.at_most"), -1, value) for key, value in goal.at_most.items()]
    for key, _, value in limits:
        if key in ("solar_fraction", "fractional_savings", "irr") and value > 1:
            raise InputError(f"optimize: {key} is a fraction. For {value:g} %, write {value / 100:g}.")
    ranges = {key: valid_range(case, key, [(low + high) / 2, low, high]) for key, (low, high) in goal.bounds.items()}
    for key, ends in goal.bounds.items():
        try:
            [ranges[key].check(end) for end in ends]
        except ValueError as error:
            raise InputError(f"optimize.bounds.{key}: {error}") from None
    needed = list(dict.fromkeys([figure, *(key for key, _, _ in limits)]))
    slow = isinstance(case.building, IdfBuilding)
    budget = goal.max_runs or (100 if slow else 3000)
    size = int(np.clip(min(budget // 8, 16 * len(ranges) + 16), 5, 128))
    tried: list[pd.DataFrame] = []

    def inputs_at(points: Any) -> dict[str, list[Any]]:
        values = {
            key: low + (high - low) * shares.clip(0, 1)
            for (key, (low, high)), shares in zip(goal.bounds.items(), points, strict=True)
        }
        return {
            key: (np.round(found).astype(int) if ranges[key].whole else found).tolist() for key, found in values.items()
        }

    def score(points: Any) -> Any:
        """Lower is better, and any variant that meets the constraints beats all that do not."""
        table = runner.run(inputs_at(points), None)
        figures = table.reindex(columns=needed)
        shortfall: Any = sum(
            np.maximum(sign * (value - figures[key]), 0) / (abs(value) or 1) for key, sign, value in limits
        )
        shortfall = np.nan_to_num(np.asarray(shortfall + 0 * figures[figure]), nan=1e3)
        scores = np.where(shortfall > 0, _INFEASIBLE * (1 + shortfall), figures[figure] * (1 if goal.minimize else -1))
        table.insert(len(ranges), "feasible", shortfall == 0)
        tried.append(table.assign(score=scores))
        if options.progress:
            options.progress(f"{sum(map(len, tried)):,} variants", min(len(tried) * size / budget, 1))
        return scores

    def settled(intermediate_result: Any) -> bool:
        energies, spread = (
            intermediate_result.population_energies,
            np.ptp(intermediate_result.population.clip(0, 1), axis=0),
        )
        return bool(
            spread.max() < 1e-3 or (energies.max() < _INFEASIBLE and np.ptp(energies) <= 1e-5 * abs(energies.min()))
        )

    rng = np.random.default_rng(0)
    first = (rng.permuted(np.tile(np.arange(size), (len(ranges), 1)), axis=1) + 0.5) / size  # a Latin hypercube
    with Runner(case, inputs_at(first), options) as runner:
        probe = runner.run(inputs_at(first[:, : 1 if slow else size]), None).reindex(columns=[*needed, "error"])
        if absent := [key for key in needed if probe[key].isna().all() and (not slow or probe["error"].notna().all())]:
            cause = next(
                iter(probe["error"].dropna()), "it does not apply to this case, or has no value within the bounds."
            )
            raise InputError(f"optimize: no variant has a {absent[0]}: {cause}")
        found = differential_evolution(
            score,
            [(-_OVERHANG, 1 + _OVERHANG)] * len(ranges),
            init=first.T,
            maxiter=max(budget // size - 1, 1),
            callback=settled,
            **{"tol": 0, "rng": rng, "polish": False, "vectorized": True, "updating": "deferred"},
        )
    table = pd.concat(tried).drop_duplicates(list(ranges)).sort_values("score", kind="stable").drop(columns="score")
    if not table["feasible"].iloc[0]:
        runner.notes.append("No variant within the bounds meets the constraints. The first row comes closest.")
    elif "iterations" in found.message:
        runner.notes.append(
            f"The search had not settled after {budget:,} runs. Raise optimize.max_runs for a sharper optimum."
        )
    for key, ends in goal.bounds.items():
        if table[key].iloc[0] in ends:
            runner.notes.append(f"The best {key} lies on its bound, {table[key].iloc[0]:g}.")
    return runner.finish(
        "optimize", table.reset_index(drop=True), list(ranges), figure=figure, settings={"optimize": goal.model_dump()}
    )
