"""Mundim and Fuchigami: load balancing on parallel machines with setups (section 3), and its lower bound (4)."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from prazo.exact.proof import Challenge, Finding
from prazo.model.numbers import Ints
from prazo.model.shop import Orders, Shop
from prazo.search.pace import Pace
from prazo.search.task import Found, Steps, Task


class _Machine:
    """The jobs that a machine can take, with their times and setups there. The paper's machines are all alike."""

    def __init__(self, shop: Shop, number: int) -> None:
        choices = np.flatnonzero(shop.choice_machine == number)
        self.jobs, self.times = shop.choice_operation[choices], shop.choice_time[choices]
        self.families, self.table = shop.choice_family[choices], shop.setup_times[number]
        self.first_setups: Ints = shop.first_setups[number][self.families]
        self._present, self._member_of, self._sizes = np.unique(self.families, return_inverse=True, return_counts=True)

    @cached_property
    def setup_sums(self) -> Ints:
        """Into each job, from every other job and from none: a column of the paper's matrix, diagonal included."""
        by_family = (self._sizes.astype(float) @ self.table[self._present])[self.families]
        return np.asarray(by_family - self.table[self.families, self.families] + self.first_setups)

    @cached_property
    def least_times(self) -> Ints:
        """P of section 4: each job's time with its smallest setup."""
        among = self.table[np.ix_(self._present, self._present)]
        alone = np.flatnonzero(self._sizes == 1)
        among[alone, alone] = np.iinfo(np.int64).max
        into = among.min(axis=0, initial=np.iinfo(np.int64).max)[self._member_of]
        return np.asarray(self.times + np.minimum(into, self.first_setups))


def load_balance(task: Task, pace: Pace, seed: int, worker: int) -> Steps:
    """Algorithm 1: the least loaded machine takes the job of the largest time + mean setup − setup that it needs."""
    shop = task.shop
    machines = [_Machine(shop, number) for number in range(shop.machines)]
    next_setups = [machine.first_setups for machine in machines]
    loads, waiting = dict(enumerate(shop.machine_ready.tolist())), np.ones(shop.jobs, np.bool_)
    orders: Orders = [[] for _ in machines]
    while loads:
        number = min(loads, key=loads.__getitem__)
        machine, setups = machines[number], next_setups[number]
        if not (left := waiting[machine.jobs]).any():
            del loads[number]
            continue
        # Scaled by the number of jobs, the mean is whole, so ties are exact.
        weights = (machine.times - setups) * float(len(machine.jobs)) + machine.setup_sums
        best = np.where(left, weights, -math.inf).argmax()
        orders[number].append(int(machine.jobs[best]))
        waiting[machine.jobs[best]] = False
        loads[number] += int(setups[best] + machine.times[best])
        next_setups[number] = machine.table[machine.families[best], machine.families]
        yield None
    yield Found(math.inf, lambda: orders)


def _least_times(shop: Shop) -> list[dict[int, int]]:
    """For each job, P by machine."""
    times: list[dict[int, int]] = [{} for _ in range(shop.jobs)]
    for number in range(shop.machines):
        machine = _Machine(shop, number)
        for job, time in zip(machine.jobs.tolist(), machine.least_times.tolist(), strict=True):
            times[job][number] = time
    return times


def root_bound(shop: Shop) -> int:
    """What the model of section 4 gives before any search: an even share of the work, or the longest job."""
    quickest = [min(times.values()) for times in _least_times(shop)]
    return max(-(-sum(quickest) // len(np.unique(shop.choice_machine))), *quickest, shop.settled.makespan)


def mip_bound(challenge: Challenge) -> Iterator[Finding]:
    """Equations 1 to 5. Only the dual bound comes back: an incumbent of a relaxation bounds nothing."""
    from prazo.published.mip import Program

    program, shop = Program(), challenge.shop
    makespan = program.integer(challenge.bound, challenge.best.totals.makespan)

    def build() -> Iterator[int]:
        loads: list[list[object]] = [[] for _ in range(shop.machines)]
        for times in _least_times(shop):
            assigned = {machine: program.binary() for machine in times}
            program.add(program.sum(assigned.values()) == 1)
            for machine, time in times.items():
                loads[machine].append(time * assigned[machine])
            yield len(times)
        for load in loads:
            program.add(makespan >= program.sum(load))
        program.minimize(makespan)

    return program.solve(build(), challenge, None)
