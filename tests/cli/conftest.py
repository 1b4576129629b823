import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from prazo.cli.commands import app


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder but for line.json, a flow shop of four jobs, and an English locale."""
    shutil.copy(Path(__file__).parents[1] / "cases" / "paper-flow-4x3.json", tmp_path / "line.json")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LANGUAGE", "en")
    for variable in ("COLUMNS", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE", "PRAZO_DEBUG"):
        monkeypatch.delenv(variable, raising=False)
    return tmp_path


@pytest.fixture
def run():
    """Run a command in this process, and insist on its exit status."""

    def invoke(*arguments, status=0):
        outcome = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
        return outcome

    return invoke
