"""The two MIP models that Pena prints for the makespan (section 2.2), here for any measure of completion times."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from prazo.exact.proof import Challenge, Finding
from prazo.model.objective import Cost
from prazo.model.shop import Orders, Shop
from prazo.model.timing import dispatch
from prazo.published.mip import Program
from prazo.published.routes import SKIPPED, operations_by_stage


class _Finisher(NamedTuple):
    """A job, or whichever job takes a position."""

    end: Any
    due: Any
    """None if it has no due date."""
    job: int
    """Whose weight counts."""


def disjunctive(challenge: Challenge) -> Iterator[Finding]:
    """Equations 16 to 22, after Benavides: a start x for each operation, and an order y for each pair on a machine."""
    shop, program = challenge.shop, Program(weak_relaxation=True)
    times, job_of, big = shop.choice_time.tolist(), shop.operation_job.tolist(), shop.horizon
    earliest = np.maximum(shop.release[job_of], shop.machine_ready[shop.choice_machine]).tolist()
    starts = [program.integer(least, big - time) for least, time in zip(earliest, times, strict=True)]
    queues = [np.flatnonzero(shop.choice_machine == machine).tolist() for machine in range(shop.machines)]
    ranks = [program.integer(0, shop.jobs - 1) for _ in range(shop.jobs if shop.permutation else 0)]

    def build() -> Iterator[int]:
        for operation in range(1, shop.operations):
            if job_of[operation - 1] == job_of[operation]:
                program.add(starts[operation - 1] + times[operation - 1] <= starts[operation])
        # With one job order, all machines share a pair's y. Ranks keep jobs that skip machines from forming a ring.
        shared = {}
        for one, other in combinations(range(len(ranks)), 2):
            before = shared[one, other] = program.binary()
            program.add(ranks[one] + 1 <= ranks[other] + shop.jobs * (1 - before))
            program.add(ranks[other] + 1 <= ranks[one] + shop.jobs * before)
            yield 1
        for queue in queues:
            for one, other in combinations(queue, 2):
                if job_of[one] != job_of[other]:
                    before = shared[job_of[one], job_of[other]] if shared else program.binary()
                    program.add(starts[one] + times[one] <= starts[other] + big * (1 - before))
                    program.add(starts[other] + times[other] <= starts[one] + big * before)
                    yield 1
        ends = [starts[last] + times[last] for last in (shop.first_operation[1:] - 1).tolist()]
        _minimize(program, shop, challenge.cost, _by_job(shop, ends))

    def decode(values: Sequence[int]) -> Orders:
        if ranks:
            return dispatch(shop, sorted(range(shop.jobs), key=lambda job: values[ranks[job].index]))
        return [sorted(queue, key=lambda one: (values[starts[one].index], times[one])) for queue in queues]

    return program.solve(build(), challenge, decode)


def positional(challenge: Challenge) -> Iterator[Finding]:
    """Equations 7 to 15, after Arenales: z says which job takes each position of one order for all machines."""
    shop, program, jobs = challenge.shop, Program(), range(challenge.shop.jobs)
    places = [[program.binary() for _ in jobs] for _ in jobs]

    def build() -> Iterator[int]:
        for index in jobs:
            program.add(program.sum(places[index]) == 1)
            program.add(program.sum(place[index] for place in places) == 1)
        ends = [_of_the_job(program, place, shop.release.tolist()) for place in places]
        for operations in operations_by_stage(shop):
            yield from _pass_machine(program, shop, places, ends, operations)
        _minimize(program, shop, challenge.cost, _by_position(program, shop, challenge.cost, places, ends))

    def decode(values: Sequence[int]) -> Orders:
        return dispatch(shop, [next(job for job in jobs if values[place[job].index]) for place in places])

    # Where jobs may pass each other, the model leaves schedules out, and so its bound does not hold.
    covers_all = shop.permutation or shop.operations == shop.jobs
    for finding in program.solve(build(), challenge, decode):
        yield finding if covers_all else finding._replace(bound=None)


def _of_the_job(program: Program, place: list[Any], values: list[int]) -> Any:
    """The value that belongs to whichever job takes a position."""
    return program.sum(value * taken for value, taken in zip(values, place, strict=True) if value)


def _pass_machine(
    program: Program, shop: Shop, places: list[list[Any]], ends: list[Any], operations: Any
) -> Iterator[int]:
    """Equations 10 to 14, moving `ends` on. A job that skips the machine neither waits for it nor holds it up."""
    skips = operations == SKIPPED
    times, big = np.where(skips, 0, shop.choice_time[operations]).tolist(), shop.horizon
    free: Any = int(shop.machine_ready[shop.choice_machine[operations.max()]])
    for position, place in enumerate(places):
        time, ready = _of_the_job(program, place, times), ends[position]
        end = freed = program.integer(0, big)
        if skips.any():
            freed, excused = program.integer(0, big), _of_the_job(program, place, (skips * big).tolist())
            program.add(end >= free + time - excused)
            program.add(freed >= ready + time - excused)
        program.add(end >= ready + time)
        program.add(freed >= free + time)
        ends[position], free = end, freed
        yield 1 + shop.jobs // 4


def _by_job(shop: Shop, ends: list[Any]) -> list[_Finisher]:
    return [_Finisher(end, int(shop.due[job]) if shop.has_due[job] else None, job) for job, end in enumerate(ends)]


def _by_position(program: Program, shop: Shop, cost: Cost, places: list[list[Any]], ends: list[Any]) -> list[_Finisher]:
    """Positions can stand for jobs, unless weights or a missing due date tell the jobs apart."""
    weighted = len(set(shop.weight)) > 1 and any(name.startswith("weighted") for name in cost.factors)
    if not weighted and len(set(shop.has_due.tolist())) == 1:
        dues = [_of_the_job(program, place, shop.due.tolist()) if shop.has_due[0] else None for place in places]
        return [_Finisher(end, due, 0) for end, due in zip(ends, dues, strict=True)]
    job_ends = [program.integer(0, shop.horizon) for _ in places]
    for place, end in zip(places, ends, strict=True):
        for taken, job_end in zip(place, job_ends, strict=True):
            program.add(job_end >= end - shop.horizon * (1 - taken))
    return _by_job(shop, job_ends)


def _minimize(program: Program, shop: Shop, cost: Cost, finishers: list[_Finisher]) -> None:
    span, settled = shop.horizon + int(np.abs(shop.due).max()), shop.settled
    dated = [one for one in finishers if one.due is not None]

    def largest(terms: list[Any], floor: int | None) -> Any:
        peak = program.integer(-span if floor is None else floor, span)
        for term in terms:
            program.add(peak >= term)
        return peak

    def is_tardy(one: _Finisher) -> Any:
        tardy = program.binary()
        program.add(one.end - one.due <= span * tardy)
        return tardy

    def measure(name: str) -> Any:
        kept = getattr(settled, name)
        if name == "makespan":
            return largest([one.end for one in finishers], kept)
        if name.startswith("max"):
            return largest([one.end - one.due for one in dated], kept)
        if name.endswith("completion"):
            terms = [(one.job, one.end) for one in finishers]
        elif name.endswith("tardiness"):
            terms = [(one.job, largest([one.end - one.due], 0)) for one in dated]
        else:
            terms = [(one.job, is_tardy(one)) for one in dated if name.endswith("tardy_jobs")]
        return kept + program.sum((shop.weight[job] if "weighted" in name else 1) * term for job, term in terms)

    program.minimize(program.sum(factor * measure(name) for name, factor in cost.factors.items()))
