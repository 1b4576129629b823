"""Telling a table's data from its totals, remarks and repeated headers. What is left out is noted."""

import re
from fractions import Fraction
from statistics import mean

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Broken, Cell, is_blank, quoted, shown
from prazo.formats.sheets.dates import moment_of
from prazo.formats.sheets.findings import Findings
from prazo.formats.sheets.numerals import rough_value
from prazo.formats.sheets.tables import Column, Table, cell_at, is_wording
from prazo.language import Text

_REMARK = re.compile(r"[*#(].*|.*:( .*)?|\S+( \S+){2,}.*", re.DOTALL)
TOTALS = frozenset(("total", "totais", "subtotal", "soma", "sum"))


def drop_other_rows(table: Table, key: Column, findings: Findings) -> None:
    headers = [cell_at(table.grid, table.header_row, column.index) for column in table.columns]
    wordy_names = 2 * sum(map(_is_remark, key.cells)) > len(key.cells)
    kept: list[int] = []
    since = 0
    totals: list[int] = []
    remarks: list[int] = []
    for position, row in enumerate(zip(*(column.cells for column in table.columns), strict=True)):
        filled = [cell for cell in row if not is_blank(cell)]
        if not filled or list(row) == headers or (position and _repeats_title(table, filled)):
            continue
        if _is_totals(
            table, key, position, filled, (kept, kept[since:]) if _may_total(key, position, filled) else None
        ):
            totals.append(position)
            since = len(kept)
        elif (words.says(filled[0], "remark") and all(map(is_wording, filled))) or (
            len(filled) == 1 and _is_aside(table, key, position, filled[0], wordy_names, bool(totals))
        ):
            remarks.append(position)
        else:
            kept.append(position)
    for positions, note in (
        (totals, Text("read as totals, and left out")),
        (remarks, Text("read as a remark, and left out")),
    ):
        if positions:
            numbers = [table.rows[position] + 1 for position in positions[:10]] + ["…"] * (len(positions) > 10)
            findings.note(Text("{table}, row {rows}: {what}", table=table.grid.place(), rows=numbers, what=note))
    table.keep(kept)


def _repeats_title(table: Table, filled: list[Cell]) -> bool:
    """The heading of a report's next page, which differs from the first in its digits at most."""

    def wording(cells: list[Cell]) -> list[str]:
        return [re.sub(r"\d+", "", shown(cell)) for cell in cells if not is_blank(cell)]

    titles = (table.grid.rows[number] for number in table.titles)
    return any(filled[0] in row and wording(row) == wording(filled) for row in titles) and is_wording(filled[0])


def _is_remark(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_REMARK.fullmatch(cell)) and not cell.startswith('"') and is_wording(cell)


def _is_aside(table: Table, key: Column, position: int, cell: Cell, wordy_names: bool, after_totals: bool) -> bool:
    """Whether a row's only cell is a remark, and not a job that lacks its times."""
    if not is_wording(cell) or str(cell).startswith('"'):
        return False
    number = table.rows[position]
    if any(top == number and right > left + 1 for top, left, _, right in table.grid.merged):
        return True
    holder = next(column for column in table.columns if column.cells[position] is cell)
    if holder is not key:
        return _is_remark(cell) or not holder.header.roles.keys() - {"ignore", "note"}
    is_apart = number - 1 not in table.grid.rows and position > 0
    if table.kind == "machines":
        return _is_remark(cell) and is_apart and not wordy_names
    return (_is_remark(cell) and (is_apart or not wordy_names)) or (
        after_totals and not any(map(str.isdigit, str(cell)))
    )


def _may_total(key: Column, position: int, filled: list[Cell]) -> bool:
    if is_blank(key.cells[position]) and not any(map(is_wording, filled)):
        return True
    label = filled[0]
    if not isinstance(label, str) or label.startswith('"'):
        return False
    return words.says(label, "total") or words.says(label, "statistic") or not TOTALS.isdisjoint(words.tokens(label))


def _is_totals(
    table: Table, key: Column, position: int, filled: list[Cell], groups: tuple[list[int], ...] | None
) -> bool:
    """`groups` are the rows that it could add up: all those above, or those since the last totals."""
    if groups is None:
        return False
    label = filled[0] if is_wording(filled[0]) else None
    figures = [column for column in table.columns if _is_figure(column.cells[position])]
    matches = _is_statistic if words.says(label, "statistic") else _adds_up
    sums = [any(matches(column, position, group) for group in groups) for column in figures]
    if label is None:
        return bool(sums) and all(sums) and len(figures) == len(filled)
    if key.cells[position] not in (None, label) and not rough_value(key.cells[position]):
        return False
    # A job or a customer can be called Total, but then the row has what only a job has.
    has_own = any(is_wording(cell) or moment_of(cell) for cell in filled[1:]) or any(
        (column is key or "due" in column.header.roles) and not adds for column, adds in zip(figures, sums, strict=True)
    )
    if words.says(label, "statistic"):
        # "Max" can be a job or a customer, so the row must be at the foot, and lack the due date that others have.
        is_last = all(is_blank(cell) or _is_footer(cell) for cell in key.cells[position:])
        lacks_due = any("due" in one.header.roles and is_blank(one.cells[position]) for one in table.columns)
        return is_last and len(groups[0]) > 1 and ((bool(sums) and all(sums)) or (lacks_due and not has_own))
    if words.says(label, "total"):
        return not has_own or (any(sums) and 2 * sum(sums) > len(sums))
    return not has_own and (2 * sum(sums) > len(sums) or not sums)


def _is_footer(cell: Cell) -> bool:
    return words.says(cell, "statistic") or words.says(cell, "total") or _is_remark(cell)


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, Broken) or bool(rough_value(cell))


def _adds_up(column: Column, position: int, group: list[int]) -> bool:
    cell = column.cells[position]
    if isinstance(cell, Broken):
        return cell.text.upper().startswith(("=SUM", "=SUBTOTAL"))
    parts = [values for above in group if (values := rough_value(column.cells[above]))]
    totals = [sum((pick(values) for values in parts), Fraction()) for pick in (min, max)] if parts else []
    return any(1000 * abs(total - value) <= abs(total) for total in totals for value in rough_value(cell))


def _is_statistic(column: Column, position: int, group: list[int]) -> bool:
    """The mean, rounded as it may be, the least, the most or the count."""
    parts = [min(values) for above in group if (values := rough_value(column.cells[above]))]
    figures = [mean(parts), min(parts), max(parts), Fraction(len(parts))] if parts else []
    return any(
        20 * abs(figure - value) <= abs(figure) for figure in figures for value in rough_value(column.cells[position])
    )


def check_lengths(table: Table, findings: Findings) -> None:
    """In a CSV file, a cell too many or too few moves the others under the wrong headers."""
    grid = table.grid
    if grid.delimiter is None or not table.rows:
        return
    width = max(len(grid.rows[number]) for number in (table.header_row, *table.titles[-1:]))
    needed = max((column.index + 1 for column in table.columns if column.role not in ("note", "ignore")), default=0)
    timed = max((column.index + 1 for column in table.all("machine-time")), default=0)
    short = [number for number in table.rows if len(grid.rows[number]) < needed]
    # Some programs leave out a row's last empty cells; a file that writes them elsewhere does not.
    writes_all = any(len(grid.rows[number]) == width and grid.rows[number][-1] is None for number in table.rows)
    for number in table.rows:
        row = grid.rows[number]
        is_cut = grid.ends_abruptly and number == next(reversed(grid.rows))
        if any(row[width:]) or (len(row) < needed and (writes_all or is_cut or len(row) < timed)):
            fault = Text(
                "found {found} cells in {value}, expected {count} as in the header",
                found=len(row),
                value=quoted(grid.delimiter.join(map(shown, row))),
                count=width,
            )
            findings.fault(grid.cell_place(number, min(len(row), width)), fault)
    if short:
        what = Text("it has fewer cells than the header, and the last ones were read as empty")
        numbers = [number + 1 for number in short[:10]]
        findings.note(Text("{table}, row {rows}: {what}", table=grid.place(), rows=numbers, what=what))
