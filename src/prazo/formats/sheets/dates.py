"""Dates, times of day and weekdays as people type them."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Cell
from prazo.formats.sheets.numerals import amount_of, seconds_of
from prazo.model.parts import WEEKDAYS

DAY_FIRST, MONTH_FIRST = ORDERS = ("day-first", "month-first")

_CLOCK = (
    r"(?P<hour>\d{1,2})(?:(?::|h)(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? ?(?:h|hs|min)?| ?hs?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
)
_TIME_OF_DAY = re.compile(_CLOCK)
_ENDING_CLOCK = re.compile(rf"(?:(?<=\d)t|[ ,]+){_CLOCK} ?(?P<zone>z|utc|[+-]\d\d:?(?:\d\d)?)?$")
_PIECES = re.compile(r"(\d+)(?:st|nd|rd|th|o)?(?![a-z]*\d*:)|([a-z]+)")
# "Mar-27" is left out: it is how Excel shows a month and a year.
_NO_YEAR = re.compile(r"(\d\d?/\d\d?|\d\d?(?:[ /-]| de )[a-z]{3,9}|[a-z]{3,9} \d\d?)( +\d\d?[:h].*)?")
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)


class Moment(NamedTuple):
    """A date as each order of day and month would have it."""

    by_order: dict[str, datetime]
    has_clock: bool
    has_zone: bool = False

    @property
    def order(self) -> str | None:
        """The order that this date proves."""
        return next(iter(self.by_order)) if len(self.by_order) == 1 else None


def moment_of(cell: Cell) -> Moment | None:
    if isinstance(cell, datetime):
        return Moment(dict.fromkeys(ORDERS, cell), has_clock=True)
    if isinstance(cell, date):
        return Moment(dict.fromkeys(ORDERS, datetime.combine(cell, time())), has_clock=False)
    return _typed_moment(cell) if isinstance(cell, str) and 5 < len(cell) < 60 else None


def moment_near(cell: Cell, near: datetime) -> Moment | None:
    """A date with no year, such as 05/03 or 5-Mar, in the year that puts it nearest to another."""
    if not isinstance(cell, str) or not (parts := _NO_YEAR.fullmatch(words.fold(cell))):
        return None
    moments = [moment_of(f"{parts[1]}/{near.year + step}{parts[2] or ''}") for step in (-1, 0, 1)]
    known = [moment for moment in moments if moment]
    readings = {
        order: min(dates, key=lambda one: abs(one - near))
        for order in ORDERS
        if (dates := [moment.by_order[order] for moment in known if order in moment.by_order])
    }
    return Moment(readings, known[0].has_clock) if known else None


@lru_cache(maxsize=2**16)
def _typed_moment(text: str) -> Moment | None:
    if text.isdecimal():
        return None
    text = " ".join(words.fold(text).split())
    clock, since_midnight = _ENDING_CLOCK.search(text), timedelta()
    if clock:
        text = text[: clock.start()]
        if (found := _since_midnight(clock)) is None:
            return None
        since_midnight = found
    readings = {}
    for order, (year, month, day) in _calendar_days(text).items():
        try:
            readings[order] = datetime(year + 2000 * (year < 100), month, day) + since_midnight
        except (ValueError, OverflowError):
            continue
    readings = {order: moment for order, moment in readings.items() if moment.year > 1900}
    return Moment(readings, bool(clock), bool(clock and clock["zone"])) if readings else None


@lru_cache(maxsize=2**12)
def _calendar_days(text: str) -> dict[str, tuple[int, int, int]]:
    if re.search(r"[^a-z\d ,./()–-]", text) or text.startswith("-") or amount_of(text):
        return {}
    pieces = _PIECES.findall(text)
    digits = [number for number, _ in pieces if number]
    named = [
        word for _, word in pieces if word and not words.is_part(word, "filler") and not words.meaning("days", word)
    ]
    numbers = list(map(int, digits))
    if len(named) == 1 and len(digits) == 2 and (month := words.meaning("months", named[0])):
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        return dict.fromkeys(ORDERS, (int(year), int(month), int(day))) if len(year) in (2, 4) else {}
    if named or len(digits) != 3:
        return {}
    first, second, third = numbers
    if len(digits[0]) == 4:
        return dict.fromkeys(ORDERS, (first, second, third))
    return {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)} if len(digits[2]) in (2, 4) else {}


def _since_midnight(clock: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if clock["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p")
    since = timedelta(hours=hour, minutes=minute, seconds=second)
    return since if minute < 60 and second < 60 and since <= timedelta(days=1) else None


def clock_of(cell: Cell) -> timedelta | None:
    """The time since midnight of `08:00`, `8h30`, `5 pm` or Excel's own time of day."""
    if isinstance(cell, str):
        clock = _TIME_OF_DAY.fullmatch(words.fold(cell))
        return _since_midnight(clock) if clock else None
    seconds = seconds_of(cell)
    return timedelta(seconds=round(seconds)) if seconds is not None and 0 <= seconds <= 86400 else None


def serial_date(number: float) -> datetime | None:
    """The date that a number could stand for: Excel's count of days from 2000 to 2099, or one such as 20270305."""
    if 36526 <= number < 73051:
        return _EXCEL_DAY_ZERO + timedelta(seconds=round(number * 86400))
    try:
        return datetime.strptime(str(number), "%Y%m%d") if 20000101 <= number <= 20991231 else None
    except ValueError:
        return None


def weekdays_of(text: str) -> list[str] | None:
    """The days in `Mon-Fri`, `seg a sex`, `Mon, Wed and Fri` or `weekdays`."""
    if whole := words.meaning("days", text):
        return whole.split()
    days: list[str] = []
    in_range = False
    for word in re.findall(r"[^\W_]+|[-–—]|\.\.", re.sub(r"[- ]feiras?", "", words.fold(text))):
        if named := words.meaning("days", word):
            if in_range:
                first, last = WEEKDAYS.index(days[-1]), WEEKDAYS.index(named[-3:])
                days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7)]
            days += named.split()
            in_range = False
        elif days and (not word.isalnum() or words.is_part(word, "range")):
            in_range = True
        elif not words.is_part(word, "filler"):
            return None
    # "Mon-Wed-Fri" lists three days.
    if len(parts := text.split("-")) > 2 and all(words.meaning("days", part) for part in parts):
        return [str(words.meaning("days", part)) for part in parts]
    return days if days and not in_range else None
