"""Says how long a study will take, as soon as its pace is known, if that is long."""

import math
import time
from collections.abc import Callable

LONG_S = 300.0
_SURELY_SLOW_S = 120.0  # a first round that takes this long is not slow for its compiling alone


def _in_words(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes" if seconds < 2 * 3600 else f"{seconds / 3600:.1f} hours"


class TimeEstimate:
    def __init__(self, tell: Callable[[str], None], clock: Callable[[], float] = time.monotonic) -> None:
        self._tell, self._clock = tell, clock
        self.told = False

    def start(self, tasks: float, workers: int, advice: str) -> None:
        self._tasks, self._workers, self._advice = tasks, workers, advice
        self._began, self._first, self._done = self._clock(), 0.0, 0

    def count(self) -> None:
        """A task has finished. The first round also compiles and runs the reference, so the second sets the pace."""
        now = self._clock() - self._began
        self._done += 1
        self._first = self._first or now
        if self._done > self._workers:
            round_s = (now - self._first) / ((self._done - 1) // self._workers)
        elif now > _SURELY_SLOW_S:
            round_s = now
        else:
            return
        whole = self._first + round_s * (math.ceil(self._tasks / self._workers) - 1)
        if whole > LONG_S and self._done < self._tasks and not self.told:
            self.told = True
            self._tell(f"This study will take about {_in_words(whole)}.{self._advice}")
