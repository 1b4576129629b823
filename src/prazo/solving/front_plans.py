"""The plans of a front. Each has its measures at once, and its times only when somebody asks for them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from prazo.model.numbers import Ints
from prazo.model.shop import Shop, Totals
from prazo.model.timing import Timing, time_orders

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Plan:
    shop: Shop
    totals: Totals
    source: Timing | Ints
    """The plan timed, or a listing of it."""

    def timing(self) -> Timing:
        return self.source if isinstance(self.source, Timing) else time_listing(self.shop, self.source)

    def listing(self) -> Ints:
        from prazo.search.orders import listing_of

        listing: Ints = listing_of(self.shop, self.source.orders) if isinstance(self.source, Timing) else self.source
        return listing


def time_listing(shop: Shop, listing: Ints) -> Timing:
    from prazo.search.orders import orders_of  # it brings in Numba, which only a search should wait for

    return time_orders(shop, orders_of(shop, listing))


class Deferred(Sequence[Item]):
    """A tuple that is made when it is first read."""

    def __init__(self, make: Callable[[], Sequence[Item]]) -> None:
        self._make = make

    @cached_property
    def _items(self) -> tuple[Item, ...]:
        return tuple(self._make())

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._items == tuple(other)

    def __repr__(self) -> str:
        return repr(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._items,)
