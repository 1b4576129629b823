"""What only a real process or terminal shows: signals, encodings, imports and the progress line."""

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
from rich.console import Console

import prazo
from prazo.cli.console import Screen
from prazo.cli.progress import watching

PRAZO = [sys.executable, "-m", "prazo"]


def write_hard_problem():
    prazo.write(prazo.Problem.flow_shop(np.random.default_rng(1).integers(1, 99, (30, 10))), "hard.json")


def interrupt_at_first_message(run, **environment):
    """Returns that message, having checked that the best plan so far was printed and saved."""
    write_hard_problem()
    command = [*PRAZO, "solve", "hard.json", "--time", "60", "--workers", "1", "--out", "plan.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A test run in the background inherits a SIGINT that is ignored, and would pass that on.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, **pipes, text=True, env=os.environ | environment) as process:
        signal.signal(signal.SIGINT, before)
        first = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        summary, messages = process.communicate()
    assert process.returncode == 130
    assert messages.endswith("Interrupted. This is the best plan so far.\n")
    assert "Job order" in summary
    run("check", "hard.json", "plan.json")
    return first


def test_ctrl_c_prints_and_saves_the_best_plan(run):
    write_hard_problem()
    run("solve", "hard.json", "--iterations", 1)
    assert interrupt_at_first_message(run).startswith("Searching: ")


def test_the_first_run_says_that_it_is_compiling(run, folder):
    assert "compiling" in interrupt_at_first_message(run, PRAZO_CACHE_DIR=str(folder / "cache"))


def test_the_same_seed_and_iterations_give_the_same_plan(run):
    write_hard_problem()
    for name in ("one.csv", "two.csv"):
        run("solve", "hard.json", "--iterations", 200, "--seed", 3, "--workers", 2, "--out", name)
    assert Path("one.csv").read_bytes() == Path("two.csv").read_bytes()


def test_a_small_run_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *PRAZO[1:], "solve", "line.json", "--out", "plan.json"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    heavy = {"numba", "ortools", "pandas", "vl_convert", "xlsxwriter", "jinja2", "python_calamine", "moocore"}
    assert loaded & heavy == set()


def test_a_console_that_lacks_a_letter_still_gets_the_summary():
    prazo.write(prazo.Problem.single_machine([1, 2], names=["São", "日本"]), "names.json")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*PRAZO, "solve", "names.json"], capture_output=True, env=environment, check=True)
    assert "São, ??" in done.stdout.decode("cp1252")


def test_a_closed_pipe_loses_no_file(run):
    command = [*PRAZO, "solve", "line.json", "--out", "plan.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    run("check", "line.json", "plan.json")


def shown_for(steps, *, terminal):
    screen, file = Screen("en"), io.StringIO()
    screen.messages = Console(file=file, force_terminal=terminal, force_interactive=terminal, _environ={})
    with watching(screen) as show:
        for stage, seconds in steps:
            show(prazo.Progress(stage=stage, seconds=seconds, fraction=0.5, value=12.5, bound=None, _best=None))
    return file.getvalue()


def test_a_terminal_gets_a_live_line_that_is_erased():
    shown = shown_for([("searching", 2)], terminal=True)
    assert "Searching: 50%, 2.0 s, best so far 12.5" in shown
    assert shown.endswith("\x1b[2K")


def test_a_log_gets_ever_fewer_lines():
    shown = shown_for([("compiling", 0)] * 3 + [("searching", second) for second in range(3600)], terminal=False)
    assert shown.count("compiling") == 1
    assert shown.count("Searching") == 12
    assert "\x1b" not in shown
