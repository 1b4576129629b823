import random
from fractions import Fraction
from itertools import product

import pytest

import prazo
from tests.published.naive import orders_in, run
from tests.support.oracle import optimum
from tests.support.shops import random_problem


def draw(seed, jobs, most):
    rng = random.Random(seed)
    times = [rng.randint(1, most) for _ in range(jobs)]
    return times, [[rng.randint(0, most // 2) for _ in times] for _ in times]


def problem_of(times, setups, machines):
    """As in the paper, the diagonal has each job's setup when it comes first."""
    jobs, names = [f"J{job}" for job in range(len(times))], [f"M{machine}" for machine in range(machines)]
    return prazo.Problem(
        [prazo.Machine(name, setups="s") for name in names],
        [prazo.Job(job, [dict.fromkeys(names, time)]) for job, time in zip(jobs, times, strict=True)],
        setups={"s": prazo.Setups(jobs, setups, [row[job] for job, row in enumerate(setups)])},
    )


def algorithm_1(times, setups, machines):
    means = [Fraction(sum(column), len(times)) for column in zip(*setups, strict=True)]
    orders, loads, waiting = [[] for _ in range(machines)], [0] * machines, list(range(len(times)))
    while waiting:
        machine = loads.index(min(loads))
        needed = {job: setups[orders[machine][-1] if orders[machine] else job][job] for job in waiting}
        job = max(waiting, key=lambda job: times[job] + means[job] - needed[job])
        waiting.remove(job)
        orders[machine].append(job)
        loads[machine] += needed[job] + times[job]
    return orders, max(loads)


@pytest.mark.parametrize("most", [3, 100])
@pytest.mark.parametrize(("jobs", "machines"), [(1, 2), (2, 2), (3, 1), (3, 4), (6, 2), (30, 4), (60, 10)])
def test_load_balance_matches_a_naive_one(jobs, machines, most):
    times, setups = draw(jobs, jobs, most)
    result = run(problem_of(times, setups, machines), "makespan", "load-balance")
    assert (orders_in(result), result.value) == algorithm_1(times, setups, machines)


@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (2, 2), (3, 2), (5, 1), (5, 4), (6, 2), (6, 4), (7, 3)])
def test_the_mip_bound_matches_enumeration_and_leaves_the_schedule_alone(jobs, machines):
    times, setups = draw(jobs + machines, jobs, 100)
    least = [time + min(column) for time, column in zip(times, zip(*setups, strict=True), strict=True)]
    expected = min(
        max(sum(time for time, at in zip(least, places, strict=True) if at == machine) for machine in range(machines))
        for places in product(range(machines), repeat=jobs)
    )
    result = run(problem_of(times, setups, machines), "makespan", "load-balance", bound="mip")
    assert result.bound == expected
    assert (orders_in(result), result.value) == algorithm_1(times, setups, machines)


def test_a_mip_that_stops_early_gives_its_dual_bound():
    # Three of these seven jobs must share a machine, but an even share of the work is all that shows at first.
    problem = problem_of([10] * 6 + [11], [[0] * 7] * 7, 3)
    early, late = (run(problem, "makespan", "load-balance", iterations=limit, bound="mip") for limit in (1, 10**6))
    assert (early.bound, early.status, late.bound, late.status) == (24, "feasible", 30, "optimal")


@pytest.mark.parametrize("seed", range(16))
def test_the_mip_bound_holds_beyond_the_papers_shop(seed):
    problem = random_problem(seed, "parallel machines")
    assert run(problem, "makespan", "load-balance", bound="mip").bound <= optimum(problem, "makespan")
