"""What an instance set is: classes of factor levels, some instances of each, and a way to draw one."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from typing import Any

import numpy as np

from prazo.model.numbers import Ints
from prazo.model.problem import Problem

Factors = Mapping[str, Any]


def crossed(**levels: Sequence[object]) -> list[Factors]:
    """Every combination of the factors' levels."""
    return [dict(zip(levels, combination, strict=True)) for combination in product(*levels.values())]


class Dice:
    """Random numbers that depend on a label alone, so that an instance is the same in any sample of its set."""

    def __init__(self, label: str) -> None:
        # Only this older generator is promised to give the same numbers in every version of NumPy.
        self._random = np.random.RandomState(np.frombuffer(hashlib.sha256(label.encode()).digest(), "<u4"))

    def whole(self, least: int, most: int, *shape: int) -> Ints:
        """Both limits can come up."""
        return self._random.randint(least, most + 1, shape, np.int64)

    def fractions(self, *shape: int) -> Any:
        return self._random.random_sample(shape)


@dataclass(frozen=True)
class Instance:
    design: "Design"
    factors: Factors
    number: int
    """Counts from 1 within the class."""
    seed: int

    @property
    def name(self) -> str:
        return self._label(without=None)

    def _label(self, without: str | None) -> str:
        parts = [self.design.name, *(f"{name}{level}" for name, level in self.factors.items() if name != without)]
        if self.design.repeats > 1:
            parts.append(str(self.number).zfill(len(str(self.design.repeats))))
        return "_".join(parts)

    def dice(self, *, without: str | None = None) -> Dice:
        """Instances that differ only in the factor `without` get the same numbers."""
        return Dice(f"{self.seed} {self._label(without)}")

    def problem(self) -> Problem:
        return self.design.draw(self, **self.factors)


@dataclass(frozen=True)
class Design:
    name: str
    classes: Sequence[Factors]
    repeats: int
    draw: Callable[..., Problem]
    """Called with an `Instance` and its factors by name."""

    def instances(self, seed: int, limit: int | None = None) -> list[Instance]:
        """One of each class, then a second of each, and so on, so that any first few are a fair sample."""
        turns = product(range(1, self.repeats + 1), _spread(self.classes))
        return [Instance(self, factors, number, seed) for number, factors in islice(turns, limit)]


def _spread(classes: Sequence[Factors]) -> Iterator[Factors]:
    """Next comes the class with the most levels not yet seen, and then that whose levels are furthest behind.

    Ties go to the levels that have met least often, so that in a sample no factor merely follows another.
    """
    in_all = Counter(level for factors in classes for level in factors.items())
    taken: Counter[object] = Counter()

    def staleness(factors: Factors) -> tuple[int, float, int]:
        shares = [taken[level] / in_all[level] for level in factors.items()]
        met = sum(taken[pair] for pair in combinations(factors.items(), 2))
        return sum(share > 0 for share in shares), round(sum(shares), 9), met

    waiting = list(classes)
    while waiting:
        chosen = min(waiting, key=staleness)
        waiting.remove(chosen)
        taken.update([*chosen.items(), *combinations(chosen.items(), 2)])
        yield chosen
