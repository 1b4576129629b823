"""Real processes on loopback, killed part-way."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from functools import partial

import psutil
import pytest

PATIENCE = 120


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def start():
    """Each process leads a group, as in a terminal, and the group ends with the test."""

    def end(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    def begin(*arguments, cwd=None, quiet=False):
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL if quiet else subprocess.PIPE}
        command = [sys.executable, "-m", *map(str, arguments)]
        process = stack.enter_context(subprocess.Popen(command, cwd=cwd, text=True, start_new_session=True, **streams))
        stack.callback(end, process)
        return process

    with ExitStack() as stack:
        yield begin


def recorded(lab):
    with suppress(sqlite3.OperationalError):
        return lab.query("SELECT seed, finished FROM runs WHERE value NOT NULL") if lab.store.exists() else []
    return []


def describe(lab, seeds, seconds):
    """No run can meet the bound, so each takes its whole time."""
    instances = '{generator = "jacob", where = {r = 0.5}, limit = 1}'
    lab.describe(instances=instances, methods='["ils-basic"]', seeds=seeds, time=seconds)
    return "prazo", "study", "run", lab.file, "--store", lab.store, "--lang", "en"


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_the_same_command_goes_on_after_kill_and_after_ctrl_c(lab, start):
    seeds = 12
    command = partial(start, *describe(lab, seeds, 0.26), "--workers", 1)

    killed = command()
    wait_for(lambda: recorded(lab))
    family = [psutil.Process(killed.pid), *psutil.Process(killed.pid).children(recursive=True)]
    sockets = [one for process in family for one in process.net_connections() if one.status == psutil.CONN_LISTEN]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}
    killed.kill()
    wait_for(lambda: all(map(is_gone, family)))
    first = recorded(lab)

    interrupted = command()
    wait_for(lambda: len(recorded(lab)) > len(first))
    os.killpg(interrupted.pid, signal.SIGINT)
    messages = interrupted.communicate(timeout=PATIENCE)[1]
    assert (interrupted.returncode, "Traceback" in messages, "Interrupted" in messages) == (130, False, True)
    second = recorded(lab)
    assert len(second) < seeds

    assert command().wait(PATIENCE) == 0
    last = recorded(lab)
    assert set(first) < set(second) < set(last)
    assert sorted(seed for seed, _ in last) == list(range(1, seeds + 1))
    assert lab.query("SELECT count(*) FROM runs WHERE seconds < 0.26") == [(0,)]


def test_a_study_outlives_one_of_a_schedulers_two_workers(lab, start, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("cluster")
    card = elsewhere / "scheduler.json"
    private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", card
    launch = partial(start, cwd=elsewhere, quiet=True)
    launch("dask", "scheduler", "--port", 0, *private)
    workers = [launch("dask", "worker", "--nthreads", 1, "--no-nanny", *private) for _ in range(2)]
    address = json.loads(wait_for(lambda: card.exists() and card.read_text()))["address"]
    seeds = 16
    study = start(*describe(lab, seeds, 0.3), "--cluster", address)

    def has_run(worker):
        return any("numba" in part.path for part in psutil.Process(worker.pid).memory_maps())

    wait_for(lambda: recorded(lab) and all(map(has_run, workers)))
    workers[0].kill()
    assert len(recorded(lab)) < seeds
    assert study.wait(PATIENCE) == 0
    assert sorted(seed for seed, _ in recorded(lab)) == list(range(1, seeds + 1))
