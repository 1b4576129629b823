"""The default method for fronts: each end, a proof if it is small, and walks along the front."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from prazo.exact.reach import can_enumerate, is_tiny, suits_cp_sat
from prazo.model.front import Archive
from prazo.model.objective import Cost
from prazo.model.shop import Shop
from prazo.search.front_task import FrontSteps, FrontTask
from prazo.solving.auto import auto
from prazo.solving.epsilon import epsilon
from prazo.solving.front_run import FrontRun

_SHARE_FOR_ENDS, _SHARE_FOR_A_GAP, _SHARE_FOR_A_PROOF, _SHARE_BEFORE_EPSILON = 0.4, 0.05, 0.7, 0.3
_GAPS_BEFORE_A_PROOF, _GAPS_IF_LARGE, _LARGE = 2, 4, 150
_WORK_BEFORE_A_PROOF = 2e8
# Workers pool their fronts after about this much work each.
_WORK_PER_ROUND, _MOST_ROUNDS = 5e8, 12
# Across a gap between two measures, a third counts this many times less than its range would have it.
_ASIDE = 20


def front_auto(run: FrontRun) -> None:
    shop, work = run.shop, run.budget.pace(1).total_work
    run.offer_plain_plans()
    proved = [not run.over and run.minimise(auto, cost, _SHARE_FOR_ENDS / len(run.costs)) for cost in run.costs]
    if shop.jobs >= _LARGE:
        # Walks are slow to cross a large front, and the solver for one objective has beams.
        _aim_at_gaps(run, _GAPS_IF_LARGE)
    if can_enumerate(shop, work):
        # Known points are what lets the enumeration prune.
        if is_tiny(shop):
            _aim_at_gaps(run, _GAPS_BEFORE_A_PROOF)
        else:
            _explore(run, min(0.2, _WORK_BEFORE_A_PROOF / work))
        run.enumerate(_SHARE_FOR_A_PROOF)
    elif proved == [True, True] and all(suits_cp_sat(shop, cost, work) for cost in run.costs):
        _explore(run, _SHARE_BEFORE_EPSILON)
        epsilon(run)
    _explore(run, 1)


def _aim_at_gaps(run: FrontRun, count: int) -> None:
    tried = set()
    for _ in range(count):
        directions = _directions([point for point, _ in run.archive.entries()])
        weights = next((one for one in directions if one not in tried), None)
        if weights is None or run.over:
            return
        tried.add(weights)
        run.minimise(auto, _weighted_sum(run.costs, weights), _SHARE_FOR_A_GAP)


def _legs(shop: Shop) -> dict[str, float]:
    """The kinds of move, from coarse to fine, and their shares."""
    if not shop.has_choices and (shop.permutation or shop.operations == shop.jobs):
        return {"jobs": 1}
    if shop.operations == shop.jobs:
        return {"jobs": 0.05, "operations": 0.95}
    if shop.stages is None and not shop.permutation:
        return {"operations": 1}
    if shop.has_choices and not shop.permutation:
        return {"jobs": 0.3, "dispatch": 0.5, "operations": 0.2}
    return {"jobs": 0.5, "operations": 0.5}


def _explore(run: FrontRun, share: float) -> None:
    """Spend a share of what is left on the walks."""
    budget = run.budget
    whole = share * (1 - budget.spent)
    for kind, part in _legs(run.shop).items():
        if run.over:
            return
        run.compile_search(partial(_load_kernels, kind))
        pooled = round(budget.pace(part * whole).total_work / _WORK_PER_ROUND) if budget.workers > 1 else 1
        rounds = max(1, min(pooled, _MOST_ROUNDS))
        for _ in range(rounds):
            if not run.over:
                run.explore(partial(_search, kind, budget.workers), part * whole / rounds)


def _load_kernels(kind: str, task: FrontTask, on_compile: Callable[[], None]) -> None:
    from prazo.search.front_search import load_kernels

    load_kernels(kind, task, on_compile)


def _search(*arguments: Any) -> FrontSteps:
    from prazo.search.front_search import search_front

    return search_front(*arguments)


def _weighted_sum(costs: Sequence[Cost], weights: Sequence[int]) -> Cost:
    terms = zip(costs, weights, strict=True)
    return Cost({name: weight for cost, weight in terms for name in cost.factors if weight}, Fraction(1))


def _directions(points: Sequence[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
    """Weights that level the front's ranges, and then those that level each gap's two sides, the widest first."""
    ranges = [max(values) - min(values) or 1 for values in zip(*points, strict=True)]
    yield _levelling(ranges)
    gaps = []
    for one, other in combinations(range(len(ranges)), 2):
        side = Archive(((point[one], point[other]), None) for point in points).entries()
        for (left, _), (right, _) in pairwise(side):
            spans = [_ASIDE * whole for whole in ranges]
            spans[one], spans[other] = right[0] - left[0], left[1] - right[1]
            gaps.append((spans[one] / ranges[one] * spans[other] / ranges[other], spans))
    yield from (_levelling(spans) for _, spans in sorted(gaps, reverse=True))


def _levelling(spans: Sequence[int]) -> tuple[int, ...]:
    """The least whole weights at which all the spans cost the same."""
    return tuple(math.lcm(*spans) // span for span in spans)
