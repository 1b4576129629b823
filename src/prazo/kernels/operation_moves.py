"""Annealing over machine orders and choices of machine, for any shop and any objective.

Each lane draws its own move, one pass times all sixteen, and one is drawn by its Boltzmann weight.
"""

import math
from typing import Any, NamedTuple

from prazo.kernels.chance import below, draw, pick_lane
from prazo.kernels.compiling import Array, inline, inner, kernel, signed
from prazo.kernels.lanes import LANES, mask_of, select
from prazo.kernels.listing import NONE, Drops, Index, Routes, adopt, drop, write_moves
from prazo.kernels.trial import Goal, Trial, restore, run, steering_costs
from prazo.kernels.walk import Walk, arrive_in_lane

SHIFT, REASSIGN, EXCHANGE, SWAP_JOBS, MOVE_JOB, REORDER_JOBS = range(6)
LONGEST_BLOCK = 6
# These lanes move what holds up a costly job. The rest move anything, which makes room for later gains.
_AIMED_LANES = 11


class Mover(NamedTuple):
    """What moves are drawn from."""

    listing: Array
    places: Index
    drops: Drops
    chance: Array
    menu: Array
    """Kinds of move, each as often as it is to be drawn."""
    first_operation: Array
    first_choice: Array
    machine: Array
    time: Array
    operation: Array
    job: Array
    blocks: bool
    """Whether neighbours on a machine are worth moving together."""
    culprits: Array
    """Positions on the chain of operations that holds up one costly job."""


@inline
def _distance(chance: Array, longest: int) -> Any:
    """At least 1, and about as likely at every scale up to the longest."""
    scale = 1 << below(chance, 1 + below(chance, math.frexp(longest)[1]))
    return scale + below(chance, scale)


@inline
def _choice_on(mover: Mover, position: int, machine: int) -> Any:
    """The operation's choice on a machine, or its present one if it cannot run there."""
    operation = mover.operation[mover.listing[position]]
    for choice in range(mover.first_choice[operation], mover.first_choice[operation + 1]):
        if mover.machine[choice] == machine:
            return choice
    return mover.listing[position]


@inline
def _some_choice(mover: Mover, position: int) -> Any:
    """The quicker of two at random."""
    operation = mover.operation[mover.listing[position]]
    first = mover.first_choice[operation]
    count = mover.first_choice[operation + 1] - first
    one, other = first + below(mover.chance, count), first + below(mover.chance, count)
    return other if one == mover.listing[position] or (count > 3 and mover.time[other] < mover.time[one]) else one


@inline
def _slot_at(index: Index, time: int, lowest: int, highest: int) -> int:
    """The first slot between two whose operation starts at or after a time."""
    while lowest < highest:
        middle = (lowest + highest) >> 1
        early = index.start[middle] < time
        lowest, highest = middle + 1 if early else lowest, highest if early else middle
    return lowest


@inline
def _claim(mover: Mover, bit: int, position: int) -> bool:
    """A lane moves each job once at most, so that the steps that it checks against stay where they are."""
    job = mover.job[mover.listing[position]]
    free = not mover.drops.touched[job] & bit
    mover.drops.touched[job] |= bit
    return free


@inner
def _make_way(mover: Mover, bit: int, job: int, first: int, first_slot: int, last: int, last_slot: int) -> None:
    """Operations `first` to `last` of a job have moved: drag its other steps along as far as they must go."""
    index, listing = mover.places, mover.listing
    time, slot = index.start[min(first_slot, len(listing) - 1)], first_slot
    for operation in range(first - 1, mover.first_operation[job] - 1, -1):
        position = index.position[operation]
        if position < slot:
            break
        time -= mover.time[listing[position]]
        slot = _slot_at(index, time, 0, slot)
        drop(mover.drops, bit, position, listing[position], slot)
    time, slot = index.start[min(last_slot, len(listing) - 1)], last_slot
    for operation in range(last + 1, mover.first_operation[job + 1]):
        position = index.position[operation]
        if position >= slot:
            break
        time += mover.time[listing[index.position[operation - 1]]]
        slot = _slot_at(index, time, slot, len(listing))
        drop(mover.drops, bit, position, listing[position], slot)


@inner
def _place(mover: Mover, bit: int, position: int, machine: int, slot: int, size: int) -> None:
    """Move an operation, and the `size - 1` after it on its machine."""
    for _ in range(size):
        if position != NONE and _claim(mover, bit, position):
            choice = _choice_on(mover, position, machine)
            drop(mover.drops, bit, position, choice, slot)
            operation = mover.operation[choice]
            _make_way(mover, bit, mover.job[choice], operation, slot, operation, slot)
            position = mover.places.after[position]


@inline
def _along(mover: Mover, position: int, later: bool) -> Any:
    """Another position on the same machine, if there is one that way."""
    links = mover.places.after if later else mover.places.before
    for _ in range(_distance(mover.chance, len(mover.listing) // len(mover.places.last_on) + 1)):
        if links[position] == NONE:
            break
        position = links[position]
    return position


@inline
def _near_on(mover: Mover, position: int, machine: int) -> Any:
    """A position on a machine around the same time, or NONE if the machine has nothing to do."""
    if mover.places.last_on[machine] == NONE:
        return NONE
    found = min(position, mover.places.last_on[machine])
    while mover.machine[mover.listing[found]] != machine:
        found += 1
    dice = below(mover.chance, 4)
    return _along(mover, found, dice == 0) if dice < 3 else found


@inline
def _move_steps(mover: Mover, bit: int, position: int, other: int, swapping: bool) -> None:
    """Put some steps of one job beside the matching steps of another, or swap them: all, the first or the last few."""
    index, listing = mover.places, mover.listing
    if not (_claim(mover, bit, position) and _claim(mover, bit, other)):
        return
    job, other_job = mover.job[listing[position]], mover.job[listing[other]]
    own = mover.operation[listing[position]]
    offset = mover.operation[listing[other]] - signed(own)
    first = max(signed(mover.first_operation[job]), mover.first_operation[other_job] - offset)
    last = min(signed(mover.first_operation[job + 1]), mover.first_operation[other_job + 1] - offset) - 1
    dice = draw(mover.chance)
    first, last = signed(own) if dice & 3 == 1 else first, signed(own) if dice & 3 == 2 else last
    behind = not swapping and other > position
    for operation in range(first, last + 1):
        here, there = index.position[operation], index.position[operation + offset]
        drop(mover.drops, bit, here, _choice_on(mover, here, mover.machine[listing[there]]), there + behind)
        if swapping:
            drop(mover.drops, bit, there, _choice_on(mover, there, mover.machine[listing[here]]), here)
    _make_way(
        mover, bit, job, first, index.position[first + offset] + behind, last, index.position[last + offset] + behind
    )
    if swapping:
        _make_way(mover, bit, other_job, first + offset, index.position[first], last + offset, index.position[last])


@inline
def _reorder_job(mover: Mover, bit: int, position: int) -> None:
    """Where all machines follow one order, the listing goes job by job: move a job whole, or change its machines."""
    index, listing, job = mover.places, mover.listing, mover.job[mover.listing[position]]
    if not _claim(mover, bit, position):
        return
    slot, dice = signed(index.position[mover.first_operation[job]]), below(mover.chance, 6)
    if dice < 2:
        other = _along(mover, position, dice == 0) if below(mover.chance, 2) else below(mover.chance, len(listing))
        other_job = mover.job[listing[other]]
        behind = other > position
        slot = index.position[mover.first_operation[other_job + behind] - behind] + behind
    for operation in range(mover.first_operation[job], mover.first_operation[job + 1]):
        here = index.position[operation]
        changing = (here == position and dice > 0) or not below(mover.chance, 8)
        drop(mover.drops, bit, here, _some_choice(mover, here) if changing else listing[here], slot)


@inner
def _draw_move(mover: Mover, bit: int, position: int) -> None:
    chance, listing = mover.chance, mover.listing
    kind = mover.menu[below(chance, len(mover.menu))]
    machine = mover.machine[listing[position]]
    target = machine if kind == SHIFT else mover.machine[_some_choice(mover, position)]
    if target != machine and kind != REASSIGN and not below(chance, 4):
        target = machine
    other = _along(mover, position, below(chance, 2) == 0) if target == machine else _near_on(mover, position, target)
    dice = draw(chance) if mover.blocks else 0
    size = 1 + (dice & 1) * below(chance, LONGEST_BLOCK)
    if kind == REORDER_JOBS:
        for turn in range(1 + (other != NONE and below(chance, 2))):
            _reorder_job(mover, bit, other if turn else position)
    elif other == NONE:
        _place(mover, bit, position, target, position, size)
    elif other == position:
        return
    elif kind in (SWAP_JOBS, MOVE_JOB):
        _move_steps(mover, bit, position, other, kind == SWAP_JOBS)
    elif kind == EXCHANGE:
        _place(mover, bit, position, target, other, size)
        _place(mover, bit, other, machine, position, 1 + (dice >> 1 & 1) * below(chance, LONGEST_BLOCK))
    else:
        behind = other > position if target == machine else below(chance, 2) == 0
        _place(mover, bit, position, target, _free_slot(mover, position, other, behind), size)


@inline
def _free_slot(mover: Mover, position: int, other: int, behind: bool) -> Any:
    """Of the slots next to `other` on its machine, the one nearest to `position`, which disturbs its job least."""
    neighbour = mover.places.after[other] if behind else mover.places.before[other]
    if behind:
        return max(other + 1, min(position, signed(neighbour)))
    return min(signed(other), max(position, 0 if neighbour == NONE else neighbour + 1))


@inline
def _end_at(mover: Mover, position: int) -> Any:
    return mover.places.start[position] + mover.time[mover.listing[position]]


@inline
def _costly_job(mover: Mover, goal: Goal) -> Any:
    """A late job at random, or else the one that sets a peak."""
    jobs, sums = len(goal.due), below(mover.chance, 4)
    found = first = below(mover.chance, jobs)
    highest = -math.inf
    for turn in range(jobs):
        job = first + turn - jobs * (first + turn >= jobs)
        end = _end_at(mover, mover.places.position[mover.first_operation[job + 1] - 1])
        lateness = end - goal.due[job]
        if sums and (goal.completion[job] or (lateness > 0 and goal.tardiness[job] + goal.tardy[job])):
            return job
        peak = end * goal.makespan + lateness * (goal.max_tardiness + goal.max_lateness)
        if peak > highest:
            found, highest = job, peak
    return found


@inner
def _find_culprits(mover: Mover, goal: Goal) -> int:
    """Go back from a costly job's end, to whatever each operation waited for. Returns how many there are."""
    index, job, count = mover.places, _costly_job(mover, goal), 0
    position = index.position[mover.first_operation[job + 1] - 1]
    while position != NONE:
        mover.culprits[count] = position
        count += 1
        choice, waited_for = mover.listing[position], index.before[position]
        if mover.operation[choice] > mover.first_operation[mover.job[choice]]:
            step_before = index.position[mover.operation[choice] - 1]
            if waited_for == NONE or _end_at(mover, step_before) >= index.start[position]:
                waited_for = step_before
        position = waited_for
    return count


@kernel
def anneal_operations(
    routes: Routes, goal: Goal, trial: Trial, walk: Walk, mover: Mover, heat: float, allowance: int
) -> int:
    """Move at one temperature until the allowance of work is spent, and return the work done."""
    status, work, by_start = walk.status[0], 0, mover.menu[0] != REORDER_JOBS
    while work < allowance or status.marks == 0:
        moved, culprits = 0, _find_culprits(mover, goal) if status.marks else 0
        for number in range(LANES * status.marks):
            before = mover.drops.count[0]
            aimed = number < _AIMED_LANES
            place = below(walk.chance, culprits if aimed else len(walk.order))
            _draw_move(mover, 1 << number, signed(mover.culprits[place]) if aimed else place)
            moved |= (mover.drops.count[0] > before) << number
        length = write_moves(trial, mover.drops, walk.order)
        restore(trial, 0)
        work += 1000 + run(routes, goal, trial, length)
        options = steering_costs(goal, trial)
        picked = (
            pick_lane(walk.chance, select(mask_of(moved), options, math.inf), status.cost, heat) if status.marks else 0
        )
        status.marks = 1
        if picked >= 0:
            work += adopt(routes, trial, mover.places, walk.order, length, picked, by_start)
            arrive_in_lane(goal, trial, walk, picked)
    return work
