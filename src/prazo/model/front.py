"""Trade-offs: the schedules that no other beats in every one of two or three measures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import le
from typing import Generic, TypeVar

from prazo._version import __version__
from prazo.language import Text
from prazo.model.errors import InputError, at, quote, suggest
from prazo.model.numbers import Number
from prazo.model.objective import MEASURES
from prazo.model.parts import as_list
from prazo.model.problem import Problem
from prazo.model.result import Progress, Result

Point = tuple[Number, ...]
Item = TypeVar("Item")


def front_measures(objectives: str | Iterable[str]) -> tuple[str, ...]:
    """Two or three different measures, from a list or from text such as `makespan,max-tardiness`."""
    place = Text("objectives")
    given = objectives.split(",") if isinstance(objectives, str) else as_list(objectives, place)
    names = [name.strip().lower() if isinstance(name, str) else name for name in given]
    for index, name in enumerate(names):
        if isinstance(name, str) and "=" in name:
            raise InputError(at(place, Text("found {value}, expected a measure with no weight", value=quote(name))))
        if not isinstance(name, str) or name not in MEASURES:
            fault = Text("unknown measure {name}; {hint}", name=quote(name), hint=suggest(name, MEASURES))
            raise InputError(at(place, fault))
        if name in names[:index]:
            raise InputError(at(place, Text("{key} is given twice", key=quote(name))))
    if len(names) not in (2, 3):
        fault = Text("found {count}, expected two or three measures, such as makespan,max-tardiness", count=len(names))
        raise InputError(at(place, fault))
    return tuple(names)


def covers(one: Sequence[Number], other: Sequence[Number]) -> bool:
    """Whether a point dominates another or repeats it."""
    return all(map(le, one, other))


class Archive(Generic[Item]):
    """The points offered so far that no other covers, each with the first item that came with it."""

    def __init__(self, entries: Iterable[tuple[tuple[int, ...], Item]] = ()) -> None:
        self._items: dict[tuple[int, ...], Item] = {}
        # In this order no point covers an earlier one, and what covers it is most often the last one kept.
        for point, item in sorted(entries, key=lambda entry: entry[0]):
            rivals = reversed(self._items) if len(point) > 2 else islice(reversed(self._items), 1)
            if not any(covers(rival, point) for rival in rivals):
                self._items[point] = item

    def offer(self, point: tuple[int, ...], item: Item) -> None:
        # The dictionary is replaced and never changed, so other threads can read it at any time.
        if not any(covers(held, point) for held in self._items):
            self._items = {held: kept for held, kept in self._items.items() if not covers(point, held)} | {point: item}

    def __len__(self) -> int:
        return len(self._items)

    def entries(self) -> list[tuple[tuple[int, ...], Item]]:
        """By rising first measure."""
        return sorted(self._items.items(), key=lambda entry: entry[0])


@dataclass(frozen=True, kw_only=True)
class Front:
    """Results by rising first measure, none of which is as good as another in all of the `objectives`."""

    problem: Problem = field(repr=False)
    objectives: tuple[str, ...]
    results: Sequence[Result] = field(repr=False)
    """Each has the first measure as its objective."""
    exact: bool = False
    """It is proved that every schedule is dominated or matched by one of these."""
    method: str = ""
    seed: int | None = None
    seconds: float = 0.0
    cut_short: bool = field(default=False, repr=False)
    """The method was stopped before it had built what it always builds."""
    version: str = field(default=__version__, repr=False)

    @property
    def points(self) -> list[Point]:
        """Each result's values of the objectives."""
        return [tuple(result.schedule.measures[name] for name in self.objectives) for result in self.results]

    def __len__(self) -> int:
        return len(self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __getitem__(self, index: int) -> Result:
        return self.results[index]


@dataclass(frozen=True, kw_only=True)
class FrontProgress(Progress):
    """`value`, `bound` and `schedule` are those of the end that is best in the first measure."""

    points: Sequence[Point]
