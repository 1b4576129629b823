import csv
import json
import signal
import subprocess
import sys
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator
from referencing import Registry, Resource
from typer.testing import CliRunner

import prazo
from prazo.cli.commands import app
from prazo.formats.front_json import read_plan
from tests.fronts.naive import PAIR, line

LINE = line(1, 20, machines=5)
FRONT = ["front", "line.json", "--objectives", "makespan,max-tardiness"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prazo.write(LINE, "line.json")
    return tmp_path


def command(*arguments, language="en"):
    return CliRunner().invoke(app, [*map(str, arguments), "--lang", language])


def schema(name):
    return json.loads((files("prazo.formats") / "schema" / f"{name}.schema.json").read_bytes())


def test_the_command_gives_what_python_does(folder):
    options = ["--method", "grasp-vnd", "--set", "alpha=0.5", "--iterations", 80, "--seed", 3, "--workers", 2]
    ran = command(*FRONT, *options, "--out", "front.json", "--out", "front.csv")
    front = prazo.pareto(LINE, PAIR, method="grasp-vnd", parameters={"alpha": 0.5}, iterations=80, seed=3, workers=2)
    assert ran.exit_code == 0
    printed = [[cell for cell in row.split() if cell.isdigit()] for row in ran.stdout.splitlines()]
    assert all([str(number), *map(str, point)] in printed for number, point in enumerate(front.points, 1))

    saved = read_plan(folder / "front.json", LINE)
    assert [result.schedule for result in saved] == [result.schedule for result in front]
    assert (saved.objectives, saved.method, saved.seed, prazo.check(LINE, saved)) == (PAIR, "grasp-vnd", 3, [])

    rows = csv.DictReader((folder / "front.csv").read_text(encoding="utf-8-sig").splitlines())
    for row, point in zip(rows, front.points, strict=True):
        measures = prazo.evaluate(LINE, row["Job order"].split(",")).schedule.measures
        assert (int(row["Makespan"]), int(row["Maximum tardiness"])) == tuple(map(measures.get, PAIR)) == point


def test_the_json_keeps_to_its_schema(folder):
    command(*FRONT, "--method", "neh-lpt", "--out", "front.json")
    document = json.loads((folder / "front.json").read_bytes())
    registry = Registry().with_resource("schedule.schema.json", Resource.from_contents(schema("schedule")))
    Draft202012Validator(schema("front"), registry=registry).validate(document)
    assert (document["format"], document["objectives"]) == (1, list(PAIR))
    assert {json.dumps(schedule["objective"]) for schedule in document["schedules"]} == {'{"makespan": 1}'}


@pytest.mark.parametrize(("language", "verdict"), [("en", "exact: 10 plans"), ("pt", "exata: 10 planos")])
def test_a_proof_is_announced(language, verdict):
    prazo.write(line(23, 6, machines=5), "line.json")
    assert verdict in command(*FRONT, "--iterations", 100_000, language=language).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "front.docx"], "expected .json, .xlsx, .csv, .html"),
        (["--out", "line.json"], "line.json"),
        (["--pick", "0"], "expected a plan's number, from 1 up, or balanced"),
        (["--pick", "best"], "found 'best'"),
        (["--out", "front.png"], "expected .json, .xlsx, .csv, .html"),
        (["--objectives", "makespan"], "found 1, expected two or three measures"),
        (["--now", 5], "--now needs --from"),
        (["--method", "tabu", "--set", "directions=x"], "found 'x', expected a whole number from 2 to 1000"),
    ],
)
def test_bad_options_get_one_message(options, message):
    ran = command(*FRONT, *options)
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert message in ran.stderr
    assert prazo.read("line.json") == LINE


def test_ctrl_c_still_prints_and_saves_the_front(folder):
    options = ["--method", "epsilon", "--time", "600", "--out", "front.json", "--lang", "en"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "prazo", *FRONT, *options], **pipes) as process:
        next(row for row in process.stderr if row.startswith("Proving"))
        process.send_signal(signal.SIGINT)
        printed, warned = process.communicate()
    assert process.returncode == 130
    assert "Interrupted" in warned
    assert "Saved front.json" in printed
    assert prazo.check(LINE, read_plan(folder / "front.json", LINE)) == []


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda schedules: {}, 0, "is valid"),
        (lambda schedules: {"schedules": schedules[::-1]}, 1, "schedule 2 is out of order by makespan"),
        (lambda schedules: {"schedules": [schedules[0], schedules[1] | {"value": 1}]}, 1, "schedule 2: "),
        (lambda schedules: {"schedules": []}, 2, "the list is empty"),
        (lambda schedules: {"schedules": [schedules[0], 5]}, 2, "schedule 2"),
        (lambda schedules: {"objectives": ["makespan"]}, 2, "two or three measures"),
        (lambda schedules: {"exakt": True}, 2, "did you mean 'exact'"),
    ],
)
def test_check_reads_a_front_with_only_the_keys_that_it_must_have(change, status, message):
    path = prazo.write(prazo.pareto(LINE, PAIR, method="neh-lpt"), "front.json")
    schedules = json.loads(path.read_bytes())["schedules"]
    path.write_text(json.dumps({"format": 1, "objectives": PAIR, "schedules": schedules} | change(schedules)))
    ran = command("check", "line.json", "front.json")
    assert ran.exit_code == status
    assert message in ran.stdout + ran.stderr
