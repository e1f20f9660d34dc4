"""Runs a study's variants, wherever they run, and gathers one table."""

import hashlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from solskin import __version__, limits
from solskin.arrays import Numbers
from solskin.case.building import IdfBuilding
from solskin.case.declaration import Points, Work
from solskin.case.lookup import declared, input_files, is_path, work_of
from solskin.case.overrides import Keys
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.files.text import fingerprint, locate_or_sample
from solskin.simd.compiling import DIGEST
from solskin.simulation.keys import FIGURE_KEYS
from solskin.simulation.method import Progress
from solskin.simulation.record import input_hashes
from solskin.studies.execution.chunks import Group, Inputs, check_keys, chunk_key, make_chunks
from solskin.studies.execution.cluster import ClusterPool
from solskin.studies.execution.evaluation import Evaluated
from solskin.studies.execution.journal import Journal
from solskin.studies.execution.pools import LocalPool, usable_cores
from solskin.studies.keys import holds_series
from solskin.weather.model import Weather

_TEXTS = ("name", "currency", "task52_category", "warnings", "error")


@dataclass(frozen=True)
class Options:
    workers: int | None = None
    scheduler: str | None = None
    out: Path | None = None
    progress: Progress | None = None


@dataclass
class Study:
    """A finished study."""

    kind: str
    case: Case
    table: pd.DataFrame
    keys: list[str]  # the inputs, which are the table's first columns
    assumptions: list[str]
    notes: list[str]
    hashes: dict[str, str]
    figure: str  # what it is ranked by
    settings: Keys  # the table of the case that repeats it
    seed: int | None = None  # of the draws


def check_count(count: int) -> None:
    if not 1 <= count <= limits.VARIANTS:
        raise InputError(f"the study has {count:,} variants. Give from 1 to the limit of {limits.VARIANTS:,}.")


def resolved(key: str, value: object, folder: Path) -> object:
    """A value with plain Python numbers and absolute paths."""
    if isinstance(value, dict):
        return {name: resolved(f"{key}.{name}", item, folder) for name, item in value.items()}
    if is_path(key) and isinstance(value, str | os.PathLike):
        return locate_or_sample(os.fspath(value), folder)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _paths(key: str, value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _paths(f"{key}.{name}", item)
    elif declared(key).path is Points.FILE and isinstance(value, str):
        yield value


def _named(inputs: Inputs) -> Iterator[str]:
    for key, values in inputs.items():
        if is_path(key) or isinstance(values[0], dict) or isinstance(values[-1], dict):
            yield from (name for value in values for name in _paths(key, value))


def _files(case: Case, inputs: Inputs) -> list[tuple[str, str]]:
    """Each file that the study reads, and the file beside which it must lie."""
    names = [*input_files(case), *_named(inputs)]
    files = [(name, name) for name in dict.fromkeys(names) if os.path.isfile(name)]
    if isinstance(case.building, IdfBuilding):
        from solskin.engines.energyplus.model import Model
        from solskin.engines.energyplus.source import read_source

        for name in dict.fromkeys([case.building.idf, *inputs.get("building.idf", ())]):
            model = Model(read_source(case.building.model_copy(update={"idf": name})))
            files += [(str(path), str(name)) for path in model.files.values()]
    return files


def _identity(case: Case, hashes: dict[str, str]) -> str:
    """Changes with anything that would change a row."""
    data = case.weather.data if case.weather else None
    frame = data.data if isinstance(data, Weather) else data
    weather = None if frame is None else int(pd.util.hash_pandas_object(frame).sum())
    model = getattr(getattr(case.building, "idf", ""), "text", "")
    parts = [__version__, DIGEST, repr(case), hashes, repr(data), model, weather]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _default_workers(case: Case, inputs: Inputs) -> int:
    # An EnergyPlus variant and its reference take a core each.
    own_references = isinstance(case.building, IdfBuilding) and Work.REFERENCE in map(work_of, inputs)
    return max(usable_cores() // 2, 1) if own_references else usable_cores()


class _Gathered:
    """A study's table, filled as its chunks come back."""

    def __init__(self, count: int) -> None:
        self.count, self.filled = count, 0
        self._columns: dict[str, Numbers] = {}

    def _column(self, key: str) -> Numbers:
        if key not in self._columns:
            self._columns[key] = np.full(self.count, None if key in _TEXTS else np.nan)
        return self._columns[key]

    def add(self, done: Evaluated) -> None:
        for key, values in done.columns.items():
            self._column(key)[done.rows] = (
                [text and sys.intern(str(text)) for text in values] if key in _TEXTS else values
            )
        self.filled += len(done.rows)

    def table(self, inputs: Inputs) -> pd.DataFrame:
        other_carriers = sorted(set(self._columns) - {*FIGURE_KEYS, "warnings", "error"})
        order = [*FIGURE_KEYS, *other_carriers, "warnings", "error"]
        shown = {key: pd.Series(values) for key, values in inputs.items()}
        return pd.DataFrame(shown | {key: self._column(key) for key in order if key not in shown}, copy=False)


class Runner:
    """Keeps the workers and the journal for one study, which may ask for variants more than once."""

    def __init__(self, case: Case, inputs: Inputs, options: Options) -> None:
        if options.workers is not None and not 1 <= options.workers <= 1024:
            raise InputError(f"workers: {options.workers} is out of range. Give 1 to 1024.")
        check_keys(case, inputs)
        self.case = case
        files = _files(case, inputs)
        self._marks = [fingerprint(Path(name)) for name, _ in files]
        self.hashes = input_hashes(case, [*dict.fromkeys(_named(inputs)), *(name for name, _ in files)])
        study = _identity(case, self.hashes)
        self.notes = [
            f"{key} varies through the year. Each number given for it sets its level, and its shape is kept."
            for key, values in inputs.items()
            if holds_series(case, key) and type(values[0]) in (int, float)
        ]
        self.assumptions: set[str] = set()
        self.free_sizes: set[str] = set()
        self.resumed = 0
        self.journal = Journal(options.out, study) if options.out else None
        if self.journal and self.journal.outdated:
            self.notes.append(
                "The case or one of its files has changed since the study was interrupted, so it began anew."
            )
        self.pool = (
            ClusterPool(study, case, files, options.scheduler)
            if options.scheduler
            else LocalPool(study, case, options.workers or _default_workers(case, inputs))
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.pool.close(abandon=kind is not None)
        changed = [mark[0] for mark in self._marks if fingerprint(Path(mark[0])) != mark]
        if changed and kind is None:
            raise InputError(f"{changed[0]} changed while the study ran. Run it again.")

    def run(self, inputs: Inputs, report: Progress | None) -> pd.DataFrame:
        """A row for each variant, in their order: the inputs, then the summary."""
        gathered = _Gathered(len(next(iter(inputs.values()))))
        for done in self._evaluated(make_chunks(self.case, inputs)):
            gathered.add(done)
            self.assumptions.update(done.assumptions)
            self.free_sizes.update(done.free_sizes)
            if report:
                report(f"{gathered.count:,} variants", gathered.filled / gathered.count)
        return gathered.table(inputs)

    def _evaluated(self, chunks: list[list[Group]]) -> Iterator[Evaluated]:
        """First the chunks that the journal has, then the rest as they are finished."""
        tasks = []
        for chunk in chunks:
            key = chunk_key(chunk) if self.journal else ""
            if self.journal and (saved := self.journal.get(key)):
                self.resumed += len(saved.rows)
                yield saved
            else:
                tasks.append((key, chunk))
        for key, done in self.pool.run(tasks):
            if self.journal:
                self.journal.add(key, done)
            yield done

    def finish(self, kind: str, table: pd.DataFrame, keys: list[str], figure: str, settings: Keys) -> Study:
        if self.resumed:
            self.notes.append(f"Resumed: {self.resumed:,} variants were already finished.")
        self.notes += [
            f"Nothing prices {key} in some or all variants, so more of it looks free. Give it a price."
            for key in sorted(self.free_sizes)
        ]
        failed = table["error"].dropna()
        if len(failed):
            self.notes.append(
                f"{len(failed):,} of {len(table):,} variants failed; see `error`. The first: {failed.iloc[0]}"
            )
        # A cost model gives each size its own price, and one such line says enough.
        assumed = {entry.partition(" = ")[0]: entry for entry in sorted(self.assumptions)}
        return Study(kind, self.case, table, keys, sorted(assumed.values()), self.notes, self.hashes, figure, settings)
