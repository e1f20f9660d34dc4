"""`compare`, and the result that it returns."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from solskin.api.results import CaseSource, Folder, as_case
from solskin.case.loading import naming_case_file
from solskin.errors import InputError
from solskin.files.output import json_text, write_folder
from solskin.files.tables import table_files, with_time_column
from solskin.files.text import locate_file
from solskin.monitoring.comparison import ComparisonData, run_comparison

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Measured: TypeAlias = str | os.PathLike[str] | pd.DataFrame
COMPARISON_FILES = ("summary.json", "report.html", "hourly.csv", "monthly.csv")


class Comparison:
    """The model beside an installation's measurements. `compare` makes it."""

    def __init__(self, compared: ComparisonData) -> None:
        self._compared = compared
        self.summary, self.hourly, self.monthly = compared.summary, compared.hourly, compared.monthly

    def figures(self) -> dict[str, "Figure"]:
        """The report's Plotly figures, by name."""
        from solskin.report.charts import as_plotly
        from solskin.report.comparison_page import charts

        return as_plotly(charts(self._compared))

    def write(self, folder: Folder) -> None:
        """Write the scores, the tables and the report."""
        from solskin.report.comparison_page import comparison_page

        tables = table_files({"hourly": with_time_column(self.hourly), "monthly": self.monthly.reset_index()})
        write_folder(
            Path(folder),
            {"summary.json": json_text(self.summary), "report.html": comparison_page(self._compared), **tables},
        )


def compare(case: CaseSource, measured: Measured | Sequence[Measured]) -> Comparison:
    """Drive the case with measurements, and score the model. Several files may split the time, or the columns."""
    case = as_case(case)
    given = [measured] if isinstance(measured, str | os.PathLike | pd.DataFrame) else list(measured)
    if not given:
        raise InputError("compare: give at least one file of measurements.")
    sources = [item if isinstance(item, pd.DataFrame) else locate_file(os.fspath(item), Path()) for item in given]
    with naming_case_file(case._source):
        return Comparison(run_comparison(case, sources))
