"""Sorts a study's variants into groups, and those into chunks of work."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solskin.case.declaration import RerunLevel
from solskin.case.dotted_keys import declaration_of, rerun_level_of
from solskin.case.loading import load_case
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.files.fingerprint import fingerprint
from solskin.simulation.method import result_or_error
from solskin.studies.varied_keys import as_series_levels, is_physical, is_vectorisable, valid_range

Inputs = Mapping[str, Sequence[Any]]  # a column of values for each key
_GROUPS_IN_CHUNK = 32
_MANY_GROUPS = 512  # from so many, chunks of twice that size still keep many workers busy
_DRAWS_IN_GROUP = 4096
_MAX_DISPATCHES = 50  # beyond so many prices, a battery's plan is made once, for their mean


def changes_reference(key: str) -> bool:
    """Tell whether a change of this key needs a new run of the reference building."""
    return rerun_level_of(key) is RerunLevel.REFERENCE and not declaration_of(key).skins_only


@dataclass
class VariantGroup:
    """Variants that differ only in economic numbers, and so are appraised in one pass."""

    rows: list[int]
    fixed: dict[str, object]
    draws: dict[str, list[float]]
    labels: dict[str, str]  # the fingerprint of each fixed value

    @cached_property
    def physical_label(self) -> str:
        """A label of the physical keys' values. Groups with the same label share one simulation."""
        return " ".join(f"{key} {label}" for key, label in self.labels.items() if is_physical(key))

    @cached_property
    def reference_label(self) -> str:
        """A label of the keys that change the reference. Groups with the same label share a model's calibration."""
        return " ".join(f"{key} {label}" for key, label in self.labels.items() if changes_reference(key))

    @property
    def example_keys(self) -> dict[str, object]:
        """The keys of one variant, with each key's largest draw, on which any warning of a wrong unit shows."""
        return self.fixed | {key: max(values, key=abs) for key, values in self.draws.items()}


def _can_vectorise(case: Case, key: str, values: Sequence[float]) -> bool:
    """Tell whether all these values of a key can be appraised at once, as an array."""
    if not is_vectorisable(key) or not all(type(value) in (int, float) for value in values):
        return False
    follows_prices = case.battery is not None and case.battery.dispatch == "prices"
    if follows_prices and key.lower().startswith("carrier.electricity.") and len(set(values)) <= _MAX_DISPATCHES:
        return False
    try:
        valid = valid_range(case, key, [max(values, key=abs)])
        return bool(np.isfinite([valid.check(min(values)), valid.check(max(values)), sum(values)]).all())
    except ValueError:
        return False  # one by one, each faulty value gets a row that says why


def _fingerprints(values: Sequence[object]) -> list[str]:
    """Fingerprint each of a key's values. A sweep repeats the same few objects, and each is read once."""
    by_address = {address: fingerprint(value) for address, value in {id(value): value for value in values}.items()}
    return [by_address[id(value)] for value in values]


def make_groups(case: Case, inputs: Inputs) -> list[VariantGroup]:
    """Sort the variants into groups that differ only in economic numbers."""
    drawn = [key for key, values in inputs.items() if _can_vectorise(case, key, values)]
    fixed = [key for key in inputs if key not in drawn]
    # Variants that share weather, and then a building, come together: they share batches and references.
    rank = {key: (not key.startswith("weather"), -max(rerun_level_of(key), RerunLevel.METERING)) for key in fixed}
    order = sorted(fixed, key=rank.__getitem__)
    labels = {key: _fingerprints(inputs[key]) for key in fixed}
    # Each distinct value gets a number in the order of its first use, by which the groups are sorted.
    numbers = {key: {label: number for number, label in enumerate(dict.fromkeys(labels[key]))} for key in fixed}
    members: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for row in range(len(next(iter(inputs.values())))):
        members[tuple(numbers[key][labels[key][row]] for key in order)].append(row)
    groups = []
    for _, alike in sorted(members.items()):
        for start in range(0, len(alike), _DRAWS_IN_GROUP):
            rows = alike[start : start + _DRAWS_IN_GROUP]
            draws = {key: [inputs[key][row] for row in rows] for key in drawn} if len(rows) > 1 else {}
            constants = {key: inputs[key][rows[0]] for key in inputs if key not in draws}
            own = {
                key: labels[key][rows[0]] if key in labels else fingerprint(value) for key, value in constants.items()
            }
            groups.append(VariantGroup(rows, constants, draws, own))
    return groups


def make_chunks(groups: list[VariantGroup], slow: bool) -> Iterator[list[VariantGroup]]:
    """Split the groups into chunks. If simulations are `slow`, each chunk holds a single one.

    Chunks depend on the inputs alone, so that a study can resume with any number of workers.
    """
    chunk: list[VariantGroup] = []
    rows, max_groups = 0, _GROUPS_IN_CHUNK * (2 if len(groups) >= _MANY_GROUPS else 1)
    for group in groups:
        full = group.physical_label != chunk[-1].physical_label if chunk and slow else len(chunk) == max_groups
        if full or rows >= 8 * _DRAWS_IN_GROUP:
            yield chunk
            chunk, rows = [], 0
        chunk.append(group)
        rows += len(group.rows)
    if chunk:
        yield chunk


class Task(NamedTuple):
    """A chunk for a worker, and whether its variants are to be estimated by screening."""

    chunk: list[VariantGroup]
    screened: bool = False

    @property
    def key(self) -> str:
        """The fingerprint that identifies this task in the journal."""
        return fingerprint([self.screened, [(group.rows, group.labels, group.draws) for group in self.chunk]])


def refuse_common_fault(case: Case, inputs: Inputs) -> None:
    """Raise a fault that all of a sample of the variants have: that is bad input, not a table of failures."""
    count = len(next(iter(inputs.values())))
    sample = np.unique(np.r_[0, count - 1, np.random.default_rng(0).integers(count, size=200)])
    faults = []
    for row in sample:
        loaded = result_or_error(load_case, case, {key: values[row] for key, values in inputs.items()})
        if not isinstance(loaded, InputError):
            return
        faults.append(loaded)
    raise faults[0]


def first_valid_group(case: Case, groups: list[VariantGroup]) -> VariantGroup:
    """Give the first group that makes a valid case, or the very first if none does."""
    valid = (
        g for g in groups if isinstance(result_or_error(load_case, case, as_series_levels(case, g.example_keys)), Case)
    )
    return next(valid, groups[0])
