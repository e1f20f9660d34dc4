"""A study's table, filled as its chunks come back."""

import sys

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.simulation.summary_keys import FIGURE_KEYS
from solskin.studies.execution.chunks import Inputs
from solskin.studies.execution.evaluation import ChunkResult

_TEXT_COLUMNS = ("name", "currency", "task52_category", "warnings", "error")


class ResultTable:
    def __init__(self, count: int) -> None:
        self.count, self.filled = count, 0
        self.screened = np.zeros(count, bool)
        self._columns: dict[str, Array] = {}

    def _column(self, key: str) -> Array:
        if key not in self._columns:
            self._columns[key] = np.full(self.count, None if key in _TEXT_COLUMNS else np.nan)
        return self._columns[key]

    def add(self, result: ChunkResult) -> None:
        """Put a chunk's rows in their places."""
        for key, values in result.columns.items():
            entries = [text and sys.intern(str(text)) for text in values] if key in _TEXT_COLUMNS else values
            self._column(key)[result.rows] = entries
        self.filled += len(result.rows)

    def table(self, inputs: Inputs) -> pd.DataFrame:
        """Give the whole table: the inputs, the summary's figures, then `warnings` and `error`."""
        other_carriers = sorted(set(self._columns) - {*FIGURE_KEYS, "warnings", "error"})
        order = [*FIGURE_KEYS, *other_carriers, "warnings", "error"]
        varied = {key: pd.Series(values) for key, values in inputs.items()}
        return pd.DataFrame(varied | {key: self._column(key) for key in order if key not in varied}, copy=False)
