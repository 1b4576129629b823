"""What a prover is asked, and what it answers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from prazo.model.objective import Cost
from prazo.model.shop import Orders, Shop
from prazo.model.timing import Timing


@dataclass(frozen=True, kw_only=True)
class Challenge:
    """Find a schedule that costs less than `best`, or show that there is none."""

    shop: Shop
    cost: Cost
    best: Timing
    bound: int
    """Known already."""
    held: Cost | None = None
    """When breaking ties, only schedules that are as good as `best` in this count."""
    work: float
    """The budget, in units of about a nanosecond."""
    repeatable: bool = True
    """The prover must keep to `work` by its own count. Otherwise the caller also stops it by the clock."""
    workers: int = 1
    seed: int = 1


class Finding(NamedTuple):
    """A schedule, a lower bound, both or neither, and the work done since the last finding."""

    orders: Orders | None = None
    bound: int | None = None
    work: int = 0


# A prover yields every few hundredths of a second, and may be dropped at any yield.
Prover = Callable[[Challenge], Iterator[Finding]]
