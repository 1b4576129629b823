"""The default method against exhaustive search and the known cases."""

import csv
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from prazo import InputError, Problem, check, evaluate, read, solve
from tests.support.oracle import optimum
from tests.support.shops import FEATURES, KINDS, random_objective, random_problem

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = {row["file"]: row for row in csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines())}
A_SECOND = 10_000


def value_of(objective, result):
    return sum(weight * result.schedule.measures[name] for name, weight in objective.items())


@pytest.mark.parametrize("seed", range(1000, 1150))
def test_a_tiny_shop_is_solved_and_proved(seed):
    problem = random_problem(seed)
    objective, then = random_objective(seed, problem), random_objective(-seed, problem)
    result = solve(problem, objective, then=then, iterations=A_SECOND)
    least, least_then = optimum(problem, objective, then)
    assert (result.value, result.bound, result.status, result.gap) == (least, least, "optimal", 0)
    assert value_of(then, result) == pytest.approx(least_then)
    assert check(problem, result) == []


@pytest.mark.parametrize(
    ("name", "method"),
    [*((name, "auto") for name in EXPECTED), *((name, "cp-sat") for name in EXPECTED if name.endswith(".json"))],
)
def test_the_known_cases_are_proved(name, method):
    problem = read(CASES / name)
    result = solve(problem, EXPECTED[name]["objective"], method=method, iterations=5 * A_SECOND, workers=1)
    assert (result.value, result.status) == (float(EXPECTED[name]["optimum"]), "optimal")
    assert check(problem, result) == []


def test_a_tiny_shop_needs_neither_numba_nor_or_tools():
    script = (
        "import sys, prazo;"
        "result = prazo.solve(prazo.Problem.flow_shop([[3, 9], [8, 2], [5, 5], [4, 7]], due=[9, 9, 14, 20]));"
        "print(result.status, {'numba', 'ortools'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "optimal set()"


def test_a_small_job_shop_is_proved_after_a_search():
    problem = random_problem(1, "job shop", jobs=8, steps=7, without=FEATURES)
    assert solve(problem, iterations=5 * A_SECOND, workers=1).status == "optimal"


@pytest.mark.parametrize("budget", [{"time_limit": 0}, {"time_limit": 1e-4}, {"iterations": 0}, {"iterations": 1}])
@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_budget_gives_a_plan_as_good_as_the_plain_orders(kind, method, budget):
    problem = random_problem(4, kind, jobs=25, having=["due dates"], without=["odd due dates"])
    result = solve(problem, method=method, **budget)
    assert check(problem, result) == []
    for jobs in (problem.jobs, sorted(problem.jobs, key=lambda job: job.due)):
        assert result.value <= evaluate(problem, [job.name for job in jobs]).value


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_the_same_seed_and_iterations_give_the_same_schedule_even_in_concurrent_calls(method):
    times = np.random.default_rng(1).integers(1, 99, (12, 4))
    problem = Problem.flow_shop(times, due=times.sum(axis=1) * 2)

    def plan(_):
        return solve(problem, method=method, iterations=1500, seed=7, workers=2).schedule

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(plan, range(3))) == [plan(None)] * 3


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"time_limit": -1}, "time limit: found -1, expected a number of seconds, zero or more"),
        ({"time_limit": float("nan")}, "time limit: found nan"),
        ({"time_limit": float("inf")}, "time limit: found inf"),
        ({"time_limit": "5"}, "time limit: found '5'"),
        ({"iterations": 1.5}, "iterations: found 1.5, expected a whole number, 0 or more"),
        ({"seed": -1}, "seed: found -1"),
        ({"seed": 2**64}, "expected 9223372036854775807 at most"),
        ({"workers": 0}, "workers: found 0, expected a whole number, 1 or more"),
        ({"workers": True}, "workers: found True"),
        ({"method": "cpsat"}, "unknown method 'cpsat'; did you mean 'cp-sat'?"),
        ({"method": "zzz"}, "expected one of 'auto', 'cp-sat'"),
        ({"parameters": {"d": 4}}, "the method 'auto' takes no parameters; leave out 'd'"),
        ({"parameters": "d=4"}, "expected values by name"),
        ({"progress": True}, "progress: found True, expected a function"),
        ({"start_from": "plan.json"}, "start_from: found 'plan.json', expected a Schedule"),
    ],
)
def test_a_bad_option_is_named(options, complaint):
    with pytest.raises(InputError) as caught:
        solve(Problem.single_machine([1]), **options)
    assert complaint in str(caught.value)
