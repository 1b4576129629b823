"""The default method for fronts: each end, then weighted sums aimed at the widest gap, and a proof if it is small."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from prazo.exact.reach import can_enumerate
from prazo.model.front import Archive
from prazo.model.objective import Cost
from prazo.solving.auto import auto
from prazo.solving.epsilon import epsilon
from prazo.solving.front_run import FrontRun

_SHARE_FOR_ENDS = 0.4
_SHARE_FOR_A_GAP = 0.05
_GAPS_BEFORE_A_PROOF = 2
_SHARE_FOR_A_PROOF = 0.7
# Across a gap between two measures, a third counts this many times less than its range would have it.
_ASIDE = 20


def front_auto(run: FrontRun) -> None:
    run.offer_plain_plans()
    for cost in run.costs:
        if not run.over:
            others = _weighted_sum(run.costs, [int(other is not cost) for other in run.costs])
            run.minimise(auto, cost, _SHARE_FOR_ENDS / len(run.costs), then=others)
    proved: dict[tuple[int, ...], bool] = {}
    if can_enumerate(run.shop, run.budget.pace(1).total_work):
        # Known points are what lets the enumeration prune.
        for _ in range(_GAPS_BEFORE_A_PROOF):
            _aim_at_a_gap(run, proved)
        run.enumerate(_SHARE_FOR_A_PROOF)
    while _aim_at_a_gap(run, proved):
        pass
    # If any budget is left, no weighted sum has more to give. But none reaches the points in a hollow of the front.
    if len(run.costs) == 2:
        epsilon(run)


def _aim_at_a_gap(run: FrontRun, proved: dict[tuple[int, ...], bool]) -> bool:
    """Solve for the next weights, and note if their optimum is `proved`. False when there is no more to do."""
    directions = _directions([point for point, _ in run.archive.entries()])
    open_ones = [weights for weights in directions if not proved.get(weights)]
    if run.over or not open_ones:
        return False
    if all(weights in proved for weights in open_ones):  # each has had a turn, so all get another
        for weights in open_ones:
            proved.pop(weights, None)
    weights = next(weights for weights in open_ones if weights not in proved)
    proved[weights] = run.minimise(auto, _weighted_sum(run.costs, weights), _SHARE_FOR_A_GAP)
    return True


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
