"""Exhaustive search: every choice of machines and every order on each, timed by the model."""

from contextlib import suppress
from itertools import pairwise, permutations, product

from prazo.model.objective import Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import time_orders


def every_timing(shop):
    """Every schedule of a shop in which no operation waits without need."""
    for machines in product(*shop.choices):
        groups = [[one for one, at in enumerate(machines) if at == machine] for machine in range(shop.machines)]
        for orders in _orders(shop, groups):
            with suppress(ValueError):  # the machines wait for each other
                yield time_orders(shop, [list(order) for order in orders])


def _orders(shop, groups):
    job_of = shop.operation_job.tolist()
    if shop.permutation:
        return {
            tuple(tuple(sorted(group, key=lambda one: place[job_of[one]])) for group in groups)
            for place in permutations(range(shop.jobs))
        }

    def keeps_steps_in_order(order):
        by_job = sorted(order, key=job_of.__getitem__)
        return all(one < other for one, other in pairwise(by_job))

    return product(*(filter(keeps_steps_in_order, permutations(group)) for group in groups))


def least_cost(shop, cost):
    return min(cost(timing.totals) for timing in every_timing(shop))


def optimum(problem, objective, then=None):
    """The least value of an objective. With `then`, a pair: that, and the least `then` among its ties."""
    shop = shop_of(problem)
    costs = [Cost.of(shop, Objective(each)) for each in (objective, then) if each is not None]
    least = min([cost(timing.totals) for cost in costs] for timing in every_timing(shop))
    values = tuple(cost.number(value) for cost, value in zip(costs, least, strict=True))
    return values if then is not None else values[0]
