"""Tabu search on a critical path, for makespan or the largest lateness, in shops with no setups and no breaks.

An operation moves to an end of its critical block, or from an end into it (Zhang, Li, Guan and Rao, 2007), or to
another machine (Mastrolilli and Gambardella, 2000). Moves are judged by the longest path through what they shift
(Balas and Vazacopoulos, 1998).
"""

import math
from typing import Any, NamedTuple

from prazo.kernels.chance import below, tolerance
from prazo.kernels.compiling import Array, inline, inner, kernel, signed
from prazo.kernels.graph import Graph, Network, may_lead_to, move_to, onward_from, ready_at, retime, take_up
from prazo.kernels.walk import Walk, arrive, copy

_FURTHEST_SHIFT = 24
_RANDOM_MOVES = 4


@inline
def _pair(graph: Graph, first: int, second: int) -> Any:
    return (first * 40503 + second * 769) & len(graph.tabu) - 1


@inner
def _trace_path(net: Network, graph: Graph, chance: Array, longest: int) -> int:
    """Fill `path` with a critical path at random, from its end to its start, and return its length."""
    none = operation = len(graph.ranked)
    ties = count = 0
    for candidate in range(none):
        if graph.end[candidate] + net.delivery[candidate] == longest:
            ties += 1
            operation = operation if below(chance, ties) else candidate
    while operation != none:
        graph.path[count] = operation
        count += 1
        start, by_job, by_machine = (
            graph.end[operation] - graph.time[operation],
            net.job_before[operation],
            graph.before[operation],
        )
        job_binds = by_job != none and graph.end[by_job] == start
        machine_binds = by_machine != none and graph.end[by_machine] == start
        if machine_binds and not (job_binds and below(chance, 2)):
            operation = signed(by_machine)
        else:
            operation = signed(by_job) if job_binds else none
    return count


@inline
def _judge_shift(net: Network, graph: Graph, own: int, other: int) -> tuple[int, bool]:
    """The path's length if `path[own]` goes past `path[other]` in their block, and whether that is tabu."""
    path, later = graph.path, other < own
    operation, high, low = path[own], max(own, other), min(own, other)
    machine, end, tabu = net.machine[graph.choice[operation]], graph.end[graph.before[path[high]]], False
    longest = graph.tail[-1]
    for place in range(high, low - 1, -1):
        if place == other:
            current = operation
        else:
            current = path[place - 1] if later else path[place + 1]
            tabu |= (
                graph.tabu[_pair(graph, current, operation) if later else _pair(graph, operation, current)]
                > graph.clock[0]
            )
        end = max(end, ready_at(net, graph, current, machine)) + graph.time[current]
        longest = max(longest, end + onward_from(net, graph, current))
    return max(longest, end + graph.tail[graph.after[path[low]]]), tabu


class _Move(NamedTuple):
    length: int
    ties: int
    operation: int
    choice: int
    before: int


@inline
def _better(chance: Array, best: _Move, length: int, operation: int, choice: int, before: int) -> _Move:
    if length > best.length:
        return best
    ties = best.ties + 1 if length == best.length else 1
    if ties > 1 and below(chance, ties):
        return _Move(best.length, ties, best.operation, best.choice, best.before)
    return _Move(signed(length), ties, signed(operation), signed(choice), signed(before))


@inner
def _best_move(net: Network, graph: Graph, chance: Array, count: int, record: int, blind: bool) -> _Move:
    """The best move that is not tabu or would beat the record; failing that, or if `blind`, any move."""
    path, none, forbidden = graph.path, len(graph.ranked), 2**62
    best, low = _Move(forbidden, 0, none, 0, 0), 0
    while low < count:
        high = low
        while high + 1 < count and graph.before[path[high]] == path[high + 1]:
            high += 1
        for own in range(low, high + 1):
            operation, at_an_end = path[own], own in (low, high)
            for other in range(low, high + 1, 1 if at_an_end else high - low):
                # Passing the operation just before is the same move as being passed by it.
                if other in (own, own + 1) or abs(other - own) > _FURTHEST_SHIFT:
                    continue
                if (
                    may_lead_to(graph, net.job_after[operation], path[other])
                    if other < own
                    else may_lead_to(graph, path[other], net.job_before[operation])
                ):
                    continue
                length, tabu = _judge_shift(net, graph, own, other)
                length = forbidden if blind or (tabu and length >= record) else length
                best = _better(
                    chance,
                    best,
                    length,
                    operation,
                    graph.choice[operation],
                    path[other] if other < own else graph.before[path[other]],
                )
        low = high + 1
    for operation in path[:count]:
        for choice in range(net.first_choice[operation], net.first_choice[operation + 1]):
            if choice == graph.choice[operation]:
                continue
            ready, onward = ready_at(net, graph, operation, net.machine[choice]), onward_from(net, graph, operation)
            tabu = graph.tabu_choice[choice] > graph.clock[0]
            before, after = none, signed(graph.first_on[net.machine[choice]])
            while after != none and graph.end[after] <= ready and graph.tail[after] > onward:
                before, after = after, signed(graph.after[after])
            while not may_lead_to(graph, net.job_after[operation], before):
                if not may_lead_to(graph, after, net.job_before[operation]):
                    length = max(ready, graph.end[before]) + net.time[choice] + max(onward, graph.tail[after])
                    length = forbidden if blind or (tabu and length >= record) else length
                    best = _better(chance, best, length, operation, choice, before)
                if after == none or graph.tail[after] <= onward:
                    break
                before, after = after, signed(graph.after[after])
    return best


@inline
def _forbid_return(net: Network, graph: Graph, chance: Array, move: _Move) -> None:
    operation, none = move.operation, len(graph.ranked)
    graph.clock[0] += 1
    until = graph.clock[0] + net.tenure + below(chance, net.tenure)
    if move.choice != graph.choice[operation]:
        graph.tabu_choice[graph.choice[operation]] = until + net.tenure
    elif move.before != none and graph.rank[move.before] > graph.rank[operation]:
        passed = operation
        while passed != move.before:
            passed = signed(graph.after[passed])
            graph.tabu[_pair(graph, operation, passed)] = until
    else:
        passed = signed(graph.before[operation])
        while passed != move.before:
            graph.tabu[_pair(graph, passed, operation)] = until
            passed = signed(graph.before[passed])


@kernel
def tabu_search(net: Network, graph: Graph, walk: Walk, heat: float, allowance: int) -> int:
    """Search until the allowance of work is spent, and return the work done. `walk.order` is the latest stretch's best.

    A stretch ends when it stops gaining. The next starts from its best, or from the one before by the Metropolis rule.
    """
    status, operations, work = walk.status[0], len(walk.order), 0
    if status.marks == 0:
        status.marks, status.in_vain, status.kept_cost = 1, 0, math.inf
        arrive(walk, net.price * max(take_up(net, graph, walk.order), net.floor))
    longest = retime(net, graph, 0, operations - 1)
    while work < allowance:
        count = _trace_path(net, graph, walk.chance, longest)
        record = int(min(status.cost / net.price, 2.0**62))
        move = _best_move(net, graph, walk.chance, count, record, status.in_vain < 0)
        work += 200 + 4 * operations + count * (30 * len(net.machine) // operations)
        status.in_vain += 1
        if move.operation != operations:
            _forbid_return(net, graph, walk.chance, move)
            longest = move_to(net, graph, move.operation, move.choice, move.before)
        if status.in_vain >= 0 and net.price * max(longest, net.floor) < status.cost:
            status.in_vain = 0
            for rank in range(operations):
                walk.order[rank] = graph.choice[graph.ranked[rank]]
            arrive(walk, net.price * max(longest, net.floor))
        elif status.in_vain > net.patience:
            if status.cost <= status.kept_cost + tolerance(walk.chance, heat):
                status.kept_cost = status.cost
                copy(graph.kept, walk.order, operations)
            longest = take_up(net, graph, graph.kept)
            status.cost, status.in_vain = math.inf, -_RANDOM_MOVES
    return work
