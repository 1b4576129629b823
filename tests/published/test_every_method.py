from itertools import pairwise

import pytest

import prazo
from prazo.solving.methods import METHODS
from tests.published.naive import case, run, tied_line
from tests.support.oracle import optimum
from tests.support.shops import random_objective, random_problem

VARIANTS = [
    pytest.param(name, settings, id="-".join([name, *settings.values()]))
    for name, method in METHODS.items()
    if method.published
    for settings in [{}, *({key: one} for key, it in method.parameters.items() for one in it.choices[1:])]
]
SEARCHES = ["ils-basic", "ils-adaptive", "hga", "npfs-ils", "random"]
TARDINESS = "total-tardiness"


def hard_line(jobs=30):
    return tied_line(7, jobs, machines=5)


@pytest.mark.parametrize(("method", "settings"), VARIANTS)
def test_one_two_and_three_jobs(method, settings):
    for jobs in (1, 2, 3):
        for machines in (1,) if method == "load-balance" else (1, 4):
            problem, objective = tied_line(jobs, jobs, machines), "makespan" if "bound" in settings else TARDINESS
            result = run(problem, objective, method, iterations=2000 if method == "mip" else 10, **settings)
            assert result.bound <= optimum(problem, objective) <= result.value
            assert (result.method, result.cut_short) == (method, False)


@pytest.mark.parametrize(("method", "settings"), VARIANTS)
def test_any_shop_gets_a_valid_plan_or_a_method_that_fits(method, settings):
    for seed in range(12):
        problem = random_problem(seed)
        objective = random_objective(seed, problem)
        try:
            result = run(problem, objective, method, iterations=10, **settings)
        except prazo.InputError as error:
            refusal = str(error)
        else:
            assert result.bound <= result.value
            continue
        assert "methods that fit this problem: auto" in refusal or "this would work" in refusal


@pytest.mark.parametrize("method", SEARCHES)
def test_seed_iterations_and_workers_fix_the_schedule(method):
    def schedule(seed):
        return prazo.solve(hard_line(), TARDINESS, method=method, iterations=10, seed=seed, workers=2).schedule

    assert schedule(1).operations == schedule(1).operations != schedule(2).operations


@pytest.mark.parametrize("method", [*SEARCHES, "enumerate", "mip"])
def test_the_clock_and_the_callback_each_end_an_endless_run(method):
    problem = hard_line(12 if method == "enumerate" else 30)
    options = {"method": method, "workers": 1, "parameters": {"samples": 10**15} if method == "random" else None}
    timed = prazo.solve(problem, "total-completion", time_limit=0.05, **options)
    stopped = prazo.solve(problem, "total-completion", time_limit=10**6, progress=lambda _: True, **options)
    for result in (timed, stopped):
        assert result.status == "feasible"
        assert prazo.check(problem, result) == []


def test_a_method_answers_with_its_own_schedule_however_poor():
    problem, seen = case("paper-flow-4x3.json"), []
    result = prazo.solve(problem, TARDINESS, method="lpt", progress=seen.append)
    assert (result.schedule.order, result.value, result.then) == (["J1", "J2", "J3", "J4"], 45, None)
    assert [value for _, value in result.history] == [45]
    assert seen
    assert run(problem, TARDINESS, "edd").value == 3


def test_a_construction_that_is_stopped_says_so():
    problem = tied_line(1, 3000)
    result = prazo.solve(problem, TARDINESS, method="h1", progress=lambda _: True)
    assert result.cut_short
    assert prazo.check(problem, result) == []


@pytest.mark.parametrize("method", ["h3", "ils-basic", "npfs-ils", "mip", "cr", "enumerate"])
def test_replanning_keeps_the_started_work(method):
    problem = tied_line(4, 6)
    earlier = run(problem, TARDINESS, "lpt")
    result = prazo.solve(problem, TARDINESS, method=method, start_from=earlier, now=3, iterations=500, workers=1)
    assert prazo.check(problem, result) == []
    assert {one for one in earlier.schedule.operations if one.start < 3} == {
        one for one in result.schedule.operations if one.start < 3
    }


@pytest.mark.parametrize("method", SEARCHES)
def test_the_trace_is_optional_and_changes_nothing(method):
    plain, traced = (run(hard_line(12), TARDINESS, method, iterations=50, trace=asked) for asked in (False, True))
    assert (plain.trace, plain.schedule.operations) == ((), traced.schedule.operations)
    assert [row.iteration for row in traced.trace] == list(range(1, len(traced.trace) + 1))
    assert all(row.best == min(before.best, row.end) for before, row in pairwise(traced.trace))
    assert traced.trace[-1].best == traced.value


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("ils-basik", {}, "did you mean 'ils-basic'?"),
        ("xyz", {}, "'prazo methods' lists them all"),
        ("tabu", {}, "use it with 'prazo front'"),
        ("load-balance", {}, "each job has one step; methods that fit this problem: auto, cp-sat, neh-edd"),
        ("enumerate", {}, "needs 12 jobs at most, and there are 30"),
        ("h1", {"parameters": {"d": 1}}, "takes no parameters; leave out 'd'"),
        ("ils-basic", {"parameters": {"gama": 1}}, "did you mean 'gamma'?"),
        ("ils-basic", {"parameters": {"xyz": 1}}, "expected one of 'd', 'gamma', 'beta', 'improvement'"),
        ("ils-basic", {"parameters": {"gamma": 1.5}}, "found 1.5, expected a number from 0 to 1"),
        ("ils-basic", {"parameters": {"beta": "nan"}}, "expected a number from 0 to 1"),
        ("ils-basic", {"parameters": {"d": "n/0"}}, "or a share of the jobs such as n/3"),
        ("ils-adaptive", {"parameters": {"N": 0}}, "expected a whole number, 1 or more"),
        ("random", {"parameters": {"samples": 2.5}}, "expected a whole number, 1 or more"),
        ("npfs-ils", {"parameters": {"perturbation": 2}}, "expected one of remove-jobs, swap-columns, reverse"),
        ("h1", {"then": "makespan"}, "breaks no ties"),
    ],
)
def test_a_refusal_says_what_would_work(method, options, message):
    with pytest.raises(prazo.InputError) as refusal:
        prazo.solve(hard_line(), method=method, **options)
    assert message in str(refusal.value)


def test_a_choice_that_does_not_fit_names_one_that_does():
    with pytest.raises(prazo.InputError, match="needs the objective makespan; this would work: bound=auto"):
        run(case("paper-families-7.json"), TARDINESS, "load-balance", bound="mip")


def test_a_rule_on_due_dates_needs_some():
    with pytest.raises(prazo.InputError, match="needs due dates, and no job has one"):
        prazo.solve(prazo.Problem.flow_shop([[1, 2], [2, 1]]), method="neh-edd")
