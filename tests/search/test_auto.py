"""The search alone, with no prover to fall back on."""

from dataclasses import replace

import numpy as np
import pytest

from prazo import Problem, check, solve
from prazo.model.objective import MEASURES, Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import time_orders
from prazo.search.auto import search
from prazo.search.pace import Pace
from tests.support.oracle import every_timing, least_cost
from tests.support.pricing import NO_BOUND, NOT_PLAIN, stretched, task_of
from tests.support.shops import FEATURES, KINDS, random_objective, random_problem


def best_timing(task, iterations, worker=0):
    finds = [found for found in search(task, Pace(iterations=iterations), 1, worker) if found]
    timing = time_orders(task.shop, finds[-1].orders())
    assert finds[-1].estimate == task.cost(timing.totals)
    return timing


def assert_reaches_the_optimum(problem, objective):
    task = task_of(shop_of(problem), objective)
    least = least_cost(task.shop, task.cost)
    assert task.cost(best_timing(replace(task, bound=least), 2000).totals) == least


@pytest.mark.parametrize("seed", range(200))
def test_the_optimum_is_reached_with_any_features_and_objective(seed):
    problem = random_problem(seed)
    assert_reaches_the_optimum(problem, random_objective(seed, problem))


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("having", [(), ("permutation",), ("setups", "families")], ids=str)
def test_the_optimum_is_reached_for_every_measure_in_plain_shops(measure, kind, having):
    having = ("due dates", "weights", *having)
    problem = random_problem(MEASURES.index(measure), kind, having=having, without=set(FEATURES) - set(having))
    assert_reaches_the_optimum(problem, measure)


@pytest.mark.parametrize("seed", range(300, 360))
def test_ties_are_broken_without_giving_up_the_first_objective(seed):
    problem = random_problem(seed)
    task = task_of(shop_of(problem), random_objective(seed, problem))
    then = Cost.of(task.shop, Objective(random_objective(-seed, problem)))
    ranked = sorted(every_timing(task.shop), key=lambda timing: (task.cost(timing.totals), then(timing.totals)))
    least, least_then = task.cost(ranked[0].totals), then(ranked[0].totals)
    worst_tie = [timing for timing in ranked if task.cost(timing.totals) == least][-1]
    totals = best_timing(replace(task, then=then, bound=least_then, start=worst_tie.orders), 2000).totals
    assert (task.cost(totals), then(totals)) == (least, least_then)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("measure", ["makespan", "weighted-tardiness", "tardy-jobs"])
@pytest.mark.parametrize("without", [(), NOT_PLAIN], ids=["any", "plain"])
def test_the_unit_of_time_changes_nothing(kind, measure, without):
    shop = shop_of(random_problem(7, kind, jobs=20, steps=3, having=["due dates"], without=without))
    orders = [best_timing(task_of(stretched(shop, factor), measure), 100).orders for factor in (64, 4096)]
    assert orders[0] == orders[1]


@pytest.mark.parametrize("kind", KINDS)
def test_the_same_seed_and_iterations_give_the_same_schedule(kind):
    problem = random_problem(3, kind, jobs=30, steps=3, having=["due dates"])
    one, other = (solve(problem, "total-completion", iterations=200, seed=5, workers=2) for _ in range(2))
    assert one.schedule == other.schedule
    assert check(problem, one) == []


def test_a_search_ends_at_its_bound():
    times = np.random.default_rng(1).integers(1, 99, (40, 5))
    task = task_of(shop_of(Problem.flow_shop(times, due=[2500] * 40)), "total-tardiness")
    spent = {}
    for bound in (0, NO_BOUND):
        pace = Pace(iterations=1000)
        assert [found for found in search(replace(task, bound=bound), pace, 1, 0) if found][-1].estimate == 0
        spent[bound] = pace.fraction
    assert spent[0] < 0.5 < spent[NO_BOUND]


def test_passing_is_used_where_it_pays():
    one_order = Problem.flow_shop(np.random.default_rng(2).integers(1, 99, (15, 15)), permutation=True)
    passing = replace(one_order, permutation=False)
    assert solve(passing, iterations=3000, workers=1).value < solve(one_order, iterations=3000, workers=1).value
