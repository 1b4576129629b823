"""The procedures of Leite (2008) for one direction, that is, one weighted sum of the two measures.

Each kernel works until its allowance is spent, and goes on from there when called again. So a procedure is written
as what to do next, and each turn of its loop costs the moves of one job.
"""

from typing import Any

import numpy as np

from prazo.kernels.chance import below
from prazo.kernels.compiling import Array, inline, inner, kernel
from prazo.kernels.walk import changed_from
from prazo.published.leite_moves import (
    ADD,
    INSERT,
    SWAP,
    Sequencer,
    make_move,
    may_go_on,
    shift,
    take_up,
    try_job,
)


@inner
def _add_a_job(floor: Any, tools: Sequencer, alpha: float) -> None:
    """V_NEH, section 5.2.1, which is NEH where α is zero. The jobs placed are followed by the list of candidates."""
    state, walk = tools.state[0], tools.walk
    own, restricted = state.placed, max(1, int(alpha * (len(walk.order) - state.placed) + 1e-9))
    shift(walk.order, INSERT, own + below(walk.chance, restricted), own)
    changed_from(walk, own)
    state.placed += 1
    try_job(floor, tools, ADD, own, own + 1, np.inf)
    make_move(tools, ADD)


@inline
def _sweep(floor: Any, tools: Sequencer, kind: int, ceiling: float) -> Any:
    """Cost the next job's part of a neighbourhood of section 4.3. True if that was the last."""
    state, jobs = tools.state[0], len(tools.walk.order)
    try_job(floor, tools, kind, state.own, jobs, ceiling)
    state.own = (state.own + 1) % jobs
    return state.own == 0


@inner
def _descend(floor: Any, tools: Sequencer, first_kind: int) -> None:
    """VND, section 5.3: take a neighbourhood's best if it is better and begin again, or else go to the next one."""
    state = tools.state[0]
    kind = first_kind + state.neighbourhood
    if _sweep(floor, tools, kind, state.cost):
        if state.move_cost < np.inf:
            make_move(tools, kind)
            state.neighbourhood = 0
        else:
            state.neighbourhood += 1


@kernel
def neh(floor: Any, tools: Sequencer, allowance: int) -> None:
    """Section 4.2."""
    while tools.state[0].placed < len(tools.walk.order) and may_go_on(tools, allowance):
        _add_a_job(floor, tools, 0.0)


@kernel
def grasp(
    floor: Any, tools: Sequencer, by_rule: Array, alpha: float, first_kind: int, last_kind: int, allowance: int
) -> None:
    """Sections 5.2 and 5.4: build an order, descend through the neighbourhoods, and start again."""
    state = tools.state[0]
    while may_go_on(tools, allowance):
        if state.placed < len(by_rule):
            _add_a_job(floor, tools, alpha)
        elif first_kind + state.neighbourhood <= last_kind:
            _descend(floor, tools, first_kind)
        else:
            take_up(tools, by_rule)
            state.placed = state.neighbourhood = 0


@kernel
def tabu(floor: Any, tools: Sequencer, free_from: Array, shortest: int, longest: int, allowance: int) -> None:
    """Section 5.5: NEH, a descent by swaps, and then always the best insertion that is allowed.

    A job that has moved is tabu until the iteration `free_from[job]`, unless moving it beats the best order so far.
    """
    state, order = tools.state[0], tools.walk.order
    while may_go_on(tools, allowance):
        if state.placed < len(order):
            _add_a_job(floor, tools, 0.0)
        elif state.neighbourhood == 0:
            _descend(floor, tools, SWAP)
        elif _sweep(floor, tools, INSERT, state.best_cost if state.iteration < free_from[order[state.own]] else np.inf):
            state.iteration += 1
            if state.move_cost < np.inf:
                tenure = shortest + below(tools.walk.chance, longest - shortest + 1)
                free_from[order[state.move_own]] = state.iteration + tenure
                make_move(tools, INSERT)
