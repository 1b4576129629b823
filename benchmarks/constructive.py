"""Each constructive heuristic on its paper's largest instances: `python -m benchmarks.constructive`.

A time is that of a whole call of `prazo.solve` or `prazo.pareto`, with the bound and the timed schedules, on a problem
that Prazo has not seen yet. The exit status is 1 if a method misses the target.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

import prazo
from prazo.study.generators import instances

TARGET_MILLISECONDS = 50
INSTANCES = 4
ROUNDS = 5
R1 = "total-tardiness=0.33,max-tardiness=0.33,tardy-jobs=0.33"
RULES = ("edd", "spt", "covert", "lpul", "spt-lpul", "swpt", "wt-lpul", "cr", "lpt", "mst")
PAPERS = {
    "hordones": (partial(prazo.solve, objective=R1), ("neh-edd", "hodgson", "h1", "h2", "h3", "h4", "h5", "h6")),
    "leite": (partial(prazo.pareto, objectives="makespan,max-tardiness"), ("neh-lpt", "neh-tlb")),
    "jacob": (partial(prazo.solve, objective="total-tardiness"), ("neh-edd",)),
    "pena": (partial(prazo.solve, objective="total-tardiness"), RULES),
    "mundim": (partial(prazo.solve, objective="makespan"), ("load-balance",)),
}


def size(instance) -> tuple[int, int]:
    return instance.factors["jobs"], instance.factors.get("machines", 1)


def milliseconds(call: Callable, instance) -> float:
    """The median of some rounds."""
    times = []
    for _ in range(ROUNDS):
        problem = instance.problem()
        began = time.perf_counter()
        answer = call(problem)
        times.append(1000 * (time.perf_counter() - began))
        if answer.cut_short:
            raise SystemExit(f"{instance.name} was not finished")
    return statistics.median(times)


def main() -> None:
    missed = False
    print("| paper | jobs × machines | method | ms, slowest instance |\n| --- | --- | --- | --- |")
    for paper, (solve, methods) in PAPERS.items():
        whole_set = instances(paper)
        jobs, machines = largest = max(map(size, whole_set))
        chosen = [instance for instance in whole_set if size(instance) == largest][:INSTANCES]
        for method in methods:
            call = partial(solve, method=method, workers=1)
            call(chosen[0].problem())  # loads the kernels
            slowest = max(milliseconds(call, instance) for instance in chosen)
            missed |= slowest >= TARGET_MILLISECONDS
            print(f"| {paper} | {jobs} × {machines} | {method} | {slowest:.1f} |", flush=True)
    if missed:
        raise SystemExit(f"a method took {TARGET_MILLISECONDS} ms or more")


if __name__ == "__main__":
    main()
