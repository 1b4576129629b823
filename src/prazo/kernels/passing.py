"""Inserting a job into a plain line where each machine has its own order, for a cost that is a longest path.

A job goes in straight, or at some machine passes or is passed by its neighbour (Benavides and Ritt, 2018). Heads and
tails price all such insertions, sixteen places at a time. Where other jobs pass each other around a place the price
is too low, so each lane's cheapest insertion is then timed in full.

A walk's order holds the machines' orders one after another.
"""

import math
from typing import NamedTuple

from prazo.kernels.chance import below, pick_lane
from prazo.kernels.compiling import Array, inline, inner, serves
from prazo.kernels.greedy_paths import Paths, improve, longest_path, put_back, take_out
from prazo.kernels.lanes import LANES, Vector, as_floats, lane, lane_numbers, like, load, maximum, select, store
from prazo.kernels.walk import Walk

_FROZEN = 1e-6


class Passing(NamedTuple):
    heads: Array
    """By machine and place, as are `tails` and `times`: when the job before the place ends."""
    tails: Array
    times: Array
    by_job: Array
    ends: Array
    """By job and lane."""
    onward: Array
    """By machine: four vectors that describe the inserted job's way from there on."""
    left_from: Array
    """By machine: where the job last taken out was."""


class Insertions(NamedTuple):
    """In each lane, the job takes place `early` on the machines before `turn`, and `late` on the others."""

    early: Vector
    turn: Vector
    late: Vector


@inner
def _fill_heads(bench: Passing, paths: Paths, walk: Walk, count: int) -> int:
    by_job, longest = bench.by_job, -paths.never
    for job in walk.order[:count]:
        by_job[job] = paths.release[job]
    for machine in range(len(bench.heads)):
        order, heads, times = walk.order[machine * len(paths.release) :], bench.heads[machine], bench.times[machine]
        free = heads[0] = paths.machine_ready[machine]
        for place in range(count):
            job = order[place]
            time = times[place] = paths.times[job, machine]
            free = by_job[job] = heads[place + 1] = max(free, by_job[job]) + time
    for job in walk.order[:count]:
        longest = max(longest, by_job[job] + paths.delivery[job])
    return longest


@inner
def _fill_tails(bench: Passing, paths: Paths, walk: Walk, count: int) -> None:
    by_job = bench.by_job
    for job in walk.order[:count]:
        by_job[job] = paths.delivery[job]
    for machine in range(len(bench.tails) - 1, -1, -1):
        order, tails, times = walk.order[machine * len(paths.release) :], bench.tails[machine], bench.times[machine]
        tail = tails[count] = -paths.never
        for place in range(count - 1, -1, -1):
            tail = by_job[order[place]] = tails[place] = max(tail, by_job[order[place]]) + times[place]


@inline
def _look_onward(bench: Passing, paths: Paths, job: int, first: int) -> None:
    """The job's tail from a place and the longest path that joins it there or further on; that path from the next
    place; and the tail of the job that it would then follow."""
    tail = next_tail = like(bench.tails, paths.delivery[job])
    joining = next_joining = neighbour = like(bench.tails, -paths.never)
    for machine in range(len(bench.tails) - 1, 0, -1):
        heads, tails, time = bench.heads[machine], bench.tails[machine], paths.times[job, machine]
        tail, next_tail = maximum(tail, load(tails, first)) + time, maximum(next_tail, load(tails, first + 1)) + time
        joining = maximum(joining, load(heads, first) + tail)
        next_joining = maximum(next_joining, load(heads, first + 1) + next_tail)
        neighbour = maximum(neighbour, next_tail) + load(bench.times[machine], first)
        onward = bench.onward[machine]
        store(onward, 0, tail)
        store(onward, LANES, joining)
        store(onward, 2 * LANES, next_joining)
        store(onward, 3 * LANES, neighbour)


@inline
def _cheapest(bench: Passing, paths: Paths, job: int, count: int) -> Insertions:
    """By the longest path through the job. A `code` is twice the turn, plus one if the job is the one that passes."""
    machines, zero = len(bench.heads), like(bench.heads, 0)
    best, best_place, best_code = zero + paths.never, zero, zero + 2 * machines
    for first in range(0, count + 1, LANES):
        _look_onward(bench, paths, job, first)
        end = next_end = neighbour = zero + paths.release[job]
        leaving = next_leaving = zero - paths.never
        length, code = zero + paths.never, zero
        for machine in range(machines):
            heads, tails, time = bench.heads[machine], bench.tails[machine], paths.times[job, machine]
            end, next_end = maximum(end, load(heads, first)) + time, maximum(next_end, load(heads, first + 1)) + time
            leaving = maximum(leaving, end + load(tails, first))
            next_leaving = maximum(next_leaving, next_end + load(tails, first + 1))
            neighbour = maximum(neighbour, end) + load(bench.times[machine], first)
            if machine + 1 < machines:
                onward = bench.onward[machine + 1]
                passed = maximum(maximum(leaving, load(onward, 2 * LANES)), neighbour + load(onward, 3 * LANES))
                passing = maximum(maximum(next_leaving, load(onward, LANES)), next_end + load(onward, 0))
                length, code = select(passed < length, passed, length), select(passed < length, 2 * machine + 2, code)
                length, code = (
                    select(passing < length, passing, length),
                    select(passing < length, 2 * machine + 3, code),
                )
        place, straight = lane_numbers(bench.heads) + first, maximum(leaving, end + paths.delivery[job])
        plain = (straight <= length) | (place == count)
        length, code = select(plain, straight, length), select(plain, 2 * machines, code)
        better = (length < best) & (place <= count)
        best, best_place = select(better, length, best), select(better, place, best_place)
        best_code = select(better, code, best_code)
    passes = best_code & 1
    return Insertions(best_place + passes, (best_code - passes), best_place + 1 - passes)


@inline
def _time_in_full(bench: Passing, paths: Paths, walk: Walk, job: int, count: int, where: Insertions) -> Vector:
    ends, end = bench.ends, like(bench.ends, paths.release[job])
    for other in walk.order[:count]:
        store(ends, other * LANES, paths.release[other])
    for machine in range(len(bench.heads)):
        order, times, time = walk.order[machine * len(paths.release) :], bench.times[machine], paths.times[job, machine]
        own_place = select(where.turn > 2 * machine, where.early, where.late)
        free, ready = like(ends, paths.machine_ready[machine]), end
        for place in range(count):
            free = select(own_place == place, maximum(free, ready) + time, free)
            end = select(own_place == place, free, end)
            free = maximum(free, load(ends, order[place] * LANES)) + times[place]
            store(ends, order[place] * LANES, free)
        end = select(own_place == count, maximum(free, ready) + time, end)
    longest = end + paths.delivery[job]
    for other in walk.order[:count]:
        longest = maximum(longest, load(ends, other * LANES) + paths.delivery[other])
    return longest


@inline
def _bring_forward(order: Array, last: int, place: int) -> None:
    job = order[last]
    for position in range(last, place, -1):
        order[position] = order[position - 1]
    order[place] = job


@inner
def _insert(bench: Passing, paths: Paths, walk: Walk, to_match: float) -> None:
    """Move the last job in place to its best insertion, or to where it was if that is better than all of them."""
    status = walk.status[0]
    count = status.marks - 1
    job = walk.order[count]
    _fill_heads(bench, paths, walk, count)
    _fill_tails(bench, paths, walk, count)
    where = _cheapest(bench, paths, job, count)
    lengths = as_floats(_time_in_full(bench, paths, walk, job, count, where))
    picked = pick_lane(walk.chance, lengths, to_match + 0.5, _FROZEN)
    for machine in range(len(bench.heads)):
        place = bench.left_from[machine]
        if picked >= 0:
            place = lane(select(where.turn > 2 * machine, where.early, where.late), picked)
        _bring_forward(walk.order[machine * len(paths.release) :], count, place)
    if picked >= 0:
        status.cost = lane(lengths, picked)


@serves(longest_path, Passing)
def _longest_path(bench: Passing, paths: Paths, walk: Walk) -> int:
    return _fill_heads(bench, paths, walk, walk.status[0].marks)


@serves(take_out, Passing)
def _take_out(bench: Passing, paths: Paths, walk: Walk, position: int) -> None:
    job, last = walk.order[position], walk.status[0].marks - 1
    for machine in range(len(bench.heads)):
        order, place, carried = walk.order[machine * len(paths.release) :], last, job
        while order[place] != job:
            order[place], carried = carried, order[place]
            place -= 1
        order[place], bench.left_from[machine] = carried, place


@serves(put_back, Passing)
def _put_back(bench: Passing, paths: Paths, walk: Walk) -> None:
    _insert(bench, paths, walk, math.inf)


@serves(improve, Passing)
def _improve(bench: Passing, paths: Paths, walk: Walk) -> int:
    take_out(bench, paths, walk, below(walk.chance, walk.status[0].marks))
    _insert(bench, paths, walk, walk.status[0].cost)
    return 1
