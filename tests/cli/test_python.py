"""The library's counterparts of the commands."""

import re
import shutil
from pathlib import Path

import pytest

import prazo

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def test_every_public_name_loads_and_is_in_the_manual():
    assert [name for name in prazo.__all__ if getattr(prazo, name) is None or f"`{name}" not in MANUAL] == []


def test_the_manuals_examples_run(folder):
    shutil.copy(ROOT / "tests" / "sheets" / "fabrica.xlsx", "orders.xlsx")
    exec("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)), {})
    assert {"plan.xlsx", "plan.json", "front.csv"} <= {path.name for path in folder.iterdir()}


def test_a_result_reads_back_and_nothing_is_printed(capfd):
    problem = prazo.read("line.json")
    result = prazo.solve(problem, "total-tardiness")
    assert prazo.write(result, "plan.json") == Path("plan.json")
    assert prazo.read_result("plan.json", problem).schedule == result.schedule
    assert capfd.readouterr() == ("", "")


def test_write_spares_the_file_that_the_problem_came_from():
    with pytest.raises(prazo.InputError, match="never overwritten"):
        prazo.write(prazo.solve(prazo.read("line.json")), "line.json")


def test_write_warns_and_returns_the_other_name():
    Path("plan.csv").touch(mode=0o444)
    with pytest.warns(UserWarning, match="read-only"):
        assert prazo.write(prazo.solve(prazo.read("line.json")), "plan.csv") == Path("plan-2.csv")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda problem: prazo.write(problem, "shop.png"), "expected .json, .xlsx"),
        (lambda problem: prazo.write("plan.json", problem), "expected a Result, a Front or a Problem"),
        (lambda problem: prazo.write(problem, "shop.xlsx", language="fr"), "unknown language"),
        (lambda problem: prazo.read(problem), "expected a file's name"),
        (lambda problem: prazo.read_result("line.json", problem), "this is a problem"),
    ],
)
def test_a_wrong_call_is_explained(call, words):
    with pytest.raises(prazo.InputError, match=words):
        call(prazo.read("line.json"))
