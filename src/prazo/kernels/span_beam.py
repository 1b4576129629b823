"""Beam search that builds a plain line's order from both ends, for makespan.

After Libralesso, Focke, Secardin and Jost (2022). Each node grows at the end that leaves fewer children under the
best makespan. The guide moves, as the order fills, from the share of time that machines idle to the machine bound.
To that we add a risk, which grows with every machine whose own bound is near the best makespan.
Lanes hold sixteen candidate jobs, in 32-bit floats. The back end is the front end of the line run backwards.
"""

from typing import NamedTuple

from prazo.kernels import ranking
from prazo.kernels.compiling import Array, inline, kernel
from prazo.kernels.lanes import (
    LANES,
    bits_of,
    count_bits,
    first_bit,
    lane,
    like,
    load,
    mask_of,
    maximum,
    select,
    store,
    total,
)
from prazo.kernels.ranking import Ranking

_NEVER_ZERO = 1e-20
# In mean operation times. It keeps one machine that is close to the best makespan from outweighing all others.
_MARGIN = 0.2


class Ends(NamedTuple):
    """`free`, `idle` and `left` go by the depth's parity, node, end, and machine as that end counts them."""

    times: Array
    """By end, machine and job."""
    free: Array
    idle: Array
    left: Array
    """The work of the unplaced jobs."""
    idle_share: Array
    unplaced: Array
    parent: Array
    """By depth and node, as is `move`: twice the job, plus the end that it went to."""
    move: Array
    best: Ranking
    bounds: Array
    """By end and job, as are `shares` and `risks`."""
    shares: Array
    risks: Array
    jobs: int


class Blend(NamedTuple):
    """The weights of what a node is judged by, beside its risk."""

    idle: float
    bound: float


@inline
def _time_candidates(ends: Ends, side: int, node: int, end: int, to_beat: float) -> tuple[int, float]:
    """Fill in each job's figures at one end. Returns how many may beat the best, and the sum of their bounds."""
    free, other, unplaced = ends.free[side, node, end], ends.free[side, node, 1 - end], ends.unplaced[side, node]
    idle, left, last = ends.idle[side, node, end], ends.left[side, node, end], len(free) - 1
    hopeful, bounds = 0, like(free, 0)
    for block in range(len(unplaced)):
        if not unplaced[block]:
            continue
        finish, risk, bound, share = like(free, _NEVER_ZERO), like(free, 0), like(free, 0), like(free, 0)
        for machine in range(len(free)):
            start = maximum(finish, free[machine])
            here = start + (left[machine] + other[last - machine])
            bound = maximum(bound, here)
            risk += 1 / (_MARGIN + to_beat - here)
            finish = start + load(ends.times[end, machine], block * LANES)
            share += (start + (idle[machine] - free[machine])) / finish
        store(ends.bounds[end], block * LANES, bound)
        store(ends.risks[end], block * LANES, risk)
        store(ends.shares[end], block * LANES, share)
        under = mask_of(unplaced[block]) & (bound < to_beat)
        hopeful += count_bits(bits_of(under))
        bounds += select(under, bound, 0)
    return hopeful, total(bounds)


@inline
def _offer_children(ends: Ends, depth: int, node: int, width: int, blend: Blend, to_beat: float) -> None:
    side, done = depth % 2, (depth + 1) / ends.jobs
    at_front, front_bounds = _time_candidates(ends, side, node, 0, to_beat)
    at_back, back_bounds = _time_candidates(ends, side, node, 1, to_beat)
    end = int(at_back < at_front or (at_back == at_front and back_bounds > front_bounds))
    for block in range(ends.unplaced.shape[2]):
        bound = load(ends.bounds[end], block * LANES)
        share = load(ends.shares[end], block * LANES) + ends.idle_share[side, node, 1 - end]
        score = load(ends.risks[end], block * LANES) + share * (blend.idle * (1 - done)) + bound * (blend.bound * done)
        hopeful = bits_of((bound < to_beat) & (score < ranking.cutoff(ends.best))) & ends.unplaced[side, node, block]
        while hopeful:
            number = first_bit(hopeful)
            hopeful &= hopeful - 1
            if lane(score, number) < ranking.cutoff(ends.best):
                ranking.admit(ends.best, width, lane(score, number), node, 2 * (block * LANES + number) + end)


@inline
def _add_child(ends: Ends, depth: int, parent: int, move: int, child: int) -> None:
    old, new, job, end, machines = depth % 2, 1 - depth % 2, move // 2, move % 2, ends.times.shape[1]
    finish, share = 0.0, 0.0
    for machine in range(machines):
        time, free = ends.times[end, machine, job], ends.free[old, parent, end, machine]
        start = max(finish, free)
        finish = ends.free[new, child, end, machine] = start + time
        idle = ends.idle[new, child, end, machine] = ends.idle[old, parent, end, machine] + start - free
        share += idle / (finish + _NEVER_ZERO)
        left = ends.left[new, child, end, machine] = ends.left[old, parent, end, machine] - time
        ends.left[new, child, 1 - end, machines - 1 - machine] = left
        ends.free[new, child, 1 - end, machine] = ends.free[old, parent, 1 - end, machine]
        ends.idle[new, child, 1 - end, machine] = ends.idle[old, parent, 1 - end, machine]
    ends.idle_share[new, child, end] = share
    ends.idle_share[new, child, 1 - end] = ends.idle_share[old, parent, 1 - end]
    for block in range(ends.unplaced.shape[2]):
        ends.unplaced[new, child, block] = ends.unplaced[old, parent, block]
    ends.unplaced[new, child, job // LANES] ^= 1 << job % LANES
    ends.parent[depth, child], ends.move[depth, child] = parent, move


@kernel
def close_in(
    ends: Ends, blend: Blend, to_beat: float, width: int, depth: int, nodes: int, allowance: int
) -> tuple[int, int, int]:
    """Add jobs until the allowance is spent, all are placed or no node is left. Returns the depth, nodes and work."""
    machines, work = ends.times.shape[1], 0
    while depth < ends.jobs and nodes and work < allowance:
        ranking.clear(ends.best, width)
        for node in range(nodes):
            _offer_children(ends, depth, node, width, blend, to_beat)
        work += nodes * (250 + 3 * machines * (2 + min(ends.jobs - depth, ends.unplaced.shape[2])))
        nodes = ranking.sort(ends.best, width)
        for child in range(nodes):
            _add_child(ends, depth, ends.best.node[child], ends.best.job[child], child)
        depth += 1
    return depth, nodes, work
