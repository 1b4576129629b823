"""Keeping the best few of many candidates, for beam search: a heap with the worst on top."""

import math
from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner


class Ranking(NamedTuple):
    score: Array
    node: Array
    job: Array


@inline
def clear(ranking: Ranking, width: int) -> None:
    for place in range(width):
        ranking.score[place] = math.inf


@inline
def cutoff(ranking: Ranking) -> Any:
    """The score to beat."""
    return ranking.score[0]


@inline
def admit(ranking: Ranking, width: int, score: float, node: int, job: int) -> None:
    """Put a candidate in place of the worst."""
    place, child = 0, 1
    while child < width:
        if child + 1 < width:
            child += ranking.score[child + 1] > ranking.score[child]
        if ranking.score[child] <= score:
            break
        ranking.score[place], ranking.node[place] = ranking.score[child], ranking.node[child]
        ranking.job[place] = ranking.job[child]
        place, child = child, 2 * child + 1
    ranking.score[place], ranking.node[place], ranking.job[place] = score, node, job


@inner
def sort(ranking: Ranking, width: int) -> int:
    """Turn the heap into a list, best first, and return how many candidates it holds."""
    for last in range(width - 1, 0, -1):
        worst = ranking.score[0], ranking.node[0], ranking.job[0]
        admit(ranking, last, ranking.score[last], ranking.node[last], ranking.job[last])
        ranking.score[last], ranking.node[last], ranking.job[last] = worst
    while width and ranking.score[width - 1] == math.inf:
        width -= 1
    return width
