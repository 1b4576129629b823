"""The default method for fronts: each end, and then weighted sums aimed at the widest gap."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from prazo.model.front import Archive
from prazo.model.objective import Cost
from prazo.solving.auto import auto
from prazo.solving.epsilon import epsilon
from prazo.solving.front_run import FrontRun

_SHARE_FOR_ENDS = 0.4
_SHARE_FOR_A_GAP = 0.05
# Across a gap between two measures, a third counts this many times less than its range would have it.
_ASIDE = 20


def front_auto(run: FrontRun) -> None:
    run.offer_plain_plans()
    for cost in run.costs:
        if not run.over:
            others = _weighted_sum(run.costs, [int(other is not cost) for other in run.costs])
            run.minimise(auto, cost, _SHARE_FOR_ENDS / len(run.costs), then=others)
    proved: dict[tuple[int, ...], bool] = {}
    while not run.over:
        points = [point for point, _ in run.archive.entries()]
        weights = next((each for each in _directions(points) if each not in proved), None)
        if weights:
            proved[weights] = run.minimise(auto, _weighted_sum(run.costs, weights), _SHARE_FOR_A_GAP)
        elif not all(proved.get(each) for each in _directions(points)):
            proved = {each: True for each in proved if proved[each]}
        else:
            # No weighted sum has more to give, but none reaches the points in a hollow of the front.
            if len(run.costs) == 2:
                epsilon(run)
            return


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
