from itertools import pairwise

import numpy as np
import pytest

import prazo
from prazo.published.jacob import local_search, new_descent, perturbed
from prazo.published.sequence import JobSequence
from prazo.search.task import Task
from tests.published.naive import Naive, case, insertions, orders_in, run

TARDINESS = "total-tardiness"


@pytest.fixture(scope="module")
def problem():
    rng = np.random.default_rng(1)
    times, families = rng.integers(1, 100, 24), ["A", "B", "C"]
    jobs = [
        prazo.Job(f"J{job}", [{"M": int(time)}], due=int(rng.integers(times.sum())), family=families[job % 3])
        for job, time in enumerate(times)
    ]
    setups = prazo.Setups(families, [[0, 60, 90], [75, 0, 55], [95, 70, 0]])
    return prazo.Problem([prazo.Machine("M", setups="s")], jobs, setups={"s": setups})


def test_table_1s_order_gives_22():
    order = [f"J{job}" for job in (7, 1, 5, 4, 2, 6, 3)]
    result = prazo.evaluate(case("paper-families-7.json"), order, TARDINESS)
    assert result.value == 22
    assert [operation.end for operation in result.schedule.operations] == [2, 5, 10, 12, 14, 19, 23]


@pytest.mark.parametrize("method", ["ils-basic", "ils-adaptive", "hga", "enumerate"])
def test_table_1s_optimum_is_9(method):
    assert run(case("paper-families-7.json"), TARDINESS, method, iterations=50).value == 9


@pytest.mark.parametrize(("jobs", "level"), [(10, 1), (10, 3), (10, 4), (11, 4)])
def test_the_perturbation_is_the_papers_swaps_at_any_position(jobs, level):
    expected = set()
    for first in range(jobs - 2 * level - 1):
        order = list(range(jobs))
        for step in range(level + 1):
            one, other = first + step, first + 2 * level + 1 - step
            order[one], order[other] = order[other], order[one]
        expected.add(tuple(order))
    random = np.random.default_rng(1)
    assert {tuple(perturbed(np.arange(jobs), level, random)) for _ in range(200)} == expected


@pytest.mark.parametrize("first_improvement", [True, False])
def test_with_gamma_1_no_insertion_gains_after_the_local_search(problem, first_improvement):
    naive = Naive(problem, TARDINESS)
    sequence = JobSequence(Task(naive.shop, naive.price, 0))
    sequence.take_up(np.arange(sequence.jobs))
    list(local_search(sequence, new_descent(sequence.jobs, 1.0, first_improvement)))
    order = sequence.order.tolist()
    assert min(naive.cost(moved) for job in order for moved in insertions(order, job)) == naive.cost(order)
    assert naive.cost(order) < naive.cost(naive.jobs)


def test_the_search_starts_from_neh_and_with_gamma_0_moves_no_job(problem):
    naive = Naive(problem, TARDINESS)
    trace = run(problem, TARDINESS, "ils-basic", iterations=20, trace=True, gamma=0).trace
    assert trace[0].start == naive.value(naive.neh(naive.edd()))
    assert len(trace) > 10
    assert all(row.start == row.end for row in trace)


@pytest.mark.parametrize(("settings", "level"), [({}, 8), ({"d": 2}, 2), ({"d": "n/10"}, 2), ({"d": 99}, 11)])
def test_the_basic_search_keeps_one_level(problem, settings, level):
    trace = run(problem, TARDINESS, "ils-basic", iterations=50, trace=True, **settings).trace
    assert {row.step for row in trace[1:]} == {level}


@pytest.mark.parametrize("patience", [1, 3])
def test_the_adaptive_level_follows_algorithm_2(problem, patience):
    trace = run(problem, TARDINESS, "ils-adaptive", iterations=300, trace=True, N=patience, gamma=0.3).trace
    level, count, resets = 1, 0, 0
    for before, row in pairwise(trace):
        assert row.step == level
        if row.end < before.best:
            resets += level > 1
            level, count = 1, 0
        elif (count := count + 1) % patience == 0:
            level = min(level + 1, 8)
    assert resets > 0
    assert max(row.step for row in trace) == 8


def test_beta_decides_whether_a_worse_order_is_taken_up():
    # Three jobs are always reversed whole, and with no local search the walk can only go back and forth.
    problem = prazo.Problem.flow_shop([[1, 5], [4, 2], [3, 3]], due=[2, 4, 6])

    def starts(beta):
        trace = run(problem, TARDINESS, "ils-basic", iterations=5, trace=True, gamma=0, beta=beta).trace
        return [row.start for row in trace[:5]]

    best, worse, *_ = starts(0)
    assert best < worse
    assert starts(0) == [best, worse, worse, worse, worse]
    assert starts(1) == [best, worse, best, worse, best]


def test_the_genetic_algorithm_gains_by_breeding_alone(problem):
    result = run(problem, TARDINESS, "hga", iterations=100, trace=True, search=0)
    assert result.value == Naive(problem, TARDINESS).value(orders_in(result)[0]) < result.trace[0].end


def test_with_no_operators_the_genetic_algorithm_stands_still(problem):
    trace = run(problem, TARDINESS, "hga", iterations=20, trace=True, crossover=0, mutation=0, search=0).trace
    assert len(trace) > 3
    assert len({row.end for row in trace}) == 1
