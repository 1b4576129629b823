from dataclasses import replace

import pytest

import prazo
from prazo.model.objective import Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import time_orders
from prazo.solving.front_enumeration import enumerate_front
from tests.fronts.naive import PAIR, line, some_measures, true_front
from tests.support.shops import KINDS, random_problem


def assert_exact(problem, measures, method):
    front = prazo.pareto(problem, measures, method=method, iterations=200_000, workers=1)
    assert front.points == true_front(problem, measures)
    assert front.exact
    assert front[0].status == "optimal"
    assert prazo.check(problem, front) == []
    return front


@pytest.mark.parametrize(("method", "count"), [("epsilon", 2), ("auto", 2), ("auto", 3)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_front_of_a_tiny_shop_is_exact(kind, method, count):
    for seed in range(5):
        problem = random_problem(seed + 100 * count, kind)
        assert_exact(problem, some_measures(seed, problem, count), method)


@pytest.mark.parametrize("method", ["epsilon", "auto"])
def test_a_point_that_no_weighted_sum_reaches_is_found(method):
    points = assert_exact(line(23, 6, machines=5), PAIR, method).points
    corners = zip(points, points[1:], points[2:], strict=False)
    assert any((b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]) for a, b, c in corners)


@pytest.mark.parametrize("scale", [1, 10**14])
def test_three_measures_on_a_line(scale):
    small = line(8, 6)
    times = [[scale * time for step in job.operations for time in step.values()] for job in small.jobs]
    problem = prazo.Problem.flow_shop(times, due=[scale * job.due for job in small.jobs])
    assert len(assert_exact(problem, ["makespan", "max-tardiness", "total-completion"], "auto")) > 5


@pytest.mark.parametrize("kind", KINDS)
def test_enumeration_needs_no_known_point(kind):
    for seed in range(10):
        problem = random_problem(seed, kind, having=["due dates"])
        shop, measures = shop_of(problem), some_measures(seed, problem, 3)
        costs = [Cost.of(shop, Objective(name)) for name in measures]
        *findings, last = enumerate_front(shop, costs, [], 1e12)
        totals = [time_orders(shop, finding.orders).totals for finding in findings if finding.orders]
        points = [tuple(cost.number(cost(each)) for cost in costs) for each in totals]
        assert points == true_front(problem, measures)
        assert costs[0].number(last.bound) == points[0][0]


@pytest.mark.parametrize("method", ["epsilon", "auto"])
def test_a_proof_that_is_cut_short_claims_nothing(method):
    problem = line(9, 12, machines=5)
    front = prazo.pareto(problem, ["total-completion", "total-tardiness"], method=method, iterations=30, workers=1)
    assert not front.exact
    assert {result.status for result in front} == {"feasible"}
    assert prazo.check(problem, front) == []


def test_epsilon_lets_jobs_pass_where_the_problem_does():
    problem = prazo.Problem.flow_shop([[4, 1, 1, 4], [1, 4, 4, 1]], due=[12, 11], permutation=False)
    passing, in_one_order = (
        assert_exact(one, PAIR, "epsilon") for one in (problem, replace(problem, permutation=True))
    )
    assert (passing[0].value, in_one_order[0].value) == (12, 14)
