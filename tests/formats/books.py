"""Files typed as text, and problems as text, so that a test shows a table beside what it means."""

import re
import tempfile
from datetime import datetime
from pathlib import Path
from textwrap import dedent

import pytest
import xlsxwriter

from prazo.formats.reading import ReadOptions, read_file
from prazo.model.errors import InputError

START = "2027-03-01T08:00"  # a Monday


def cell_of(text):
    """What Excel makes of typed text. A leading apostrophe keeps it as text."""
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text):
        return float(text)
    if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", text):
        return datetime.fromisoformat(text)
    return text.removeprefix("'")


def write_book(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(dedent(text).removeprefix("\n").splitlines()):
                sheet.write_row(number, 0, [cell_of(cell.strip()) for cell in line.split("|")])
    return path


def read(content, ending=".csv", **options):
    """`content` is a file's bytes or text, or a workbook's sheets by name, with bars between the cells."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"file{ending}")
        if isinstance(content, dict):
            path = write_book(path.with_suffix(".xlsx"), content)
        else:
            path.write_bytes(content if isinstance(content, bytes) else dedent(content).removeprefix("\n").encode())
        return read_file(path, ReadOptions(**options))


def faults(content, ending=".csv", **options):
    with pytest.raises(InputError) as caught:
        read(content, ending, **options)
    return str(caught.value).splitlines()


def outline(problem):
    """A line per job, such as `A: Saw 3 > Oven 2 | Kiln 4; due 9`, with `>` between steps and `|` for a choice."""
    lines = []
    for job in problem.jobs:
        route = " > ".join(" | ".join(f"{name} {time:g}" for name, time in step.items()) for step in job.operations)
        facts = {
            "release": job.release or None,
            "due": job.due,
            "weight": None if job.weight == 1 else job.weight,
            "family": job.family,
            "pin": ", ".join(job.pin) or None,
        }
        said = (f"; {name} {value}" for name, value in facts.items() if value is not None)
        lines.append(f"{job.name}: {route}{''.join(said)}")
    return lines


def jobs(content, ending=".csv", **options):
    return outline(read(content, ending, **options).problem)


def notes(content, **options):
    return "\n".join(map(str, read(content, **options).notes))
