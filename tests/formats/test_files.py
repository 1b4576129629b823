"""Kinds of file, encodings and separators: each gives the problem that a clean file gives."""

import codecs
import io
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from prazo.formats.reading import ReadOptions, read_file
from prazo.model import limits
from prazo.model.calendar import merged, weekly_rest
from prazo.model.errors import InputError
from prazo.model.parts import first_setups
from tests.formats.books import START, faults, jobs, outline, read, write_book

SHEETS = Path(__file__).parents[1] / "sheets"
CLEAN = "Pedido;Corte;Inspeção;Prazo\n007;2,5;4;12\nAço;3;;6\n"
MEANT = ["007: Corte 2.5 > Inspeção 4; due 12", "Aço: Corte 3; due 6"]
WORKBOOK_KINDS = ["xlsx", "xls", "ods"]


def changeovers(problem):
    found = {}
    for machine in problem.machines:
        if table := problem.setups.get(machine.setups):
            for before, row in zip((None, *table.families), (first_setups(table), *table.times), strict=True):
                found |= {(machine.name, before, after): time for after, time in zip(table.families, row, strict=True)}
    return found


def stops(problem, machine, until=9000):
    """In minutes, with shifts written out."""
    rests = weekly_rest(machine.shifts, problem.start) if machine.shifts else []
    spans = sorted([*machine.unavailable, *((start // 60, end // 60) for start, end in rests)])
    return [span for span in merged(spans) if span[1] < until]


@pytest.mark.parametrize("name", ["linha.csv", "booths.xlsx", "fabrica.xlsx", "saved/fabrica.xls", "saved/fabrica.ods"])
def test_a_planners_file_equals_its_json_twin(name):
    problem, twin = (read_file(SHEETS / one).problem for one in (name, f"{Path(name).stem}.json"))
    assert [replace(job, notes={}) for job in problem.jobs] == list(twin.jobs)
    assert (problem.start, problem.unit, problem.permutation) == (twin.start, twin.unit, twin.permutation)
    assert changeovers(problem) == changeovers(twin)
    assert [(one.name, stops(problem, one)) for one in problem.machines] == [
        (one.name, stops(twin, one)) for one in twin.machines
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert jobs(CLEAN.encode(encoding)) == MEANT


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(";", "\t"),
        CLEAN.replace(";", "|"),
        CLEAN.replace(",", ".").replace(";", ","),
        CLEAN.replace("2,5", '"2,5"').replace(";", ","),
        CLEAN.replace(";", " ; "),
        "sep=;\n" + CLEAN,
        "sep=!\n" + CLEAN.replace(";", "!"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ";;;\n"),
        CLEAN.replace("007", '="007"'),
        CLEAN.replace("ç", "c\u0327"),
        CLEAN.rstrip(),
    ],
)
@pytest.mark.parametrize("ending", [".csv", ".tsv", ".txt"])
def test_separators_and_line_ends(text, ending):
    assert jobs(text.encode(), ending) == MEANT


@pytest.mark.parametrize("kind", WORKBOOK_KINDS)
def test_formulas_merged_cells_durations_dates_and_padded_numbers(kind):
    problem = read_file(SHEETS / f"saved/formatted.{kind}", ReadOptions(start=START, unit="hours")).problem
    assert outline(problem) == ["0071: Saw 1.5 > Oven 26; due 30", "0072: Saw 3; due 64"]


@pytest.mark.parametrize("kind", WORKBOOK_KINDS)
def test_error_values_never_skip_a_machine(kind):
    first, second = faults((SHEETS / f"saved/errors.{kind}").read_bytes(), f".{kind}")
    assert "sheet 'Orders', cell B3 (Saw): found '#REF!'" in first
    assert "sheet 'Orders', cell C2 (Oven): found '#DIV/0!'" in second


def test_a_formula_with_no_result_is_refused():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Job", "Saw", "Oven"], ["A", 1, "=B2*2"]):
        book.active.append(row)
    book.save(content)
    (fault,) = faults(content.getvalue(), ".xlsx")
    assert "cell C2 (Oven): found the formula '=B2*2' with no saved result" in fault


@pytest.mark.parametrize("ending", [".xlsm", ".XLSX", ".xls", ".csv", ""])
def test_a_workbook_is_known_by_its_content(ending):
    assert read((SHEETS / "booths.xlsx").read_bytes(), ending).problem == read_file(SHEETS / "booths.xlsx").problem


def test_a_web_page_named_xls():
    rows = "".join(f"<tr><td>{line.replace(';', '</td><td>')}</td></tr>" for line in CLEAN.splitlines())
    assert jobs(f"<html><body><table>{rows}</table></body></html>", ".xls") == MEANT
    assert "cut short" in faults(f"<html><table>{rows}", ".xls")[0]


def test_excel_2003_xml():
    page = """<?xml version="1.0"?>
    <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:ss"><Worksheet ss:Name="Jobs"><Table>
    <Row><Cell><Data>Job</Data></Cell><Cell><Data>Saw</Data></Cell><Cell><Data>Oven</Data></Cell></Row>
    <Row><Cell><Data>A</Data></Cell><Cell ss:Index="3"><Data ss:Type="Number">1.125</Data></Cell></Row>
    </Table></Worksheet></Workbook>"""
    assert jobs(page, ".xls") == ["A: Oven 1.125"]


@pytest.mark.parametrize("prefix", ["", "week 9 - "])
def test_a_folder_is_one_workbook(tmp_path, prefix):
    (tmp_path / f"{prefix}orders.csv").write_text("Order,Product,Qty\nA,P,10\n")
    (tmp_path / f"{prefix}routing.tsv").write_text("Product\tStep\tMachine\tTime per unit\nP\t1\tSaw\t2\n", "utf-16")
    (tmp_path / "._orders.csv").write_bytes(b"\0\5\0")
    reading = read_file(tmp_path)
    assert outline(reading.problem) == ["A: Saw 20; family P"]
    assert len(reading.sources) == 3


def test_one_of_several_sheets_of_jobs_is_picked_by_name():
    weeks = {"Week 1": "Job|Saw\nA|1", "Week 2": "Job|Saw\nB|2"}
    assert "pick one with --instance: 'Week 1', 'Week 2'" in faults(weeks)[0]
    assert jobs(weeks, instance="week 2") == ["B: Saw 2"]


@pytest.mark.parametrize(
    ("content", "ending", "message"),
    [
        (b"", ".csv", "the file is empty"),
        (codecs.BOM_UTF8 + b" \n", ".csv", "the file is empty"),
        (b"Job,Saw\n", ".csv", "there are headers but no jobs"),
        (b"A,1,2\nB,3,4\n", ".csv", "no table of jobs was found"),
        (b'Job,Saw\n"A,1\nB,2\n', ".csv", "line 2: a quotation mark is opened and never closed"),
        (b"Job,Saw,Oven,Due\nA,1,2,9\nB,3", ".csv", "row 3, cell C3: found 2 cells in 'B,3', expected 4"),
        (b"Job,Time\nA,1\nB,2\nC,3,x\n", ".csv", "found 3 cells in 'C,3,x', expected 2"),
        (CLEAN.encode() + b"\xff;1;1;1\n", ".csv", "the text is damaged at byte"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), ".csv", "neither text nor a workbook"),
        ((SHEETS / "booths.xlsx").read_bytes()[:3000], ".xlsx", "the workbook is damaged"),
        ((SHEETS / "saved/fabrica.xls").read_bytes()[:3000], ".xls", "the workbook is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_files(content, ending, message):
    (fault,) = faults(content, ending)
    assert f"file{ending}: " in fault
    assert message in fault


def test_a_decimal_comma_between_commas_is_refused():
    assert "found 4 cells in 'B,3,5,9', expected 3" in faults("Job,Saw,Due\nA,1,9\nB,3,5,9\n")[-1]


def test_missing_files(tmp_path):
    with pytest.raises(InputError, match="there is no such file"):
        read_file(tmp_path / "orders.csv")
    with pytest.raises(InputError, match=r"the folder has no \.csv or \.tsv files"):
        read_file(tmp_path)


def test_limits_are_named(tmp_path, monkeypatch):
    assert "10001 jobs is past the limit of 10000" in faults("10001 2\n1 2 3\n", ".txt")[0]
    heads = ",".join(f"M{number}" for number in range(501))
    assert "501 machines is past the limit of 500" in faults(f"Job,{heads}\nA{',1' * 501}\n")[0]
    assert "past the limit of 64 bits" in faults("Job,Saw\nA,1e30\n")[0]
    path = write_book(tmp_path / "padded.xlsx", {"Jobs": "Job|Saw\nA|1"})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2 * 10**6))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    assert "unpacked, the workbook is past the limit of 1 MB" in faults(path.read_bytes(), ".xlsx")[0]
    monkeypatch.setattr(limits, "FILE_BYTES", 10**6)
    assert "the file is past the limit of 1 MB" in faults(bytes(10**6 + 1))[0]
