"""Costing moves on one machine that never waits: no releases and no breaks.

A move exchanges two runs of the order. Each of the four runs that it displaces then shifts by a constant, known
from the few setups that change, so lanes hold sixteen positions and the new cost takes one pass with no chain.
"""

from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner
from prazo.kernels.lanes import LANES, as_floats, greatest, lane_numbers, like, load, maximum, select, total
from prazo.kernels.trial import Goal
from prazo.kernels.walk import Walk, arrive, exchange

Cuts = tuple[int, int, int, int]


class OneMachine(NamedTuple):
    time: Array
    family: Array
    setups: Array
    """From row to column. The last family is the order's edge: first setups come from it, and none lead to it."""
    cheap_before: Array
    """For each family, those that it follows at least cost."""
    cheap_after: Array
    members: Array
    """Jobs by family, each family's from `first_member` on."""
    first_member: Array
    least_makespan: int


class Positions(NamedTuple):
    """The current order, position by position. Arrays of what comes before a position have one more entry."""

    of_job: Array
    family_before: Array
    end_before: Array
    cost_before: Array
    lateness_before: Array
    rate_before: Array
    """What a tick's delay to the jobs before would cost now…"""
    full_rate_before: Array
    """…and if all of them were late."""
    spare_before: Array
    """The priced earliness of the jobs before."""
    counts_before: Array
    """The part of `cost_before` that counts tardy jobs."""
    lateness_after: Array
    start: Array
    end: Array
    lateness: Array
    tardiness: Array
    tardy: Array
    completion: Array


@inner
def retime(machine: OneMachine, goal: Goal, at: Positions, order: Array, first: int) -> None:
    end, cost, worst = at.end_before[first], at.cost_before[first], at.lateness_before[first]
    rate, full_rate = at.rate_before[first], at.full_rate_before[first]
    spare, counts = at.spare_before[first], at.counts_before[first]
    for position in range(first, len(order)):
        job = order[position]
        family = at.family_before[position + 1] = machine.family[job]
        at.start[position] = end + machine.setups[at.family_before[position], family]
        end = at.end[position] = at.end_before[position + 1] = at.start[position] + machine.time[job]
        lateness = at.lateness[position] = end - goal.due[job]
        at.tardiness[position], at.tardy[position] = goal.tardiness[job], goal.tardy[job]
        at.completion[position], at.of_job[job] = goal.completion[job], position
        cost += max(lateness, 0) * goal.tardiness[job] + (lateness > 0) * goal.tardy[job] + end * goal.completion[job]
        rate += (lateness > 0) * goal.tardiness[job] + goal.completion[job]
        full_rate += goal.tardiness[job] + goal.completion[job]
        spare += max(-lateness, 0) * goal.tardiness[job]
        counts += (lateness > 0) * goal.tardy[job]
        at.cost_before[position + 1], at.counts_before[position + 1], at.spare_before[position + 1] = (
            cost,
            counts,
            spare,
        )
        at.rate_before[position + 1], at.full_rate_before[position + 1] = rate, full_rate
        worst = at.lateness_before[position + 1] = max(worst, lateness)
    at.start[len(order)] = end
    if goal.max_tardiness or goal.max_lateness:
        for position in range(len(order) - 1, -1, -1):
            at.lateness_after[position] = max(at.lateness_after[position + 1], at.lateness[position])


@inline
def _closing_cost(machine: OneMachine, goal: Goal, end: int, worst: int) -> Any:
    """The measures that are no sums over jobs. Setup time is the end less a constant, which the caller leaves out."""
    spans = goal.makespan * max(end, machine.least_makespan) + goal.setup * end
    return spans + goal.max_tardiness * max(worst, 0) + goal.max_lateness * worst


@inline
def cost_of_exchange(
    machine: OneMachine, goal: Goal, at: Positions, jobs: int, first: int, middle: int, second: int, rest: int
) -> Any:
    """The cost once the runs `first:middle` and `second:rest` have changed places."""
    setups, family = machine.setups, at.family_before
    second_shift = at.end_before[first] + setups[family[first], family[second + 1]] - at.start[second]
    middle_shift = at.end_before[rest] + second_shift + setups[family[rest], family[middle + 1]] - at.start[middle]
    lead, lead_shift = (second, middle_shift) if middle < second else (rest, second_shift)
    first_shift = at.end_before[lead] + lead_shift + setups[family[lead], family[first + 1]] - at.start[first]
    rest_shift = at.end_before[middle] + first_shift + setups[family[middle], family[rest + 1]] - at.start[rest]

    begin = first // LANES * LANES
    stop = rest if goal.only_tardiness and not rest_shift else jobs
    sums, worst = like(at.tardiness, 0), like(at.lateness, at.lateness_before[begin])
    for block in range(begin, stop, LANES):
        position = lane_numbers(at.end) + block
        shift = select(position < rest, like(at.end, second_shift), rest_shift)
        shift = select(
            position < first, 0, select(position < middle, first_shift, select(position < second, middle_shift, shift))
        )
        lateness = load(at.lateness, block) + shift
        sums += as_floats(maximum(lateness, 0)) * load(at.tardiness, block)
        if not goal.only_tardiness:
            sums += as_floats(load(at.end, block) + shift) * load(at.completion, block)
            sums += select(lateness > 0, load(at.tardy, block), 0)
            worst = maximum(worst, lateness)
    cost = at.cost_before[begin] + total(sums)
    if goal.only_tardiness:
        return cost + (at.cost_before[jobs] - at.cost_before[min((stop + LANES - 1) // LANES * LANES, jobs)])
    return cost + _closing_cost(machine, goal, at.end_before[jobs] + rest_shift, greatest(worst))


@inline
def take_up(machine: OneMachine, goal: Goal, at: Positions, walk: Walk) -> None:
    """Time and cost an order that came from elsewhere."""
    jobs = len(walk.order)
    walk.status[0].marks = 1
    retime(machine, goal, at, walk.order, 0)
    arrive(walk, at.cost_before[jobs] + _closing_cost(machine, goal, at.end_before[jobs], at.lateness_before[jobs]))


@inline
def try_exchange(machine: OneMachine, goal: Goal, at: Positions, walk: Walk, cuts: Cuts, limit: float) -> bool:
    """Make a move if it leaves the cost below a limit."""
    first, middle, second, rest = cuts
    if not first < middle <= second < rest:
        return False
    cost = cost_of_exchange(machine, goal, at, len(walk.order), first, middle, second, rest)
    if cost >= limit:
        return False
    exchange(walk.order, walk.spare, first, middle, second, rest)
    retime(machine, goal, at, walk.order, first)
    arrive(walk, cost)
    return True
