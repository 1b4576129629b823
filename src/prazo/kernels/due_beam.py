"""Beam search that appends jobs to a plain line, for objectives that sum over jobs.

The guide follows Fernandez-Viagas, Valente and Framinan (2018): early in the order, idle time and earliness tell
most about what is to come; late in it, the cost so far does. Lanes hold sixteen candidate jobs. A guide needs no
exact arithmetic, so all is in 32-bit floats, in units of the mean operation time.
"""

from typing import NamedTuple

from prazo.kernels import ranking
from prazo.kernels.compiling import Array, inline, kernel
from prazo.kernels.lanes import (
    LANES,
    bits_of,
    first_bit,
    lane,
    like,
    load,
    mask_of,
    maximum,
    minimum,
    select,
    store,
    total,
)
from prazo.kernels.ranking import Ranking

# Columns of `Beam.totals`.
COST, EARLINESS, IDLE, WORK, LATENESS, TOTALS = range(6)


class Jobs(NamedTuple):
    """Jobs by due date, so that those already placed fill whole vectors, which are then skipped."""

    times: Array
    """A row per machine."""
    release: Array
    due: Array
    tardiness: Array
    tardy: Array
    completion: Array
    work: Array
    key: Array
    """Random words; a set of jobs is known by the exclusive or of its members'."""
    max_tardiness: float
    number: int


class Guide(NamedTuple):
    """The weights of what a partial order is judged by, beside its cost."""

    earliness: float
    idle: float
    owed: float
    """What unplaced jobs would cost if they ended `look_ahead` after this one."""
    look_ahead: float
    if_next: float
    """What unplaced jobs would cost, on average, if each came next."""
    front_idle: float
    """How much more the first machines' idle time counts than the last ones'."""
    work: float
    """The work of the placed jobs: short jobs first."""


class Beam(NamedTuple):
    """The first index of `free`, `unplaced`, `totals` and `key` is the depth's parity, and the second is the node."""

    free: Array
    unplaced: Array
    totals: Array
    key: Array
    parent: Array
    """By depth and node, as is `job`."""
    job: Array
    best: Ranking
    seen: Array
    ends: Array
    idles: Array
    idle_weight: Array


@inline
def _time_candidates(jobs: Jobs, beam: Beam, side: int, node: int, horizon: float) -> tuple[float, float, float]:
    """Fill in each job's end and idle time if it came next. Returns the sums behind the guide's look ahead."""
    free, unplaced = beam.free[side, node], beam.unplaced[side, node]
    if_next = owed = owed_rate = like(beam.ends, 0)
    for block in range(len(unplaced)):
        if not unplaced[block]:
            continue
        first, waiting = block * LANES, mask_of(unplaced[block])
        end, idle = load(jobs.release, first), like(beam.ends, 0)
        for machine in range(len(free)):
            start = maximum(end, free[machine])
            idle += (start - free[machine]) * beam.idle_weight[machine]
            end = start + load(jobs.times[machine], first)
        store(beam.ends, first, end)
        store(beam.idles, first, idle)
        due = load(jobs.due, first)
        weight = select(waiting, load(jobs.tardiness, first), 0)
        completion = select(waiting, load(jobs.completion, first), 0)
        if_next += maximum(end - due, 0) * weight + end * completion
        owed += maximum(horizon - due, 0) * weight + completion * horizon
        owed_rate += select(due < horizon, weight, 0) + completion
    return total(if_next), total(owed), total(owed_rate)


@inline
def _offer_children(jobs: Jobs, guide: Guide, beam: Beam, depth: int, node: int, width: int) -> int:
    side, done, left = depth % 2, depth / jobs.number, jobs.number - depth
    totals, unplaced = beam.totals[side, node], beam.unplaced[side, node]
    usual_end = beam.free[side, node, -1] + 1
    horizon = usual_end + guide.look_ahead
    if_next, owed, owed_rate = _time_candidates(jobs, beam, side, node, horizon)
    ahead = (left - 1) / jobs.number
    cost_weight, earliness_weight = (1 + done) / 2, guide.earliness * (1 + ahead) / 2 * (left > 1)
    owed_weight, blocks = guide.owed * cost_weight * (left > 1), 0
    shared = guide.if_next * if_next / (left + 1) * (left > 1) + owed_weight * (owed - owed_rate * usual_end)
    for block in range(len(unplaced)):
        if not unplaced[block]:
            continue
        blocks += 1
        first = block * LANES
        end, due = load(beam.ends, first), load(jobs.due, first)
        weight, completion, lateness = load(jobs.tardiness, first), load(jobs.completion, first), end - due
        cost = maximum(lateness, 0) * weight + end * completion + select(lateness > 0, load(jobs.tardy, first), 0)
        cost += maximum(lateness, totals[LATENESS]) * jobs.max_tardiness
        own_end = end + guide.look_ahead
        score = (
            (cost + totals[COST]) * cost_weight
            + (maximum(0 - lateness, 0) * weight + totals[EARLINESS]) * earliness_weight
            + (load(beam.idles, first) + totals[IDLE]) * (guide.idle * ahead)
            + (load(jobs.work, first) + totals[WORK]) * (guide.work * ahead)
            + (end * owed_rate - maximum(own_end - due, 0) * weight - own_end * completion) * owed_weight
            + shared
        )
        score = minimum(score, 1e30)
        hopeful = bits_of(score < ranking.cutoff(beam.best)) & unplaced[block]
        while hopeful:
            number = first_bit(hopeful)
            hopeful &= hopeful - 1
            if lane(score, number) < ranking.cutoff(beam.best):
                ranking.admit(beam.best, width, lane(score, number), node, first + number)
    return blocks


@inline
def _add_child(jobs: Jobs, beam: Beam, depth: int, parent: int, job: int, child: int) -> None:
    old, new = depth % 2, 1 - depth % 2
    before, after = beam.free[old, parent], beam.free[new, child]
    end, idle = jobs.release[job], 0.0
    for machine in range(len(before)):
        start = max(end, before[machine])
        idle += (start - before[machine]) * beam.idle_weight[machine]
        end = after[machine] = start + jobs.times[machine, job]
    for block in range(beam.unplaced.shape[2]):
        beam.unplaced[new, child, block] = beam.unplaced[old, parent, block]
    beam.unplaced[new, child, job // LANES] ^= 1 << job % LANES
    lateness, was, now = end - jobs.due[job], beam.totals[old, parent], beam.totals[new, child]
    cost = max(lateness, 0) * jobs.tardiness[job] + end * jobs.completion[job] + (lateness > 0) * jobs.tardy[job]
    now[COST], now[IDLE], now[WORK] = was[COST] + cost, was[IDLE] + idle, was[WORK] + jobs.work[job]
    now[EARLINESS] = was[EARLINESS] + max(-lateness, 0) * jobs.tardiness[job]
    now[LATENESS] = max(was[LATENESS], lateness)
    beam.key[new, child] = beam.key[old, parent] ^ jobs.key[job]
    beam.parent[depth, child], beam.job[depth, child] = parent, job


@kernel
def deepen(
    jobs: Jobs, guide: Guide, beam: Beam, width: int, depth: int, nodes: int, allowance: int
) -> tuple[int, int, int]:
    """Add jobs until the allowance is spent or all are placed. Returns the depth, its nodes and the work done."""
    machines, work = len(beam.idle_weight), 0
    while depth < jobs.number and work < allowance:
        for machine in range(1, machines):
            rank = machine + depth * (machines - machine) / jobs.number
            beam.idle_weight[machine] = (machines / rank) ** guide.front_idle
        ranking.clear(beam.best, 2 * width)
        for node in range(nodes):
            work += 40 + _offer_children(jobs, guide, beam, depth, node, 2 * width) * (machines + 10)
        # Many orders of the same jobs would crowd out all others, so only the best that ends in each job goes on.
        nodes = 0
        for place in range(ranking.sort(beam.best, 2 * width)):
            parent, job = beam.best.node[place], beam.best.job[place]
            key = beam.key[depth % 2, parent] ^ jobs.key[job] ^ (jobs.key[job] >> 1)
            if nodes < width and beam.seen[key % len(beam.seen)] != key:
                beam.seen[key % len(beam.seen)] = key
                _add_child(jobs, beam, depth, parent, job, nodes)
                nodes += 1
        work += width * (300 + 2 * machines) + 15 * machines
        depth += 1
    return depth, nodes, work
