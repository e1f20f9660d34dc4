"""A study's variants in chunks of work, and how a worker turns a chunk into rows."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solskin.appraisal.appraise import appraise
from solskin.appraisal.reasons import WATCHED, reasons
from solskin.case.building import IdfBuilding
from solskin.case.loading import load_case
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.plant.outcome import Outcome
from solskin.simulation.method import attempt, outcomes
from solskin.simulation.summary import figures_of, shared_notes, summarise
from solskin.studies.keys import is_drawable, is_physical, valid_range, with_arrays

Inputs = Mapping[str, Sequence[Any]]  # a column of values for each key
SEPARATOR = " | "
_GROUPS_IN_CHUNK = 32
_DRAWS_IN_GROUP = 4096


@dataclass
class Group:
    """Variants that differ only in economic numbers, and so are appraised in one pass."""

    rows: list[int]
    fixed: dict[str, Any]
    draws: dict[str, list[float]]

    @property
    def physical(self) -> str:
        return repr([item for item in self.fixed.items() if is_physical(item[0])])


def _can_draw(case: Case, key: str, values: Sequence[Any]) -> bool:
    if not is_drawable(key) or not all(type(value) in (int, float) for value in values):
        return False
    try:
        valid = valid_range(case, key, [max(values, key=abs)])
        return bool(np.isfinite([valid.check(min(values)), valid.check(max(values)), sum(values)]).all())
    except ValueError:
        return False  # one by one, each faulty value gets a row that says why


def make_chunks(case: Case, inputs: Inputs) -> list[list[Group]]:
    """Chunks depend on the inputs alone, so that a study can resume with any number of workers."""
    drawn = [key for key, values in inputs.items() if _can_draw(case, key, values)]
    fixed = [key for key in inputs if key not in drawn]
    # Variants that share weather, and then a building, come together: they share batches and references.
    order = sorted(
        fixed, key=lambda key: (not key.startswith("weather"), not key.startswith("building"), not is_physical(key))
    )
    members: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in range(len(next(iter(inputs.values())))):
        members[tuple(repr(inputs[key][row]) for key in order)].append(row)
    groups = []
    for label in sorted(members):
        for start in range(0, len(members[label]), _DRAWS_IN_GROUP):
            rows = members[label][start : start + _DRAWS_IN_GROUP]
            together = drawn if len(rows) > 1 else []
            once = {key: inputs[key][rows[0]] for key in inputs if key not in together}
            groups.append(Group(rows, once, {key: [inputs[key][row] for row in rows] for key in together}))
    slow = isinstance(case.building, IdfBuilding) and any(map(is_physical, inputs))
    return list(_pack(groups, slow))


def _pack(groups: list[Group], slow: bool) -> Iterator[list[Group]]:
    chunk: list[Group] = []
    rows = 0
    for group in groups:
        full = group.physical != chunk[-1].physical if chunk and slow else len(chunk) == _GROUPS_IN_CHUNK
        if full or rows >= 8 * _DRAWS_IN_GROUP:
            yield chunk
            chunk, rows = [], 0
        chunk.append(group)
        rows += len(group.rows)
    yield chunk


def chunk_key(chunk: list[Group]) -> str:
    text = json.dumps([(group.rows, group.fixed, group.draws) for group in chunk], default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


_last: dict[tuple[str, str], Any] = {}  # this worker's latest outcome, which the next chunk may share


def evaluate(study: str, case: Case, chunk: list[Group]) -> dict[str, Any]:
    """`rows`, a list for each key of the summary that applies, `error`, and the `assumptions` made."""
    cases = [
        attempt(load_case, case, group.fixed | {k: max(v, key=abs) for k, v in group.draws.items()}) for group in chunk
    ]
    labels = [(study, group.physical) for group in chunk]
    known = dict(_last)
    wanted = {
        label: found
        for label, found in zip(labels, cases, strict=True)
        if isinstance(found, Case) and label not in known
    }
    known |= zip(wanted, outcomes(list(wanted.values()), detail=False), strict=True)
    _last.clear()
    _last.update({labels[-1]: known[labels[-1]]} if labels[-1] in known else {})

    rows = [row for group in chunk for row in group.rows]
    columns: dict[str, list[Any]] = defaultdict(lambda: [None] * len(rows))
    assumed: dict[str, None] = {}
    start = 0
    for group, label, variant in zip(chunk, labels, cases, strict=True):
        found = known[label] if isinstance(variant, Case) else variant
        found = attempt(_appraise_group, variant, found, group) if isinstance(found, Outcome) else found
        if isinstance(found, Exception):
            found = {"error": str(found).removeprefix(f"{case._source}: ")}
        assumed |= dict.fromkeys(found.pop("assumptions", ()))
        for key, values in found.items():
            if values is not None:
                columns[key][start : start + len(group.rows)] = (
                    values if isinstance(values, list) else [values] * len(group.rows)
                )
        start += len(group.rows)
    return {"rows": rows, "columns": dict(columns), "assumptions": list(assumed)}


def _appraise_group(case: Case, outcome: Outcome, group: Group) -> dict[str, Any]:
    if not group.draws:
        summary = summarise(case, outcome, appraise(case, outcome.energies))
        return summary | {"warnings": SEPARATOR.join(summary["warnings"])}
    one = appraise(case, outcome.energies)
    assumed, notes = shared_notes(case, outcome, one)
    many = case
    for key, values in group.draws.items():
        many = with_arrays(
            many,
            [step.lower() if key.startswith("carrier") else step for step in key.split(".")],
            np.array(values, dtype=float),
        )
    appraisal, count = appraise(many, outcome.energies), len(group.rows)
    figures: dict[str, Any] = {
        key: value
        if value is None or isinstance(value, str)
        else np.broadcast_to(np.asarray(value, dtype=float), count)
        for key, value in figures_of(many, outcome, appraisal).items()
    }
    # Draws with the same gaps have the same warnings, so each kind of draw is put into words once.
    roots = np.broadcast_to(appraisal.irr_roots, count)
    watched = {key: figures[key] for key in WATCHED if figures[key] is not None}
    marks = [roots, *map(np.isnan, watched.values())]
    marks += (
        [watched["investment"] > 0, watched["payback_years"] > case.economics.years] if "investment" in watched else []
    )
    _, examples, kinds = np.unique(np.array(marks, dtype=np.int8).T, axis=0, return_index=True, return_inverse=True)
    texts = [
        SEPARATOR.join(
            notes + reasons(case, one, {key: float(values[row]) for key, values in watched.items()}, int(roots[row]))
        )
        for row in examples
    ]
    found = {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in figures.items()}
    return found | {"warnings": [texts[kind] for kind in kinds.ravel()], "assumptions": assumed}


def check_keys(case: Case, inputs: Inputs) -> None:
    """A fault that every variant shares is bad input, not a table of failures."""
    count = len(next(iter(inputs.values())))
    sample = np.unique(np.r_[0, count - 1, np.random.default_rng(0).integers(count, size=200)])
    faults = []
    for row in sample:
        found = attempt(load_case, case, {key: values[row] for key, values in inputs.items()})
        if not isinstance(found, InputError):
            return
        faults.append(found)
    raise faults[0]
