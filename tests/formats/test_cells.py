"""Numbers, times and dates as people type them, and cells that are none of these."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.formats.books import START, faults, jobs, notes, read


def time_of(cell, header="Saw", **options):
    return read(f"Job\t{header}\nA\t{cell}\n", **options).problem.jobs[0].operations[0]["Saw"]


def dues(*cells, header="Job\tSaw (h)\tDue", **options):
    rows = "".join(f"J{number}\t1\t{cell}\n" for number, cell in enumerate(cells))
    return [job.due for job in read(f"{header}\n{rows}", start=START, **options).problem.jobs]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        *(("2,5", 2.5), ("2.5", 2.5), (",5", 0.5), ("0,125", 0.125), ("+3", 3), ("3,00", 3), ("'12", 12)),
        *(("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234,5", 1234.5), ("1\u00a0234", 1234), ("1'234.5", 1234.5)),
        *(("1.234.567", 1234567), ("1,234,567", 1234567), ("1.5E+02", 150), ("\u00a07\u200b ", 7)),
    ],
)
def test_numbers(cell, number):
    found = time_of(cell)
    assert (found, type(found)) == (number, type(number))


def test_numbers_stored_as_text_in_a_workbook():
    assert jobs({"Jobs": "Job|Saw|Oven|Due\n'01|'2.5|'3|'10\n2|1|2|9"}) == [
        "01: Saw 2.5 > Oven 3; due 10",
        "2: Saw 1 > Oven 2; due 9",
    ]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Job;Saw;Oven\nA;1.250;2,5\n", "A: Saw 1250 > Oven 2.5"),
        ("Job;Saw;Oven\nA;1.250;2.5\n", "A: Saw 1.25 > Oven 2.5"),
        ("Pedido;Serra\nA;1.250\n", "A: Serra 1250"),
        ("Job,Saw\nA,1.250\n", "A: Saw 1.25"),
        ('Job,Saw\nA,"1,250"\n', "A: Saw 1250"),
    ],
)
def test_other_numbers_or_the_files_customs_settle_a_separator(text, meant):
    assert jobs(text) == [meant]
    assert "--column S" in notes(text)


def test_an_unsettled_separator_is_asked_about():
    text = "Order;Saw\nA;1.250\n"
    assert "'1.250' could be 1.25 or 1250; give --column Saw=decimal-comma or" in faults(text)[0]
    assert jobs(text, columns={"Saw": "decimal-comma"}) == ["A: Saw 1250"]
    assert jobs(text, columns={"Saw": "decimal-point"}) == ["A: Saw 1.25"]


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *(("1:30", 90), ("01:30:30", 90.5), ("26:00", 1560), ("1h30", 90), ("1h 30min", 90), ("1,5 h", 90)),
        *(("45 min", 45), ("90s", 1.5), ("2 dias", 2880), ("1 day, 2:00:00", 1560)),
    ],
)
def test_lengths_of_time(cell, minutes):
    assert time_of(cell, unit="minutes") == minutes


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [("Saw (h)", 2, 120), ("Saw [s]", 30, 0.5), ("Saw hours", 1, 60), ("Saw_min", 3, 3), ("Saw (mm:ss)", "1:30", 1.5)],
)
def test_a_headers_unit_is_converted(header, cell, minutes):
    assert time_of(cell, header, unit="min") == minutes


def test_the_unit_comes_from_the_work_and_not_from_setups():
    sheets = {"Jobs": "Job|Time (h)|Due\nA|3|5\nB|4|9", "Setups": "From|To|Time (min)\nA|B|30\nB|A|15"}
    problem = read(sheets).problem
    assert (problem.unit, problem.jobs[0].due) == ("hours", 5)
    assert problem.setups["setups"].times.tolist() == [[0, 0.5], [0.25, 0]]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Job,Saw,Due\nA,1,2027-03-05\n", "give --unit"),
        ("Job,Saw,Oven\nA,1:30,2\n", "give --unit"),
        ("Job,Saw (h),Oven (min),Due\nA,1,2,3\n", "give --unit"),
        ("Job,Saw (h),Due\nA,1,16:00\n", "--column Due=from-zero"),
    ],
)
def test_a_missing_unit_or_day_is_asked_for(text, option):
    (fault,) = faults(text, start=START)
    assert option in fault


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-15", "2027/3/15", "2027-03-15T00:00", "2027-03-15 00:00:00", "15/03/2027", "15/3/27", "15.03.2027"),
        *("15-03-2027", "3/15/2027", "15-Mar-27", "March 15, 2027", "Mon, 15th March 2027", "15 de março de 2027"),
        *("15/mar/2027", "15/03", "2027-03-15 24:00"),
    ],
)
def test_a_due_date_is_the_end_of_its_day(cell):
    assert dues(cell) == [15 * 24 - 8]


@pytest.mark.parametrize("clock", ["14:30", "14:30:00", "2:30 PM", "14h30", "às 14:30"])
def test_a_due_date_with_a_time_of_day(clock):
    assert dues(f"2027-03-01 {clock}") == [6.5]


def test_excels_own_dates_and_a_column_of_times_of_day():
    sheet = "Job|Saw (h)|Release|Due date|Due time\nA|1|2027-03-02|2027-03-02|14:00\nB|1|2027-02-01|2027-03-02|"
    assert jobs({"Jobs": sheet}, start=START) == ["A: Saw 1; release 16; due 30", "B: Saw 1; due 40"]


def test_days_and_months_are_never_guessed():
    text = "Job,Saw (h),Due\nA,1,03/04/2027\n"
    assert "give --column Due=day-first or --column Due=month-first" in faults(text, start=START)[0]
    assert dues("03/04/2027", columns={"Due": "month-first"}) == [88]
    assert dues("03/04/2027", columns={"Due": "day-first"}) == [808]
    assert dues("03/04/2027", "03/15/2027") == [88, 352]
    assert dues("03/04/2027", header="Pedido\tCorte (h)\tPrazo") == [808]
    assert "read month first" in notes(text + "B,1,03/15/2027\n", start=START)
    (fault,) = faults("Job,Saw (h),Due\nA,1,15/03/2027\nB,1,03/16/2027\n", start=START)
    assert "cell C3 (Due): found '03/16/2027', expected a date like the others" in fault


def test_dates_that_excel_may_have_swapped_are_noted():
    sheet = "Job|Saw (h)|Due\nA|1|15/03/2027\nB|1|"
    assert "swap the day and the month of '2027-04-03'" in notes({"Jobs": sheet + "2027-04-03"}, start=START)
    assert "swap" not in notes({"Jobs": sheet + "2027-03-16"}, start=START)


def test_a_start_that_reads_two_ways_names_an_option_that_works():
    sheets = {"Jobs": "Job|Saw (h)\nA|1", "Settings": "Start|01/03/2027 08:00"}
    assert "--start" in faults(sheets)[0]
    assert read(sheets, start=START).problem.start == datetime(2027, 3, 1, 8)


def test_plain_numbers_are_times_from_zero_unless_they_look_like_serials():
    assert dues(40, -5, "", header="Job\tSaw (h)\tDue date") == [40, -5, None]
    assert "serial number for the date 2027-03-05" in faults("Job,Saw (h),Due\nA,1,46451\n")[0]
    assert dues(46451, columns={"Due": "serial-dates"}) == [112]
    assert dues(46451, columns={"Due": "from-zero"}) == [46451]
    assert jobs("Job,Saw,Due\nA,40000,46451\n") == ["A: Saw 40000; due 46451"]


def test_with_no_start_the_plan_begins_at_the_first_release_or_the_next_midnight():
    text = "Job,Saw (h),Release\nA,1,2027-03-02\nB,1,2027-03-01 10:00\n"
    assert jobs(text) == ["A: Saw 1; release 14", "B: Saw 1"]
    assert "the plan starts at the earliest release date, 2027-03-01 10:00" in notes(text)
    days = {date.today()}
    reading = read("Job,Saw (h),Due\nA,1,2027-03-02\n")
    days.add(date.today())
    assert reading.problem.start in {datetime.combine(day + timedelta(days=1), time()) for day in days}
    assert any("the next midnight" in str(note) for note in reading.notes)


@pytest.mark.parametrize(
    "cell", ["-4", "tbd", "#REF!", "#N/D", "NaN", "inf", "?", "1.2.3", "about 3", "-1:30", "2027-03-05", "5%", "$4"]
)
def test_a_bad_time_is_quoted_with_its_cell(cell):
    (fault,) = faults({"Week 9": f"Job|Saw (h)|Oven (h)\nA|1|2\nB|1|{cell}"})
    assert f"sheet 'Week 9', cell C3 (Oven (h)): found '{cell}', expected a time" in fault


@pytest.mark.parametrize(
    ("header", "cell"), [("Due", "ASAP"), ("Due", "31/02/2027"), ("Release", "-1"), ("Weight", "-2"), ("Weight", "x")]
)
def test_other_bad_cells(header, cell):
    (fault,) = faults(f"Job,Saw (h),{header}\nA,1,3\nB,1,{cell}\n", start=START)
    assert f"row 3, cell C3 ({header}): found '{cell}'" in fault


def test_a_machine_whose_times_are_all_unknown_is_not_dropped():
    assert len(faults("Job,Saw,Edger,Due\nA,1,tbd,5\nB,2,n/a,7\n")) == 2


def test_all_errors_come_at_once_up_to_twenty():
    found = "\n".join(faults("Job,M1,M2,Due\nA,8,4,soon\nB,tbd,-4,13\nA,1,#REF!,3\n"))
    for part in ("'soon'", "'tbd'", "'-4'", "'#REF!'", "cell A4 (Job): 'A' is listed twice, here and in row 2"):
        assert part in found
    *listed, last = faults("Job,Saw\n" + "".join(f"J{number},-1\n" for number in range(30)))
    assert len(listed) == 20
    assert "there are more errors" in last
