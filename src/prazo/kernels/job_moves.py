"""Annealing over one job order. A move is costed at sixteen places at once, and one of them is drawn."""

import math
from typing import Any, NamedTuple

from prazo.kernels.chance import below, pick_lane, tolerance, uniform
from prazo.kernels.compiling import inline, inner, kernel
from prazo.kernels.lanes import ALL_LANES, LANES, lane, mask_of, select
from prazo.kernels.trial import Goal, Trial, run, steering_costs, write, write_span
from prazo.kernels.walk import Walk, arrive, arrive_in_lane, begin_at, changed_from, copy, cost_whole, exchange

# So cold that only ties are left to chance.
_FROZEN = 1e-6


class Mix(NamedTuple):
    """How often a move is a swap, takes a block of jobs, and looks beyond its own neighbourhood."""

    swaps: float
    blocks: float
    longest_block: int
    far: float
    most_removed: int
    """If not zero, the search is iterated greedy (Ruiz and Stützle, 2007): moves only gain, and after `patience` of
    them in vain, up to so many jobs are taken out and put back. The temperature rules which result is kept."""
    patience: int


@inline
def write_insertions(trial: Trial, length: int, order: Any, count: int, block: int, size: int, first: int) -> int:
    """Lane k puts the block before job `first + k` of those that remain. The script stands at `min(block, first)`.

    Each lane runs the nearby jobs that it has before the block, then all run the block, then each runs the rest.
    """
    length = write_span(trial, length, order, block + size, first + size)
    nearby = min(LANES - 1, count - size - first)
    for offset in range(nearby):
        place = first + offset
        length = write(trial, length, order[place + size * (place >= block)], ALL_LANES << offset + 1)
    length = write_span(trial, length, order, block, block + size)
    for offset in range(nearby):
        place = first + offset
        length = write(trial, length, order[place + size * (place >= block)], (2 << offset) - 1)
    length = write_span(trial, length, order, first + nearby, block)
    return write_span(trial, length, order, max(first + nearby, block) + size, count)


@inline
def write_swaps(trial: Trial, length: int, order: Any, own: int, first: int, stop: int) -> int:
    """Lane k swaps the job at `own` with that at `first + k`, which is later. The script stands at `own`."""
    for offset in range(stop - first):
        length = write(trial, length, order[first + offset], 1 << offset)
    length = write_span(trial, length, order, own + 1, first)
    for offset in range(stop - first - 1):
        length = write(trial, length, order[first + offset], ALL_LANES << offset + 1)
    length = write(trial, length, order[own], ALL_LANES)
    for offset in range(1, stop - first):
        length = write(trial, length, order[first + offset], (1 << offset) - 1)
    return write_span(trial, length, order, stop, len(order))


@inline
def _window(walk: Walk, mix: Mix, near: int, lowest: int, stop: int) -> int:
    """The first of sixteen places between two limits: from `near`, or else at a distance of any scale."""
    if uniform(walk.chance) < mix.far:
        distance = int(LANES / 2 * (2 * len(walk.order) / LANES + 1) ** uniform(walk.chance))
        near += distance if near - LANES // 2 < lowest or (near + LANES < stop and below(walk.chance, 2)) else -distance
    return max(lowest, min(near, stop - LANES))


@inner
def _try_move(shop: Any, goal: Goal, trial: Trial, walk: Walk, mix: Mix, heat: float) -> int:
    order, status, chance, jobs = walk.order, walk.status[0], walk.chance, len(walk.order)
    own = status.cursor = (status.cursor + 1) % jobs if below(chance, 4) else max(status.cursor - 1, 0)
    swapping, size = own < jobs - 1 and uniform(chance) < mix.swaps, 1
    if swapping:
        first = _window(walk, mix, own + 1, own + 1, jobs)
        places = (1 << min(LANES, jobs - first)) - 1
    else:
        if uniform(chance) < mix.blocks:
            size = min(2 + below(chance, mix.longest_block - 1), jobs - own)
        first = _window(walk, mix, own - LANES // 2 + below(chance, 2), 0, jobs - size + 1)
        places = (1 << min(LANES, jobs - size + 1 - first)) - 1
        if first <= own < first + LANES:
            places ^= 1 << own - first

    length, work = begin_at(shop, goal, trial, walk, min(own, first))
    if swapping:
        length = write_swaps(trial, length, order, own, first, min(first + LANES, jobs))
    else:
        length = write_insertions(trial, length, order, jobs, own, size, first)
    work += int(run(shop, goal, trial, length)) + 150
    options = select(mask_of(places), steering_costs(goal, trial), math.inf)
    picked = pick_lane(chance, options, status.cost, heat)
    if picked >= 0:
        place = first + picked
        if swapping:
            order[own], order[place] = order[place], order[own]
        elif place < own:
            exchange(order, walk.spare, place, own, own, own + size)
        else:
            exchange(order, walk.spare, own, own + size, own + size, place + size)
        changed_from(walk, min(own, place))
        arrive_in_lane(goal, trial, walk, picked)
    return work


@inner
def insert_best(shop: Any, goal: Goal, trial: Trial, walk: Walk, count: int) -> tuple[float, int]:
    """Move the last of the order's first jobs to where those cost least. Returns that cost and the work done."""
    lowest, best_place, work = math.inf, 0, 0
    for first in range(0, count, LANES):
        length, begun = begin_at(shop, goal, trial, walk, first)
        work += (
            begun + 50 + run(shop, goal, trial, write_insertions(trial, length, walk.order, count, count - 1, 1, first))
        )
        options = select(mask_of((1 << min(LANES, count - first)) - 1), steering_costs(goal, trial), math.inf)
        picked = pick_lane(walk.chance, options, lowest, _FROZEN)
        if picked >= 0:
            lowest, best_place = lane(options, picked), first + picked
    exchange(walk.order, walk.spare, best_place, count - 1, count - 1, count)
    changed_from(walk, best_place)
    return lowest, work


@inline
def _rebuild(shop: Any, goal: Goal, trial: Trial, walk: Walk, mix: Mix) -> int:
    jobs, work = len(walk.order), 0
    removed = min(2 + below(walk.chance, mix.most_removed - 1), jobs)
    for count in range(jobs, jobs - removed, -1):
        place = below(walk.chance, count)
        exchange(walk.order, walk.spare, place, place + 1, place + 1, count)
        changed_from(walk, place)
    for count in range(jobs - removed + 1, jobs + 1):
        cost, spent = insert_best(shop, goal, trial, walk, count)
        work += spent
    if goal.grace:
        cost_whole(shop, goal, trial, walk)
    else:
        arrive(walk, cost)
    return work


@kernel
def anneal_jobs(shop: Any, goal: Goal, trial: Trial, walk: Walk, mix: Mix, heat: float, allowance: int) -> int:
    """Move at one temperature until the allowance of work is spent, and return the work done."""
    status, jobs, work = walk.status[0], len(walk.order), 0
    if status.marks == 0:
        status.kept_cost, status.in_vain = math.inf, 0
        cost_whole(shop, goal, trial, walk)
    while work < allowance:
        before = status.cost
        work += _try_move(shop, goal, trial, walk, mix, heat * _FROZEN if mix.most_removed else heat)
        status.in_vain = 0 if status.cost < before else status.in_vain + 1
        if mix.most_removed and status.in_vain > mix.patience:
            if status.cost <= status.kept_cost + tolerance(walk.chance, heat):
                status.kept_cost = status.cost
                copy(walk.kept, walk.order, jobs)
            else:
                copy(walk.order, walk.kept, jobs)
                changed_from(walk, 0)
            work += _rebuild(shop, goal, trial, walk, mix)
            status.in_vain = 0
    return work
