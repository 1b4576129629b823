"""Telling which partial schedules cannot lead to anything better: by a bound, or because another one beats them."""

from functools import reduce

import numpy as np

from prazo.exact.partials import Array, Partials, Tree
from prazo.exact.relaxation import Load, Relaxation

_DOMINANCE_ROUNDS = 24
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class Pruner:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._relaxed, shop = tree, Relaxation(tree.shop), tree.shop
        least = self._relaxed.setups.anywhere
        self._least_setup: list[dict[int, int]] = [{} for _ in range(shop.operations)]
        for operation, machine, setup in zip(shop.choice_operation, shop.choice_machine, least, strict=True):
            self._least_setup[operation][int(machine)] = int(setup)
        self._setup_to_pay = np.minimum.reduceat(least, shop.first_choice[:-1]).astype(tree.dtype)[:, None]
        self._users = [shop.choice_operation[shop.choice_machine == machine] for machine in range(shop.machines)]

    def below(self, partials: Partials, limit: int) -> Partials:
        """Those whose bound is below a limit, with that bound filled in."""
        tree, waiting = self._tree, partials.placed < 0
        heads, ends = self._run_jobs_alone(partials, waiting)
        unfinished = waiting[tree.shop.first_operation[1:] - 1]
        sums = partials.paid + sum(tree.job_cost(job, end) * unfinished[job] for job, end in enumerate(ends))
        if factor := tree.cost.factor("total_setup"):
            sums += factor * (self._setup_to_pay * waiting).sum(axis=0)
        # Each test is run only on what the cheaper one before it has left.
        alive = np.flatnonzero((sums + sum(tree.peak_costs(partials)) < limit) & (ends.max(axis=0) < tree.never))
        partials, sums = partials.take(alive), sums[alive]
        waiting, heads, ends = (array.take(alive, axis=1) for array in (waiting, heads, ends))
        queueing = np.zeros(partials.width, tree.dtype)
        for load in self._relaxed.loads:
            np.maximum(queueing, self._queue(load, partials, waiting, heads, ends), out=queueing)
        partials.bound[:] = sums + queueing + sum(tree.peak_costs(partials))
        for machine, users in enumerate(self._users):
            idle = ~waiting[users].any(axis=0)
            partials.free[machine, idle], partials.family[machine, idle] = tree.never, -1
        return partials.take(np.flatnonzero(partials.bound < limit))

    def _run_jobs_alone(self, partials: Partials, waiting: Array) -> tuple[Array, Array]:
        """The earliest start of each waiting operation, and the earliest end of each job (zero if it is done)."""
        tree, shop = self._tree, self._tree.shop
        heads, ends = np.empty(waiting.shape, tree.dtype), np.empty_like(partials.ready)
        for job, steps in enumerate(tree.steps):
            ready = partials.ready[job]
            for operation in steps:
                heads[operation], soonest = ready, None
                for machine, setup in self._least_setup[operation].items():
                    start = np.maximum(ready, partials.free[machine] + setup if setup else partials.free[machine])
                    end = shop.calendars[machine].all_finishes(start, shop.choices[operation][machine][0])
                    soonest = end if soonest is None else np.minimum(soonest, end)
                ready = np.where(waiting[operation], np.minimum(soonest, tree.never), ready)  # type: ignore[arg-type]
            ends[job] = ready
            tree.reach(partials, job, ready, waiting[steps[-1]])
        return heads, ends

    def _queue(self, load: Load, partials: Partials, waiting: Array, heads: Array, ends: Array) -> Array:
        """Raise the makespan and lateness for the work that a load has left, and give what it adds to the sums."""
        tree, shop, never = self._tree, self._tree.shop, self._tree.never
        operations, work = load.operations, load.work.astype(tree.dtype)[:, None]
        jobs, left = shop.operation_job[operations], waiting[operations]
        free = partials.free[load.machines]
        if not load.with_setups:
            free = np.maximum(free, np.where(left, heads[operations], never).min(axis=0))
        starts = np.cumsum(np.sort(free, axis=0), axis=0) if len(free) > 1 else free

        def ends_in_turn(order: Array) -> Array:
            """When the machines can be through with each waiting operation and those before it in an order."""
            done = _running_sums(work[order] * left[order])
            if len(starts) == 1:
                return np.asarray(np.minimum(load.calendar.all_finishes(starts[0], done), never))
            on_the_first = [(start + done + others) // (others + 1) for others, start in enumerate(starts)]
            return np.asarray(reduce(np.minimum, on_the_first))

        tail = self._relaxed.tail[operations].astype(tree.dtype)
        due, dated = shop.due[jobs].astype(tree.dtype) - tail, shop.has_due[jobs]
        peaks = (
            (partials.makespan, tail, np.full(len(jobs), "makespan" in tree.cost.factors)),
            (partials.lateness, -due, dated & bool({"max_lateness", "max_tardiness"} & tree.cost.factors.keys())),
        )
        for peak, after, counts in peaks:
            if len(order := _sorted_places(-after, counts)):
                latest = np.where(left[order], ends_in_turn(order) + after[order, None], peak).max(axis=0)
                np.maximum(peak, latest, out=peak)

        added = np.zeros(partials.width, tree.dtype)
        last_visit = np.diff(jobs, append=shop.jobs) > 0
        for factors, deadline, counts in ((tree.tardiness, due, dated), (tree.completion, -tail, last_visit)):
            own = np.array([factors[job] for job in jobs], tree.dtype)
            if len(order := _sorted_places(load.work, counts & last_visit & (own > 0))):
                # The k-th to leave is at best matched with the k-th deadline. Places that are gone sort last.
                in_turn = np.sort(np.where(left[order], ends_in_turn(order), never), axis=0)
                beyond = never + abs(tree.earliest_lateness)
                deadlines = np.sort(np.where(left[order], deadline[order, None], beyond), axis=0)
                alone = np.maximum(ends[jobs[order]] - (deadline + tail)[order, None], 0) * left[order]
                gain = (np.maximum(in_turn - deadlines, 0) - alone).sum(axis=0)
                added += own[order].min() * np.maximum(gain, 0)
        return added

    def unbeaten(self, partials: Partials) -> Partials:
        """Drop those that another is at least as good as, with the same work done and the same families set up.

        In each round, the most promising one of each such class that has not had its turn is compared with the rest.
        """
        tree = self._tree
        labels = np.concatenate([np.packbits(partials.placed < 0, axis=0), partials.family])
        times = partials.free if tree.by_job else np.concatenate([partials.free, partials.ready])
        key = np.zeros(partials.width, np.uint64)
        for label in labels:
            key = (key + label.astype(np.uint64)) * _HASH_FACTOR
        peaks = list(tree.peak_costs(partials))
        by_promise = np.argsort(times.sum(axis=0) + partials.paid + sum(peaks), kind="stable")
        rest, kept = by_promise[np.argsort(key[by_promise], kind="stable")], []
        for _ in range(_DOMINANCE_ROUNDS):
            if not len(rest):
                break
            leads = np.append(True, key[rest[1:]] != key[rest[:-1]])
            kept.append(rest[leads])
            leader, rest = kept[-1][np.cumsum(leads) - 1][~leads], rest[~leads]
            dearer = partials.paid[leader] + sum(np.maximum(peak[leader] - peak[rest], 0) for peak in peaks)
            differs = (labels.take(leader, axis=1) != labels.take(rest, axis=1)).any(axis=0)
            later = (times.take(leader, axis=1) > times.take(rest, axis=1)).any(axis=0)
            rest = rest[differs | later | (dearer > partials.paid[rest])]
        return partials.take(np.concatenate([*kept, rest]))


def _sorted_places(values: Array, among: Array) -> Array:
    places = np.flatnonzero(among)
    return places[np.argsort(values[places], kind="stable")]


def _running_sums(rows: Array) -> Array:
    """In place. NumPy's own is several times slower down a short first axis."""
    for row in range(1, len(rows)):
        rows[row] += rows[row - 1]
    return rows
