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


def time_orders(shop: Shop, orders: Orders) -> Timing:
    """Start every operation as early as its job and its machine's order allow."""
    machine_of = {operation: machine for machine, order in enumerate(orders) for operation in order}
    if sum(map(len, orders)) != shop.operations or len(machine_of) != shop.operations:
        raise ValueError("the machine orders must hold every operation once")
    job_of, next_step = shop.operation_job.tolist(), shop.first_operation[:-1].tolist()
    ready, free = shop.release.tolist(), shop.machine_ready.tolist()
    last_family: list[int | None] = [None] * shop.machines
    done = [0] * shop.machines
    setup, start, end = ([0] * shop.operations for _ in range(3))

    may_go_on = list(range(shop.machines))
    while may_go_on:
        machine = may_go_on.pop()
        order, calendar = orders[machine], shop.calendars[machine]
        while done[machine] < len(order):
            operation = order[done[machine]]
            job = job_of[operation]
            if next_step[job] != operation:
                break
            time, family = shop.choices[operation][machine]
            setup[operation] = shop.setup(machine, last_family[machine], family)
            earliest = max(ready[job], calendar.finish(free[machine], setup[operation]))
            start[operation] = calendar.next_open(earliest) if time else earliest
            end[operation] = ready[job] = free[machine] = calendar.finish(earliest, time)
            last_family[machine] = family
            done[machine] += 1
            next_step[job] += 1
            may_go_on.append(machine_of.get(operation + 1, machine))

    if sum(done) != shop.operations:
        raise ValueError("the machine orders wait for each other")
    for machine, (family, ticks) in shop.prepared.items():
        if orders[machine] and shop.choices[orders[machine][0]][machine][1] == family:
            setup[orders[machine][0]] += ticks
    return Timing(orders, setup, start, end, add_up(shop, enumerate(ready), sum(setup)))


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


def dispatch(shop: Shop, job_order: Sequence[int]) -> Orders:
    """Orders that take the jobs one by one, each operation on the machine that would finish it first."""
    orders: Orders = [[] for _ in range(shop.machines)]
    free, first_operation = shop.machine_ready.tolist(), shop.first_operation.tolist()
    last_family: list[int | None] = [None] * shop.machines

    def end_on(machine: int, time: int, family: int, ready: int) -> int:
        calendar = shop.calendars[machine]
        set_up = calendar.finish(free[machine], shop.setup(machine, last_family[machine], family))
        return calendar.finish(max(ready, set_up), time)

    for job in job_order:
        ready = int(shop.release[job])
        for operation in range(first_operation[job], first_operation[job + 1]):
            choices = shop.choices[operation]
            ready, machine = min((end_on(machine, *choice, ready), machine) for machine, choice in choices.items())
            free[machine], last_family[machine] = ready, choices[machine][1]
            orders[machine].append(operation)
    return orders


def by_due_date(shop: Shop) -> list[int]:
    """Jobs by earliest due date, those with none last, and ties in the problem's order."""
    due, dated = shop.due.tolist(), shop.has_due.tolist()
    return sorted(range(shop.jobs), key=lambda job: (not dated[job], due[job]))
