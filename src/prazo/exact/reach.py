"""Where a proof has a real chance. The sizes come from timing both provers on random shops of each kind."""

import math

import numpy as np

from prazo.exact.partials import goes_job_by_job
from prazo.model.objective import Cost
from prazo.model.shop import Shop

_SECOND = 1e9
_TINY_WORK = _SECOND / 8
# Importing OR-Tools alone takes about half a second.
_LEAST_CP_SAT_WORK = 1.5 * _SECOND
_PEAKS = {"makespan", "max_lateness", "max_tardiness"}


def _doublings(work: float) -> float:
    """How many times a second's work must be doubled to make this much; negative for less."""
    return min(math.log2(max(work, 1) / _SECOND), 8)


def is_tiny(shop: Shop) -> bool:
    """Enumeration is likely to be over before a search could be loaded."""
    return can_enumerate(shop, _TINY_WORK)


def can_enumerate(shop: Shop, work: float) -> bool:
    """Twice the work buys about one more job."""
    doublings = _doublings(work)
    if not goes_job_by_job(shop):
        sets_of_work_done = float(np.log2(np.diff(shop.first_operation) + 1).sum())
        return sets_of_work_done <= (14.5 if shop.has_setups else 17) + doublings and shop.operations <= 60
    routes_to_choose = shop.has_choices and shop.operations > shop.jobs
    narrow_pass = 100_000 * shop.jobs * len(shop.choice_machine)
    return shop.jobs <= (9 if routes_to_choose else 13) + min(doublings, 6) and narrow_pass <= work


def suits_cp_sat(shop: Shop, cost: Cost, work: float) -> bool:
    """It is strong on a maximum with no setups, fair on sums and calendars, and weak on setups and one job order."""
    if work < _LEAST_CP_SAT_WORK:
        return False
    if shop.has_setups or (shop.permutation and shop.operations > shop.jobs):
        jobs, operations = (10, 10) if shop.operations == shop.jobs else (7, 32)
    elif shop.has_breaks or not cost.factors.keys() <= _PEAKS:
        jobs, operations = 9, 45
    else:
        jobs, operations = 13, 80
    growth = math.pow(1.12, _doublings(work))
    return shop.jobs <= jobs * growth and shop.operations <= operations * growth
