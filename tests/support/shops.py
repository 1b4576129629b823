"""Seeded random problems of every kind, with every feature mixed in at random."""

import random
from datetime import datetime

from prazo.model.objective import MEASURES
from prazo.model.parts import WEEKDAYS, Job, Machine, Setups, Shift
from prazo.model.problem import Problem, has_due_dates

KINDS = ("single machine", "parallel machines", "flow shop", "hybrid flow shop", "job shop", "flexible job shop")
FEATURES = (
    "skips",
    "re-entry",
    "permutation",
    "releases",
    "zero times",
    "weights",
    "due dates",
    "odd due dates",
    "quarters",
    "setups",
    "families",
    "downtime",
    "shifts",
    "pins",
)
# Jobs and steps that an exhaustive search gets through in a few hundredths of a second.
_TINY = {
    "single machine": [(1, 1), (2, 1), (4, 1), (5, 1), (6, 1)],
    "parallel machines": [(2, 1), (3, 1), (4, 1), (5, 1)],
    "flow shop": [(2, 3), (3, 2), (3, 3), (4, 2)],
    "hybrid flow shop": [(2, 3), (3, 2)],
    "job shop": [(2, 3), (3, 3), (4, 2)],
    "flexible job shop": [(2, 3), (3, 2)],
}


def random_problem(seed, kind=None, *, jobs=None, steps=None, width=2, having=(), without=()):
    """A problem that is tiny unless `jobs` or `steps` say otherwise. `width` machines work side by side.

    It has the features in `having`, none in `without`, and others by chance. Chance can also make it a simpler kind.
    """
    assert {*having, *without} <= set(FEATURES)
    rng = random.Random(seed)
    kind = kind or rng.choice(KINDS)
    tiny_jobs, tiny_steps = rng.choice(_TINY[kind])
    chances = dict.fromkeys(FEATURES, 0.35) | {"due dates": 0.85, "setups": 0.55, "weights": 0.5, "shifts": 0.2}
    features = {name for name in FEATURES if rng.random() < chances[name]}.union(having).difference(without)
    steps = 1 if kind in KINDS[:2] else steps or tiny_steps
    return _Draw(rng, kind, jobs or tiny_jobs, steps, width, features).problem()


def random_objective(seed, problem):
    """One measure, or a weighted sum of two or three."""
    rng = random.Random(f"objective {seed}")
    measures = [name for name in MEASURES if name != "max-lateness" or has_due_dates(problem)]
    chosen = rng.sample(measures, rng.choice([1, 1, 2, 3]))
    return {name: rng.choice([1, 1, 2, 5, 0.5, 0.25, 0.1]) for name in chosen}


class _Draw:
    def __init__(self, rng, kind, jobs, steps, width, features):
        self.rng, self.kind, self.jobs, self.steps, self.features = rng, kind, jobs, steps, features
        self.width = width if kind in ("parallel machines", "hybrid flow shop", "flexible job shop") else 1
        count = max(steps, self.width) if kind == "flexible job shop" else steps * self.width
        self.machines = [f"M{number}" for number in range(1, count + 1)]
        self.span = round(5 * (jobs * steps / count + steps))
        self.names = [f"J{number}" for number in range(1, jobs + 1)]
        self.families = ["A", "B", "C"] if "families" in features else self.names

    def sometimes(self, feature, chance):
        return feature in self.features and self.rng.random() < chance

    def time(self, least, most):
        if "quarters" in self.features:
            return self.rng.randint(4 * least, 4 * most) / 4
        return self.rng.randint(least, most)

    def problem(self):
        tables = {name: self.table() for name in ("one", "other") if "setups" in self.features}
        dated = "shifts" in self.features
        return Problem(
            [self.machine(name) for name in self.machines],
            [self.job(name) for name in self.names],
            setups=tables,
            permutation="permutation" in self.features,
            start=datetime(2027, 3, self.rng.randint(1, 7), self.rng.randint(0, 23)) if dated else None,
            unit="hours" if dated else None,
        )

    def table(self):
        def setup():  # a few long ones among short ones break the triangle inequality
            return self.time(0, self.rng.choice([0, 2, 4, 15]))

        own = self.rng.random() < 0.3
        times = [[setup() if own or one != other else 0 for other in self.families] for one in self.families]
        return Setups(self.families, times, [setup() for _ in self.families] if self.rng.random() < 0.5 else None)

    def machine(self, name):
        rng = self.rng
        table = rng.choice(["one", "other"]) if self.sometimes("setups", 0.85) else None
        stops = [self.time(-2, self.span) for _ in range(rng.randint(1, 3)) if self.sometimes("downtime", 0.7)]
        shifts = [
            Shift(rng.sample(WEEKDAYS, rng.choice([1, 5, 7])), f"{rng.randint(0, 23)}:00", f"{rng.randint(0, 23)}:00")
            for _ in range(2)
            if self.sometimes("shifts", 0.6)
        ]
        return Machine(
            name,
            setups=table,
            initial_family=rng.choice(self.families) if table and rng.random() < 0.3 else None,
            unavailable=[(start, start + self.time(0, 8)) for start in stops],
            shifts=shifts,
        )

    def route(self):
        rng, width = self.rng, self.width
        if self.kind.endswith("job shop"):
            again = "re-entry" in self.features
            firsts = rng.choices(self.machines, k=self.steps) if again else rng.sample(self.machines, self.steps)
            groups = [list(dict.fromkeys([first, *rng.sample(self.machines, width - 1)])) for first in firsts]
        else:
            groups = [self.machines[step * width : (step + 1) * width] for step in range(self.steps)]
            groups = [[one for one in group if rng.random() < 0.85] or group for group in groups]
        return [group for group in groups if not self.sometimes("skips", 0.3)] or [rng.choice(groups)]

    def job(self, name):
        rng, route = self.rng, self.route()
        due = self.time(3, self.span) if "due dates" in self.features else None
        if due is not None and self.sometimes("odd due dates", 0.5):
            due = rng.choice([None, 0, self.time(-9, -1)])
        return Job(
            name,
            [{one: 0 if self.sometimes("zero times", 0.35) else self.time(1, 9) for one in group} for group in route],
            due=due,
            release=self.time(0, self.span // 2) if self.sometimes("releases", 0.7) else 0,
            weight=rng.choice([0, 0.5, 1, 2, 3, 7]) if "weights" in self.features else 1,
            family=rng.choice(self.families) if "families" in self.features else None,
            pin=[rng.choice(rng.choice(route))] if self.sometimes("pins", 0.3) else (),
        )
