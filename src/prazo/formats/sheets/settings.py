"""Settings: on a sheet of their own, or in the lines above a table."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Cell, Grid, clean, is_blank, quoted
from prazo.formats.sheets.dates import moment_of
from prazo.formats.sheets.findings import Findings
from prazo.formats.sheets.headers import parse_header
from prazo.formats.sheets.tables import Column, Table, cell_at
from prazo.language import Text

Settings = dict[str, Column]
"""Each setting's value, as a column of one cell."""


class _Entry(NamedTuple):
    key: Cell
    value: Cell
    row: int
    column: int


def _setting(key: Cell) -> str | None:
    if not isinstance(key, str):
        return None
    parts = words.tokens(key)
    is_same_order = all(any(words.is_part(word, kind) for word in parts) for kind in ("same", "order"))
    is_denied = any(word in ("not", "nao") for word in parts)
    return words.meaning("settings", key.partition("(")[0]) or (
        "permutation" if is_same_order and not is_denied and len(parts) < 10 else None
    )


def _entries(grid: Grid) -> Iterator[_Entry]:
    """Keys down a column with their values beside them, or along a row with their values beneath."""
    filled = {
        number: [index for index, cell in enumerate(row) if cell is not None] for number, row in grid.rows.items()
    }
    numbers = list(filled)
    for number, below in pairwise(numbers[:6]):
        keys = [_setting(grid.rows[number][index]) for index in filled[number]]
        is_across = len(set(keys) - {None, "heading"}) > 1 or (len(keys) == 1 and keys[0] and len(filled[below]) == 1)
        if is_across and not _setting(cell_at(grid, below, filled[number][0])):
            yield from (_Entry(grid.rows[number][at], cell_at(grid, below, at), below, at) for at in filled[number])
            return
    # An empty value must not give way to the explanation beside it.
    known = [indexes for number, indexes in filled.items() if _setting(grid.rows[number][indexes[0]])]
    beside = min((indexes[1] for indexes in known if indexes[1:]), default=1)
    for number, (first, *others) in filled.items():
        at = beside if beside > first else next(iter(others), first + 1)
        yield _one_or_two_cells(grid, number, first, at)


def _one_or_two_cells(grid: Grid, number: int, first: int, beside: int) -> _Entry:
    key = grid.rows[number][first]
    if isinstance(key, str):
        label, _, value = key.replace("=", ":", 1).partition(":")
        if value.strip() and _setting(label):
            return _Entry(label, clean(value), number, first)
    return _Entry(key, cell_at(grid, number, beside), number, beside)


def is_settings(grid: Grid, *, is_expected: bool) -> bool:
    if len(grid.rows) > 50:
        return False
    entries = [entry for entry in _entries(grid) if entry.value is not None]
    telling = [entry for entry in entries if _is_telling(entry)]
    return is_expected or (
        bool(telling)
        and 2 * len(telling) >= len(entries) - 1
        and len(entries) < 2 + 2 * len(telling)
        and _is_narrow(grid)
    )


def _is_narrow(grid: Grid) -> bool:
    """Nothing in it reads as the header of a table."""
    headers = (parse_header(cell) for row in grid.rows.values() for cell in row if isinstance(cell, str))
    return not any(header.roles.keys() & {"machine", "product", "due", "to"} for header in headers)


def _is_telling(entry: _Entry) -> bool:
    """Outside a sheet of settings, "Unit" may be a factory's, so the value must fit too."""
    match _setting(entry.key):
        case "start":
            return moment_of(entry.value) is not None
        case "unit":
            return isinstance(entry.value, str) and words.meaning("units", entry.value) is not None
        case "permutation" | "passing":
            return True
    return False


def read_settings(grids: list[Grid], jobs: Table, findings: Findings) -> Settings:
    settings: Settings = {}
    for grid in grids:
        for entry in _entries(grid):
            _take(settings, grid, entry, findings)
    for number in jobs.titles:
        filled = [index for index, cell in enumerate(jobs.grid.rows[number]) if cell is not None]
        for first, beside in zip(filled, [*filled[1:], filled[-1] + 1], strict=True):
            entry = _one_or_two_cells(jobs.grid, number, first, beside)
            if _is_telling(entry) and _setting(entry.key) not in settings:
                _take(settings, jobs.grid, entry, findings)
    return settings


def _take(settings: Settings, grid: Grid, entry: _Entry, findings: Findings) -> None:
    name = _setting(entry.key)
    if is_blank(entry.value) or name == "heading":
        return
    column = Column(grid, entry.column, parse_header(str(entry.key)), [entry.row], [entry.value], "setting")
    if name is None:
        near = get_close_matches(words.phrase(str(entry.key)), words.vocabulary("settings"), n=1, cutoff=0.85)
        if near:
            findings.fault(column.place(0), Text("unknown setting; did you mean {name}?", name=quoted(near[0])))
        findings.note(Text("the setting {name} is not known, and was not used", name=quoted(entry.key)))
    elif settings.setdefault(name, column).cells != column.cells:
        fault = Text(
            "found {value}, but {place} has {other}",
            value=quoted(entry.value),
            place=settings[name].place(0),
            other=quoted(settings[name].cells[0]),
        )
        findings.fault(column.place(0), fault)


def choice(settings: Settings, name: str, answers: tuple[str, str], findings: Findings) -> bool | None:
    """Whether a setting gives the first of two answers. None where it is not set."""
    if name not in settings:
        return None
    cell = settings[name].cells[0]
    said = {",": "comma", ".": "point"}.get(str(cell), str(cell))
    if not any(words.says(said, answer) for answer in answers):
        expected = Text("yes or no") if answers[0] == "yes" else Text("comma or point")
        findings.fault(
            settings[name].place(0), Text("found {value}, expected {title}", value=quoted(cell), title=expected)
        )
    return words.says(said, answers[0])
