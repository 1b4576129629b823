import random
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest

from prazo import InputError, Job, Machine, Problem, check, evaluate
from prazo.model.ticks import shop_of


def in_file_order(problem):
    result = evaluate(problem, [job.name for job in problem.jobs])
    assert check(problem, result) == []
    return result.schedule


@pytest.mark.parametrize(
    ("times", "due"),
    [
        ([0.1, 0.2], 0.3),
        ([0.1 + 0.2, 0.3], 0.6),
        ([1 / 3, 1 / 3, 1 / 3], 1),
        ([Fraction(1, 7), Fraction(6, 7)], 1),
        ([Decimal("0.1"), Decimal("0.2")], Decimal("0.3")),
        (np.array([0.1, 0.2], np.float32), 0.3),
        ([123456.789012, 0.000001], 123456.789013),
    ],
)
def test_a_job_that_ends_at_its_due_date_is_on_time(times, due):
    schedule = in_file_order(Problem.single_machine(times, due=[due] * len(times)))
    assert schedule.measures["tardy-jobs"] == 0
    assert schedule.measures["makespan"] == float(due)


def test_the_least_lateness_still_counts():
    measures = in_file_order(Problem.single_machine([0.1, 0.2000001], due=[1, 0.3])).measures
    assert (measures["tardy-jobs"], measures["total-tardiness"]) == (1, 1e-7)


@pytest.mark.parametrize("scale", [0.01, 1, 1e4, 1e6])
def test_random_floats_are_timed_within_a_millionth_and_stay_on_time(scale):
    rng = random.Random(scale)
    times = [rng.random() * scale for _ in range(30)]
    ends = list(accumulate(times))
    schedule = in_file_order(Problem.single_machine(times, due=ends, weight=[rng.random() for _ in times]))
    assert list(schedule.completions.values()) == pytest.approx(ends, rel=0, abs=1e-6)
    assert schedule.measures["tardy-jobs"] == 0


def test_a_large_table_of_random_floats_is_rounded_by_a_tick_at_most():
    setups = np.random.default_rng(1).random((150, 150)) * 50
    shop = shop_of(Problem.single_machine([1] * 150, setups=setups))
    assert np.abs(shop.setup_times[0] * float(shop.tick) - setups).max() < 2 * shop.tick


def test_the_same_shop_in_another_unit_has_the_same_ticks():
    shops = [shop_of(Problem.single_machine([3 * unit, 5 * unit], due=[4 * unit, -unit])) for unit in (1, 3600, 0.001)]
    assert [(shop.choice_time.tolist(), shop.due.tolist()) for shop in shops] == [([3, 5], [4, -1])] * 3


def test_large_whole_numbers_keep_every_digit():
    measures = in_file_order(Problem.single_machine([2**53 + 1, 0.5, 0.5], weight=[2**40, 0, 0])).measures
    assert measures["makespan"] == 2**53 + 2
    assert measures["weighted-completion"] == (2**53 + 1) * 2**40


@pytest.mark.parametrize("times", [[2**61, 2**61 + 1], [1e18, 0.001], [10**400]])
def test_times_that_would_overflow_are_refused(times):
    with pytest.raises(InputError, match="64 bits"):
        shop_of(Problem.single_machine(times))


@pytest.mark.parametrize(
    ("time", "complaint"),
    [
        (-1, "found -1, expected zero or more"),
        (float("nan"), "found nan, expected a finite number"),
        (float("inf"), "found inf, expected a finite number"),
        ("5", "found '5', expected a number"),
        (None, "found None, expected a number"),
        (True, "found True, expected a number"),
        (np.timedelta64(5, "m"), "found 5 minutes, expected a number"),
    ],
)
def test_a_bad_time_is_named_with_its_place(time, complaint):
    with pytest.raises(InputError) as caught:
        Job("A", [{"M1": 1}, {"M2": time}])
    assert str(caught.value) == f"job 'A', step 2, time on 'M2': {complaint}"


def test_a_machine_can_be_out_for_good():
    machines = [Machine("old", unavailable=[(2, 10**18)]), "new"]
    problem = Problem(machines, [Job(name, [{"old": 2, "new": 5}]) for name in "AB"])
    assert in_file_order(problem).machine_orders == {"old": ["A"], "new": ["B"]}
