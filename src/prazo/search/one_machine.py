"""Searching on one machine that never waits."""

import numpy as np

from prazo.kernels.block_descent import kick_and_descend
from prazo.kernels.compiling import Array
from prazo.kernels.lanes import LANES, aligned
from prazo.kernels.one_machine import OneMachine, Positions
from prazo.model.shop import Shop
from prazo.search.arrays import indices, new_walk
from prazo.search.pricing import Pricing
from prazo.search.walkers import Walker

_CHEAP_NEIGHBOURS = 12
_CYCLE = 3000.0


def never_waits(shop: Shop) -> bool:
    """Whether the shop is one machine that can work through any order without a pause."""
    machine = shop.choice_machine[0]
    return bool(
        shop.kind == "single machine"
        and shop.operations == shop.jobs
        and shop.calendars[machine].always_open
        and shop.release.max() <= shop.machine_ready[machine]
    )


class DescentWalker(Walker):
    kernel = kick_and_descend

    def __init__(self, pricing: Pricing, random: np.random.Generator) -> None:
        super().__init__(pricing)
        shop = pricing.shop
        ready = int(shop.machine_ready[shop.choice_machine[0]])
        machine = _one_machine(pricing, random)
        self.walk = new_walk(shop.jobs, 1, random)
        at = _positions(pricing, len(machine.setups) - 1, ready)
        self.arguments = machine, pricing.goal, at, self.walk, aligned(shop.jobs + LANES + 1, pricing.dtype)
        self.offset = -pricing.goal.setup * (ready + int(shop.choice_time.sum()))
        self.cycle_work = _CYCLE * shop.jobs**3

    def listing(self, order: Array) -> Array:
        return order.astype(np.int64)

    def order(self, listing: Array) -> Array:
        return listing


def _one_machine(pricing: Pricing, random: np.random.Generator) -> OneMachine:
    shop, machine = pricing.shop, pricing.shop.choice_machine[0]
    used, family = np.unique(shop.choice_family, return_inverse=True)
    between = shop.setup_times[machine][np.ix_(used, used)]
    setups = np.pad(np.vstack([between, shop.first_setups[machine][used]]), ((0, 0), (0, 1)))

    sizes = np.bincount(family)
    # Noise breaks ties fairly, and a job that is alone in its family cannot follow its own.
    nearness = between + random.random(between.shape) + np.diag(np.where(sizes == 1, np.inf, 0))
    neighbours = min(_CHEAP_NEIGHBOURS, len(used) // 2) if between.any() else 0
    return OneMachine(
        time=shop.choice_time.astype(pricing.dtype),
        family=indices(family),
        setups=setups.astype(pricing.dtype),
        cheap_before=indices(np.argsort(nearness.T, axis=1)[:, :neighbours]).copy(),
        cheap_after=indices(np.argsort(nearness, axis=1)[:, :neighbours]).copy(),
        members=indices(np.argsort(family, kind="stable")),
        first_member=indices([0, *np.cumsum(sizes)]),
        least_makespan=shop.settled.makespan,
    )


def _positions(pricing: Pricing, edge: int, ready: int) -> Positions:
    size = pricing.shop.jobs + LANES + 1

    def times(first: int = 0) -> Array:
        array = aligned(size, pricing.dtype)
        array[:] = first
        return array

    return Positions(
        of_job=np.zeros(size, np.uint32),
        family_before=np.full(size, edge, np.uint32),
        end_before=times(ready),
        cost_before=np.zeros(size),
        lateness_before=times(pricing.least_lateness),
        rate_before=np.zeros(size),
        full_rate_before=np.zeros(size),
        spare_before=np.zeros(size),
        counts_before=np.zeros(size),
        lateness_after=times(-pricing.never),
        start=times(),
        end=times(),
        lateness=times(-pricing.never),
        tardiness=aligned(size, np.float64),
        tardy=aligned(size, np.float64),
        completion=aligned(size, np.float64),
    )
