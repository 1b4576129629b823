"""Timing scripts of jobs on a plain line: every job visits every machine, with no setups and no breaks."""

from typing import NamedTuple

from prazo.kernels.compiling import Array, inline, serves
from prazo.kernels.lanes import LANES, Vector, like, load, mask_of, maximum, select, store
from prazo.kernels.trial import SHOP_ROWS, Goal, Trial, run, tally

JOBS_PER_PASS = 4


class Line(NamedTuple):
    times: Array
    """A row per job, a column per machine in route order."""
    release: Array


@inline
def _operate(free: Vector, ready: Vector, time: int, taking_part: Vector) -> Vector:
    return select(taking_part, maximum(free, ready) + time, free)


@serves(run, Line)
def run_line(line: Line, goal: Goal, trial: Trial, length: int) -> int:
    """Four jobs go down the line together: their chains of additions overlap, and a machine is stored once for all."""
    steps, lanes, machines = trial.steps, trial.lanes, len(line.times[0])
    for padding in range(length, length + JOBS_PER_PASS - 1):
        steps[padding] = lanes[padding] = 0
    for step in range(0, length, JOBS_PER_PASS):
        job_a, job_b, job_c, job_d = steps[step], steps[step + 1], steps[step + 2], steps[step + 3]
        in_a, in_b = mask_of(lanes[step]), mask_of(lanes[step + 1])
        in_c, in_d = mask_of(lanes[step + 2]), mask_of(lanes[step + 3])
        end_a, end_b = like(trial.times, line.release[job_a]), like(trial.times, line.release[job_b])
        end_c, end_d = like(trial.times, line.release[job_c]), like(trial.times, line.release[job_d])
        for machine in range(machines):
            row = (SHOP_ROWS + machine) * LANES
            end_a = _operate(load(trial.times, row), end_a, line.times[job_a, machine], in_a)
            end_b = _operate(end_a, end_b, line.times[job_b, machine], in_b)
            end_c = _operate(end_b, end_c, line.times[job_c, machine], in_c)
            end_d = _operate(end_c, end_d, line.times[job_d, machine], in_d)
            store(trial.times, row, end_d)
        tally(goal, trial, job_a, end_a, in_a)
        tally(goal, trial, job_b, end_b, in_b)
        tally(goal, trial, job_c, end_c, in_c)
        tally(goal, trial, job_d, end_d, in_d)
    return length * (machines + 8) // 3
