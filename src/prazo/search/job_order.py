"""Searching for one job order, in any shop. Each operation goes where it ends soon and wastes little."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from prazo.kernels.compiling import Array
from prazo.kernels.job_moves import Mix, anneal_jobs
from prazo.kernels.lanes import LANES
from prazo.kernels.line import Line
from prazo.model.timing import by_due_date
from prazo.search.arrays import is_plain_line, line_of, new_trial, new_walk, plant_of
from prazo.search.orders import job_order_of, operations_by_job
from prazo.search.pricing import Pricing
from prazo.search.walkers import Walker

_SPACING = 4
_MOST_MARKS = 1_000
_CYCLE = 2.0
_THRIFT = 2
_MOST_REMOVED = 9
_PATIENCE = 1.0


class JobWalker(Walker):
    kernel = anneal_jobs
    earns_rebates = True
    resumes = True
    """Whether timing can go on from a saved start of the order."""

    def __init__(
        self, pricing: Pricing, random: np.random.Generator, *, greedy: bool = False, unhindered: bool = False
    ) -> None:
        super().__init__(pricing)
        shop, self._unhindered = pricing.shop, unhindered
        self.floor, empty_rows = self.make_floor()
        spacing = max(_SPACING, shop.jobs // _MOST_MARKS) if self.resumes else shop.jobs + 1
        self.trial = new_trial(pricing, empty_rows, shop.jobs + 2 * LANES, shop.jobs // spacing + 1)
        self.walk, self._decoder = new_walk(shop.jobs, spacing, random), new_walk(shop.jobs, spacing, random)
        self.mix = Mix(
            swaps=0.5,
            blocks=0.4 if shop.has_setups else 0.1,
            longest_block=8 if shop.has_setups else 3,
            far=0.5,
            most_removed=_MOST_REMOVED * greedy,
            patience=int(_PATIENCE * shop.jobs),
        )
        self.arguments = self.floor, pricing.goal, self.trial, self.walk, self.mix
        per_move = len(shop.choice_machine) * (0.3 if isinstance(self.floor, Line) else 4) + 200
        self.cycle_work = _CYCLE * shop.jobs**3 * per_move

    def make_floor(self) -> tuple[Any, Array]:
        """The shop as the kernel takes it, and its rows of the empty schedule."""
        if is_plain_line(self.pricing.shop) and not self._unhindered:
            return line_of(self.pricing)
        return plant_of(self.pricing, _THRIFT, unhindered=self._unhindered)

    def decode(self, order: Array) -> None:
        """Time an order, aside from the walk, so that the floor records its choices."""
        self._decoder.order[:], self._decoder.status["marks"] = order, 0
        anneal_jobs(self.floor, self.pricing.goal, self.trial, self._decoder, self.mix, 1.0, 0)

    def listing(self, order: Array) -> Array:
        shop = self.pricing.shop
        operations = operations_by_job(shop, order)
        if not shop.has_choices:
            return operations
        self.decode(order)
        return self.floor.chosen[operations].astype(np.int64)

    def order(self, listing: Array) -> Array:
        return job_order_of(self.pricing.shop, listing)


def rule_orders(pricing: Pricing) -> Iterator[Array]:
    """Job orders by simple rules. The best is where annealing starts, which counts when jobs are many."""
    shop, goal = pricing.shop, pricing.goal
    quickest = np.minimum.reduceat(shop.choice_time, shop.first_choice[:-1])
    work = np.add.reduceat(quickest, shop.first_operation[:-1]) + pricing.mean_setup
    by_due = np.array(by_due_date(shop))
    yield by_due
    yield np.arange(shop.jobs)
    yield by_due[np.argsort(shop.release[by_due], kind="stable")]
    weight = goal.tardiness + goal.completion + goal.tardy / pricing.mean_time
    by_worth = np.argsort(-(weight + 1e-9) / (work + 1e-9), kind="stable")
    yield by_worth
    yield np.argsort(np.argsort(by_due) + np.argsort(by_worth), kind="stable")
    if shop.has_setups:
        # Each family in one batch within every stretch of so many jobs by due date.
        family = np.maximum.reduceat(shop.choice_family, shop.first_choice[shop.first_operation[:-1]])[by_due]
        for stretches in (1, 3, 9, 27, 81):
            if 4 * stretches <= shop.jobs:
                yield by_due[np.lexsort((family, np.arange(shop.jobs) * stretches // shop.jobs))]
