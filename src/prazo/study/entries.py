"""The kinds of value in a study file, each checked as it is read."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from prazo.formats.source import inside
from prazo.language import Text
from prazo.model.errors import InputError, at, quote, suggest

Value = TypeVar("Value")
Size = tuple[int, int]
"""Jobs and machines."""

_SIZE = re.compile(r"([1-9][0-9]{0,8})(?: ?[x×] ?([1-9][0-9]{0,8}))?")
_FORMULA = re.compile(r"([0-9]*\.?[0-9]+)((?:[*·]?[nm])+)")
_LARGEST_BUDGET = 10**15


def unexpected(value: object, form: Text) -> InputError:
    return InputError(Text("found {value}, expected {form}", value=quote(value), form=form))


def table(value: object, known: Collection[str] | None = None, required: Collection[str] = ()) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise unexpected(value, Text("a table in braces"))
    for key in value:
        if known is not None and key not in known:
            raise InputError(Text("unknown key {key}; {hint}", key=quote(key), hint=suggest(key, known)))
    for key in required:
        if key not in value:
            raise InputError(Text("the key {key} is missing", key=quote(key)))
    return value


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise unexpected(value, Text("text"))
    return value


def one_or_more(value: object) -> list[Any]:
    """A list with no repeats, or one item that stands for a list."""
    items = value if isinstance(value, list) else [value]
    if not items:
        raise InputError(Text("the list is empty"))
    seen = set()
    for item in items:
        if repr(item) in seen:
            raise InputError(Text("{key} is given twice", key=quote(item)))
        seen.add(repr(item))
    return items


@dataclass(frozen=True)
class BySize(Generic[Value]):
    """Values by jobs and machines, by jobs alone, or, under the empty key, for every size."""

    place: str
    values: Mapping[tuple[int, ...], Value]

    @classmethod
    def read(cls, given: object, place: str, read_one: Callable[[Any], Value]) -> "BySize[Value]":
        with inside(place):
            if not isinstance(given, dict):
                return cls(place, {(): read_one(given)})
            values = {}
            for key, value in given.items():
                size = _SIZE.fullmatch(key)
                if not size:
                    raise unexpected(key, Text("a number of jobs, or jobs and machines such as 20x5"))
                with inside(key):
                    values[tuple(int(count) for count in size.groups() if count)] = read_one(value)
            return cls(place, values)

    def at(self, size: Size) -> Value:
        for key in (size, size[:1], ()):
            if key in self.values:
                return self.values[key]
        raise InputError(at(self.place, Text("no value is given for the size {size}", size=f"{size[0]}x{size[1]}")))


@dataclass(frozen=True)
class Budget:
    """A number, times so many factors of the jobs and of the machines."""

    amount: float
    jobs: int = 0
    machines: int = 0

    @classmethod
    def read(cls, value: object) -> "Budget":
        if isinstance(value, str) and (formula := _FORMULA.fullmatch(value.replace(" ", ""))):
            budget = cls(float(formula[1]), formula[2].count("n"), formula[2].count("m"))
            if budget.amount <= _LARGEST_BUDGET and max(budget.jobs, budget.machines) <= 2:
                return budget
        elif isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= _LARGEST_BUDGET:
            return cls(float(value))
        raise unexpected(value, Text('a number, zero or more, or a formula such as "0.5*n" or "0.03*n*m"'))

    @classmethod
    def read_count(cls, value: object) -> "Budget":
        if isinstance(value, float) and math.isfinite(value) and not value.is_integer():
            raise unexpected(value, Text("a whole number"))
        return cls.read(value)

    def of(self, size: Size) -> float:
        return float(min(round(self.amount * size[0] ** self.jobs * size[1] ** self.machines, 9), _LARGEST_BUDGET))
