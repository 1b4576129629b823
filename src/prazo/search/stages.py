"""Searching for the order in which jobs enter a hybrid flow shop, whose stages then serve them as they arrive."""

import numpy as np

from prazo.kernels.compiling import Array
from prazo.kernels.lanes import LANES, aligned
from prazo.kernels.stages import Stages
from prazo.model.shop import Shop
from prazo.search.job_order import JobWalker
from prazo.search.orders import job_order_of
from prazo.search.pricing import Pricing


def has_plain_stages(shop: Shop) -> bool:
    return shop.kind == "hybrid flow shop" and not (shop.has_setups or shop.has_breaks or shop.permutation)


def can_run_backwards(pricing: Pricing) -> bool:
    """A schedule read from its end has the same makespan, if nothing but the work itself holds anything up."""
    shop = pricing.shop
    return pricing.uses_only("makespan") and not shop.release.any() and not shop.machine_ready.any()


class StageWalker(JobWalker):
    """Backwards, it suits shops whose bottleneck comes late."""

    resumes = False

    def __init__(self, pricing: Pricing, random: np.random.Generator, *, backwards: bool = False) -> None:
        self._direction = -1 if backwards else 1
        super().__init__(pricing, random)

    def make_floor(self) -> tuple[Stages, Array]:
        shop, dtype = self.pricing.shop, self.pricing.dtype
        groups = (shop.stages or [])[:: self._direction]
        machines = np.concatenate(groups)
        choices = np.full((shop.machines, shop.jobs), -1)
        choices[shop.choice_machine, shop.operation_job[shop.choice_operation]] = np.arange(len(shop.choice_machine))
        self._choices = choices[machines]
        times = np.where(self._choices < 0, -1, shop.choice_time[self._choices]).astype(dtype)
        first_machine = np.cumsum([0, *map(len, groups)])
        like_previous = np.append(False, (times[1:] == times[:-1]).all(axis=1))
        like_previous[first_machine[:-1]] = False
        stages = Stages(
            first_machine=first_machine,
            times=times,
            like_previous=like_previous,
            release=shop.release.astype(dtype),
            never=self.pricing.never,
            only_makespan=self.pricing.uses_only("makespan"),
            row_of=np.full(shop.jobs, -1),
            jobs=aligned(shop.jobs * LANES, dtype),
            ready=aligned(shop.jobs * LANES, dtype),
            log=np.zeros((len(groups), shop.jobs, 2), dtype),
        )
        return stages, shop.machine_ready[machines]

    def listing(self, order: Array) -> Array:
        self.decode(order)
        jobs, machines = self.floor.log.reshape(-1, 2).T
        return self._choices[machines, jobs][machines >= 0][:: self._direction]

    def order(self, listing: Array) -> Array:
        shop = self.pricing.shop
        if self._direction > 0:
            return job_order_of(shop, listing)
        operations = shop.choice_operation[listing[::-1]]
        jobs = shop.operation_job[operations]
        return jobs[operations + 1 == shop.first_operation[jobs + 1]]
