"""`--start` and `--unit`, which tie time zero to the calendar."""

from collections.abc import Callable
from datetime import date, datetime

from prazo.formats.sheets import words
from prazo.formats.sheets.dates import moment_of
from prazo.language import Text
from prazo.model.errors import InputError, at, quote, suggest
from prazo.model.problem import UNIT_SECONDS


def unit_of(given: str) -> str:
    if unit := words.meaning("units", str(given)):
        return unit
    raise InputError(
        at("--unit", Text("unknown unit {unit}; {hint}", unit=quote(given), hint=suggest(given, UNIT_SECONDS)))
    )


def start_of(given: date | str, usual_order: Callable[[], str | None] = lambda: None) -> datetime:
    """`usual_order` says whether the file writes the day or the month first."""
    moment = moment_of(given.strip() if isinstance(given, str) else given)
    if moment is None or moment.has_zone or any(one.tzinfo for one in moment.by_order.values()):
        fault = Text("found {value}, expected a local date and time such as 2027-03-05T08:00", value=quote(given))
        raise InputError(at("--start", fault))
    readings = set(moment.by_order.values())
    if len(readings) == 1:
        return readings.pop().replace(microsecond=0)
    if order := usual_order():
        return moment.by_order[order]
    fault = Text("{value} could have the day first or the month first; write it as 2027-03-05", value=quote(given))
    raise InputError(at("--start", fault))
