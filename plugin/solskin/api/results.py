"""`simulate`, and the result that it returns."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from solskin.case.loading import load_case
from solskin.case.schema import Case
from solskin.files.output import json_text, write_folder
from solskin.files.tables import WORKBOOK, table_files, with_time_column
from solskin.progress import Progress
from solskin.simulation.method import Run, run_case
from solskin.simulation.run_record import filled_case
from solskin.simulation.summary import Summary
from solskin.simulation.tables import Tables
from solskin.studies.sensitivity import SensitivityRange, sensitivity_ranges

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

CaseSource = Case | str | os.PathLike[str]
Folder = str | os.PathLike[str]
RESULT_FILES = (
    "summary.json",
    "hourly.csv",
    "monthly.csv",
    "cash_flow.csv",
    "sensitivity.csv",
    "losses.csv",
    "surfaces.csv",
    "modules.csv",
    "bills.csv",
    "report.html",
    "case.toml",
    WORKBOOK,
)


def as_case(source: CaseSource) -> Case:
    return source if isinstance(source, Case) else load_case(source)


class Result:
    """A simulated and appraised case. `simulate` makes it."""

    def __init__(self, run: Run) -> None:
        self._run, self._tables = run, Tables(run)

    @property
    def summary(self) -> Summary:
        """The year in one flat mapping. What does not apply is None."""
        return self._run.summary

    @property
    def hourly(self) -> pd.DataFrame:
        """A row for each hour, stamped with its start in local standard time."""
        return self._tables.hourly

    @property
    def monthly(self) -> pd.DataFrame:
        """A row for each month."""
        return self._tables.monthly

    @property
    def cash_flow(self) -> pd.DataFrame | None:
        """A row for each year, with income positive. None where there are no costs."""
        return self._tables.cash_flow

    @property
    def bills(self) -> pd.DataFrame | None:
        """Each month's electricity bill by its parts. None where a price for each kWh is all there is to it."""
        return self._tables.bills

    @property
    def losses(self) -> pd.DataFrame:
        """Each step from the sun on open ground to the meter or the tap. A product's `kwh` sum to its yield."""
        return self._tables.losses

    @property
    def surfaces(self) -> pd.DataFrame:
        """A row for each skin on each of its surfaces: area, sun, yield, peak temperature and levelised cost."""
        return self._tables.surfaces

    @property
    def modules(self) -> pd.DataFrame:
        """A row for each module, with its place, its sun and its electricity. Empty without `[surroundings]`."""
        return self._tables.modules

    @cached_property
    def _ranges(self) -> list[SensitivityRange]:
        return sensitivity_ranges(self._run)

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """A row for each default that is a guess: the NPV at its worst and best plausible value, widest first.

        It takes some dozens of native simulations, and so is computed only when it is asked for.
        """
        return pd.DataFrame(self._ranges, columns=SensitivityRange._fields).set_index("key")

    def figures(self) -> dict[str, "Figure"]:
        """The report's Plotly figures that apply to this case, by name."""
        from solskin.report.charts import as_plotly
        from solskin.report.run_page import charts

        return as_plotly(charts(self._tables, self._ranges))

    def write(self, folder: Folder) -> None:
        """Write the summary, the tables, the report and the filled-in case."""
        from solskin.report.run_page import run_page

        tables = {"hourly": with_time_column(self.hourly), "monthly": self.monthly.round(4).reset_index()}
        if self.cash_flow is not None:
            tables["cash_flow"] = self.cash_flow.round(4).reset_index()
            tables["sensitivity"] = self.sensitivity.round(4).reset_index()
        if self._tables.bills is not None:
            tables["bills"] = self._tables.bills.round(4).reset_index()
        for name, table in (("losses", self.losses), ("surfaces", self.surfaces), ("modules", self.modules)):
            if len(table):
                tables[name] = table
        files: dict[str, str | bytes | Path] = {
            "summary.json": json_text(self.summary),
            "report.html": run_page(self._tables, self._ranges),
            **table_files(tables),
            **filled_case(self._run),
        }
        for side, source in self._run.outcome.folders.items():
            files |= {f"energyplus/{side}/{path.name}": path for path in source.glob("*") if path.is_file()}
        write_folder(Path(folder), files)

    def __repr__(self) -> str:
        from solskin.report.wording import verdict

        return f"<Result {self.summary['name']!r}: {' '.join(verdict(self.summary, self._run.case))}>"

    def _repr_html_(self) -> str:
        from solskin.report.run_page import notebook_view

        return notebook_view(self._run, self._ranges)


def simulate(case: CaseSource, *, progress: Progress | None = None) -> Result:
    """Simulate the reference and the variant, and appraise the difference.

    `progress` is called with a label and the share done while EnergyPlus runs. Raises InputError
    for bad input, and SimulationError if the simulation fails.
    """
    return Result(run_case(as_case(case), progress))
