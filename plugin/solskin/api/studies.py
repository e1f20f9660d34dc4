"""The public entry points of the studies.

Each returns a table with a row for each variant: its inputs, then its summary, then `error`, which
says why a variant failed. All take these keywords:

- `workers`: processes on this machine. Default: one for each core.
- `scheduler`: the address of a Dask scheduler, to run there instead.
- `out`: a folder for `results.csv` and `report.html`. With it, an interrupted study resumes.
- `progress`: called with a label and the share done.
"""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from solskin.api.results import Folder, Source, as_case, json_text
from solskin.case.loading import blaming, dump_case
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.files.output import check_folder, csv_text, write_folder
from solskin.simulation.method import Progress
from solskin.studies.execution import journal
from solskin.studies.execution.runner import Options, Study
from solskin.studies.optimum import run_optimum
from solskin.studies.risk import run_risk
from solskin.studies.sweep import run_sweep
from solskin.studies.verdicts import study_summary

_FILES = ("results.csv", "report.html", "summary.json", "case.toml")


def conduct(case: Case, run: Callable[[Options], Study], options: Options) -> Study:
    if options.out:
        check_folder(options.out, _FILES)
    with blaming(case._source):
        study = run(options)
    if options.out:
        from solskin.report.study_page import study_page

        summary = study_summary(study)
        files = {"results.csv": csv_text(study.table, index=False), "summary.json": json_text(summary)}
        if all(
            isinstance(source, str | None)
            for source in (getattr(case.building, "idf", None), case.weather and case.weather.data)
        ):
            files["case.toml"] = dump_case(case.model_dump(exclude_unset=True) | study.settings)
        write_folder(options.out, files | {"report.html": study_page(study, summary)})
        (options.out / journal.NAME).unlink(missing_ok=True)
    return study


def _table(
    case: Case, run: Callable[[Options], Study], workers: Any, scheduler: Any, out: Any, progress: Any
) -> pd.DataFrame:
    study = conduct(case, run, Options(workers, scheduler, None if out is None else Path(out), progress))
    for note in study.notes:
        warnings.warn(note, stacklevel=3)
    study.table.attrs |= {
        "study": study.kind,
        "inputs": study.keys,
        "figure": study.figure,
        "assumptions": study.assumptions,
    }
    return study.table


def sweep(
    case: Source,
    vary: Mapping[str, Any] | None = None,
    *,
    rank_by: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Every combination of the values in `vary` and in the case's [sweep] table.

    Rows are in the order of the combinations, or best first by the figure `rank_by`.
    """
    base = as_case(case)
    return _table(
        base, lambda options: run_sweep(base, vary or {}, rank_by, options), workers, scheduler, out, progress
    )


def monte_carlo(
    case: Source,
    n: int = 10_000,
    seed: int = 1,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """`n` draws from the case's [uncertainty] table. The same seed gives the same draws."""
    base = as_case(case)
    return _table(base, lambda options: run_risk(base, n, seed, options), workers, scheduler, out, progress)


def optimize(
    case: Source,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Every variant that the search of the case's [optimize] table tried, best first."""
    base = as_case(case)
    return _table(base, lambda options: run_optimum(base, options), workers, scheduler, out, progress)


def study_figures(table: pd.DataFrame) -> dict[str, Any]:
    """The report's Plotly figures for a table from `sweep`, `monte_carlo` or `optimize`, by name."""
    from solskin.report.charts import as_plotly
    from solskin.report.study_page import charts

    if "study" not in table.attrs:
        raise InputError("give a table as sweep, monte_carlo or optimize returned it.")
    return as_plotly(charts(table.attrs["study"], table, table.attrs["inputs"], table.attrs["figure"]))
