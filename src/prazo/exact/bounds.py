"""A value that no schedule can beat. Each measure is bounded on its own, by the best of several relaxations."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from prazo.exact.relaxation import Load, Relaxation
from prazo.exact.setups import least_total
from prazo.model.limits import TICKS
from prazo.model.numbers import Ints
from prazo.model.objective import Cost
from prazo.model.shop import Shop
from prazo.model.timing import add_up

# These keep a bound to a few hundredths of a second.
_ASSIGNMENT_STEPS = 1200
_SWEEP_CELLS = 300_000
_LOADS_FOR_SUMS = 5
_WEIGHT_LEVELS = 12

Mask = NDArray[np.bool_]


def lower_bound(shop: Shop, cost: Cost) -> int:
    if not shop.jobs:
        return cost(shop.settled)
    relaxed, wanted = Relaxation(shop), cost.factors.keys()
    totals = add_up(shop, enumerate(relaxed.completion.tolist()), 0)
    if "makespan" in wanted:
        last = _latest(relaxed, np.zeros(shop.jobs, np.int64), np.ones(shop.jobs, np.bool_))
        totals = replace(totals, makespan=max(totals.makespan, last))
    if wanted & {"max_lateness", "max_tardiness"} and totals.max_lateness is not None:
        late = max(totals.max_lateness, _latest(relaxed, shop.due, shop.has_due))
        totals = replace(totals, max_lateness=late, max_tardiness=max(totals.max_tardiness, late))
    if "total_setup" in wanted and shop.has_setups:
        no_times = np.zeros_like(shop.choice_time)
        totals = replace(totals, total_setup=totals.total_setup + sum(_group_totals(relaxed, no_times)))
    sums = (
        (_tardiness_from_queueing, cost.per_job(shop, "total_tardiness", "weighted_tardiness")),
        (_tardy_jobs_from_queueing, cost.per_job(shop, "tardy_jobs", "weighted_tardy_jobs")),
        (_completion_from_queueing, cost.per_job(shop, "total_completion", "weighted_completion")),
    )
    return cost(totals) + sum(
        max(0, *(from_queueing(_Queue(relaxed, load, factors)) for load in _telling_loads(relaxed)))
        for from_queueing, factors in sums
        if any(factors)
    )


def _group_totals(relaxed: Relaxation, times: Ints) -> Iterator[int]:
    effort = _ASSIGNMENT_STEPS // len(relaxed.groups)
    return (least_total(relaxed.shop, relaxed.setups, choices, times, effort) for choices in relaxed.groups)


def _latest(relaxed: Relaxation, due: Ints, counts: Mask) -> int:
    """A bound on the largest completion less `due`, over the jobs that count."""
    shop = relaxed.shop
    after, counted = relaxed.tail - due[shop.operation_job], counts[shop.operation_job]
    bounds = [-2 * TICKS]
    for load in relaxed.loads:
        if (here := counted[load.operations]).any():
            part = replace(load, operations=load.operations[here], work=load.work[here], head=load.head[here])
            tail = after[part.operations]
            bounds.append(_by_subsets(part, tail, rows=max(_SWEEP_CELLS // shop.operations // 2, 2)))
            if len(load.machines) > 1:
                ready = np.maximum(shop.machine_ready[load.machines], part.head.min()).tolist()
                bounds.append(_by_first_and_last(part, tail))
                bounds.append(_work_done_by(shop, load.machines, ready, int(part.work.sum())) + int(tail.min()))
    if shop.has_setups and counts.all():
        for choices, work in zip(relaxed.groups, _group_totals(relaxed, shop.choice_time), strict=True):
            machines = np.unique(shop.choice_machine[choices]).tolist()
            end = _work_done_by(shop, machines, shop.machine_ready[machines].tolist(), work)
            bounds.append(end + int(after[shop.choice_operation[choices]].min()))
    return max(bounds)


def _by_subsets(load: Load, tail: Ints, rows: int) -> int:
    """The least head, the work and the least tail of a subset. With every head tried, this is the preemptive bound."""
    heads = np.unique(load.head)
    starts = heads[:: -(-len(heads) // rows), None]
    order = np.argsort(-tail)
    within = load.head[order] >= starts
    ends = load.ends(starts, np.cumsum(within * load.work[order], axis=1)) + tail[order]
    return int(ends[within].max())


def _by_first_and_last(load: Load, tail: Ints) -> int:
    """Each machine that is used waits for its first operation, and its last one has a tail."""
    used = len(load.machines)
    total, bounds = int(load.work.sum()), []
    for count, (head, after) in enumerate(zip(np.sort(load.head)[:used], np.sort(tail), strict=False), 1):
        total += int(head) + int(after)
        bounds.append(-(-total // count))
    return min(bounds)


def _work_done_by(shop: Shop, machines: list[int], starts: list[int], work: int) -> int:
    """The first moment by which some machines, each on its own calendar, can have done some work between them."""
    clocks = [shop.calendars[machine].worked for machine in machines]
    begun = [worked(start) for worked, start in zip(clocks, starts, strict=True)]

    def done(moment: int) -> int:
        return sum(max(worked(moment) - before, 0) for worked, before in zip(clocks, begun, strict=True))

    return bisect_left(range(shop.horizon), work, lo=min(starts), key=done)


def _telling_loads(relaxed: Relaxation) -> list[Load]:
    """The busiest loads, and the one nearest to the jobs' ends."""

    def span(load: Load) -> int:
        return int(load.head.min() + load.work.sum() // len(load.machines) + relaxed.tail[load.operations].min())

    nearest = min(relaxed.loads, key=lambda load: float(relaxed.tail[load.operations].mean()))
    return [nearest, *sorted(relaxed.loads, key=span)[-_LOADS_FOR_SUMS:]]


class _Queue:
    """A load with one operation per job, its last. Its bounds are of what the jobs cost beyond running alone."""

    def __init__(self, relaxed: Relaxation, load: Load, factors: list[int]) -> None:
        shop = relaxed.shop
        last = np.diff(shop.operation_job[load.operations], append=shop.jobs) > 0
        operations = load.operations[last]
        jobs = shop.operation_job[operations]
        self.load, self.work, self.head = load, load.work[last], load.head[last]
        self.end, self.tail = relaxed.end[operations], relaxed.tail[operations]
        self.completion, self.due, self.has_due = relaxed.completion[jobs], shop.due[jobs], shop.has_due[jobs]
        self.factors = [factors[job] for job in jobs.tolist()]

    def weighted(self, unweighted: Callable[[Mask], int], among: Mask) -> int:
        """A weighted sum is a stack of plain sums, each over the jobs that weigh at least some level."""
        distinct = sorted({0, *self.factors})
        rank = np.array([bisect_left(distinct, factor) for factor in self.factors])
        total = below = 0
        for level in range(1, len(distinct), -(-len(distinct) // _WEIGHT_LEVELS)):
            if (jobs := among & (rank >= level)).any():
                total += (distinct[level] - below) * max(unweighted(jobs), 0)
            below = distinct[level]
        return total

    def ends_in_turn(self, jobs: Mask) -> Ints:
        """The earliest that the first, the second and so on of some jobs can leave the machines."""
        ends = self.load.ends(self.head[jobs].min(keepdims=True), np.cumsum(np.sort(self.work[jobs])))
        return np.asarray(np.maximum(ends, np.sort(self.end[jobs])))


def _total(values: Ints) -> int:
    return int(sum(values.tolist()))


def _tardiness_from_queueing(queue: _Queue) -> int:
    def tardiness(jobs: Mask) -> int:
        late = queue.ends_in_turn(jobs) - np.sort((queue.due - queue.tail)[jobs])
        return _total(late.clip(0)) - _total((queue.completion - queue.due)[jobs].clip(0))

    return queue.weighted(tardiness, queue.has_due)


def _tardy_jobs_from_queueing(queue: _Queue) -> int:
    def moore_hodgson(jobs: Mask) -> int:
        deadlines, calendar = (queue.due - queue.tail)[jobs], queue.load.calendar
        room = calendar.all_worked(deadlines) - calendar.worked(int(queue.head[jobs].min()))
        on_time: list[int] = []
        total = 0
        for limit, work in sorted(zip(room.tolist(), queue.work[jobs].tolist(), strict=True)):
            heappush(on_time, -work)
            total += work
            if total > limit * len(queue.load.machines):
                total += heappop(on_time)
        return len(room) - len(on_time)

    return queue.weighted(moore_hodgson, queue.has_due & (queue.completion <= queue.due))


def _completion_from_queueing(queue: _Queue) -> int:
    alone = queue.completion - queue.tail
    in_turn = queue.weighted(lambda jobs: _total(queue.ends_in_turn(jobs) - alone[jobs]), np.ones(len(alone), np.bool_))

    # Smith's rule is best on one machine, and Eastman, Even and Isaacs (1964) carry its value over to several.
    jobs = [job for job in zip(queue.work.tolist(), queue.factors, alone.tolist(), strict=True) if job[1]]
    scale = max(queue.factors) ** 2  # tells any two ratios apart
    machines, start = len(queue.load.machines), int(queue.head.min())
    done = doubled = 0
    for work, factor, end in sorted(jobs, key=lambda job: job[0] * scale // job[1]):
        done += work
        doubled += factor * (2 * done + (machines - 1) * work + 2 * machines * (start - end))
    return max(in_turn, -(-doubled // (2 * machines)))
