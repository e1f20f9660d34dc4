"""The commands that run many variants, and `solskin compare`."""

import re
from collections.abc import Callable
from typing import Annotated, Any

import typer

from solskin.cli.options import (
    AsJson,
    CaseFile,
    Out,
    Scheduler,
    Settings,
    WeatherFile,
    Workers,
    open_case,
    pairs,
    parsed_pairs,
)
from solskin.errors import InputError, SimulationError

_RANGE = re.compile(r"[-+\d.eE]+(:[-+\d.eE]+){1,2}")


def _values(text: str) -> Any:
    """A list, with or without its brackets, or FROM:TO:STEP."""
    from solskin.case.overrides import parse_value

    if _RANGE.fullmatch(text):
        return dict(zip(("from", "to", "step"), map(parse_value, text.split(":")), strict=False))
    for spelling in (text, f"[{text}]"):
        if isinstance(found := parse_value(spelling), list) or (isinstance(found, dict) and "from" in found):
            return found
    return [parse_value(part.strip()) for part in text.removeprefix("[").removesuffix("]").split(",")]


def _conduct(case: Any, run: Callable[[Any], Any], as_json: bool, out: Any, workers: Any, scheduler: Any) -> None:
    from solskin.api.results import json_text
    from solskin.api.studies import conduct
    from solskin.cli import terminal
    from solskin.report.study_page import study_table
    from solskin.report.words import study_verdict
    from solskin.studies.execution.runner import Options
    from solskin.studies.verdicts import study_summary

    with terminal.working() as progress:
        study = conduct(case, run, Options(workers, scheduler, out, progress))
    if study.table["error"].notna().all():
        raise SimulationError(f"every variant failed. The first: {study.table['error'].iloc[0]}")
    summary = study_summary(study)
    if as_json:
        print(json_text(summary), end="")
    else:
        table = study_table(study, summary, 10, short=True)
        verdict = " ".join(study_verdict(study.kind, summary, study.keys))
        parts = [
            terminal.bold(case.name),
            verdict,
            "",
            terminal.grid(table.header, table.rows, range(table.text_columns)),
        ]
        if study.kind == "risk":
            rows = [
                (e["key"], f"{100 * e['variance_share']:.0f} %", f"{e['rank_correlation']:+.2f}")
                for e in summary["influences"]
            ]
            parts += (
                ["", terminal.grid(("Input", "Share of the variance", "Rank correlation"), rows[:8])] if rows else []
            )
            parts += [f"{summary['draws_without_irr']:,} of {summary['draws']:,} draws have no IRR."] * (
                summary["chance_of_loss"] is not None
            )
        terminal.show(*parts)
    terminal.warn(summary["warnings"])
    if out:
        terminal.tell(f"Wrote {out / 'report.html'} and {out / 'results.csv'}.")


def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="A,B,C or FROM:TO:STEP, or a pattern of weather files. Repeatable."),
    ] = None,
    rank_by: Annotated[
        str, typer.Option(metavar="FIGURE", help="The key of the summary to rank by. Default: npv.")
    ] = "",
    weather: WeatherFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run every combination of the values in the case's [sweep] table and in --vary."""
    from solskin.studies.sweep import run_sweep

    loaded = open_case(case, weather, settings)
    varied = {key: _values(text) for key, text in pairs(vary, "--vary").items()}
    fixed = [*pairs(settings, "--set"), *["weather"] * bool(weather)]
    if both := next((key for key in fixed if key in loaded.sweep or key in varied), None):
        raise InputError(f"{both} is both set and swept. To hold it at one value, give --vary {both}=VALUE.")
    _conduct(loaded, lambda options: run_sweep(loaded, varied, rank_by, options), as_json, out, workers, scheduler)


def risk(
    case: CaseFile,
    draws: Annotated[int, typer.Option("--draws", "--n", "-n", help="How many.")] = 10_000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 1,
    weather: WeatherFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Draw from the case's [uncertainty] table: percentiles, the chance of a loss, and what matters."""
    from solskin.studies.risk import run_risk

    loaded = open_case(case, weather, settings)
    _conduct(loaded, lambda options: run_risk(loaded, draws, seed, options), as_json, out, workers, scheduler)


def optimize(
    case: CaseFile,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=LOW:HIGH", help="A key and its bounds. Repeatable.")
    ] = None,
    maximize: Annotated[str | None, typer.Option(metavar="FIGURE", help="Default: npv.")] = None,
    minimize: Annotated[str | None, typer.Option(metavar="FIGURE", help="In place of --maximize.")] = None,
    at_least: Annotated[
        list[str] | None, typer.Option(metavar="FIGURE=VALUE", help="A constraint. Repeatable.")
    ] = None,
    at_most: Annotated[list[str] | None, typer.Option(metavar="FIGURE=VALUE", help="A constraint. Repeatable.")] = None,
    weather: WeatherFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Search for the best values of some keys. The flags add to the case's [optimize] table."""
    from solskin.case.loading import load_case
    from solskin.studies.optimum import run_optimum

    loaded = open_case(case, weather, settings)
    goal = loaded.optimize.model_dump(exclude_unset=True) if loaded.optimize else {}
    if maximize or minimize:
        goal |= {"maximize": maximize, "minimize": minimize}
    bounds = {key: _values(text) for key, text in pairs(vary, "--vary").items()}
    goal["bounds"] = goal.get("bounds", {}) | {
        k: list(v.values()) if isinstance(v, dict) else v for k, v in bounds.items()
    }
    for name, given in (("at_least", at_least), ("at_most", at_most)):
        goal[name] = goal.get(name, {}) | parsed_pairs(given, name)
    loaded = load_case(loaded, {"optimize": goal})
    _conduct(loaded, lambda options: run_optimum(loaded, options), as_json, out, workers, scheduler)


def compare(
    case: CaseFile,
    measured: Annotated[str, typer.Argument(metavar="MEASURED.csv", help="The installation's measurements.")],
    settings: Settings = None,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Drive a case with measured weather, and score the model against what was measured."""
    from solskin.api import results
    from solskin.cli import terminal
    from solskin.monitoring.comparison import UNITS
    from solskin.report.words import SCORE_HEADER, score_rows

    # The table, even if empty, tells the case that it needs no year of weather and no demand.
    loaded = open_case(case, None, settings, {"compare.unset": None})
    with terminal.working():
        comparison = results.compare(loaded, measured)
    if as_json:
        print(results.json_text(comparison.summary), end="")
    else:
        terminal.show(
            terminal.bold(loaded.name), terminal.grid(SCORE_HEADER, score_rows(comparison.summary, UNITS), (0, 1))
        )
    terminal.warn(comparison.summary["warnings"])
    if out:
        comparison.write(out)
        terminal.tell(f"Wrote {out / 'report.html'} and the tables beside it.")
