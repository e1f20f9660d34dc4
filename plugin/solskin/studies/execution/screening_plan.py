"""Decides which variants of a screened study can be estimated, and runs the calibrations that they need."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from solskin.case.schema import Case
from solskin.progress import Progress
from solskin.studies.execution.chunks import Task, VariantGroup, first_valid_group, make_chunks
from solskin.studies.execution.cluster import ClusterPool
from solskin.studies.execution.journal import Journal
from solskin.studies.execution.pools import LocalPool


class ScreeningPlan(NamedTuple):
    tasks: list[Task]
    reasons: dict[int, str]  # why the other rows have no task


@dataclass
class ScreeningPlanner:
    case: Case
    pool: LocalPool | ClusterPool
    journal: Journal | None
    progress: Progress | None
    _calibrated: dict[str, str | None] = field(default_factory=dict)  # by the reference: why that failed, if it did

    def plan(self, groups: list[VariantGroup]) -> ScreeningPlan:
        """Give the tasks for the groups that can be estimated, after calibrating their references."""
        by_reference = defaultdict(list)
        for group in groups:
            by_reference[group.reference_label].append(group)
        tasks = {
            reference: [Task(chunk, screened=True) for chunk in make_chunks(members, slow=False)]
            for reference, members in by_reference.items()
            if reference in self._calibrated or len({group.physical_label for group in members}) > 1
        }
        due = [reference for reference in tasks if self._needs_calibration(reference, tasks[reference])]
        examples = [first_valid_group(self.case, by_reference[reference]) for reference in due]
        self._calibrated |= dict.fromkeys(due) | self.pool.calibrate(examples, self.progress)

        plan = ScreeningPlan([], {})
        for reference, members in by_reference.items():
            if why := self._why_unscreened(reference, reference in tasks):
                plan.reasons.update({row: why for group in members for row in group.rows})
            else:
                plan.tasks.extend(tasks[reference])
        return plan

    def _needs_calibration(self, reference: str, tasks: list[Task]) -> bool:
        """Tell whether a reference is not yet calibrated, and the journal leaves work for it."""
        return not (reference in self._calibrated or all(self.journal and task.key in self.journal for task in tasks))

    def _why_unscreened(self, reference: str, is_shared: bool) -> str | None:
        if failure := self._calibrated.get(reference):
            return f"the calibration failed: {failure.removeprefix(f'{self.case._source}: ').rstrip('.')}"
        return None if is_shared else "no other shares their weather, model and surroundings"
