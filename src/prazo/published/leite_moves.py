"""Leite's moves on a job order, costed in two measures at once. Every full order costed is offered to the archive."""

from typing import Any, NamedTuple

import numpy as np

from prazo.kernels.compiling import Array, inline, inner, kernel
from prazo.kernels.job_moves import write_insertions, write_swaps
from prazo.kernels.lanes import (
    LANES,
    Vector,
    as_floats,
    bits_of,
    count_bits,
    first_bit,
    lane,
    least,
    load,
    mask_of,
    maximum,
    select,
)
from prazo.kernels.trial import LATENESS, MAKESPAN, Goal, Trial, restore, run, write_span
from prazo.kernels.walk import Walk, begin_at, changed_from, copy
from prazo.published.leite_archive import Archive, admit, points_up_to

# Where a job may go: in a later job's place; to another place; to any place; or nowhere, to cost the order as it is.
SWAP, INSERT, ADD, STAY = range(4)
# How a measure is read off a trial.
SUM, LAST_END, MOST_TARDY, MOST_LATE = range(4)

STATE = np.dtype(
    [
        *((name, "i8") for name in ("work", "evaluations", "most_evaluations")),
        *((name, "f8") for name in ("first_weight", "second_weight")),
        # The weighted sum of the order at hand, and the best order that this direction has reached.
        *((name, "f8") for name in ("cost", "best_cost", "best_first", "best_second")),
        # The best move seen since the last one was made.
        *((name, "f8") for name in ("move_cost", "move_first", "move_second")),
        *((name, "i8") for name in ("move_own", "move_place")),
        # How far each loop has come, so that a kernel can stop and go on.
        *((name, "i8") for name in ("placed", "neighbourhood", "own", "iteration", "member")),
    ],
    align=True,
)


class Sequencer(NamedTuple):
    goal: Goal
    """Prices the first measure that is a sum."""
    second_goal: Goal
    """Used only where both are sums, which takes a second run from the empty schedule."""
    first_reading: int
    second_reading: int
    trial: Trial
    walk: Walk
    archive: Archive
    state: Array
    """One `STATE`."""


@inline
def _read(trial: Trial, reading: int) -> Vector:
    if reading == SUM:
        return load(trial.sums, 0)
    if reading == LAST_END:
        return as_floats(load(trial.times, MAKESPAN * LANES))
    lateness = load(trial.times, LATENESS * LANES)
    return as_floats(maximum(lateness, 0) if reading == MOST_TARDY else lateness)


@inner
def shift(order: Array, kind: int, own: int, place: int) -> None:
    """Make a move."""
    job = order[own]
    if kind == SWAP:
        order[own] = order[place]
    else:
        step = 1 if place > own else -1
        for index in range(own, place, step):
            order[index] = order[index + step]
    order[place] = job


@inline
def _measure(floor: Any, tools: Sequencer, kind: int, own: int, count: int, first: int) -> tuple[Vector, Vector]:
    """Both measures of the order's first jobs, with the one at `own` moved to each of sixteen places."""
    trial, order = tools.trial, tools.walk.order
    length, work = begin_at(floor, tools.goal, trial, tools.walk, min(own, first))
    if kind == SWAP:
        length = write_swaps(trial, length, order, own, first, min(first + LANES, count))
    else:
        length = write_insertions(trial, length, order, count, own, 1, first)
    work += run(floor, tools.goal, trial, length)
    firsts = _read(trial, tools.first_reading)
    if tools.first_reading == SUM and tools.second_reading == SUM:
        restore(trial, 0)
        work += run(floor, tools.second_goal, trial, length)
    tools.state[0].work += work + 100
    return firsts, _read(trial, tools.second_reading)


@inline
def _offer(tools: Sequencer, kind: int, own: int, first: int, waiting: int, firsts: Vector, seconds: Vector) -> None:
    """Neighbours lie close together, so the point that beats one of them usually clears most of the lanes."""
    archive, order = tools.archive, tools.walk.order
    while waiting:
        number = first_bit(waiting)
        rival = points_up_to(archive, lane(firsts, number)) - 1
        if rival >= 0 and archive.second[rival] <= lane(seconds, number):
            waiting &= ~bits_of((firsts >= archive.first[rival]) & (seconds >= archive.second[rival]))
        else:
            stored = archive.orders[admit(archive, lane(firsts, number), lane(seconds, number))]
            copy(stored, order, len(order))
            shift(stored, kind, own, first + number)
            waiting &= waiting - 1


@inner
def try_job(floor: Any, tools: Sequencer, kind: int, own: int, count: int, ceiling: float) -> None:
    """Cost the moves of one job among the order's first `count`. Note the best below `ceiling`, the first of equals."""
    state = tools.state[0]
    for first in range(own + 1 if kind == SWAP else own if kind == STAY else 0, count, LANES):
        places = (1 << min(LANES, count - first)) - 1
        if kind == INSERT and first <= own <= first + LANES:
            # Moving back one place is the move of the job before, which leaves the (n − 1)² of section 4.3.
            places &= ~(3 << own - first >> 1)
        firsts, seconds = _measure(floor, tools, kind, own, count, first)
        if count == len(tools.walk.order):
            state.evaluations += count_bits(places)
            _offer(tools, kind, own, first, places, firsts, seconds)
        costs = select(mask_of(places), firsts * state.first_weight + seconds * state.second_weight, np.inf)
        if least(costs) < min(state.move_cost, ceiling):
            best = first_bit(bits_of(costs == least(costs)))
            state.move_cost, state.move_own, state.move_place = least(costs), own, first + best
            state.move_first, state.move_second = lane(firsts, best), lane(seconds, best)


@inline
def make_move(tools: Sequencer, kind: int) -> None:
    """Make the move that was noted."""
    state, walk = tools.state[0], tools.walk
    shift(walk.order, kind, state.move_own, state.move_place)
    changed_from(walk, min(state.move_own, state.move_place))
    state.cost, state.move_cost = state.move_cost, np.inf
    if state.placed == len(walk.order) and state.cost < state.best_cost:
        state.best_cost, state.best_first, state.best_second = state.cost, state.move_first, state.move_second


@inline
def take_up(tools: Sequencer, order: Array) -> None:
    """Work on another order from here on."""
    copy(tools.walk.order, order, len(order))
    changed_from(tools.walk, 0)


@inline
def may_go_on(tools: Sequencer, allowance: int) -> Any:
    state = tools.state[0]
    return state.work < allowance and state.evaluations < state.most_evaluations


@kernel
def time_order(floor: Any, goal: Goal, trial: Trial, order: Array) -> None:
    """Run an order, so that the floor records the machines that it chose."""
    restore(trial, 0)
    run(floor, goal, trial, write_span(trial, 0, order, 0, len(order)))
