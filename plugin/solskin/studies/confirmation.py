"""Co-simulates the best of a screened study's variants, and says how far their estimates were off."""

import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from solskin.simulation.summary import Summary
from solskin.studies.execution.chunks import Inputs
from solskin.studies.execution.runner import Runner, Study
from solskin.studies.ranking import ranked

COMPARED_FIGURES = ("npv", "pv_kwh", "solar_heat_kwh", "saving_heating", "saving_cooling")


class ConfirmedTable(NamedTuple):
    """A study's table with its best estimates replaced by co-simulations, and those estimates."""

    table: pd.DataFrame
    estimates: pd.DataFrame  # the rows that were replaced


def confirm_best(
    runner: Runner, inputs: Inputs, table: pd.DataFrame, figure: str, order: pd.Index | None = None
) -> ConfirmedTable:
    """Co-simulate the best screened variants, and put their results in the table.

    The table's index counts the inputs. `order` has it best first, where the figure alone does not decide.
    """
    if not runner.screens:
        return ConfirmedTable(table, table.iloc[:0])
    best = (ranked(table, figure).index if order is None else order)[: runner.options.confirm]
    rows = [row for row in best if table.at[row, "screened"]]
    if not rows:
        return ConfirmedTable(table, table.iloc[:0])

    def report(label: str, share: float) -> None:
        if runner.options.progress:
            runner.options.progress(f"Co-simulating the best {len(rows)}", share)

    report("", 0.0)
    exact = runner.run({key: [values[row] for row in rows] for key, values in inputs.items()}, report, in_full=True)
    confirmed = table.copy()
    for key in exact.columns.intersection(table.columns).difference(list(inputs)):
        confirmed.loc[rows, key] = exact[key].to_numpy()
    return ConfirmedTable(confirmed, table.loc[rows])


def _count_uncertain_ranks(table: pd.DataFrame, figure: str, error: float, is_ranked: bool) -> int:
    """Count the estimates whose rank the screening error leaves uncertain.

    In a sweep, they are those within it of the best. A search or a risk study has near neighbours by design, so there
    it must exceed the spread of nine rows in ten.
    """
    values = table[figure].astype(float)
    if is_ranked:
        best = values[ranked(table, figure).index[0]]
        near = (values - best).abs() < error
        return int((near & table["screened"]).sum()) if near.sum() > 1 else 0
    return int(table["screened"].sum()) if error > values.quantile(0.95) - values.quantile(0.05) else 0


def _screening_summary(confirmed: ConfirmedTable, keys: list[str], figure: str, is_ranked: bool) -> Summary | None:
    table, estimates = confirmed
    if "screened" not in table or not (table["screened"].any() or len(estimates)):
        return None
    results = table.loc[estimates.index]
    shown = [key for key in dict.fromkeys((figure, *COMPARED_FIGURES)) if key not in keys and table[key].notna().any()]
    errors = (estimates[figure] - results[figure]).abs().dropna() if figure in shown else pd.Series(dtype=float)
    error = float(errors.max()) if len(errors) else None

    def records(rows: pd.DataFrame) -> list[Summary]:
        return list(json.loads(rows.to_json(orient="records", double_precision=15)))

    parts = zip(records(results[keys]), records(estimates[shown]), records(results[shown]), strict=True)
    return {
        "estimated": int(np.sum(table["screened"])),
        "confirmed": [{"inputs": inputs, "estimate": estimate, "result": result} for inputs, estimate, result in parts],
        "largest_error": error,
        "in_doubt": 0 if error is None else _count_uncertain_ranks(table, figure, error, is_ranked),
    }


def _screening_warnings(screening: Summary | None, figure: str) -> list[str]:
    if screening is None or not screening["estimated"]:
        return []
    if screening["largest_error"] is None:
        return [f"No estimate of {figure} was checked against a co-simulation, so its error is unknown."]
    if not screening["in_doubt"]:
        return []
    return [
        f"The ranking is in doubt: the estimates of {figure} were off by up to {screening['largest_error']:,.4g}, "
        f"which exceeds the study's own differences for {screening['in_doubt']:,} of them. Raise --confirm."
    ]


def with_screening_errors(study: Study, confirmed: ConfirmedTable) -> Study:
    """Add the comparison of estimates with co-simulations to a study, and any warnings that follow from it."""
    screening = _screening_summary(confirmed, study.keys, study.figure, is_ranked=study.kind == "sweep")
    return replace(study, screening=screening, notes=[*study.notes, *_screening_warnings(screening, study.figure)])
