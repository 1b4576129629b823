"""Sixteen schedules timed at once.

Neighbouring schedules run nearly the same steps in nearly the same order. So they are written as one script, in
which each step names the lanes that take part, and the script is timed once. Moves know nothing of the shop, and a
shop needs only to `run` a script.
"""

from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner
from prazo.kernels.lanes import ALL_LANES, LANES, Vector, as_floats, load, maximum, select, store

# Rows of `Trial.times`. The shop's own rows follow.
MAKESPAN, LATENESS, SHOP_ROWS = 0, 1, 2


class Goal(NamedTuple):
    """What each measure costs. The first three are per job, and floats hold whole costs exactly up to 2**53."""

    tardiness: Array
    tardy: Array
    completion: Array
    due: Array
    makespan: float
    max_tardiness: float
    max_lateness: float
    setup: float
    only_tardiness: bool
    step: Array
    """By job: the leap in its cost as it turns late, from a count of late jobs or from a break at its due date…"""
    step_at: Array
    """…and the lateness at which it has leapt."""
    grace: float = 0.0
    """A leap hides how near a job is to being on time. So one that is past it by less than this earns a *rebate* of
    part of the leap. Rebates steer a walk, and never judge its best."""


class Trial(NamedTuple):
    steps: Array
    """The script: what each step runs…"""
    lanes: Array
    """…and the bits of the lanes that run it."""
    times: Array
    """Rows of one value per lane."""
    sums: Array
    """Each lane's cost so far, from the measures that are sums; then each lane's rebates."""
    saved_times: Array
    """Marks: states that all lanes share, to start from. The first is the empty schedule."""
    saved_sums: Array


@inner
def run(shop: Any, goal: Goal, trial: Trial, length: int) -> Any:
    """Time the script's first steps from the trial's state on, and return the work done. Each shop `serves` this."""


@inline
def tally(goal: Goal, trial: Trial, job: int, end: Vector, taking_part: Vector) -> None:
    """Add a job's completion to the cost."""
    lateness = end - goal.due[job]
    cost = as_floats(maximum(lateness, 0)) * goal.tardiness[job]
    if not goal.only_tardiness:
        cost += as_floats(end) * goal.completion[job]
        cost = select(lateness > 0, cost + goal.tardy[job], cost)
        raise_to(trial.times, MAKESPAN * LANES, end, taking_part)
        raise_to(trial.times, LATENESS * LANES, lateness, taking_part)
    if goal.grace:
        earn_rebate(goal, trial, goal.step[job], lateness - goal.step_at[job], taking_part)
    sums = load(trial.sums, 0)
    store(trial.sums, 0, select(taking_part, sums + cost, sums))


@inline
def earn_rebate(goal: Goal, trial: Trial, step: Any, past: Vector, taking_part: Vector) -> None:
    rebate = maximum(1 - as_floats(past) * (1 / goal.grace), 0) * step
    assign(trial.sums, LANES, load(trial.sums, LANES) + rebate, taking_part & (past > 0))


@inline
def raise_to(array: Array, index: int, value: Vector, taking_part: Vector) -> None:
    before = load(array, index)
    store(array, index, select(taking_part, maximum(before, value), before))


@inline
def assign(array: Array, index: int, value: Any, taking_part: Vector) -> None:
    store(array, index, select(taking_part, value, load(array, index)))


@inline
def costs(goal: Goal, trial: Trial) -> Vector:
    lateness = load(trial.times, LATENESS * LANES)
    return (
        load(trial.sums, 0)
        + as_floats(load(trial.times, MAKESPAN * LANES)) * goal.makespan
        + as_floats(maximum(lateness, 0)) * goal.max_tardiness
        + as_floats(lateness) * goal.max_lateness
    )


@inline
def steering_costs(goal: Goal, trial: Trial) -> Vector:
    return costs(goal, trial) - load(trial.sums, LANES)


@inline
def write(trial: Trial, length: int, step: int, lanes: int) -> int:
    """Add a step to the script, unless no lane takes part, and return the script's new length."""
    trial.steps[length] = step
    trial.lanes[length] = lanes & ALL_LANES
    return length + bool(lanes & ALL_LANES)


@inline
def write_span(trial: Trial, length: int, order: Array, first: int, stop: int) -> int:
    """Add steps that every lane runs."""
    source, steps, lanes = order[first:], trial.steps[length:], trial.lanes[length:]
    for index in range(stop - first):
        steps[index] = source[index]
        lanes[index] = ALL_LANES
    return length + max(stop - first, 0)


@inline
def save(trial: Trial, mark: int) -> None:
    for row in range(len(trial.times)):
        trial.saved_times[mark, row] = trial.times[row, 0]
    trial.saved_sums[mark, 0], trial.saved_sums[mark, 1] = trial.sums[0], trial.sums[LANES]


@inline
def restore(trial: Trial, mark: int) -> None:
    saved = trial.saved_times[mark]
    for row in range(len(saved)):
        store(trial.times, row * LANES, saved[row])
    store(trial.sums, 0, trial.saved_sums[mark, 0])
    store(trial.sums, LANES, trial.saved_sums[mark, 1])
