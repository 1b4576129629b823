"""A shop taken apart: each job as if it were alone, and each group of machines as if it were the only one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from prazo.exact.setups import LeastSetups, by_label
from prazo.model.calendar import Calendar
from prazo.model.numbers import Ints
from prazo.model.shop import Shop

_MOST_CHOICES_ONE_BY_ONE = 5_000
_MOST_CHOICES_WITH_BREAKS = 50_000


@dataclass(frozen=True)
class Load:
    """Operations that only some machines can do. Each needs `work` from one of them, at or after its `head`."""

    machines: list[int]
    calendar: Calendar
    """Open at least whenever one of the machines is."""
    operations: Ints
    work: Ints
    head: Ints
    with_setups: bool
    """The work includes a setup, which does not wait for the job."""

    def ends(self, start: Ints, work: Ints) -> Ints:
        """When the machines together can have done some work."""
        return self.calendar.all_finishes(start, -(-work // len(self.machines)))


class Relaxation:
    """By operation: `head` and `end` are its earliest start and end, and `tail` is what its job then needs."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.setups = shop, LeastSetups.of(shop)
        self.shortest = np.minimum.reduceat(shop.choice_time, shop.first_choice[:-1])
        done, job = np.append(0, np.cumsum(self.shortest)), shop.operation_job
        self.tail = done[shop.first_operation[1:]][job] - done[1:]
        self.head = shop.release[job] + done[:-1] - done[shop.first_operation[:-1]][job]
        self.end = self.head + self.shortest
        if len(shop.choice_machine) <= (_MOST_CHOICES_WITH_BREAKS if shop.has_breaks else _MOST_CHOICES_ONE_BY_ONE):
            self._wait_for_machines()
        self.completion = self.end[shop.first_operation[1:] - 1]

    def _wait_for_machines(self) -> None:
        shop, heads, ends = self.shop, [], []
        free, first_choice = shop.machine_ready.tolist(), shop.first_choice.tolist()
        # A machine's first setup comes before all else, so it is never set up sooner than the shortest of them.
        soonest = {machine: int(self.setups.first[own].min()) for machine, own in by_label(shop.choice_machine).items()}
        columns = (shop.choice_machine, shop.choice_time, self.setups.first, self.setups.later)
        choices = []
        for machine, time, first, later in zip(*(column.tolist() for column in columns), strict=True):
            finish = shop.calendars[machine].finish
            choices.append((finish, finish(free[machine], min(first, soonest[machine] + later)), time))
        for ready, (first, stop) in zip(shop.release.tolist(), pairwise(shop.first_operation.tolist()), strict=True):
            for operation in range(first, stop):
                own = choices[first_choice[operation] : first_choice[operation + 1]]
                heads.append(max(ready, min([set_up for _, set_up, _ in own])))
                ready = min([finish(max(ready, set_up), time) for finish, set_up, time in own])
                ends.append(ready)
        self.head, self.end = np.array(heads, np.int64), np.array(ends, np.int64)

    @cached_property
    def groups(self) -> list[Ints]:
        """The choices of each group of machines that shares no operation with another."""
        return list(by_label(self.shop.machine_group[self.shop.choice_machine]).values())

    @cached_property
    def loads(self) -> list[Load]:
        """Those of each group, and of each machine within a group that some operations cannot do without."""
        shop = self.shop
        in_group = np.bincount(shop.machine_group)[shop.machine_group[shop.choice_machine]] > 1
        forced = np.flatnonzero(in_group & (np.diff(shop.first_choice)[shop.choice_operation] == 1))
        alone = [forced[places] for places in by_label(shop.choice_machine[forced]).values()]
        with_setup = np.minimum.reduceat(shop.choice_time + self.setups.anywhere, shop.first_choice[:-1])
        return [load for choices in (*self.groups, *alone) for load in self._loads_of(choices, with_setup)]

    def _loads_of(self, choices: Ints, with_setup: Ints) -> Iterator[Load]:
        shop = self.shop
        machines = np.flatnonzero(np.bincount(shop.choice_machine[choices])).tolist()
        owners = shop.choice_operation[choices]
        operations = owners[np.diff(owners, prepend=-1) > 0]
        first, *others = (shop.calendars[machine] for machine in machines)
        same_shifts = all((other.rest, other.week) == (first.rest, first.week) for other in others)
        downtime = set(first.downtime).intersection(*(other.downtime for other in others))
        calendar = Calendar(downtime, first.rest if same_shifts else (), first.week) if others else first
        yield Load(machines, calendar, operations, self.shortest[operations], self.head[operations], False)
        if (with_setup[operations] > self.shortest[operations]).any():
            ready = np.full(len(operations), shop.machine_ready[machines].min())
            yield Load(machines, calendar, operations, with_setup[operations], ready, True)
