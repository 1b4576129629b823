"""From machine orders to times and measures. Every figure that a user sees comes from here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from prazo.model.shop import Orders, Shop, Totals


@dataclass(frozen=True)
class Timing:
    """Machine orders with each operation's setup, start and end, in ticks."""

    orders: Orders
    setup: list[int]
    start: list[int]
    end: list[int]
    totals: Totals


class _Floor:
    """The shop floor while operations are put on it, each after all that its job and its machine have so far."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.choices = shop, shop.choices
        self.ready, self.free = shop.release.tolist(), shop.machine_ready.tolist()
        self.last_family: list[int | None] = [None] * shop.machines
        self.has_setups = (shop.longest_setups > 0).tolist()
        self.calendars = [None if calendar.always_open else calendar for calendar in shop.calendars]
        self.setup, self.start, self.end = ([0] * shop.operations for _ in range(3))

    def times(self, job: int, operation: int, machine: int) -> tuple[int, int, int]:
        """The end, start and setup that an operation would have."""
        time, family = self.choices[operation][machine]
        setup = self.shop.setup(machine, self.last_family[machine], family) if self.has_setups[machine] else 0
        calendar, ready = self.calendars[machine], self.ready[job]
        set_up = calendar.finish(self.free[machine], setup) if calendar else self.free[machine] + setup
        start = ready if ready > set_up else set_up
        if calendar and time:
            return calendar.finish(start, time), calendar.next_open(start), setup
        return start + time, start, setup

    def put(self, job: int, operation: int, machine: int) -> None:
        end, self.start[operation], self.setup[operation] = self.times(job, operation, machine)
        self.end[operation] = self.ready[job] = self.free[machine] = end
        self.last_family[machine] = self.choices[operation][machine][1]

    def timing(self, orders: Orders) -> Timing:
        for machine, (family, ticks) in self.shop.prepared.items():
            if orders[machine] and self.choices[orders[machine][0]][machine][1] == family:
                self.setup[orders[machine][0]] += ticks
        totals = add_up(self.shop, enumerate(self.ready), sum(self.setup))
        return Timing(orders, self.setup, self.start, self.end, totals)


def time_orders(shop: Shop, orders: Orders) -> Timing:
    """Start every operation as early as its job and its machine's order allow."""
    machine_of = {operation: machine for machine, order in enumerate(orders) for operation in order}
    if sum(map(len, orders)) != shop.operations or machine_of.keys() != set(range(shop.operations)):
        raise ValueError("the machine orders must hold every operation once")
    job_of, next_step = shop.operation_job.tolist(), shop.first_operation[:-1].tolist()
    floor, waiting = _Floor(shop), [order[::-1] for order in orders]
    may_go_on = set(range(shop.machines))
    while may_go_on:
        queue = waiting[machine := may_go_on.pop()]
        while queue and next_step[job := job_of[queue[-1]]] == queue[-1]:
            floor.put(job, queue.pop(), machine)
            next_step[job] += 1
            may_go_on.add(machine_of.get(next_step[job], machine))
    if any(waiting):
        raise ValueError("the machine orders wait for each other")
    return floor.timing(orders)


def add_up(shop: Shop, completions: Iterable[tuple[int, int]], total_setup: int) -> Totals:
    """The measures of some (job, completion) pairs, on top of what the shop has settled."""
    ends = dict(completions)
    due, dated, weight, settled = shop.due.tolist(), shop.has_due.tolist(), shop.weight, shop.settled
    lateness = {job: end - due[job] for job, end in ends.items() if dated[job]}
    tardiness = {job: late for job, late in lateness.items() if late > 0}
    settled_lateness = [] if settled.max_lateness is None else [settled.max_lateness]
    return Totals(
        makespan=max([settled.makespan, *ends.values()]),
        total_tardiness=settled.total_tardiness + sum(tardiness.values()),
        weighted_tardiness=settled.weighted_tardiness + sum(weight[job] * late for job, late in tardiness.items()),
        max_tardiness=max([settled.max_tardiness, *tardiness.values()]),
        max_lateness=max([*settled_lateness, *lateness.values()], default=None),
        tardy_jobs=settled.tardy_jobs + len(tardiness),
        weighted_tardy_jobs=settled.weighted_tardy_jobs + sum(weight[job] for job in tardiness),
        total_completion=settled.total_completion + sum(ends.values()),
        weighted_completion=settled.weighted_completion + sum(weight[job] * end for job, end in ends.items()),
        total_setup=settled.total_setup + total_setup,
    )


def time_jobs(shop: Shop, job_order: Sequence[int]) -> Timing:
    """Take the jobs one by one, each operation on the machine that would finish it first."""
    orders: Orders = [[] for _ in range(shop.machines)]
    floor, first_operation = _Floor(shop), shop.first_operation.tolist()
    for job in job_order:
        for operation in range(first_operation[job], first_operation[job + 1]):
            machine, *others = floor.choices[operation]
            if others:
                _, machine = min([(floor.times(job, operation, one)[0], one) for one in (machine, *others)])
            floor.put(job, operation, machine)
            orders[machine].append(operation)
    return floor.timing(orders)


def dispatch(shop: Shop, job_order: Sequence[int]) -> Orders:
    """The orders of `time_jobs`, which need not be given every job."""
    return time_jobs(shop, job_order).orders


def by_due_date(shop: Shop) -> list[int]:
    """Jobs by earliest due date, those with none last, and ties in the problem's order."""
    due, dated = shop.due.tolist(), shop.has_due.tolist()
    return sorted(range(shop.jobs), key=lambda job: (not dated[job], due[job]))
