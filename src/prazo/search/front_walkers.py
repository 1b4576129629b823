"""The walkers for one objective, fitted to keep an archive of every trade-off that they come across."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prazo.kernels import front_trial
from prazo.kernels.front_archive import Shelf
from prazo.kernels.front_paths import TwoPeaks
from prazo.kernels.front_trial import SUM_ROWS, FrontGoal, FrontTrial, Gauge, Watched
from prazo.kernels.lanes import LANES, aligned
from prazo.model.front import most_points
from prazo.search.arrays import is_plain_line
from prazo.search.front_task import FrontTask
from prazo.search.job_order import JobWalker
from prazo.search.machine_orders import OperationWalker
from prazo.search.paths import PathWalker
from prazo.search.pricing import Pricing
from prazo.search.task import Task
from prazo.search.walkers import Walker

_PEAKS = ("makespan", "max_tardiness", "max_lateness")
# First and last temperatures, as multiples of `Pricing.heat`.
_PATHS, _GREEDY, _JOBS, _OPERATIONS = (1.6, 0.3), (2.8, 0.8), (1.0, 0.2), (1.1, 0.07)
_GREEDY_TURNS = 3


class Gait(NamedTuple):
    """A walker that serves a front, its first and last temperatures, and the work of trying every move once."""

    walker: Walker
    hot: float
    cold: float
    sweep: float


class Outfit:
    """One worker's archive and aim, and the walkers that share them. Measures are in the kernels' order."""

    def __init__(self, task: FrontTask, kind: str, random: np.random.Generator) -> None:
        shop, names = task.shop, [name for cost in task.costs for name in cost.factors]
        self.ranks = sorted(range(len(names)), key=lambda k: _PEAKS.index(names[k]) if names[k] in _PEAKS else -1)
        """For each of the kernels' measures, its place in the task."""
        self.alone = [Pricing.of(Task(shop, task.costs[rank], 0)) for rank in self.ranks]
        self.pricing = Pricing.of(Task(shop, replace(task.costs[0], factors=dict.fromkeys(names, 1)), 0))
        self.aim = np.zeros((3, 3))
        self.kind, self._random = kind, random
        room, length = (
            2 * LANES * (most_points(shop.operations) // LANES + 4),
            shop.jobs if kind == "jobs" else shop.operations,
        )
        self.shelf = Shelf(
            aligned((3, room + LANES), float), np.zeros((room, length), np.uint32), np.zeros(3, np.int64)
        )
        self.shelf.points[:] = np.inf
        self.gaits = self._gaits(names)

    def plain_walker(self) -> Walker:
        if self.kind == "jobs":
            return JobWalker(self.pricing, self._random.spawn(1)[0])
        return OperationWalker(self.pricing, self._random.spawn(1)[0], dispatching=self.kind == "dispatch")

    def _gaits(self, names: Sequence[str]) -> list[Gait]:
        shop = self.pricing.shop
        if self.kind != "jobs":
            return [
                Gait(self._watching(self.plain_walker()), *_OPERATIONS, shop.operations * (1000 + 6 * shop.operations))
            ]
        if len(names) == 2 and "makespan" in names and set(names) <= set(_PEAKS) and is_plain_line(shop):
            return [Gait(self._two_peaks(), *_PATHS, shop.jobs * shop.operations / 4)]
        sweep = shop.jobs**2 / LANES * (200 + len(shop.choice_machine) * (0.3 if is_plain_line(shop) else 4))
        greedy = JobWalker(self.pricing, self._random, greedy=True)
        return [
            Gait(self._watching(self.plain_walker()), *_JOBS, sweep),
            *[Gait(self._watching(greedy), *_GREEDY, sweep)] * _GREEDY_TURNS,
        ]

    def _watching(self, walker: Walker) -> Walker:
        floor, goal, trial, *others = walker.arguments
        sums = {"sums": aligned(SUM_ROWS * LANES, float), "saved_sums": np.zeros((len(trial.saved_sums), SUM_ROWS))}
        watched = Watched(floor, self.shelf, walker.walk.order)
        walker.arguments = watched, FrontGoal(*goal, self._gauge()), FrontTrial(*trial._replace(**sums)), *others  # type: ignore[call-arg]
        walker.earns_rebates = False
        return walker

    def _gauge(self) -> Gauge:
        by_job, prices = np.zeros((self.pricing.shop.jobs, 3, 3)), np.zeros((3, 4))
        for measure, goal in enumerate(one.goal for one in self.alone):
            by_job[:, measure] = np.column_stack([goal.tardiness, goal.tardy, goal.completion])
            prices[measure, front_trial.ON_MAKESPAN] = goal.makespan
            prices[measure, front_trial.ON_TARDINESS] = goal.max_tardiness
            prices[measure, front_trial.ON_LATENESS] = goal.max_lateness
            prices[measure, front_trial.ON_SETUP] = goal.setup
        return Gauge(sum(not one.is_one_peak for one in self.alone), by_job, prices, self.aim)

    def _two_peaks(self) -> Walker:
        lateness = self.alone[1]
        walker = PathWalker(lateness, self._random)
        lifted, paths, walk = walker.arguments
        lifted = lifted._replace(tails=aligned((*lifted.tails.shape[:2], 2, LANES), lifted.tails.dtype))
        bench = TwoPeaks(lifted, self.shelf, self.aim, lateness.shop.settled.makespan, paths.floor)
        paths = paths._replace(price=1.0, work_per_move=2 * paths.work_per_move, patience=1.0)
        if len(walk.order) <= 2 * LANES:  # one pass tries most of the jobs, and small kicks reach the most points
            paths = paths._replace(patience=0.5, most_removed=3)
        walker.arguments = bench, paths, walk
        return walker
