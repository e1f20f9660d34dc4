"""Runs a study's variants, wherever they run, and gathers one table."""

import hashlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from solskin import __version__, limits
from solskin.case.building import IdfBuilding
from solskin.case.declaration import Points, Work
from solskin.case.lookup import declared, input_files, is_path, work_of
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.files.text import fingerprint, locate_or_sample
from solskin.simd.compiling import DIGEST
from solskin.simulation.keys import KEYS
from solskin.simulation.method import Progress
from solskin.simulation.record import input_hashes
from solskin.studies.execution.chunks import Inputs, check_keys, chunk_key, make_chunks
from solskin.studies.execution.journal import Journal
from solskin.studies.execution.pools import ClusterPool, LocalPool, usable_cores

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
    figure: str = "npv"  # what it is ranked by
    settings: dict[str, Any] = field(default_factory=dict)  # the table of the case that repeats it
    seed: int | None = None  # of the draws


def check_count(count: int) -> None:
    if not 1 <= count <= limits.VARIANTS:
        raise InputError(f"the study has {count:,} variants. Give from 1 to the limit of {limits.VARIANTS:,}.")


def resolved(key: str, value: Any, folder: Path) -> Any:
    """A value with plain Python numbers and absolute paths."""
    if isinstance(value, dict):
        return {name: resolved(f"{key}.{name}", item, folder) for name, item in value.items()}
    if is_path(key) and isinstance(value, str | os.PathLike):
        return locate_or_sample(os.fspath(value), folder)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _paths(key: str, value: Any) -> Iterator[str]:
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

        for name in dict.fromkeys([case.building.idf, *inputs.get("building.idf", ())]):
            model = Model(case.building.model_copy(update={"idf": name}))
            files += [(str(path), str(name)) for path in model.files.values()]
    return files


class Runner:
    """Keeps the workers and the journal for one study, which may ask for variants more than once."""

    def __init__(self, case: Case, inputs: Inputs, options: Options) -> None:
        if options.workers is not None and not 1 <= options.workers <= 1024:
            raise InputError(f"workers: {options.workers} is out of range. Give 1 to 1024.")
        check_keys(case, inputs)
        self.case, self.options = case, options
        files = _files(case, inputs)
        self._marks = [fingerprint(Path(name)) for name, _ in files]
        self.hashes = input_hashes(case, [*dict.fromkeys(_named(inputs)), *(name for name, _ in files)])
        data = case.weather.data if case.weather else None
        frame = getattr(data, "data", data) if not isinstance(data, pd.DataFrame) else data
        identity = [
            __version__,
            DIGEST,
            repr(case),
            self.hashes,
            repr(data),
            getattr(getattr(case.building, "idf", ""), "text", ""),
        ]
        identity.append(None if frame is None else int(pd.util.hash_pandas_object(frame).sum()))
        study = hashlib.sha256(repr(identity).encode()).hexdigest()
        self.notes: list[str] = []
        self.assumptions: dict[str, None] = {}
        self.resumed = 0
        self.journal = Journal(options.out, study) if options.out else None
        if self.journal and self.journal.outdated:
            self.notes.append(
                "The case or one of its files has changed since the study was interrupted, so it began anew."
            )
        # An EnergyPlus variant and its reference already take a core each.
        cores = (
            max(usable_cores() // 2, 1)
            if Work.REFERENCE in map(work_of, inputs) and isinstance(case.building, IdfBuilding)
            else usable_cores()
        )
        self.pool = (
            ClusterPool(study, case, files, options.scheduler)
            if options.scheduler
            else LocalPool(study, case, options.workers or cores)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, *_: Any) -> None:
        self.pool.close(abandon=kind is not None)
        if kind is None and (changed := [mark[0] for mark in self._marks if fingerprint(Path(mark[0])) != mark]):
            raise InputError(f"{changed[0]} changed while the study ran. Run it again.")

    def run(self, inputs: Inputs, report: Progress | None) -> pd.DataFrame:
        """A row for each variant, in their order: the inputs, then the summary."""
        count, done = len(next(iter(inputs.values()))), 0
        columns: dict[str, Any] = {}

        def blank(key: str) -> Any:
            return np.full(count, None if key in _TEXTS else np.nan)

        def gather(found: dict[str, Any]) -> None:
            nonlocal done
            for key, values in found["columns"].items():
                if key not in columns:
                    columns[key] = blank(key)
                columns[key][found["rows"]] = (
                    [text and sys.intern(text) for text in values] if key in _TEXTS else values
                )
            self.assumptions |= dict.fromkeys(found["assumptions"])
            done += len(found["rows"])
            if report:
                report(f"{count:,} variants", done / count)

        tasks = []
        for chunk in make_chunks(self.case, inputs):
            key = chunk_key(chunk) if self.journal else ""
            if self.journal and (found := self.journal.get(key)):
                gather(found)
                self.resumed += len(found["rows"])
            else:
                tasks.append((key, chunk))
        for key, found in self.pool.run(tasks):
            if self.journal:
                self.journal.add(key, found)
            gather(found)
        known = [key for key in KEYS if key not in ("assumptions", "warnings")]
        order = [*known, *sorted(set(columns) - {*known, "warnings", "error"}), "warnings", "error"]
        summary = {key: columns[key] if key in columns else blank(key) for key in order}
        shown = {key: pd.Series(values) for key, values in inputs.items()}
        return pd.DataFrame(shown | {key: values for key, values in summary.items() if key not in shown}, copy=False)

    def finish(self, kind: str, table: pd.DataFrame, keys: list[str], **more: Any) -> Study:
        if self.resumed:
            self.notes.append(f"Resumed: {self.resumed:,} variants were already finished.")
        failed = table["error"].dropna()
        if len(failed):
            self.notes.append(
                f"{len(failed):,} of {len(table):,} variants failed; see `error`. The first: {failed.iloc[0]}"
            )
        # A cost model gives each size its own price, and one such line says enough.
        assumed = {entry.partition(" = ")[0]: entry for entry in sorted(self.assumptions)}
        return Study(kind, self.case, table, keys, sorted(assumed.values()), self.notes, self.hashes, **more)
