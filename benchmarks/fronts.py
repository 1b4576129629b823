"""Prazo's fronts against its rivals', on one core: `python -m benchmarks.fronts DATA [--match PATTERN]`.

DATA has the folder flow-fronts. The pattern is looked for in PART/INSTANCE, such as nsga2/DD_Ta041, and `--list` shows
what it picks and how long that takes. Hypervolume is a share of that of all the fronts in a row together. NSGA-II
needs the extra `bench`.
"""

import argparse
import re
import time
from functools import cache, partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import prazo
from benchmarks.checked import solve
from benchmarks.shops import generate
from prazo.study.generators import instances

PEAKS = ("makespan", "max-tardiness")
LEITE = ("grasp-vnd", "tabu", "mogls")
SCENARIOS = [(20, 5, 1), (20, 20, 4), (50, 10, 2), (50, 20, 3), (80, 5, 4), (80, 20, 1)]


class Part(NamedTuple):
    shops: str
    objectives: tuple[str, ...]
    rivals: dict[str, float]
    """Their seconds. Ours is always one."""


PARTS = {
    "longer": Part("lines", PEAKS, dict.fromkeys(LEITE, 10)),
    "nsga2": Part("lines", PEAKS, {"nsga2": 60}),
    "equal": Part("lines", PEAKS, dict.fromkeys([*LEITE, "nsga2"], 1)),
    "total-tardiness": Part("lines", ("makespan", "total-tardiness"), dict.fromkeys([*LEITE, "nsga2"], 1)),
    "setups": Part("parallel", ("total-setup", "total-tardiness"), dict.fromkeys([*LEITE, "nsga2"], 1)),
    "due-dates": Part("tight", ("total-tardiness", "max-tardiness", "tardy-jobs"), {"nsga2": 5}),
}


def shops(data):
    """By group and name, a function that makes the problem."""
    lines = {path.stem: partial(prazo.read, path) for path in sorted((data / "flow-fronts").glob("*.txt"))}
    for jobs, machines, scenario in SCENARIOS:
        name = f"leite_jobs{jobs}_machines{machines}_scenario{scenario}_01"
        lines[f"leite-{jobs}x{machines}"] = partial(leite_instance, name)
    return {
        "lines": lines,
        "parallel": {
            f"parallel-{jobs}x{width}": partial(generate, "stages", jobs, 1, width, families=families, tight=0.5)
            for jobs, width, families in [(20, 3, 20), (50, 5, 8), (100, 5, 100), (100, 10, 10)]
        },
        "tight": {f"line-{n}x{m}": partial(generate, "line", n, m) for n, m in [(20, 5), (50, 10), (100, 20)]},
        "large": {f"line-{n}x{m}": partial(generate, "line", n, m, tight=0.2) for n, m in [(20, 10), (500, 20)]},
    }


def leite_instance(name):
    return next(one for one in instances("leite") if one.name == name).problem()


@cache
def points(make, objectives, method, seconds, seed):
    """No front counts until it has passed the checker."""
    problem = make()
    if method == "nsga2":
        from benchmarks.nsga2 import nsga2

        return nsga2(problem, objectives, seconds, seed)
    front = prazo.pareto(problem, objectives, method=method, time_limit=seconds, workers=1, seed=seed)
    if faults := prazo.check(problem, front):
        raise SystemExit(f"the front is wrong: {faults[0]}")
    return front.points


def race(part, makers, seed):
    shares, wins = [], 0
    for name, make in makers.items():
        budgets = {"auto": 1, **part.rivals}
        rated = prazo.compare_fronts({one: points(make, part.objectives, one, t, seed) for one, t in budgets.items()})
        shares.append(rated["auto"].share)
        wins += all(rated["auto"].hypervolume >= one.hypervolume - 1e-12 for one in rated.values())
        cells = (f"{key} {one.hypervolume:.4f} {one.size:3} pts {one.share:3.0f}%" for key, one in rated.items())
        print(f"  {name:16}", " | ".join(cells), flush=True)
    print(f"  hypervolume at least every rival's on {wins} of {len(shares)}; mean share {mean(shares):.1f}%")


def ends(makers, seed):
    """A front's ends after a second, against `solve` with a third of that for each measure."""
    pairs = []
    for name, make in makers.items():
        ours = [min(values) for values in zip(*points(make, PEAKS, "auto", 1, seed), strict=True)]
        alone = [solve(make(), measure, 1 / 3, 1, seed).value for measure in PEAKS]
        pairs += zip(ours, alone, strict=True)
        print(f"  {name:16} front {ours}, solve {alone}", flush=True)
    excess = sum(ours for ours, _ in pairs) / max(sum(alone for _, alone in pairs), 1) - 1
    print(f"  {sum(ours <= alone for ours, alone in pairs)} of {len(pairs)} as good; summed excess {excess:+.2%}")


def whole_calls(makers, seed):
    """The time from call to return, once the kernels are loaded."""
    for name, make in makers.items():
        problem = make()
        for method in ("auto", "tabu", "neh-lpt"):
            prazo.pareto(problem, PEAKS, method=method, time_limit=0.1, workers=1)
            began = time.perf_counter()
            front = prazo.pareto(problem, PEAKS, method=method, time_limit=1, workers=1, seed=seed)
            print(f"  {name:16} {method:8} {len(front):4} points in {time.perf_counter() - began:.3f} s", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--match", default="", help="a regular expression that picks parts and instances")
    parser.add_argument("--list", action="store_true", help="run nothing, and show the seconds of search picked")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    groups = shops(options.data)
    runs = {name: (partial(race, part), part.shops, 1 + sum(part.rivals.values())) for name, part in PARTS.items()}
    for name, (run, group, seconds) in (
        runs | {"ends": (ends, "lines", 2), "calls": (whole_calls, "large", 3)}
    ).items():
        makers = {key: make for key, make in groups[group].items() if re.search(options.match, f"{name}/{key}")}
        if makers and options.list:
            print(f"{name}, {seconds * len(makers)} s: {' '.join(makers)}")
        elif makers:
            print(name, *(f"{one} {limit} s;" for one, limit in PARTS[name].rivals.items()) if name in PARTS else ())
            run(makers, options.seed)


if __name__ == "__main__":
    main()
