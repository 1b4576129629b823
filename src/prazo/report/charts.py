"""The charts as Vega specifications. The same Gantt chart is drawn in the page, the pictures and the workbook.

Users' text goes only into data and plain titles, never into an expression.
"""

from datetime import datetime
from typing import Any

from prazo.language import Text
from prazo.model.numbers import Number
from prazo.model.problem import has_due_dates
from prazo.report.bars import Bar, Bars, Kind
from prazo.report.facts import Report
from prazo.report.wording import Wording, shortened

Spec = dict[str, Any]

# Blue against orange survives every common colour blindness, and the five differ in lightness for printing in grey.
COLOURS: dict[Kind, str] = {
    "on time": "#35689a",
    "late": "#f0a13a",
    "setup": "#23282e",
    "downtime": "#b9bfc7",
    "off shift": "#eef0f3",
}
INK, FAINT_INK, RULE = "#1d2733", "#5f6b78", "#dfe3e8"
_FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
_LETTER_WIDTH = 6.4
_BAR_WIDTH = "(scale('x', datum.end) - scale('x', datum.start))"


def kind_names(report: Report) -> dict[Kind, Text]:
    return {
        "on time": Text("On time") if has_due_dates(report.problem) else Text("Work"),
        "late": Text("Late job"),
        "setup": Text("Setup"),
        "downtime": Text("Downtime"),
        "off shift": Text("Off shift"),
    }


def gantt(report: Report, bars: Bars, width: int) -> Spec:
    """The signal `shown` is the span of time in view, and `picked` says of each job whether to pick it out."""
    say, machines = report.say, report.problem.machines
    axis = _TimeAxis(say, report.makespan)
    row_height = max(12, min(46, 560 // len(machines)))
    numbers = {job.name: number for number, job in enumerate(report.problem.jobs)}
    kinds = {bar.kind for bar in (*bars.pauses, *bars.work)}
    legend = {kind: say(name) for kind, name in kind_names(report).items() if kind in kinds}

    def row(index: int, bar: Bar) -> Spec:
        cells = {"row": bar.machine, "kind": bar.kind, "start": axis.at(bar.start), "end": axis.at(bar.end)}
        job = bar.work.operation.job if bar.work else ""
        return {**cells, "index": index, "job": numbers.get(job, -1), "name": shortened(say(job), 30)}

    return {
        "width": width,
        "height": row_height * len(machines),
        "config": _config(say),
        "signals": [{"name": "shown", "value": [axis.at(0), axis.at(report.makespan or 1)]}, {"name": "picked"}],
        "data": [
            {"name": "pauses", "values": [row(index, bar) for index, bar in enumerate(bars.pauses)]},
            {"name": "work", "values": [row(index, bar) for index, bar in enumerate(bars.work, len(bars.pauses))]},
            _filtered("visible", "work", "datum.end >= shown[0] && datum.start <= shown[1]"),
            _filtered(
                "named",
                "visible",
                f"datum.kind != 'setup' && datum.job >= 0 && (min(datum.end, shown[1]) - max(datum.start, shown[0]))"
                f" / span(shown) * width >= length(datum.name) * {_LETTER_WIDTH} + 3",
            ),
        ],
        "scales": [
            {"name": "x", "type": axis.scale, "domain": {"signal": "shown"}, "range": "width", "zero": False},
            {"name": "y", "type": "band", "domain": list(range(len(machines))), "range": [0, {"signal": "height"}]},
            _lookup("machine", {row: shortened(say(machine.name), 28) for row, machine in enumerate(machines)}),
            _lookup("colour", COLOURS),
            _lookup("legend", {name: COLOURS[kind] for kind, name in legend.items()}),
        ],
        "axes": [
            *axis.axes(both_sides=len(machines) > 25),
            {
                "orient": "left",
                "scale": "y",
                "ticks": False,
                "labelPadding": 10,
                "labelColor": INK,
                "labelFontSize": min(12, row_height - 2),
                "labelLimit": 220,
                "encode": {"labels": {"update": {"text": {"scale": "machine", "field": "value"}}}},
            },
        ],
        "legends": [{"fill": "legend", "orient": "bottom", "direction": "horizontal"}],
        "marks": [_pause_marks(), _work_marks(), _name_marks(row_height), *_now_marks(report, axis)],
    }


def _filtered(name: str, source: str, test: str) -> Spec:
    return {"name": name, "source": source, "transform": [{"type": "filter", "expr": test}]}


def _lookup(name: str, values: dict[Any, str]) -> Spec:
    return {"name": name, "type": "ordinal", "domain": list(values), "range": list(values.values())}


def _marks(kind: str, data: str, **channels: object) -> Spec:
    update = {name: value if isinstance(value, dict) else {"value": value} for name, value in channels.items()}
    return {"type": kind, "from": {"data": data}, "aria": False, "encode": {"update": update}}


def _in_view(field: str) -> str:
    return f"clamp(scale('x', datum.{field}), 0, width)"


_ROW_MIDDLE = {"scale": "y", "field": "row", "band": 0.5}
_FILL = {"scale": "colour", "field": "kind"}
_DIMMED = {"signal": "!picked || picked[datum.job] ? 1 : 0.2"}


def _pause_marks() -> Spec:
    across = {"x": {"signal": _in_view("start")}, "x2": {"signal": _in_view("end")}}
    down = {"y": {"scale": "y", "field": "row"}, "height": {"scale": "y", "band": 1}}
    return _marks("rect", "pauses", **across, **down, fill=_FILL)


def _work_marks() -> Spec:
    """A hairline parts neighbours where they are wide enough to spare it, and no bar is too thin to see."""
    gap = f"(datum.kind == 'setup' ? 0 : clamp({_BAR_WIDTH} / 6 - 0.25, 0, 1))"
    return _marks(
        "rect",
        "visible",
        x={"signal": _in_view("start")},
        width={"signal": f"max({_in_view('end')} - {_in_view('start')} - {gap}, datum.kind == 'setup' ? 0 : 0.6)"},
        yc=_ROW_MIDDLE,
        height={"signal": "bandwidth('y') * (datum.kind == 'setup' ? 0.26 : 0.72)"},
        fill=_FILL,
        opacity=_DIMMED,
    )


def _name_marks(row_height: int) -> Spec:
    marks = _marks(
        "text",
        "named",
        x={"signal": f"({_in_view('start')} + {_in_view('end')}) / 2"},
        y=_ROW_MIDDLE,
        text={"field": "name"},
        align="center",
        baseline="middle",
        fontSize=min(11, row_height - 4),
        fill={"signal": f"datum.kind == 'late' ? '{INK}' : 'white'"},
        opacity=_DIMMED,
    )
    return {**marks, "interactive": False}


def _now_marks(report: Report, axis: "_TimeAxis") -> list[Spec]:
    """A dashed line between the work that was kept and the work that was planned again."""
    if report.result.now is None:
        return []
    at = axis.at(report.result.now)
    line = {
        "x": {"scale": "x", "value": at},
        "y": {"value": 0},
        "y2": {"signal": "height"},
        "stroke": {"value": INK},
        "strokeDash": {"value": [4, 3]},
    }
    return [{"type": "rule", "clip": True, "encode": {"update": line}}]


class _TimeAxis:
    """Dates where the problem has a calendar. They are drawn as UTC, which no viewer's time zone shifts."""

    def __init__(self, say: Wording, end: Number) -> None:
        self._say = say
        self._zero = (
            say.start if isinstance(say.moment(0), datetime) and isinstance(say.moment(end), datetime) else None
        )
        self.scale = "utc" if self._zero else "linear"

    def at(self, time: Number) -> float:
        if self._zero is None:
            return float(time)
        return ((self._zero - datetime(1970, 1, 1)).total_seconds() + time * (self._say.unit_seconds or 1)) * 1000

    def axes(self, *, both_sides: bool) -> list[Spec]:
        axis: Spec = {"scale": "x", "tickCount": {"signal": "ceil(width / 95)"}, "labelOverlap": True}
        if self._zero:
            day = "%a %d/%m" if self._say.language == "pt" else "%a %-d %b"
            clock = "utcseconds(datum.value) ? '%H:%M:%S' : '%H:%M'"
            # The first label names its day whatever the hour, as the view may hold no midnight.
            pattern = (
                f"span(shown) > 1.5e10 ? '%b %Y' : time(datum.value) % 864e5 == 0 ? '{day}'"
                f" : (datum.index ? '' : '{day} ') + ({clock})"
            )
            axis["encode"] = {"labels": {"update": {"text": {"signal": f"utcFormat(datum.value, {pattern})"}}}}
        title = {} if self._zero or not self._say.symbol else {"title": self._say.with_unit(Text("Time"))}
        return [{**axis, **title, "orient": "bottom", "grid": True}] + [{**axis, "orient": "top"}] * both_sides


def search_progress(report: Report) -> Spec | None:
    """The best value against time. A search that never improved has nothing to show."""
    result, say = report.result, report.say
    if len(result.history) < 2:
        return None
    points = [*result.history, (max(result.seconds, result.history[-1][0]), result.value)]
    place = {"x": {"scale": "x", "field": "seconds"}, "y": {"scale": "y", "field": "value"}}
    return {
        "width": 400,
        "height": 190,
        "config": _config(say),
        "data": [{"name": "best", "values": [{"seconds": at, "value": float(value)} for at, value in points]}],
        "scales": [
            # Most of the gain comes in the first instants, which a square-root scale spreads out.
            {"name": "x", "type": "sqrt", "domain": {"data": "best", "field": "seconds"}, "range": "width"},
            {"name": "y", "domain": {"data": "best", "field": "value"}, "range": "height", "zero": False, "nice": 4},
        ],
        "axes": [
            {"orient": "bottom", "scale": "x", "tickCount": 6, "labelOverlap": True, "title": say(Text("Seconds"))},
            {"orient": "left", "scale": "y", "tickCount": 4, "grid": True, "title": say(Text("Best value so far"))},
        ],
        "marks": [_marks("line", "best", **place, interpolate="step-after", stroke=COLOURS["on time"], strokeWidth=2)],
    }


def _config(say: Wording) -> Spec:
    decimal, thousands = (",", ".") if say.language == "pt" else (".", ",")
    days = [say.weekdays[-1], *say.weekdays[:-1]]
    guide = {"labelFont": _FONT, "labelFontSize": 11, "labelColor": FAINT_INK, "titleFont": _FONT}
    return {
        "background": "white",
        "text": {"font": _FONT},
        "title": {"font": _FONT, "subtitleFont": _FONT, "color": INK, "subtitleColor": FAINT_INK},
        "axis": {
            **guide,
            "domain": False,
            "gridColor": RULE,
            "tickColor": RULE,
            "titleColor": FAINT_INK,
            "titleFontWeight": "normal",
            "titlePadding": 8,
        },
        "legend": {**guide, "symbolType": "square", "symbolSize": 170, "symbolStrokeWidth": 0, "columnPadding": 18},
        "locale": {
            "number": {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]},
            "time": {
                "dateTime": "%x %X",
                "date": "%Y-%m-%d",
                "time": "%H:%M:%S",
                "periods": ["AM", "PM"],
                "days": days,
                "shortDays": days,
                "months": say.months,
                "shortMonths": say.months,
            },
        },
    }
