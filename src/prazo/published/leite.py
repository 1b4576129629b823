"""Márcio de Souza Leite, Métodos Heurísticos para o Problema FlowShop Permutacional Multiobjetivo (2008).

Each method lowers several weighted sums of two measures, its directions, and answers with the full job orders that
nothing dominated among all that it costed. The loops within a direction are in `leite_kernels`.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from prazo.kernels.compiling import Array
from prazo.published import leite_genetic, leite_kernels
from prazo.published.leite_moves import INSERT, SWAP
from prazo.published.leite_search import OrderSearch
from prazo.search.front_task import FrontSteps

# VND begins with the smaller neighbourhood, section 5.3.
_NEIGHBOURHOODS = {"swap": (SWAP, SWAP), "insert": (INSERT, INSERT), "vnd": (SWAP, INSERT)}
_SEEDING_DIRECTIONS = 10


def first_weights(means: Sequence[Fraction | int], directions: int, weights: str) -> list[Fraction]:
    """Section 4.2.2: λ1 of each direction, as in table 3. The printed formula does not give that table."""
    if weights == "linear" or min(means) <= 0:
        means = 1, 1
    first, second = means[::-1] if weights == "balanced" else means
    influences = (Fraction(step, directions - 1) for step in range(directions))
    return [k * first / (k * first + (1 - k) * second) for k in influences]


def tenures(jobs: int, shortest: int = 0, longest: int = 0) -> tuple[int, int]:
    """Section 5.5.3. A limit that is given stands, and the paper's other one yields to it."""
    if jobs < 50:
        low, high = jobs // 4, 3 * jobs // 4
    elif jobs < 80:
        low, high = jobs // 5, 5 * jobs // 8
    else:
        low, high = jobs // 6, jobs // 4
    low = shortest or min(max(low, 1), longest or jobs)
    return low, max(longest or high, low)


def _in_every_direction(
    search: OrderSearch, candidates: Array, directions: int, weights: str, follow: Callable[[Fraction], FrontSteps]
) -> FrontSteps:
    """Each measure alone comes first, as the other weights depend on those two ends. All get equal budgets."""
    waiting, ends = [Fraction(1), Fraction(0)], []
    for turn in range(1, directions + 1):
        search.set_out(candidates, waiting.pop(0))
        yield from follow(Fraction(turn, directions))
        if search.over:
            return
        ends.append(search.best)
        if turn == 2:
            means = [(one + other) / 2 for one, other in zip(*ends, strict=True)]
            waiting = first_weights(means, directions, weights)[1:-1]


def neh(search: OrderSearch, rule: str, directions: int, weights: str) -> FrontSteps:
    """Section 4.2."""

    def follow(_: Fraction) -> FrontSteps:
        return search.run(leite_kernels.neh, done=lambda: search.built)

    return _in_every_direction(search, search.by_rule(rule), directions, weights, follow)


def grasp(search: OrderSearch, descent: str, alpha: float, directions: int, weights: str) -> FrontSteps:
    """Sections 5.2 to 5.4."""
    candidates = search.by_rule("lpt")

    def follow(until: Fraction) -> FrontSteps:
        return search.run_until(until, leite_kernels.grasp, candidates, alpha, *_NEIGHBOURHOODS[descent])

    return _in_every_direction(search, candidates, directions, weights, follow)


def tabu(search: OrderSearch, shortest: int, longest: int, directions: int, weights: str) -> FrontSteps:
    """Section 5.5."""
    jobs = search.shop.jobs

    def follow(until: Fraction) -> FrontSteps:
        return search.run_until(until, leite_kernels.tabu, np.zeros(jobs, np.int64), *tenures(jobs, shortest, longest))

    return _in_every_direction(search, search.by_rule("lpt"), directions, weights, follow)


def mogls(
    search: OrderSearch,
    population: int,
    elite: float,
    crossover: float,
    mutation: float,
    interval: int,
    paths: int,
    depth: int,
) -> FrontSteps:
    """A reconstruction. Section 7 gives only the outline: elitism, and local search from clustered points."""
    archive = search.tools.archive
    for rule in ("lpt", "tlb"):
        yield from neh(search, rule, _SEEDING_DIRECTIONS, "balanced")
    members = leite_genetic.new_population(search.random, population, search.shop.jobs, elite, crossover, mutation)
    while not search.over:
        yield from _evolve(search, members, int(search.state["iteration"]) + interval)
        for _ in range(depth):
            rows = leite_genetic.representatives(archive, paths)
            if search.over or not len(rows):
                break
            archive.explored[rows] = True
            yield from _explore(search, archive.orders[rows])


def _evolve(search: OrderSearch, members: leite_genetic.Population, until: int) -> FrontSteps:
    search.state["member"] = 0
    return search.run(leite_genetic.evolve, members, until, done=lambda: search.state["iteration"] == until)


def _explore(search: OrderSearch, starts: Array) -> FrontSteps:
    search.state["member"] = 0
    return search.run(leite_genetic.explore, starts, done=lambda: search.state["member"] == len(starts))
