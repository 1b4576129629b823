import json
import os
import signal
import stat
from pathlib import Path

import pytest

from prazo.files import PLAN_WRITERS


def is_plan(name):
    return len(json.loads(Path(name).read_bytes())["operations"]) == 12


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_overwritten(run, link):
    before, target = Path("line.json").read_bytes(), "other.json" if link else "./line.json"
    if link:
        link("line.json", target)
    for command in (["solve"], ["convert"], ["evaluate", "--order", "J1,J2,J3,J4"]):
        assert "never overwritten" in run(*command, "line.json", "--out", target, status=2).stderr
    assert Path("line.json").read_bytes() == before


def test_the_earlier_plan_is_an_input(run):
    run("solve", "line.json", "--out", "plan.json")
    assert (
        "never overwritten" in run("solve", "line.json", "--from", "plan.json", "--out", "plan.json", status=2).stderr
    )


def test_a_folder_of_tables_gets_no_new_table(run):
    Path("plant").mkdir()
    Path("plant/jobs.csv").write_text("Job,Saw\nA,5\n", encoding="utf-8")
    assert "input folder" in run("solve", "plant", "--out", "plant/plan.csv", status=2).stderr
    run("solve", "plant", "--out", "plant/plan.json")


def test_a_bad_path_is_refused_before_the_search(run, monkeypatch):
    searches = []
    monkeypatch.setattr("prazo.solving.solve.solve", lambda *given, **_: searches.append(given))
    Path("plan.json").mkdir()
    assert "it is a folder" in run("solve", "line.json", "--out", "plan.json", status=2).stderr
    assert searches == []


def test_a_file_is_replaced_whole_and_keeps_its_permissions(run, folder):
    plan = Path("plan.json")
    plan.write_bytes(b"old")
    plan.chmod(0o640)
    with plan.open("rb") as reader:
        run("solve", "line.json", "--out", plan)
        assert reader.read() == b"old"
    assert is_plan(plan)
    assert stat.S_IMODE(plan.stat().st_mode) == 0o640
    assert names_in(folder) == ["line.json", "plan.json"]


@pytest.mark.parametrize("lock", ["~$plan.json", ".~lock.plan.json#"])
def test_a_file_open_in_excel_or_libreoffice_is_spared(run, lock):
    for name in ("plan.json", "plan-2.json", lock):
        Path(name).write_bytes(b"old")
    outcome = run("solve", "line.json", "--out", "plan.json")
    assert "open in another program), so it was saved as plan-3.json" in outcome.stderr
    assert outcome.stdout.endswith("Saved plan-3.json\n")
    assert is_plan("plan-3.json")
    assert Path("plan.json").read_bytes() == Path("plan-2.json").read_bytes() == b"old"


def test_a_read_only_file_is_spared(run):
    Path("plan.json").touch(mode=0o444)
    assert "read-only" in run("solve", "line.json", "--out", "plan.json").stderr
    assert is_plan("plan-2.json")


def test_a_file_that_windows_will_not_replace_loses_nothing(run, folder, monkeypatch):
    replace = Path.replace

    def refuse(draft, target):
        if target.name == "plan.json":
            raise PermissionError
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refuse)
    assert "saved as plan-2.json" in run("solve", "line.json", "--out", "plan.json").stderr
    assert names_in(folder) == ["line.json", "plan-2.json"]


def test_a_full_disk_keeps_the_old_file_and_prints_the_plan(run, folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("plan.json").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    outcome = run("solve", "line.json", "--out", "plan.json", status=2)
    assert "No space left" in outcome.stderr
    assert "Job order" in outcome.stdout
    assert Path("plan.json").read_bytes() == b"old"
    assert names_in(folder) == ["line.json", "plan.json"]


def test_one_files_failure_costs_no_other(run, monkeypatch):
    monkeypatch.setitem(PLAN_WRITERS, ".png", lambda _: 1 / 0)
    run("solve", "line.json", "--out", "plan.png", "--out", "plan.json", status=70)
    assert is_plan("plan.json")


def test_ctrl_c_while_saving_still_saves(run, monkeypatch):
    monkeypatch.setitem(PLAN_WRITERS, ".png", lambda _: signal.raise_signal(signal.SIGINT) or b"picture")
    run("solve", "line.json", "--out", "plan.png", "--out", "plan.json", status=130)
    assert Path("plan.png").read_bytes() == b"picture"
    assert is_plan("plan.json")
