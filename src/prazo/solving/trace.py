"""A row for each iteration of a method, kept only on request."""

import math
from collections import Counter
from collections.abc import Callable

from prazo.model.numbers import Number
from prazo.model.objective import Cost
from prazo.model.result import Iteration

# A tiny problem goes through this many iterations in a second or two. Past them, only new bests get a row.
_MOST_ROWS_EACH = 100_000


class Trace:
    def __init__(self, cost: Cost, clock: Callable[[], float]) -> None:
        self._cost, self._clock = cost, clock
        self._rows: list[Iteration] = []
        self._counts = Counter[int]()
        self._bests: dict[int, float] = {}

    def add(self, worker: int, start: float | None, end: float, step: int | None) -> None:
        """Record a worker's next iteration, with costs in the kernels' units."""
        self._counts[worker] = number = self._counts[worker] + 1
        before = self._bests.get(worker, math.inf)
        best = self._bests[worker] = min(before, end)
        if number <= _MOST_ROWS_EACH or best < before:
            first = None if start is None else self._value(start)
            row = Iteration(worker + 1, number, self._clock(), first, self._value(end), step, self._value(best))
            self._rows.append(row)

    def _value(self, cost: float) -> Number:
        return self._cost.number(round(cost))

    def rows(self, history: tuple[tuple[float, Number], ...]) -> tuple[Iteration, ...]:
        """Worker by worker. A method that recorded nothing gets a row for each improvement in its history."""
        improvements = (
            Iteration(None, number, seconds, None, value, None, value)
            for number, (seconds, value) in enumerate(history, 1)
        )
        return tuple(sorted(self._rows.copy()) or improvements)
