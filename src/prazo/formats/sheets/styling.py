"""Rows of values as a tidy workbook. Text is always written as text, never as a formula."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from prazo.formats.sheets.cells import shown
from prazo.formats.sheets.words import written
from prazo.language import Text
from prazo.model.errors import InputError, quote

Value = str | int | float | date | None

_LONGEST_TEXT = 32767
_WIDEST = 100
_LOOKS: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"},
    "hint": {"italic": True, "font_color": "#595959"},
    "title": {"bold": True, "font_size": 13, "font_color": "#1F4E79"},
    # The text format keeps the zeros of a name such as 0071 when the cell is edited.
    "text": {"num_format": "@"},
    "plain": {},
}


class Line(str):
    """A sentence alone on its row, which runs over the columns."""


class Title(Line):
    pass


class Heading(str):
    """A header of a table that is not the sheet's first."""


@dataclass(frozen=True)
class Page:
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    hints: Sequence[str] = ()
    """Lines above the table."""


def dump_pages(pages: Sequence[Page], language: str) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        day = written("date-format", language)
        looks = _LOOKS | {"date": {"num_format": day}, "moment": {"num_format": f"{day} hh:mm"}}
        formats = {name: book.add_format(look | {"align": "left"}) for name, look in looks.items()}
        for page in pages:
            _write_page(book.add_worksheet(page.name), page, formats)
    return content.getvalue()


def _write_page(sheet: Any, page: Page, formats: dict[str, Any]) -> None:
    for number, hint in enumerate(page.hints):
        sheet.write_string(number, 0, hint, formats["hint"])
    top = len(page.hints) + bool(page.hints)
    rows = [[Heading(text) for text in page.header], *page.rows] if page.header else page.rows
    widths: dict[int, int] = {}
    for number, row in enumerate(rows, top):
        for column, value in enumerate(row):
            if value is not None:
                _write_cell(sheet, number, column, value, formats)
                if number < 200 and not isinstance(value, Line):
                    widths[column] = max(widths.get(column, 8), min(len(shown(value)), _WIDEST))
    for column, width in widths.items():
        sheet.set_column(column, column, width + 3 if page.header else 18)
    if page.header:
        sheet.freeze_panes(top + 1, 0)
    else:
        sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_cell(sheet: Any, row: int, column: int, value: Value, formats: dict[str, Any]) -> None:
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT:
            raise InputError(Text("{value} is too long for a cell of a workbook", value=quote(value)))
        look = {Heading: "header", Title: "title", Line: "plain"}.get(type(value), "text")
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would store this one form as markup.
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], formats[look])
        else:
            sheet.write_string(row, column, str(value), formats[look])
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, formats["moment" if isinstance(value, datetime) else "date"])
    elif float(f"{value:.16G}") == value:
        sheet.write_number(row, column, value, formats["plain"])
    else:
        # A cell holds 16 digits, and text holds them all.
        sheet.write_string(row, column, repr(value), formats["plain"])
