"""Our own solver: follow the plan that suits the shop and the objective."""

from collections.abc import Callable

import numpy as np

from prazo.search.job_order import rule_orders
from prazo.search.orders import listing_of
from prazo.search.pace import Pace
from prazo.search.plans import Plan, plan_for
from prazo.search.pricing import Pricing
from prazo.search.run import Run
from prazo.search.task import Steps, Task


def load_kernels(task: Task, on_compile: Callable[[], None]) -> None:
    """Get every kernel of a task ready, and call `on_compile` first if any is not in the cache."""
    plan = plan_for(Pricing.of(task), np.random.default_rng(0), 0, 1)
    for walker in plan.walkers:
        walker.load(on_compile)
    if plan.opening:
        plan.opening.load(on_compile)


def search(task: Task, pace: Pace, seed: int, worker: int) -> Steps:
    """One worker's whole search. Workers share nothing, and each draws its own random numbers from the seed."""
    run = Run(Pricing.of(task), pace, np.random.default_rng([seed % 2**64, worker]))
    for found in _follow(plan_for(run.pricing, run.random, worker, pace.total_work), run, task):
        yield found
        if run.pricing.meets_bound(run.best_cost) or pace.fraction >= 1:
            return


def _follow(plan: Plan, run: Run, task: Task) -> Steps:
    coarsest, finest = plan.walkers[0], plan.walkers[-1]
    if task.start:
        yield run.offer(finest, finest.order(listing_of(task.shop, task.start)))
    for job_order in rule_orders(run.pricing):
        yield run.offer(coarsest, coarsest.order_by_job(job_order))
    if plan.opening:
        yield from plan.opening.search(run, plan.opening_until)
    for until, coolings in plan.legs:
        yield from run.anneal(coolings, until)
