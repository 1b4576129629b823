"""Proofs by enumeration: a breadth-first branch and bound with dominance, for any shop and any objective.

It is NumPy alone, so a tiny problem is answered without compiling or importing anything.
"""

from collections import Counter
from collections.abc import Generator, Iterator

import numpy as np

from prazo.exact.partials import Partials, Tree, joined
from prazo.exact.proof import Challenge, Finding
from prazo.exact.pruning import Pruner
from prazo.model.objective import Cost

_BEAM_WIDTH = 100
_CHILDREN_AT_ONCE = 8_000
_MOST_PARTIALS = 250_000
_MOST_PLACES = 2**15


def enumerate_schedules(challenge: Challenge) -> Iterator[Finding]:
    """A narrow pass finds a good schedule to prune with. A full one follows, unless it would outgrow the budget."""
    cost, offset = _one_cost(challenge)
    tree = Tree(challenge.shop, cost)
    if tree.fan_out > _CHILDREN_AT_ONCE or tree.depth * tree.shop.machines >= _MOST_PLACES:
        return
    search = _Search(tree, cost(challenge.best.totals), challenge.work, offset)
    if not (yield from search.sweep(_BEAM_WIDTH)):
        yield from search.sweep(None)


def _one_cost(challenge: Challenge) -> tuple[Cost, int]:
    """A cost that ranks by `held` first, and what `held` adds to it in a tie."""
    shop, cost, held = challenge.shop, challenge.cost, challenge.held
    if held is None:
        return cost, 0
    longest = shop.horizon + int(np.abs(shop.due).max()) + 1
    scale = 2 * longest * (shop.jobs + sum(shop.weight)) * sum(cost.factors.values())
    scale += cost.factor("total_setup") * sum(ticks for _, ticks in shop.prepared.values())
    factors = Counter({name: scale * factor for name, factor in held.factors.items()}) + Counter(cost.factors)
    return Cost(dict(factors), cost.unit), scale * held(challenge.best.totals)


class _Search:
    def __init__(self, tree: Tree, best: int, work: float, offset: int) -> None:
        self._tree, self._pruner = tree, Pruner(tree)
        self._best, self._work_left, self._offset = best, work, offset
        shop = tree.shop
        # Fitted to the clock: about a nanosecond each.
        size = (len(shop.choice_machine) + shop.jobs + 2 * shop.machines) * (3 if shop.has_breaks else 1)
        self._work_per_call = 25_000 * size
        self._work_per_child = (30 if tree.dtype is np.int64 else 600) * size

    def sweep(self, width: int | None) -> Generator[Finding, None, bool]:
        """Go down the tree level by level, with at most `width` partial schedules. True if nothing more can be done."""
        tree, level, lowest_dropped = self._tree, self._tree.root(), self._best
        for turn in range(tree.depth):
            work_before = self._work_left
            parts, step = [], _CHILDREN_AT_ONCE // tree.fan_out
            for first in range(0, level.width, step):
                children = tree.children(level.take(np.arange(first, min(first + step, level.width))), turn)
                parts.append(self._pruner.below(children, self._best))
                yield self._spend(children)
                if self._work_left <= 0 or sum(part.width for part in parts) > 4 * _MOST_PARTIALS:
                    return True
            parents, level = level.width, self._pruner.unbeaten(joined(parts))
            if not level.width:
                break
            yield Finding(bound=min(lowest_dropped, int(level.bound.min())) - self._offset)
            if width is None:
                # Levels grow until about halfway, and shrink as they grew.
                next_level = (work_before - self._work_left) * level.width / parents
                if level.width > _MOST_PARTIALS or next_level * max(tree.depth - 2 * turn - 2, 1) > self._work_left:
                    return True
            elif level.width > width:
                order = np.argsort(level.bound, kind="stable")
                lowest_dropped = min(lowest_dropped, int(level.bound[order[width]]))
                level = level.take(order[:width])
        if level.width:
            column = int(level.bound.argmin())
            self._best = int(level.bound[column])
            yield Finding(orders=tree.orders(level, column))
        yield Finding(bound=min(lowest_dropped, self._best) - self._offset)
        return lowest_dropped >= self._best

    def _spend(self, children: Partials) -> Finding:
        work = self._work_per_call + self._work_per_child * children.width
        self._work_left -= work
        return Finding(work=work)
