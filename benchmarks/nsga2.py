"""A rival for fronts: pymoo's NSGA-II with its permutation operators, and a compiled evaluation of each generation.

A job order becomes a schedule by sending each operation to the machine where it ends first.
"""

import time

import numba
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from prazo.model.objective import measures_of
from prazo.model.ticks import shop_of
from prazo.model.timing import time_jobs

MEASURES = ["makespan", "max-tardiness", "total-tardiness", "tardy-jobs", "total-setup"]


@numba.njit
def measure(orders, release, due, first_operation, first_choice, machine, duration, family, setups):
    values = np.zeros((len(orders), 5))
    for row, order in enumerate(orders):
        free, last = np.zeros(len(setups), np.int64), np.full(len(setups), -1)
        for job in order:
            ready = release[job]
            for operation in range(first_operation[job], first_operation[job + 1]):
                best, best_end, best_setup = -1, 0, 0
                for choice in range(first_choice[operation], first_choice[operation + 1]):
                    setup = setups[machine[choice], last[machine[choice]], family[choice]]
                    end = max(ready, free[machine[choice]] + setup) + duration[choice]
                    if best < 0 or end < best_end:
                        best, best_end, best_setup = choice, end, setup
                ready = free[machine[best]] = best_end
                last[machine[best]] = family[best]
                values[row, 4] += best_setup
            late = max(ready - due[job], 0)
            values[row, 0], values[row, 1] = max(values[row, 0], ready), max(values[row, 1], late)
            values[row, 2] += late
            values[row, 3] += late > 0
    return values


class Sequencing(Problem):
    def __init__(self, shop, objectives):
        super().__init__(n_var=shop.jobs, n_obj=len(objectives), xl=0, xu=shop.jobs - 1, vtype=int)
        families = max(map(len, shop.setup_times))
        setups = np.zeros((shop.machines, families + 1, families), np.int64)
        for machine, (table, first) in enumerate(zip(shop.setup_times, shop.first_setups, strict=True)):
            setups[machine, : len(table), : len(table)], setups[machine, -1, : len(first)] = table, first
        jobs = shop.release, np.where(shop.has_due, shop.due, shop.horizon), shop.first_operation
        self.arrays = *jobs, shop.first_choice, shop.choice_machine, shop.choice_time, shop.choice_family, setups
        self.columns = [MEASURES.index(name) for name in objectives]

    def values(self, orders):
        return measure(np.ascontiguousarray(orders, np.int64), *self.arrays)[:, self.columns]

    def _evaluate(self, orders, out, *_, **__):
        out["F"] = self.values(orders)


def nsga2(problem, objectives, seconds, seed):
    """The last generation's best points, each confirmed by Prazo's own timing. Compiling is off the clock."""
    shop = shop_of(problem)
    sequencing = Sequencing(shop, objectives)
    sequencing.values([range(shop.jobs)])
    algorithm = NSGA2(
        pop_size=100, sampling=PermutationRandomSampling(), crossover=OrderCrossover(), mutation=InversionMutation()
    )
    algorithm.setup(sequencing, termination=("n_gen", 10**9), seed=seed)
    deadline = time.perf_counter() + seconds
    while algorithm.has_next() and time.perf_counter() < deadline:
        algorithm.next()
    timed = [measures_of(shop, time_jobs(shop, order.tolist()).totals) for order in algorithm.opt.get("X")]
    points = [[measures[name] for name in objectives] for measures in timed]
    if not np.array_equal(points, algorithm.opt.get("F")):
        raise SystemExit("NSGA-II's evaluation and Prazo's timing disagree")
    return points
