"""Beam searches for a plain line, and how they spend a budget: narrow beams to fit the guide, then wide ones."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from prazo.kernels import compiling
from prazo.kernels.compiling import Array
from prazo.kernels.due_beam import LATENESS, TOTALS, Beam, Guide, Jobs, deepen
from prazo.kernels.lanes import LANES, aligned
from prazo.kernels.ranking import Ranking
from prazo.kernels.span_beam import Blend, Ends, close_in
from prazo.search.arrays import line_of
from prazo.search.run import Run
from prazo.search.task import Found, Steps
from prazo.search.walkers import Walker

# Nodes times jobs: what bounds a beam's memory.
_MOST_CELLS = 4_000_000
_FINALISTS = 8
# In mean operation times: more than the rounding of 32-bit floats, so that a tie with the best is no gain.
_LEAST_GAIN = 0.005


class BeamSearch(ABC):
    """One pass builds whole orders, steered by a few weights."""

    kernel: Callable[..., tuple[int, int, int]]
    usual_weights: Array

    def __init__(self, walker: Walker) -> None:
        self.walker, self.pricing = walker, walker.pricing
        self.line, self.machine_ready = line_of(self.pricing)
        self.jobs, self.machines = self.line.times.shape
        self.blocks = -(-self.jobs // LANES)
        self.unit = self.pricing.mean_time
        self.widest = max(1, _MOST_CELLS // (self.jobs + 10 * self.machines))

    @abstractmethod
    def begin(self, weights: Array, width: int, to_beat: float) -> tuple[Any, ...]:
        """The kernel's first arguments, at the root."""

    @abstractmethod
    def trace(self, arguments: tuple[Any, ...], node: int) -> Array:
        """The job order of a node at the last depth."""

    @abstractmethod
    def search(self, run: Run, until: float) -> Steps: ...

    def load(self, on_compile: Callable[[], None]) -> None:
        compiling.load(type(self).kernel, (*self.begin(self.usual_weights, 1, math.inf), 1, 0, 1, 0), on_compile)

    def sweep(self, run: Run, weights: Array, width: int, until: float) -> Generator[Found | None, None, float]:
        """One pass, which returns its best cost. It narrows to one node if it is still going at `until`."""
        arguments, depth, nodes = self.begin(weights, width, run.best_cost), 0, 1
        while depth < self.jobs and nodes:
            if run.pace.fraction >= 1:
                return math.inf
            width = width if run.pace.fraction < until else 1
            depth, nodes, work = type(self).kernel(*arguments, width, depth, nodes, run.pace.slice)
            run.pace.spend(work)
            yield None
        best = math.inf
        for node in range(min(nodes, 1 + width // 64, _FINALISTS)):
            yield run.offer(self.walker, self.trace(arguments, node))
            best = min(best, self.walker.best_cost)
        run.pace.spend(60_000 + 300 * self.jobs)
        return best

    def padded(self, values: Any) -> Array:
        """In 32-bit floats, with the last axis filled up to whole vectors."""
        array = aligned((*np.shape(values)[:-1], self.blocks * LANES), np.float32)
        array[..., : self.jobs] = values
        return array

    def unplaced(self, width: int) -> Array:
        bits = np.zeros((2, width, self.blocks), np.uint16)
        bits[0, 0] = [(1 << min(LANES, self.jobs - first)) - 1 for first in range(0, self.jobs, LANES)]
        return bits

    def next_width(self, run: Run, width: int, took: float, until: float, growth: float) -> int:
        """A wider beam that still fits, or 0. The last one takes all that is left."""
        affordable = 0.9 * width * (until - run.pace.fraction) / max(took, 1e-9)
        wider = int(min(width * growth if affordable > width * growth * (1 + growth / 2) else affordable, self.widest))
        return wider if wider > 1.2 * width else 0


def _ranking(size: int) -> Ranking:
    return Ranking(np.zeros(size, np.float32), np.zeros(size, np.uint32), np.zeros(size, np.uint32))


class DueBeam(BeamSearch):
    kernel = deepen
    usual_weights = np.array(
        Guide(earliness=1.0, idle=3.0, owed=0.3, look_ahead=2.0, if_next=0.3, front_idle=1.0, work=0.1)
    )

    def __init__(self, walker: Walker, random: np.random.Generator) -> None:
        super().__init__(walker)
        shop, goal = self.pricing.shop, self.pricing.goal
        self.by_due = np.argsort(goal.due, kind="stable")
        worth = (
            float(np.mean(goal.tardiness + goal.completion))
            + goal.tardy.mean() / self.unit
            + goal.max_tardiness / self.jobs
        )
        times = self.line.times[self.by_due] / self.unit
        self.data = Jobs(
            times=self.padded(times.T),
            release=self.padded(shop.release[self.by_due] / self.unit),
            due=self.padded(
                np.minimum(
                    goal.due, times.sum(axis=0).max() * 2 * self.unit + shop.release.max() + shop.machine_ready.max()
                )[self.by_due]
                / self.unit
            ),
            tardiness=self.padded(goal.tardiness[self.by_due] / worth),
            tardy=self.padded(goal.tardy[self.by_due] / worth / self.unit),
            completion=self.padded(goal.completion[self.by_due] / worth),
            work=self.padded(times.sum(axis=1) - times.sum(axis=1).mean()),
            key=random.integers(2**62, size=self.jobs),
            max_tardiness=(goal.max_tardiness + goal.max_lateness) / worth,
            number=self.jobs,
        )

    def begin(self, weights: Array, width: int, to_beat: float) -> tuple[Any, ...]:
        beam = Beam(
            free=np.zeros((2, width, self.machines), np.float32),
            unplaced=self.unplaced(width),
            totals=np.zeros((2, width, TOTALS), np.float32),
            key=np.zeros((2, width), np.int64),
            parent=np.zeros((self.jobs, width), np.uint32),
            job=np.zeros((self.jobs, width), np.uint16),
            best=_ranking(2 * width),
            seen=np.zeros(8 * width + 1, np.int64),
            ends=aligned(self.blocks * LANES, np.float32),
            idles=aligned(self.blocks * LANES, np.float32),
            idle_weight=np.zeros(self.machines, np.float32),
        )
        beam.free[0, 0] = self.machine_ready / self.unit
        beam.totals[0, 0, LATENESS] = self.pricing.shop.settled.max_tardiness / self.unit
        return self.data, Guide(*weights.tolist()), beam

    def trace(self, arguments: tuple[Any, ...], node: int) -> Array:
        return self.by_due[_moves_to(arguments[-1].parent, arguments[-1].job, node)]

    def search(self, run: Run, until: float) -> Steps:
        """Evolve the weights: each round tries some around the mean of the last round's best, with a wider beam."""
        begin = run.pace.fraction
        centre, spread, width = np.log(self.usual_weights), 1.3, 1
        scale = np.array(Guide(1, 1, 1, 1, 1, 0.3, 1))
        rounds, tries = 6, 16
        fitting = (until - begin) * 0.5
        ranked = [centre]
        for round_ in range(rounds):
            round_end, began = begin + fitting * (round_ + 1) / rounds, run.pace.fraction
            results: list[tuple[float, int, Array]] = []
            while not results or (run.pace.fraction < round_end and len(results) < 4 * tries):
                logs = centre + spread * scale * run.random.standard_normal(len(centre)) * bool(results)
                logs = ranked[0] if len(results) == 1 and round_ else logs
                results.append(((yield from self.sweep(run, np.exp(logs), width, until)), len(results), logs))
            ranked = [logs for *_, logs in sorted(results)]
            centre = np.mean(ranked[: max(1, len(ranked) // 5)], axis=0)
            spread *= 0.8
            took = (run.pace.fraction - began) / len(results)
            if run.pace.fraction >= until:
                return
            if round_ < rounds - 1:
                width = int(np.clip(width * fitting / rounds / tries / max(took, 1e-9), 1, min(4 * width, self.widest)))
        finals = [centre, *ranked][:2]
        for done, logs in enumerate(finals):
            began = run.pace.fraction
            width = int(np.clip(0.9 * width * (until - began) / (len(finals) - done) / max(took, 1e-9), 1, self.widest))
            yield from self.sweep(run, np.exp(logs), width, until)
            took = run.pace.fraction - began


class SpanBeam(BeamSearch):
    kernel = close_in
    usual_weights = np.array(Blend(idle=400.0, bound=2.0))

    def begin(self, weights: Array, width: int, to_beat: float) -> tuple[Any, ...]:
        times, by_machine = self.line.times.T / self.unit, (2, width, 2, self.machines)
        ends = Ends(
            times=self.padded([times, times[::-1]]),
            free=np.zeros(by_machine, np.float32),
            idle=np.zeros(by_machine, np.float32),
            left=np.zeros(by_machine, np.float32),
            idle_share=np.full((2, width, 2), self.machines, np.float32),
            unplaced=self.unplaced(width),
            parent=np.zeros((self.jobs, width), np.uint32),
            move=np.zeros((self.jobs, width), np.uint16),
            best=_ranking(width),
            bounds=aligned((2, self.blocks * LANES), np.float32),
            shares=aligned((2, self.blocks * LANES), np.float32),
            jobs=self.jobs,
            risks=aligned((2, self.blocks * LANES), np.float32),
        )
        ends.left[0, 0] = times.sum(axis=1), times.sum(axis=1)[::-1]
        ends.free[0, 0, 0] = self.machine_ready / self.unit
        return ends, Blend(*weights.tolist()), to_beat / self.pricing.goal.makespan / self.unit - _LEAST_GAIN

    def trace(self, arguments: tuple[Any, ...], node: int) -> Array:
        moves = _moves_to(arguments[0].parent, arguments[0].move, node)
        return np.concatenate([moves[moves % 2 == 0], moves[moves % 2 == 1][::-1]]) // 2

    def search(self, run: Run, until: float) -> Steps:
        width = 1
        while width:
            began = run.pace.fraction
            yield from self.sweep(run, self.usual_weights / (self.jobs, 1), width, until)
            width = self.next_width(run, width, run.pace.fraction - began, until, 3)


def _moves_to(parent: Array, move: Array, node: int) -> Array:
    moves = []
    for depth in reversed(range(len(move))):
        moves.append(move.item(depth, node))
        node = parent.item(depth, node)
    return np.array(moves[::-1])
