"""How a search learns how much of its budget is left. Compiled code has no clock, so it works in short slices."""

import math
import time
from collections.abc import Callable

# Kernels count their work in units of roughly a nanosecond, by formula and not by the clock, so that a limit on
# iterations gives the same schedule on any computer.
WORK_PER_ITERATION = 100_000
_LONGEST_SLICE = 4_000_000
_FEWEST_SLICES = 100


class Pace:
    """One worker's budget of seconds, iterations or both. The clock starts when it is made."""

    def __init__(self, seconds: float | None = None, iterations: float | None = None) -> None:
        self._began = time.perf_counter()
        self._seconds = math.inf if seconds is None else max(seconds, 1e-9)
        self._work = math.inf if iterations is None else max(iterations * WORK_PER_ITERATION, 1)
        self._spent = 0

    def spend(self, work: int) -> None:
        self._spent += work

    @property
    def fraction(self) -> float:
        """The share of the budget that is spent. With iterations, the clock only ends a search and never steers it."""
        by_clock = (time.perf_counter() - self._began) / self._seconds
        return by_clock if self._work == math.inf or by_clock >= 1 else self._spent / self._work

    @property
    def total_work(self) -> float:
        """About how much work the whole budget holds."""
        return self._seconds * 1e9 if self._work == math.inf else self._work

    @property
    def slice(self) -> int:
        """The work to do before coming back to Python."""
        return int(min(_LONGEST_SLICE, self.total_work / _FEWEST_SLICES)) + 1

    def share_of(self, until: float) -> Callable[[], float]:
        """A measure of progress, from 0 now to 1 when `fraction` reaches `until`."""
        begin = self.fraction
        return lambda: (self.fraction - begin) / (until - begin) if until > begin else 1.0
