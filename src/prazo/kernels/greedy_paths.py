"""Iterated greedy (Ruiz and Stützle, 2007) on a plain line, for makespan or the largest lateness.

Both are the length of a longest path, which is what makes insertion cheap. The partial order is improved too
(Dubois-Lacoste, Pagnozzi and Stützle, 2017). One loop serves lines with one order and lines with passing.

The walk's `cost` is a path's length, and its `marks` is how many jobs are in place. The rest wait at the end.
"""

import math
from typing import Any, NamedTuple

from prazo.kernels.chance import below, tolerance
from prazo.kernels.compiling import Array, inline, inner, kernel
from prazo.kernels.walk import Walk, arrive, copy


class Paths(NamedTuple):
    times: Array
    """A row per job, a column per machine in route order."""
    release: Array
    delivery: Array
    """By job: what a path that ends there adds."""
    machine_ready: Array
    never: int
    floor: int
    """No cost is below this, though a path may be."""
    price: float
    most_removed: int
    patience: float
    """How many times over the jobs are tried in vain before an order counts as a local optimum."""
    work_per_move: int


@inner
def longest_path(bench: Any, paths: Paths, walk: Walk) -> Any:
    """Through the jobs that are in place. Each kind of `bench`, a move's scratch space, `serves` this and the next."""


@inner
def take_out(bench: Any, paths: Paths, walk: Walk, position: int) -> Any:
    """Move a job behind all that are in place."""


@inner
def put_back(bench: Any, paths: Paths, walk: Walk) -> Any:
    """Move the last job in place to where it costs least, and set the cost."""


@inner
def improve(bench: Any, paths: Paths, walk: Walk) -> Any:
    """Make a move that loses nothing, if one is found. Set the cost, and return how many jobs were tried."""


@inline
def _note(paths: Paths, walk: Walk) -> None:
    length = walk.status[0].cost
    arrive(walk, paths.price * max(length, paths.floor))
    walk.status[0].cost = length


@kernel
def reinsert_jobs(bench: Any, paths: Paths, walk: Walk, heat: float, allowance: int) -> int:
    """Search until the allowance of work is spent, and return the work done."""
    status, jobs, work = walk.status[0], len(paths.release), 0
    if status.marks == 0:
        status.marks, status.in_vain, status.kept_cost = jobs, 0, math.inf
        status.cost = longest_path(bench, paths, walk)
        _note(paths, walk)
    while work < allowance:
        work += paths.work_per_move
        if status.in_vain < paths.patience * status.marks:
            before = status.cost
            status.in_vain += improve(bench, paths, walk)
            status.in_vain *= status.cost == before
        elif status.marks < jobs:
            status.marks += 1
            put_back(bench, paths, walk)
            status.in_vain = 0 if status.marks == jobs else status.in_vain + jobs
        else:
            if status.cost <= status.kept_cost + tolerance(walk.chance, heat / paths.price):
                status.kept_cost = status.cost
                copy(walk.kept, walk.order, len(walk.order))
            copy(walk.order, walk.kept, len(walk.order))
            for _ in range(min(2 + below(walk.chance, paths.most_removed - 1), jobs - 1)):
                take_out(bench, paths, walk, below(walk.chance, status.marks))
                status.marks -= 1
            status.cost, status.in_vain = longest_path(bench, paths, walk), 0
        if status.marks == jobs:
            _note(paths, walk)
    return work
