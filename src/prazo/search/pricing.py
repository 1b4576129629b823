"""An objective as the kernels see it: a price on each measure, a cost to stop at, and a scale for temperatures."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from prazo.kernels.trial import Goal
from prazo.model.objective import Cost
from prazo.model.shop import Shop, Totals
from prazo.model.timing import time_orders
from prazo.search.task import Task

# Past this, a time added to a due date could overflow a 32-bit lane.
_NARROW_LIMIT = 2**28
# In mean operation times, at a temperature of `heat`.
_GRACE = 10.0
_PEAKS = ("makespan", "max_tardiness", "max_lateness")
_SUMS = (
    "total_tardiness",
    "weighted_tardiness",
    "tardy_jobs",
    "weighted_tardy_jobs",
    "total_completion",
    "weighted_completion",
    "total_setup",
)


@dataclass(frozen=True)
class Pricing:
    shop: Shop
    cost: Cost
    """When breaking ties: the first objective times `tie_span`, plus the second."""
    steering: Cost
    """The objective that is free to vary, which sets the temperatures."""
    bound: int
    tie_span: int = 1
    tie_bound: int = 0

    @classmethod
    def of(cls, task: Task) -> "Pricing":
        if task.then is None:
            return cls(task.shop, task.cost, task.cost, task.bound)
        if task.start is None:
            raise ValueError("breaking ties needs a schedule to start from")
        totals = time_orders(task.shop, task.start).totals
        span = task.then(totals) - task.bound + 1
        names = dict.fromkeys([*task.cost.factors, *task.then.factors])
        both = replace(
            task.cost, factors={name: span * task.cost.factor(name) + task.then.factor(name) for name in names}
        )
        return cls(task.shop, both, task.then, span * task.cost(totals) + task.bound, span, task.bound)

    def uses_only(self, *measures: str) -> bool:
        return set(self.cost.factors) <= set(measures)

    @cached_property
    def settled_cost(self) -> int:
        """What kept work adds to the sums. Kernels leave it out."""
        return self.cost(Totals(**{name: getattr(self.shop.settled, name) for name in _SUMS}))

    def meets_bound(self, kernel_cost: float) -> bool:
        # Past 2**53 a float cannot tell the bound from the costs just above it.
        return abs(kernel_cost) < 2**53 and int(kernel_cost) + self.settled_cost <= self.bound

    def estimate(self, kernel_cost: float) -> float:
        """A kernel's cost as that of the first objective."""
        return float((int(kernel_cost) + self.settled_cost - self.tie_bound) // self.tie_span)

    @cached_property
    def _dues(self) -> Any:
        """A due date past the horizon is never missed, so it need not widen the lanes, unless earliness counts."""
        return self.shop.due if self.cost.factor("max_lateness") else np.minimum(self.shop.due, self.shop.horizon)

    @cached_property
    def dtype(self) -> Any:
        settled = self.shop.settled
        largest = max(self.shop.horizon, np.abs(self._dues).max(), settled.makespan, abs(settled.max_lateness or 0))
        return np.int32 if largest < _NARROW_LIMIT else np.int64

    @property
    def never(self) -> int:
        """A time so far off that no lateness against it is ever the largest, and no sum with it overflows."""
        return 3 * (int(np.iinfo(self.dtype).max) // 4)

    @property
    def least_lateness(self) -> int:
        settled = self.shop.settled.max_lateness
        return -self.never if settled is None else settled

    @cached_property
    def _closed_after_due(self) -> Any:
        """By job: how long after its due date all the machines that could finish it stay closed."""
        shop = self.shop
        if not shop.has_breaks:
            return np.zeros(shop.jobs, np.int64)
        due = np.clip(shop.due, 0, shop.horizon)[shop.operation_job[shop.choice_operation]]
        closed = np.zeros(len(due), np.int64)
        for machine, calendar in enumerate(shop.calendars):
            here = shop.choice_machine == machine
            closed[here] = np.minimum(calendar.all_finishes(due[here], 1) - 1, shop.horizon) - due[here]
        return np.minimum.reduceat(closed, shop.first_choice[:-1])[shop.first_operation[1:] - 1] * shop.has_due

    @cached_property
    def goal(self) -> Goal:
        shop, cost = self.shop, self.cost
        tardiness = np.array(cost.per_job(shop, "total_tardiness", "weighted_tardiness"), float)
        tardy = np.array(cost.per_job(shop, "tardy_jobs", "weighted_tardy_jobs"), float)
        return Goal(
            tardiness=tardiness,
            tardy=tardy,
            step=tardy + tardiness * self._closed_after_due,
            step_at=self._closed_after_due.astype(self.dtype),
            completion=np.array(cost.per_job(shop, "total_completion", "weighted_completion"), float),
            due=np.where(shop.has_due, self._dues, self.never).astype(self.dtype),
            makespan=float(cost.factor("makespan")),
            max_tardiness=float(cost.factor("max_tardiness")),
            max_lateness=float(cost.factor("max_lateness")),
            setup=float(cost.factor("total_setup")),
            only_tardiness=self.uses_only("total_tardiness", "weighted_tardiness"),
        )

    @cached_property
    def is_flat(self) -> bool:
        """Whether leaps in the cost outweigh its slopes."""
        goal = self.goal
        slope = float((goal.tardiness + goal.completion).sum())
        return self.tie_span == 1 and slope * self.mean_time < goal.step.sum()

    def grace_at(self, heat: float) -> float:
        """It shrinks as a walk cools, so that what steers it ends near to what it is judged by."""
        return float(_GRACE * self.mean_time * heat / self.heat)

    @property
    def is_one_peak(self) -> bool:
        """Whether the cost is the length of one longest path."""
        return any(self.uses_only(measure) for measure in _PEAKS)

    def path_ends(self, far_below: int) -> tuple[Any, int]:
        """For one peak: what each job adds to a path that ends with it, and the length below which none counts."""
        shop = self.shop
        if self.uses_only("makespan"):
            return np.zeros(shop.jobs, np.int64), shop.settled.makespan
        floor = shop.settled.max_tardiness if self.uses_only("max_tardiness") else self.least_lateness
        return np.where(shop.has_due, -self._dues, far_below), floor

    @cached_property
    def mean_setup(self) -> float:
        shop = self.shop
        means = {id(table): float(table.mean()) for table in {id(table): table for table in shop.setup_times}.values()}
        by_machine = [
            means[id(table)] or float(first.mean())
            for table, first in zip(shop.setup_times, shop.first_setups, strict=True)
        ]
        return float(np.mean(np.array(by_machine)[shop.choice_machine]))

    @cached_property
    def mean_time(self) -> float:
        """How long an operation takes where it is quickest, with part of a setup: good orders avoid the rest."""
        quickest = np.minimum.reduceat(self.shop.choice_time, self.shop.first_choice[:-1])
        return float(quickest.mean(dtype=float)) + self.mean_setup / 3 or 1.0

    def unrest(self, kernel_cost: float) -> float:
        """How much further apart local optima lie than `heat` says: the more tardiness there is, the further."""
        if self.tie_span > 1 or not self.goal.tardiness.any():
            return 3.0
        return float(np.clip(np.sqrt(max(kernel_cost, 0) / self.shop.jobs / self.heat), 0.5, 6))

    @cached_property
    def heat(self) -> float:
        """What a move of the usual size does to the cost. Temperatures are multiples of it, so they have no unit."""
        shop, cost = self.shop, self.steering

        def usual(plain: str, weighted: str) -> float:
            return float(np.mean(np.array(cost.per_job(shop, plain, weighted), float)))

        sums = usual("total_tardiness", "weighted_tardiness") + usual("total_completion", "weighted_completion")
        peaks = sum(cost.factor(name) for name in _PEAKS)
        counts = usual("tardy_jobs", "weighted_tardy_jobs")
        setups = cost.factor("total_setup") * self.mean_setup
        return self.mean_time * (sums + 0.1 * peaks) + 0.06 * counts + 0.2 * setups or 1.0
