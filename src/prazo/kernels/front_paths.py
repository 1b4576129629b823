"""Makespan against the largest lateness on a plain line with one order.

Both are longest paths from the same heads, so with a second set of tails one pass costs sixteen jobs at every place
in both measures. Each such order is offered to the archive.
"""

import math
from typing import NamedTuple

from prazo.kernels.chance import below, draw
from prazo.kernels.compiling import Array, inline, inner, serves, signed
from prazo.kernels.front_archive import Shelf, admit_next
from prazo.kernels.front_trial import aimed
from prazo.kernels.greedy_paths import Paths, improve, longest_path, put_back, take_out
from prazo.kernels.heads_and_tails import Lifted, _lift, _move
from prazo.kernels.lanes import (
    LANES,
    Vector,
    as_floats,
    bits_of,
    first_bit,
    lane,
    least,
    like,
    load,
    mask_of,
    maximum,
    select,
    store,
)
from prazo.kernels.walk import Walk, copy, exchange


class TwoPeaks(NamedTuple):
    lifted: Lifted
    """Its tails have two vectors for each column: to the last end, and to the largest lateness."""
    shelf: Shelf
    aim: Array
    least_makespan: int
    least_lateness: int


@inline
def _fill_tails(paths: Paths, lifted: Lifted, order: Array, count: int) -> None:
    tails, machines = lifted.tails, paths.times.shape[1]
    row_size = 2 * (machines + 1) * LANES
    for column in range(2 * (machines + 1)):
        store(tails, count * row_size + column * LANES, -paths.never)
    for position in range(count - 1, -1, -1):
        job, absent, row = order[position], mask_of(lifted.in_lanes[position]), position * row_size
        times, span, late = paths.times[job], like(tails, 0), like(tails, paths.delivery[job])
        for machine in range(machines - 1, -1, -1):
            here = row + 2 * machine * LANES
            next_span, next_late = load(tails, here + row_size), load(tails, here + row_size + LANES)
            span, late = maximum(span, next_span) + times[machine], maximum(late, next_late) + times[machine]
            store(tails, here, select(absent, next_span, span))
            store(tails, here + LANES, select(absent, next_late, late))
        here = row + 2 * machines * LANES
        next_span, next_late = load(tails, here + row_size), load(tails, here + row_size + LANES)
        store(tails, here, select(absent, next_span, maximum(next_span, span + paths.release[job])))
        store(tails, here + LANES, select(absent, next_late, maximum(next_late, late + paths.release[job])))


@inline
def _offer(bench: TwoPeaks, walk: Walk, lanes: int, position: int, spans: Vector, lates: Vector) -> None:
    """Each lane's order has its job moved to before a position."""
    while lanes:
        number, place, lanes = admit_next(bench.shelf, lanes, spans, lates, like(bench.aim, 0))
        if place >= 0:
            order, own = bench.shelf.orders[place], signed(bench.lifted.position[number])
            copy(order, walk.order, len(order))
            middle = own + (own < position)
            exchange(order, walk.spare, min(own, position), middle, middle, max(own + 1, position))


@inner
def _best_places(bench: TwoPeaks, paths: Paths, walk: Walk) -> tuple[Vector, Vector]:
    """For each lane's job, the least cost away from its own place, and the position before which it goes for that."""
    lifted, order, count, machines = bench.lifted, walk.order, walk.status[0].marks, paths.times.shape[1]
    _fill_tails(paths, lifted, order, count)
    heads, tails = lifted.heads, lifted.tails
    for machine in range(machines):
        store(heads, machine * LANES, paths.machine_ready[machine])
    release, delivery = load(lifted.times, machines * LANES), load(lifted.times, (machines + 1) * LANES)
    own, before = load(lifted.position, 0), like(heads, bench.least_lateness)
    best, best_place, ties = like(bench.aim, math.inf), own, like(heads, 0)
    for position in range(count + 1):
        job, absent = order[min(position, count - 1)], mask_of(lifted.in_lanes[position])
        times, row = paths.times[job], 2 * position * (machines + 1) * LANES
        inserted, end = release, like(heads, paths.release[job])
        span = maximum(load(tails, row + 2 * machines * LANES), bench.least_makespan)
        late = maximum(load(tails, row + (2 * machines + 1) * LANES), before)
        for machine in range(machines):
            free = load(heads, machine * LANES)
            inserted = maximum(inserted, free) + load(lifted.times, machine * LANES)
            span = maximum(span, inserted + load(tails, row + 2 * machine * LANES))
            late = maximum(late, inserted + load(tails, row + (2 * machine + 1) * LANES))
            end = maximum(end, free) + times[machine]
            store(heads, machine * LANES, select(absent, free, end))
        spans, lates = as_floats(maximum(span, inserted)), as_floats(maximum(late, inserted + delivery))
        moved = (own != position) & (own != position - 1)
        if count == len(order):
            _offer(bench, walk, bits_of(moved), position, spans, lates)
        cost, lot = aimed(bench.aim, 0, spans) + aimed(bench.aim, 1, lates), like(heads, draw(walk.chance) >> 2)
        better = moved & ((cost < best) | ((cost == best) & (lot > ties)))
        best, best_place = select(better, cost, best), select(better, position, best_place)
        ties = select(better, lot, ties)
        before = select(absent, before, maximum(before, end + paths.delivery[job]))
    for number in range(LANES):
        lifted.in_lanes[lifted.position[number]] = 0
    return best, best_place


@serves(longest_path, TwoPeaks)
def _cost(bench: TwoPeaks, paths: Paths, walk: Walk) -> float:
    heads, span, late = bench.lifted.heads, bench.least_makespan, bench.least_lateness
    for machine in range(len(heads)):
        heads[machine, 0] = paths.machine_ready[machine]
    for job in walk.order[: walk.status[0].marks]:
        end = signed(paths.release[job])
        for machine in range(len(heads)):
            end = heads[machine, 0] = max(end, heads[machine, 0]) + paths.times[job, machine]
        span, late = max(span, end), max(late, end + paths.delivery[job])
    spans, lates = like(bench.aim, span), like(bench.aim, late)
    if walk.status[0].marks == len(walk.order):
        _, place, _ = admit_next(bench.shelf, 1, spans, lates, like(bench.aim, 0))
        if place >= 0:
            copy(bench.shelf.orders[place], walk.order, len(walk.order))
    return lane(aimed(bench.aim, 0, spans) + aimed(bench.aim, 1, lates), 0)  # type: ignore[no-any-return]


@serves(take_out, TwoPeaks)
def _take_out(bench: TwoPeaks, paths: Paths, walk: Walk, position: int) -> None:
    _move(walk, position, walk.status[0].marks)


@serves(improve, TwoPeaks)
def _improve(bench: TwoPeaks, paths: Paths, walk: Walk) -> int:
    status = walk.status[0]
    stride = -(-status.marks // LANES) if status.marks > 2 * LANES else 1
    status.cursor = (status.cursor + (1 if stride > 1 else LANES)) % status.marks
    for number in range(LANES):
        _lift(paths, bench.lifted, walk.order, number, (status.cursor + number * stride) % status.marks)
    costs, places = _best_places(bench, paths, walk)
    lowest = least(costs)
    if lowest <= status.cost:
        tied, turn = bits_of(costs == lowest), below(walk.chance, LANES)
        number = first_bit((tied | tied << LANES) >> turn << turn) % LANES
        _move(walk, bench.lifted.position[number], lane(places, number))
        status.cost = lowest
    return LANES


@serves(put_back, TwoPeaks)
def _put_back(bench: TwoPeaks, paths: Paths, walk: Walk) -> None:
    status = walk.status[0]
    status.cost = longest_path(bench, paths, walk)
    for number in range(LANES):
        _lift(paths, bench.lifted, walk.order, number, status.marks - 1)
    costs, places = _best_places(bench, paths, walk)
    if lane(costs, 0) <= status.cost:
        _move(walk, status.marks - 1, lane(places, 0))
        status.cost = lane(costs, 0)
