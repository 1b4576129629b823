"""The five papers' instance sets. docs/generators.md has what each paper leaves open."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from prazo.model.numbers import Ints, Number, plain
from prazo.model.parts import Job, Machine, Setups
from prazo.model.problem import Problem
from prazo.study.generators.design import Design, Dice, Instance, crossed

# The tardiness factor T and the due-date range R.
_SCENARIOS = {1: ("0.2", "0.6"), 2: ("0.2", "1.2"), 3: ("0.4", "0.6"), 4: ("0.4", "1.2")}
_FAMILY_SETUPS = {"S": (11, 20), "M": (51, 100), "L": (101, 200)}
_JOB_SETUPS = {"0-10": (0, 10), "20-40": (20, 40), "60-80": (60, 80)}


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _line(instance: Instance, times: Ints, dues: Sequence[Number], *, permutation: bool) -> Problem:
    machines = _names("M", times.shape[1])
    jobs = [
        Job(name, [{machine: time} for machine, time in zip(machines, row, strict=True) if time], due=due)
        for name, row, due in zip(_names("J", len(times)), times.tolist(), dues, strict=True)
    ]
    return Problem([Machine(name) for name in machines], jobs, permutation=permutation, name=instance.name)


def _taillard_bound(times: Ints) -> int:
    """On the makespan: the longest job, or a machine's load with the least work before it and after it."""
    before = times.cumsum(axis=1) - times
    after = times.sum(axis=1, keepdims=True) - before - times
    return int(max((before.min(axis=0) + times.sum(axis=0) + after.min(axis=0)).max(), times.sum(axis=1).max()))


def _scenario_dues(dice: Dice, times: Ints, scenario: int) -> list[int]:
    """Uniform from P(1 − T − R/2) to P(1 − T + R/2), where P is Taillard's bound."""
    tardiness, spread = map(Fraction, _SCENARIOS[scenario])
    earliest, latest = (_taillard_bound(times) * (1 - tardiness + side * spread / 2) for side in (-1, 1))
    return list(dice.whole(math.ceil(earliest), math.floor(latest), len(times)).tolist())


def _hordones(instance: Instance, jobs: int, machines: int, scenario: int) -> Problem:
    dice = instance.dice()
    times = dice.whole(1, 99, jobs, machines)
    return _line(instance, times, _scenario_dues(dice, times, scenario), permutation=True)


def _leite(instance: Instance, jobs: int, machines: int, scenario: int) -> Problem:
    """Section 4.2.4: each table of times gets the due dates of all four scenarios."""
    times = instance.dice(without="scenario").whole(1, 99, jobs, machines)
    return _line(instance, times, _scenario_dues(instance.dice(), times, scenario), permutation=True)


def _jacob(instance: Instance, jobs: int, families: int, setups: str, r: float) -> Problem:
    """Section 3.1."""
    dice, names = instance.dice(), _names("F", families)
    times, family = dice.whole(1, 99, jobs), dice.whole(0, families - 1, jobs)
    dues = dice.whole(0, math.floor(r * times.sum()), jobs)
    changeovers = dice.whole(*_FAMILY_SETUPS[setups], families, families)
    np.fill_diagonal(changeovers, 0)
    rows = zip(_names("J", jobs), times.tolist(), dues.tolist(), family.tolist(), strict=True)
    return Problem(
        [Machine("M1", setups="setups")],
        [Job(name, [{"M1": time}], due=due, family=names[one]) for name, time, due, one in rows],
        setups={"setups": Setups(names, changeovers)},
        name=instance.name,
    )


def _pena(instance: Instance, jobs: int, machines: int, slack: int, skips: int) -> Problem:
    """Section 4.1, with the due dates of figure 28's sample and not those of figure 27's pseudocode."""
    dice = instance.dice()
    times = dice.whole(1, 60, jobs, machines)
    times[:, :-1] *= dice.fractions(jobs, machines - 1) >= skips / 100
    hundredths = times.sum(axis=1) * (100 + dice.whole(0, 10 * slack, jobs))
    return _line(instance, times, [plain(Fraction(due, 100)) for due in hundredths.tolist()], permutation=False)


def _mundim(instance: Instance, jobs: int, machines: int, setups: str) -> Problem:
    """Table 1. The matrix's diagonal is each job's setup when it comes first on a machine."""
    dice, names, side_by_side = instance.dice(), _names("J", jobs), _names("M", machines)
    times, changeovers = dice.whole(1, 100, jobs), dice.whole(*_JOB_SETUPS[setups], jobs, jobs)
    return Problem(
        [Machine(name, setups="setups") for name in side_by_side],
        [Job(name, [dict.fromkeys(side_by_side, time)]) for name, time in zip(names, times.tolist(), strict=True)],
        setups={"setups": Setups(names, changeovers, changeovers.diagonal())},
        name=instance.name,
    )


_HORDONES_CLASSES = [
    *crossed(jobs=(5, 6, 7, 8, 10), machines=(2, 3, 5), scenario=list(_SCENARIOS)),
    *crossed(jobs=(15, 20, 30, 50, 80, 100), machines=(5, 10, 15, 20), scenario=list(_SCENARIOS)),
]
_LEITE_CLASSES = crossed(jobs=(20, 50, 80), machines=(5, 10, 20), scenario=list(_SCENARIOS))
_JACOB_CLASSES = crossed(jobs=(60, 80, 100), families=(2, 3, 4, 5), setups=list(_FAMILY_SETUPS), r=(0.5, 1.5, 2.5, 3.5))
_PENA_CLASSES = crossed(jobs=(10, 20, 30), machines=(3, 5, 8, 10), slack=(10, 20), skips=(20, 40))
_MUNDIM_CLASSES = [
    factors
    for factors in crossed(jobs=(3, 6, 30, 60, 100), machines=(1, 2, 4, 10), setups=list(_JOB_SETUPS))
    if factors["jobs"] > factors["machines"]
]

DESIGNS = {
    design.name: design
    for design in (
        Design("hordones", _HORDONES_CLASSES, 100, _hordones),
        Design("leite", _LEITE_CLASSES, 10, _leite),
        Design("jacob", _JACOB_CLASSES, 10, _jacob),
        Design("pena", _PENA_CLASSES, 2, _pena),
        Design("mundim", _MUNDIM_CLASSES, 1, _mundim),
    )
}
