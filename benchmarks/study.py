"""What the study runner costs: `python -m benchmarks.study [--scale 0.01]`.

Each figure is from the whole command, `prazo study run`. Start-up is the time of a study with one run per worker.

1. Two workers should be at least 1.8 times as fast as one on one-second runs, start-up included.
2. 100,000 runs of about a millisecond, on one worker, should take at most twice their own time plus start-up. Their own
   time is the sum of the seconds that they record. Peak memory, over all processes, should be as for a tenth as many.

It needs two idle cores. The exit status is 1 on a miss; at a smaller scale the figures are shown and not judged.
"""

import argparse
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

LONG_RUNS, SHORT_RUNS = 120, 100_000
LEAST_SPEEDUP, MOST_OVERHEAD, MOST_GROWTH = 1.8, 2.0, 1.1
# No run can meet the lower bound on this instance, so each takes its whole second.
LONG = """
instances = { generator = "jacob", where = { jobs = 100, r = 0.5 }, limit = 1 }
objective = "total-tardiness"
methods = ["ils-basic"]
time = 1
"""
SHORT = """
instances = { generator = "hordones", where = { jobs = 10, machines = 3 }, limit = 1 }
objective = "total-tardiness"
methods = ["edd"]
"""


class Measured(NamedTuple):
    wall: float
    own: float
    megabytes: float


def measure(study, runs, workers):
    with tempfile.TemporaryDirectory() as folder:
        file, store = Path(folder, "study.toml"), Path(folder, "runs.sqlite")
        file.write_text(f"{study}seeds = {runs}\n")
        command = [sys.executable, "-m", "prazo", "study", "run", file, "--store", store, "--workers", str(workers)]
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in [process, *process.children(recursive=True)]))
                process.wait(0.25)
        wall = time.perf_counter() - began
        with closing(sqlite3.connect(store)) as database:
            count, own = database.execute("SELECT count(value), sum(seconds) FROM runs").fetchone()
    if count != runs:
        sys.exit(f"{count} of {runs} runs were recorded")
    return Measured(wall, own, peak / 2**20)


def speedup(runs):
    measure(LONG, 1, 1)  # fills the compile cache
    one, two = measure(LONG, runs, 1), measure(LONG, runs, 2)
    ratio = one.wall / two.wall
    print(f"{runs} one-second runs: {one.wall:.1f} s on one worker, {two.wall:.1f} s on two: {ratio:.2f}×")
    return ratio >= LEAST_SPEEDUP


def batching(runs):
    startup, tenth, whole = (measure(SHORT, count, 1) for count in (1, max(runs // 10, 1), runs))
    overhead = (whole.wall - startup.wall) / whole.own
    print(
        f"{runs:,} runs of {1000 * whole.own / runs:.2f} ms: {whole.wall:.1f} s, of which start-up is "
        f"{startup.wall:.1f} s: {overhead:.2f}× their own {whole.own:.1f} s"
    )
    print(f"peak memory: {whole.megabytes:.0f} MB, against {tenth.megabytes:.0f} MB for a tenth as many")
    return overhead <= MOST_OVERHEAD and whole.megabytes <= MOST_GROWTH * tenth.megabytes


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the runs to do")
    scale = parser.parse_args().scale
    met = [speedup(max(round(LONG_RUNS * scale), 2)), batching(max(round(SHORT_RUNS * scale), 1))]
    return int(scale >= 1 and not all(met))


if __name__ == "__main__":
    sys.exit(main())
