import threading
from dataclasses import replace

import pytest

import prazo
from prazo.solving.front_methods import FRONT_METHODS
from tests.fronts.naive import PAIR, line, true_front, undominated
from tests.support.shops import random_problem

LINE = line(1, 20, machines=5)
JOB_SHOP = prazo.Problem(
    [prazo.Machine("A"), prazo.Machine("B")],
    [prazo.Job("J1", [{"A": 1}, {"B": 2}], due=3), prazo.Job("J2", [{"B": 1}, {"A": 2}], due=3)],
)


def assert_sound(problem, front):
    assert front.points == undominated(front.points)
    assert prazo.check(problem, front) == []


@pytest.mark.parametrize("jobs", [1, 2, 3])
@pytest.mark.parametrize("method", FRONT_METHODS)
def test_every_method_takes_the_fewest_jobs(method, jobs):
    for seed, machines in enumerate([1, 2, 4, 4]):
        problem = line(seed, jobs, machines)
        front = prazo.pareto(problem, PAIR, method=method, iterations=20_000 if method in ("auto", "epsilon") else 50)
        assert_sound(problem, front)
        if jobs < 3 or not method.startswith("neh"):
            assert front.points == true_front(problem, PAIR)


@pytest.mark.parametrize("budget", [{"iterations": 0}, {"time_limit": 0}, {"time_limit": 0.05}])
@pytest.mark.parametrize("method", FRONT_METHODS)
def test_any_budget_gives_a_sound_front(method, budget):
    front = prazo.pareto(LINE, PAIR, method=method, workers=2, **budget)
    assert_sound(LINE, front)
    assert (front.method, front.objectives, front.exact) == (method, PAIR, False)


@pytest.mark.parametrize("method", FRONT_METHODS)
def test_iterations_repeat(method):
    one, other = (prazo.pareto(LINE, PAIR, method=method, iterations=100, workers=2) for _ in range(2))
    assert_sound(LINE, one)
    assert [result.schedule for result in one] == [result.schedule for result in other]


def test_three_measures_on_a_shop_too_large_for_a_proof():
    front = prazo.pareto(LINE, "makespan, max-tardiness, total-completion", iterations=300, workers=1)
    assert_sound(LINE, front)
    assert len(front) > 3


@pytest.mark.parametrize("method", ["auto", "tabu", "epsilon"])
def test_a_callback_sees_the_front_and_can_stop_it(method):
    seen = []

    def watch(progress):
        assert threading.current_thread() is threading.main_thread()
        assert list(progress.points) == undominated(progress.points)
        assert progress.value == progress.points[0][0] == progress.schedule.measures["makespan"]
        seen.append(progress.points)
        return progress.points != seen[0]

    front = prazo.pareto(LINE, PAIR, method=method, time_limit=1 if method == "epsilon" else 10, progress=watch)
    assert_sound(LINE, front)
    assert [points != seen[0] for points in seen[:-1]] == [False] * (len(seen) - 1)
    if method == "tabu":
        assert undominated([*front.points, *seen[-1]]) == front.points


@pytest.mark.parametrize("calls", [1, 3])
@pytest.mark.parametrize("method", ["auto", "mogls", "epsilon"])
def test_ctrl_c_carries_the_front_so_far(method, calls):
    seen = []

    def press(progress):
        seen.append(progress)
        if len(seen) == calls:
            raise KeyboardInterrupt

    with pytest.raises(prazo.Interrupted) as caught:
        prazo.pareto(LINE, PAIR, method=method, time_limit=600, progress=press)
    assert_sound(LINE, caught.value.front)
    assert caught.value.result is caught.value.front[0]


@pytest.mark.parametrize("method", ["auto", "epsilon", "neh-lpt"])
def test_replanning_keeps_the_work_that_had_started(method):
    problem = line(3, 6)
    earlier = prazo.evaluate(problem, [job.name for job in problem.jobs])
    started = {operation for operation in earlier.schedule.operations if operation.start < 20}
    front = prazo.pareto(problem, PAIR, method=method, start_from=earlier, now=20, iterations=20_000)
    assert_sound(problem, front)
    for result in front:
        assert {operation for operation in result.schedule.operations if operation.start < 20} == started


def test_replanning_with_nothing_left_to_do():
    problem = random_problem(1, "flow shop", having=["due dates"])
    earlier = prazo.evaluate(problem, [job.name for job in problem.jobs])
    front = prazo.pareto(problem, PAIR, method="tabu", start_from=earlier, now=10_000)
    assert [result.schedule.measures for result in front] == [earlier.schedule.measures]


@pytest.mark.parametrize(
    ("problem", "objectives", "options", "message"),
    [
        ("orders.xlsx", PAIR, {}, "expected a Problem"),
        (LINE, "makespan", {}, "found 1, expected two or three measures"),
        (LINE, prazo.MEASURES[:4], {}, "found 4, expected two or three measures"),
        (LINE, "makespan,makespan", {}, "'makespan' is given twice"),
        (LINE, "makespan,max-tardines", {}, "did you mean 'max-tardiness'"),
        (LINE, "makespan=2,tardy-jobs", {}, "expected a measure with no weight"),
        (LINE, ["makespan", 3], {}, "unknown measure 3"),
        (prazo.Problem.flow_shop([[1, 2]]), "makespan,max-lateness", {}, "needs due dates"),
        (prazo.Problem.flow_shop([[1, 2]]), PAIR, {"method": "neh-tlb"}, "needs due dates.*auto, neh-lpt, grasp"),
        (JOB_SHOP, PAIR, {"method": "tabu"}, "needs a flow shop.*fit this problem: auto, epsilon$"),
        (LINE, [*PAIR, "tardy-jobs"], {"method": "epsilon"}, "two measures, not three.*: auto$"),
        (LINE, PAIR, {"method": "taboo"}, "did you mean 'tabu'"),
        (LINE, PAIR, {"method": "hodgson"}, "finds one schedule, with 'prazo solve'"),
        (LINE, PAIR, {"method": "tabu", "parameters": {"alpha": 0.1}}, "no parameter 'alpha'.*'directions'"),
        (LINE, PAIR, {"method": "grasp-vnd", "parameters": {"alpha": 2}}, "a number from 0 to 1"),
        (LINE, PAIR, {"method": "neh-lpt", "parameters": {"directions": 1}}, "from 2 to 1000"),
        (LINE, PAIR, {"method": "neh-lpt", "parameters": {"weights": "even"}}, "influenced, balanced, linear"),
        (LINE, PAIR, {"method": "tabu", "parameters": {"shortest": 9, "longest": 3}}, "at least shortest, which is 9"),
        (LINE, PAIR, {"method": "tabu", "start_from": prazo.solve(LINE, iterations=0)}, "makes its own start"),
        (LINE, PAIR, {"time_limit": -1}, "expected a number of seconds"),
        (LINE, PAIR, {"progress": True}, "expected a function"),
    ],
)
def test_refusals_say_what_would_work(problem, objectives, options, message):
    with pytest.raises(prazo.InputError, match=message):
        prazo.pareto(problem, objectives, **options)


def test_the_checker_finds_what_is_wrong_with_a_front():
    front = prazo.pareto(LINE, PAIR, method="neh-lpt")
    first, second, *_ = front
    worse = prazo.evaluate(LINE, first.schedule.order[::-1], "makespan")

    def faults(*results):
        return prazo.check(LINE, replace(front, results=results))

    assert faults(first, first) == ["schedule 2 is no better in anything than 1"]
    assert faults(first, worse) == ["schedule 2 is no better in anything than 1"]
    assert faults(second, first) == ["schedule 2 is out of order by makespan"]
    assert faults(prazo.evaluate(LINE, first.schedule.order, "tardy-jobs")) == [
        "schedule 1: its objective is not the front's first, makespan"
    ]
    [misreported] = faults(first, replace(second, value=second.value + 1))
    assert misreported.startswith("schedule 2: ")
