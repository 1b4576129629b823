"""Each constructive heuristic on its paper's largest instances: `python -m benchmarks.constructive`.

The target is for the heuristic, from the shop's arrays to its machine orders. The whole call of `prazo.solve` or
`prazo.pareto` also builds those arrays, finds lower bounds and times every schedule. The exit status is 1 on a miss.
"""

import statistics
import time
from functools import partial

import prazo
from prazo.model.objective import Cost
from prazo.model.ticks import shop_of
from prazo.search.front_task import CountingPace, FrontTask
from prazo.search.task import Found, Task
from prazo.solving.front_methods import FRONT_METHODS
from prazo.solving.methods import METHODS
from prazo.study.generators import instances

TARGET_MILLISECONDS = 50
INSTANCES = 4
ROUNDS = 5
R1 = "total-tardiness=0.33,max-tardiness=0.33,tardy-jobs=0.33"
RULES = ("edd", "spt", "covert", "lpul", "spt-lpul", "swpt", "wt-lpul", "cr", "lpt", "mst")
# The objective, or a front's two, and the methods.
PAPERS = {
    "hordones": ([R1], ("neh-edd", "hodgson", "h1", "h2", "h3", "h4", "h5", "h6")),
    "leite": (["makespan", "max-tardiness"], ("neh-lpt", "neh-tlb")),
    "jacob": (["total-tardiness"], ("neh-edd",)),
    "pena": (["total-tardiness"], RULES),
    "mundim": (["makespan"], ("load-balance",)),
}


class BareRun:
    """Stands in for a `Phase` or a `FrontRun`, and does nothing but the construction."""

    def __init__(self, task):
        self.task, self.shop, self.orders = task, task.shop, []

    def compile(self, load):
        pass

    compile_search = compile

    def build(self, construction):
        *_, last = filter(None, construction(self.task, CountingPace(), 1, 0))
        self.orders = [last.orders()] if isinstance(last, Found) else [found.listing() for found in last]


def heuristic_alone(problem, objectives, name):
    shop = shop_of(problem)
    costs = [Cost.of(shop, prazo.Objective(objective)) for objective in objectives]
    if name in METHODS:
        method, run = METHODS[name], BareRun(Task(shop, costs[0], 0))
    else:
        method, run = FRONT_METHODS[name], BareRun(FrontTask(shop, costs, [0, 0]))

    def call():
        method.improve(run, **method.settings(None))
        return bool(run.orders)

    return call


def whole_call(problem, objectives, name):
    solve = (
        partial(prazo.solve, problem, objectives[0]) if name in METHODS else partial(prazo.pareto, problem, objectives)
    )
    return lambda: not solve(method=name, workers=1).cut_short


def milliseconds(prepare, instance, objectives, name):
    """The median of some rounds, each on a problem that Prazo has not seen yet."""
    times = []
    for _ in range(ROUNDS):
        call = prepare(instance.problem(), objectives, name)
        began = time.perf_counter()
        finished = call()
        times.append(1000 * (time.perf_counter() - began))
        if not finished:
            raise SystemExit(f"{name} did not finish {instance.name}")
    return statistics.median(times)


def size(instance):
    return instance.factors["jobs"], instance.factors.get("machines", 1)


def main():
    misses = []
    print(f"The slowest of up to {INSTANCES} instances.\n")
    print("| paper | jobs × machines | method | heuristic, ms | whole call, ms |\n| --- | --- | --- | --- | --- |")
    for paper, (objectives, names) in PAPERS.items():
        whole_set = instances(paper)
        jobs, machines = largest = max(map(size, whole_set))
        chosen = [instance for instance in whole_set if size(instance) == largest][:INSTANCES]
        for name in names:
            whole_call(chosen[0].problem(), objectives, name)()  # loads the kernels
            alone, whole = (
                max(milliseconds(prepare, instance, objectives, name) for instance in chosen)
                for prepare in (heuristic_alone, whole_call)
            )
            print(f"| {paper} | {jobs} × {machines} | {name} | {alone:.1f} | {whole:.1f} |", flush=True)
            if alone >= TARGET_MILLISECONDS:
                misses.append(name)
    if misses:
        raise SystemExit(f"{TARGET_MILLISECONDS} ms or more: {', '.join(misses)}")


if __name__ == "__main__":
    main()
