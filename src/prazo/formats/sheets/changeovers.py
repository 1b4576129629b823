"""Setup tables: which machine each is for, and whether it has every changeover that the jobs need."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Cell, quoted, shown
from prazo.formats.sheets.matrices import TURNED, corner_sides
from prazo.formats.sheets.orders import Order
from prazo.formats.sheets.plant import Plant
from prazo.formats.sheets.tables import Column, Table
from prazo.formats.sheets.values import Names, Values
from prazo.language import Text
from prazo.model.errors import quote, suggest
from prazo.model.limits import check_size
from prazo.model.numbers import Number
from prazo.model.parts import Setups

# A family, or the start of work, or any family at all.
_INITIAL, _ANY = 0, 1
Side = str | int
Scope = tuple[Literal["all", "machine", "table"], str]

_ALL: Scope = "all", "setups"
_LONGEST_SHEET_NAME = 31


@dataclass
class _Sheet:
    """The changeovers given for one machine, for all, or under one name."""

    place: Text
    families: dict[str, None] = field(default_factory=dict)
    times: dict[tuple[Side, Side], Number] = field(default_factory=dict)
    has_initial: bool = False


class Changeovers:
    def __init__(self, values: Values, plant: Plant, families: Names) -> None:
        self.values, self.plant, self.families = values, plant, families
        self.findings = values.findings
        self._sheets: dict[Scope, _Sheet] = {}
        self._absent: set[str] = set()
        self._has_family_zero = families.find("0") is not None

    def read(self, table: Table) -> None:
        if not table.rows:
            return
        is_list = table.get("to") and not any(map(table.get, ("machine", "setup", "time")))
        heads = {one: self.plant.known(one.header.subject or one.header.name) for one in table.all("ignore") if is_list}
        by_machine = {column: machines for column, machines in heads.items() if machines}
        for column, machines in by_machine.items():
            column.role = "setup"
            own = replace(table, columns=[*table.all("from"), *table.all("to"), column])
            self._read_rows(own, [[("machine", name) for name in machines]] * len(table.rows))
        if not by_machine:
            self._read_rows(table, self._scopes(table))

    def _read_rows(self, table: Table, scopes: list[list[Scope]]) -> None:
        for position, before, after, column, time in self._entries(table):
            for scope in scopes[position]:
                sheet = self._sheets.setdefault(scope, _Sheet(table.grid.place()))
                sheet.families |= {side: None for side in (before, after) if isinstance(side, str)}
                if time is None:
                    continue
                sheet.has_initial |= before == _INITIAL
                if (earlier := sheet.times.setdefault((before, after), time)) != time:
                    fault = Text(
                        "found {value} for the changeover from {before} to {after}, which was already given as {other}",
                        value=quoted(column.cells[position]),
                        before=_side_name(before),
                        after=_side_name(after),
                        other=earlier,
                    )
                    self.findings.fault(column.place(position), fault)

    def _entries(self, table: Table) -> Iterator[tuple[int, Side, Side, Column, Number | None]]:
        return self._matrix(table) if table.get("changeovers") or _is_corner(table.get("from")) else self._list(table)

    def _side(self, name: str, is_quoted: bool = False) -> Side:
        """A family of the jobs keeps its name, even if that is "initial"."""
        if not is_quoted and (self.values.exact_names or not self.families.find(name)):
            if words.says(name, "initial"):
                return _INITIAL
            if name == "*" or words.says(name, "all"):
                return _ANY
        return self.families.find(name) or self.families.add(name)

    def _sides(self, column: Column, *, fill_down: bool = False) -> list[Side | None]:
        sides: list[Side | None] = []
        for position, (cell, name) in enumerate(zip(column.cells, self.values.names(column), strict=True)):
            if name is not None:
                sides.append(self._side(name, shown(cell).startswith('"')))
            elif fill_down and sides and cell is None:
                sides.append(sides[-1])
            else:
                self.values.expected(column, position, Text("a family"))
                sides.append(None)
        return sides

    def _from_zero(self, befores: list[Side | None], afters: Iterable[Side | None]) -> list[Side | None]:
        """The textbooks' job 0, which nothing leads to, is the start of work."""
        if self._has_family_zero or "0" not in befores or "0" in afters:
            return befores
        self.findings.note(Text("setups from 0 are those before a machine's first job"))
        return [_INITIAL if side == "0" else side for side in befores]

    def _matrix(self, table: Table) -> Iterator[tuple[int, Side, Side, Column, Number | None]]:
        labels = table.all("from")[0]
        columns = [column for column in table.all("changeovers") if not words.says(column.header.text, "total")]
        check_size(families=max(len(columns) - 1, 0))
        heads = {}
        for column in columns:
            if (name := self.values.name(column.header.text or None)) is None:
                self.findings.fault(column.place(), Text("the column has times but no family above them"))
            else:
                heads[column] = self._side(name, column.header.text.startswith('"'))
        rows = self._from_zero(self._sides(labels), heads.values())
        is_turned = (
            TURNED in labels.header.forms
            or corner_sides(labels.header.text) == ["to", "from"]
            or _INITIAL in heads.values()
        )
        if is_turned:
            self.findings.note(Text("{table} is read from column to row", table=table.grid.place()))
        # Every column's family is met before any row's, which keeps the columns' order.
        for column, head in heads.items():
            yield 0, head, head, column, None
        if not heads:
            yield 0, _INITIAL, _ANY, labels, None
        for column, head in heads.items():
            # People cross out the diagonal.
            cells = [
                None if row == head and _is_crossed(cell) else cell
                for row, cell in zip(rows, column.cells, strict=True)
            ]
            times = self.values.times(replace(column, cells=cells))
            for position, (row, time) in enumerate(zip(rows, times, strict=True)):
                if row is not None:
                    yield (position, head, row, column, time) if is_turned else (position, row, head, column, time)

    def _list(self, table: Table) -> Iterator[tuple[int, Side, Side, Column, Number | None]]:
        before, after = table.get("from"), table.get("to")
        if not before and not after:
            after = table.get("family") or table.get("product")
        spare = [column for column in table.all("ignore") if not column.header.roles and column.filled]
        column = table.get("setup") or table.get("time") or (spare[0] if len(spare) == 1 else None)
        if after is None or column is None or (before is None and after.role == "to"):
            fault = Text("expected a matrix of families, or columns headed From, To and Time")
            self.findings.stop(table.grid.place(), fault)
        column.role = "setup"
        afters = self._sides(after)
        befores = self._from_zero(self._sides(before, fill_down=True), afters) if before else [_ANY] * len(table.rows)
        if before is None:
            self.findings.note(
                Text(
                    "in {table}, a family's setup follows any other family, and comes before a first job",
                    table=table.grid.place(),
                )
            )
        for position, (one, other, time) in enumerate(zip(befores, afters, self.values.times(column), strict=True)):
            if one is not None and other is not None:
                yield position, one, other, column, time
                if before is None:
                    yield position, _INITIAL, other, column, time

    def _scopes(self, table: Table) -> list[list[Scope]]:
        if column := table.get("setup-table"):
            return [[("table", name)] if name is not None else [_ALL] for name in self.values.names(column)]
        own = [] if table.get("machine") else self._titled_machines(table)
        rows = self.plant.of_rows(table)
        if (column := table.get("machine")) and table.get("changeovers"):
            for position in range(1, len(rows)):
                rows[position] = rows[position - 1] if column.cells[position] is None else rows[position]
        scopes: list[list[Scope]] = [[("machine", name) for name in machines or own] or [_ALL] for machines in rows]
        return scopes

    def _titled_machines(self, table: Table) -> list[str]:
        """The machines in a block's corner, in the title above it, or in the sheet's name."""
        corner = table.get("from") if table.get("changeovers") else None
        titles = [shown(cell) for number in reversed(table.titles) for cell in table.grid.rows[number] if cell]
        for text in (*([corner.header.text] if corner else []), *titles[:1], table.grid.title):
            if found := self._machines_in(text):
                return found
        rest = _without_known_words(table.grid.title)
        if rest and words.find_phrase("sheets", words.tokens(table.grid.title)):
            name = " ".join(rest)
            fault = Text("unknown machine {name}; {hint}", name=quote(name), hint=self.plant.names.hint(name))
            self.findings.fault(
                table.grid.place(), Text("{fault} (setups for all machines go in a sheet named Setups)", fault=fault)
            )
        return []

    def _machines_in(self, text: str) -> list[str]:
        parts = words.tokens(re.sub(r"(?i)^(setups?)", r"\1 ", text))
        said = f" {' '.join(parts)} "
        names = {
            name: f" {' '.join(words.tokens(name))} "
            for name in (*self.plant.names, *self.plant.stage_names, *self.plant.aliases)
        }
        found = [name for name, spelled in names.items() if spelled.strip() and spelled in said]
        # "Oven 1" holds "Oven" and "1", and is neither.
        found = [name for name in found if not any(names[name] in names[other] != names[name] for other in found)]
        left = [word for word in _without_known_words(text) if not any(f" {word} " in names[name] for name in found)]
        if len(text) == _LONGEST_SHEET_NAME and (left or not found):
            start = " " + " ".join(_without_known_words(text))
            cut = [name for name, spelled in names.items() if start.strip() and spelled.startswith(start)]
            found = cut if len(cut) == 1 else found
        elif any(map(str.isdigit, left)) and len(left) == 1:
            return []
        return [machine for name in found for machine in self.plant.known(name)]

    def tables(self, orders: list[Order]) -> tuple[dict[str, Setups], dict[str, str]]:
        """The setup tables by name, and each machine's."""
        scopes = {machine: scope for machine in self.plant.names if (scope := self._scope_of(machine))}
        used: dict[str, dict[str, bool]] = {machine: {} for machine in scopes}
        for order in orders:
            family = order.facts.get("family") or order.name
            for operation in order.operations:
                is_pinned = any(machine in order.pin for machine in operation)
                for machine in operation.keys() & used.keys():
                    used[machine][family] = used[machine].get(family, False) or not is_pinned or machine in order.pin
        tables: dict[str, Setups] = {}
        names: dict[str, str] = {}
        for scope in self._sheets:
            machines = [machine for machine in scopes if scopes[machine] == scope]
            if machines or scope[0] == "table":
                name = scope[1]
                while name in tables:
                    name += "'"
                tables[name] = self._table(scope, {machine: used[machine] for machine in machines})
                names |= dict.fromkeys(machines, name)
        return tables, names

    def _scope_of(self, machine: str) -> Scope | None:
        row = self.plant.listed.get(machine)
        if row and row.setup_table is not None:
            if ("table", row.setup_table) not in self._sheets:
                hint = suggest(row.setup_table, (name for kind, name in self._sheets if kind == "table"))
                fault = Text("unknown setup table {name}; {hint}", name=quote(row.setup_table), hint=hint)
                self.findings.fault(row.table.all("setup-table")[0].place(row.position), fault)
                return None
            return "table", row.setup_table
        own: Scope = "machine", machine
        return own if own in self._sheets else _ALL if _ALL in self._sheets else None

    def current_family(self, machine: str) -> str | None:
        row = self.plant.listed.get(machine)
        if row is None or row.family is None:
            return None
        side = self._side(row.family, self.values.exact_names)
        return side if isinstance(side, str) else None

    def _table(self, scope: Scope, used: dict[str, dict[str, bool]]) -> Setups:
        """`used` has each machine's families, and whether pins leave a job of that family free to run there."""
        sheet = self._sheets[scope]
        layers = [sheet, *([self._sheets[_ALL]] if scope[0] == "machine" and _ALL in self._sheets else [])]
        has_initial = any(layer.has_initial for layer in layers)

        def time(before: Side, after: str) -> Number | None:
            pairs: list[tuple[Side, Side]] = [(before, after)]
            pairs += [(before, _ANY)] * (before != after)
            pairs += [(_ANY, after), (_ANY, _ANY)] * (before not in (after, _INITIAL))
            for layer in layers:
                for pair in pairs:
                    if pair in layer.times:
                        return layer.times[pair]
            return 0 if before == after or (before == _INITIAL and not has_initial) else None

        needed = dict.fromkeys(
            name for machine, own in used.items() for name in (*own, self.current_family(machine)) if name
        )
        given = dict.fromkeys(name for layer in layers for name in layer.families)
        families = list(given | needed)
        if len(families) > len(needed) and (len(given) < len(families) or not _is_complete(layers, len(given))):
            families = [name for name in families if name in needed]
        check_size(families=len(families))
        for machine, own in used.items():
            running = [name for name, is_free in own.items() if is_free]
            first = self.current_family(machine) or _INITIAL
            missing = (
                (before, after) for after in running for before in (first, *running) if time(before, after) is None
            )
            self._report_missing(sheet, given, missing)
        befores: list[Side] = [_INITIAL, *families]
        rows = [[time(before, after) or 0 for after in families] for before in befores]
        return Setups(families, rows[1:], rows[0] if has_initial else None)

    def _report_missing(self, sheet: _Sheet, given: dict[str, None], pairs: Iterator[tuple[Side, str]]) -> None:
        for before, after in pairs:
            fault = Text(
                "there is no changeover from {before} to {after}", before=_side_name(before), after=quote(after)
            )
            if absent := next((side for side in (after, before) if isinstance(side, str) and side not in given), None):
                if absent in self._absent:
                    continue
                self._absent.add(absent)
                fault = Text(
                    "{fault}, nor any other for {family}; {hint}",
                    fault=fault,
                    family=quote(absent),
                    hint=suggest(absent, given),
                )
            self.findings.fault(sheet.place, fault)


def _is_complete(layers: list[_Sheet], count: int) -> bool:
    """Families that no job has are kept only where that makes up no changeover."""
    pairs = {
        pair
        for layer in layers
        for pair in layer.times
        if pair[0] != pair[1] and isinstance(pair[0], str) and isinstance(pair[1], str)
    }
    return len(pairs) == count * (count - 1)


def _is_crossed(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in ("x", "×", "*", "/", "\\", "n/a", "na")


def _is_corner(column: Column | None) -> bool:
    return column is not None and len(corner_sides(column.header.text)) == 2


def _side_name(side: Side) -> str:
    return quote({_INITIAL: "initial", _ANY: "*"}.get(side, side)) if isinstance(side, int) else quote(side)


def _without_known_words(title: str) -> list[str]:
    """What is left of a title that could be a machine's name."""
    parts = words.tokens(re.sub(r"\(\d+\)|\b(19|20)\d\d\b", "", title))
    periods = {
        at
        for at, word in enumerate(parts)
        if len(word) > 1
        and (words.is_part(word, "period") or (words.meaning("months", word) and word.isalpha() and word != "set"))
    }
    parts = [word for at, word in enumerate(parts) if at not in periods and not (at - 1 in periods and word.isdigit())]
    return [
        word
        for word in parts
        if not (words.is_article(word) or words.is_part(word, "matrix", "time", "link") or word in ("set", "up", "ups"))
        and not (words.meanings("sheets", word) or (words.meanings("units", word) and len(word) > 1))
        and not words.meanings("headers", word).keys() & {"family", "product"}
    ]
