"""The papers' steps done the slow way, on the model's own timing, and the problems to try them on."""

import random
from dataclasses import replace
from pathlib import Path

import prazo
from prazo.model.objective import Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import add_up, time_jobs
from tests.support.shops import random_objective, random_problem

TRI_CRITERIA = "total-tardiness=0.33,max-tardiness=0.33,tardy-jobs=0.33"
LINES = ("single machine", "parallel machines", "flow shop", "hybrid flow shop")


def case(name):
    return prazo.read(Path(__file__).parents[1] / "cases" / name)


def run(problem, objective, method, *, iterations=10**6, seed=1, trace=False, **parameters):
    """A method's checked result, on one worker and with no clock."""
    options = {"iterations": iterations, "seed": seed, "workers": 1, "trace": trace}
    result = prazo.solve(problem, objective, method=method, parameters=parameters, **options)
    assert prazo.check(problem, result) == []
    return result


def tied_line(seed, jobs, machines=3):
    """Times of 1 to 3 make ties at every step."""
    rng = random.Random(seed)
    times = [[rng.randint(1, 3) for _ in range(machines)] for _ in range(jobs)]
    due, weight = ([rng.randint(1, most) for _ in times] for most in (2 * (jobs + machines), 3))
    return prazo.Problem.flow_shop(times, due=due, weight=weight)


def any_line(seed, jobs):
    """A problem with one direction of flow, due dates and other features by chance, and an objective for it."""
    kind = LINES[seed % 4]
    if kind in ("single machine", "flow shop"):
        problem = random_problem(seed, kind, jobs=jobs, having=["due dates"])
    else:
        problem = _untied(random_problem(seed, kind, jobs=jobs, having=["due dates"], without=["shifts"]), seed)
    objective = random_objective(seed, problem)
    if any(job.due is None for job in problem.jobs):  # some partial orders would have no lateness
        objective.pop("max-lateness", None)
    return problem, objective or "total-tardiness"


def _untied(problem, seed):
    """No paper says which machine to take when two would end together, so odd times keep that from happening."""
    rng = random.Random(seed)

    def odd(choices):
        return {machine: round(time + rng.randint(1, 999) / 1000, 3) for machine, time in choices.items()}

    return replace(problem, jobs=[replace(job, operations=list(map(odd, job.operations))) for job in problem.jobs])


class Naive:
    """Jobs are numbers from zero, and orders are lists of them."""

    def __init__(self, problem, objective):
        self.shop = shop = shop_of(problem)
        self.price = Cost.of(shop, Objective(objective))
        self.jobs = list(range(shop.jobs))
        self.due = [int(due) if dated else float("inf") for due, dated in zip(shop.due, shop.has_due, strict=True)]
        self.work = [0] * shop.jobs
        for job, choices in zip(shop.operation_job, shop.choices, strict=True):
            self.work[job] += min(time for time, _ in choices.values())

    def ends(self, order):
        timing = time_jobs(self.shop, order)
        return {job: timing.end[self.shop.first_operation[job + 1] - 1] for job in order}, sum(timing.setup)

    def cost(self, order):
        ends, setups = self.ends(order)
        return self.price(add_up(self.shop, ends.items(), setups))

    def value(self, order):
        return self.price.number(self.cost(order))

    def machine_orders(self, order):
        """By job number, like `orders_in`."""
        return [self.shop.operation_job[queue].tolist() for queue in time_jobs(self.shop, order).orders]

    def edd(self):
        return sorted(self.jobs, key=self.due.__getitem__)

    def mst(self):
        return sorted(self.jobs, key=lambda job: self.due[job] - self.work[job])

    def neh(self, order):
        built = []
        for job in order:
            built = min(insertions(built, job), key=self.cost)
        return built


def insertions(order, job):
    others = [other for other in order if other != job]
    return [[*others[:place], job, *others[place:]] for place in range(len(others) + 1)]


def swapped(order, one, other):
    changed = list(order)
    changed[one], changed[other] = order[other], order[one]
    return changed


def orders_in(result):
    number = {job.name: index for index, job in enumerate(result.problem.jobs)}
    queues = result.schedule.machine_orders
    return [[number[name] for name in queues.get(machine.name, ())] for machine in result.problem.machines]
