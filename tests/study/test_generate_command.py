import pytest
from typer.testing import CliRunner

import prazo
from prazo.cli.commands import app


def generate(*arguments):
    return CliRunner().invoke(app, ["generate", *map(str, arguments), "--lang", "en"])


@pytest.mark.parametrize("name", ["hordones", "leite", "jacob", "pena", "mundim"])
def test_the_folder_holds_the_instances_and_nothing_else(name, tmp_path):
    folder = tmp_path / "new" / "set"
    ran = generate(name, "--out", folder, "--seed", 7, "--limit", 5)
    assert (ran.exit_code, ran.stderr) == (0, "")
    expected = {f"{problem.name}.json": problem for problem in prazo.generate(name, seed=7, limit=5)}
    assert len(expected) == 5
    assert {path.name: prazo.read(path) for path in folder.iterdir()} == expected


def test_other_problems_are_kept_and_pointed_out(tmp_path):
    (tmp_path / "mine.json").write_text("{}")
    ran = generate("pena", "--out", tmp_path, "--limit", 2)
    assert ran.exit_code == 0
    assert "Other .json files were left" in ran.stderr
    assert (tmp_path / "mine.json").read_text() == "{}"


@pytest.mark.parametrize(
    ("name", "out", "limit", "message"),
    [
        ("lete", "set", 1, "did you mean 'leite'"),
        ("leite", "set", 0, "--limit"),
        ("leite", "file", 1, "it is a file, expected a folder"),
        ("leite", "file/set", 1, "no file can be written there"),
    ],
)
def test_a_refusal_writes_nothing(name, out, limit, message, tmp_path):
    (tmp_path / "file").touch()
    ran = generate(name, "--out", tmp_path / out, "--limit", limit)
    assert ran.exit_code == 2
    assert message in ran.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
