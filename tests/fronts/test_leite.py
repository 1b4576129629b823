import random
from dataclasses import replace
from pathlib import Path

import pytest

import prazo
from prazo.published.leite import first_weights, tenures
from tests.fronts.naive import PAIR, Leite, insertions, line, some_measures, swaps, true_front
from tests.support.shops import random_problem

TABLE_2 = prazo.read(Path(__file__).parents[1] / "cases" / "paper-flow-4x3.json")
TABLE_3 = "0 .19983 .35112 .46962 .56496 .64333 .70888 .76452 .81234 .85389 .89031 .92251 .95117 .97686 1"
TABLE_8 = "2314 2134 2143 3124 3142 1324 3241 4321 3421"
HEURISTICS = ("neh-lpt", "neh-tlb", "grasp-insert", "grasp-swap", "grasp-vnd", "tabu", "mogls")
# Many ties, few ties, and more jobs than are costed at once.
LINES = [line(1, 7, longest=3), line(2, 8, longest=4), line(3, 9), line(4, 10, machines=5), line(5, 19, machines=2)]


def front_of(problem, method, measures=PAIR, seed=1, **parameters):
    front = prazo.pareto(problem, measures, method=method, parameters=parameters, workers=1, seed=seed)
    assert prazo.check(problem, front) == []
    return {point: tuple(result.schedule.order) for point, result in zip(front.points, front, strict=True)}


@pytest.mark.parametrize(("order", "point"), [("J3 J1 J4 J2", (59, 29)), ("J4 J2 J1 J3", (44, 3))])
def test_table_2(order, point):
    measures = prazo.evaluate(TABLE_2, order.split()).schedule.measures
    assert (measures["makespan"], measures["max-tardiness"]) == point


@pytest.mark.parametrize("method", [*HEURISTICS, "epsilon", "auto"])
def test_every_method_solves_table_2(method):
    front = prazo.pareto(TABLE_2, PAIR, method=method, iterations=200 if method in HEURISTICS else 20_000, workers=1)
    assert front.points == true_front(TABLE_2, PAIR) == [(44, 3)]


def test_tables_3_and_4():
    def rounded(means, weights):
        return [round(float(weight), 5) for weight in first_weights(means, 15, weights)]

    assert rounded((2422, 746), "influenced") == rounded((746, 2422), "balanced") == [*map(float, TABLE_3.split())]
    assert rounded((2422, 746), "linear") == rounded((2422, 0), "influenced") == [round(k / 14, 5) for k in range(15)]


def test_the_naive_neighbourhoods_are_those_of_table_8():
    def neighbours(moves):
        return ["".join(order) for own in range(4) for order in moves(list("3214"), own)]

    assert neighbours(swaps) == ["2314", "1234", "4213", "3124", "3412", "3241"]
    assert sorted(neighbours(insertions)) == sorted(TABLE_8.split())


@pytest.mark.parametrize(
    ("jobs", "given", "expected"),
    [
        (20, (), (5, 15)),
        (50, (), (10, 31)),
        (80, (), (13, 20)),
        (2, (), (1, 1)),
        (20, (30, 0), (30, 30)),
        (20, (0, 3), (3, 3)),
    ],
)
def test_tenures(jobs, given, expected):
    assert tenures(jobs, *given) == expected


@pytest.mark.parametrize("weights", ["influenced", "balanced", "linear"])
@pytest.mark.parametrize("rule", ["lpt", "tlb"])
def test_neh_is_the_naive_one(rule, weights):
    for problem in LINES:
        expected = Leite(problem).front(Leite.neh, rule, weights=weights, directions=6)
        assert front_of(problem, f"neh-{rule}", weights=weights, directions=6) == expected


def with_no_ties_between_machines(problem):
    """The paper has no choice of machines, and so no rule for two that would finish a step at the same time."""
    rng = random.Random(1)

    def uneven(step):
        return {machine: round(time + rng.random(), 4) for machine, time in step.items()}

    return replace(problem, jobs=[replace(job, operations=[*map(uneven, job.operations)]) for job in problem.jobs])


@pytest.mark.parametrize("kind", ["single machine", "parallel machines", "flow shop", "hybrid flow shop"])
def test_neh_is_the_naive_one_on_other_shops_and_measures(kind):
    for seed in range(8):
        problem = random_problem(seed, kind, jobs=6, steps=2, having=["setups", "due dates"], without=["pins"])
        if kind in ("parallel machines", "hybrid flow shop"):
            problem = with_no_ties_between_machines(problem)
        measures = some_measures(seed, problem, 2)
        for rule in ("lpt", "tlb"):
            front = prazo.pareto(problem, measures, method=f"neh-{rule}", parameters={"directions": 4})
            assert front.points == list(Leite(problem, measures).front(Leite.neh, rule, directions=4))
            assert prazo.check(problem, front) == []


@pytest.mark.parametrize(
    ("descent", "moves"), [("swap", [swaps]), ("insert", [insertions]), ("vnd", [swaps, insertions])]
)
def test_grasp_with_no_chance_is_the_naive_one(descent, moves):
    for problem in LINES:
        budget = {"directions": 3, "evaluations": 150 * len(problem.jobs)}
        expected = Leite(problem).front(Leite.greedy_grasp, moves, **budget)
        assert front_of(problem, f"grasp-{descent}", alpha=0, **budget) == expected


@pytest.mark.parametrize("tenure", [1, 5])
def test_tabu_with_one_tenure_is_the_naive_one(tenure):
    for problem in LINES:
        budget = {"directions": 3, "evaluations": 240 * len(problem.jobs)}
        expected = Leite(problem).front(Leite.tabu, tenure, **budget)
        assert front_of(problem, "tabu", shortest=tenure, longest=tenure, **budget) == expected


@pytest.mark.parametrize("seed", [2, 6])
def test_a_tabu_job_moves_if_that_beats_the_best(seed):
    """On these two lines, the front depends on it."""
    problem, budget = line(seed, 10, machines=5), {"directions": 2, "evaluations": 3000}
    assert front_of(problem, "tabu", shortest=12, longest=12, **budget) == Leite(problem).front(
        Leite.tabu, 12, **budget
    )


@pytest.mark.parametrize("method", HEURISTICS[2:])
def test_a_search_reaches_the_true_front_of_six_jobs(method):
    problem = line(6, 6, machines=5)
    chance = {"alpha": 1} if method.startswith("grasp") else {}
    assert list(front_of(problem, method, evaluations=50_000, **chance)) == true_front(problem, PAIR)


@pytest.mark.parametrize("method", HEURISTICS[2:])
def test_the_seed_decides_a_search(method):
    problem = line(7, 25, machines=8)
    first, again, other = (front_of(problem, method, seed=seed, evaluations=200_000) for seed in (1, 1, 2))
    assert first == again != other


def test_mogls_improves_on_the_orders_that_it_starts_from():
    problem = line(7, 25, machines=8)
    fronts = {
        "neh": [point for rule in ("lpt", "tlb") for point in front_of(problem, f"neh-{rule}", weights="balanced")],
        "breeding alone": list(front_of(problem, "mogls", evaluations=20_000, depth=0)),
        "local search alone": list(front_of(problem, "mogls", evaluations=20_000, crossover=0, mutation=0)),
    }
    for part in ("breeding alone", "local search alone"):
        figures = prazo.compare_fronts({name: fronts[name] for name in ("neh", part)})
        assert figures["neh"].share < figures[part].share == 100
