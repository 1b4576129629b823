from itertools import combinations, permutations

import pytest

import prazo
from tests.published.naive import TRI_CRITERIA, Naive, any_line, case, insertions, orders_in, run, swapped, tied_line
from tests.support.oracle import optimum


def hodgson(naive, order):
    kept, removed = list(order), []
    while tardy := [job for job, end in naive.ends(kept)[0].items() if end > naive.due[job]]:
        removed.append(max(kept[: kept.index(tardy[0]) + 1], key=naive.work.__getitem__))
        kept.remove(removed[-1])
    return kept + removed


def improved(naive, order):
    order = min([order, *(moved for job in order for moved in insertions(order, job))], key=naive.cost)
    return min([order, *(swapped(order, *pair) for pair in combinations(naive.jobs, 2))], key=naive.cost)


def expected_orders(naive):
    neh_edd, h2 = naive.neh(naive.edd()), naive.neh(naive.mst())
    plain, h5 = hodgson(naive, naive.edd()), hodgson(naive, naive.mst())
    improvements = {"h1": neh_edd, "h3": h2, "h4": plain, "h6": h5}
    built = {"neh-edd": neh_edd, "h2": h2, "hodgson": plain, "h5": h5}
    return built | {method: improved(naive, order) for method, order in improvements.items()}


def assert_all_match(problem, objective):
    naive = Naive(problem, objective)
    for method, order in expected_orders(naive).items():
        result = run(problem, objective, method)
        assert (method, orders_in(result), result.value) == (method, naive.machine_orders(order), naive.value(order))


@pytest.mark.parametrize("jobs", [1, 2, 3, 5, 8, 15, 16, 17, 18, 34])
@pytest.mark.parametrize("objective", [TRI_CRITERIA, "tardy-jobs"])
def test_heuristics_match_naive_ones_where_ties_abound(jobs, objective):
    assert_all_match(tied_line(jobs, jobs, machines=2 if jobs > 20 else 3), objective)


@pytest.mark.parametrize("seed", range(40))
def test_heuristics_match_naive_ones_on_any_line(seed):
    assert_all_match(*any_line(seed, jobs=7))


def test_hodgson_keeps_removed_jobs_in_the_order_of_removal():
    problem = prazo.Problem.single_machine([4, 3, 9, 2], due=[4, 5, 6, 7])
    assert run(problem, "tardy-jobs", "hodgson").schedule.order == ["J2", "J4", "J1", "J3"]


@pytest.mark.parametrize("seed", range(5))
def test_hodgson_is_optimal_for_tardy_jobs_on_one_machine(seed):
    problem = tied_line(seed, 6, machines=1)
    assert run(problem, "tardy-jobs", "hodgson").value == optimum(problem, "tardy-jobs")


@pytest.mark.parametrize("seed", range(24))
def test_enumeration_finds_the_first_best_order_and_claims_no_more(seed):
    problem, objective = any_line(seed, jobs=3) if seed < 12 else (tied_line(seed, 5), TRI_CRITERIA)
    naive, result = Naive(problem, objective), run(problem, objective, "enumerate")
    assert orders_in(result) == naive.machine_orders(min(permutations(naive.jobs), key=naive.cost))
    assert not result.cut_short
    if seed >= 12:
        assert result.status == "optimal"
    elif len(problem.machines) <= 4:
        assert result.bound <= optimum(problem, objective)


def test_enumeration_proves_nothing_where_passing_pays():
    result = run(case("passing-pays.json"), "makespan", "enumerate")
    assert (result.value, result.status, result.cut_short) == (14, "feasible", False)


def test_enumeration_says_when_it_did_not_get_through():
    result = run(tied_line(1, 12), "total-completion", "enumerate", iterations=1)
    assert (result.cut_short, result.status) == (True, "feasible")
