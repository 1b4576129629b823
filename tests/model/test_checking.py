import random
from dataclasses import replace

import pytest

from prazo import InputError, Job, Machine, Operation, Problem, Schedule, Setups, check, evaluate
from prazo.model.ticks import shop_of
from prazo.model.timing import time_orders
from tests.support.shops import random_objective, random_problem

PROBLEM = Problem(
    [Machine("M1", setups="paint", unavailable=[(4, 6)]), "M2", "M3"],
    [
        Job("A", [{"M1": 4}, {"M2": 2, "M3": 2}], release=1, due=8, weight=3, pin="M2"),
        Job("B", [{"M1": 1}, {"M2": 3}], due=20),
    ],
    setups={"paint": Setups(["A", "B"], [[0, 2], [5, 0]])},
    permutation=True,
)
PLAN = evaluate(PROBLEM, ["A", "B"], "weighted-tardiness")
A1, B1, A2, B2 = PLAN.schedule.operations


def test_a_plan_worked_out_on_paper():
    assert PLAN.schedule.operations == (
        Operation("A", 1, "M1", 0, 1, 7),
        Operation("B", 1, "M1", 2, 9, 10),
        Operation("A", 2, "M2", 0, 7, 9),
        Operation("B", 2, "M2", 0, 10, 13),
    )
    assert PLAN.schedule.measures == {
        "makespan": 13,
        "total-tardiness": 1,
        "weighted-tardiness": 3,
        "max-tardiness": 1,
        "max-lateness": 1,
        "tardy-jobs": 1,
        "weighted-tardy-jobs": 3,
        "total-completion": 22,
        "weighted-completion": 40,
        "total-setup": 2,
    }
    assert (PLAN.value, PLAN.bound, PLAN.status, PLAN.schedule.order) == (3, 3, "optimal", ["A", "B"])


@pytest.mark.parametrize(
    ("operations", "fault"),
    [
        ([A1, B1, A2], "job 'B' step 2 is missing"),
        ([A1, B1, A2, B2, B2], "job 'B' step 2 is scheduled 2 times"),
        ([A1, B1, A2, B2, replace(B2, step=3)], "job 'B' step 3 is not in the problem"),
        ([A1, B1, replace(A2, machine="M3"), B2], "job 'A' step 2 cannot run on 'M3', only on 'M2'"),
        ([A1, B1, A2, replace(B2, end=float("nan"))], "job 'B' step 2 has a time that is not a finite number"),
        ([replace(A1, start=0, end=4), B1, A2, B2], "job 'A' step 1 starts at 0, before its release at 1"),
        ([A1, B1, replace(A2, start=6, end=8), B2], "job 'A' step 2 starts at 6, before its previous step ends at 7"),
        ([replace(A1, end=5), B1, A2, B2], "job 'A' step 1 takes 4 on 'M1', but from 1 to 5 it gets 3"),
        (
            [A1, B1, replace(A2, start=9, end=11), B2],
            "job 'B' step 2 starts on 'M2' at 10, while job 'A' step 2 runs there until 11",
        ),
        ([A1, replace(B1, start=8, end=9), A2, B2], "job 'B' step 1 needs a setup of 2 on 'M1', and has room for 1"),
        ([A1, replace(B1, setup=0), A2, B2], "the setup of job 'B' step 1 on 'M1' is 2, not 0"),
        ([A1, B1, B2, replace(A2, start=13, end=15)], "the machines do not follow one job order: see 'B', 'A'"),
    ],
)
def test_each_broken_rule_is_explained_alone(operations, fault):
    assert [text.replace(".0", "") for text in check(PROBLEM, Schedule(operations, {}))] == [fault]


def test_idle_time_is_no_fault():
    assert check(PROBLEM, Schedule([A1, B1, A2, replace(B2, start=10.37, end=13.37)], {"makespan": 13.37})) == []


@pytest.mark.parametrize("measure", PLAN.schedule.measures)
def test_a_misreported_measure_is_caught(measure):
    right = PLAN.schedule.measures[measure]
    assert check(PROBLEM, replace(PLAN.schedule, measures={measure: 99})) == [f"{measure} is {right}, not 99"]


@pytest.mark.parametrize(
    ("claims", "fault"),
    [
        ({"value": 2}, "the objective's value is 3, not 2"),
        ({"bound": 4}, "the lower bound 4 is above the schedule's value 3"),
        ({"bound": 2}, "the status is optimal, but no bound meets the value 3"),
        ({"bound": None}, "the status is optimal, but no bound meets the value 3"),
    ],
)
def test_a_false_claim_is_caught(claims, fault):
    assert check(PROBLEM, replace(PLAN, **claims)) == [fault]


@pytest.mark.parametrize("seed", range(100))
def test_any_order_is_timed_validly_and_nothing_could_start_sooner(seed):
    problem, rng = random_problem(seed, jobs=7), random.Random(seed)
    result = evaluate(problem, rng.sample([job.name for job in problem.jobs], 7), random_objective(seed, problem))
    assert check(problem, result) == []
    operations = list(result.schedule.operations)
    moved = operations[place := rng.randrange(len(operations))]
    shares_its_moment = any(one is not moved and one.start == moved.start for one in operations)
    if not shares_its_moment:  # or moving it might only swap it with an operation of no time
        operations[place] = replace(moved, start=moved.start - 0.125, end=moved.end - 0.125)
        assert check(problem, Schedule(operations, {})) != []


@pytest.mark.parametrize("orders", [[[0, 2], [1], []], [[0, 2], [1, 3, 3], []], [[0, 2], [1, 7], []]])
def test_orders_must_hold_every_operation_once(orders):
    with pytest.raises(ValueError, match="every operation once"):
        time_orders(shop_of(PROBLEM), orders)


def test_orders_that_wait_for_each_other_cannot_be_timed():
    crossing = Problem(["X", "Y"], [Job("A", [{"X": 1}, {"Y": 1}]), Job("B", [{"Y": 1}, {"X": 1}])])
    with pytest.raises(ValueError, match="wait for each other"):
        time_orders(shop_of(crossing), [[3, 0], [1, 2]])


@pytest.mark.parametrize(
    ("order", "complaint"),
    [(["A"], "missing: 'B'"), (["A", "B", "A"], "'A' is used twice"), (["A", "b"], "did you mean 'B'?")],
)
def test_an_order_must_name_every_job_once(order, complaint):
    with pytest.raises(InputError, match=complaint):
        evaluate(PROBLEM, order)
