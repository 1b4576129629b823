import pickle
import random
from dataclasses import replace

import pytest

import prazo
from prazo.model.front import Archive, thinned
from prazo.model.objective import Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import time_jobs
from prazo.search import arrays
from prazo.search.front_search import search_front
from prazo.search.front_task import CountingPace, FrontTask
from prazo.search.front_timing import Stopwatch
from prazo.search.orders import listing_of
from prazo.solving.front_plans import time_listing
from tests.fronts.naive import PAIR, line, some_measures, true_front, undominated
from tests.support.shops import KINDS, random_problem


def walked(problem, measures, kind, iterations):
    """The points that the walks alone find, once the model's timing has confirmed each."""
    shop = shop_of(problem)
    costs = [Cost.of(shop, Objective(name)) for name in measures]
    task, start = FrontTask(shop, costs, [-(2**62)] * len(costs)), time_jobs(shop, range(shop.jobs))
    *_, found = search_front(kind, 1, [listing_of(shop, start.orders)], task, CountingPace(None, iterations), 1, 0)
    stopwatch = Stopwatch(shop, costs[0])
    for estimate, listing in found:
        totals = time_listing(shop, listing()).totals
        assert estimate == tuple(cost(totals) for cost in costs)
        assert stopwatch.totals(listing()) == totals
    points = sorted(tuple(map(Cost.number, costs, estimate)) for estimate, _ in found)
    assert points == undominated(points)
    return points


@pytest.mark.parametrize("kind", KINDS)
def test_walks_over_operations_find_the_whole_front_of_a_tiny_shop(kind):
    for seed in range(6):
        problem = random_problem(seed, kind, having=["due dates"])
        measures = some_measures(seed, problem, 2 + seed % 2)
        assert walked(problem, measures, "operations", 150) == true_front(problem, measures)


@pytest.mark.parametrize("moves", ["jobs", "dispatch", "operations"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_point_kept_is_what_its_schedule_measures(kind, moves):
    for seed in range(3):
        problem = random_problem(seed, kind, jobs=20, having=["due dates", "setups"])
        assert walked(problem, some_measures(seed, problem, 2 + seed % 2), moves, 20)


@pytest.mark.parametrize(
    "measures", [PAIR, ("max-lateness", "makespan"), ("makespan", "tardy-jobs", "total-tardiness")]
)
def test_walks_on_a_plain_line(measures):
    small, large, rng = line(23, 6, machines=5), line(2, 40, machines=4), random.Random(1)
    assert walked(small, measures, "jobs", 100) == true_front(small, measures)
    jobs = [replace(job, release=rng.randint(0, 400), due=rng.choice([None, job.due + 200])) for job in large.jobs]
    assert walked(replace(large, jobs=jobs), measures, "jobs", 100)


def test_the_default_front_covers_nearly_all_that_tabu_search_finds_with_the_same_work():
    problem = line(4, 30, machines=10, longest=99)
    fronts = {name: prazo.pareto(problem, PAIR, method=name, iterations=3000, workers=1) for name in ("auto", "tabu")}
    rated = prazo.compare_fronts(fronts)
    assert rated["auto"].hypervolume >= rated["tabu"].hypervolume
    assert rated["auto"].share >= 75


def test_a_front_that_outgrows_its_room_is_thinned(monkeypatch):
    monkeypatch.setattr("prazo.model.front._MOST_POINTS", 12)
    problem, measures = line(5, 30, machines=5), ("total-completion", "max-tardiness", "total-tardiness")
    front = prazo.pareto(problem, measures, iterations=600, workers=2)
    assert 6 <= len(front) <= 12
    assert prazo.check(problem, front) == []


def test_thinning_keeps_the_ends():
    points = [(x, (500 - x) ** 2) for x in range(501)]
    kept = thinned(points, 40)
    assert (kept[0], kept[-1], 30 <= len(kept) <= 40) == (0, 500, True)


def test_an_archive_of_three_measures_is_built_as_by_comparing_all():
    rng = random.Random(1)
    pairs = [(rng.randrange(9), rng.randrange(9)) for _ in range(200)]
    points = [(one, other, rng.randrange(3) - one - other // 2) for one, other in pairs]
    assert [point for point, _ in Archive((point, None) for point in points).entries()] == undominated(points)


def test_breaks_that_a_kernel_is_not_told_of_still_count(monkeypatch):
    monkeypatch.setattr(arrays, "_MOST_BREAKS", 1)
    monkeypatch.setattr(arrays, "_FEWEST_BREAKS_EACH", 1)
    shop = shop_of(random_problem(1, "flow shop", jobs=20, steps=3, having=["shifts"]))
    timing = time_jobs(shop, range(shop.jobs))
    stopwatch = Stopwatch(shop, Cost.of(shop, Objective("makespan")))
    assert stopwatch.totals(listing_of(shop, timing.orders)) == timing.totals


def test_replanning_a_shop_too_large_for_a_proof():
    problem = random_problem(3, "parallel machines", jobs=30, having=["due dates", "setups"], without=["shifts"])
    earlier = prazo.evaluate(problem, [job.name for job in problem.jobs])
    for now in (11, 14, 17):
        front = prazo.pareto(
            problem, "total-setup,total-tardiness", start_from=earlier, now=now, iterations=100, workers=1
        )
        assert prazo.check(problem, front) == []


def test_a_front_can_be_pickled_before_its_plans_are_timed():
    front = prazo.pareto(line(1, 20, machines=5), PAIR, method="neh-lpt")
    assert pickle.loads(pickle.dumps(front.results))[1].schedule == front[1].schedule
