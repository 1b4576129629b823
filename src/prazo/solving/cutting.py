"""Cutting the first operations off a shop, which leaves a smaller shop that any method can solve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from prazo.model.shop import Orders, Shop
from prazo.model.timing import add_up

Ticks = Mapping[int, int] | Sequence[int]


@dataclass(frozen=True)
class Cut:
    rest: Shop
    done: Orders
    """What was cut off, in the whole shop's numbers."""
    whole_number: list[int]
    """For each operation of the rest."""

    def in_whole(self, orders: Orders) -> Orders:
        """Orders of the rest, after those that were cut off."""
        return [
            [*done, *(self.whole_number[one] for one in order)] for done, order in zip(self.done, orders, strict=True)
        ]

    def in_rest(self, orders: Orders) -> Orders:
        """Orders of the whole shop, without what was cut off."""
        number = {operation: index for index, operation in enumerate(self.whole_number)}
        return [[number[operation] for operation in order if operation in number] for order in orders]


def cut(shop: Shop, done: Orders, setup: Ticks, end: Ticks, now: int = 0) -> Cut:
    """`done` holds the first operations of some machines and jobs. Nothing else may start before `now`."""
    job_of, last_operation = shop.operation_job.tolist(), (shop.first_operation[1:] - 1).tolist()
    release, machine_ready = np.maximum(shop.release, now), np.maximum(shop.machine_ready, now)
    first_setups = list(shop.first_setups)
    for machine, order in enumerate(done):
        if order:
            machine_ready[machine] = max(end[order[-1]], now)
            first_setups[machine] = shop.setup_times[machine][shop.choices[order[-1]][machine][1]].copy()
    gone = sorted(operation for order in done for operation in order)
    for operation in gone:
        release[job_of[operation]] = max(end[operation], now)
    finished = [(job_of[one], end[one]) for one in gone if one == last_operation[job_of[one]]]

    operations = np.ones(shop.operations, np.bool_)
    operations[gone] = False
    steps = np.bincount(shop.operation_job[operations], minlength=shop.jobs)
    jobs, choices = steps > 0, operations[shop.choice_operation]
    rest = replace(
        shop,
        release=release[jobs],
        due=shop.due[jobs],
        has_due=shop.has_due[jobs],
        weight=tuple(shop.weight[job] for job in np.flatnonzero(jobs).tolist()),
        first_operation=np.append(0, np.cumsum(steps[jobs])),
        first_choice=np.append(0, np.cumsum(np.diff(shop.first_choice)[operations])),
        choice_machine=shop.choice_machine[choices],
        choice_time=shop.choice_time[choices],
        choice_family=shop.choice_family[choices],
        first_setups=tuple(first_setups),
        machine_ready=machine_ready,
        settled=add_up(shop, finished, sum(setup[operation] for operation in gone)),
        prepared={machine: credit for machine, credit in shop.prepared.items() if not done[machine]},
    )
    return Cut(rest, done, np.flatnonzero(operations).tolist())
