"""Workers, progress and stopping, driven by searches whose every step is scripted."""

import signal
import threading
import time

import pytest

from prazo import InputError, Problem, check, solve
from prazo.language import Text
from prazo.model.timing import time_orders
from prazo.search.task import Found
from prazo.solving import solve as solving
from prazo.solving.method import Method, Parameter
from prazo.solving.methods import METHODS
from prazo.solving.solve import Interrupted

PROBLEM = Problem.single_machine([4, 3, 2, 1], due=[1, 2, 3, 4])
# Total completion is 30 in the problem's own order, and 20 at best, which is also the bound.
FAIR, GOOD, BEST = [1, 0, 2, 3], [2, 3, 1, 0], [3, 2, 1, 0]
NO_HURRY = {"time_limit": 600, "workers": 2}


def found(task, order):
    return Found(task.cost(time_orders(task.shop, [order]).totals), lambda: [order])


def idle():
    while True:
        time.sleep(0.001)
        yield None


def good_then_idle(task, pace, seed, worker):
    yield found(task, FAIR)
    yield found(task, GOOD)
    yield from idle()


@pytest.fixture
def run(monkeypatch):
    def solve_by(search, problem=PROBLEM, objective="total-completion", load=lambda task, on_compile: None, **options):
        def improve(phase):
            phase.compile(load)
            phase.search(search)

        monkeypatch.setitem(METHODS, "scripted", Method("scripted", improve, Text("a script"), Text("any")))
        return solve(problem, objective, method="scripted", **options)

    return solve_by


def test_meeting_the_bound_stops_every_worker(run):
    def search(task, pace, seed, worker):
        if worker:
            yield found(task, BEST)
        yield from idle()

    result = run(search, **NO_HURRY)
    assert (result.value, result.status) == (20, "optimal")


def test_the_time_limit_ends_a_search_that_ignores_it(run):
    assert run(good_then_idle, time_limit=0.3).value == 21


def test_a_false_claim_is_neither_believed_nor_left_in_the_history(run):
    def search(task, pace, seed, worker):
        yield Found(0, lambda: [FAIR])

    result = run(search, **NO_HURRY)
    assert (result.value, result.status) == (29, "feasible")
    assert [value for _, value in result.history] == [30, 29]


@pytest.mark.parametrize("slow_worker", [0, 1])
def test_with_iterations_the_fewest_steps_win_however_slow(run, slow_worker):
    def search(task, pace, seed, worker):
        time.sleep(0.05 * (worker == slow_worker))
        yield from [None] * (5 - worker)
        yield found(task, [[1, 2, 0], [2, 1, 0]][worker])

    result = run(search, Problem.single_machine([5, 1, 1]), iterations=100, workers=2)
    assert result.schedule.order == ["J3", "J2", "J1"]


def test_progress_comes_on_the_calling_thread_and_can_stop_the_search(run):
    seen = []

    def progress(state):
        seen.append((threading.current_thread(), state.value, state.schedule.measures["total-completion"], state.bound))
        return state.value == 21

    result = run(good_then_idle, progress=progress, **NO_HURRY)
    here = threading.current_thread()
    assert (seen[0], seen[-1]) == ((here, 30, 30, 20), (here, 21, 21, 20))
    seconds, values = zip(*result.history, strict=True)
    assert values == (30, 29, 21)
    assert list(seconds) == sorted(seconds)


def test_ctrl_c_gives_the_best_so_far(run):
    def progress(state):
        if state.value == 21:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        run(good_then_idle, progress=progress, **NO_HURRY)
    assert caught.value.result.value == 21
    assert check(PROBLEM, caught.value.result) == []


def test_ctrl_c_does_not_wait_for_the_compiler(run):
    finished = threading.Event()

    def load(task, on_compile):
        on_compile()
        finished.wait()

    def progress(state):
        if state.stage == "compiling":
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        run(good_then_idle, load=load, progress=progress, **NO_HURRY)
    finished.set()
    assert caught.value.result.value == 30


def test_ctrl_c_before_there_is_any_plan_still_gives_one(monkeypatch):
    def interrupted_once(*arguments):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(solving, "time_jobs", interrupted_once)
    with pytest.raises(Interrupted) as caught:
        solve(PROBLEM)
    assert check(PROBLEM, caught.value.result) == []


def test_the_clock_stands_still_during_compilation(run):
    clock = []

    def load(task, on_compile):
        on_compile()
        while len(clock) < 2:
            time.sleep(0.01)

    def progress(state):
        if state.stage == "compiling":
            clock.append(state.seconds)
        return len(clock) >= 2

    run(good_then_idle, load=load, progress=progress, **NO_HURRY)
    assert clock[0] == clock[1]


def test_an_error_in_one_worker_reaches_the_caller(run):
    def search(task, pace, seed, worker):
        yield 1 / worker and None
        yield from idle()

    with pytest.raises(ZeroDivisionError):
        run(search, **NO_HURRY)


def test_breaking_ties_never_trades_the_objective(run):
    problem, tasks = Problem.single_machine([1, 2, 3], due=[9, 9, 3]), []

    def search(task, pace, seed, worker):
        tasks.append((task.start, pace.total_work))
        yield found(task, [0, 1, 2])

    result = run(search, problem, "total-tardiness", then="total-completion", iterations=100, workers=1)
    assert result.schedule.order == ["J3", "J1", "J2"]
    assert tasks == [([[2, 0, 1]], 100 * 100_000)]  # the objective was proved at once, so ties get the whole budget


def test_ties_get_a_small_share_while_the_objective_is_open(run):
    work = []

    def search(task, pace, seed, worker):
        work.append(pace.total_work / 100_000)
        yield None

    run(search, then="total-tardiness", iterations=100, workers=1)
    assert work == pytest.approx([85, 15])


def test_parameters_are_read_from_text_and_checked(monkeypatch):
    parameters = {
        "depth": Parameter(2, Text("whole")),
        "rate": Parameter(0.5, Text("any")),
        "move": Parameter("swap", Text("a choice"), ("swap", "insert")),
    }
    given = []
    method = Method("m", lambda phase, **settings: given.append(settings), Text(""), Text(""), None, parameters)
    monkeypatch.setitem(METHODS, "m", method)
    solve(PROBLEM, "total-completion", method="m", parameters={"depth": "4", "move": "insert"})
    assert given == [{"depth": 4, "rate": 0.5, "move": "insert"}]
    for wrong, complaint in [
        ({"dept": 1}, "no parameter 'dept'; did you mean 'depth'"),
        ({"depth": "1.5"}, "parameter 'depth': found '1.5', expected a whole number"),
        ({"rate": "fast"}, "parameter 'rate': found 'fast', expected a number"),
        ({"move": "swop"}, "found 'swop', expected one of swap, insert"),
    ]:
        with pytest.raises(InputError, match=complaint):
            solve(PROBLEM, method="m", parameters=wrong)
