"""The public entry points of the studies.

Each returns a table with a row for each variant: its inputs, then its summary, then `error`, which
says why a variant failed. All take these keywords:

- `workers`: processes on this machine. Default: one for each core.
- `scheduler`: the address of a Dask scheduler, to run there instead.
- `out`: a folder for `results.csv` and `report.html`. With it, an interrupted study resumes.
- `progress`: called with a label and the share done.
- `screen`: estimate the variants of an EnergyPlus model, and co-simulate only the best `confirm` of them.
"""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from solskin.api.results import Folder, Source, as_case
from solskin.case.loading import blaming, dump_case
from solskin.case.schema import Case
from solskin.case.tables.building import ModelText
from solskin.errors import InputError
from solskin.files.output import check_folder, json_text, write_folder
from solskin.files.tables import WORKBOOK, table_files
from solskin.simulation.method import Progress
from solskin.simulation.summary import Summary
from solskin.studies import CONFIRMED
from solskin.studies.execution import journal
from solskin.studies.execution.runner import Options, Study
from solskin.studies.optimum import run_optimum
from solskin.studies.risk import run_risk
from solskin.studies.summary import study_summary
from solskin.studies.sweep import run_sweep

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_FILES = ("results.csv", "report.html", "summary.json", "case.toml", WORKBOOK)


def write_study(study: Study, summary: Summary, folder: Path) -> None:
    from solskin.report.study_page import study_page

    case = study.case
    files = table_files({"results": study.table}) | {"summary.json": json_text(summary)}
    model_in_memory = isinstance(getattr(case.building, "idf", None), ModelText)
    weather_in_memory = case.weather is not None and case.weather.data is not None
    if not (model_in_memory or weather_in_memory):
        files["case.toml"] = dump_case(case.model_dump(exclude_unset=True) | study.settings)
    write_folder(folder, files | {"report.html": study_page(study, summary)})
    (folder / journal.NAME).unlink(missing_ok=True)


def conduct(case: Case, run: Callable[[Options], Study], options: Options) -> Study:
    """A folder that could not take the results is refused before the study starts."""
    if options.out:
        check_folder(options.out, _FILES)
    with blaming(case._source):
        return run(options)


def _path(folder: Folder | None) -> Path | None:
    return None if folder is None else Path(folder)


def _table(case: Case, run: Callable[[Options], Study], options: Options) -> pd.DataFrame:
    study = conduct(case, run, options)
    if options.out:
        write_study(study, study_summary(study), options.out)
    for note in study.notes:
        warnings.warn(note, stacklevel=3)
    study.table.attrs |= {
        "study": study.kind,
        "inputs": study.keys,
        "figure": study.figure,
        "assumptions": study.assumptions,
    }
    if study.screening:
        study.table.attrs["screening"] = study.screening
    return study.table


def sweep(
    case: Source,
    vary: Mapping[str, object] | None = None,
    *,
    rank_by: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    progress: Progress | None = None,
    screen: bool = False,
    confirm: int = CONFIRMED,
) -> pd.DataFrame:
    """Every combination of the values in `vary` and in the case's [sweep] table.

    Rows are in the order of the combinations, or best first by the figure `rank_by`.
    """
    base = as_case(case)
    return _table(
        base,
        lambda options: run_sweep(base, vary or {}, rank_by, options),
        Options(workers, scheduler, _path(out), progress, screen, confirm),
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
    screen: bool = False,
    confirm: int = CONFIRMED,
) -> pd.DataFrame:
    """`n` draws from the case's [uncertainty] table. The same seed gives the same draws."""
    base = as_case(case)
    return _table(
        base,
        lambda options: run_risk(base, n, seed, options),
        Options(workers, scheduler, _path(out), progress, screen, confirm),
    )


def optimize(
    case: Source,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    progress: Progress | None = None,
    screen: bool = False,
    confirm: int = CONFIRMED,
) -> pd.DataFrame:
    """Every variant that the search of the case's [optimize] table tried, best first."""
    base = as_case(case)
    return _table(
        base,
        lambda options: run_optimum(base, options),
        Options(workers, scheduler, _path(out), progress, screen, confirm),
    )


def study_figures(table: pd.DataFrame) -> dict[str, "Figure"]:
    """The report's Plotly figures for a table from `sweep`, `monte_carlo` or `optimize`, by name."""
    from solskin.report.charts import as_plotly
    from solskin.report.study_charts import charts

    if "study" not in table.attrs:
        raise InputError("give a table as sweep, monte_carlo or optimize returned it.")
    return as_plotly(charts(table.attrs["study"], table, table.attrs["inputs"], table.attrs["figure"]))
