import numpy as np
import pytest

from prazo import Job, Machine, Objective, Problem, Setups, check
from prazo.exact import constraints, enumeration
from prazo.exact.cp_sat import solve_with_cp_sat
from prazo.exact.enumeration import enumerate_schedules
from prazo.exact.proof import Challenge
from prazo.exact.reach import can_enumerate, suits_cp_sat
from prazo.model.objective import Cost
from prazo.model.schedule import schedule_of
from prazo.model.ticks import shop_of
from prazo.model.timing import time_jobs, time_orders
from tests.support.oracle import every_timing, least_cost
from tests.support.shops import FEATURES, KINDS, random_objective, random_problem

NO_BOUND = -(2**62)
both = pytest.mark.parametrize("prover", [enumerate_schedules, solve_with_cp_sat])


def follow(prover, problem, objective, work=1e10, best=None, held=None):
    """The cost, the best timing, and the highest bound, from a prover alone. Every schedule is checked."""
    shop = shop_of(problem)
    cost, bound = Cost.of(shop, Objective(objective)), NO_BOUND
    best = best or time_jobs(shop, range(shop.jobs))
    for finding in prover(Challenge(shop=shop, cost=cost, best=best, bound=bound, held=held, work=work)):
        if finding.orders:
            timing = time_orders(shop, finding.orders)
            assert check(problem, schedule_of(problem, shop, timing)) == []
            best = min(best, timing, key=lambda one: cost(one.totals))
        if finding.bound is not None:
            bound = max(bound, finding.bound)
    return cost, best, bound


@both
@pytest.mark.parametrize("seed", range(140))
def test_the_proved_value_is_the_optimum(prover, seed):
    problem = random_problem(seed, having=[FEATURES[seed % len(FEATURES)]])
    cost, best, bound = follow(prover, problem, random_objective(seed, problem))
    assert cost(best.totals) == bound == least_cost(shop_of(problem), cost)


@both
@pytest.mark.parametrize("seed", range(30))
def test_ties_are_broken_at_no_cost_to_the_first_objective(prover, seed):
    problem = random_problem(seed)
    shop = shop_of(problem)
    held, timings = Cost.of(shop, Objective("tardy-jobs")), list(every_timing(shop))
    start = min(timings, key=lambda one: held(one.totals))
    cost, best, bound = follow(prover, problem, random_objective(seed, problem), best=start, held=held)
    assert (held(best.totals), bound) == min((held(one.totals), cost(one.totals)) for one in timings)
    assert cost(best.totals) == bound


@pytest.mark.parametrize("seed", range(40))
def test_the_full_pass_finds_what_a_narrow_one_misses(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "_BEAM_WIDTH", 1)
    problem = random_problem(seed, having=["setups"])
    cost, best, bound = follow(enumerate_schedules, problem, random_objective(seed, problem))
    assert cost(best.totals) == bound == least_cost(shop_of(problem), cost)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_the_provers_agree_past_the_reach_of_exhaustive_search(kind, seed):
    problem = random_problem(seed, kind, jobs=7 if kind in KINDS[:2] else 4, steps=3)
    objective = random_objective(seed, problem)
    (cost, one, bound), (_, other, other_bound) = (
        follow(prover, problem, objective) for prover in (enumerate_schedules, solve_with_cp_sat)
    )
    assert cost(one.totals) == cost(other.totals) == bound == other_bound


@both
def test_operations_of_no_time_cannot_wait_for_each_other_in_a_ring(prover):
    # Each machine would like to take first the job that reaches it second.
    tables = {"X": Setups(["A", "B"], [[0, 5], [0, 0]]), "Y": Setups(["A", "B"], [[0, 0], [5, 0]])}
    jobs = [Job("A", [{"X": 0}, {"Y": 0}]), Job("B", [{"Y": 0}, {"X": 0}])]
    problem = Problem([Machine(name, setups=name) for name in tables], jobs, setups=tables)
    _, best, bound = follow(prover, problem, "total-setup")
    assert best.totals.total_setup == bound == 1  # one tick of 5


def huge(seed, weights):
    times, due = np.random.default_rng(seed).integers(2**52, 2**56, (2, 4, 2))
    return Problem.flow_shop(times, due=due.sum(axis=1), weight=weights, permutation=seed % 2)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weights", [[1, 2, 3, 4], [1e-300, 2**60, np.pi, 0]])
def test_numbers_past_floats_are_enumerated_exactly_and_get_no_proof_from_cp_sat(seed, weights):
    problem, objective = huge(seed, weights), "weighted-tardiness,tardy-jobs,max-lateness"
    cost, best, bound = follow(enumerate_schedules, problem, objective)
    assert cost(best.totals) == bound == least_cost(shop_of(problem), cost)
    assert follow(solve_with_cp_sat, problem, objective)[2] == NO_BOUND


@pytest.mark.parametrize("seed", range(4))
def test_cp_sat_still_finds_the_best_schedule_in_coarser_ticks(seed):
    problem = huge(seed, [1, 2, 3, 4])
    cost, best, _ = follow(solve_with_cp_sat, problem, "weighted-tardiness,tardy-jobs=1e17,max-lateness")
    assert cost(best.totals) == least_cost(shop_of(problem), cost)


@pytest.mark.parametrize("seed", range(30))
def test_a_model_that_leaves_rules_out_gives_valid_schedules_and_a_valid_bound(seed, monkeypatch):
    monkeypatch.setattr(constraints, "_MOST_PAIRS", 0)
    monkeypatch.setattr(constraints, "_MOST_BREAKS", 0)
    problem = random_problem(seed, having=["setups", "downtime"])
    cost, _, bound = follow(solve_with_cp_sat, problem, random_objective(seed, problem))
    assert NO_BOUND < bound <= least_cost(shop_of(problem), cost)


def test_enumeration_gives_up_long_before_a_hopeless_budget_is_spent():
    shop = shop_of(Problem.flow_shop(np.random.default_rng(1).integers(1, 99, (19, 5))))
    cost, best = Cost.of(shop, Objective("total-completion")), time_jobs(shop, range(19))
    findings = list(enumerate_schedules(Challenge(shop=shop, cost=cost, best=best, bound=0, work=1e9)))
    assert sum(finding.work for finding in findings) < 3e8


@pytest.mark.parametrize("kind", KINDS)
def test_no_proof_is_tried_on_twenty_jobs_in_ten_seconds(kind):
    shop = shop_of(random_problem(1, kind, jobs=20, steps=5, without=FEATURES))
    assert not can_enumerate(shop, 1e10)
    assert not suits_cp_sat(shop, Cost.of(shop, Objective("makespan")), 1e10)
