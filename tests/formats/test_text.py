"""The eight layouts of the published benchmark sets."""

import pytest

from tests.formats.books import faults, jobs, outline, read

LINE = ["J1: M1 5 > M2 0", "J2: M1 6 > M2 9", "J3: M1 7 > M2 8"]
PAIRS = "3 2\n0 5 1 0\n0 6 1 9\n0 7 1 8\n"
TITLED = """number of jobs, number of machines, initial seed, upper bound and lower bound :
3 2 12345 30 28
processing times :
5 6 7
0 9 8
"""
CICIRELLO = """Problem Instance: 1
Problem Size: 2
Begin Generator Parameters
Tau: 0.9
End Generator Parameters
Begin Problem Specification
Process Times:
5
6
Weights:
0
3
Duedates:
7
8
Setup Times:
-1\t0\t1
-1\t1\t2
0\t1\t3
1\t0\t4
End Problem Specification
"""
SSD = "2 2 1\n2\n0 5 1 6\n0 7 1 8\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n"
SAMPLES = {
    "taillard": (TITLED, LINE),
    "orlib-flow": (PAIRS, LINE),
    "reldue": (
        PAIRS + "Reldue\n-1 20 -1 -1\n-1 0 -1 4\n3 22 -1 1\n",
        [f"{LINE[0]}; due 20", f"{LINE[1]}; due 0; weight 4", f"{LINE[2]}; release 3; due 22"],
    ),
    "times-and-due": ("2 3\n5 0 6 20,5\n7 8 9 -3\n", ["J1: M1 5 > M3 6; due 20.5", "J2: M1 7 > M2 8 > M3 9; due -3"]),
    "cicirello": (CICIRELLO, ["J1: M1 5; due 7; weight 0", "J2: M1 6; due 8; weight 3"]),
    "ssd": (SSD, ["J1: M1 5 | M2 6", "J2: M1 7 | M2 8"]),
    "jobshop": ("2 2\n0 5 1 6\n1 7 0 8\n", ["J1: M1 5 > M2 6", "J2: M2 7 > M1 8"]),
    "fjs": ("2 3 1.5\n2 2 1 3 2 4 1 3 5\n1 1 2 6\n", ["J1: M1 3 | M2 4 > M3 5", "J2: M2 6"]),
}


@pytest.mark.parametrize("layout", SAMPLES)
def test_a_layout_is_known_by_its_content(layout):
    text, meant = SAMPLES[layout]
    reading = read(text, ".txt")
    assert (reading.layout, outline(reading.problem)) == (layout, meant)
    assert reading.problem.permutation == (layout in ("taillard", "orlib-flow", "reldue"))
    assert read(text, ".dat", layout=layout).problem == reading.problem
    untidy = "\n" + text.replace(" ", " \t").replace("\n", " \r\n\r\n")
    assert read(untidy.encode("utf-16"), "").problem == reading.problem


@pytest.mark.parametrize("layout", SAMPLES)
def test_a_file_cut_at_any_word_is_refused(layout):
    text = SAMPLES[layout][0].rstrip()
    for cut in (at for at, char in enumerate(text) if char.isspace()):
        assert len(faults(text[:cut], ".txt", layout=layout)) == 1


def test_setups_are_from_row_to_column():
    table = read(CICIRELLO, ".txt").problem.setups["M1"]
    assert (table.initial.tolist(), table.times.tolist()) == ([1, 2], [[0, 3], [4, 0]])
    problem = read(SSD, ".txt").problem
    assert [problem.setups[one.setups].times.tolist() for one in problem.machines] == [
        [[0, 1], [2, 0]],
        [[0, 3], [4, 0]],
    ]


def test_other_spellings():
    assert jobs("3 2\n5 6 7\n0 9 8\n", ".txt", layout="taillard") == LINE
    assert jobs("4 2\n5 6 7 3\n2 9 8 4\n", ".txt")[3] == "J4: M1 3 > M2 4"
    assert jobs("# counted from one\n3 2\n1 5 2 0\n1 6 2 9\n1 7 2 8\n", ".txt") == LINE
    titled = "Nb of jobs, Nb of Machines, Time seed\n2 2 1\nTimes\n5 6\n7 8\nMachines\n1 2\n2 1\n"
    assert jobs(titled, ".txt") == SAMPLES["jobshop"][1]


def test_options_override_the_layout():
    assert not read(PAIRS, ".txt", permutation=False).problem.permutation
    assert not read(PAIRS, ".txt", layout="jobshop").problem.permutation


def test_one_instance_of_many():
    taillard = TITLED + TITLED.replace("5 6 7", "1 6 7")
    assert "the file holds 2 instances; pick one with --instance: 1, 2" in faults(taillard, ".txt")[0]
    assert jobs(taillard, ".txt", instance=2)[0] == "J1: M1 1 > M2 0"
    rule = " +++++++++\n"
    library = (
        f"Two instances.\n{rule} instance one\n{rule} A 1x1 instance\n1 1\n0 4\n{rule} instance two\n{rule} A line\n"
    )
    library += PAIRS + rule
    assert "1 (one), 2 (two)" in faults(library, ".txt")[0]
    assert jobs(library, ".txt", instance="TWO") == LINE
    assert "found 'three'" in faults(library, ".txt", instance="three")[0]


@pytest.mark.parametrize(
    ("text", "place", "found"),
    [
        (TITLED.replace("9", "-9"), "line 5, value 2", "-9"),
        (TITLED.replace("9", "NaN"), "line 5, value 2", "'NaN'"),
        (TITLED.replace("9 ", ""), "line 5", "found 2 values, expected 3"),
        (TITLED + "1 2 3\n", "line 6", "'1 2 3' after the 2 rows"),
        (PAIRS.replace("1 9", "4 9"), "line 3, value 3", "'4', expected a machine number from 0 to 1"),
        (PAIRS[:-8], "line 3", "is the file cut short?"),
        (SSD.replace("4 0", "4"), "line 11", "found 1 values, expected 2"),
        (CICIRELLO.replace("1\t0\t4\n", ""), "file.txt", "the setup from 1 to 0 is missing"),
        ("2 3 1.5\n2 2 1 3 2 4 1 3 5\n1 1 4 6\n", "line 3, value 3", "'4', expected a machine number from 1 to 3"),
        ("3 2\n5 6 20\n7 8 30\n", "file.txt", "if it is whole, give --layout taillard"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_text_gets_one_message(text, place, found):
    (fault,) = faults(text, ".txt")
    assert place in fault
    assert found in fault
