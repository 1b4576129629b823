"""A front as a table in the terminal, and as files."""

import csv
import io
from collections.abc import Callable

from rich.console import Group, RenderableType
from rich.text import Text as Styled

from prazo.formats.front_json import dump_front
from prazo.language import Text
from prazo.model.front import Front
from prazo.model.objective import MEASURES
from prazo.model.result import Result
from prazo.model.ticks import shop_of
from prazo.report.phrases import MEASURE_NAMES
from prazo.report.rows import _field
from prazo.report.tables import Table
from prazo.report.terminal import _grid, _pairs
from prazo.report.wording import Cell, Wording


def _heading(measure: str, say: Wording) -> Text | str:
    name = MEASURE_NAMES[measure]
    return name if measure.endswith("tardy-jobs") else say.with_unit(name)


def front_summary(front: Front, language: str) -> RenderableType:
    say = Wording(front.problem, language, grouped=False)
    headings = [Text("No."), *(_heading(measure, say) for measure in front.objectives)]
    table = Table(headings, [(number, *point) for number, point in enumerate(front.points, 1)])
    seconds = say(round(front.seconds, 2))
    search = Text("{method}, seed {seed}, {seconds} s", method=front.method, seed=front.seed, seconds=seconds)
    rows: list[tuple[Cell, Cell]] = [(Text("Front"), _verdict(front)), (Text("Search"), search)]
    return Group(Styled(), _grid(table, say), Styled(), _pairs(rows, say))


def _verdict(front: Front) -> Text:
    if len(front) == 1:
        if front.exact:
            return Text("exact: the measures do not conflict, and one plan is best in all of them")
        return Text("one plan was the best found in all the measures; not proved")
    if front.exact:
        return Text("exact: {count} plans, and no other offers a new trade-off", count=len(front))
    return Text("{count} plans, none better than another in everything; not proved to be the best", count=len(front))


def dump_front_csv(front: Front, language: str) -> bytes:
    """A row per schedule: the objectives, the other measures, and the job order where that tells the whole plan."""
    say = Wording(front.problem, language)
    measures = [name for name in dict.fromkeys([*front.objectives, *MEASURES]) if name in front[0].schedule.measures]
    headings: list[Cell] = [Text("No."), *(_heading(measure, say) for measure in measures)]
    rows: list[list[Cell]] = [
        [number, *(result.schedule.measures.get(name) for name in measures)] for number, result in enumerate(front, 1)
    ]
    if not shop_of(front.problem).has_choices and all(orders := [_job_order(result) for result in front]):
        headings.append(Text("Job order"))
        rows = [[*row, order] for row, order in zip(rows, orders, strict=True)]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";" if language == "pt" else ",")
    writer.writerows([_field(cell, say) for cell in row] for row in (headings, *rows))
    return file.getvalue().encode("utf-8-sig")


def _job_order(result: Result) -> str:
    """As `prazo evaluate --order` takes it."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(result.schedule.order or ())
    return line.getvalue()


FRONT_WRITERS: dict[str, Callable[[Front, str], bytes]] = {
    ".json": lambda front, _: dump_front(front),
    ".csv": dump_front_csv,
}
