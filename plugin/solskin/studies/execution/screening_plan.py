"""Which variants of a screened study can be estimated, and the calibrations that they need."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from solskin.case.schema import Case
from solskin.progress import Progress
from solskin.studies.execution.chunks import Task, VariantGroup, first_valid, make_chunks
from solskin.studies.execution.cluster import ClusterPool
from solskin.studies.execution.journal import Journal
from solskin.studies.execution.pools import LocalPool


class Plan(NamedTuple):
    tasks: list[Task]
    reasons: dict[int, str]  # why the other rows have no task


@dataclass
class Planner:
    case: Case
    pool: LocalPool | ClusterPool
    journal: Journal | None
    progress: Progress | None
    _calibrated: dict[str, str | None] = field(default_factory=dict)  # by the reference: why that failed, if it did

    def plan(self, groups: list[VariantGroup]) -> Plan:
        alike = defaultdict(list)
        for group in groups:
            alike[group.reference].append(group)
        tasks = {
            reference: [Task(chunk, screened=True) for chunk in make_chunks(own, slow=False)]
            for reference, own in alike.items()
            if reference in self._calibrated or len({group.physical for group in own}) > 1
        }
        due = [reference for reference, own in tasks.items() if not self._is_settled(reference, own)]
        self._calibrate({reference: alike[reference] for reference in due})

        plan = Plan([], {})
        for reference, own in alike.items():
            if why := self._obstacle(reference, reference in tasks):
                plan.reasons.update({row: why for group in own for row in group.rows})
            else:
                plan.tasks.extend(tasks[reference])
        return plan

    def _is_settled(self, reference: str, tasks: list[Task]) -> bool:
        """A reference is calibrated once, and only if the journal leaves work for it."""
        return reference in self._calibrated or all(self.journal and task.key in self.journal for task in tasks)

    def _calibrate(self, alike: dict[str, list[VariantGroup]]) -> None:
        examples = [first_valid(self.case, groups) for groups in alike.values()]
        self._calibrated |= dict.fromkeys(alike) | self.pool.calibrate(examples, self.progress)

    def _obstacle(self, reference: str, is_shared: bool) -> str | None:
        if failure := self._calibrated.get(reference):
            return f"the calibration failed: {failure.removeprefix(f'{self.case._source}: ').rstrip('.')}"
        return None if is_shared else "no other shares their weather, model and surroundings"
