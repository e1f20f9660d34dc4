"""Runs chunks on a Dask cluster."""

import hashlib
import tempfile
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from solskin import __version__
from solskin.case.fields import Table
from solskin.case.loading import load_case
from solskin.case.overrides import Keys
from solskin.case.schema import Case
from solskin.errors import InputError, SimulationError
from solskin.files.text import read_bytes
from solskin.progress import Progress
from solskin.studies.execution.chunks import Task, VariantGroup
from solskin.studies.execution.evaluation import ChunkResult, calibrate_group, evaluate
from solskin.studies.execution.pools import CalibrationFailures, FinishedTasks

if TYPE_CHECKING:
    from distributed import Future

    from solskin.engines.screening.surrogate import Surrogate

Label = TypeVar("Label")
_STUDIES_KEPT = 8  # studies whose files a worker holds


class _Parcel:
    """A study's case and files for the workers. Dask would search a tuple or a dataclass for tasks, but not this."""

    def __init__(self, keys: Keys, files: dict[str, tuple[str, bytes]]) -> None:
        self.keys, self.version = keys, __version__
        self.files = files  # by their path here: the place of the copy, and the content


class _WorkerCopy(NamedTuple):
    folder: tempfile.TemporaryDirectory[str]
    case: Case
    copies: dict[str, str]  # from each file's path to its copy's


_worker_copies: dict[str, _WorkerCopy] = {}  # on a worker, by study
_unpack_lock = threading.Lock()


def _relocated(value: object, copies: dict[str, str]) -> Any:
    """Give a value as plain data, with each shipped file's path replaced by that of its copy."""
    if isinstance(value, Table):
        value = value.stated()
    if isinstance(value, dict):
        return {key: _relocated(item, copies) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_relocated(item, copies) for item in value]
    return copies.get(value, value) if isinstance(value, str) else value


def _unpack(parcel: _Parcel) -> _WorkerCopy:
    folder = tempfile.TemporaryDirectory(prefix="solskin-")
    copies = {}
    for name, (place, content) in parcel.files.items():
        copy = Path(folder.name, place)
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(content)
        copies[name] = str(copy)
    return _WorkerCopy(folder, load_case(_relocated(parcel.keys, copies)), copies)


def _worker_copy(study: str, parcel: _Parcel) -> _WorkerCopy:
    """Give this worker's copy of a study's case and files, unpacking them the first time."""
    if parcel.version != __version__:
        versions = f"a worker has solskin {__version__}, and this machine {parcel.version}"
        raise SimulationError(f"{versions}. Install the same.")
    with _unpack_lock:
        if study not in _worker_copies:
            _worker_copies[study] = _unpack(parcel)
            for old in list(_worker_copies)[:-_STUDIES_KEPT]:
                del _worker_copies[old]
        return _worker_copies[study]


def _calibrate_shipped(study: str, parcel: _Parcel, groups: list[VariantGroup]) -> "Surrogate | str":
    _, case, copies = _worker_copy(study, parcel)
    surrogate = calibrate_group(case, replace(groups[0], fixed=_relocated(groups[0].fixed, copies)))
    return str(surrogate) if isinstance(surrogate, Exception) else surrogate


def _failure_of(calibration: "Surrogate | str") -> str | None:
    return calibration if isinstance(calibration, str) else None


def _evaluate_shipped(
    study: str, parcel: _Parcel, chunk: list[VariantGroup], surrogate: "Surrogate | None"
) -> ChunkResult:
    _, case, copies = _worker_copy(study, parcel)
    groups = [replace(group, fixed=_relocated(group.fixed, copies)) for group in chunk]
    result = evaluate(study, case, groups, surrogate)
    for name, copy in copies.items() if "error" in result.columns else ():
        result.columns["error"] = [text and str(text).replace(copy, name) for text in result.columns["error"]]
    return result


def _keep_on_cluster(parcel: _Parcel) -> _Parcel:
    return parcel


class ClusterPool:
    """The workers of a Dask cluster. Every input file travels with the study, so they need not share our disk."""

    def __init__(self, study: str, case: Case, files: Iterable[tuple[str, str]], address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a cluster needs Dask. In the solskin folder run: pip install ".[cluster]"') from None
        self.study = study
        contents = {
            name: (f"{hashlib.sha256(beside.encode()).hexdigest()[:12]}/{Path(name).name}", read_bytes(Path(name)))
            for name, beside in files
        }
        try:
            self.client = distributed.Client(address, set_as_default=False, timeout=10)
        except (OSError, ValueError) as error:
            advice = "Start one with `dask scheduler`."
            raise InputError(f"no Dask scheduler answers at {address} ({error}). {advice}") from None
        # As a task's result rather than scattered data, it is made again if its worker dies.
        self.parcel = self.client.submit(_keep_on_cluster, _Parcel(_relocated(case, {}), contents), pure=False)
        self._surrogates: dict[str, Future] = {}  # they stay on the cluster

    @property
    def workers(self) -> int:
        return max(sum(self.client.nthreads().values()), 1)

    def calibrate(self, groups: list[VariantGroup], progress: Progress | None) -> CalibrationFailures:
        """Calibrate a surrogate for the reference of each group, and say why any failed."""
        running = {}
        for group in groups:
            future = self.client.submit(_calibrate_shipped, self.study, self.parcel, [group], pure=False)
            self._surrogates[group.reference] = future
            running[self.client.submit(_failure_of, future, pure=False)] = group.reference
        return {reference: reason for reference, reason in self._as_completed(running) if reason}

    def run(self, tasks: list[Task]) -> FinishedTasks:
        """Run the tasks, and yield each with its result as it finishes."""
        running = {}
        for task in tasks:
            surrogate = self._surrogates[task.chunk[0].reference] if task.screened else None
            future = self.client.submit(_evaluate_shipped, self.study, self.parcel, task.chunk, surrogate, pure=False)
            running[future] = task
        return self._as_completed(running)

    def _as_completed(self, running: "dict[Future, Label]") -> Iterator[tuple[Label, Any]]:
        import distributed

        try:
            for future in distributed.as_completed(list(running), loop=self.client.loop):
                yield running.pop(future), future.result()
                future.release()
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            advice = "Run the study again; with --out it resumes."
            raise SimulationError(f"the cluster gave up ({error!r}). {advice}") from None

    def close(self, abandon: bool) -> None:
        self.client.close()
