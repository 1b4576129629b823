"""What a Gantt chart shows: bars for work, setups and pauses, by machine and in the problem's unit."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from prazo.model.numbers import Number, exact
from prazo.report.facts import Report, Work

Kind = Literal["on time", "late", "setup", "downtime", "off shift"]
Span = tuple[Number, Number]

# More than a screen has room for, and about what a browser redraws without lag.
_MOST_BARS = 30_000
_MOST_PAUSES = 10_000


class Bar(NamedTuple):
    machine: int
    kind: Kind
    start: Number
    end: Number
    work: Work | None = None
    """None for a pause, and for a bar that stands for many."""


class Bars(NamedTuple):
    pauses: list[Bar]
    work: list[Bar]
    merged: bool
    """Whether there was too much work to draw each operation."""


def bars_of(report: Report) -> Bars:
    shop = report.shop
    until = int(exact(report.makespan) / shop.tick) + 1
    rests = sum(len(calendar.rest) * (until // calendar.week + 1) for calendar in shop.calendars if calendar.week)
    pauses: list[Bar] = []
    work: list[Bar] = []
    for machine, (calendar, queue) in enumerate(zip(shop.calendars, report.work, strict=True)):
        # Nights that are too many to tell apart are not drawn.
        ticks = list(calendar.breaks(until)) if rests <= _MOST_PAUSES else calendar.downtime
        breaks = [(shop.number(start), shop.number(end)) for start, end in ticks]
        downtime = [(shop.number(start), shop.number(end)) for start, end in calendar.downtime]
        pauses += [Bar(machine, "off shift", *piece) for span in breaks for piece in _pieces(span, downtime)]
        pauses += [Bar(machine, "downtime", *span) for span in downtime]
        work += [bar for one in queue for bar in _work_bars(machine, one, breaks)]
    pauses = [bar._replace(end=min(bar.end, report.makespan)) for bar in pauses if bar.start < report.makespan]
    if len(work) <= _MOST_BARS:
        return Bars(pauses, work, merged=False)
    return Bars(pauses, list(_merged(work, report.makespan * 3 * shop.machines / _MOST_BARS)), merged=True)


def _work_bars(machine: int, work: Work, breaks: list[Span]) -> Iterator[Bar]:
    operation = work.operation
    for piece in _pieces((work.setup_start, operation.start), breaks):
        yield Bar(machine, "setup", *piece, work)
    for piece in _pieces((operation.start, operation.end), breaks) or [(operation.start, operation.end)]:
        yield Bar(machine, "late" if work.outcome.tardiness else "on time", *piece, work)


def _pieces(span: Span, breaks: list[Span]) -> list[Span]:
    """The parts of a span that lie outside some breaks, which are in order."""
    start, end = span
    pieces = []
    index = bisect_right(breaks, start, key=lambda pause: pause[1])
    while index < len(breaks) and breaks[index][0] < end:
        pieces.append((start, breaks[index][0]))
        start = breaks[index][1]
        index += 1
    return [(first, last) for first, last in (*pieces, (start, end)) if first < last]


def _merged(bars: list[Bar], gap: float) -> Iterator[Bar]:
    """Join the bars of one machine and kind that are at most `gap` apart. Late ones come last, to be drawn on top."""

    def row(bar: Bar) -> tuple[bool, str, int]:
        return bar.kind == "late", bar.kind, bar.machine

    for _, alike in groupby(sorted(bars, key=row), row):
        joined, *others = (bar._replace(work=None) for bar in alike)
        for bar in others:
            if bar.start - joined.end <= gap:
                joined = joined._replace(end=bar.end)
            else:
                yield joined
                joined = bar
        yield joined
