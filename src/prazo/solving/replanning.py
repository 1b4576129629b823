"""What is left to decide, given an earlier plan: a shop, orders to start from, and the way back to a whole schedule."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from prazo.language import Text
from prazo.model import limits
from prazo.model.errors import InputError, at, quote
from prazo.model.numbers import Number, exact
from prazo.model.problem import Problem
from prazo.model.result import Result
from prazo.model.schedule import Operation, Schedule, queues_of, schedule_of
from prazo.model.shop import Orders, Shop
from prazo.model.ticks import build_shop, shop_of
from prazo.model.timing import Timing, by_due_date, dispatch, time_orders
from prazo.solving.cutting import Cut, cut
from prazo.solving.kept import started_work, time_of


@dataclass(frozen=True)
class OpenWork:
    shop: Shop
    schedule: Callable[[Timing], Schedule]
    """The whole problem's schedule, from a timing of `shop`."""
    start: Orders | None = None
    now: Number | None = None
    wider_shop: Shop | None = None
    """Set where `shop` leaves out some schedules, so that only a bound on this one holds for the problem."""


def open_work(problem: Problem, earlier: Schedule | Result | None, now: object) -> OpenWork:
    plan = earlier.schedule if isinstance(earlier, Result) else earlier
    if not isinstance(plan, Schedule | None):
        raise InputError(at("start_from", Text("found {value}, expected a {kind}", value=quote(plan), kind="Schedule")))
    if now is None:
        shop = shop_of(problem)
        start = None if plan is None else _Plan(problem, shop, plan).orders(set())
        return OpenWork(shop, partial(schedule_of, problem, shop), start)
    moment = time_of(problem, now)
    if plan is None:
        raise InputError(at(Text("now"), Text("give the earlier plan too, which says what had started by then")))
    return _after(problem, plan, moment)


class _Plan:
    """An earlier plan in today's numbers. It keeps only operations that can still run where they were planned."""

    def __init__(self, problem: Problem, shop: Shop, plan: Schedule) -> None:
        self._shop = shop
        job_number = {job.name: number for number, job in enumerate(problem.jobs)}
        first_operation, queues = shop.first_operation.tolist(), queues_of(plan)
        self.written: dict[int, Operation] = {}
        self.queues: Orders = [[] for _ in problem.machines]
        self.free_before: dict[int, Number] = {}
        for number, machine in enumerate(problem.machines):
            free: Number = 0
            for one in queues.get(machine.name, []):
                job = job_number.get(one.job)
                if job is not None and 1 <= one.step <= len(problem.jobs[job].operations):
                    operation = first_operation[job] + one.step - 1
                    if number in shop.choices[operation] and operation not in self.written:
                        self.written[operation], self.free_before[operation] = one, free
                        self.queues[number].append(operation)
                free = one.end

    def orders(self, kept: set[int]) -> Orders:
        """The plan's orders as far as they still hold, with the jobs that are new or have changed routes last."""
        shop, job_of = self._shop, self._shop.operation_job.tolist()
        moved = {job_of[operation] for operation in range(shop.operations) if operation not in self.written}
        orders = self._with_last(kept, [job for job in by_due_date(shop) if job in moved])
        if _can_run(shop, orders):
            return orders
        # The plan was made under other rules. Follow the job order of the kept work, and then the planned starts.
        kept_orders = [[operation for operation in queue if operation in kept] for queue in self.queues]
        started = list(_job_graph(shop, kept_orders).static_order()) if shop.permutation else []
        planned = [job_of[one] for one in sorted(self.written, key=lambda one: self.written[one].start)]
        return self._with_last(kept, list(dict.fromkeys([*started, *planned, *by_due_date(shop)])))

    def _with_last(self, kept: set[int], jobs: list[int]) -> Orders:
        job_of, last = self._shop.operation_job.tolist(), set(jobs)
        return [
            [one for one in queue if one in kept or job_of[one] not in last] + [one for one in tail if one not in kept]
            for queue, tail in zip(self.queues, dispatch(self._shop, jobs), strict=True)
        ]


def _job_graph(shop: Shop, orders: Orders) -> TopologicalSorter[int]:
    return TopologicalSorter(_jobs_just_before(shop, orders))


def _jobs_just_before(shop: Shop, orders: Orders) -> dict[int, set[int]]:
    job_of = shop.operation_job.tolist()
    before: dict[int, set[int]] = {job_of[operation]: set() for order in orders for operation in order}
    for order in orders:
        for one, other in pairwise(job_of[operation] for operation in order):
            if one != other:
                before[other].add(one)
    return before


def _can_run(shop: Shop, orders: Orders) -> bool:
    try:
        if shop.permutation:
            _job_graph(shop, orders).prepare()
        time_orders(shop, orders)
    except (CycleError, ValueError):
        return False
    return True


def _ticks(shop: Shop, moment: Number) -> int:
    return round(exact(moment) / shop.tick)


def _after(problem: Problem, earlier: Schedule, now: Number) -> OpenWork:
    started = started_work(problem, earlier, now)
    shop = build_shop(problem, [now, *(time for one in started for time in (one.start, one.end))])
    plan, moment = _Plan(problem, shop, earlier), _ticks(shop, now)
    done = [[one for one in queue if plan.written[one].start < now] for queue in plan.queues]
    setup, end = _kept_times(shop, plan, done)
    past = cut(shop, done, setup, end, moment)
    past = replace(past, rest=_with_setups_under_way(shop, past, plan, now))
    if past.rest.jobs and past.rest.horizon > limits.TICKS:
        raise InputError(at(Text("now"), Text("{value} is past the limit of 64 bits", value=quote(now))))
    whole_start = plan.orders(set(end))

    def schedule(timing: Timing) -> Schedule:
        times = [[0] * shop.operations for _ in range(3)]
        for whole, part in zip(times, (timing.setup, timing.start, timing.end), strict=True):
            for operation, ticks in zip(past.whole_number, part, strict=True):
                whole[operation] = ticks
        orders = past.in_whole(timing.orders)
        timed = schedule_of(problem, shop, Timing(orders, times[0], times[1], times[2], timing.totals))
        listed = zip((operation for order in orders for operation in order), timed.operations, strict=True)
        operations = tuple(
            replace(plan.written[number], setup=shop.number(setup[number])) if number in end else operation
            for number, operation in listed
        )
        return Schedule(operations, timed.measures)

    work = OpenWork(past.rest, schedule, past.in_rest(whole_start), now)
    return _with_started_jobs_first(shop, past, whole_start, work) if shop.permutation and end else work


def _kept_times(shop: Shop, plan: _Plan, done: Orders) -> tuple[dict[int, int], dict[int, int]]:
    """The setup and the end of each kept operation. Setups follow today's problem, which may have lost some jobs."""
    setup, end = {}, {}
    for machine, order in enumerate(done):
        before = None
        for operation in order:
            family = shop.choices[operation][machine][1]
            setup[operation], before = shop.setup(machine, before, family), family
            end[operation] = _ticks(shop, plan.written[operation].end)
    return setup, end


def _with_setups_under_way(shop: Shop, past: Cut, plan: _Plan, now: Number) -> Shop:
    """Credit each machine with what it had done, by the plan, of the setup for its next job."""
    first_setups, prepared = list(past.rest.first_setups), {}
    for machine, (queue, done) in enumerate(zip(plan.queues, past.done, strict=True)):
        if len(done) == len(queue) or not plan.free_before[queue[len(done)]] < now:
            continue
        operation, calendar = queue[len(done)], shop.calendars[machine]
        family = shop.choices[operation][machine][1]
        idle = calendar.worked(_ticks(shop, now)) - calendar.worked(_ticks(shop, max(plan.free_before[operation], 0)))
        needed = int(first_setups[machine][family])
        if credit := min(idle, needed, _ticks(shop, min(max(0, plan.written[operation].setup), now))):
            first_setups[machine] = first_setups[machine].copy()
            first_setups[machine][family] -= credit
            prepared[machine] = family, credit
    return replace(past.rest, first_setups=tuple(first_setups), prepared=prepared)


def _with_started_jobs_first(shop: Shop, past: Cut, whole_start: Orders, work: OpenWork) -> OpenWork:
    """With one job order, kept work fixes the places of its jobs: run them to their end, and those planned ahead."""
    job_of, before = shop.operation_job.tolist(), _jobs_just_before(shop, whole_start)
    fixed = {job_of[operation] for order in past.done for operation in order}
    unseen = list(fixed)
    while unseen:
        ahead = before[unseen.pop()] - fixed
        fixed |= ahead
        unseen += ahead
    first = past.in_rest([[one for one in order if job_of[one] in fixed] for order in whole_start])
    timing = time_orders(past.rest, past.in_rest(whole_start))
    tail = cut(past.rest, first, timing.setup, timing.end)

    # Nothing is lost if all jobs enter by one machine, which settled their order, and the fixed ones have no choices.
    entries = np.isin(shop.choice_operation, shop.first_operation[:-1])
    one_entry = len(np.unique(shop.choice_machine[entries])) == 1
    no_choices = all(len(past.rest.choices[operation]) == 1 for order in first for operation in order)
    return replace(
        work,
        shop=tail.rest,
        schedule=lambda timing: work.schedule(time_orders(past.rest, tail.in_whole(timing.orders))),
        start=tail.in_rest(timing.orders),
        wider_shop=None if not any(first) or (one_entry and no_choices) else past.rest,
    )
