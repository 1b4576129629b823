import pickle

import numpy as np
import pandas as pd
import pytest

from prazo import InputError, Job, Machine, Objective, Problem, Setups, Shift
from prazo.model.objective import objectives_for
from prazo.model.ticks import shop_of
from tests.support.shops import FEATURES, KINDS, random_problem

JOB = Job("A", [{"M1": 1}])
PAINT = {"paint": Setups(["red", "blue"], [[0, 1], [2, 0]])}


@pytest.mark.parametrize("table", [list, np.array, pd.DataFrame])
def test_a_line_comes_from_any_table(table):
    problem = Problem.flow_shop(table([[1, 2], [0, 3]]), due=np.array([5, -6]), weight=pd.Series([2, 0.5]))
    assert problem.jobs == (
        Job("J1", [{"M1": 1}, {"M2": 2}], due=5, weight=2),
        Job("J2", [{"M2": 3}], due=-6, weight=0.5),
    )
    assert problem.permutation


def test_a_zero_rules_out_a_parallel_machine_but_is_a_time_on_a_single_one():
    assert Problem.parallel_machines([[0, 2, 3]]).jobs[0].operations == ({"M2": 2, "M3": 3},)
    assert Problem.single_machine([0]).jobs[0].operations == ({"M1": 0},)


def test_a_frame_names_the_jobs_and_machines_and_a_series_is_matched_by_label():
    times = pd.DataFrame({"saw": [1, 2], "lathe": [3, 4]}, index=["x", "y"])
    problem = Problem.flow_shop(times, due=pd.Series({"y": 20, "x": 10}))
    assert problem.jobs[0] == Job("x", [{"saw": 1}, {"lathe": 3}], due=10)


def test_a_labelled_setup_matrix_is_read_by_its_labels():
    matrix = pd.DataFrame([[0, 7], [9, 0]], index=["red", "blue"], columns=["red", "blue"])
    assert Setups(["blue", "red"], matrix.loc[["blue", "red"]]).times.tolist() == [[0, 9], [7, 0]]
    shop = shop_of(Problem.single_machine([1, 1], family=["red", "blue"], setups=matrix.loc[["blue", "red"]]))
    assert shop.setup(0, *shop.choice_family.tolist()) == 7


@pytest.mark.parametrize("tables", [list, np.array])
def test_each_machine_can_have_its_own_setups(tables):
    problem = Problem.parallel_machines([[1, 1], [1, 1]], setups=tables([[[0, 1], [2, 0]], [[0, 3], [4, 0]]]))
    assert [table.tolist() for table in shop_of(problem).setup_times] == [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]


def test_a_plain_matrix_goes_over_the_families_in_sorted_order():
    problem = Problem.single_machine([1, 1], family=np.array([10, 9]), setups=[[0, 1], [2, 0]])
    assert problem.setups["setups"].families == ("9", "10")


@pytest.mark.parametrize(
    ("build", "complaint"),
    [
        (lambda: Problem.flow_shop([]), "times: the list is empty"),
        (lambda: Problem.flow_shop(np.array(5)), "times: found 5, expected a list"),
        (lambda: Problem.flow_shop([[1, 2], [3]]), "job 'J2': found 1 values, expected 2"),
        (lambda: Problem.flow_shop([[0, 0]]), "job 'J1': it has no operations"),
        (lambda: Problem.flow_shop([[1, pd.NA]]), "time on 'M2': found <NA>, expected a number"),
        (lambda: Problem.flow_shop([[1]], due=[1, 2]), "due: found 2 values, expected 1"),
        (lambda: Problem.flow_shop([[1]], family=[np.nan]), "family: found nan, expected a name"),
        (lambda: Problem(["M1"], [JOB, JOB]), "jobs: the name 'A' is used twice"),
        (lambda: Problem(["M11"], [JOB]), "step 1: unknown machine 'M1'; did you mean 'M11'?"),
        (lambda: Problem(["M1"], [{"name": "A"}]), "expected a Job"),
        (lambda: Problem([Machine("M1", setups="pain")], [JOB], setups=PAINT), "unknown setup table 'pain'"),
        (lambda: Problem([Machine("M1", setups="paint")], [JOB], setups=PAINT), "family 'A' is not in setup table"),
        (lambda: Problem(["M1", "M2"], [Job("A", [{"M1": 1}], pin="M2")]), "pinned to 'M2', which it cannot use"),
        (lambda: Problem([Machine("M1", shifts=[Shift("mon", "8:00", "9:00")])], [JOB]), "need the problem's start"),
        (lambda: Problem(["M1"], [JOB], unit="minute"), "did you mean 'minutes'?"),
        (lambda: Problem(["M1"], [JOB], start="Friday"), "start: found 'Friday'"),
        (lambda: Problem([f"M{number}" for number in range(501)], [JOB]), "501 machines is past the limit of 500"),
        (lambda: Machine("M1", unavailable=[(5, 2)]), "expected a start and then an end"),
        (lambda: Shift(["monday"], "8:00", "9:00"), "did you mean 'mon'?"),
        (lambda: Setups(["a", "b"], [[0, 1], [2]]), "setups from 'b': found 1 times"),
        (lambda: Setups(["a", "b"], [[0, -1], [2, 0]]), "setups from 'a' to 'b': found -1"),
        (lambda: Objective("makespam"), "did you mean 'makespan'?"),
        (lambda: Objective("makespan=-1"), "weight of makespan: found -1"),
        (lambda: Objective("makespan=0"), "a weight above zero"),
        (lambda: Objective("makespan=0,5"), "with a decimal point"),
        (lambda: Objective("makespan,makespan"), "given twice"),
        (lambda: objectives_for(Problem(["M1"], [JOB]), "max-lateness", None), "needs due dates"),
    ],
)
def test_bad_input_is_named(build, complaint):
    with pytest.raises(InputError) as caught:
        build()
    assert complaint in str(caught.value)


def test_the_default_objective_follows_the_due_dates():
    dated = Problem.single_machine([1], due=[1])
    assert objectives_for(dated, None, None) == ({"weighted-tardiness": 1}, {"makespan": 1})
    assert objectives_for(Problem.single_machine([1]), None, None) == ({"makespan": 1}, None)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_shop_is_recognised(kind):
    assert shop_of(random_problem(1, kind, jobs=12, steps=4, without=["pins"])).kind == kind


def test_a_problem_survives_pickling():
    problem = random_problem(3, having=FEATURES)
    shop_of(problem)
    assert pickle.loads(pickle.dumps(problem)) == problem
