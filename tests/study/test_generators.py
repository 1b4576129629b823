import hashlib
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import prazo
from prazo.formats.problem_json import dump_problem
from prazo.study.generators import instances

SCENARIOS = {1: ("0.5", "1.1"), 2: ("0.2", "1.4"), 3: ("0.3", "0.9"), 4: ("0", "1.2")}
# By set: instances, classes, and each factor's levels.
SETS = {
    "hordones": (
        15_600,
        156,
        {
            "jobs": {5, 6, 7, 8, 10, 15, 20, 30, 50, 80, 100},
            "machines": {2, 3, 5, 10, 15, 20},
            "scenario": {1, 2, 3, 4},
        },
    ),
    "leite": (360, 36, {"jobs": {20, 50, 80}, "machines": {5, 10, 20}, "scenario": {1, 2, 3, 4}}),
    "jacob": (
        1_440,
        144,
        {"jobs": {60, 80, 100}, "families": {2, 3, 4, 5}, "setups": {"S", "M", "L"}, "r": {0.5, 1.5, 2.5, 3.5}},
    ),
    "pena": (96, 48, {"jobs": {10, 20, 30}, "machines": {3, 5, 8, 10}, "slack": {10, 20}, "skips": {20, 40}}),
    "mundim": (51, 51, {"jobs": {3, 6, 30, 60, 100}, "machines": {1, 2, 4, 10}, "setups": {"0-10", "20-40", "60-80"}}),
}


def levels(chosen):
    return {factor: {one.factors[factor] for one in chosen} for factor in chosen[0].factors}


def drawn(name, limit=None):
    """Each instance's factors and problem, with a row of times for each job."""
    for instance in instances(name, limit=limit):
        problem = instance.problem()
        by_job = [{machine: time for step in job.operations for machine, time in step.items()} for job in problem.jobs]
        times = np.array([[own.get(machine.name, 0) for machine in problem.machines] for own in by_job])
        assert times.shape == (instance.factors["jobs"], instance.factors.get("machines", 1))
        yield instance.factors, problem, times


def assert_uniform(shares):
    """From 0 to 1."""
    assert 0 <= min(shares) < 0.02
    assert 0.98 < max(shares) <= 1
    assert np.mean(shares) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("name", SETS)
def test_counts_levels_and_names(name):
    count, classes, factors = SETS[name]
    every = instances(name)
    assert len(every) == len({one.name for one in every}) == count
    assert Counter(Counter(tuple(one.factors.values()) for one in every).values()) == {count // classes: classes}
    assert levels(every) == factors
    assert all(f"_{factor}{level}_" in f"{one.name}_" for one in every for factor, level in one.factors.items())


@pytest.mark.parametrize("name", SETS)
def test_the_smallest_sample_that_could_have_every_level_does(name):
    count, _, factors = SETS[name]
    fewest = max(map(len, factors.values()))
    assert len(instances(name, limit=fewest)) == fewest
    assert levels(instances(name, limit=fewest)) == factors
    assert len(instances(name, limit=10**6)) == count


def test_in_a_sample_no_factor_follows_another():
    assert len({(one.factors["jobs"], one.factors["machines"]) for one in instances("leite", limit=9)}) > 6


@pytest.mark.parametrize(("name", "classes"), [("hordones", 156), ("leite", 36)])
def test_flow_shops(name, classes):
    all_times, shares = set(), {scenario: [] for scenario in SCENARIOS}
    for factors, problem, times in drawn(name, 2 * classes if name == "leite" else classes):
        assert problem.permutation
        all_times.update(times.flat)
        loads = [
            times[:, :one].sum(axis=1).min() + times[:, one].sum() + times[:, one + 1 :].sum(axis=1).min()
            for one in range(times.shape[1])
        ]
        bound = int(max(*loads, *times.sum(axis=1)))
        low, high = (bound * Fraction(share) for share in SCENARIOS[factors["scenario"]])
        shares[factors["scenario"]] += [float((job.due - low) / (high - low)) for job in problem.jobs]
    assert all_times == set(range(1, 100))
    for each in shares.values():
        assert_uniform(each)


def test_leite_gives_each_table_of_times_all_four_scenarios():
    tables = Counter(times.tobytes() for *_, times in drawn("leite", 72))
    assert list(tables.values()) == [4] * 18


def test_jacob():
    all_times, shares, setups = set(), [], {"S": set(), "M": set(), "L": set()}
    for factors, problem, times in drawn("jacob", 144):
        [table] = problem.setups.values()
        changeovers = np.array(table.times)
        assert len({job.family for job in problem.jobs}) == len(table.families) == factors["families"]
        assert not changeovers.diagonal().any()
        assert table.initial is None or not np.any(table.initial)
        setups[factors["setups"]].update(changeovers[~np.eye(len(changeovers), dtype=bool)])
        all_times.update(times.flat)
        shares += [job.due / (factors["r"] * times.sum()) for job in problem.jobs]
    assert all_times == set(range(1, 100))
    assert {name: (min(each), max(each)) for name, each in setups.items()} == {
        "S": (11, 20),
        "M": (51, 100),
        "L": (101, 200),
    }
    assert_uniform(shares)


def test_pena():
    all_times, shares, skipped = set(), {10: [], 20: []}, {20: [], 40: []}
    for factors, problem, times in drawn("pena"):
        assert not problem.permutation
        assert times[:, -1].all()
        all_times.update(times.flat)
        skipped[factors["skips"]] += [time == 0 for time in times[:, :-1].flat]
        for job, work in zip(problem.jobs, times.sum(axis=1).tolist(), strict=True):
            assert round(job.due, 2) == job.due
            shares[factors["slack"]].append(float((Fraction(str(job.due)) / work - 1) * 10 / factors["slack"]))
    assert all_times == set(range(61))
    assert {chance: 100 * np.mean(each) for chance, each in skipped.items()} == pytest.approx({20: 20, 40: 40}, abs=2)
    for each in shares.values():
        assert_uniform(each)


def test_mundim():
    all_times, setups = set(), {"0-10": set(), "20-40": set(), "60-80": set()}
    for factors, problem, times in drawn("mundim"):
        [table] = problem.setups.values()
        assert factors["jobs"] > factors["machines"]
        assert (times == times[:, :1]).all()
        assert all(len(job.operations) == 1 and job.due is None for job in problem.jobs)
        assert list(table.initial) == np.diagonal(table.times).tolist()
        setups[factors["setups"]].update(np.ravel(table.times))
        all_times.update(times.flat)
    assert all_times == set(range(1, 101))
    assert setups == {"0-10": set(range(11)), "20-40": set(range(20, 41)), "60-80": set(range(60, 81))}


@pytest.mark.parametrize("name", SETS)
def test_a_seed_fixes_each_instance_in_any_sample(name):
    def files(seed, limit):
        return [dump_problem(problem) for problem in prazo.generate(name, seed=seed, limit=limit)]

    assert files(5, 2) == files(5, 4)[:2]
    assert not set(files(5, 4)) & set(files(6, 4))


def test_the_sets_never_change():
    """People cite a set by its name and seed. The digest pins the first instance of each."""
    firsts = [next(prazo.generate(name)) for name in SETS]
    numbers = [[(job.due, job.family, [dict(step) for step in job.operations]) for job in one.jobs] for one in firsts]
    assert hashlib.sha256(repr(numbers).encode()).hexdigest()[:16] == "26fdf719082f7a74"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("lete", {}, "did you mean 'leite'"),
        (None, {}, "expected one of 'hordones', 'leite'"),
        ("leite", {"limit": 0}, "limit: found 0, expected a whole number, 1 or more"),
        ("leite", {"seed": 1.5}, "seed: found 1.5"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(prazo.InputError, match=message):
        prazo.generate(name, **options)
