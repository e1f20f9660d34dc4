"""Where chunks run: in this process, on this machine's cores, or on a Dask cluster."""

import hashlib
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from solskin import __version__
from solskin.case.building import IdfBuilding
from solskin.case.loading import load_case
from solskin.case.schema import Case
from solskin.errors import InputError, SimulationError
from solskin.files.text import read_bytes
from solskin.lifeline import die_with
from solskin.studies.execution.chunks import Group, evaluate

Task = tuple[str, list[Group]]  # a chunk and its key
Done = Iterator[tuple[str, dict[str, Any]]]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    die_with(parent)


class LocalPool:
    def __init__(self, study: str, case: Case, workers: int) -> None:
        self.study, self.case, self.workers = study, case, workers
        self._executor: Any = None

    def _open(self) -> Any:
        """A fork starts at once, with the weather and the kernel loaded, but is safe only without threads.

        Elsewhere loky starts fresh processes, and needs no `__main__` guard in the user's script.
        """
        options: dict[str, Any] = {"initializer": _start_worker, "initargs": (os.getpid(),)}
        if sys.platform == "linux" and threading.active_count() == 1:
            return ProcessPoolExecutor(self.workers, multiprocessing.get_context("fork"), **options)
        import loky

        return loky.ProcessPoolExecutor(self.workers, **options)

    def run(self, tasks: list[Task]) -> Done:
        if self.workers == 1 or (len(tasks) < 2 and not self._executor):
            yield from ((key, evaluate(self.study, self.case, chunk)) for key, chunk in tasks)
            return
        if self._executor is None:
            if not isinstance(self.case.building, IdfBuilding):
                evaluate(self.study, self.case, tasks[0][1][:1])  # compile once, not in every worker
            self._executor = self._open()
        waiting, running = iter(tasks), dict[Any, str]()
        try:
            while True:
                for key, chunk in islice(waiting, 3 * self.workers - len(running)):
                    running[self._executor.submit(evaluate, self.study, self.case, chunk)] = key
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        except BrokenExecutor:
            raise SimulationError("a worker process died. Run the study again; with --out it resumes.") from None

    def close(self, abandon: bool) -> None:
        if self._executor:
            for worker in list(self._executor._processes.values()) if abandon else ():
                with suppress(OSError):
                    worker.terminate()
            self._executor.shutdown()


def _relocated(value: Any, moves: dict[str, str]) -> Any:
    """Plain keys, with each shipped file's path replaced by that of its copy."""
    if isinstance(value, BaseModel):
        value = {key: item for key, item in value.__dict__.items() if key in value.model_fields_set}
    if isinstance(value, dict):
        return {key: _relocated(item, moves) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_relocated(item, moves) for item in value]
    return moves.get(value, value) if isinstance(value, str) else value


_unpacked: dict[str, tuple[Any, Case, dict[str, str]]] = {}  # on a cluster's worker, by study
_unpacking = threading.Lock()


def _evaluate_shipped(study: str, parcel: tuple[Any, dict[str, tuple[str, bytes]], str], chunk: list[Group]) -> Any:
    keys, files, version = parcel
    if version != __version__:
        raise SimulationError(f"a worker has solskin {__version__}, and this machine {version}. Install the same.")
    with _unpacking:
        if study not in _unpacked:
            folder = tempfile.TemporaryDirectory(prefix="solskin-")
            moves = {}
            for name, (place, content) in files.items():
                copy = Path(folder.name, place)
                copy.parent.mkdir(exist_ok=True)
                copy.write_bytes(content)
                moves[name] = str(copy)
            for old in list(_unpacked)[:-7]:
                del _unpacked[old]
            _unpacked[study] = folder, load_case(_relocated(keys, moves)), moves
        _, case, moves = _unpacked[study]
    found = evaluate(study, case, [Group(group.rows, _relocated(group.fixed, moves), group.draws) for group in chunk])
    for name, copy_name in moves.items() if "error" in found["columns"] else ():
        found["columns"]["error"] = [text and text.replace(copy_name, name) for text in found["columns"]["error"]]
    return found


def _same(parcel: Any) -> Any:
    return parcel.content


class _Sealed:
    """Keeps Dask from searching a parcel for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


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
        self.parcel = self.client.submit(_same, _Sealed((_relocated(case, {}), contents, __version__)), pure=False)

    def run(self, tasks: list[Task]) -> Done:
        import distributed

        running = {
            self.client.submit(_evaluate_shipped, self.study, self.parcel, c, pure=False): key for key, c in tasks
        }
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
