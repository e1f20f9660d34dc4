"""Where chunks run: in this process, or on this machine's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from functools import partial
from itertools import islice

from solskin.case.building import IdfBuilding
from solskin.case.schema import Case
from solskin.errors import SimulationError
from solskin.lifeline import die_with
from solskin.studies.execution.chunks import Group
from solskin.studies.execution.evaluation import Evaluated, evaluate

Task = tuple[str, list[Group]]  # a chunk and its key
Done = Iterator[tuple[str, Evaluated]]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    die_with(parent)


class LocalPool:
    def __init__(self, study: str, case: Case, workers: int) -> None:
        self.study, self.case, self.workers = study, case, workers
        self._executor: ProcessPoolExecutor | None = None

    def _open(self) -> ProcessPoolExecutor:
        """A fork starts at once, with the weather and the kernel loaded, but is safe only without threads.

        Elsewhere loky starts fresh processes, and needs no `__main__` guard in the user's script.
        """
        start = partial(_start_worker, os.getpid())
        if sys.platform == "linux" and threading.active_count() == 1:
            return ProcessPoolExecutor(self.workers, multiprocessing.get_context("fork"), initializer=start)
        import loky

        return loky.ProcessPoolExecutor(self.workers, initializer=start)

    def run(self, tasks: list[Task]) -> Done:
        if self.workers == 1 or (len(tasks) < 2 and not self._executor):
            yield from ((key, evaluate(self.study, self.case, chunk)) for key, chunk in tasks)
            return
        if self._executor is None:
            if not isinstance(self.case.building, IdfBuilding):
                evaluate(self.study, self.case, tasks[0][1][:1])  # compile once, not in every worker
            self._executor = self._open()
        waiting, running = iter(tasks), dict[Future[Evaluated], str]()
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
