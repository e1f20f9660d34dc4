"""Says how long a study will take, as soon as its pace is known, if that is long."""

import math
import time
from collections.abc import Callable

LONG_S = 300.0
_SURELY_SLOW_S = 120.0  # a first round that takes this long is not slow for its compiling alone


def _format_duration(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes" if seconds < 2 * 3600 else f"{seconds / 3600:.1f} hours"


class TimeEstimate:
    """Times a study's tasks, and tells the user once if the whole will take long."""

    def __init__(self, tell: Callable[[str], None], clock: Callable[[], float] = time.monotonic) -> None:
        self._tell, self._clock = tell, clock
        self.told = False

    def start(self, tasks: float, workers: int, advice: str) -> None:
        """Start timing so many tasks on so many workers. `advice` is added to the message."""
        self._tasks, self._workers, self._advice = tasks, workers, advice
        self._began, self._first_round_s, self._done = self._clock(), 0.0, 0

    def note_task_done(self) -> None:
        """Count a finished task. The first round also compiles and runs the reference, so the second sets the pace."""
        elapsed_s = self._clock() - self._began
        self._done += 1
        self._first_round_s = self._first_round_s or elapsed_s
        if self._done > self._workers:
            round_s = (elapsed_s - self._first_round_s) / ((self._done - 1) // self._workers)
        elif elapsed_s > _SURELY_SLOW_S:
            round_s = elapsed_s
        else:
            return
        total_s = self._first_round_s + round_s * (math.ceil(self._tasks / self._workers) - 1)
        if total_s > LONG_S and self._done < self._tasks and not self.told:
            self.told = True
            self._tell(f"This study will take about {_format_duration(total_s)}.{self._advice}")
