"""The measures of many schedules at once, since the model's own timing of a large front would outlast the search."""

from collections.abc import Callable

import numpy as np

from prazo.kernels.compiling import Array, load
from prazo.kernels.front_trial import time_listing
from prazo.model.objective import Cost
from prazo.model.shop import Shop, Totals
from prazo.model.timing import add_up, time_orders
from prazo.search.arrays import new_trial, plant_of
from prazo.search.orders import orders_of
from prazo.search.pricing import Pricing
from prazo.search.task import Task


class Stopwatch:
    """A kernel finds the completions, in whole ticks, and the model adds them up."""

    def __init__(self, shop: Shop, cost: Cost) -> None:
        pricing = Pricing.of(Task(shop, cost, 0))
        plant, empty_rows = plant_of(pricing)
        self._shop, self._job_of = shop, shop.operation_job[shop.choice_operation]
        self._arguments = plant, new_trial(pricing, empty_rows, 0, 1), self._job_of
        # A kernel may be given only the first breaks of a calendar.
        last_listed = plant.break_end[np.flatnonzero(plant.break_start == pricing.never) - 1]
        self._known_until = int(last_listed[last_listed >= 0].min(initial=shop.horizon))
        if not any(calendar.week for calendar in shop.calendars):
            self._known_until = shop.horizon

    def load(self, on_compile: Callable[[], None]) -> None:
        load(time_listing, (*self._arguments, np.zeros(1, np.int64), np.zeros(1, np.int64)), on_compile)

    def totals(self, listing: Array) -> Totals:
        shop, ends = self._shop, self._shop.release.astype(np.int64)
        total_setup = time_listing(*self._arguments, listing.astype(np.int64), ends)
        if ends.max() > self._known_until:
            return time_orders(shop, orders_of(shop, listing)).totals
        for machine, (family, ticks) in shop.prepared.items():
            queue = listing[shop.choice_machine[listing] == machine]
            total_setup += ticks if len(queue) and shop.choice_family[queue[0]] == family else 0
        return add_up(shop, enumerate(ends.tolist()), total_setup)
