"""Pena's two neighbourhoods (section 3.2), over a matrix that has a job order for each column of machines."""

from typing import NamedTuple

import numpy as np

from prazo.kernels.compiling import Array, inline, inner, kernel
from prazo.kernels.job_moves import write_swaps
from prazo.kernels.lanes import LANES, lane, load, mask_of
from prazo.kernels.plant import Plant, dispatch
from prazo.kernels.trial import Goal, Trial, assign, restore, save, tally, write_span
from prazo.published.order_moves import cheapest_lane
from prazo.published.routes import SKIPPED

# Values of `SCAN.column` that are no column: the matrix is still to be costed; whole rows are being swapped.
UNTIMED, ALL_COLUMNS = -2, -1
SCAN = np.dtype(
    [("cost", "f8"), ("best_cost", "f8")]
    + [(name, "i8") for name in ("column", "row", "partner", "best_column", "best_row", "best_partner")]
)


class Matrix(NamedTuple):
    """The trial's last rows say when each job is ready."""

    orders: Array
    """By column, all jobs, even those that skip it. Stages that are tied to one order share a column."""
    first_stage: Array
    """By column."""
    operation: Array
    """By stage and job."""
    scan: Array
    """One `SCAN`: the matrix's cost, the next swaps to try, and the best so far."""


@inline
def _run_stage(plant: Plant, goal: Goal, trial: Trial, operations: Array, length: int) -> None:
    first_ready = len(trial.times) - len(operations)
    for step in range(length):
        job = trial.steps[step]
        operation, ready, taking_part = operations[job], (first_ready + job) * LANES, mask_of(trial.lanes[step])
        if operation != SKIPPED:
            first, stop = plant.first_choice[operation], plant.first_choice[operation + 1]
            end, chosen = dispatch(plant, goal, trial, first, stop, load(trial.times, ready), taking_part)
            plant.chosen[operation] = lane(chosen, 0)
            assign(trial.times, ready, end, taking_part)
            if operation + 1 == plant.first_operation[job + 1]:
                tally(goal, trial, job, end, taking_part)


@inner
def _time_swaps(plant: Plant, goal: Goal, trial: Trial, matrix: Matrix) -> int:
    """Lane k swaps the scan's row with that k after its partner. A column's first swaps save the work before it."""
    scan, jobs, steps = matrix.scan[0], matrix.orders.shape[1], 0
    resumed = scan.column > 0 and scan.partner > 1
    restore(trial, 1 if resumed else 0)
    for column in range(scan.column if resumed else 0, len(matrix.orders)):
        order = matrix.orders[column]
        if column == scan.column and not resumed:
            save(trial, 1)
        if column == scan.column or scan.column == ALL_COLUMNS:
            length = write_span(trial, 0, order, 0, scan.row)
            length = write_swaps(trial, length, order, scan.row, scan.partner, min(scan.partner + LANES, jobs))
        else:
            length = write_span(trial, 0, order, 0, jobs)
        for stage in range(matrix.first_stage[column], matrix.first_stage[column + 1]):
            _run_stage(plant, goal, trial, matrix.operation[stage], length)
            steps += length
    choices: int = plant.work_per_choice * len(plant.machine) // matrix.operation.size
    return 50 + len(trial.times) + steps * (3 + choices)


@inline
def _next_neighbourhood(matrix: Matrix) -> None:
    """After a whole neighbourhood, make its best swap if that gains, and begin again with rows. Otherwise go on."""
    scan, columns = matrix.scan[0], len(matrix.orders)
    if scan.best_cost < scan.cost and (scan.column == ALL_COLUMNS or scan.column == columns - 1):
        for column in range(columns):
            if scan.best_column == column or scan.best_column == ALL_COLUMNS:
                order = matrix.orders[column]
                order[scan.best_row], order[scan.best_partner] = order[scan.best_partner], order[scan.best_row]
        scan.cost, scan.column = scan.best_cost, ALL_COLUMNS
    else:
        scan.column = scan.column + 1 if columns > 1 else columns
    scan.row, scan.partner = 0, 1


@kernel
def descend_matrix(plant: Plant, goal: Goal, trial: Trial, matrix: Matrix, allowance: int) -> int:
    """Go on toward a local optimum, which is reached when the scan is past the last column. Returns the work done."""
    scan, jobs, work = matrix.scan[0], matrix.orders.shape[1], 0
    if scan.column == UNTIMED:
        work += _time_swaps(plant, goal, trial, matrix)
        scan.cost = scan.best_cost = cheapest_lane(goal, trial, 1)[0]
        scan.column, scan.row, scan.partner = ALL_COLUMNS, 0, 1
    while work < allowance and scan.column < len(matrix.orders):
        if scan.partner >= jobs:
            _next_neighbourhood(matrix)
            continue
        work += _time_swaps(plant, goal, trial, matrix)
        cost, offset = cheapest_lane(goal, trial, jobs - scan.partner)
        if cost < scan.best_cost:
            scan.best_cost, scan.best_column = cost, scan.column
            scan.best_row, scan.best_partner = scan.row, scan.partner + offset
        scan.partner += LANES
        if scan.partner >= jobs:
            scan.row, scan.partner = scan.row + 1, scan.row + 2
    return work
