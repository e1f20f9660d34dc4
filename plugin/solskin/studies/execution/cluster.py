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
from solskin.studies.execution.pools import Done, Failures

if TYPE_CHECKING:
    from distributed import Future

    from solskin.engines.screening.surrogate import Surrogate

Label = TypeVar("Label")
_KEPT = 8  # studies whose files a worker holds


class _Parcel:
    """A study's case and files. Dask would search a tuple or a dataclass for tasks."""

    def __init__(self, keys: Keys, files: dict[str, tuple[str, bytes]]) -> None:
        self.keys, self.version = keys, __version__
        self.files = files  # by their path here: the place of the copy, and the content


class _Unpacked(NamedTuple):
    folder: tempfile.TemporaryDirectory[str]
    case: Case
    moves: dict[str, str]  # from each file's path to its copy's


_unpacked: dict[str, _Unpacked] = {}  # on a worker, by study
_unpacking = threading.Lock()


def _relocated(value: object, moves: dict[str, str]) -> Any:
    """Plain keys, with each shipped file's path replaced by that of its copy."""
    if isinstance(value, Table):
        value = value.stated()
    if isinstance(value, dict):
        return {key: _relocated(item, moves) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_relocated(item, moves) for item in value]
    return moves.get(value, value) if isinstance(value, str) else value


def _unpack(parcel: _Parcel) -> _Unpacked:
    folder = tempfile.TemporaryDirectory(prefix="solskin-")
    moves = {}
    for name, (place, content) in parcel.files.items():
        copy = Path(folder.name, place)
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(content)
        moves[name] = str(copy)
    return _Unpacked(folder, load_case(_relocated(parcel.keys, moves)), moves)


def _arrived(study: str, parcel: _Parcel) -> _Unpacked:
    if parcel.version != __version__:
        raise SimulationError(
            f"a worker has solskin {__version__}, and this machine {parcel.version}. Install the same."
        )
    with _unpacking:
        if study not in _unpacked:
            _unpacked[study] = _unpack(parcel)
            for old in list(_unpacked)[:-_KEPT]:
                del _unpacked[old]
        return _unpacked[study]


def _calibrate_shipped(study: str, parcel: _Parcel, groups: list[VariantGroup]) -> "Surrogate | str":
    _, case, moves = _arrived(study, parcel)
    found = calibrate_group(case, replace(groups[0], fixed=_relocated(groups[0].fixed, moves)))
    return str(found) if isinstance(found, Exception) else found


def _reason(found: "Surrogate | str") -> str | None:
    return found if isinstance(found, str) else None


def _evaluate_shipped(
    study: str, parcel: _Parcel, chunk: list[VariantGroup], surrogate: "Surrogate | None"
) -> ChunkResult:
    _, case, moves = _arrived(study, parcel)
    done = evaluate(study, case, [replace(group, fixed=_relocated(group.fixed, moves)) for group in chunk], surrogate)
    for name, copy in moves.items() if "error" in done.columns else ():
        done.columns["error"] = [text and str(text).replace(copy, name) for text in done.columns["error"]]
    return done


def _same(parcel: _Parcel) -> _Parcel:
    return parcel


class ClusterPool:
    """Every input file travels with the study, so the workers need not share our disk."""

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
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
            ) from None
        # As a task's result rather than scattered data, it is made again if its worker dies.
        self.parcel = self.client.submit(_same, _Parcel(_relocated(case, {}), contents), pure=False)
        self._surrogates: dict[str, Future] = {}  # they stay on the cluster

    @property
    def workers(self) -> int:
        return max(sum(self.client.nthreads().values()), 1)

    def calibrate(self, groups: list[VariantGroup], progress: Progress | None) -> Failures:
        """For the reference of each group."""
        running = {}
        for group in groups:
            found = self.client.submit(_calibrate_shipped, self.study, self.parcel, [group], pure=False)
            self._surrogates[group.reference] = found
            running[self.client.submit(_reason, found, pure=False)] = group.reference
        return {reference: reason for reference, reason in self._finished(running) if reason}

    def run(self, tasks: list[Task]) -> Done:
        running = {}
        for task in tasks:
            surrogate = self._surrogates[task.chunk[0].reference] if task.screened else None
            future = self.client.submit(_evaluate_shipped, self.study, self.parcel, task.chunk, surrogate, pure=False)
            running[future] = task
        return self._finished(running)

    def _finished(self, running: "dict[Future, Label]") -> Iterator[tuple[Label, Any]]:
        import distributed

        try:
            for future in distributed.as_completed(list(running), loop=self.client.loop):
                yield running.pop(future), future.result()
                future.release()
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            raise SimulationError(
                f"the cluster gave up ({error!r}). Run the study again; with --out it resumes."
            ) from None

    def close(self, abandon: bool) -> None:
        self.client.close()
