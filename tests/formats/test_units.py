"""Units in headers, titles and cells. One that cannot be converted is never taken for the problem's own."""

import pytest

from tests.formats.books import START, faults, jobs


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        *(("Saw (approx. hours)", 120), ("Saw (min/batch)", 2), ("Saw (min per roll)", 48), ("Saw (min/dúzia)", 4)),
        *(("Saw sec/unit", 0.8), ("Saw (h/mil)", 2.88), ("Unit time Saw", 48), ("Saw (pcs/h)", 720)),
    ],
)
def test_a_machines_header(header, minutes):
    assert jobs(f"Job,Qty,{header}\nA,24,2\n", unit="minutes") == [f"A: Saw {minutes}"]


@pytest.mark.parametrize(
    ("title", "minutes"), [("Time unit: minutes", 2), ("Times in hours", 120), ("Times per unit (min)", 48)]
)
def test_a_title(title, minutes):
    assert jobs(f"{title}\nJob,Qty,Saw\nA,24,2\n", unit="minutes") == [f"A: Saw {minutes}"]


@pytest.mark.parametrize(
    "machines", ["Machine|PPH\nL|100", "Machine|Speed|Unit\nL|100|pcs/h", "Machine|Speed (m²/h)\nL|100"]
)
def test_speeds_by_the_hour(machines):
    assert jobs({"Orders": "Order|Quantity\nA|600", "Machines": machines}, unit="minutes") == ["A: L 360"]


def test_a_column_of_units():
    text = "Job,Step,Machine,Time,Unit\nA,1,Saw,2,H\nA,2,Oven,2,MIN\n"
    assert jobs(text) == ["A: Saw 120 > Oven 2"]


def test_a_header_says_how_its_due_dates_are_written():
    assert jobs("Job,Saw (min),Due (hours from now)\nA,1,2\n") == ["A: Saw 1; due 120"]
    assert jobs("Job,Saw (h),Due (dd/mm/yyyy)\nA,1,04/03/2027\n", start=START) == ["A: Saw 1; due 88"]
    assert jobs("Job,Saw (h),Due (MM/DD/YY)\nA,1,03/04/27\n", start=START) == ["A: Saw 1; due 88"]


@pytest.mark.parametrize(
    ("header", "role"), [("Due (working days)", "due"), ("Prazo (dias úteis)", "due"), ("Oven (shifts)", "machine")]
)
def test_lengths_that_only_the_plant_knows(header, role):
    text = f"Job,Saw (h),{header}\nA,1,4\n"
    (fault,) = faults(text)
    assert f'--column "{header}={role}"' in fault
    assert jobs(text, columns={header: role})[0].endswith(" 4")


def test_a_file_may_count_everything_in_weeks():
    assert jobs("Job,Time (weeks),Due (weeks)\nA,1,4\n") == ["A: M1 1; due 4"]


def test_a_quantity_and_a_speed_must_have_one_measure():
    sheets = {"Orders": "Order|Quantity (t)\nA|6", "Machines": "Machine|Speed (kg/h)\nL|3"}
    assert "column 'Quantity (t)': it is not in the measure of column 'Speed (kg/h)'" in faults(sheets)[0]
    assert jobs(sheets, columns={"Quantity (t)": "quantity"}) == ["A: L 2"]
    assert jobs("Job,Qty (kg),Line L (min/pc)\nA,3,2\n") == ["A: Line L 6"]
