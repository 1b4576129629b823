"""Making the kernels for one objective search for a front.

They are given a goal that keeps three measures apart, and a shop that offers the archive every whole schedule that
it times. The moves, and the timing, stay their own.
"""

from collections import namedtuple
from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner, kernel, serves
from prazo.kernels.front_archive import Shelf, admit_next
from prazo.kernels.lanes import (
    ALL_LANES,
    LANES,
    Vector,
    as_floats,
    bits_of,
    lane,
    like,
    load,
    mask_of,
    maximum,
    select,
    store,
)
from prazo.kernels.listing import Index, Routes, adopt
from prazo.kernels.plant import Plant, pay_setup, take_choice, try_choice
from prazo.kernels.trial import LATENESS, MAKESPAN, Goal, Trial, assign, costs, raise_to, restore, run, save, tally

# Rows of `FrontTrial.sums`, after the two of any trial: the jobs that are done, and a sum for each measure.
_JOBS_DONE, _FIRST_SUM, SUM_ROWS = 2, 3, 6
# Columns of `Gauge.prices`.
ON_MAKESPAN, ON_TARDINESS, ON_LATENESS, ON_SETUP = range(4)
# Columns of an aim.
WEIGHT, CAP, PENALTY = range(3)


class Gauge(NamedTuple):
    sums: int
    """How many of the measures are sums. They come first."""
    by_job: Array
    """By job and sum: the price of tardiness, of being late, and of completion."""
    prices: Array
    """A row per measure, as in `aim`."""
    aim: Array
    """What a walk lowers: each measure at its weight, and at a penalty too for what is above its cap."""


FrontGoal = namedtuple("FrontGoal", [*Goal._fields, "gauge"])  # type: ignore[misc]


class FrontTrial(Trial):
    """A trial with `SUM_ROWS` of sums."""


class Watched(NamedTuple):
    floor: Any
    shelf: Shelf
    order: Array
    """The walk's, whose start a script may leave out."""


@serves(save, FrontTrial)
def _save(trial: FrontTrial, mark: int) -> None:
    for row in range(len(trial.times)):
        trial.saved_times[mark, row] = trial.times[row, 0]
    for row in range(SUM_ROWS):
        trial.saved_sums[mark, row] = trial.sums[row * LANES]


@serves(restore, FrontTrial)
def _restore(trial: FrontTrial, mark: int) -> None:
    saved = trial.saved_times[mark]
    for row in range(len(saved)):
        store(trial.times, row * LANES, saved[row])
    for row in range(_JOBS_DONE, SUM_ROWS):
        store(trial.sums, row * LANES, trial.saved_sums[mark, row])


@inline
def _add(trial: FrontTrial, row: int, value: Any, taking_part: Vector) -> None:
    assign(trial.sums, row * LANES, load(trial.sums, row * LANES) + value, taking_part)


@serves(tally, FrontGoal)
def _tally(goal: Any, trial: FrontTrial, job: int, end: Vector, taking_part: Vector) -> None:
    lateness, prices = end - goal.due[job], goal.gauge.by_job
    raise_to(trial.times, MAKESPAN * LANES, end, taking_part)
    raise_to(trial.times, LATENESS * LANES, lateness, taking_part)
    _add(trial, _JOBS_DONE, 1.0, taking_part)
    for measure in range(goal.gauge.sums):
        cost = as_floats(maximum(lateness, 0)) * prices[job, measure, 0] + as_floats(end) * prices[job, measure, 2]
        _add(trial, _FIRST_SUM + measure, select(lateness > 0, cost + prices[job, measure, 1], cost), taking_part)


@serves(pay_setup, FrontGoal)
def _pay_setup(goal: Any, trial: FrontTrial, setup: Vector, taking_part: Vector) -> None:
    if goal.setup:
        for measure in range(goal.gauge.sums):
            _add(trial, _FIRST_SUM + measure, as_floats(setup) * goal.gauge.prices[measure, ON_SETUP], taking_part)


@inline
def _measured(gauge: Gauge, trial: FrontTrial, measure: int) -> Vector:
    lateness = as_floats(load(trial.times, LATENESS * LANES))
    return (
        load(trial.sums, (_FIRST_SUM + measure) * LANES)
        + as_floats(load(trial.times, MAKESPAN * LANES)) * gauge.prices[measure, ON_MAKESPAN]
        + maximum(lateness, 0) * gauge.prices[measure, ON_TARDINESS]
        + lateness * gauge.prices[measure, ON_LATENESS]
    )


@inline
def aimed(aim: Array, measure: int, value: Vector) -> Vector:
    over = value - aim[measure, CAP]
    return over * aim[measure, WEIGHT] + maximum(over, 0) * aim[measure, PENALTY]


@serves(costs, FrontGoal)
def _costs(goal: Any, trial: FrontTrial) -> Vector:
    gauge = goal.gauge
    return (
        aimed(gauge.aim, 0, _measured(gauge, trial, 0))
        + aimed(gauge.aim, 1, _measured(gauge, trial, 1))
        + aimed(gauge.aim, 2, _measured(gauge, trial, 2))
    )


@inline
def _step_taken(floor: Any, trial: FrontTrial, step: int, number: int) -> Any:
    return trial.steps[step]


@serves(_step_taken, Routes)
def _choice_taken(routes: Routes, trial: FrontTrial, step: int, number: int) -> Any:
    return routes.chosen[step * LANES + number]


@inner
def _write_out(watched: Watched, trial: FrontTrial, length: int, number: int, order: Array) -> None:
    """A lane's order is its steps of the script, after what the script left out."""
    left = len(order)
    for step in range(length - 1, -1, -1):
        if trial.lanes[step] >> number & 1:
            left -= 1
            order[left] = _step_taken(watched.floor, trial, step, number)
    for index in range(left):
        order[index] = watched.order[index]


@serves(run, Watched)
def _run_and_offer(watched: Watched, goal: Any, trial: FrontTrial, length: int) -> Any:
    work, gauge = run(watched.floor, goal, trial, length), goal.gauge
    whole = bits_of(load(trial.sums, _JOBS_DONE * LANES) == len(goal.due))
    if whole:
        first, second, third = _measured(gauge, trial, 0), _measured(gauge, trial, 1), _measured(gauge, trial, 2)
        while whole:
            number, place, whole = admit_next(watched.shelf, whole, first, second, third)
            if place >= 0:
                _write_out(watched, trial, length, number, watched.shelf.orders[place])
        work += 50 + watched.shelf.counts[0] // 2
    return work + length * (1 + gauge.sums)


@serves(adopt, Watched)
def _adopt(watched: Watched, trial: Trial, index: Index, listing: Array, length: int, lane: int, by_start: bool) -> int:
    return adopt(watched.floor, trial, index, listing, length, lane, by_start)


@kernel
def time_listing(plant: Plant, trial: Trial, job_of: Array, listing: Array, ends: Array) -> int:
    """Move each job's entry in `ends` from its release to its completion, and return the total setup."""
    restore(trial, 0)
    total_setup, all_lanes = 0, mask_of(ALL_LANES)
    for choice in listing:
        end, setup = try_choice(plant, trial, choice, like(trial.times, ends[job_of[choice]]), all_lanes)
        take_choice(plant, trial, choice, end, all_lanes)
        ends[job_of[choice]] = lane(end, 0)
        total_setup += lane(setup, 0)
    return total_setup
