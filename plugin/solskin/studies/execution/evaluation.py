"""How a worker turns a chunk into rows: it validates, simulates and appraises its variants by the batch."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from solskin.appraisal.appraise import appraise
from solskin.appraisal.checks.missing_figures import figure_warnings
from solskin.appraisal.costs.unpriced_sizes import is_unpriced
from solskin.appraisal.finance.inputs import FirstYear
from solskin.appraisal.stacked_variants import stackable_groups, stacked
from solskin.case.declaration import Assumption
from solskin.case.dotted_keys import declaration_of
from solskin.case.fields import not_none
from solskin.case.loading import load_variants
from solskin.case.schema import Case
from solskin.errors import BeyondScreeningError, InputError, SimulationError
from solskin.progress import Progress
from solskin.simulation.method import Failure, result_or_error, simulate_cases
from solskin.simulation.summary import assumptions_of, price_outcome, summary_columns, warnings_of
from solskin.studies.execution.chunks import VariantGroup
from solskin.studies.varied_keys import as_series_levels, with_draws
from solskin.system.results.outcome import Outcome

if TYPE_CHECKING:
    from solskin.engines.screening.surrogate import Surrogate

WARNING_SEPARATOR = " | "  # between a row's warnings
Cell = float | str | None
T = TypeVar("T")


@dataclass
class ChunkResult:
    """A chunk's part of the study's table, in a form that JSON can hold."""

    rows: list[int] = field(default_factory=list)
    columns: dict[str, list[Cell]] = field(default_factory=dict)  # the keys of the summary that apply, and `error`
    assumptions: list[str] = field(default_factory=list)
    unpriced_sizes: list[str] = field(default_factory=list)  # varied keys that cost nothing in some variant
    deferred: dict[str, list[int]] = field(default_factory=dict)  # rows that screening cannot estimate, by the reason

    def add(self, rows: list[int], columns: dict[str, Sequence[Cell]]) -> None:
        for key in {*self.columns, *columns}:
            known = self.columns.setdefault(key, [None] * len(self.rows))
            known += columns.get(key) or [None] * len(rows)
        self.rows += rows


_last: dict[tuple[str, str], Outcome | Failure] = {}  # this worker's latest outcome, which the next chunk may share


def calibrate_group(case: Case, group: VariantGroup, progress: Progress | None = None) -> "Surrogate | Failure":
    from solskin.simulation.screening import calibrate  # slow to import

    (variant,) = load_variants(case, [as_series_levels(case, group.example)])
    return result_or_error(calibrate, variant, progress) if isinstance(variant, Case) else variant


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
def evaluate(study: str, case: Case, chunk: list[VariantGroup], surrogate: "Surrogate | None" = None) -> ChunkResult:
    """With a surrogate, the variants are estimated."""
    study += " screened" * (surrogate is not None)
    variants = load_variants(case, [as_series_levels(case, group.example) for group in chunk])
    simulated = _simulate(study, chunk, variants, surrogate)
    done, free = ChunkResult(), set[str]()
    assumed: dict[str, list[Assumption]] = {}
    sizes = [key for key in chunk[0].fixed if declaration_of(key).size]
    first_years: dict[int, FirstYear] = {}  # by the group's place in the chunk, like the next
    warnings: dict[int, list[str]] = {}
    for index, (group, variant) in enumerate(zip(chunk, variants, strict=True)):
        try:
            variant, outcome = _unless_failed(variant), _unless_failed(simulated.get((study, group.physical)))
            priced = price_outcome(variant, outcome)
            warnings[index] = warnings_of(priced, outcome)
            if group.draws:
                first_years[index] = price_outcome(with_draws(variant, group.draws), outcome).first_year
        except BeyondScreeningError as reason:
            done.deferred.setdefault(str(reason), []).extend(group.rows)
        except (InputError, SimulationError) as failure:
            done.add(group.rows, {"error": [str(failure).removeprefix(f"{case._source}: ")] * len(group.rows)})
        else:
            first_years.setdefault(index, priced.first_year)
            if (kind := _kind_of(group)) not in assumed:
                assumed[kind] = assumptions_of(priced, outcome)
            free.update(key for key in sizes if priced.cost_estimate and is_unpriced(variant, outcome.energies, key))
    for batch in _batches(chunk, first_years):
        by_row = {row: warnings[index] for index in batch for row in chunk[index].rows}
        _appraise(stacked([first_years[index] for index in batch]), by_row, done)
    done.assumptions, done.unpriced_sizes = (
        sorted({str(entry) for own in assumed.values() for entry in own}),
        sorted(free),
    )
    return done


def _kind_of(group: VariantGroup) -> str:
    """Variants that differ only in the size of some numbers rest on the same defaults."""
    return repr([(value > 0, value > 1) if isinstance(value, float) else value for value in group.fixed.values()])


def _simulate(
    study: str, chunk: list[VariantGroup], variants: Sequence[Case | Failure], surrogate: "Surrogate | None"
) -> dict[tuple[str, str], Outcome | Failure]:
    """One outcome for each set of physical keys."""
    known = dict(_last)
    labels = [(study, group.physical) for group in chunk]
    wanted = {label: variant for label, variant in zip(labels, variants, strict=True) if isinstance(variant, Case)}
    wanted = {label: variant for label, variant in wanted.items() if label not in known}
    if surrogate is None:
        known |= zip(wanted, simulate_cases(list(wanted.values()), detail=False), strict=True)
    else:
        from solskin.simulation.screening import estimate_cases

        known |= zip(wanted, estimate_cases(list(wanted.values()), surrogate), strict=True)
    _last.clear()
    if labels[-1] in known:
        _last[labels[-1]] = known[labels[-1]]
    return known


def _unless_failed(found: T | Failure | None) -> T:
    if found is None or isinstance(found, Failure):
        raise not_none(found)
    return found


def _batches(chunk: list[VariantGroup], first_years: dict[int, FirstYear]) -> list[list[int]]:
    """Sort the groups into batches that can be stacked. Draws are arrays already, so their group stays by itself."""
    single = [index for index in first_years if not chunk[index].draws]
    batches = [[single[at] for at in alike] for alike in stackable_groups([first_years[index] for index in single])]
    return batches + [[index] for index in first_years if chunk[index].draws]


def _appraise(first_year: FirstYear, warnings: dict[int, list[str]], done: ChunkResult) -> None:
    """Add the rows of a batch to `done`. `warnings` has each row's, in the order in which they are stacked."""
    appraisal = appraise(first_year)
    reasons = figure_warnings(first_year, appraisal, len(warnings))
    joined = [WARNING_SEPARATOR.join(own + more) for own, more in zip(warnings.values(), reasons, strict=True)]
    done.add(list(warnings), {**summary_columns(first_year, appraisal, len(warnings)), "warnings": joined})
