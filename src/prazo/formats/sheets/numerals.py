"""Numbers and lengths of time as people type them."""

import math
import re
import unicodedata
from datetime import time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Cell
from prazo.model.numbers import Number, exact
from prazo.model.problem import UNIT_SECONDS

MARKS = ".,"

_AMOUNT = re.compile(r"(?P<number>[+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d{1,3})?) ?(?P<suffix>[^\W\d_][^\W_]*|%)?\.?", re.I)
_CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))? ?(?:h|hs|hrs?)?", re.IGNORECASE)
_DAYS_AND_CLOCK = re.compile(r"(\d{1,6}) days?,? (.*)")
_SPELLED = re.compile(
    r"(?:(\d{1,6}) ?d[a-z]* ?)?(?:(\d{1,9}) ?h[a-z]* ?(?:e )?)?(?:(\d{1,9}) ?(?:m[a-z]*|$) ?)?(?:(\d{1,9}) ?s[a-z]*)?"
)
_CURRENCY = re.compile(r"(R|US)?\$|[€£]")


class Amount(NamedTuple):
    """A number as each decimal mark would have it, and what follows it."""

    by_mark: dict[str, Number]
    unit: str | None = None
    """A unit of time, or "%", "money" or "pieces"."""

    @property
    def mark(self) -> str | None:
        """The decimal mark that this number proves."""
        return next(iter(self.by_mark)) if len(self.by_mark) == 1 else None


def _with_mark(text: str, mark: str) -> Number | None:
    thousands = re.escape(MARKS.replace(mark, ""))
    pattern = rf"([+-]?)([1-9]\d{{0,2}}(?:([{thousands} '])\d{{3}})(?:\3\d{{3}})*|\d*)(?:\{mark}(\d*))?(e[+-]?\d+)?"
    if len(text) > 60 or not (parts := re.fullmatch(pattern, text.lower())):
        return None
    sign, whole, _, decimals, exponent = parts.groups("")
    digits = sign + re.sub(r"\D", "", whole)
    if not decimals.strip("0") and not exponent:
        return int(digits) if whole else 0
    number = float(f"{digits}.{decimals}{exponent}") if whole or decimals else math.nan
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


@lru_cache(maxsize=2**16)
def _typed_amount(text: str) -> Amount | None:
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'")
    bare = _CURRENCY.sub("", text).strip()
    if not (parts := _AMOUNT.fullmatch(bare)):
        return None
    unit = "money" if bare != text else None
    if suffix := parts["suffix"]:
        pieces = "pieces" if words.is_part(suffix, "piece", "measure") else None
        if not (unit := "%" if suffix == "%" else words.meaning("units", suffix) or pieces):
            return None
    readings = {mark: number for mark in MARKS if (number := _with_mark(parts["number"], mark)) is not None}
    return Amount(readings, unit) if readings else None


def amount_of(cell: Cell) -> Amount | None:
    if isinstance(cell, str):
        return _typed_amount(cell)
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return Amount(dict.fromkeys(MARKS, cell))
    return None


def seconds_of(cell: Cell, *, minutes_first: bool = False) -> Fraction | None:
    """The length of `1:30`, `1:30:15`, `1h30` or one of Excel's own durations."""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return Fraction(round(cell / timedelta(milliseconds=1)), 1000)
    return _typed_seconds(cell, minutes_first) if isinstance(cell, str) and cell[:1] in "-0123456789" else None


@lru_cache(maxsize=2**16)
def _typed_seconds(text: str, minutes_first: bool) -> Fraction | None:
    if clock := _CLOCK.fullmatch(text):
        sign, first, second, third = clock.groups("")
        minutes = int(first) * 60 + int(second)
        seconds = minutes if minutes_first and not third else minutes * 60 + Fraction(third.replace(",", ".") or 0)
        return Fraction(-seconds if sign else seconds)
    if (long := _DAYS_AND_CLOCK.fullmatch(text)) and _CLOCK.fullmatch(long[2]):
        return int(long[1]) * UNIT_SECONDS["days"] + (_typed_seconds(long[2], False) or Fraction())
    folded = words.fold(text)
    spelled = _SPELLED.fullmatch(folded)
    if not spelled or spelled.groups().count(None) > 2 or (folded[-1:].isdigit() and not spelled[2]):
        return None
    if not all(word in ("m", "e") or words.meaning("units", word) for word in re.findall("[a-z]+", folded)):
        return None
    lengths = (86400, 3600, 60, 1)
    return Fraction(sum(int(count) * length for count, length in zip(spelled.groups("0"), lengths, strict=True)))


def is_time_like(cell: Cell) -> bool:
    """A plain number, or a length of time."""
    if amount := amount_of(cell):
        return amount.unit is None or amount.unit in UNIT_SECONDS
    return seconds_of(cell) is not None


def rough_value(cell: Cell) -> set[Fraction]:
    """Every number that a cell could be. A length of time is in seconds."""
    if amount := amount_of(cell):
        return {exact(number) for number in amount.by_mark.values()}
    return set() if (seconds := seconds_of(cell)) is None else {seconds}
