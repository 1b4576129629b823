"""What a search is asked, and what it answers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from prazo.model.objective import Cost
from prazo.model.shop import Orders, Shop


@dataclass(frozen=True)
class Task:
    """Lower `cost`; or, with `then`, lower that among the schedules that are best for `cost`."""

    shop: Shop
    cost: Cost
    bound: int
    """No schedule costs less. With `then`, this bounds `then`."""
    then: Cost | None = None
    start: Orders | None = None
    """A schedule to go on from. Breaking ties needs one."""


class Found(NamedTuple):
    """A schedule better than any that this search found before."""

    estimate: float
    """The kernel's own reckoning of `Task.cost`: exact below 2**53, but only the model's timing is ever reported."""
    orders: Callable[[], Orders]
    """Builds the machine orders, from a copy that the search no longer touches."""


# A search yields every few milliseconds, with None if it has nothing new. It ends when its pace is spent or it meets
# the bound, and may be dropped at any yield.
Steps = Iterator[Found | None]
