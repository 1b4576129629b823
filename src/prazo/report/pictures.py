"""The Gantt chart as a still picture, headed by how good the plan is."""

import vl_convert

from prazo.language import Text, system_language
from prazo.model.result import Result
from prazo.report import phrases
from prazo.report.bars import bars_of
from prazo.report.charts import gantt
from prazo.report.facts import Report
from prazo.report.vega import Spec
from prazo.report.wording import shortened

_NARROWEST, _WIDEST = 960, 2400
# Short names stand upright in a narrow bar. Longer ones need it wide, and most bars are below the mean.
_UPRIGHT_LETTERS, _WIDTH_PER_OPERATION, _WIDTH_PER_LETTER = 5, 24, 12
_MOST_PIXELS = 16_000_000


def dump_picture(report: Report, kind: str) -> bytes:
    """`kind` is png, svg or pdf."""
    chart = _still_chart(report)
    if kind == "svg":
        return vl_convert.vega_to_svg(chart).encode()
    if kind == "pdf":
        return vl_convert.vega_to_pdf(chart)
    # Twice the pixels at twice the density: the same size on paper, and sharp.
    sharpness = 2 if 4 * chart["width"] * chart["height"] <= _MOST_PIXELS else 1
    return vl_convert.vega_to_png(chart, scale=72 / 96, ppi=96 * sharpness)


def notebook_display(result: Result) -> dict[str, str]:
    """A still picture, as that needs no script or network and so shows in every notebook."""
    svg = dump_picture(Report(result, system_language()), "svg").decode()
    return {"image/svg+xml": svg, "text/plain": repr(result)}


def _still_chart(report: Report) -> Spec:
    """With no zoom to rely on, a busy plan or one with long names gets a wider picture."""
    say, result, bars = report.say, report.result, bars_of(report)
    letters = max(len(job.name) for job in report.problem.jobs)
    each = _WIDTH_PER_OPERATION if letters <= _UPRIGHT_LETTERS else _WIDTH_PER_LETTER * letters
    width = max(_NARROWEST, min(_WIDEST, each * max(map(len, report.work))))
    value = f"{phrases.objective_phrase(result.objective, say).capitalize()}: {say(result.value)}"
    done = f"{say(Text('All done at'))} {say(say.moment(report.makespan))}" if say.start else ""
    lines = [
        [f"{value} ({say(phrases.status_phrase(result, say))})", say(phrases.lateness_phrase(report)), done],
        [f"{say(one.name)}: {say(phrases.comparison(one.value, result.value, say))}" for one in report.baselines],
        [say(Text("Neighbouring operations are drawn as one bar."))] * bars.merged,
    ]
    title = {
        "text": shortened(report.title, 80),
        "subtitle": ["  ·  ".join(filter(None, line)) for line in lines if line],
        "anchor": "start",
        "frame": "bounds",
        "fontSize": 18,
        "subtitleFontSize": 12,
        "subtitlePadding": 8,
        "subtitleLineHeight": 18,
        "offset": 16,
    }
    return {**gantt(report, bars, width), "title": title, "padding": 24}
