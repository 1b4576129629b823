"""Problems as the searches take them, and the plain cost of what they find."""

from dataclasses import replace

from prazo.model.objective import Cost, Objective
from prazo.model.ticks import shop_of
from prazo.model.timing import time_orders
from prazo.search.orders import orders_of
from prazo.search.pricing import Pricing
from prazo.search.task import Task

NO_BOUND = -(2**60)
LANE_EDGES = (1, 2, 15, 16, 17, 33)
NOT_PLAIN = ("skips", "setups", "downtime", "shifts")


def task_of(shop, objective):
    return Task(shop, Cost.of(shop, Objective(objective)), NO_BOUND)


def pricing_of(problem, objective, horizon=None):
    """With `horizon`, every time is multiplied by as much as keeps the shop's horizon below that."""
    shop = shop_of(problem)
    if horizon:
        shop = stretched(shop, (horizon - 1) // max(shop.horizon, int(abs(shop.due).max()), 1))
    return Pricing.of(task_of(shop, objective))


def stretched(shop, factor):
    calendars = [
        type(one)(
            *([(a * factor, b * factor) for a, b in spans] for spans in (one.downtime, one.rest)), one.week * factor
        )
        for one in shop.calendars
    ]
    return replace(
        shop,
        release=shop.release * factor,
        due=shop.due * factor,
        choice_time=shop.choice_time * factor,
        setup_times=tuple(table * factor for table in shop.setup_times),
        first_setups=tuple(row * factor for row in shop.first_setups),
        calendars=tuple(calendars),
    )


def plain_cost(pricing, listing):
    return pricing.cost(time_orders(pricing.shop, orders_of(pricing.shop, listing)).totals)
