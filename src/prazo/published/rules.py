"""Dispatching rules: the eight in Pena's section 2.1.7, and `lpt` and `mst`.

The rules see a job as one block of its total time. Ties that a rule leaves open keep the problem's order.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from prazo.model.numbers import Ints
from prazo.model.shop import Shop
from prazo.model.timing import by_due_date, dispatch
from prazo.search.pace import Pace
from prazo.search.task import Found, Steps, Task


def total_times(shop: Shop) -> Ints:
    """Each job's processing time, with every step on its quickest machine."""
    quickest = np.minimum.reduceat(shop.choice_time, shop.first_choice[:-1])
    return np.add.reduceat(quickest, shop.first_operation[:-1])


def _sorted_by(key: Callable[[int, int], Any]) -> Callable[[Shop], list[int]]:
    """The rule that sorts by a function of a job's time and weight."""

    def rule(shop: Shop) -> list[int]:
        keys = list(map(key, total_times(shop).tolist(), shop.weight))
        return sorted(range(shop.jobs), key=keys.__getitem__)

    return rule


def _time_per_weight(time: int, weight: int) -> Fraction | float:
    """The inverse of U, the penalty per unit length. A job of no time delays nothing, whatever its weight."""
    return Fraction(time, weight) if weight else math.inf if time else 0


def _by_slack(shop: Shop) -> list[int]:
    slack = np.where(shop.has_due, shop.due - total_times(shop), 0)
    return list(np.lexsort((slack, ~shop.has_due)).tolist())


STATIC_RULES: dict[str, Callable[[Shop], list[int]]] = {
    "edd": by_due_date,
    "spt": _sorted_by(lambda time, _: time),
    "lpt": _sorted_by(lambda time, _: -time),
    "mst": _by_slack,
    "lpul": _sorted_by(lambda time, weight: (_time_per_weight(time, weight), time)),
    "spt-lpul": _sorted_by(lambda time, weight: (time, _time_per_weight(time, weight))),
    "swpt": _sorted_by(_time_per_weight),
    "wt-lpul": _sorted_by(lambda time, weight: (-weight, _time_per_weight(time, weight))),
}


def _covert(time: Any, due: Any, weight: Any, now: float, end: float) -> Any:
    """Equation 1, with ST as `now` and TT as `end`. It is a single division, so that equal ratios stay equal."""
    late, between = due <= now + time, (due > now + time) & (due < end)
    above = np.where(late, 1, np.where(between, end - due, 0)) * weight
    return np.where(above > 0, above / (np.where(between, end - now - time, 1) * time), 0)


def _critical_ratio(time: Any, due: Any, weight: Any, now: float, end: float) -> Any:
    return np.where(due == now, 0, (now - due) / time)


_DYNAMIC_RULES = {"covert": _covert, "cr": _critical_ratio}


def _most_urgent_first(shop: Shop, urgency: Callable[..., Any]) -> Iterator[int]:
    """The clock moves on by each job's total time, as the paper's COVERT has it."""
    times, dues = total_times(shop).astype(float), np.where(shop.has_due, shop.due, math.inf)
    weights, waiting = np.array(shop.weight, float), np.arange(shop.jobs)
    now = float(shop.machine_ready.min())
    end = now + times.sum()
    while len(waiting):
        with np.errstate(divide="ignore", invalid="ignore"):
            place = urgency(times[waiting], dues[waiting], weights[waiting], now, end).argmax()
        yield int(waiting[place])
        now += times[waiting[place]]
        waiting = np.delete(waiting, place)


def by_rule(task: Task, pace: Pace, seed: int, worker: int, *, rule: str) -> Steps:
    shop, order = task.shop, []
    for job in _most_urgent_first(shop, _DYNAMIC_RULES[rule]) if rule in _DYNAMIC_RULES else STATIC_RULES[rule](shop):
        order.append(job)
        yield None
    yield Found(math.inf, lambda: dispatch(shop, order))
