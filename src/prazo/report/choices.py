"""What reports say about a front: which plans to show, the balanced one, and what each step costs and gains."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from prazo.language import Text
from prazo.model.front import Front, Point, scaled
from prazo.model.objective import MEASURES
from prazo.report.facts import Report
from prazo.report.tables import Table, measure_heading
from prazo.report.wording import Cell, Change, Wording


@dataclass(frozen=True)
class Choices:
    """A front to show in one language. Plans have indices from 0 here, and numbers from 1 wherever users see them."""

    front: Front
    language: str
    _: KW_ONLY
    name: str | None = None
    notes: Sequence[Text] = ()

    def report(self, index: int) -> Report:
        return Report(self.front[index], self.language, name=self.name, notes=self.notes)

    @cached_property
    def say(self) -> Wording:
        return Wording(self.front.problem, self.language)

    @cached_property
    def points(self) -> list[Point]:
        return self.front.points

    @cached_property
    def balanced(self) -> int:
        return self.front.balanced

    @cached_property
    def headings(self) -> list[Text | str]:
        return [measure_heading(measure, self.say) for measure in self.front.objectives]

    @property
    def measures(self) -> list[str]:
        """The objectives, and then all the others that the plans have."""
        given = self.front[0].schedule.measures
        return [name for name in dict.fromkeys([*self.front.objectives, *MEASURES]) if name in given]

    def spread(self, most: int, wanted: Iterable[int] = ()) -> list[int]:
        """The ends, the balanced plan and any that are `wanted`; then, up to so many, the farthest from all so far."""
        if len(self.points) <= most:
            return list(range(len(self.points)))
        places = scaled(self.points)
        firsts = [*places.argmin(axis=0).tolist(), self.balanced, *wanted]
        shown: set[int] = set()
        distances = np.full(len(places), np.inf)
        while firsts or len(shown) < most:
            shown.add(index := firsts.pop() if firsts else int(distances.argmax()))
            distances = np.minimum(distances, np.linalg.norm(places - places[index], axis=1))
            distances[index] = -1
        return sorted(shown)

    def remark(self, index: int) -> Text | None:
        return Text("balanced") if index == self.balanced and len(self.points) > 1 else None

    def table(self, indices: Sequence[int]) -> Table:
        """Each measure, and beside it the change from the row above."""
        headings: list[Text | str] = [Text("No.")]
        rows: list[list[Cell]] = [[index + 1] for index in indices]
        for column, heading in enumerate(self.headings):
            values = [self.points[index][column] for index in indices]
            headings += [heading, Text("Change")] if len(rows) > 1 else [heading]
            for place, (row, value) in enumerate(zip(rows, values, strict=True)):
                change = Change(round(value - values[place - 1], 9)) if place else None
                row += [value, change] if len(rows) > 1 else [value]
        if len(rows) == 1:
            return Table(headings, rows)
        marked = [[*row, self.remark(index)] for row, index in zip(rows, indices, strict=True)]
        return Table([*headings, Text("Choice")], marked, {indices.index(self.balanced)})

    def verdict(self, shown: int) -> list[tuple[Cell, Cell]]:
        front, count = self.front, len(self.front)
        seconds = self.say(round(front.seconds, 2))
        rows: list[tuple[Cell, Cell]] = [(Text("Front"), _standing(front))]
        if shown < count:
            thinning = Text("{shown} of them, evenly spread; .xlsx, .csv and .json have all", shown=shown)
            rows.append((Text("Shown"), thinning))
        if count > 1:
            nearest = Text("plan {number}, the nearest to the best of every measure", number=self.balanced + 1)
            rows.append((Text("Balanced"), nearest))
        search = Text("{method}, seed {seed}, {seconds} s", method=front.method, seed=front.seed, seconds=seconds)
        return [*rows, (Text("Search"), search)] if front.method else rows


def _standing(front: Front) -> Text:
    if len(front) == 1:
        if front.exact:
            return Text("exact: the measures do not conflict, and one plan is best in all of them")
        return Text("the measures do not conflict in the plans found, so one is best in all of them; not proved")
    if front.exact:
        return Text("exact: {count} plans, and no other offers a new trade-off", count=len(front))
    return Text("{count} plans, none better than another in everything; not proved to be the best", count=len(front))
