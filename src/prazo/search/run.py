"""One worker's search: its budget, its random numbers, the best that it has found, and the cooling schedule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from prazo.kernels.compiling import Array
from prazo.search.orders import orders_of
from prazo.search.pace import Pace
from prazo.search.pricing import Pricing
from prazo.search.task import Found, Steps
from prazo.search.walkers import Walker

_STEPS_PER_CYCLE = 30
# Below this, the time between kernel calls would rival the time in them.
_SHORTEST_STEP = 30_000


class Cooling(NamedTuple):
    """A walker, and its first and last temperatures as multiples of `Pricing.heat`."""

    walker: Walker
    hot: float
    cold: float
    by_cost: bool = False
    """Whether they are also multiples of `Pricing.unrest`."""


@dataclass
class Run:
    pricing: Pricing
    pace: Pace
    random: np.random.Generator
    best_cost: float = math.inf
    best_listing: Array = None

    def note(self, walker: Walker) -> Found | None:
        """Keep a walker's best if it is the run's."""
        if walker.best_cost >= self.best_cost:
            return None
        self.best_cost, self.best_listing = walker.best_cost, walker.listing(walker.walk.best_order)
        return Found(self.pricing.estimate(self.best_cost), partial(orders_of, self.pricing.shop, self.best_listing))

    def offer(self, walker: Walker, order: Array) -> Found | None:
        walker.go_to(order)
        return self.note(walker)

    def anneal(self, coolings: Sequence[Cooling], until: float) -> Steps:
        """Cool from the best schedule until a share of the budget, in as many cycles as suit the problem's size.

        No walker and no temperature suits all data. So cycles take the coolings in turn, and after the first round
        start at a temperature drawn around `hot`. Each goes on from where the one before ended.
        """
        listing = self.best_listing
        for turn, (walker, hot, cold, by_cost) in enumerate(cycle(coolings)):
            begin = self.pace.fraction
            if begin >= until:
                return
            cycles = max(1, round((until - begin) * self.pace.total_work / walker.cycle_work))
            progress = self.pace.share_of(begin + (until - begin) / cycles if cycles > 1 else until)
            allowance = int(min(self.pace.slice, max(walker.cycle_work / _STEPS_PER_CYCLE, _SHORTEST_STEP)))
            first = hot * 2 ** self.random.uniform(-1, 1.5) if turn >= len(coolings) else hot
            unit = self.pricing.heat * (self.pricing.unrest(self.best_cost) if by_cost else 1)
            yield self.offer(walker, walker.order(listing))
            while (done := progress()) < 1:
                self.pace.spend(walker.step(unit * first * (cold / first) ** done, allowance))
                yield self.note(walker)
            listing = walker.listing(walker.walk.order)
