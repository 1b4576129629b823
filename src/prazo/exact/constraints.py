"""The rules of a schedule as a CP-SAT model.

A machine with breaks gets a second clock that counts only its working time. Lengths and setups are measured on that
clock, and a job's steps follow each other on the real one.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from prazo.exact.relaxation import Relaxation
from prazo.exact.setups import by_label
from prazo.model.calendar import Calendar, Span
from prazo.model.shop import Orders, Shop

# Past this many pairs of operations, setups and the one job order are left out, which still gives a bound.
_MOST_PAIRS = 400_000
_MOST_BREAKS = 200_000


class _Task(NamedTuple):
    """An operation on one machine. `start` and `end` are on the machine's working clock."""

    operation: int
    job: int
    family: int
    least_setup: int
    time: int
    used: Any
    start: Any
    end: Any


class ShopModel:
    """Every schedule of the shop is a solution. `build` must be run to its end, and yields often."""

    def __init__(self, shop: Shop, horizon: int) -> None:
        self.shop, self.horizon, self.model = shop, horizon, CpModel()
        self.relaxed = Relaxation(shop)
        self.start: list[IntVar] = []
        self.end: list[IntVar] = []
        self.setups: list[Any] = []
        self._tasks: dict[int, list[_Task]] = {}
        self._rank: dict[int, IntVar] = {}
        self._place: list[IntVar] = []
        self._before: dict[tuple[int, int], IntVar] = {}
        loads = np.bincount(shop.choice_machine, minlength=shop.machines)
        self._in_pairs = int((loads**2)[(shop.longest_setups > 0) | shop.permutation].sum()) <= _MOST_PAIRS
        breaks = np.array([len(calendar.downtime) + len(calendar.rest) for calendar in shop.calendars])
        self._with_breaks = int(loads @ breaks) <= _MOST_BREAKS

    def build(self) -> Iterator[None]:
        shop = self.shop
        for first, stop in pairwise(shop.first_operation.tolist()):
            for operation in range(first, stop):
                self._add_operation(operation, follows=operation > first)
                yield
        if shop.permutation and shop.operations > shop.jobs and self._in_pairs:
            self._place = [self.model.new_int_var(0, shop.jobs - 1, "") for _ in range(shop.jobs)]
        least = self.relaxed.setups.anywhere
        for machine, choices in by_label(shop.choice_machine).items():
            tasks = self._tasks[machine] = []
            for choice in choices.tolist():
                tasks.append(self._add_task(machine, int(shop.choice_operation[choice]), int(least[choice])))
                yield
            yield from self._add_machine(machine, tasks)
        uses: list[list[Any]] = [[] for _ in range(shop.operations)]
        for task in (task for tasks in self._tasks.values() for task in tasks):
            uses[task.operation].append(task)
        for operation, tasks in enumerate(uses):
            if len(tasks) > 1:
                self.model.add_exactly_one(task.used for task in tasks)
                self.model.add(self.end[operation] >= self.start[operation] + sum(one.time * one.used for one in tasks))
                yield

    def _add_operation(self, operation: int, *, follows: bool) -> None:
        model, relaxed, latest = self.model, self.relaxed, self.horizon - int(self.relaxed.tail[operation])
        self.start.append(model.new_int_var(int(relaxed.head[operation]), latest, ""))
        self.end.append(model.new_int_var(int(relaxed.end[operation]), latest, ""))
        if follows:
            model.add(self.start[operation] >= self.end[operation - 1])
        if not relaxed.shortest[operation]:
            # Operations of no time could wait for each other in a ring, all at one moment. Ranks rule that out.
            self._rank[operation] = model.new_int_var(0, self.shop.operations, "")
            if follows and operation - 1 in self._rank:
                model.add(self._rank[operation] > self._rank[operation - 1])

    def _calendar(self, machine: int) -> Calendar:
        return self.shop.calendars[machine] if self._with_breaks else Calendar()

    def _add_task(self, machine: int, operation: int, least_setup: int) -> _Task:
        shop, model, calendar = self.shop, self.model, self._calendar(machine)
        time, family = shop.choices[operation][machine]
        used = model.new_bool_var("") if len(shop.choices[operation]) > 1 else model.new_constant(1)
        start, end = (self._worked(calendar, times[operation]) for times in (self.start, self.end))
        model.add(end == start + time).only_enforce_if(used)
        ready = int(shop.machine_ready[machine])
        model.add(self.start[operation] >= calendar.finish(ready, least_setup)).only_enforce_if(used)
        if not time:
            model.add(self.end[operation] == self.start[operation]).only_enforce_if(used)
        return _Task(operation, int(shop.operation_job[operation]), family, least_setup, time, used, start, end)

    def _worked(self, calendar: Calendar, moment: IntVar) -> IntVar:
        if calendar.week:
            weeks = self.model.new_int_var(0, self.horizon // calendar.week, "")
            into_week = self.model.new_int_var(0, calendar.week - 1, "")
            self.model.add(moment == weeks * calendar.week + into_week)
            moment = self.model.new_int_var(0, self.horizon, "")
            this_week = self._reading(into_week, calendar.rest, calendar.week)
            self.model.add(moment == weeks * calendar.weekly_work + this_week)
        return self._reading(moment, calendar.downtime_on_shift, self.horizon)

    def _reading(self, moment: IntVar, stops: Sequence[Span], latest: int) -> IntVar:
        """What a clock shows that stands still during some spans: a straight line between each two edges."""
        model, edges = self.model, [0, *(edge for stop in stops for edge in stop if edge < latest), latest]
        if len(edges) == 2:
            return moment
        reading, pieces, shown = model.new_int_var(0, latest, ""), [], 0
        for number, (begin, end) in enumerate(pairwise(edges)):
            runs = number % 2 == 0
            pieces.append(here := model.new_bool_var(""))
            model.add_linear_constraint(moment, begin, end if number == len(edges) - 2 else end - 1).only_enforce_if(
                here
            )
            model.add(reading == (moment - begin + shown if runs else shown)).only_enforce_if(here)
            shown += (end - begin) * runs
        model.add_exactly_one(pieces)
        model.add(reading <= moment)
        return reading

    def _add_machine(self, machine: int, tasks: list[_Task]) -> Iterator[None]:
        shop, model, calendar = self.shop, self.model, self._calendar(machine)
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(
                one.start - one.least_setup, one.least_setup + one.time, one.used, ""
            )
            for one in tasks
        )
        if not calendar.always_open and not all(task.time for task in tasks):
            # The working clock cannot tell where in a break an operation of no time falls.
            spans = [(self.start[one.operation], self.end[one.operation], one.used) for one in tasks]
            model.add_no_overlap(
                model.new_optional_interval_var(start, model.new_int_var(0, self.horizon, ""), end, used, "")
                for start, end, used in spans
            )
        if self._in_pairs and (shop.longest_setups[machine] or machine in shop.prepared):
            yield from self._add_sequence(machine, tasks)
        else:
            self.setups += [task.least_setup * task.used for task in tasks if task.least_setup]
        for one, other in combinations(tasks, 2) if self._place else ():
            if one.job != other.job:
                ahead = self._comes_before(one.job, other.job)
                self._follow(one, other, other.least_setup, [ahead, one.used, other.used])
                self._follow(other, one, one.least_setup, [~ahead, one.used, other.used])
                yield

    def _comes_before(self, job: int, later_job: int) -> IntVar:
        if (job, later_job) not in self._before:
            ahead = self._before[job, later_job] = self.model.new_bool_var("")
            self.model.add(self._place[job] < self._place[later_job]).only_enforce_if(ahead)
            self.model.add(self._place[job] > self._place[later_job]).only_enforce_if(~ahead)
        return self._before[job, later_job]

    def _follow(self, before: _Task, task: _Task, setup: int, when: list[Any]) -> None:
        self.model.add(task.start >= before.end + setup).only_enforce_if(when)
        if task.start is not self.start[task.operation]:
            self.model.add(self.start[task.operation] >= self.end[before.operation]).only_enforce_if(when)
        if not before.time and not task.time:
            self.model.add(self._rank[task.operation] > self._rank[before.operation]).only_enforce_if(when)

    def _add_sequence(self, machine: int, tasks: list[_Task]) -> Iterator[None]:
        """A round trip from node 0 through the operations that the machine gets, with a setup on each arc."""
        shop, model = self.shop, self.model
        ready, idle = self._calendar(machine).worked(int(shop.machine_ready[machine])), model.new_bool_var("")
        prepared, done = shop.prepared.get(machine, (None, 0))
        arcs: list[tuple[int, int, Any]] = [(0, 0, idle)]
        for node, task in enumerate(tasks, 1):
            first, setup = model.new_bool_var(""), shop.setup(machine, None, task.family)
            arcs += [(0, node, first), (node, 0, model.new_bool_var("")), (node, node, ~task.used)]
            model.add_implication(idle, ~task.used)
            model.add(task.start >= ready + setup).only_enforce_if(first)
            self.setups.append((setup + done * (task.family == prepared)) * first)
        for (tail, before), (head, task) in product(enumerate(tasks, 1), repeat=2):
            if before.job != task.job or before.operation < task.operation:
                arc, setup = model.new_bool_var(""), shop.setup(machine, before.family, task.family)
                arcs.append((tail, head, arc))
                self._follow(before, task, setup, [arc])
                self.setups.append(setup * arc)
                yield
        model.add_circuit(arcs)

    @property
    def total_setup(self) -> Any:
        return LinearExpr.sum(self.setups)

    def suggest(self, orders: Orders, start: Sequence[int], end: Sequence[int]) -> None:
        """Have the solver try a known schedule first."""
        for variable, value in zip((*self.start, *self.end), (*start, *end), strict=True):
            self.model.add_hint(variable, value)
        for machine, tasks in self._tasks.items():
            here = set(orders[machine])
            for task in tasks:
                if len(self.shop.choices[task.operation]) > 1:
                    self.model.add_hint(task.used, task.operation in here)

    def orders(self, values: Sequence[int]) -> Orders:
        """The machine orders of a solution, which keep to the shop's rules even if the model left some out."""
        shop, firsts = self.shop, self.shop.first_operation.tolist()

        def turn(task: _Task) -> tuple[int, ...]:
            operation = task.operation
            if self._place:
                return values[self._place[task.job].index], task.job, operation
            if shop.permutation and shop.operations > shop.jobs:
                return values[self.start[firsts[task.job]].index], task.job, operation
            rank = values[self._rank[operation].index] if operation in self._rank else 0
            return values[self.start[operation].index], values[self.end[operation].index], rank, operation

        return [
            [task.operation for task in sorted(self._tasks.get(machine, []), key=turn) if values[task.used.index]]
            for machine in range(shop.machines)
        ]
