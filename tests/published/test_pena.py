import random
from itertools import combinations

import numpy as np
import pytest

import prazo
from prazo.model.timing import time_orders
from prazo.published import pena
from prazo.search.pace import Pace
from prazo.search.task import Task
from tests.published.naive import Naive, any_line, case, orders_in, run, swapped, tied_line

TARDINESS = "total-tardiness"
PERTURBATIONS = ["remove-jobs", "swap-columns", "reverse"]


def skipping_line(seed, jobs, machines):
    rng = random.Random(seed)
    times = [[rng.randint(0, 4) for _ in range(machines - 1)] + [rng.randint(1, 4)] for _ in range(jobs)]
    times[0] = [time or 1 for time in times[0]]
    return prazo.Problem.flow_shop(times, due=[sum(row) + rng.randint(0, 5) for row in times], permutation=False)


class Matrices(Naive):
    """A matrix is a list of columns. The first serves two machines, and so does the last."""

    def __init__(self, problem):
        super().__init__(problem, TARDINESS)
        self.solution = pena.Solution(Task(self.shop, self.price, 0), Pace())
        self.columns = max(1, self.shop.machines - 2)
        places = zip(self.shop.operation_job.tolist(), self.shop.choice_machine.tolist(), strict=True)
        self.operation = {place: operation for operation, place in enumerate(places)}

    def matrix_cost(self, matrix):
        orders = []
        for machine in range(self.shop.machines):
            column = matrix[min(max(machine - 1, 0), self.columns - 1)]
            orders.append([self.operation[job, machine] for job in column if (job, machine) in self.operation])
        return self.price(time_orders(self.shop, orders).totals)

    def local_optimum(self, matrix):
        pairs = list(combinations(self.jobs, 2))
        while True:
            rows = [[swapped(column, *pair) for column in matrix] for pair in pairs]
            if (best := min([matrix, *rows], key=self.matrix_cost)) is matrix:
                cells = [
                    [*matrix[:index], swapped(column, *pair), *matrix[index + 1 :]]
                    for index, column in enumerate(matrix)
                    for pair in pairs
                ]
                if (best := min([matrix, *cells], key=self.matrix_cost)) is matrix:
                    return matrix
            matrix = best


def perturb(perturbation, orders, solution=None, random=None):
    steps = perturbation(np.array(orders), solution, random)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value.tolist()


@pytest.mark.parametrize(("jobs", "machines"), [(2, 4), (6, 1), (6, 2), (8, 3), (7, 4), (6, 5), (6, 7), (18, 4)])
def test_the_local_search_matches_a_naive_one(jobs, machines):
    naive = Matrices(skipping_line(jobs, jobs, machines))
    naive.solution.take_up(np.arange(jobs))
    list(naive.solution.local_search())
    expected = naive.local_optimum([naive.jobs] * naive.columns)
    assert naive.solution.orders.tolist() == expected
    assert naive.solution.pricing.estimate(naive.solution.cost) == naive.matrix_cost(expected)


def test_figure_24_removes_three_jobs():
    class Drawn:
        def permutation(self, _):
            return np.array([3, 5, 8]) - 1

    before = np.array([range(1, 11), [6, 5, 4, 3, 2, 1, 7, 8, 9, 10], [7, 8, 9, 10, 1, 4, 2, 3, 6, 5]])
    assert (np.array(perturb(pena.remove_jobs, before - 1, random=Drawn())) + 1).tolist() == [
        [1, 2, 4, 6, 7, 9, 10, 3, 5, 8],
        [6, 4, 2, 1, 7, 9, 10, 3, 5, 8],
        [7, 9, 10, 1, 4, 2, 6, 3, 5, 8],
    ]


def test_figure_26_reverses_every_column():
    assert perturb(pena.reverse, [[0, 1, 2], [2, 0, 1]]) == [[2, 1, 0], [1, 0, 2]]


@pytest.mark.parametrize("machines", [3, 4, 6, 7])
def test_swap_columns_takes_the_best_exchange(machines):
    naive, rng = Matrices(skipping_line(machines, 5, machines)), random.Random(machines)
    matrix = [rng.sample(naive.jobs, 5) for _ in range(naive.columns)]
    exchanges = [swapped(matrix, *pair) for pair in combinations(range(naive.columns), 2)]
    assert perturb(pena.swap_columns, matrix, naive.solution) == min(exchanges, key=naive.matrix_cost, default=matrix)


@pytest.mark.parametrize("perturbation", PERTURBATIONS)
def test_figure_28s_optimum_is_reached(perturbation):
    result = run(case("paper-passing-10x3.txt"), TARDINESS, "npfs-ils", iterations=300, perturbation=perturbation)
    assert result.value == 671.73


def test_jobs_pass_each_other_where_that_pays():
    assert run(case("passing-pays.json"), "makespan", "npfs-ils", iterations=10).value == 12


@pytest.mark.parametrize("perturbation", PERTURBATIONS)
def test_the_outer_machines_stay_tied_and_each_start_gets_a_row(perturbation):
    times = np.random.default_rng(1).integers(1, 60, (8, 6))
    problem = prazo.Problem.flow_shop(times, due=times.sum(axis=1), permutation=False)
    result = run(problem, TARDINESS, "npfs-ils", iterations=300, trace=True, perturbation=perturbation, perturbations=4)
    orders = orders_in(result)
    assert (orders[0], orders[-1]) == (orders[1], orders[-2])
    assert len(result.trace) > 5
    assert all(row.end <= row.start and 1 <= row.step <= 4 for row in result.trace[:-1])


@pytest.mark.parametrize("seed", range(24))
def test_the_search_costs_any_line_as_the_model_does(seed):
    problem, objective = any_line(seed, jobs=6)
    result = run(problem, objective, "npfs-ils", iterations=5, trace=True, perturbation=PERTURBATIONS[seed % 3])
    assert result.trace[-1].best == result.value


def test_random_draws_every_order():
    problem = tied_line(1, 3)
    drawn = {tuple(run(problem, "makespan", "random", seed=seed, samples=1).schedule.order) for seed in range(60)}
    assert len(drawn) == 6


def test_random_keeps_the_best_of_its_samples():
    problem = tied_line(2, 6)
    one, many = (run(problem, TARDINESS, "random", **samples).value for samples in ({"samples": 1}, {}))
    assert one > many == run(problem, TARDINESS, "enumerate").value
