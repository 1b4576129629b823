"""Ruin and recreate for makespan on parallel machines that never wait, after Christiaens and Vanden Berghe (2020).

Makespan alone is a plateau: most moves leave it as it is. So the search lowers the sum of all loads, plus a penalty
on every tick by which a load reaches the best makespan so far. A job's cost at any place is known from three setups.
"""

import math
from typing import Any, NamedTuple

from prazo.kernels.chance import below, draw, tolerance, uniform
from prazo.kernels.compiling import Array, inline, inner, kernel, signed
from prazo.kernels.walk import Walk, arrive, copy

_AIM_AT_OVERLOAD, _BLINK = 0.3, 0.2
_MOST_RUNS, _LONGEST_RUN, _FAVOURITES = 4, 4, 2
_LEAST_PENALTY, _MOST_PENALTY = 1.0, 1e3


class Bank(NamedTuple):
    """A job's choices are numbered as in the shop; `quickest` lists them, job by job, from the shortest time up."""

    first_choice: Array
    quickest: Array
    job: Array
    machine: Array
    time: Array
    family: Array
    setups_into: Array
    setups: Array
    no_family: Array
    """By machine, as are `ready` and `has_setups`."""
    ready: Array
    has_setups: Array
    least_makespan: int
    price: float


class Queues(NamedTuple):
    """Each machine's choices in running order."""

    choices: Array
    length: Array
    load: Array


class Ruin(NamedTuple):
    """What one move takes out, and the machines that it changed, with their queues as they were."""

    removed: Array
    changed: Array
    is_changed: Array
    count: Array
    saved: Queues
    penalty: Array
    """By machine: the price of a tick over the cap."""


@inline
def _added_load(bank: Bank, queue: Array, length: int, choice: int, place: int, following: int) -> Any:
    """What a choice adds to a machine's load between the entry before `place` and the one at `following`."""
    before = bank.family[queue[place - 1]] if place else bank.no_family[bank.machine[choice]]
    added = bank.time[choice] + bank.setups[bank.setups_into[choice] + before]
    if following < length:
        into_next = bank.setups_into[queue[following]]
        added += bank.setups[into_next + bank.family[choice]] - bank.setups[into_next + before]
    return added


@inline
def _copy_queue(target: Queues, source: Queues, machine: int) -> None:
    target.length[machine], target.load[machine] = source.length[machine], source.load[machine]
    copy(target.choices[machine], source.choices[machine], source.length[machine])


@inline
def _remember(queues: Queues, ruin: Ruin, machine: int) -> None:
    if not ruin.is_changed[machine]:
        ruin.is_changed[machine], ruin.changed[ruin.count[0]] = True, machine
        ruin.count[0] += 1
        _copy_queue(ruin.saved, queues, machine)


@inline
def _insert(queues: Queues, machine: int, choice: int, place: int, added: int) -> None:
    queue = queues.choices[machine]
    for index in range(queues.length[machine], place, -1):
        queue[index] = queue[index - 1]
    queue[place] = choice
    queues.length[machine] += 1
    queues.load[machine] += added


@inline
def _remove(bank: Bank, queues: Queues, machine: int, place: int) -> Any:
    queue, length = queues.choices[machine], queues.length[machine]
    choice = queue[place]
    queues.load[machine] -= _added_load(bank, queue, length, choice, place, place + 1)
    queues.length[machine] -= 1
    for index in range(place, length - 1):
        queue[index] = queue[index + 1]
    return bank.job[choice]


@inline
def _pain(load: int, cap: int, penalty: float) -> float:
    return load + penalty * max(load - cap, 0)


@inner
def _ruin(bank: Bank, queues: Queues, ruin: Ruin, chance: Array, cap: int) -> int:
    """Take runs of jobs from a few machines, each one that a job just taken would like to go to. Returns how many."""
    machines, removed = len(queues.load), 0
    machine = below(chance, machines)
    if uniform(chance) < _AIM_AT_OVERLOAD:
        for _ in range(machines):
            if queues.load[machine] <= cap:
                machine = (machine + 1) % machines
    for _ in range(1 + below(chance, _MOST_RUNS)):
        length = queues.length[machine]
        if length:
            _remember(queues, ruin, machine)
            size = min(1 + below(chance, _LONGEST_RUN), length)
            place = below(chance, length - size + 1)
            for _ in range(size):
                # Shuffled as they come, since they go back in this order.
                other = below(chance, removed + 1)
                ruin.removed[removed] = ruin.removed[other]
                ruin.removed[other] = _remove(bank, queues, machine, place)
                removed += 1
        job = ruin.removed[below(chance, removed)] if removed else below(chance, len(bank.first_choice) - 1)
        first, count = bank.first_choice[job], signed(bank.first_choice[job + 1]) - bank.first_choice[job]
        liked = below(chance, min(count, _FAVOURITES) if draw(chance) & 7 else count)
        machine = signed(bank.machine[bank.quickest[first + liked]])
    return removed


@inner
def _recreate(bank: Bank, queues: Queues, ruin: Ruin, chance: Array, job: int, cap: int) -> int:
    """Put a job where it costs least, now and then overlooking a machine. Returns the places tried."""
    least, best_choice, best_place, best_added, tried = math.inf, 0, 0, 0, 0
    for choice in bank.quickest[bank.first_choice[job] : bank.first_choice[job + 1]]:
        if bank.time[choice] >= least:
            break
        machine = bank.machine[choice]
        load, length, queue = queues.load[machine], queues.length[machine], queues.choices[machine]
        penalty = ruin.penalty[machine]
        pain = _pain(load, cap, penalty)
        hopeless = _pain(load + bank.time[choice], cap, penalty) - pain >= least
        if hopeless or (least < math.inf and uniform(chance) < _BLINK):
            continue
        added, place = _added_load(bank, queue, length, choice, length, length), signed(length)
        for candidate in range(length * bank.has_setups[machine]):
            here = _added_load(bank, queue, length, choice, candidate, candidate)
            added, place = min(added, here), candidate if here < added else place
        tried += 4 + length * bank.has_setups[machine]
        if _pain(load + added, cap, penalty) - pain < least:
            least = _pain(load + added, cap, penalty) - pain
            best_choice, best_place, best_added = signed(choice), place, added
    _remember(queues, ruin, bank.machine[best_choice])
    _insert(queues, bank.machine[best_choice], best_choice, best_place, best_added)
    return tried


@inline
def _makespan(bank: Bank, queues: Queues) -> Any:
    longest = bank.least_makespan
    for machine in range(len(queues.load)):
        longest = max(longest, queues.load[machine] * (queues.length[machine] > 0))
    return longest


@inner
def _report(bank: Bank, queues: Queues, walk: Walk) -> None:
    count = 0
    for machine in range(len(queues.load)):
        copy(walk.order[count:], queues.choices[machine], queues.length[machine])
        count += queues.length[machine]
    arrive(walk, bank.price * _makespan(bank, queues))


@inline
def _adjust_penalties(queues: Queues, ruin: Ruin, cap: int) -> None:
    """A machine that stays over the cap hurts more and more, until some other machine takes its work."""
    for machine in range(len(queues.load)):
        change = 1.02 if queues.load[machine] > cap else 0.996
        ruin.penalty[machine] = min(max(ruin.penalty[machine] * change, _LEAST_PENALTY), _MOST_PENALTY)


@kernel
def ruin_and_recreate(bank: Bank, queues: Queues, ruin: Ruin, walk: Walk, heat: float, allowance: int) -> int:
    """Move at one temperature until the allowance of work is spent, and return the work done."""
    status, work = walk.status[0], 0
    if status.marks == 0:
        status.marks = 1
        for machine in range(len(queues.load)):
            queues.length[machine], queues.load[machine] = 0, bank.ready[machine]
            ruin.penalty[machine] = _LEAST_PENALTY
        for choice in walk.order:
            machine = bank.machine[choice]
            length = queues.length[machine]
            _insert(
                queues,
                machine,
                choice,
                length,
                _added_load(bank, queues.choices[machine], length, choice, length, length),
            )
        _report(bank, queues, walk)
    while work < allowance:
        cap = int(status.best_cost / bank.price) - 1
        for job in ruin.removed[: _ruin(bank, queues, ruin, walk.chance, cap)]:
            work += 60 + 2 * _recreate(bank, queues, ruin, walk.chance, job, cap)
        work += 100
        loss = 0.0
        for machine in ruin.changed[: ruin.count[0]]:
            loss += _pain(queues.load[machine], cap, ruin.penalty[machine]) - _pain(
                ruin.saved.load[machine], cap, ruin.penalty[machine]
            )
        if _makespan(bank, queues) <= cap:
            _report(bank, queues, walk)
            loss = 0.0
        undoing = loss > tolerance(walk.chance, heat / bank.price)
        for machine in ruin.changed[: ruin.count[0]]:
            ruin.is_changed[machine] = False
            if undoing:
                _copy_queue(queues, ruin.saved, machine)
        ruin.count[0] = 0
        status.cursor += 1
        if status.cursor % 64 == 0:
            _adjust_penalties(queues, ruin, cap)
    _report(bank, queues, walk)
    return work
