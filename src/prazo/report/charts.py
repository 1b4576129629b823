"""The charts as Vega specifications. The same Gantt chart is drawn in the page, the pictures and the workbook.

Users' text goes only into data and plain titles, never into an expression.
"""

from prazo.language import Text
from prazo.model.problem import has_due_dates
from prazo.report.bars import Bar, Bars, Kind
from prazo.report.facts import Report
from prazo.report.timeline import Timeline, timeline_of
from prazo.report.vega import INK, LETTER_WIDTH, Spec, config, keep, lookup, marks
from prazo.report.wording import shortened

# Blue against orange survives every common colour blindness, and the five differ in lightness for printing in grey.
COLOURS: dict[Kind, str] = {
    "on time": "#35689a",
    "late": "#f0a13a",
    "setup": "#23282e",
    "downtime": "#b9bfc7",
    "off shift": "#eef0f3",
}
_BAR_HEIGHT = 0.76
_IS_VISIBLE = "datum.end >= shown[0] && datum.start <= shown[1]"
_ROOM = "((min(datum.end, shown[1]) - max(datum.start, shown[0])) / span(shown) * width)"
_NAME_LENGTH = f"(length(datum.name) * {LETTER_WIDTH} + 3)"
_FITS_ACROSS = f"{_ROOM} >= {_NAME_LENGTH}"
_FITS_UPRIGHT = f"{_ROOM} >= 12 && bandwidth('y') * {_BAR_HEIGHT} >= {_NAME_LENGTH}"
_NAME_FITS = f"datum.kind != 'setup' && datum.job >= 0 && ({_FITS_ACROSS} || {_FITS_UPRIGHT})"
_IS_PICKED = "(!picked || picked[datum.job])"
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
    axis = timeline_of(report, bars)
    parts = axis.parts()
    row_height = max(12, min(50, 600 // len(machines)))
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
        "config": config(say),
        "signals": [
            {"name": "shown", "value": [axis.at(0), axis.at(report.makespan or 1)]},
            {"name": "picked"},
            *parts.get("signals", ()),
        ],
        "data": [
            {"name": "pauses", "values": [row(index, bar) for index, bar in enumerate(bars.pauses)]},
            {"name": "work", "values": [row(index, bar) for index, bar in enumerate(bars.work, len(bars.pauses))]},
            {"name": "visible", "source": "work", "transform": [keep(_IS_VISIBLE)]},
            {"name": "named", "source": "visible", "transform": [keep(_NAME_FITS)]},
            *parts.get("data", ()),
        ],
        "scales": [
            {"name": "x", "domain": {"signal": "shown"}, "range": "width", "zero": False},
            {"name": "y", "type": "band", "domain": list(range(len(machines))), "range": [0, {"signal": "height"}]},
            lookup("machine", {row: shortened(say(machine.name), 28) for row, machine in enumerate(machines)}),
            *parts.get("scales", ()),
            lookup("colour", COLOURS),
            lookup("legend", {name: COLOURS[kind] for kind, name in legend.items()}),
        ],
        "axes": [
            *parts.get("axes", ()),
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
        "marks": [
            *parts.get("marks", ()),
            _pause_marks(),
            _work_marks(),
            _name_marks(row_height),
            *_now_marks(report, axis),
        ],
    }


def _in_view(field: str) -> str:
    return f"clamp(scale('x', datum.{field}), 0, width)"


_ROW_MIDDLE = {"scale": "y", "field": "row", "band": 0.5}
_FILL = {"scale": "colour", "field": "kind"}


def _pause_marks() -> Spec:
    across = {"x": {"signal": _in_view("start")}, "x2": {"signal": _in_view("end")}}
    down = {"y": {"scale": "y", "field": "row"}, "height": {"scale": "y", "band": 1}}
    return marks("rect", "pauses", **across, **down, fill=_FILL)


def _work_marks() -> Spec:
    """A hairline parts neighbours where they are wide enough to spare it, and no bar is too thin to see."""
    gap = f"(datum.kind == 'setup' ? 0 : clamp({_BAR_WIDTH} / 6 - 0.25, 0, 1))"
    return marks(
        "rect",
        "visible",
        x={"signal": _in_view("start")},
        width={"signal": f"max({_in_view('end')} - {_in_view('start')} - {gap}, datum.kind == 'setup' ? 0 : 0.6)"},
        yc=_ROW_MIDDLE,
        height={"signal": f"bandwidth('y') * (datum.kind == 'setup' ? 0.24 : {_BAR_HEIGHT})"},
        fill=_FILL,
        opacity={"signal": f"{_IS_PICKED} ? 1 : 0.2"},
    )


def _name_marks(row_height: int) -> Spec:
    names = marks(
        "text",
        "named",
        x={"signal": f"({_in_view('start')} + {_in_view('end')}) / 2"},
        y=_ROW_MIDDLE,
        text={"field": "name"},
        angle={"signal": f"{_FITS_ACROSS} ? 0 : -90"},
        align="center",
        baseline="middle",
        fontSize=min(11, row_height - 4),
        fill={"signal": f"datum.kind == 'late' || !{_IS_PICKED} ? '{INK}' : 'white'"},
        opacity={"signal": f"{_IS_PICKED} ? 1 : 0.4"},
    )
    return {**names, "interactive": False}


def _now_marks(report: Report, axis: Timeline) -> list[Spec]:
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


def search_progress(report: Report) -> Spec | None:
    """The best value against time, if there was a search."""
    result, say = report.result, report.say
    if not result.history:
        return None
    points = [*result.history, (max(result.seconds, result.history[-1][0]), result.value)]
    flat = points[0][1] == result.value
    place = {"x": {"scale": "x", "field": "seconds"}, "y": {"scale": "y", "field": "value"}}
    return {
        "width": 400,
        "height": 190,
        "config": config(say),
        "data": [{"name": "best", "values": [{"seconds": at, "value": float(value)} for at, value in points]}],
        "scales": [
            {"name": "x", "domain": {"data": "best", "field": "seconds"}, "range": "width"},
            {"name": "y", "domain": {"data": "best", "field": "value"}, "range": "height", "zero": flat, "nice": 4},
        ],
        "axes": [
            {"orient": "bottom", "scale": "x", "tickCount": 6, "labelOverlap": True, "title": say(Text("Seconds"))},
            {"orient": "left", "scale": "y", "tickCount": 4, "grid": True, "title": say(Text("Best value so far"))},
        ],
        "marks": [marks("line", "best", **place, interpolate="step-after", stroke=COLOURS["on time"], strokeWidth=2)],
    }
