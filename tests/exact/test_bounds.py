from itertools import permutations

import numpy as np
import pytest

from prazo import MEASURES, Job, Machine, Objective, Problem, Setups
from prazo.exact.bounds import lower_bound
from prazo.exact.setups import least_assignment
from prazo.model.objective import Cost
from prazo.model.ticks import shop_of
from prazo.model.timing import by_due_date, time_jobs
from tests.support.oracle import every_timing, optimum
from tests.support.shops import KINDS, random_objective, random_problem


def bound_of(problem, objective):
    cost = Cost.of(shop_of(problem), Objective(objective))
    return cost.number(lower_bound(shop_of(problem), cost))


@pytest.mark.parametrize("seed", range(250))
def test_no_schedule_beats_the_bound(seed):
    problem = random_problem(seed)
    shop = shop_of(problem)
    totals = [timing.totals for timing in every_timing(shop)]
    for objective in (*MEASURES, random_objective(seed, problem)):
        cost = Cost.of(shop, Objective(objective))
        assert lower_bound(shop, cost) <= min(map(cost, totals)), objective


@pytest.mark.parametrize("kind", KINDS)
def test_the_shortcuts_for_large_shops_stay_below_a_schedule(kind):
    problem = random_problem(2, kind, jobs=1500, steps=4, having=["families", "setups"], without=["shifts", "downtime"])
    shop = shop_of(problem)
    totals = time_jobs(shop, by_due_date(shop)).totals
    for measure in MEASURES:
        cost = Cost.of(shop, Objective(measure))
        assert lower_bound(shop, cost) <= cost(totals), measure


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    "measure", ["makespan", "max-lateness", "tardy-jobs", "total-completion", "weighted-completion"]
)
def test_the_bound_is_the_optimum_where_a_simple_rule_is_best(measure, seed):
    times, due, weight = np.random.default_rng(seed).integers(1, [[10], [25], [5]], (3, 5))
    problem = Problem.single_machine(times, due=due, weight=weight)
    assert bound_of(problem, measure) == optimum(problem, measure)


def test_every_family_is_entered_once():
    changes = Setups(list("ABC"), 5 - 5 * np.eye(3, dtype=int), initial=[2, 2, 2])
    problem = Problem.single_machine([1] * 30, family=list("ABC") * 10, setups=changes)
    assert (bound_of(problem, "total-setup"), bound_of(problem, "makespan")) == (12, 42)


def test_each_of_several_machines_counts_by_its_own_calendar():
    machines = [Machine("M1", unavailable=[(0, 10)]), Machine("M2", unavailable=[(2, 4)])]
    problem = Problem(machines, [Job(f"J{number}", [{"M1": 1, "M2": 1}]) for number in range(20)])
    assert bound_of(problem, "makespan") == 16


@pytest.mark.parametrize("seed", range(30))
def test_assignment_is_exact_given_time_and_a_bound_without(seed):
    costs = np.random.default_rng(seed).integers(0, 30, (5, 6))
    least = min(costs[range(5), columns].sum() for columns in permutations(range(6), 5))
    assert least_assignment(costs, 1000) == least
    assert costs.min(axis=1).sum() <= least_assignment(costs, 4) <= least
