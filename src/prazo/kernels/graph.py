"""A schedule as a graph of operations, with the longest path to and from each, kept up to date as operations move.

One more operation than there are, of no time, stands for "none".
"""

from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner, signed


class Network(NamedTuple):
    """What never changes. All is by operation but `machine`, `time` and `operation`, which are by choice."""

    job_before: Array
    job_after: Array
    release: Array
    delivery: Array
    """What a path gains by ending here: zero for makespan, minus the due date for lateness, or far below either."""
    first_choice: Array
    machine: Array
    time: Array
    operation: Array
    machine_ready: Array
    floor: int
    """A length below which nothing is gained."""
    price: float
    tenure: int
    patience: int
    """Moves without gain before starting again from the kept schedule."""


class Graph(NamedTuple):
    """The current schedule, by operation. A path through one is `end - time + tail` long."""

    choice: Array
    time: Array
    before: Array
    after: Array
    first_on: Array
    """By machine."""
    end: Array
    tail: Array
    rank: Array
    ranked: Array
    """Operations in an order that jobs and machines agree with."""
    path: Array
    scratch: Array
    marked: Array
    tabu: Array
    """Until which move an order of two operations is forbidden, by a hash of the pair."""
    tabu_choice: Array
    clock: Array
    kept: Array


@inline
def ready_at(net: Network, graph: Graph, operation: int, machine: int) -> Any:
    return max(graph.end[net.job_before[operation]], net.release[operation], net.machine_ready[machine])


@inline
def onward_from(net: Network, graph: Graph, operation: int) -> Any:
    return max(graph.tail[net.job_after[operation]], net.delivery[operation])


@inner
def retime(net: Network, graph: Graph, first: int, last: int) -> int:
    """Update ends from one rank on and tails from another back. Returns the longest path."""
    none = len(graph.ranked)
    for operation in graph.ranked[first:]:
        ready = ready_at(net, graph, operation, net.machine[graph.choice[operation]])
        graph.end[operation] = max(ready, graph.end[graph.before[operation]]) + graph.time[operation]
    for rank in range(last, -1, -1):
        operation = graph.ranked[rank]
        graph.tail[operation] = (
            max(onward_from(net, graph, operation), graph.tail[graph.after[operation]]) + graph.time[operation]
        )
    longest = graph.tail[none]
    for operation in range(none):
        longest = max(longest, graph.end[operation] + net.delivery[operation])
    return int(longest)


@inline
def _unlink(net: Network, graph: Graph, operation: int) -> None:
    before, after = graph.before[operation], graph.after[operation]
    graph.after[before], graph.before[after] = after, before
    if before == len(graph.ranked):
        graph.first_on[net.machine[graph.choice[operation]]] = after


@inline
def _link(net: Network, graph: Graph, operation: int, choice: int, before: int) -> None:
    machine = net.machine[choice]
    after = graph.first_on[machine] if before == len(graph.ranked) else graph.after[before]
    graph.choice[operation], graph.time[operation] = choice, net.time[choice]
    graph.after[before] = graph.before[after] = operation
    graph.before[operation], graph.after[operation] = before, after
    if before == len(graph.ranked):
        graph.first_on[machine] = operation


@inner
def take_up(net: Network, graph: Graph, listing: Array) -> int:
    none = len(listing)
    for machine in range(len(graph.first_on)):
        graph.first_on[machine] = none
    for rank in range(none - 1, -1, -1):
        operation = graph.ranked[rank] = net.operation[listing[rank]]
        graph.rank[operation] = rank
        _link(net, graph, operation, listing[rank], none)
    return retime(net, graph, 0, none - 1)


@inner
def _rerank(net: Network, graph: Graph, late: int, early: int) -> None:
    """`late` now follows `early`: put it, and all between them that wait for it, after `early`."""
    first, last, waiting = graph.rank[late], graph.rank[early], 0
    place = first
    for rank in range(first, last + 1):
        operation = graph.ranked[rank]
        if operation == late or graph.marked[net.job_before[operation]] or graph.marked[graph.before[operation]]:
            graph.marked[operation], graph.scratch[waiting] = True, operation
            waiting += 1
        else:
            graph.ranked[place], graph.rank[operation] = operation, place
            place += 1
    for index in range(waiting):
        operation = graph.scratch[index]
        graph.marked[operation], graph.ranked[place + index], graph.rank[operation] = False, operation, place + index


@inline
def move_to(net: Network, graph: Graph, operation: int, choice: int, before: int) -> int:
    none, first = len(graph.ranked), signed(graph.rank[operation])
    last = first
    _unlink(net, graph, operation)
    _link(net, graph, operation, choice, before)
    after = graph.after[operation]
    if before != none and graph.rank[before] > first:
        last = signed(graph.rank[before])
        _rerank(net, graph, operation, before)
    elif after != none and graph.rank[after] < first:
        first = signed(graph.rank[after])
        _rerank(net, graph, after, operation)
    return retime(net, graph, first, last)


@inline
def may_lead_to(graph: Graph, one: int, other: int) -> Any:
    """False only if there is surely no path from one operation to the other."""
    none = len(graph.ranked)
    if one == none or other == none or graph.rank[one] > graph.rank[other]:
        return False
    return one == other or (
        graph.end[one] <= graph.end[other] - graph.time[other]
        and graph.tail[one] - graph.time[one] >= graph.tail[other]
    )
