"""What a search for a front is asked, and what it answers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from prazo.model.numbers import Ints
from prazo.model.objective import Cost
from prazo.model.shop import Shop
from prazo.search.pace import Pace


@dataclass(frozen=True)
class FrontTask:
    shop: Shop
    costs: Sequence[Cost]
    """One for each measure."""
    bounds: Sequence[int]


class Candidate(NamedTuple):
    estimate: tuple[int, ...]
    """The kernel's own reckoning of the costs. It is never what is reported."""
    listing: Callable[[], Ints]


class CountingPace(Pace):
    """A pace that can also end after so many schedules are costed."""

    def __init__(self, seconds: float | None = None, iterations: float | None = None, evaluations: int = 0) -> None:
        super().__init__(seconds, iterations)
        self.most_evaluations = evaluations
        """Zero for no limit."""
        self.evaluations = 0

    @property
    def fraction(self) -> float:
        return max(super().fraction, self.evaluations / self.most_evaluations if self.most_evaluations else 0.0)


# A search yields every few milliseconds: all of its front so far, or None if that has not changed.
FrontSteps = Iterator[Sequence[Candidate] | None]
