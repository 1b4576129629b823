import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from prazo.cli.commands import app
from prazo.solving.front_methods import FRONT_METHODS
from prazo.solving.methods import METHODS

CASES = Path(__file__).parents[1] / "cases"
SEARCH = ["solve", CASES / "paper-passing-10x3.txt", "--method", "npfs-ils", "--iterations", 50, "--workers", 2]


def command(*arguments, language="en"):
    return CliRunner().invoke(app, [*map(str, arguments), "--lang", language])


@pytest.mark.parametrize("language", ["en", "pt"])
def test_methods_lists_each_with_its_source_shops_and_defaults(language):
    blocks = [" ".join(block.split()) for block in command("methods", language=language).stdout.split("\n\n")]
    methods = [*METHODS.values(), *FRONT_METHODS.values()]
    for method, block in zip(methods, [block for block in blocks if "'prazo " not in block], strict=True):
        assert block.startswith(f"{method.name} ")
        assert (method.source or "Prazo") in block
        assert method.shops.render(language) in block
        assert all(f"--set {name}={parameter.default} " in block for name, parameter in method.parameters.items())


@pytest.mark.parametrize(("language", "separator", "point"), [("en", ",", "."), ("pt", ";", ",")])
def test_the_trace_is_saved_as_csv(tmp_path, language, separator, point):
    trace, plan = tmp_path / "trace.csv", tmp_path / "plan.json"
    outcome = command(*SEARCH, "--set", "perturbations=1", "--trace", trace, "--out", plan, language=language)
    rows = list(csv.DictReader(trace.read_text().splitlines(), delimiter=separator))
    assert outcome.exit_code == 0
    assert list(rows[0]) == ["worker", "iteration", "seconds", "start", "end", "step", "best"]
    assert {row["worker"] for row in rows} == {"1", "2"}
    assert {row["step"] for row in rows if row["iteration"] == "1"} == {"1"}
    assert str(json.loads(plan.read_text())["value"]).replace(".", point) in {row["best"] for row in rows}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trace", "trace.txt"], "expected .csv"),
        (["--trace", "a.csv", "--out", "./a.csv"], "--trace and --out need a file each"),
        (["--set", "perturbations=0", "--trace", "a.csv"], "found 0, expected a whole number, 1 or more"),
    ],
)
def test_a_bad_option_writes_nothing(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    outcome = command(*SEARCH, *options)
    assert (outcome.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.stderr


def test_a_method_that_is_stopped_early_is_not_passed_off_as_finished():
    outcome = command("solve", CASES / "paper-passing-10x3.txt", "--method", "enumerate", "--iterations", 1)
    assert outcome.exit_code == 0
    assert "enumerate was stopped early" in outcome.stderr
