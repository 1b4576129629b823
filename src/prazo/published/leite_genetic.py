"""The parts of MOGLS, reconstructed from Leite's outline of Arroyo and Armentano's method (sections 6.4 and 7)."""

from typing import Any, NamedTuple

import numpy as np

from prazo.kernels.chance import below, uniform
from prazo.kernels.compiling import Array, inline, inner, kernel
from prazo.kernels.walk import copy
from prazo.published.leite_archive import Archive
from prazo.published.leite_moves import INSERT, STAY, SWAP, Sequencer, may_go_on, shift, take_up, try_job


class Population(NamedTuple):
    orders: Array
    """Two generations, which take turns as the parents."""
    first: Array
    second: Array
    rank: Array
    """By parent: how many of its generation dominate or repeat it."""
    inherited: Array
    """By job, while a child is made."""
    elite: int
    crossover: float
    mutation: float


def new_population(
    random: np.random.Generator, size: int, jobs: int, elite: float, crossover: float, mutation: float
) -> Population:
    orders = random.permuted(np.tile(np.arange(jobs, dtype=np.uint32), (2, size, 1)), axis=2)
    scores = np.zeros(size), np.zeros(size), np.zeros(size, np.int64)
    return Population(orders, *scores, np.zeros(jobs, np.bool_), int(elite * size), float(crossover), float(mutation))


@inner
def _rank(population: Population) -> None:
    first, second = population.first, population.second
    for one in range(len(first)):
        beaten_by = 0
        for other in range(len(first)):
            as_good = (first[other] <= first[one]) & (second[other] <= second[one])
            beaten_by += as_good & ((first[other] < first[one]) | (second[other] < second[one]) | (other < one))
        population.rank[one] = beaten_by


@inline
def _tournament(chance: Array, rank: Array) -> Any:
    one, other = below(chance, len(rank)), below(chance, len(rank))
    return one if rank[one] <= rank[other] else other


@inner
def _breed(chance: Array, population: Population, parents: Array, child: Array) -> None:
    """A two-point order crossover, in which a stretch of one parent takes the other's order, and a random insertion."""
    jobs, inherited = len(child), population.inherited
    copy(child, parents[_tournament(chance, population.rank)], jobs)
    if uniform(chance) < population.crossover:
        one, other = below(chance, jobs + 1), below(chance, jobs + 1)
        place, stop = min(one, other), max(one, other)
        for index in range(jobs):
            inherited[child[index]] = place <= index < stop
        for job in parents[_tournament(chance, population.rank)]:
            if inherited[job]:
                child[place] = job
                place += 1
    if uniform(chance) < population.mutation:
        shift(child, INSERT, below(chance, jobs), below(chance, jobs))


@kernel
def evolve(floor: Any, tools: Sequencer, population: Population, until: int, allowance: int) -> None:
    """Breed up to a generation. Each has an elite drawn from the archive; the rest of the first one is given."""
    state, archive, chance = tools.state[0], tools.archive, tools.walk.chance
    size, jobs = len(population.rank), len(tools.walk.order)
    while state.iteration < until and may_go_on(tools, allowance):
        member, child = state.member, population.orders[state.iteration % 2, state.member]
        if member < population.elite:
            point = below(chance, archive.counts[0])
            copy(child, archive.orders[archive.row[point]], jobs)
            population.first[member], population.second[member] = archive.first[point], archive.second[point]
        else:
            if state.iteration:
                _breed(chance, population, population.orders[1 - state.iteration % 2], child)
            take_up(tools, child)
            state.move_cost = np.inf
            try_job(floor, tools, STAY, jobs - 1, jobs, np.inf)
            population.first[member], population.second[member] = state.move_first, state.move_second
        state.work += 4 * jobs + size
        state.member = (member + 1) % size
        if state.member == 0:
            _rank(population)
            state.iteration += 1


@kernel
def explore(floor: Any, tools: Sequencer, starts: Array, allowance: int) -> None:
    """Offer the archive every swap and every insertion in each of some orders."""
    state, jobs = tools.state[0], len(tools.walk.order)
    while state.member < len(starts) and may_go_on(tools, allowance):
        if state.own == 0:
            take_up(tools, starts[state.member])
        try_job(floor, tools, SWAP, state.own, jobs, np.inf)
        try_job(floor, tools, INSERT, state.own, jobs, np.inf)
        state.own = (state.own + 1) % jobs
        state.member += state.own == 0


def representatives(archive: Archive, most: int) -> Array:
    """Cluster the unexplored points by cutting at the widest gaps between them, and give each middle point's row."""
    rows = archive.row[: archive.counts[0]]
    points = np.flatnonzero(~archive.explored[rows])
    if len(points) <= most:
        return rows[points]
    steps = [np.diff(values[points]) / np.ptp(values[points]) for values in (archive.first, archive.second)]
    cuts = np.sort(np.argsort(-np.hypot(*steps), kind="stable")[: most - 1]) + 1
    return rows[points[(np.append(0, cuts) + np.append(cuts, len(points))) // 2]]
