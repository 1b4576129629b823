"""The insertion kernel against scalar C: `python -m benchmarks.insertion`. Needs gcc."""

import ctypes
import math
import subprocess
import tempfile
import time
from pathlib import Path

import numba
import numpy as np

import prazo
from prazo.kernels.job_moves import insert_best
from prazo.kernels.walk import copy
from prazo.model.objective import Cost
from prazo.model.ticks import shop_of
from prazo.search.job_order import JobWalker
from prazo.search.pricing import Pricing
from prazo.search.task import Task

SIZES = [(50, 10), (100, 20), (350, 50)]
ROUNDS = 7


@numba.njit(_nrt=False)
def best_insertions(line, goal, trial, walk, orders, best):
    """The search's own best insertion, for each order's last job."""
    for row in range(len(orders)):
        copy(walk.order, orders[row], len(walk.order))
        walk.status[0].marks = 1
        best[row], _ = insert_best(line, goal, trial, walk, len(walk.order))


def compare(rival, jobs, machines, random):
    times = random.integers(1, 100, (jobs, machines), np.int32)
    due = random.integers(15 * (jobs + machines), 45 * (jobs + machines), jobs, np.int32)
    count = max(20, 10**8 // (jobs * jobs * machines))
    orders = np.array([random.permutation(jobs) for _ in range(count)], np.uint32)
    shop = shop_of(prazo.Problem.flow_shop(times, due=due))
    walker = JobWalker(Pricing.of(Task(shop, Cost.of(shop, prazo.Objective("total-tardiness")), 0)), random)
    ours, theirs = np.zeros(count), np.zeros(count)
    sides = {
        "vector": lambda: best_insertions(*walker.arguments[:4], orders, ours),
        "scalar": lambda: rival(times.ctypes, due.ctypes, orders.ctypes, count, jobs, machines, theirs.ctypes),
    }
    seconds = dict.fromkeys(sides, math.inf)
    for _ in range(ROUNDS):
        for name, side in sides.items():
            began = time.perf_counter()
            side()
            seconds[name] = min(seconds[name], (time.perf_counter() - began) / count)
    if not np.array_equal(ours, theirs):
        raise SystemExit("the two kernels disagree")
    print(
        f"{jobs}x{machines}: {seconds['vector'] * 1e6:.2f} µs against {seconds['scalar'] * 1e6:.2f} µs, "
        f"{seconds['scalar'] / seconds['vector']:.1f} times as fast"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        library, source = Path(folder, "insertion.so"), Path(__file__).with_suffix(".c")
        subprocess.run(["gcc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        rival = ctypes.CDLL(str(library)).best_insertions
        for jobs, machines in SIZES:
            compare(rival, jobs, machines, np.random.default_rng(1))


if __name__ == "__main__":
    main()
