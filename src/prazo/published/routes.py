"""A flow shop as the papers print it: a table of stages and jobs."""

import numpy as np

from prazo.model.numbers import Ints
from prazo.model.shop import Shop

SKIPPED = -1


def operations_by_stage(shop: Shop) -> Ints:
    """A row per stage in route order, with each job's operation there, or `SKIPPED`."""
    groups = shop.machine_group[shop.choice_machine[shop.first_choice[:-1]]]
    # Skipped machines can leave several orders of the stages open. The problem's own comes first, if it is one.
    in_order = (np.diff(groups)[np.diff(shop.operation_job) == 0] > 0).all()
    stages = np.unique(groups) if in_order else [machines[0] for machines in shop.stages or ()]
    stage_of = np.zeros(shop.machines, np.int64)
    stage_of[stages] = np.arange(len(stages))
    table = np.full((len(stages), shop.jobs), SKIPPED)
    table[stage_of[groups], shop.operation_job] = np.arange(shop.operations)
    return table
