"""The moves on one job order that several papers share. Each tries sixteen places at once; ties go to the first."""

import math
from typing import Any

from prazo.kernels.compiling import inline, inner, kernel
from prazo.kernels.job_moves import write_insertions, write_swaps
from prazo.kernels.lanes import LANES, bits_of, first_bit, lane, least, mask_of, select
from prazo.kernels.trial import Goal, Trial, costs, restore, run, write_span
from prazo.kernels.walk import Walk, arrive, begin_at, changed_from, exchange

_WORK_PER_SCRIPT = 50


@inline
def cheapest_lane(goal: Goal, trial: Trial, count: int) -> tuple[float, int]:
    """The least cost in the first lanes, and the first lane that has it."""
    options = select(mask_of((1 << min(LANES, count)) - 1), costs(goal, trial), math.inf)
    cost = least(options)
    return cost, first_bit(bits_of(options <= cost))


@inner
def time_order(shop: Any, goal: Goal, trial: Trial, walk: Walk) -> int:
    """Cost an order that was changed at will, and return the work done."""
    walk.status[0].marks = 1
    restore(trial, 0)
    work: int = run(shop, goal, trial, write_span(trial, 0, walk.order, 0, len(walk.order)))
    arrive(walk, lane(costs(goal, trial), 0))
    return work + _WORK_PER_SCRIPT


@inner
def find_place(shop: Any, goal: Goal, trial: Trial, walk: Walk, own: int, count: int) -> tuple[float, int, int]:
    """Where the job at `own` makes the order's first `count` jobs cheapest: the cost, the place, and the work done."""
    lowest, place, work = math.inf, own, 0
    for first in range(0, count, LANES):
        length, begun = begin_at(shop, goal, trial, walk, min(own, first))
        length = write_insertions(trial, length, walk.order, count, own, 1, first)
        work += begun + run(shop, goal, trial, length) + _WORK_PER_SCRIPT
        cost, offset = cheapest_lane(goal, trial, count - first)
        if cost < lowest:
            lowest, place = cost, first + offset
    return lowest, place, work


@inline
def move_job(walk: Walk, own: int, place: int) -> None:
    if place < own:
        exchange(walk.order, walk.spare, place, own, own, own + 1)
    else:
        exchange(walk.order, walk.spare, own, own + 1, own + 1, place + 1)
    changed_from(walk, min(own, place))


@kernel
def take_up(shop: Any, goal: Goal, trial: Trial, walk: Walk) -> int:
    return time_order(shop, goal, trial, walk)


@kernel
def best_place(shop: Any, goal: Goal, trial: Trial, walk: Walk, own: int, count: int) -> tuple[float, int, int]:
    return find_place(shop, goal, trial, walk, own, count)


@kernel
def best_partner(shop: Any, goal: Goal, trial: Trial, walk: Walk, own: int) -> tuple[float, int, int]:
    """The best later job to swap with the one at `own`: the cost, its position, and the work done."""
    lowest, partner, work, jobs = math.inf, own, 0, len(walk.order)
    for first in range(own + 1, jobs, LANES):
        length, begun = begin_at(shop, goal, trial, walk, own)
        length = write_swaps(trial, length, walk.order, own, first, min(first + LANES, jobs))
        work += begun + run(shop, goal, trial, length) + _WORK_PER_SCRIPT
        cost, offset = cheapest_lane(goal, trial, jobs - first)
        if cost < lowest:
            lowest, partner = cost, first + offset
    return lowest, partner, work


@kernel
def move(walk: Walk, own: int, place: int) -> None:
    move_job(walk, own, place)
