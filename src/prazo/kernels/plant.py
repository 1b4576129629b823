"""Timing scripts in any shop: routes, choices of machine, setups and breaks."""

from typing import NamedTuple

from prazo.kernels.compiling import Array, inline, serves
from prazo.kernels.lanes import (
    LANES,
    Vector,
    as_floats,
    bits_of,
    first_bit,
    gather,
    lane,
    like,
    load,
    look_up,
    mask_of,
    maximum,
    select,
)
from prazo.kernels.trial import SHOP_ROWS, Goal, Trial, assign, run, tally


class Plant(NamedTuple):
    """A `Shop` in flat arrays. A trial has a row for when each machine is free, then one for its last family."""

    release: Array
    first_operation: Array
    first_choice: Array
    machine: Array
    """By choice, as are `time`, `family` and `setups_into`."""
    time: Array
    family: Array
    setups_into: Array
    """Where in `setups` the changeovers into the choice's family begin, by the family before."""
    setups: Array
    families: Array
    """By machine: how many families can come before another, with the empty machine as one; 0 for no setups."""
    break_start: Array
    """Each calendar's breaks in order, between one in the past and one that never comes."""
    break_end: Array
    near_break: Array
    """By machine: the break last looked at, from which the next search goes on."""
    chosen: Array
    """By operation: the choice that the first lane made in the last run."""
    has_breaks: bool
    work_per_choice: int
    thrift: int
    """In choosing a machine, how many times over the capacity used counts beside the end."""
    unhindered: bool
    """A relaxation for whole jobs: a machine waits only as long as a job's earlier steps take at the least."""


@inline
def free_row(machine: int) -> int:
    return (SHOP_ROWS + 2 * machine) * LANES


@inline
def _setup(plant: Plant, before: Vector, choice: int, taking_part: Vector) -> Vector:
    column = plant.setups_into[choice]
    if plant.families[plant.machine[choice]] <= LANES:
        return look_up(load(plant.setups, column), before)
    common = lane(before, first_bit(bits_of(taking_part)))
    if bits_of(taking_part & (before != common)):
        return gather(plant.setups, column, before)
    return like(plant.setups, plant.setups[column + common])


@inline
def _finish(plant: Plant, machine: int, start: Vector, work: Vector, taking_part: Vector) -> Vector:
    """When work ends if it pauses for every break that it meets."""
    end = start + work
    working = taking_part & (work > 0)
    if not plant.has_breaks or not bits_of(working):
        return end
    near = plant.near_break[machine]
    while bits_of(working & (start < plant.break_end[near - 1])):
        near -= 1
    while not bits_of(working & (start < plant.break_end[near])):
        near += 1
    plant.near_break[machine] = near
    while bits_of(working & (end > plant.break_start[near])):
        paused = working & (end > plant.break_start[near]) & (start < plant.break_end[near])
        end = select(paused, end + (plant.break_end[near] - maximum(start, plant.break_start[near])), end)
        near += 1
    return end


@inline
def try_choice(plant: Plant, trial: Trial, choice: int, ready: Vector, taking_part: Vector) -> tuple[Vector, Vector]:
    """The end and the setup that an operation would have as its machine's next."""
    machine = plant.machine[choice]
    free, setup = load(trial.times, free_row(machine)), like(trial.times, 0)
    if plant.families[machine]:
        setup = _setup(plant, load(trial.times, free_row(machine) + LANES), choice, taking_part)
        free = _finish(plant, machine, free, setup, taking_part)
    return _finish(plant, machine, maximum(free, ready), like(trial.times, plant.time[choice]), taking_part), setup


@inline
def take_choice(plant: Plant, trial: Trial, choice: int, end: Vector, taking_part: Vector) -> None:
    machine = plant.machine[choice]
    assign(trial.times, free_row(machine), end, taking_part)
    if plant.families[machine]:
        assign(trial.times, free_row(machine) + LANES, plant.family[choice], taking_part)


@inline
def pay_setup(goal: Goal, trial: Trial, setup: Vector, taking_part: Vector) -> None:
    if goal.setup:
        assign(trial.sums, 0, load(trial.sums, 0) + as_floats(setup) * goal.setup, taking_part)


@inline
def dispatch(
    plant: Plant, goal: Goal, trial: Trial, first: int, stop: int, ready: Vector, taking_part: Vector
) -> tuple[Vector, Vector]:
    """Of some choices, take the one that ends first, with `thrift`; among equals, the machine left idle for least.

    Returns each lane's end and choice.
    """
    best = like(trial.times, first)
    best_end, best_setup = try_choice(plant, trial, first, ready, taking_part)
    if stop - first == 1:
        take_choice(plant, trial, first, best_end, taking_part)
    else:
        best_free = load(trial.times, free_row(plant.machine[first]))
        best_score = best_end + (best_setup + plant.time[first]) * plant.thrift
        for choice in range(first + 1, stop):
            end, setup = try_choice(plant, trial, choice, ready, taking_part)
            free = load(trial.times, free_row(plant.machine[choice]))
            score = end + (setup + plant.time[choice]) * plant.thrift
            better = (score < best_score) | ((score == best_score) & (free > best_free))
            best_score = select(better, score, best_score)
            best, best_free = select(better, choice, best), select(better, free, best_free)
            best_end, best_setup = select(better, end, best_end), select(better, setup, best_setup)
        for choice in range(first, stop):
            take_choice(plant, trial, choice, best_end, taking_part & (best == choice))
    pay_setup(goal, trial, best_setup, taking_part)
    return best_end, best


@serves(run, Plant)
def run_jobs(plant: Plant, goal: Goal, trial: Trial, length: int) -> int:
    """Each step is a whole job, whose operations go to the ends of their machines' orders."""
    for step in range(length):
        job, taking_part = trial.steps[step], mask_of(trial.lanes[step])
        ready = soonest = like(trial.times, plant.release[job])
        for operation in range(plant.first_operation[job], plant.first_operation[job + 1]):
            first, stop = plant.first_choice[operation], plant.first_choice[operation + 1]
            end, chosen = dispatch(plant, goal, trial, first, stop, soonest, taking_part)
            if plant.unhindered:
                time = gather(plant.time, 0, chosen)
                ready, soonest = maximum(ready + time, end), soonest + time
            else:
                ready = soonest = end
            plant.chosen[operation] = lane(chosen, 0)
        tally(goal, trial, job, ready, taking_part)
    return length * (3 + plant.work_per_choice * len(plant.machine) // len(plant.release))
