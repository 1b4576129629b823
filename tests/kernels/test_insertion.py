"""The vector insertions against trying every place with the model's plain timing."""

import numpy as np
import pytest

from prazo.kernels.compiling import kernel
from prazo.kernels.greedy_paths import put_back
from prazo.kernels.job_moves import insert_best
from prazo.search.job_order import JobWalker
from prazo.search.paths import PassingWalker, PathWalker
from tests.support.pricing import LANE_EDGES, NOT_PLAIN, plain_cost, pricing_of
from tests.support.shops import random_objective, random_problem


@kernel
def insert_last(floor, goal, trial, walk):
    return insert_best(floor, goal, trial, walk, len(walk.order))[0]


@kernel
def put_last_back(bench, paths, walk):
    put_back(bench, paths, walk)


def every_place(jobs):
    return [np.insert(np.arange(jobs - 1), place, jobs - 1) for place in range(jobs)]


@pytest.mark.parametrize("jobs", LANE_EDGES)
@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_the_best_place_is_found_for_any_objective(jobs, plain, seed):
    features = {"without": NOT_PLAIN} if plain else {"having": ["setups", "downtime", "skips"]}
    problem = random_problem(seed, "flow shop", jobs=jobs, steps=3, **features)
    pricing = pricing_of(problem, random_objective(seed, problem), 2**28 if seed % 2 else None)
    walker = JobWalker(pricing, np.random.default_rng(seed))
    walker.go_to(np.arange(jobs))
    least = min(plain_cost(pricing, walker.listing(order)) for order in every_place(jobs))
    assert insert_last(*walker.arguments[:4]) == least == plain_cost(pricing, walker.listing(walker.walk.order))


def line_pricing(seed, jobs, measure):
    having, without = ["due dates"], [*NOT_PLAIN, "odd due dates", "permutation"]
    return pricing_of(random_problem(seed, "flow shop", jobs=jobs, steps=4, having=having, without=without), measure)


def cost_after_putting_back(walker, jobs):
    walker.go_to(walker.order_by_job(np.arange(jobs)))
    put_last_back(*walker.arguments)
    return plain_cost(walker.pricing, walker.listing(walker.walk.order))


@pytest.mark.parametrize("jobs", LANE_EDGES)
@pytest.mark.parametrize("measure", ["makespan", "max-lateness"])
@pytest.mark.parametrize("seed", range(4))
def test_heads_and_tails_find_the_best_place(jobs, measure, seed):
    pricing = line_pricing(seed, jobs, measure)
    walker = PathWalker(pricing, np.random.default_rng(seed))
    least = min(plain_cost(pricing, walker.listing(order)) for order in every_place(jobs))
    assert cost_after_putting_back(walker, jobs) == least


@pytest.mark.parametrize("jobs", LANE_EDGES)
@pytest.mark.parametrize("measure", ["makespan", "max-lateness"])
@pytest.mark.parametrize("seed", range(4))
def test_the_best_insertion_with_one_pass_is_found(jobs, measure, seed):
    pricing = line_pricing(seed, jobs, measure)
    walker, orders = PassingWalker(pricing, np.random.default_rng(seed)), every_place(jobs)
    least = min(
        plain_cost(pricing, walker.listing(np.concatenate([orders[early]] * turn + [orders[late]] * (4 - turn))))
        for early in range(jobs)
        for late in range(max(early - 1, 0), min(early + 2, jobs))
        for turn in (1, 2, 3)
    )
    assert cost_after_putting_back(walker, jobs) == least
