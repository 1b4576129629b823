"""Which columns of a wide table are machines."""

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Broken, Cell, quoted, shown
from prazo.formats.sheets.dates import moment_of
from prazo.formats.sheets.findings import Findings
from prazo.formats.sheets.headers import Measure
from prazo.formats.sheets.numerals import amount_of, is_time_like, rough_value
from prazo.formats.sheets.tables import Column, Table
from prazo.language import Text
from prazo.model.errors import quote

_HINTS = {"due-if-dates", "release-if-dates", "from", "to", "stage", "break", "current-family"}
_TIMES = ("time", "time-per-unit", "rate")


def find_machine_columns(table: Table, listed: set[str], findings: Findings, *, is_timed: bool) -> None:
    """`listed` has the machines table's names. `is_timed` says that other tables give these rows their times."""
    times = [column for role in _TIMES for column in table.all(role)]
    if table.get("machine") and times:
        return
    named = [column for column in table.columns if _is_listed(column, listed)]
    guessed = [column for column in table.columns if column not in named and _may_be_machine(column, table)]
    found = [
        column for column in table.columns if column in named or column in guessed or column.role == "machine-time"
    ]
    is_certain = bool(named or table.get("machine-time"))
    if not found or (is_timed and not is_certain):
        return
    if times and not is_certain and not _is_total_of(times[0], found):
        _doubt_beside_time(times[0], found, findings)
        return
    if listed and not is_certain:
        fault = Text(
            "it is not in the table of machines; say what it is, as with {one} or {other}",
            one=found[0].option("quantity"),
            other=found[0].option("machine"),
        )
        findings.stop(found[0].place(), fault)
    for column in found:
        column.role = "machine-time"
        if not column.header.text:
            position = next(index for index, cell in enumerate(column.cells) if cell is not None)
            fault = Text(
                "found {value} in a column with no header; give it one, or use {option}",
                value=quoted(column.cells[position]),
                option=column.option("ignore"),
            )
            findings.fault(column.place(position), fault)
    for column in table.columns:
        if column.role in (*_TIMES, "step") and column.role != table.key:
            column.role = None
        elif column.role is None and _is_idle_machine(column) and found[0].index < column.index < found[-1].index:
            column.role = "machine-time"


def _is_listed(column: Column, listed: set[str]) -> bool:
    """A machine may be called Colour or Weight, if the table of machines says so. Setup never is."""
    header = column.header
    if header.is_given or column.role in ("job", "due") or "note" in header.roles:
        return False
    if column.role == "setup" and "setup" in words.tokens(header.text.replace("-", "").replace("t u", "tu")):
        return False
    names = (header.name,) if column.role else (header.name, header.subject)
    is_named = any(name and words.phrase(name) in listed for name in names)
    return is_named and (not column.filled or any(map(_is_time_or_gap, column.cells)))


def _is_time_or_gap(cell: Cell) -> bool:
    """A time, or what stands where a time is not known yet."""
    return (
        is_time_like(cell)
        or isinstance(cell, Broken)
        or cell == "?"
        or (words.says(cell, "unsettled") and shown(cell).lower() != "x")
    )


def _is_idle_machine(column: Column) -> bool:
    return bool(column.header.text) and not column.header.roles and not column.filled


def _may_be_machine(column: Column, table: Table) -> bool:
    cells = column.filled
    if column.role is not None or column.header.is_given or column.header.roles.keys() - _HINTS or not cells:
        return False
    times = sum(map(_is_time_or_gap, cells))
    # One bad cell must not turn a machine into a note, and so a few numbers are enough.
    if column.header.measure == Measure() and (3 * times < len(cells) or not any(map(_is_figure, cells))):
        return _is_among_machines(column, table) and len(cells) < 3 and times > 0
    if 2 * sum(moment_of(cell) is not None for cell in cells) > len(cells):
        return False
    return not _holds_codes(column, table)


def _is_figure(cell: Cell) -> bool:
    return is_time_like(cell) or isinstance(cell, Broken) or shown(cell).lower() in ("tbd", "?", "nan")


def _is_among_machines(column: Column, table: Table) -> bool:
    before = table.columns[: table.columns.index(column)]
    return bool(before) and not before[-1].header.roles and any(map(is_time_like, before[-1].cells))


def _holds_codes(column: Column, table: Table) -> bool:
    """Row numbers before the job's name, codes with leading zeros, and long serial numbers."""
    texts = [shown(cell) for cell in column.filled]
    if not all(map(str.isdigit, texts)) or column.header.measure != Measure():
        return False
    key = table.get(table.key)
    if (
        key
        and column.index < key.index
        and (not column.header.text or texts == [str(n + 1) for n in range(len(texts))])
    ):
        return True
    lengths = set(map(len, texts))
    if min(lengths) > 2 and any(text.startswith("0") for text in texts):
        return True
    others = [one for one in table.columns if one is not column and one.role is None and not one.header.roles]
    sizes = [abs(value) for one in others for cell in one.cells[:200] if amount_of(cell) for value in rough_value(cell)]
    return (
        len(lengths) == 1
        and min(lengths) > 5
        and bool(sizes)
        and 1000 * sorted(sizes)[len(sizes) // 2] < min(map(int, texts))
    )


def _is_total_of(time: Column, machines: list[Column]) -> bool:
    if "total" in words.tokens(time.header.text) and len(machines) > 1:
        return True
    for position, cell in enumerate(time.cells[:200]):
        parts = sum(min(rough_value(column.cells[position]), default=0) for column in machines)
        if not isinstance(cell, Broken) and not any(abs(parts - total) <= total / 100 for total in rough_value(cell)):
            return False
    return len(machines) > 1


def _doubt_beside_time(time: Column, others: list[Column], findings: Findings) -> None:
    """A column of times for the whole job, beside numbers that could be machines."""
    doubt = Text(
        "column {header} is the job's time, so the numbers under {others} are not machines; if they are, give {option}",
        header=quote(time.label),
        others=[quote(column.label) for column in others],
        option=time.option("ignore"),
    )
    if len(others) > 1 and not time.header.is_given:
        findings.fault(time.place(), Text("{doubt}; if not, {option}", doubt=doubt, option=time.option(str(time.role))))
    findings.note(doubt)
