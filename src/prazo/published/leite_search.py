"""What Leite's methods share: a shop in the kernels' form, and running a kernel for a part of the budget."""

import math
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from prazo.kernels.compiling import Array, load
from prazo.kernels.lanes import LANES
from prazo.kernels.trial import Goal, Trial
from prazo.model.front import covers
from prazo.published import leite_genetic, leite_kernels
from prazo.published.leite_archive import new_archive
from prazo.published.leite_moves import LAST_END, MOST_LATE, MOST_TARDY, STATE, SUM, Sequencer, time_order
from prazo.search.arrays import indices, is_plain_line, line_of, new_trial, new_walk, plant_of
from prazo.search.front_task import Candidate, CountingPace, FrontSteps, FrontTask
from prazo.search.orders import operations_by_job
from prazo.search.pricing import Pricing
from prazo.search.task import Task

_READINGS = {"makespan": LAST_END, "max_tardiness": MOST_TARDY, "max_lateness": MOST_LATE}
_SPACING = 2
_MOST_MARKS = 1_000
_WORK_PER_CALL = 30_000


class OrderSearch:
    """One worker's search among job orders, for two measures."""

    def __init__(self, task: FrontTask, pace: CountingPace, seed: int, worker: int) -> None:
        shop = self.shop = task.shop
        self.task, self.pace, self.random = task, pace, np.random.default_rng([seed, worker])
        alone = [Pricing.of(Task(shop, cost, 0)) for cost in task.costs]
        both = replace(task.costs[0], factors=task.costs[0].factors | task.costs[1].factors)
        self._pricing, self._settled = Pricing.of(Task(shop, both, 0)), [each.settled_cost for each in alone]

        readings = [_READINGS.get(name, SUM) for name in both.factors]
        goals: list[Goal] = [each.goal._replace(due=self._pricing.goal.due, only_tardiness=False) for each in alone]
        spacing = shop.jobs + 1 if readings == [SUM, SUM] else max(_SPACING, shop.jobs // _MOST_MARKS)
        self.floor, trial = self._new_floor(shop.jobs // spacing + 1)
        walk, archive = new_walk(shop.jobs, spacing, self.random), new_archive(shop.jobs)
        goal = goals[0] if readings[0] == SUM else goals[1]
        self.tools = Sequencer(goal, goals[1], readings[0], readings[1], trial, walk, archive, np.zeros(1, STATE))
        self.state = self.tools.state[0]
        self._shown = 0

    def _new_floor(self, marks: int) -> tuple[Any, Trial]:
        floor, empty_rows = line_of(self._pricing) if is_plain_line(self.shop) else plant_of(self._pricing)
        return floor, new_trial(self._pricing, empty_rows, self.shop.jobs + 2 * LANES, marks)

    def by_rule(self, rule: str) -> Array:
        """Section 4.2: by falling work (LPT), or by rising due date less work (TLB). Ties keep the problem's order."""
        shop = self.shop
        quickest = np.minimum.reduceat(shop.choice_time, shop.first_choice[:-1])
        work = np.add.reduceat(quickest, shop.first_operation[:-1])
        if rule == "lpt":
            return indices(np.argsort(-work, kind="stable"))
        return indices(np.lexsort((shop.due - work, ~shop.has_due)))

    def set_out(self, candidates: Array, first_weight: Fraction) -> None:
        """Begin to build an order from a list of jobs, for a weighted sum of the measures in the problem's units."""
        weights = [first_weight * self.task.costs[0].unit, (1 - first_weight) * self.task.costs[1].unit]
        # Whole weights keep ties exact.
        scale = min(math.lcm(*(weight.denominator for weight in weights)), 2**100)
        self.state["first_weight"], self.state["second_weight"] = (float(weight * scale) for weight in weights)
        self.state["best_cost"] = self.state["move_cost"] = math.inf
        for name in ("placed", "neighbourhood", "own", "iteration", "member"):
            self.state[name] = 0
        self.tools.walk.order[:], self.tools.walk.status["marks"] = candidates, 1

    @property
    def built(self) -> bool:
        """Whether this direction has a full order yet."""
        return bool(self.state["best_cost"] < math.inf)

    @property
    def best(self) -> list[Fraction]:
        """The measures of this direction's best order, in the problem's units."""
        point = self._point(self.state["best_first"], self.state["best_second"])
        return [value * cost.unit for value, cost in zip(point, self.task.costs, strict=True)]

    @property
    def over(self) -> bool:
        """Never before there is one order to show."""
        archive = self.tools.archive
        if not archive.counts[0]:
            return False
        unbeatable = covers(self._point(archive.first[0], archive.second[0]), self.task.bounds)
        return unbeatable or self.shop.jobs == 1 or self.pace.fraction >= 1

    def run(self, kernel: Callable[..., None], *arguments: Any, done: Callable[[], Any]) -> FrontSteps:
        while not (done() or self.over):
            yield self._slice(kernel, arguments, Fraction(1))

    def run_until(self, until: Fraction, kernel: Callable[..., None], *arguments: Any) -> FrontSteps:
        """Up to a fraction of the budget, but at least until there is a full order."""
        while not ((self.built and self.pace.fraction >= float(until)) or self.over):
            yield self._slice(kernel, arguments, until)

    def _slice(self, kernel: Callable[..., None], arguments: Any, until: Fraction) -> list[Candidate] | None:
        state, pace, archive = self.state, self.pace, self.tools.archive
        state["work"] = 0
        state["most_evaluations"] = max(math.ceil(until * pace.most_evaluations) or sys.maxsize, pace.evaluations + 1)
        kernel(self.floor, self.tools, *arguments, pace.slice)
        pace.spend(int(state["work"]) + _WORK_PER_CALL)
        pace.evaluations = int(state["evaluations"])
        if self._shown == archive.counts[1]:
            return None
        size, self._shown = archive.counts.tolist()
        rows = zip(archive.first[:size].tolist(), archive.second, archive.orders[archive.row[:size]], strict=False)
        return [Candidate(self._point(first, second), partial(self._listing, order)) for first, second, order in rows]

    def _point(self, first: float, second: float) -> tuple[int, int]:
        return int(first) + self._settled[0], int(second) + self._settled[1]

    @cached_property
    def _aside(self) -> tuple[Any, Trial]:
        """Arrays of its own for the thread that asks for listings while the search goes on."""
        return self._new_floor(1)

    def _listing(self, order: Array) -> Array:
        operations = operations_by_job(self.shop, order)
        if not self.shop.has_choices:
            return operations
        floor, trial = self._aside
        time_order(floor, self.tools.goal, trial, order)
        return floor.chosen[operations].astype(np.int64)


def load_kernels(procedure: str, task: FrontTask, on_compile: Callable[[], None]) -> None:
    """Get the kernels of a function in `leite` ready, and call `on_compile` first if any is not in the cache."""
    search = OrderSearch(task, CountingPace(), 0, 0)
    tools, order = search.tools, search.tools.walk.order
    population = leite_genetic.new_population(search.random, 2, len(order), 0, 0, 0)
    kernels: dict[str, dict[Any, tuple[Any, ...]]] = {
        "neh": {leite_kernels.neh: ()},
        "grasp": {leite_kernels.grasp: (order, 0.0, 0, 0)},
        "tabu": {leite_kernels.tabu: (np.zeros(1, np.int64), 0, 0)},
        "mogls": {
            leite_kernels.neh: (),
            leite_genetic.evolve: (population, 0),
            leite_genetic.explore: (population.orders[0],),
        },
    }
    for kernel, arguments in kernels[procedure].items():
        load(kernel, (search.floor, tools, *arguments, 0), on_compile)
    if task.shop.has_choices:
        load(time_order, (search.floor, tools.goal, tools.trial, order), on_compile)
