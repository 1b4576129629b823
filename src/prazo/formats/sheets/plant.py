"""The machines, their stages and their speeds."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import quoted
from prazo.formats.sheets.numerals import rough_value
from prazo.formats.sheets.tables import Column, Table
from prazo.formats.sheets.values import Names, Values
from prazo.language import Text
from prazo.model.errors import quote
from prazo.model.limits import check_size
from prazo.model.numbers import Number, exact
from prazo.model.problem import UNIT_SECONDS

_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+(?:or|ou)\s+", re.IGNORECASE)
ANY_SEPARATOR = re.compile(rf"{_SEPARATOR.pattern}|\s*/\s*|\s+(?:and|e)\s+", re.IGNORECASE)


@dataclass
class Listed:
    """A row of the table of machines."""

    table: Table
    position: int
    stage: str | None
    pace: Fraction | None
    """The time for one piece."""
    setup: Number
    family: str | None
    setup_table: str | None


def paces(table: Table, values: Values) -> list[Fraction | None]:
    """Each row's time for one piece, from a time per unit or from a rate."""
    found: list[Fraction | None] = [None] * len(table.rows)
    if column := table.get("rate"):
        period = column.header.measure.unit
        length = Fraction(UNIT_SECONDS[period], UNIT_SECONDS[values.unit]) if period and values.unit else Fraction(1)
        found = [
            None if rate is None else length / exact(rate) if rate else Fraction() for rate in values.numbers(column)
        ]
    if column := table.get("time-per-unit"):
        pieces = column.header.measure.pieces or 1
        times = values.times(column)
        found = [pace if time is None else exact(time) / pieces for time, pace in zip(times, found, strict=True)]
    return found


@dataclass
class Plant:
    values: Values
    names: Names
    stage_names: Names
    listed: dict[str, Listed] = field(default_factory=dict)
    speeds_used: bool = False

    @classmethod
    def read(cls, tables: list[Table], values: Values) -> "Plant":
        plant = cls(values, Names(exact=values.exact_names), Names(exact=values.exact_names))
        for table in tables:
            plant._read_table(table)
        check_size(machines=len(plant.listed))
        return plant

    def _read_table(self, table: Table) -> None:
        values, count, key = self.values, len(table.rows), table.all("machine")[0]
        setups = values.times(column) if (column := table.get("setup")) else [None] * count
        stages, families, tables = (
            values.names(table.get(role), count) for role in ("stage", "current-family", "setup-table")
        )
        for position, (name, pace) in enumerate(zip(values.names(key), paces(table, values), strict=True)):
            if name is None:
                values.expected(key, position, Text("the machine's name"))
            elif (name := self.names.add(name)) in self.listed:
                values.findings.fault(key.place(position), Text("machine {name} is listed twice", name=quote(name)))
            else:
                stage = self.stage_names.add(stage) if (stage := stages[position]) else None
                self.listed[name] = Listed(
                    table, position, stage, pace, setups[position] or 0, families[position], tables[position]
                )

    def stage_of(self, machine: str) -> str | None:
        return self.listed[machine].stage if machine in self.listed else None

    def stages(self) -> list[list[str]]:
        """The listed machines by stage: in the order of the stages' numbers, or else as listed."""
        groups: dict[str | None, list[str]] = {}
        for name, row in self.listed.items():
            groups.setdefault(row.stage, []).append(name)
        return [groups[stage] for stage in in_step_order(list(groups))]

    def known(self, name: str) -> list[str]:
        """The machine with a name, or else the machines of the stage with that name."""
        if machine := self.names.find(name):
            return [machine]
        stage = self.stage_names.find(name)
        return [machine for machine, row in self.listed.items() if stage and row.stage == stage]

    def named_in(self, name: str, column: Column, position: int, *, may_add: bool = False) -> list[str]:
        """The machines that a cell names. With no table of machines, a route may bring in new ones."""
        if found := self.known(name):
            return found
        if not may_add and words.says(name, "all"):
            return list(self.names)
        parts = [part for part in ANY_SEPARATOR.split(name) if part]
        if len(parts) < 2 or not any(map(self.known, parts)):
            parts = (
                [part for part in _SEPARATOR.split(name) if part]
                if may_add and not re.search(r"\d,\d", name)
                else [name]
            )
        if len(parts) > 1 and may_add:
            self.values.findings.note(Text("a cell that names several machines gives a choice between them"))
        machines = []
        for part in parts or [name]:
            if not (found := self.known(part)) and (self.listed or not may_add):
                fault = Text("unknown machine {name}; {hint}", name=quoted(part), hint=self.names.hint(part))
                self.values.findings.fault(column.place(position), fault)
            elif not found:
                found = [self.names.add(part)]
                check_size(machines=sum(1 for _ in self.names))
            machines += found
        return machines

    def of_rows(self, table: Table) -> list[list[str] | None]:
        """The machines that each row of a table is about. None stands for all of them."""
        column = table.get("machine")
        return [
            None
            if name is None or column is None or (words.says(name, "all") and not self.known(name))
            else self.named_in(name, column, position)
            for position, name in enumerate(self.values.names(column, len(table.rows)))
        ]


def in_step_order(steps: list[str | None]) -> list[str | None]:
    """By number where all have one, as in "20" or "Op 20 - drill", and else as given."""
    numbers = {}
    for step in steps:
        leading = re.match(
            r"(?:(?:op|oper|step|stage|passo|etapa|fase|est[aá]gio|opera\w+)\W*)?(\d+(?:[.,]\d+)?)(?![\d.,])",
            step or "",
            re.IGNORECASE,
        )
        if leading is None:
            return steps
        numbers[step] = min(rough_value(leading[1]), default=Fraction())
    return sorted(steps, key=numbers.__getitem__)
