"""Pena: iterated local search for the flow shop where jobs pass each other and skip machines (section 3)."""

import math
from collections.abc import Callable, Generator
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from prazo.kernels.chance import below
from prazo.kernels.compiling import Array, kernel, load
from prazo.kernels.lanes import LANES
from prazo.kernels.trial import Goal, Trial
from prazo.kernels.walk import Walk
from prazo.model.shop import Orders
from prazo.published.order_moves import time_order
from prazo.published.pena_moves import SCAN, UNTIMED, Matrix, descend_matrix
from prazo.published.routes import SKIPPED, operations_by_stage
from prazo.published.sequence import WORK_PER_CALL, JobSequence, Tracer, until_spent
from prazo.search.arrays import indices, new_trial, plant_of
from prazo.search.orders import orders_of
from prazo.search.pace import Pace
from prazo.search.pricing import Pricing
from prazo.search.task import Found, Steps, Task

_JOBS_REMOVED = 3


class Solution:
    """The matrix under analysis. The first two stages share a column, and so do the last two (section 3.2)."""

    def __init__(self, task: Task, pace: Pace) -> None:
        shop = self.shop = task.shop
        self.pricing, self._pace, self._announced = Pricing.of(task), pace, math.inf
        operations = operations_by_stage(shop)
        stages = len(operations)
        first_stage = np.array([0, *(() if shop.permutation else range(2, stages - 1)), stages])
        self.orders = indices([range(shop.jobs)] * (len(first_stage) - 1))
        self._plant, empty_rows = plant_of(self.pricing)
        trial = new_trial(self.pricing, np.concatenate([empty_rows, shop.release]), shop.jobs + 2 * LANES, 2)
        self._matrix = Matrix(self.orders, first_stage, operations, np.zeros(1, SCAN))
        self.arguments = self._plant, self.pricing.goal, trial, self._matrix
        self._scan = self._matrix.scan[0]

    @property
    def cost(self) -> float:
        return float(self._scan["cost"])

    def take_up(self, orders: Array) -> None:
        self.orders[:], self._scan["column"] = orders, UNTIMED
        self._pace.spend(descend_matrix(*self.arguments, 0) + WORK_PER_CALL)

    def local_search(self) -> Steps:
        while self._scan["column"] < len(self.orders):
            self._pace.spend(descend_matrix(*self.arguments, self._pace.slice) + WORK_PER_CALL)
            yield self._news()

    def _news(self) -> Found | None:
        if self.cost >= self._announced:
            return None
        self._announced, matrix = self.cost, self._matrix
        orders = np.repeat(self.orders, np.diff(matrix.first_stage), axis=0)
        if self.shop.has_choices:  # timing the matrix itself makes the plant record its choices
            scan = np.zeros(1, SCAN)
            scan["column"] = UNTIMED
            descend_matrix(*self.arguments[:3], matrix._replace(scan=scan), 0)
        chosen = self._plant.chosen.astype(np.int64)

        def machine_orders() -> Orders:
            operations = np.take_along_axis(matrix.operation, orders, axis=1)
            return orders_of(self.shop, chosen[operations[operations != SKIPPED]])

        return Found(self.pricing.estimate(self.cost), machine_orders)


# The perturbations of section 3.3. Each returns the new matrix; the one that costs many yields in between.
Perturbed = Generator[None, None, Array]


def remove_jobs(orders: Array, solution: Solution, random: np.random.Generator) -> Perturbed:
    """Figure 24: three jobs go to the end of every column, in the order drawn."""
    columns, jobs = orders.shape
    removed = random.permutation(jobs)[:_JOBS_REMOVED]
    stays = np.ones(jobs, np.bool_)
    stays[removed] = False
    yield None
    return np.hstack([orders[stays[orders]].reshape(columns, -1), np.tile(removed, (columns, 1))])


def swap_columns(orders: Array, solution: Solution, random: np.random.Generator) -> Perturbed:
    """Figure 25: the best exchange of two columns, even if it is worse than none."""
    lowest, best = math.inf, orders
    for one, other in combinations(range(len(orders)), 2):
        swapped = orders.copy()
        swapped[one], swapped[other] = orders[other], orders[one]
        solution.take_up(swapped)
        if solution.cost < lowest:
            lowest, best = solution.cost, swapped
        yield None
    return best


def reverse(orders: Array, solution: Solution, random: np.random.Generator) -> Perturbed:
    """Figure 26."""
    yield None
    return orders[:, ::-1]


_PERTURBATIONS = {"remove-jobs": remove_jobs, "swap-columns": swap_columns, "reverse": reverse}


def iterated_local_search(
    task: Task, pace: Pace, seed: int, worker: int, *, perturbation: str, perturbations: int, trace: Tracer
) -> Steps:
    solution, random = Solution(task, pace), np.random.default_rng([seed, worker])
    perturb = partial(_PERTURBATIONS[perturbation], solution=solution, random=random)

    def restarts() -> Steps:
        while True:
            solution.take_up(random.permutation(task.shop.jobs))
            yield from _iteration(solution, perturb, perturbations, partial(trace, worker))

    return until_spent(restarts(), pace)


def _iteration(
    solution: Solution, perturb: Callable[[Array], Perturbed], perturbations: int, trace: Callable[..., None]
) -> Steps:
    """Lines 12 to 27 of figure 20, from a random job order. The solution itself keeps the best of all."""
    start, lowest, best, best_round = solution.cost, math.inf, solution.orders, 0
    try:
        for number in range(1, perturbations + 1):
            if number > 1:
                solution.take_up((yield from perturb(best)))
            for found in solution.local_search():
                if solution.cost < lowest:
                    lowest, best, best_round = solution.cost, solution.orders.copy(), number
                yield found
    finally:  # the budget ends in the middle of the last iteration
        trace(solution.pricing.estimate(start), solution.pricing.estimate(min(lowest, start)), best_round)


def load_search(task: Task, on_compile: Callable[[], None]) -> None:
    load(descend_matrix, (*Solution(task, Pace()).arguments, 0), on_compile)


def best_of_random(task: Task, pace: Pace, seed: int, worker: int, *, samples: int) -> Steps:
    """The baseline of section 4.2: the best of many random job orders, each the same on all machines (figure 18)."""
    sequence = JobSequence(task, pace, seed, worker)
    while True:
        samples, work = _sample(*sequence.arguments, samples, pace.slice)
        pace.spend(work)
        yield sequence.news()
        if not samples or pace.fraction >= 1:
            return


@kernel
def _sample(shop: Any, goal: Goal, trial: Trial, walk: Walk, samples: int, allowance: int) -> tuple[int, int]:
    order, work = walk.order, 0
    while samples and work < allowance:
        for position in range(1, len(order)):
            other = below(walk.chance, position + 1)
            order[position], order[other] = order[other], order[position]
        work += time_order(shop, goal, trial, walk) + 3 * len(order)
        samples -= 1
    return samples, work


def load_random(task: Task, on_compile: Callable[[], None]) -> None:
    JobSequence(task).load_kernels(on_compile, (_sample, 0, 0))
