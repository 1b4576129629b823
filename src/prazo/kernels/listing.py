"""Timing listings: whole schedules as one list of operations, each with its choice of machine.

Any listing that keeps each job's steps in order is a schedule. A lane's move lifts a few operations out and drops
them into other slots; slot s is just before position s. Sixteen moves then make one script.
"""

from typing import NamedTuple

from prazo.kernels.compiling import Array, inline, inner, serves
from prazo.kernels.lanes import ALL_LANES, LANES, load, mask_of, store
from prazo.kernels.plant import Plant, dispatch
from prazo.kernels.trial import Goal, Trial, assign, run, tally, write

NONE = 2**32 - 1


class Routes(NamedTuple):
    """A plant whose scripts are listings. A trial has a row for when each job is ready, from `first_job_row` on."""

    plant: Plant
    operation: Array
    """By choice, as are `job` and `is_last`."""
    job: Array
    is_last: Array
    first_option: Array
    """By choice: those that a step may take instead, where they end sooner."""
    option_stop: Array
    first_job_row: int
    ends: Array
    """By step of the last script: when it ended in each lane…"""
    chosen: Array
    """…and where."""


class Index(NamedTuple):
    """Ways into the current listing."""

    position: Array
    """By operation."""
    start: Array
    """By position, as are the positions `before` and `after` it on its machine."""
    before: Array
    after: Array
    last_on: Array
    """By machine."""


class Drops(NamedTuple):
    """The moves of all lanes. Each slot has a linked list of what is dropped there."""

    lifted: Array
    """By position: the lanes that lift it."""
    touched: Array
    """By job: the lanes that move it."""
    first: Array
    """By slot."""
    following: Array
    """By drop, as are the rest."""
    choice: Array
    origin: Array
    lane: Array
    count: Array


@serves(run, Routes)
def run_operations(routes: Routes, goal: Goal, trial: Trial, length: int) -> int:
    plant = routes.plant
    for step in range(length):
        choice, taking_part = trial.steps[step], mask_of(trial.lanes[step])
        job_row = (routes.first_job_row + routes.job[choice]) * LANES
        first, stop = routes.first_option[choice], routes.option_stop[choice]
        end, chosen = dispatch(plant, goal, trial, first, stop, load(trial.times, job_row), taking_part)
        store(routes.chosen, step * LANES, chosen)
        store(routes.ends, step * LANES, end)
        if routes.is_last[choice]:
            tally(goal, trial, routes.job[choice], end, taking_part)
        else:
            assign(trial.times, job_row, end, taking_part)
    return length * (2 + plant.work_per_choice)


@inline
def drop(drops: Drops, lane: int, origin: int, choice: int, slot: int) -> None:
    """What shares a slot keeps its old order, and so a job's steps and a machine's block keep theirs."""
    new = drops.count[0]
    drops.count[0] += 1
    drops.lifted[origin] |= lane
    drops.choice[new], drops.origin[new], drops.lane[new] = choice, origin, lane
    previous, following = NONE, drops.first[slot]
    while following != NONE and drops.origin[following] < origin:
        previous, following = following, drops.following[following]
    drops.following[new] = following
    if previous == NONE:
        drops.first[slot] = new
    else:
        drops.following[previous] = new


@inner
def write_moves(trial: Trial, drops: Drops, listing: Array) -> int:
    """Write the script of all lanes' moves, forget the moves, and return the script's length."""
    length = 0
    for slot in range(len(listing) + 1):
        dropped = drops.first[slot]
        while dropped != NONE:
            length = write(trial, length, drops.choice[dropped], drops.lane[dropped])
            dropped = drops.first[slot] = drops.following[dropped]
        if slot < len(listing):
            length = write(trial, length, listing[slot], ALL_LANES ^ drops.lifted[slot])
            drops.lifted[slot] = 0
    for job in range(len(drops.touched)):
        drops.touched[job] = 0
    drops.count[0] = 0
    return length


@inner
def adopt(routes: Routes, trial: Trial, index: Index, listing: Array, length: int, lane: int, by_start: bool) -> int:
    """Make one lane of the last script the listing, and return the work done.

    It is sorted by start, so that near slots are near in time.
    """
    count = work = 0
    for step in range(length):
        if trial.lanes[step] >> lane & 1:
            choice, place = routes.chosen[step * LANES + lane], count
            start = routes.ends[step * LANES + lane] - routes.plant.time[choice]
            while by_start and place > 0 and index.start[place - 1] > start:
                listing[place], index.start[place] = listing[place - 1], index.start[place - 1]
                place -= 1
            listing[place], index.start[place] = choice, start
            work += 6 + count - place
            count += 1
    for machine in range(len(index.last_on)):
        index.last_on[machine] = NONE
    for position in range(count):
        machine = routes.plant.machine[listing[position]]
        before = index.before[position] = index.last_on[machine]
        index.position[routes.operation[listing[position]]] = index.last_on[machine] = position
        index.after[position] = NONE
        if before != NONE:
            index.after[before] = position
    return work
