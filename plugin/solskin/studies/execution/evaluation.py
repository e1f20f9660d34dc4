"""How a worker turns a chunk into rows: it validates, simulates and appraises its variants by the batch."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solskin.appraisal.costs.unpriced_sizes import is_free
from solskin.appraisal.first_year import keep_books
from solskin.appraisal.stacked_variants import stackable, stacked
from solskin.case.declaration import Assumption
from solskin.case.dotted_keys import declared
from solskin.case.fields import filled
from solskin.case.loading import load_variants
from solskin.case.schema import Case
from solskin.errors import BeyondScreeningError
from solskin.simulation.method import Failure, Progress, attempt, outcomes
from solskin.simulation.summary import Booked, Statement, book, rows_of
from solskin.studies.execution.chunks import Group
from solskin.studies.varied_keys import keeping_series, with_arrays
from solskin.system.results.outcome import Outcome

if TYPE_CHECKING:
    from solskin.engines.screening.surrogate import Surrogate

SEPARATOR = " | "  # between a row's warnings
Cell = float | str | None


@dataclass
class Evaluated:
    """A chunk's part of the study's table, in a form that JSON can hold."""

    rows: list[int] = field(default_factory=list)
    columns: dict[str, list[Cell]] = field(default_factory=dict)  # the keys of the summary that apply, and `error`
    assumptions: list[str] = field(default_factory=list)
    free_sizes: list[str] = field(default_factory=list)  # varied keys that cost nothing in some variant
    deferred: dict[str, list[int]] = field(default_factory=dict)  # rows that screening cannot estimate, by the reason

    def add(self, rows: list[int], columns: dict[str, Sequence[Cell]]) -> None:
        for key in {*self.columns, *columns}:
            known = self.columns.setdefault(key, [None] * len(self.rows))
            known += columns.get(key) or [None] * len(rows)
        self.rows += rows


class _Lot(NamedTuple):
    """A group that awaits its appraisal."""

    group: Group
    statement: Statement
    notes: list[str]


_last: dict[tuple[str, str], Outcome | Failure] = {}  # this worker's latest outcome, which the next chunk may share


def calibrated(case: Case, group: Group, progress: Progress | None = None) -> "Surrogate | Failure":
    from solskin.simulation.screening import calibrate  # slow to import

    (variant,) = load_variants(case, [keeping_series(case, group.example)])
    return attempt(calibrate, variant, progress) if isinstance(variant, Case) else variant


@contextmanager
def _without_collection() -> Iterator[None]:
    """A chunk's objects go when it ends. Until then, each search for cycles would walk them and all the libraries'."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@_without_collection()
def evaluate(study: str, case: Case, chunk: list[Group], surrogate: "Surrogate | None" = None) -> Evaluated:
    """With a surrogate, the variants are estimated."""
    study += " screened" * (surrogate is not None)
    variants = load_variants(case, [keeping_series(case, group.example) for group in chunk])
    simulated = _simulate(study, chunk, variants, surrogate)
    done, free = Evaluated(), set[str]()
    assumed: dict[str, list[Assumption]] = {}
    sizes = [key for key in chunk[0].fixed if declared(key).size]
    lots = []
    for group, variant in zip(chunk, variants, strict=True):
        booked = attempt(_book, variant, simulated.get((study, group.physical)), group)
        if isinstance(booked, Booked):
            if (kind := _kind_of(group)) not in assumed:
                assumed[kind] = booked.assumptions()
            meter = booked.books.meter
            free.update(key for key in sizes if booked.books.quote and is_free(meter.case, meter.energies, key))
            lots.append(_Lot(group, booked.statement, booked.notes))
        elif isinstance(booked, BeyondScreeningError):
            done.deferred.setdefault(str(booked), []).extend(group.rows)
        else:
            done.add(group.rows, {"error": [str(booked).removeprefix(f"{case._source}: ")] * len(group.rows)})
    for batch in _batches(lots):
        _appraise(batch, done)
    done.assumptions, done.free_sizes = sorted({str(entry) for own in assumed.values() for entry in own}), sorted(free)
    return done


def _kind_of(group: Group) -> str:
    """Variants that differ only in the size of some numbers rest on the same defaults."""
    return repr([(value > 0, value > 1) if isinstance(value, float) else value for value in group.fixed.values()])


def _simulate(
    study: str, chunk: list[Group], variants: Sequence[Case | Failure], surrogate: "Surrogate | None"
) -> dict[tuple[str, str], Outcome | Failure]:
    """One outcome for each set of physical keys."""
    known = dict(_last)
    labels = [(study, group.physical) for group in chunk]
    wanted = {label: variant for label, variant in zip(labels, variants, strict=True) if isinstance(variant, Case)}
    wanted = {label: variant for label, variant in wanted.items() if label not in known}
    if surrogate is None:
        known |= zip(wanted, outcomes(list(wanted.values()), detail=False), strict=True)
    else:
        from solskin.simulation.screening import estimates

        known |= zip(wanted, estimates(list(wanted.values()), surrogate), strict=True)
    _last.clear()
    if labels[-1] in known:
        _last[labels[-1]] = known[labels[-1]]
    return known


def _book(case: Case | Failure, outcome: Outcome | Failure | None, group: Group) -> Booked:
    if not isinstance(case, Case):
        raise case
    if not isinstance(outcome, Outcome):
        raise filled(outcome)
    booked = book(case, outcome)
    if group.draws:
        drawn = with_arrays(case, {key: np.array(values, dtype=float) for key, values in group.draws.items()})
        booked.statement = Statement(booked.statement.figures, keep_books(drawn, outcome.energies).account)
    return booked


def _batches(lots: list[_Lot]) -> list[list[_Lot]]:
    """Draws are arrays already, so their group is a batch by itself."""
    single = [lot for lot in lots if not lot.group.draws]
    batches = [[single[index] for index in alike] for alike in stackable([lot.statement for lot in single])]
    return batches + [[lot] for lot in lots if lot.group.draws]


def _appraise(batch: list[_Lot], done: Evaluated) -> None:
    rows = [row for lot in batch for row in lot.group.rows]
    notes = [lot.notes for lot in batch for _ in lot.group.rows]
    found = rows_of(stacked([lot.statement for lot in batch]), len(rows))
    warnings = [SEPARATOR.join(own + reasons) for own, reasons in zip(notes, found.reasons, strict=True)]
    done.add(rows, {**found.columns, "warnings": warnings})
