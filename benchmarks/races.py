"""One second of Prazo against much longer of a rival: `python -m benchmarks.races RIVALS.py yardstick|pyjobshop`.

RIVALS.py is any program that takes a rival's name, a problem's JSON file, an objective and seconds, and prints a value.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import prazo
from benchmarks.checked import solve
from benchmarks.shops import generate

THREE_MEASURES = "total-tardiness=1,max-tardiness=1,tardy-jobs=1"


def yardstick_heats(seed):
    for objective in (THREE_MEASURES, "tardy-jobs", "max-tardiness"):
        for jobs, steps, tight in [(20, 10, 0.4), (50, 5, 0.2), (50, 20, 0.2), (100, 10, 0.4), (100, 20, 0.1)]:
            yield f"line {jobs}x{steps}", generate("line", jobs, steps, tight=tight, seed=seed), objective
    for jobs, families, tight in [(20, 4, 0.4), (60, 5, 0.6), (80, 20, 0.5), (100, 4, 0.55), (100, 10, 0.7)]:
        problem = generate("line", jobs, families=families, tight=tight, seed=seed)
        yield f"one machine, {jobs} jobs, {families} families", problem, "total-tardiness"
    for jobs, width in [(20, 3), (50, 5), (100, 5), (100, 10)]:
        yield f"parallel {jobs}x{width}", generate("stages", jobs, 1, width, families=jobs, seed=seed), "makespan"


def pyjobshop_heats(seed):
    shapes = {
        "one machine": ("line", 1, 1, 6),
        "parallel": ("stages", 1, 4, 6),
        "passing": ("stages", 5, 1, 0),
        "hybrid": ("stages", 3, 3, 0),
        "job shop": ("routes", 6, 1, 0),
        "flexible": ("routes", 5, 2, 4),
    }
    for name, (kind, steps, width, families) in shapes.items():
        for jobs, objective in [(12, "total-tardiness"), (30, "makespan"), (100, "weighted-tardiness")]:
            extras = ("weights", "releases") if objective == "weighted-tardiness" else ()
            problem = generate(kind, jobs, steps, width, families=families, seed=seed, extras=extras)
            yield f"{name}, {jobs} jobs", problem, objective


RACES = {"yardstick": (yardstick_heats, 10, 1), "pyjobshop": (pyjobshop_heats, 30, 2)}


def rival_value(program, rival, problem, objective, seconds):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.json")
        prazo.write(problem, path)
        printed = subprocess.check_output([sys.executable, program, rival, path, objective, str(seconds)], text=True)
    return float(printed.replace("None", "inf"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("rival", choices=RACES)
    parser.add_argument("--seed", type=int, default=1, help="of the generated problems")
    options = parser.parse_args()
    heats, seconds, workers = RACES[options.rival]
    outcomes = []
    for name, problem, objective in heats(options.seed):
        ours = solve(problem, objective, 1, workers).value
        theirs = rival_value(options.program, options.rival, problem, objective, seconds)
        outcomes.append("better" if ours < theirs else "equal" if ours == theirs else "WORSE")
        print(f"{name:38} {objective:48} {ours:>8} {theirs:>8.0f}  {outcomes[-1]}", flush=True)
    print(", ".join(f"{outcomes.count(outcome)} {outcome.lower()}" for outcome in ("better", "equal", "WORSE")))


if __name__ == "__main__":
    main()
