"""Many partial schedules at once, a column of arrays for each, and the ways in which they can grow."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from prazo.model.objective import Cost
from prazo.model.shop import Orders, Shop, Totals

Array = NDArray[Any]


class Partials(NamedTuple):
    """The last axis of every field runs over the partial schedules."""

    placed: Array
    """By operation: its turn times the number of machines plus its machine, or -1 while it waits."""
    ready: Array
    """By job; zero once it is done."""
    free: Array
    """By machine; `Tree.never` once it takes no more work."""
    family: Array
    """By machine; -1 before its first operation."""
    paid: Array
    """The part of the cost that is a sum."""
    makespan: Array
    lateness: Array
    """This and `makespan` are the least that they can end up as."""
    bound: Array

    @property
    def width(self) -> int:
        return len(self.paid)

    def take(self, columns: Array) -> "Partials":
        return Partials(*(field.take(columns, axis=-1) for field in self))


def joined(parts: Sequence[Partials]) -> Partials:
    return Partials(*(np.concatenate(fields, axis=-1) for fields in zip(*parts, strict=True)))


def goes_job_by_job(shop: Shop) -> bool:
    """Whether every schedule comes from placing whole jobs in turn."""
    return shop.permutation or shop.operations == shop.jobs


class Tree:
    """Appends work to partial schedules. Some best schedule is always among those that it can reach."""

    def __init__(self, shop: Shop, cost: Cost) -> None:
        self.shop, self.cost = shop, cost
        self.by_job = goes_job_by_job(shop)
        self.depth = shop.jobs if self.by_job else shop.operations
        self.never = shop.horizon + 1
        self.tardiness = cost.per_job(shop, "total_tardiness", "weighted_tardiness")
        self.tardy = cost.per_job(shop, "tardy_jobs", "weighted_tardy_jobs")
        self.completion = cost.per_job(shop, "total_completion", "weighted_completion")
        self.steps = [range(*shop.first_operation[job : job + 2].tolist()) for job in range(shop.jobs)]
        self.earliest_lateness = -int(np.abs(shop.due).max())
        settled = max(abs(value or 0) for value in vars(shop.settled).values())
        factors = sum([*cost.factors.values(), *self.tardiness, *self.tardy, *self.completion])
        largest = 4 * (self.never - self.earliest_lateness + settled) * (factors + shop.machines + shop.jobs)
        self.dtype = np.int64 if largest < 2**63 else object

    @property
    def fan_out(self) -> int:
        """The most children that one partial schedule can have."""
        combine = math.prod if self.by_job else max
        return sum(combine(len(self.shop.choices[operation]) for operation in steps) for steps in self.steps)

    def root(self) -> Partials:
        shop, settled = self.shop, self.shop.settled
        sums = Totals(**vars(settled) | {"makespan": 0, "max_tardiness": 0, "max_lateness": 0})
        lateness = self.earliest_lateness if settled.max_lateness is None else settled.max_lateness
        return Partials(
            np.full((shop.operations, 1), -1, np.int16),
            shop.release.astype(self.dtype)[:, None],
            shop.machine_ready.astype(self.dtype)[:, None],
            np.full((shop.machines, 1), -1, np.int16),
            *(np.array([value], self.dtype) for value in (self.cost(sums), settled.makespan, lateness, 0)),
        )

    def orders(self, partials: Partials, column: int) -> Orders:
        orders: Orders = [[] for _ in range(self.shop.machines)]
        for operation in np.argsort(partials.placed[:, column], kind="stable").tolist():
            orders[int(partials.placed[operation, column]) % self.shop.machines].append(operation)
        return orders

    def children(self, parents: Partials, turn: int) -> Partials:
        return joined(list(self._by_job(parents, turn) if self.by_job else self._by_operation(parents, turn)))

    def _by_job(self, parents: Partials, turn: int) -> Iterator[Partials]:
        for job, steps in enumerate(self.steps):
            growing = parents.take(np.flatnonzero(parents.placed[steps[0]] < 0))
            for operation in steps:
                machines = self.shop.choices[operation]
                if len(machines) == 1:
                    self._append(growing, job, operation, next(iter(machines)), turn)
                    continue
                branches = [growing.take(np.flatnonzero(growing.free[one] < self.never)) for one in machines]
                for branch, machine in zip(branches, machines, strict=True):
                    self._append(branch, job, operation, machine, turn)
                growing = joined(branches)
            yield growing

    def _by_operation(self, parents: Partials, turn: int) -> Iterator[Partials]:
        moves = []
        for job, steps in enumerate(self.steps):
            for operation in steps:
                next_up = parents.placed[operation] < 0
                if operation > steps[0]:
                    next_up &= parents.placed[operation - 1] >= 0
                if len(columns := np.flatnonzero(next_up)):
                    moves += [(job, operation, machine, columns) for machine in self.shop.choices[operation]]
        if not self.shop.has_setups and not self.shop.prepared:
            moves = list(self._without_needless_waits(parents, moves))
        for job, operation, machine, columns in moves:
            branch = parents.take(columns)
            self._append(branch, job, operation, machine, turn)
            yield branch

    def _without_needless_waits(
        self, parents: Partials, moves: list[tuple[int, int, int, Array]]
    ) -> Iterator[tuple[int, int, int, Array]]:
        """Giffler and Thompson: nothing need come next that starts only after some other operation could be over."""
        soonest, spans = np.full(parents.width, self.never, self.dtype), []
        for job, operation, machine, columns in moves:
            start = np.maximum(parents.ready[job, columns], parents.free[machine, columns])
            end = self.shop.calendars[machine].all_finishes(start, self.shop.choices[operation][machine][0])
            soonest[columns] = np.minimum(soonest[columns], end)
            spans.append((start, end))
        for (job, operation, machine, columns), (start, end) in zip(moves, spans, strict=True):
            yield job, operation, machine, columns[(start < soonest[columns]) | (end == soonest[columns])]

    def _append(self, partials: Partials, job: int, operation: int, machine: int, turn: int) -> None:
        shop, calendar, free = self.shop, self.shop.calendars[machine], partials.free[machine]
        time, family = shop.choices[operation][machine]
        if shop.longest_setups[machine] or machine in shop.prepared:
            setups = np.append(shop.setup_times[machine][:, family], shop.first_setups[machine][family])
            setup = setups.astype(self.dtype)[partials.family[machine]]
            free = calendar.all_finishes(free, setup)
            prepared, done = shop.prepared.get(machine, (None, 0))
            if prepared == family:
                setup[partials.family[machine] < 0] += done
            partials.paid[:] += self.cost.factor("total_setup") * setup
            partials.family[machine] = family
        end = np.minimum(calendar.all_finishes(np.maximum(partials.ready[job], free), time), self.never)
        partials.placed[operation] = turn * shop.machines + machine
        partials.free[machine] = partials.ready[job] = end
        if shop.operations == shop.jobs:  # machines side by side are independent, so fill one after another
            partials.free[:machine], partials.family[:machine] = self.never, -1
        if operation == self.steps[job][-1]:
            partials.ready[job] = 0
            partials.paid[:] += self.job_cost(job, end)
            self.reach(partials, job, end)

    def job_cost(self, job: int, end: Array) -> Array:
        cost = self.completion[job] * end
        if self.shop.has_due[job]:
            late = np.maximum(end - int(self.shop.due[job]), 0)
            if self.tardiness[job]:
                cost += self.tardiness[job] * late
            if self.tardy[job]:
                cost += self.tardy[job] * np.minimum(late, 1)
        return cost

    def reach(self, partials: Partials, job: int, end: Array, among: Array | bool = True) -> None:
        """Note that a job ends no sooner than `end`."""
        np.maximum(partials.makespan, end, out=partials.makespan, where=among)
        if self.shop.has_due[job]:
            np.maximum(partials.lateness, end - int(self.shop.due[job]), out=partials.lateness, where=among)

    def peak_costs(self, partials: Partials) -> Iterator[Array]:
        """The terms of the cost that are maxima and not sums."""
        if factor := self.cost.factor("makespan"):
            yield factor * partials.makespan
        if factor := self.cost.factor("max_tardiness"):
            yield factor * np.maximum(partials.lateness, self.shop.settled.max_tardiness)
        if (factor := self.cost.factor("max_lateness")) and (
            self.shop.has_due.any() or self.shop.settled.max_lateness is not None
        ):
            yield factor * partials.lateness
