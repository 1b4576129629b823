"""Giving each column its role, from its header and from what it holds."""

import re
from dataclasses import replace

from prazo.formats.sheets import words
from prazo.formats.sheets.cells import Broken, Cell, quoted, shown
from prazo.formats.sheets.dates import clock_of, moment_of
from prazo.formats.sheets.findings import Findings
from prazo.formats.sheets.headers import GIVEN, LOOSE, respelled
from prazo.formats.sheets.kinds import Book, is_step_like, link_of
from prazo.formats.sheets.machine_columns import find_machine_columns
from prazo.formats.sheets.numerals import amount_of, is_time_like
from prazo.formats.sheets.rows import check_lengths, drop_other_rows
from prazo.formats.sheets.tables import Column, Table, is_wording
from prazo.formats.sheets.words import Meaning
from prazo.language import Text
from prazo.model.errors import quote
from prazo.model.limits import check_size

_TIMING = ("machine", "step", "time-per-unit", "time", "rate")
_ATTRIBUTES = ("product", "quantity", "due", "release", "weight", "family", "pin")
# In the order in which roles claim their columns.
_ROLES_BY_KIND = {
    "jobs": (*_ATTRIBUTES, *_TIMING),
    "machines": ("setup-table", "stage", "rate", "time-per-unit", "current-family", "setup", "release", "shift"),
    "setups": ("setup-table", "machine", "from", "to", "setup", "time", "family", "product"),
    "shifts": ("machine", "days", "shift", "hours", "break", "break-from", "break-to"),
    "downtime": ("machine", "date", "time"),
}
_NUMERIC = {"quantity", "due", "release", "weight", "time", "time-per-unit", "rate", "setup"}
# A second column for one of these could change the plan, so the user must choose.
_SINGLE = {"due", "release", "quantity", "weight", "time", "time-per-unit", "rate"}
_NOTATION = {"j": "job", "p": "time", "d": "due", "w": "weight", "r": "release"}


def assign_roles(book: Book, findings: Findings) -> None:
    for table in book.tables:
        if table.kind not in ("jobs", "routing"):
            _assign_side_table(table, findings)
    listed = [
        cell
        for table in book.of_kind("machines")
        for column in table.columns
        if column.role in ("machine", "stage")
        for cell in column.filled
    ]
    machines = {words.phrase(shown(cell)) for cell in listed}
    routings = book.of_kind("routing")
    links = [link_of(table, book.jobs) for table in routings]
    job = _job_column(book.jobs, findings)
    for table, link in zip(routings, links, strict=True):
        _assign_routing(table, link, book.jobs, findings)
        find_machine_columns(table, machines, findings, is_timed=_is_outdone(table, routings))
    drop_other_rows(book.jobs, job or book.jobs.columns[0], findings)
    _assign_jobs(book.jobs, findings)
    by_speed = book.jobs.get("quantity") and any(
        table.get("rate") or table.get("time-per-unit") for table in book.of_kind("machines")
    )
    routed = any(table.get(role) for table in routings for role in ("machine-time", *_TIMING))
    find_machine_columns(book.jobs, machines, findings, is_timed=bool(routed or by_speed))
    for table in book.tables:
        for column in table.columns:
            is_dropped = column.header.is_given and "ignore" in column.header.roles
            column.role = column.role or ("note" if table is book.jobs and not is_dropped else "ignore")
        check_lengths(table, findings)


def _is_outdone(table: Table, routings: list[Table]) -> bool:
    """A list of products beside a routing: its numbers are not times."""
    return not table.offers("machine") and any(other.offers("machine") for other in routings)


def _fits(column: Column, role: str) -> bool:
    """A role found from one word of the header holds only over cells of the right kind."""
    if column.header.roles[role].rank < LOOSE or role not in _NUMERIC:
        return True
    cells = column.filled
    return 2 * sum(is_wording(cell) and not amount_of(cell) for cell in cells) < len(cells) or not cells


def _claim(table: Table, role: str, findings: Findings) -> Column | None:
    if column := table.get(role):
        return column
    found = [one for one in table.candidates(role) if _fits(one, role) and not _is_vetoed(one, role)]
    if not found:
        return None
    best, *others = found
    best.role = role
    for other in others:
        if role in ("due", "release") and _holds_clocks(best) != _holds_clocks(other):
            for one in (best, other):
                one.role = f"{role}-clock" if _holds_clocks(one) else role
            continue
        tiers = {_tier(one.header.roles[role].rank) for one in (best, other)}
        is_total = any("total" in words.tokens(one.header.text) for one in (best, other))
        if role in _SINGLE and other.filled and other.cells != best.cells and len(tiers) == 1 and not is_total:
            fault = Text(
                "it means the same as column {other}; keep one of them, as with {option}",
                other=quote(best.label),
                option=other.option("ignore"),
            )
            findings.fault(other.place(), fault)
    return table.get(role)


def _tier(rank: int) -> int:
    return rank if rank in (GIVEN, LOOSE) else 0


def _is_vetoed(column: Column, role: str) -> bool:
    """ "Delivery cost" is a cost, and "Setup due" a setup. Dates speak for themselves, and so does "Total qty"."""
    roles = column.header.roles
    if roles[role].rank != LOOSE or (role in ("due", "release") and _holds_dates(column)):
        return False
    is_total = role == "quantity" and "total" in words.tokens(column.header.text)
    return ("ignore" in roles and not is_total) or (role != "setup" and "setup" in roles)


def _holds_dates(column: Column) -> bool:
    return 2 * sum(moment_of(cell) is not None for cell in column.filled) > len(column.filled)


def _holds_clocks(column: Column) -> bool:
    return bool(column.filled) and all(clock_of(cell) is not None for cell in column.filled)


def _assign_side_table(table: Table, findings: Findings) -> None:
    if table.kind == "machines":
        key = _claim(table, "machine", findings) or next(iter(table.candidates("job")), table.columns[0])
        key.role = "machine"
        drop_other_rows(table, key, findings)
        check_size(machines=len(table.rows) // 2)
    elif table.kind == "setups":
        if table.get("changeovers") is None and not table.get("from"):
            _claim(table, "from", findings)
        drop_other_rows(table, table.get("from") or table.columns[0], findings)
    else:
        # A day can have two shifts side by side, and a stop its dates and times apart.
        for role in ("from", "to"):
            for column in table.candidates(role):
                column.role = role
        drop_other_rows(table, table.columns[0], findings)
    for role in _ROLES_BY_KIND[table.kind]:
        _claim(table, role, findings)


def _job_column(table: Table, findings: Findings) -> Column | None:
    """None where the rows have no names and are numbered."""
    letters = [column.header.text for column in table.columns[1:]]
    if {"p", "d"} <= set(letters) <= _NOTATION.keys():
        for column in table.columns[1:]:
            column.header = replace(column.header, roles={_NOTATION[column.header.text]: Meaning(0, None)})
    found = [column for column in table.candidates("job") if column.filled]
    if table.offers("machine"):
        found = [column for column in found if not is_step_like(column)] or found
    if len(found) > 1 and _counts_rows(found[0]) and not found[0].header.is_given and "step" in found[0].header.roles:
        found = found[1:]
    job = found[0] if found else _unnamed_job_column(table, findings)
    if job:
        job.role = "job"
    return job


def _counts_rows(column: Column) -> bool:
    texts = [shown(cell) for cell in column.filled]
    return any(texts == [str(first + count) for count in range(len(texts))] for first in (0, 1))


def _unnamed_job_column(table: Table, findings: Findings) -> Column | None:
    first = table.columns[0]
    texts = [shown(cell) for cell in first.filled]
    is_unknown = not first.header.roles and not first.header.is_given
    is_distinct = len(set(texts)) == len(texts)
    is_coded = all(text.isdigit() and len(text) > 3 for text in texts) or _counts_rows(first)
    is_numbered = any(words.is_part(word, "identifier") for word in words.tokens(first.header.text))
    if is_unknown and (any(map(is_wording, first.cells)) or is_coded or not first.header.text):
        return first
    if "ignore" in first.header.roles and is_numbered and not first.header.is_given:
        return first
    if products := table.candidates("product"):
        return products[0]
    if is_unknown and is_distinct and all(map(str.isdigit, texts)) and not re.search(r"\D1$", first.header.name):
        fault = Text(
            "no column is headed Job; say what this one is with {one} or {other}",
            one=first.option("job"),
            other=first.option("machine"),
        )
        findings.stop(first.place(), fault)
    if (
        first.header.roles.keys() & {"ignore", "family"}
        and is_distinct
        and all(map(is_wording, first.filled))
        and not first.header.is_given
    ):
        return first
    findings.note(Text("no column names the jobs, so they are J1, J2 and so on, by row"))
    return None


def _assign_routing(table: Table, link: tuple[Column, Column] | None, jobs: Table, findings: Findings) -> None:
    if link is None:
        key = next(iter(table.candidates("product") + table.candidates("job")), table.columns[0])
        match = next(iter(jobs.candidates("product")), None) if "product" in key.header.roles else jobs.get("job")
        if match is None:
            fault = Text(
                "no column of {jobs} holds these names; name it with --column HEADER=product", jobs=jobs.grid.place()
            )
            findings.stop(key.place(), fault)
        link = key, match
    key, match = link
    if match.role is None:
        match.role = "family" if "family" in match.header.roles else "product"
    key.role = match.role
    table.key = key.role
    drop_other_rows(table, key, findings)
    _assign_jobs(table, findings, _ROLES_BY_KIND["jobs"] if key.role == "job" else ("family", *_TIMING))


def _assign_jobs(table: Table, findings: Findings, roles: tuple[str, ...] = _ROLES_BY_KIND["jobs"]) -> None:
    for column in table.columns:
        if column.role is None and any(is_time_like(cell) or moment_of(cell) for cell in column.cells[:50]):
            column.header = respelled(column.header)
        if column.role is None and _is_machine_by_option(column, table):
            column.role = "machine-time"
    for role in roles:
        _claim(table, role, findings)
    for column in table.candidates("setup"):
        column.role = "setup" if _fits(column, "setup") and not _is_vetoed(column, "setup") else None
    if "due" in roles:
        _claim_dates(table, findings)
        _claim_priority(table, findings)
    if table.get("machine") and not any(map(table.get, _TIMING[2:])):
        # In a table with a row per machine, "Hours on the machine" can only be the time.
        for column in table.columns:
            if (
                column.role is None
                and not column.header.roles
                and (column.header.subject or column.header.measure.unit)
            ):
                column.role = "time-per-unit" if column.header.measure.pieces else "time"
                break


def _is_machine_by_option(column: Column, table: Table) -> bool:
    is_given = column.header.is_given and "machine" in column.header.roles
    return is_given and not table.offers("time", "time-per-unit", "rate") and any(map(_is_time_or_error, column.cells))


def _is_time_or_error(cell: Cell) -> bool:
    return is_time_like(cell) or isinstance(cell, Broken)


def _claim_dates(table: Table, findings: Findings) -> None:
    dated = [
        column
        for column in table.columns
        if column.role is None and not column.header.is_given and _holds_dates(column)
    ]
    for role in ("due", "release"):
        found = [column for column in dated if column.role is None and f"{role}-if-dates" in column.header.roles]
        if found and table.get(role) is None:
            found[0].role = role
    if table.get("due") is None:
        for column in dated:
            if column.role is None:
                findings.note(
                    Text(
                        "column {header} holds dates and was not used; if they are due dates, give {option}",
                        header=quote(column.label),
                        option=column.option("due"),
                    )
                )


def _claim_priority(table: Table, findings: Findings) -> None:
    for column in table.candidates("priority")[:1] if table.get("weight") is None else ():
        if any(map(amount_of, column.cells)):
            column.role = "weight"
            note = Text(
                "column {header} is the weight, so a higher number counts more; if it is a rank, give {option}",
                header=quote(column.label),
                option=column.option("ignore"),
            )
            findings.note(note)
        elif column.filled:
            findings.note(
                Text(
                    "column {header} holds words such as {value}, not weights, and was not used",
                    header=quote(column.label),
                    value=quoted(column.filled[0]),
                )
            )
