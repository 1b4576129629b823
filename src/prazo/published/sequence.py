"""One job order and the kernels' arrays for it, as the papers' pseudocode sees them.

A paper's outer loop is a Python generator that yields after each call of a kernel, so it can be stopped anywhere.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from prazo.kernels.compiling import Array, load
from prazo.kernels.lanes import LANES
from prazo.published.order_moves import best_place, move, take_up
from prazo.search.arrays import is_plain_line, line_of, new_trial, new_walk, plant_of
from prazo.search.orders import operations_by_job, orders_of
from prazo.search.pace import Pace
from prazo.search.pricing import Pricing
from prazo.search.task import Found, Steps, Task

# Records an iteration: the worker, the costs at its start and its end, and a count of the method's own.
Tracer = Callable[[int, float | None, float, int | None], None]

# What it costs to go from Python into a kernel and back, with the Python around it.
WORK_PER_CALL = 10_000
_MOST_MARKS = 1_000


class JobSequence:
    """Where an operation has a choice of machines, it goes where it ends first."""

    def __init__(self, task: Task, pace: Pace | None = None, seed: int = 0, worker: int = 0) -> None:
        self.shop, self.pricing, self.pace = task.shop, Pricing.of(task), pace or Pace()
        self.random = np.random.default_rng([seed, worker])
        jobs = self.jobs = task.shop.jobs
        self._floor: Any
        self._floor, empty_rows = line_of(self.pricing) if is_plain_line(task.shop) else plant_of(self.pricing)
        spacing = jobs // _MOST_MARKS + 1
        trial = new_trial(self.pricing, empty_rows, jobs + 2 * LANES, jobs // spacing + 1)
        self.walk, self._decoder = new_walk(jobs, spacing, self.random), new_walk(jobs, spacing, self.random)
        self.order: Array = self.walk.order
        self.arguments = self._floor, self.pricing.goal, trial, self.walk
        self._status, self._announced = self.walk.status[0], math.inf

    def load_kernels(self, on_compile: Callable[[], None], *more: tuple[Any, ...]) -> None:
        """Get ready the kernel that costs an order, and others, each given with its further arguments."""
        for compiled, *further in [(take_up,), *more]:
            load(compiled, (*self.arguments, *further), on_compile)
        load(move, (self.walk, 0, 0), on_compile)

    @property
    def cost(self) -> float:
        return float(self._status["cost"])

    @property
    def best_cost(self) -> float:
        return float(self._status["best_cost"])

    def spend(self, work: int) -> None:
        self.pace.spend(work + WORK_PER_CALL)

    def begin(self, order: Array) -> None:
        """Take up an order as a list of jobs to place: it is not costed, and so is nobody's best."""
        self.order[:], self._status["marks"] = order, 1

    def take_up(self, order: Array) -> None:
        self.order[:] = order
        self.spend(take_up(*self.arguments))

    def best_place(self, own: int, count: int) -> tuple[float, int]:
        """The least cost of the first `count` jobs as the one at `own` moves among them, and the place that has it."""
        cost, place, work = best_place(*self.arguments, own, count)
        self.spend(work)
        return cost, place

    def move(self, own: int, place: int) -> None:
        move(self.walk, own, place)

    def news(self) -> Found | None:
        """The best order that was ever costed whole, unless it is known already."""
        if self.best_cost >= self._announced:
            return None
        self._announced, shop, order = self.best_cost, self.shop, self.walk.best_order.copy()
        chosen = None
        if shop.has_choices:
            self._decoder.order[:] = order
            take_up(*self.arguments[:3], self._decoder)
            chosen = self._floor.chosen.astype(np.int64)

        def orders() -> list[list[int]]:
            operations = operations_by_job(shop, order)
            return orders_of(shop, operations if chosen is None else chosen[operations])

        return Found(self.pricing.estimate(self.best_cost), orders)


def neh(sequence: JobSequence, order: Array) -> Steps:
    """Nawaz, Enscore and Ham: each job of an order in turn goes where the jobs so far cost least."""
    sequence.begin(order)
    for position in range(1, sequence.jobs):
        sequence.move(position, sequence.best_place(position, position + 1)[1])
        yield None
    sequence.take_up(sequence.order)
    yield sequence.news()


def until_spent(steps: Steps, pace: Pace) -> Steps:
    for step in steps:
        yield step
        if pace.fraction >= 1:
            return
