"""The means of a study's best methods, for the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text as Styled

from prazo.language import Text
from prazo.study import summaries
from prazo.study.comparison import Comparison
from prazo.study.results import Results
from prazo.study.tables import Cell, word

_FIGURES = ("rpd", "rdi", "success", "size", "found", "d_mean", "hypervolume", "seconds")
_MOST_ROWS = 20


def summary(results: Results, comparisons: Sequence[Comparison], language: str) -> RenderableType:
    def styled(cell: Cell, style: str = "") -> Styled:
        return Styled(word(cell, language), style=style)

    parts: list[RenderableType] = [styled(results.title, "bold"), *map(styled, summaries.state(results))]
    for comparison in comparisons:
        means = summaries.by_method(comparison, _FIGURES)
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for heading, numeric in zip(means.headings, means.numeric, strict=True):
            table.add_column(styled(heading), justify="right" if numeric else "left", overflow="fold")
        for row in means.rows[:_MOST_ROWS]:
            table.add_row(*map(styled, row))
        parts += ["", styled(summaries.heading(comparison), "bold"), styled(means.caption), table]
        if len(means.rows) > _MOST_ROWS:
            parts.append(styled(Text("and {count} more", count=len(means.rows) - _MOST_ROWS)))
        parts += [styled(note, "dim") for note in comparison.notes]
    return Group(*parts)
