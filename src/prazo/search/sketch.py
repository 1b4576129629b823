"""A first schedule for a large shop whose routes cross.

Running whole jobs in turn leaves such a shop mostly idle, and moving single operations settles only slowly which jobs
go first. So a job order is annealed as if no machine ever waited for a job's earlier steps, and then serves as the
priority by which free machines take work.
"""

from collections.abc import Callable
from heapq import heapify, heappop, heappush

import numpy as np

from prazo.kernels.compiling import Array
from prazo.model.shop import Shop
from prazo.search.job_order import JobWalker, rule_orders
from prazo.search.run import Cooling, Run
from prazo.search.task import Steps
from prazo.search.walkers import Walker

_HEATS = 2, 0.3
# How many jobs ahead of its place an operation counts, for each step that must follow it.
_LEADS = 0, 1, 3


class Sketch:
    def __init__(self, walker: Walker, random: np.random.Generator) -> None:
        """`walker` is the one to offer the schedule to."""
        self._walker, self._sketcher = walker, JobWalker(walker.pricing, random, unhindered=True)

    def load(self, on_compile: Callable[[], None]) -> None:
        self._sketcher.load(on_compile)

    def search(self, run: Run, until: float) -> Steps:
        draft = Run(run.pricing, run.pace, run.random)
        for job_order in rule_orders(run.pricing):
            draft.offer(self._sketcher, job_order)
        for _ in draft.anneal([Cooling(self._sketcher, *_HEATS)], until):
            yield None
        for lead in _LEADS:
            if run.pace.fraction >= 1:
                return
            listing = dispatch(run.pricing.shop, draft.best_listing, lead)
            yield run.offer(self._walker, self._walker.order(listing))


def dispatch(shop: Shop, wishes: Array, lead: float) -> Array:
    """A listing in which no machine idles while work waits for it. A machine takes what comes first in `wishes`."""
    operations = shop.choice_operation[wishes]
    jobs = shop.operation_job[operations]
    steps_left = shop.first_operation[jobs + 1] - operations - 1
    urgency = (np.arange(len(wishes)) - lead * steps_left * shop.operations / shop.jobs).tolist()
    machine_of, time_of, left = (
        shop.choice_machine[wishes].tolist(),
        shop.choice_time[wishes].tolist(),
        steps_left.tolist(),
    )
    family_of = shop.choice_family[wishes].tolist()
    firsts = np.flatnonzero(operations == shop.first_operation[jobs])
    # An event is a time, whether a machine comes free or else work arrives, and which.
    events = [
        (time, False, wish) for time, wish in zip(shop.release[jobs[firsts]].tolist(), firsts.tolist(), strict=True)
    ]
    events += [(time, True, machine) for machine, time in enumerate(shop.machine_ready.tolist())]
    heapify(events)
    queues: list[list[tuple[float, int]]] = [[] for _ in range(shop.machines)]
    idle: set[int] = set()
    setups, started = list(shop.first_setups), []
    while events:
        now, comes_free, which = heappop(events)
        if not comes_free:
            heappush(queues[machine_of[which]], (urgency[which], which))
            if machine_of[which] in idle:
                idle.remove(machine_of[which])
                heappush(events, (now, True, machine_of[which]))
        elif not queues[which]:
            idle.add(which)
        else:
            _, wish = heappop(queues[which])
            end = shop.calendars[which].finish(now, setups[which].item(family_of[wish]) + time_of[wish])
            setups[which] = shop.setup_times[which][family_of[wish]]
            started.append(wish)
            heappush(events, (end, True, which))
            if left[wish]:
                heappush(events, (end, False, wish + 1))
    return wishes[started]
