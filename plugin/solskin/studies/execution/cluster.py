"""Runs chunks on a Dask cluster."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from solskin.case.schema import Case
from solskin.errors import InputError, SimulationError
from solskin.progress import Progress
from solskin.simulation.input_files import InputFiles
from solskin.studies.execution.chunks import Task, VariantGroup
from solskin.studies.execution.evaluation import ChunkResult, StudyId, calibrate_group, evaluate_chunk
from solskin.studies.execution.pools import CalibrationFailures, FinishedTasks
from solskin.studies.execution.shipping import Parcel, require_same_software, software_version, worker_copy

if TYPE_CHECKING:
    from distributed import Future

    from solskin.engines.screening.surrogate import Surrogate

Label = TypeVar("Label")
_POLL_S = 0.01
_COUNT_WORKERS_S = 2.0  # how often a study that waits looks whether workers have come or gone


def _calibrate_shipped(parcel: Parcel, groups: list[VariantGroup]) -> "Surrogate | str":
    copy = worker_copy(parcel)
    with copy.redirect_model_files():
        surrogate = calibrate_group(copy.case, replace(groups[0], fixed=copy.with_worker_paths(groups[0].fixed)))
    return copy.with_original_paths(str(surrogate)) if isinstance(surrogate, Exception) else surrogate


def _calibration_failure(calibration: "Surrogate | str") -> str | None:
    return calibration if isinstance(calibration, str) else None


def _evaluate_shipped(parcel: Parcel, chunk: list[VariantGroup], surrogate: "Surrogate | None") -> ChunkResult:
    copy = worker_copy(parcel)
    groups = [replace(group, fixed=copy.with_worker_paths(group.fixed)) for group in chunk]
    with copy.redirect_model_files():
        result = evaluate_chunk(parcel.study, copy.case, groups, surrogate)
    for key in {"error", "warnings"} & set(result.columns):
        result.columns[key] = [text and copy.with_original_paths(str(text)) for text in result.columns[key]]
    result.assumptions = list(map(copy.with_original_paths, result.assumptions))
    return result


def _keep_on_cluster(parcel: Parcel) -> Parcel:
    return parcel


class ClusterPool:
    """The workers of a Dask cluster. Every input file travels with the study, so they need not share our disk."""

    def __init__(
        self, study: StudyId, case: Case, files: InputFiles, address: str, tell: Callable[[str], None]
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a cluster needs Dask. In the solskin folder run: pip install ".[cluster]"') from None
        self._address, self._tell = address, tell
        self._checked: set[str] = set()  # the workers whose code is known to be ours
        parcel = Parcel(study, case, files)
        try:
            self.client = distributed.Client(address, set_as_default=False, timeout=10)
        except (OSError, ValueError) as error:
            advice = "Start one with `dask scheduler`."
            raise InputError(f"no Dask scheduler answers at {address} ({error}). {advice}") from None
        try:
            self._await_workers()
        except BaseException:
            self.client.close()
            raise
        # As a task's result rather than scattered data, it is made again if its worker dies.
        self.parcel = self.client.submit(_keep_on_cluster, parcel, pure=False)
        self._surrogates: dict[str, Future] = {}  # they stay on the cluster

    def _await_workers(self) -> None:
        """Wait until the cluster has a worker, saying so if it has none, and refuse any that has other code."""

        def software_on_worker() -> str:
            """Dask sends a nested function whole, so this runs even where solskin is old or absent."""
            try:
                from solskin.studies.execution.shipping import software_version
            except ImportError:
                return "no solskin, or another release"
            return software_version()

        if not self.client.nthreads():
            self._tell(f"Waiting for a worker: the scheduler has none. Start one with `dask worker {self._address}`.")
            self.client.wait_for_workers(1)
        if new := list(set(self.client.nthreads()) - self._checked):
            for answer in self.client.run(software_on_worker, workers=new, on_error="ignore").values():
                require_same_software(software_version(), answer)
            self._checked.update(new)

    @property
    def workers(self) -> int:
        return max(sum(self.client.nthreads().values()), 1)

    def calibrate(self, groups: list[VariantGroup], progress: Progress | None) -> CalibrationFailures:
        """Calibrate a surrogate for the reference of each group, and say why any failed."""
        running = {}
        for group in groups:
            future = self.client.submit(_calibrate_shipped, self.parcel, [group], pure=False)
            self._surrogates[group.reference_label] = future
            running[self.client.submit(_calibration_failure, future, pure=False)] = group.reference_label
        return {reference: reason for reference, reason in self._as_completed(running) if reason}

    def run(self, tasks: list[Task]) -> FinishedTasks:
        """Run the tasks, and yield each with its result as it finishes."""
        running = {}
        for task in tasks:
            surrogate = self._surrogates[task.chunk[0].reference_label] if task.screened else None
            future = self.client.submit(_evaluate_shipped, self.parcel, task.chunk, surrogate, pure=False)
            running[future] = task
        return self._as_completed(running)

    def _as_completed(self, running: "dict[Future, Label]") -> Iterator[tuple[Label, Any]]:
        import distributed

        try:
            finished, counted = distributed.as_completed(list(running), loop=self.client.loop), time.monotonic()
            while running:
                if finished.has_ready():
                    future = next(finished)
                    yield running.pop(future), future.result()
                    future.release()
                elif time.monotonic() > counted + _COUNT_WORKERS_S:
                    self._await_workers()
                    counted = time.monotonic()
                else:
                    time.sleep(_POLL_S)
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            advice = "Run the study again; with --out it resumes."
            raise SimulationError(f"the cluster gave up ({error!r}). {advice}") from None

    def close(self, abandon: bool) -> None:
        self.client.close()
