"""The state of a search that walks from one order to the next."""

from typing import Any, NamedTuple

import numpy as np

from prazo.kernels.compiling import Array, inline, inner
from prazo.kernels.lanes import LANES, lane
from prazo.kernels.trial import Goal, Trial, costs, restore, run, save, write_span

WALK_STATUS = np.dtype(
    [("cost", "f8"), ("best_cost", "f8"), ("marks", "i8"), ("cursor", "i8"), ("kept_cost", "f8"), ("in_vain", "i8")],
    align=True,
)


class Walk(NamedTuple):
    order: Array
    best_order: Array
    kept: Array
    """In iterated local search, the order that the next kick starts from."""
    spare: Array
    chance: Array
    status: Array
    """One `WALK_STATUS`. `marks` counts the trial's saved states that still hold, and `cursor` sweeps the order."""
    spacing: int
    """Steps from one saved state to the next."""


@inline
def copy(target: Array, source: Array, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


@inner
def begin_at(shop: Any, goal: Goal, trial: Trial, walk: Walk, position: int) -> tuple[int, int]:
    """Start a script whose lanes all follow the order up to a position. Returns its length and the work done."""
    status, wanted, work = walk.status[0], position // walk.spacing, len(trial.times)
    restore(trial, min(wanted, status.marks - 1))
    while status.marks <= wanted:
        stop = status.marks * walk.spacing
        work += run(shop, goal, trial, write_span(trial, 0, walk.order, stop - walk.spacing, stop))
        save(trial, status.marks)
        status.marks += 1
    return write_span(trial, 0, walk.order, wanted * walk.spacing, position), work


@inline
def changed_from(walk: Walk, position: int) -> None:
    walk.status[0].marks = min(walk.status[0].marks, position // walk.spacing + 1)


@inline
def arrive(walk: Walk, cost: float) -> None:
    status = walk.status[0]
    status.cost = cost
    if cost < status.best_cost:
        status.best_cost = cost
        copy(walk.best_order, walk.order, len(walk.order))


@inline
def arrive_in_lane(goal: Goal, trial: Trial, walk: Walk, number: int) -> None:
    """The order is the one that a lane has just timed."""
    arrive(walk, lane(costs(goal, trial), number))
    walk.status[0].cost -= trial.sums[LANES + number]


@inline
def cost_whole(shop: Any, goal: Goal, trial: Trial, walk: Walk) -> None:
    """Take up an order that came from elsewhere."""
    walk.status[0].marks = 1
    restore(trial, 0)
    run(shop, goal, trial, write_span(trial, 0, walk.order, 0, len(walk.order)))
    arrive_in_lane(goal, trial, walk, 0)


@inner
def exchange(order: Array, spare: Array, first: int, first_stop: int, second: int, second_stop: int) -> None:
    """Exchange two runs of an order, of any lengths. With nothing between them, this moves a block."""
    second_size, between = second_stop - second, second - first_stop
    copy(spare, order[second:], second_size)
    copy(spare[second_size:], order[first_stop:], between)
    copy(spare[second_size + between :], order[first:], first_stop - first)
    copy(order[first:], spare, second_stop - first)
