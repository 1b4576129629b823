"""Timing scripts of jobs in stages of parallel machines, with no setups and no breaks, first come first served.

The script's order rules only the first stage. Each later stage takes jobs as they arrive, so a short job overtakes
a long one, which matters more the more stages there are. Lanes then differ in every row, and each sorts its own jobs.
"""

from typing import NamedTuple

from prazo.kernels.compiling import Array, inline, inner, serves
from prazo.kernels.lanes import (
    ALL_LANES,
    LANES,
    as_floats,
    bits_of,
    gather,
    lane,
    like,
    load,
    mask_of,
    maximum,
    select,
    store,
)
from prazo.kernels.trial import LATENESS, MAKESPAN, SHOP_ROWS, Goal, Trial, assign, earn_rebate, raise_to, run


class Stages(NamedTuple):
    """Machines are numbered stage after stage, and a trial has a row for when each is free."""

    first_machine: Array
    times: Array
    """By machine and job; negative where the job cannot use the machine."""
    like_previous: Array
    """By machine: whether its times are those of the one before."""
    release: Array
    never: int
    only_makespan: bool
    row_of: Array
    """By job, while a script is read: its row of `jobs` and `ready`, or -1."""
    jobs: Array
    ready: Array
    log: Array
    """By stage and row: the first lane's job and machine in the last run. The machine is -1 for a skipped stage."""


@inner
def _sort(ready: Array, jobs: Array, count: int) -> None:
    """Insertion sort in every lane at once. Rows are nearly in order already, and ties keep theirs."""
    for row in range(1, count):
        time, job, place = load(ready, row * LANES), load(jobs, row * LANES), row * LANES
        while place:
            other_time, other_job = load(ready, place - LANES), load(jobs, place - LANES)
            passing = time < other_time
            if not bits_of(passing):
                break
            store(ready, place, select(passing, other_time, time))
            store(jobs, place, select(passing, other_job, job))
            time, job, place = select(passing, time, other_time), select(passing, job, other_job), place - LANES
        store(ready, place, time)
        store(jobs, place, job)


@inline
def _line_up(stages: Stages, trial: Trial, length: int) -> int:
    """Put each lane's jobs in the order in which the script runs them, and return how many there are."""
    count = 0
    for step in range(length):
        job = trial.steps[step]
        if stages.row_of[job] < 0:
            stages.row_of[job] = count
            store(stages.jobs, count * LANES, job)
            store(stages.ready, count * LANES, step)
            count += 1
        assign(stages.ready, stages.row_of[job] * LANES, step, mask_of(trial.lanes[step]))
    for step in range(length):
        stages.row_of[trial.steps[step]] = -1
    _sort(stages.ready, stages.jobs, count)
    for row in range(count):
        store(stages.ready, row * LANES, gather(stages.release, 0, load(stages.jobs, row * LANES)))
    return count


@inline
def _run_stage(stages: Stages, trial: Trial, stage: int, count: int) -> None:
    first, stop = stages.first_machine[stage], stages.first_machine[stage + 1]
    for row in range(count):
        job, ready = load(stages.jobs, row * LANES), load(stages.ready, row * LANES)
        time, best_end, best = ready, like(trial.times, stages.never), like(trial.times, -1)
        for machine in range(first, stop):
            if not stages.like_previous[machine]:
                time = gather(stages.times[machine], 0, job)
            end = maximum(load(trial.times, (SHOP_ROWS + machine) * LANES), ready) + time
            better = (time >= 0) & (end < best_end)
            best_end, best = select(better, end, best_end), select(better, machine, best)
        for machine in range(first, stop):
            assign(trial.times, (SHOP_ROWS + machine) * LANES, best_end, best == machine)
        store(stages.ready, row * LANES, select(best >= 0, best_end, ready))
        stages.log[stage, row, 0], stages.log[stage, row, 1] = lane(job, 0), lane(best, 0)


@serves(run, Stages)
def run_stages(stages: Stages, goal: Goal, trial: Trial, length: int) -> int:
    """The script must start from the empty schedule."""
    count, everyone = _line_up(stages, trial, length), mask_of(ALL_LANES)
    for stage in range(len(stages.log)):
        if stage:
            _sort(stages.ready, stages.jobs, count)
        _run_stage(stages, trial, stage, count)
    for row in range(count):
        job, end = load(stages.jobs, row * LANES), load(stages.ready, row * LANES)
        raise_to(trial.times, MAKESPAN * LANES, end, everyone)
        if not stages.only_makespan:
            lateness = end - gather(goal.due, 0, job)
            raise_to(trial.times, LATENESS * LANES, lateness, everyone)
            cost = as_floats(maximum(lateness, 0)) * gather(goal.tardiness, 0, job)
            if not goal.only_tardiness:
                price = gather(goal.tardy, 0, job)
                cost += as_floats(end) * gather(goal.completion, 0, job) + select(lateness > 0, price, 0)
                if goal.grace:
                    earn_rebate(goal, trial, price, lateness, everyone)
            store(trial.sums, 0, load(trial.sums, 0) + cost)
    return count * (20 + 15 * len(stages.log) + 2 * len(stages.times))
