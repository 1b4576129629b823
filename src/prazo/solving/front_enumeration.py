"""The exact front of a small problem: a breadth-first branch and bound in two or three measures at once.

The prover's tree grows in the same way whatever the cost, so one tree for each measure is grown in step.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from prazo.exact.partials import Array, Partials, Tree, joined
from prazo.exact.proof import Finding
from prazo.exact.pruning import Pruner
from prazo.model.front import Archive
from prazo.model.objective import Cost
from prazo.model.shop import Shop

_CHILDREN_AT_ONCE = 4_000
_MOST_PARTIALS = 400_000
_WORK_PER_CALL = 25_000
_WORK_PER_CHILD = 40

# The same partial schedules, as each measure's tree has them.
Level = Sequence[Partials]


def enumerate_front(
    shop: Shop, costs: Sequence[Cost], known: Sequence[tuple[int, ...]], work: float
) -> Iterator[Finding]:
    """Yield a schedule for each point of the front that is not `known`.

    If none is left to find, the last finding is a bound: the least first measure.
    """
    trees = [Tree(shop, cost) for cost in costs]
    pruners, step = [Pruner(tree) for tree in trees], _CHILDREN_AT_ONCE // trees[0].fan_out
    if not step:
        return
    size = len(costs) * (len(shop.choice_machine) + shop.jobs + 2 * shop.machines) * (3 if shop.has_breaks else 1)
    level: Level = [tree.root() for tree in trees]
    for turn in range(trees[0].depth):
        parts = []
        for first in range(0, level[0].width, step):
            parents = _take(level, np.arange(first, min(first + step, level[0].width)))
            children = [tree.children(one, turn) for tree, one in zip(trees, parents, strict=True)]
            bounded = [pruner.below(one, math.inf) for pruner, one in zip(pruners, children, strict=True)]  # type: ignore[arg-type]
            parts.append(_take(bounded, _uncovered(bounded, known)))
            spent = size * (_WORK_PER_CALL + _WORK_PER_CHILD * children[0].width)
            yield Finding(work=spent)
            if (work := work - spent) <= 0 or sum(part[0].width for part in parts) > _MOST_PARTIALS:
                return
        level = [joined(pieces) for pieces in zip(*parts, strict=True)]
        level = _take(level, _unbeaten(trees, pruners[0], level))
        if not level[0].width:
            break
    points = list(zip(*(one.bound.tolist() for one in level), strict=True))
    for _, column in Archive((point, column) for column, point in enumerate(points)).entries():
        yield Finding(orders=trees[0].orders(level[0], column))
    yield Finding(bound=min([*known, *points])[0])


def _take(level: Level, columns: Array) -> Level:
    return [one.take(columns) for one in level]


def _uncovered(level: Level, known: Sequence[tuple[int, ...]]) -> Array:
    """Those whose bounds leave room to beat each known point in some measure."""
    columns = np.arange(level[0].width)
    for point in known:
        better = [one.bound[columns] < value for one, value in zip(level, point, strict=True)]
        columns = columns[np.any(better, axis=0)]
    return columns


def _unbeaten(trees: Sequence[Tree], pruner: Pruner, level: Level) -> Array:
    """To the first measure's pruner, the others are like machines' free times: one that beats has none higher."""
    others = [one.paid + sum(tree.peak_costs(one)) for tree, one in zip(trees[1:], level[1:], strict=True)]
    numbered = level[0]._replace(free=np.vstack([level[0].free, *others]), bound=np.arange(level[0].width))
    return pruner.unbeaten(numbered).bound
