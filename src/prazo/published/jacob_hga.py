"""A reconstruction of the hybrid genetic algorithm that Jacob, Arroyo and Santos compare with.

Their paper only cites it, so the operators and the parameters are textbook ones, and not those of its authors.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prazo.kernels.chance import below, uniform
from prazo.kernels.compiling import Array, inline, kernel
from prazo.kernels.trial import Goal, Trial
from prazo.kernels.walk import Walk, copy
from prazo.model.timing import by_due_date
from prazo.published.jacob import descend, local_search, new_descent
from prazo.published.order_moves import time_order
from prazo.published.sequence import JobSequence, Tracer, until_spent
from prazo.search.pace import Pace
from prazo.search.task import Steps, Task


class _Population(NamedTuple):
    orders: Array
    """The parents, and then as many children."""
    costs: Array
    inherited: Array
    """By job: whether the child has it from its first parent."""
    crossover: float
    mutation: float


def _new_population(size: int, jobs: int, crossover: float, mutation: float) -> _Population:
    orders = np.zeros((2 * size, jobs), np.uint32)
    return _Population(orders, np.zeros(2 * size), np.zeros(jobs, np.bool_), crossover, mutation)


@inline
def _tournament(population: _Population, chance: Array) -> Any:
    one, other = below(chance, len(population.costs) // 2), below(chance, len(population.costs) // 2)
    return one if population.costs[one] <= population.costs[other] else other


@inline
def _cross(child: Array, other: Array, inherited: Array, chance: Array) -> None:
    """Linear order crossover: a run of the child stays, and the rest takes the other parent's order."""
    one_cut, other_cut = below(chance, len(child)), below(chance, len(child))
    first, stop = min(one_cut, other_cut), max(one_cut, other_cut) + 1
    for position in range(len(child)):
        inherited[child[position]] = first <= position < stop
    position = 0
    for index in range(len(other)):
        if not inherited[other[index]]:
            position = stop if position == first else position
            child[position] = other[index]
            position += 1


@kernel
def _breed(
    shop: Any, goal: Goal, trial: Trial, walk: Walk, population: _Population, row: int, allowance: int
) -> tuple[int, int]:
    """Fill the rows from one on with children. Returns the next row and the work done."""
    child, chance, jobs, work = walk.order, walk.chance, len(walk.order), 0
    while row < len(population.costs) and work < allowance:
        copy(child, population.orders[_tournament(population, chance)], jobs)
        if uniform(chance) < population.crossover:
            _cross(child, population.orders[_tournament(population, chance)], population.inherited, chance)
        if uniform(chance) < population.mutation:
            one, other = below(chance, jobs), below(chance, jobs)
            child[one], child[other] = child[other], child[one]
        work += time_order(shop, goal, trial, walk) + 5 * jobs
        copy(population.orders[row], child, jobs)
        population.costs[row] = walk.status[0].cost
        row += 1
    return row, work


def genetic_algorithm(
    task: Task,
    pace: Pace,
    seed: int,
    worker: int,
    *,
    population: int,
    crossover: float,
    mutation: float,
    search: float,
    trace: Tracer,
) -> Steps:
    sequence = JobSequence(task, pace, seed, worker)
    members = _new_population(population, sequence.jobs, crossover, mutation)
    return until_spent(_evolve(sequence, members, search, partial(trace, worker)), pace)


def _evolve(sequence: JobSequence, population: _Population, search: float, trace: Callable[..., None]) -> Steps:
    size, estimate, start = len(population.costs) // 2, sequence.pricing.estimate, None
    generation = _first_parents(sequence, population, size)
    while True:
        try:
            yield from generation
        finally:  # the budget ends in the middle of the last generation
            trace(start, estimate(sequence.best_cost), None)
        start, generation = estimate(sequence.best_cost), _next_parents(sequence, population, size, search)


def _first_parents(sequence: JobSequence, population: _Population, size: int) -> Steps:
    for row in range(size):
        sequence.take_up(sequence.random.permutation(sequence.jobs) if row else by_due_date(sequence.shop))
        population.orders[row], population.costs[row] = sequence.order, sequence.cost
        yield sequence.news()


def _next_parents(sequence: JobSequence, population: _Population, size: int, search: float) -> Steps:
    orders, costs, row = population.orders, population.costs, size
    while row < 2 * size:
        row, work = _breed(*sequence.arguments, population, row, sequence.pace.slice)
        sequence.spend(work)
        yield sequence.news()
    for row in (size + np.flatnonzero(sequence.random.random(size) < search)).tolist():
        sequence.take_up(orders[row])
        yield from local_search(sequence, new_descent(sequence.jobs))
        orders[row], costs[row] = sequence.order, sequence.cost
    # The cheapest survive, but no two of one cost while there are others, or one order would take over.
    ranked = np.argsort(costs, kind="stable")
    repeats = np.diff(costs[ranked], prepend=-np.inf) == 0
    survivors = ranked[np.argsort(repeats, kind="stable")[:size]]
    orders[:size], costs[:size] = orders[survivors], costs[survivors]
    sequence.spend(size * sequence.jobs)


def load_search(task: Task, on_compile: Callable[[], None]) -> None:
    population = _new_population(2, 2, 0.0, 0.0)
    JobSequence(task).load_kernels(on_compile, (descend, new_descent(1), 0), (_breed, population, 0, 0))
