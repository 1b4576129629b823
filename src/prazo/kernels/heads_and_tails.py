"""Inserting jobs into a plain line's one order, for a cost that is a longest path.

Heads and tails cost a job at every place in one pass (Taillard, 1990), and each lane lifts a different job.
"""

from typing import NamedTuple

from prazo.kernels.chance import below, draw
from prazo.kernels.compiling import Array, inline, inner, serves, signed
from prazo.kernels.greedy_paths import Paths, improve, longest_path, put_back, take_out
from prazo.kernels.lanes import (
    LANES,
    Vector,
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
from prazo.kernels.walk import Walk, exchange


class Lifted(NamedTuple):
    """One value per lane in all but `in_lanes`."""

    in_lanes: Array
    """By position: the bit of the lane that lifts its job."""
    position: Array
    times: Array
    """By machine, and then the release and the delivery."""
    heads: Array
    tails: Array
    """By position and machine. The extra column is the longest path that begins at a release from there on."""


@inline
def _lift(paths: Paths, lifted: Lifted, order: Array, number: int, position: int) -> None:
    job, machines = order[position], paths.times.shape[1]
    lifted.in_lanes[position] |= 1 << number
    lifted.position[number] = position
    for machine in range(machines):
        lifted.times[machine, number] = paths.times[job, machine]
    lifted.times[machines, number], lifted.times[machines + 1, number] = paths.release[job], paths.delivery[job]


@inline
def _fill_tails(paths: Paths, lifted: Lifted, order: Array, count: int) -> None:
    tails, machines = lifted.tails, paths.times.shape[1]
    row_size = (machines + 1) * LANES
    for column in range(machines + 1):
        store(tails, count * row_size + column * LANES, -paths.never)
    for position in range(count - 1, -1, -1):
        job, absent, row = order[position], mask_of(lifted.in_lanes[position]), position * row_size
        times, tail = paths.times[job], like(tails, paths.delivery[job])
        for machine in range(machines - 1, -1, -1):
            following = load(tails, row + row_size + machine * LANES)
            tail = maximum(tail, following) + times[machine]
            store(tails, row + machine * LANES, select(absent, following, tail))
        following = load(tails, row + row_size + machines * LANES)
        store(tails, row + machines * LANES, select(absent, following, maximum(following, tail + paths.release[job])))


@inner
def best_places(paths: Paths, lifted: Lifted, order: Array, count: int, chance: Array) -> tuple[Vector, Vector]:
    """For each lane's job, the shortest longest path, and the position before which it must go for that.

    A job's own place does not count, so that a search can drift among equals. Ties fall by chance.
    """
    _fill_tails(paths, lifted, order, count)
    heads, tails, machines = lifted.heads, lifted.tails, paths.times.shape[1]
    for machine in range(machines):
        store(heads, machine * LANES, paths.machine_ready[machine])
    release, delivery = load(lifted.times, machines * LANES), load(lifted.times, (machines + 1) * LANES)
    own, before = load(lifted.position, 0), like(heads, -paths.never)
    best, best_place, ties = like(heads, paths.never), own, like(heads, 0)
    for position in range(count + 1):
        job, absent = order[min(position, count - 1)], mask_of(lifted.in_lanes[position])
        times, row = paths.times[job], position * (machines + 1) * LANES
        inserted, end = release, like(heads, paths.release[job])
        longest = maximum(before, load(tails, row + machines * LANES))
        for machine in range(machines):
            free = load(heads, machine * LANES)
            inserted = maximum(inserted, free) + load(lifted.times, machine * LANES)
            longest = maximum(longest, inserted + load(tails, row + machine * LANES))
            end = maximum(end, free) + times[machine]
            store(heads, machine * LANES, select(absent, free, end))
        longest = select((own == position) | (own == position - 1), paths.never, maximum(longest, inserted + delivery))
        lot = like(heads, draw(chance) >> 2)
        better = (longest < best) | ((longest == best) & (lot > ties))
        best, best_place, ties = (
            select(better, longest, best),
            select(better, position, best_place),
            select(better, lot, ties),
        )
        before = select(absent, before, maximum(before, end + paths.delivery[job]))
    for number in range(LANES):
        lifted.in_lanes[lifted.position[number]] = 0
    return best, best_place


@serves(longest_path, Lifted)
def _longest_path(lifted: Lifted, paths: Paths, walk: Walk) -> int:
    heads, longest = lifted.heads, -paths.never
    for machine in range(len(heads)):
        heads[machine, 0] = paths.machine_ready[machine]
    for job in walk.order[: walk.status[0].marks]:
        end = signed(paths.release[job])
        for machine in range(len(heads)):
            end = heads[machine, 0] = max(end, heads[machine, 0]) + paths.times[job, machine]
        longest = max(longest, end + paths.delivery[job])
    return longest


@inline
def _move(walk: Walk, position: int, place: int) -> None:
    if place < position:
        exchange(walk.order, walk.spare, place, position, position, position + 1)
    else:
        exchange(walk.order, walk.spare, position, position + 1, position + 1, place)


@serves(take_out, Lifted)
def _take_out(lifted: Lifted, paths: Paths, walk: Walk, position: int) -> None:
    _move(walk, position, walk.status[0].marks)


@serves(improve, Lifted)
def _improve(lifted: Lifted, paths: Paths, walk: Walk) -> int:
    """Try sixteen jobs, spread evenly over the order, and make the best move unless it loses."""
    status = walk.status[0]
    count, stride = status.marks, -(-status.marks // LANES)
    status.cursor = (status.cursor + 1) % stride
    for number in range(LANES):
        _lift(paths, lifted, walk.order, number, (status.cursor + number * stride) % count)
    lengths, places = best_places(paths, lifted, walk.order, count, walk.chance)
    shortest = least(lengths)
    if shortest <= status.cost:
        tied, turn = bits_of(lengths == shortest), below(walk.chance, LANES)
        number = first_bit((tied | tied << LANES) >> turn << turn) % LANES
        _move(walk, lifted.position[number], lane(places, number))
        status.cost = shortest
    return LANES


@serves(put_back, Lifted)
def _put_back(lifted: Lifted, paths: Paths, walk: Walk) -> None:
    status = walk.status[0]
    status.cost = longest_path(lifted, paths, walk)
    for number in range(LANES):
        _lift(paths, lifted, walk.order, number, status.marks - 1)
    lengths, places = best_places(paths, lifted, walk.order, status.marks, walk.chance)
    if lane(lengths, 0) <= status.cost:
        _move(walk, status.marks - 1, lane(places, 0))
        status.cost = lane(lengths, 0)
