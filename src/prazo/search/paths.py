"""Searching on a plain line whose cost is one longest path, with one job order or with passing."""

import numpy as np

from prazo.kernels.compiling import Array
from prazo.kernels.greedy_paths import Paths, reinsert_jobs
from prazo.kernels.heads_and_tails import Lifted
from prazo.kernels.lanes import LANES, aligned
from prazo.kernels.passing import Passing
from prazo.search.arrays import line_of, new_walk
from prazo.search.orders import job_order_of, operations_by_job
from prazo.search.pricing import Pricing
from prazo.search.walkers import Walker

_MOST_REMOVED = 4


def _paths(pricing: Pricing, patience: float, work_per_operation: int) -> Paths:
    line, machine_ready = line_of(pricing)
    delivery, floor = pricing.path_ends(-pricing.never)
    return Paths(
        times=line.times,
        release=line.release,
        delivery=delivery.astype(pricing.dtype),
        machine_ready=machine_ready.astype(pricing.dtype),
        never=pricing.never,
        floor=floor,
        price=float(sum(pricing.cost.factors.values())),
        most_removed=_MOST_REMOVED,
        patience=patience,
        work_per_move=200 + work_per_operation * line.times.size,
    )


class PathWalker(Walker):
    kernel = reinsert_jobs

    def __init__(self, pricing: Pricing, random: np.random.Generator) -> None:
        super().__init__(pricing)
        paths = _paths(pricing, patience=2.0, work_per_operation=2)
        (jobs, machines), dtype = paths.times.shape, pricing.dtype
        lifted = Lifted(
            in_lanes=np.zeros(jobs + 1, np.uint16),
            position=aligned(LANES, dtype),
            times=aligned((machines + 2, LANES), dtype),
            heads=aligned((machines, LANES), dtype),
            tails=aligned((jobs + 1, machines + 1, LANES), dtype),
        )
        self.walk = new_walk(jobs, 1, random)
        self.arguments = lifted, paths, self.walk
        self.cycle_work = 20.0 * jobs**3 * machines

    def listing(self, order: Array) -> Array:
        return operations_by_job(self.pricing.shop, order)

    def order(self, listing: Array) -> Array:
        return job_order_of(self.pricing.shop, listing)


class PassingWalker(Walker):
    kernel = reinsert_jobs

    def __init__(self, pricing: Pricing, random: np.random.Generator) -> None:
        super().__init__(pricing)
        paths = _paths(pricing, patience=1.0, work_per_operation=6)
        (jobs, machines), dtype = paths.times.shape, pricing.dtype
        self._steps = np.repeat(np.arange(machines), jobs)
        bench = Passing(
            **{name: aligned((machines, jobs + 2 * LANES), dtype) for name in ("heads", "tails", "times")},
            by_job=np.zeros(jobs, dtype),
            ends=aligned((jobs, LANES), dtype),
            onward=aligned((machines, 4, LANES), dtype),
            left_from=np.zeros(machines, dtype),
        )
        self.walk = new_walk(jobs * machines, 1, random)
        self.walk.order[:] %= jobs
        self.arguments = bench, paths, self.walk
        self.cycle_work = 2000.0 * jobs**3 * machines

    def listing(self, order: Array) -> Array:
        return self.pricing.shop.first_operation[order] + self._steps

    def order_by_job(self, job_order: Array) -> Array:
        return np.tile(job_order, len(self._steps) // len(job_order))

    def order(self, listing: Array) -> Array:
        shop = self.pricing.shop
        jobs = shop.operation_job[listing]
        return jobs[np.argsort(listing - shop.first_operation[jobs], kind="stable")]
