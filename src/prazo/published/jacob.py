"""Jacob, Arroyo and Santos: iterated local search for one machine with family setups (section 2)."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prazo.kernels.chance import below, uniform
from prazo.kernels.compiling import Array, kernel
from prazo.kernels.trial import Goal, Trial
from prazo.kernels.walk import Walk, arrive
from prazo.model.timing import by_due_date
from prazo.published.order_moves import best_place, find_place, move_job
from prazo.published.sequence import JobSequence, Tracer, neh, until_spent
from prazo.search.pace import Pace
from prazo.search.task import Steps, Task

_UNTRIED, _IMPROVED = 0, 1


class Descent(NamedTuple):
    """The parameters and the state of algorithm 1."""

    gamma: float
    first_improvement: bool
    jobs: Array
    """J is the start of this."""
    state: Array
    """The size of J, and whether this pass has improved the order."""


def new_descent(jobs: int, gamma: float = 1.0, first_improvement: bool = True) -> Descent:
    return Descent(gamma, first_improvement, np.arange(jobs), np.zeros(2, np.int64))


@kernel
def descend(shop: Any, goal: Goal, trial: Trial, walk: Walk, descent: Descent, allowance: int) -> int:
    """Algorithm 1: each job, with chance gamma, moves to its best place, until a whole pass gains nothing."""
    jobs, state, work = descent.jobs, descent.state, 0
    while work < allowance and (state[_UNTRIED] or state[_IMPROVED]):
        if not state[_UNTRIED]:
            state[_UNTRIED], state[_IMPROVED] = len(jobs), 0
        drawn, last = below(walk.chance, state[_UNTRIED]), state[_UNTRIED] - 1
        jobs[drawn], jobs[last], state[_UNTRIED] = jobs[last], jobs[drawn], last
        work += 10
        if uniform(walk.chance) <= descent.gamma:
            own = 0
            while walk.order[own] != jobs[last]:
                own += 1
            cost, place, spent = find_place(shop, goal, trial, walk, own, len(jobs))
            work += spent
            if cost < walk.status[0].cost:
                move_job(walk, own, place)
                arrive(walk, cost)
                state[_UNTRIED], state[_IMPROVED] = 0 if descent.first_improvement else last, 1
    return work


def local_search(sequence: JobSequence, descent: Descent) -> Steps:
    descent.state[:] = 0, 1
    while descent.state[_UNTRIED] or descent.state[_IMPROVED]:
        sequence.spend(descend(*sequence.arguments, descent, sequence.pace.slice))
        yield sequence.news()


def perturbed(order: Array, level: int, random: np.random.Generator) -> Array:
    """Section 2.4: its d + 1 swaps reverse a run of 2d + 2 jobs."""
    size = min(2 * level + 2, len(order))
    first = random.integers(len(order) - size + 1)
    changed = order.copy()
    changed[first : first + size] = order[first : first + size][::-1]
    return changed


def iterated_local_search(
    task: Task,
    pace: Pace,
    seed: int,
    worker: int,
    *,
    levels: tuple[int, int],
    patience: int,
    gamma: float,
    beta: float,
    first_improvement: bool,
    trace: Tracer,
) -> Steps:
    """The level of perturbation moves between `levels`. The basic version has them equal."""
    sequence = JobSequence(task, pace, seed, worker)
    descent = new_descent(sequence.jobs, gamma, first_improvement)
    lowest, highest = (max(1, min(level, sequence.jobs // 2 - 1)) for level in levels)
    improve = partial(_traced_search, sequence, descent, partial(trace, worker))
    yield from neh(sequence, np.array(by_due_date(task.shop)))
    yield from until_spent(_iterate(sequence, improve, lowest, highest, patience, beta), pace)


def _iterate(
    sequence: JobSequence, improve: Callable[[int], Steps], lowest: int, highest: int, patience: int, beta: float
) -> Steps:
    """Algorithm 2 from its line 3. The sequence itself keeps the best order."""
    yield from improve(0)
    current, current_cost, level, failures = sequence.order.copy(), sequence.cost, lowest, 0
    while True:
        best_cost = sequence.best_cost
        sequence.take_up(perturbed(current, level, sequence.random))
        yield from improve(level)
        if sequence.cost < best_cost:
            level, failures = lowest, 0
        elif (failures := failures + 1) % patience == 0:
            level = min(level + 1, highest)
        if sequence.cost < current_cost or sequence.random.random() < beta:
            current, current_cost = sequence.order.copy(), sequence.cost


def _traced_search(sequence: JobSequence, descent: Descent, trace: Callable[..., None], level: int) -> Steps:
    start = sequence.cost
    try:
        yield from local_search(sequence, descent)
    finally:  # the budget ends in the middle of the last iteration
        trace(sequence.pricing.estimate(start), sequence.pricing.estimate(sequence.cost), level)


def load_search(task: Task, on_compile: Callable[[], None]) -> None:
    JobSequence(task).load_kernels(on_compile, (best_place, 0, 0), (descend, new_descent(1), 0))
