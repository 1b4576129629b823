"""Hordones and Fuchigami: heuristics for the flow shop with due dates (section 3), and enumeration (4.2)."""

from collections.abc import Callable, Generator
from typing import Any, Literal, NamedTuple

import numpy as np

from prazo.exact.proof import Challenge, Finding
from prazo.kernels.compiling import Array, inline, kernel
from prazo.kernels.lanes import LANES, first_bit, store
from prazo.kernels.trial import LATENESS, Goal, Trial, costs, run, write, write_span
from prazo.kernels.walk import Walk, arrive, begin_at, changed_from
from prazo.published.magnitude import is_exact_in_floats
from prazo.published.order_moves import best_partner, best_place
from prazo.published.rules import STATIC_RULES, total_times
from prazo.published.sequence import JobSequence, neh
from prazo.search.pace import Pace
from prazo.search.task import Steps, Task

_ENUMERATION_SLICE = 1_000_000
_UNOPENED = -1


def heuristic(
    task: Task, pace: Pace, seed: int, worker: int, *, rule: str, builder: Literal["neh", "hodgson"], improved: bool
) -> Steps:
    """NEHedd, Hodgson, and H1 to H6: a rule's order, a construction from it, and perhaps an improvement."""
    sequence, order = JobSequence(task, pace), np.array(STATIC_RULES[rule](task.shop))
    yield from neh(sequence, order) if builder == "neh" else _hodgson(sequence, order)
    if improved:
        yield from _best_insertion(sequence)
        yield from _best_swap(sequence)


def _hodgson(sequence: JobSequence, order: Array) -> Steps:
    """Steps 2 and 3 of H4: while a kept job is tardy, the longest job up to the first such goes to the very end."""
    floor, goal, trial, walk = sequence.arguments
    goal, times = goal._replace(only_tardiness=False), total_times(sequence.shop)
    sequence.begin(order)
    kept, removed = sequence.jobs, 0
    while (tardy := _first_tardy(floor, goal, trial, walk, removed, kept)) < kept:
        removed = int(times[sequence.order[: tardy + 1]].argmax())
        sequence.move(removed, sequence.jobs - 1)
        kept -= 1
        yield None
    sequence.take_up(sequence.order)
    yield sequence.news()


@kernel
def _first_tardy(shop: Any, goal: Goal, trial: Trial, walk: Walk, first: int, stop: int) -> int:
    """The first position from `first` on that has a tardy job, or else `stop`."""
    run(shop, goal, trial, begin_at(shop, goal, trial, walk, first)[0])
    for position in range(first, stop):
        store(trial.times, LATENESS * LANES, 0)
        run(shop, goal, trial, write_span(trial, 0, walk.order, position, position + 1))
        if trial.times[LATENESS, 0] > 0:
            return position
    return stop


def _best_insertion(sequence: JobSequence) -> Steps:
    """Step 5 of H1: the best of the whole insertion neighbourhood, once, if it is better."""
    lowest, best = sequence.cost, (0, 0)
    for own in range(sequence.jobs):
        cost, place = sequence.best_place(own, sequence.jobs)
        if cost < lowest:
            lowest, best = cost, (own, place)
        yield None
    sequence.move(*best)
    sequence.take_up(sequence.order)
    yield sequence.news()


def _best_swap(sequence: JobSequence) -> Steps:
    """The rest of step 5: likewise for the neighbourhood of swaps."""
    lowest, best = sequence.cost, [0, 0]
    for own in range(sequence.jobs - 1):
        cost, partner, _ = best_partner(*sequence.arguments, own)
        if cost < lowest:
            lowest, best = cost, [own, partner]
        yield None
    sequence.order[best] = sequence.order[best[::-1]]
    sequence.take_up(sequence.order)
    yield sequence.news()


def load_heuristic(task: Task, on_compile: Callable[[], None]) -> None:
    JobSequence(task).load_kernels(on_compile, (best_place, 0, 0), (best_partner, 0), (_first_tardy, 0, 0))


class _Tree(NamedTuple):
    """By position in the order. Sets of jobs are bits."""

    unplaced: Array
    untried: Array
    costs: Array
    """Of the order so far, with each job in this position."""


def _new_tree(jobs: int) -> _Tree:
    return _Tree(np.full(jobs, 2**jobs - 1), np.full(jobs, _UNOPENED), np.zeros((jobs, LANES)))


def enumeration(challenge: Challenge) -> Generator[Finding, None, bool]:
    """The first of the best job orders, which is a proof only where every schedule has a job order.

    Returns whether it got through them all.
    """
    shop = challenge.shop
    sequence, tree = JobSequence(Task(shop, challenge.cost, challenge.bound)), _new_tree(shop.jobs)
    sequence.begin(sequence.order)
    work_left, depth = challenge.work, 0
    while depth >= 0:
        depth, work = _enumerate(*sequence.arguments, tree, depth, _ENUMERATION_SLICE)
        found = sequence.news()
        yield Finding(orders=found.orders() if found else None, work=work)
        if depth >= 0 and challenge.repeatable and (work_left := work_left - work) <= 0:
            return False
    covers_all = not shop.has_choices and (shop.permutation or shop.operations == shop.jobs)
    if covers_all and is_exact_in_floats(shop, challenge.cost):
        yield Finding(bound=int(sequence.pricing.estimate(sequence.best_cost)))
    return True


@inline
def _open(shop: Any, goal: Goal, trial: Trial, walk: Walk, tree: _Tree, depth: int) -> int:
    """Cost every job that could come next, each in the lane of its number."""
    length, work = begin_at(shop, goal, trial, walk, depth)
    for job in range(len(walk.order)):
        length = write(trial, length, job, tree.unplaced[depth] & 1 << job)
    work += run(shop, goal, trial, length)
    store(tree.costs, depth * LANES, costs(goal, trial))
    tree.untried[depth] = tree.unplaced[depth]
    return int(work) + 60


@kernel
def _enumerate(
    shop: Any, goal: Goal, trial: Trial, walk: Walk, tree: _Tree, depth: int, allowance: int
) -> tuple[int, int]:
    """Depth first, until the depth is below zero. No job lowers a cost, so a start as dear as the best is dropped."""
    work = 0
    while depth >= 0 and work < allowance:
        if tree.untried[depth] == _UNOPENED:
            work += _open(shop, goal, trial, walk, tree, depth)
        if not tree.untried[depth]:
            depth -= 1
            continue
        job = first_bit(tree.untried[depth])
        tree.untried[depth] ^= 1 << job
        if tree.costs[depth, job] < walk.status[0].best_cost:
            walk.order[depth] = job
            changed_from(walk, depth)
            if depth == len(walk.order) - 1:
                arrive(walk, tree.costs[depth, job])
            else:
                depth += 1
                tree.unplaced[depth], tree.untried[depth] = tree.unplaced[depth - 1] ^ 1 << job, _UNOPENED
    return depth, work


def load_enumeration(task: Task, on_compile: Callable[[], None]) -> None:
    JobSequence(task).load_kernels(on_compile, (_enumerate, _new_tree(task.shop.jobs), 0, 0))
