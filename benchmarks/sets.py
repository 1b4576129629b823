"""Public benchmark sets against their published values: `python -m benchmarks.sets DATA [SET]...`.

DATA has a folder per set, each with a reference.csv of the columns instance, layout, objective and value.
"""

import argparse
import csv
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean

import prazo
from benchmarks.checked import solve


@dataclass(frozen=True)
class Protocol:
    folder: str
    seconds: Callable[[int], float]
    """From jobs times machines."""
    workers: int = 1
    passing: bool = False


PROTOCOLS = {
    "flow-tardiness": Protocol("flow-tardiness", lambda size: 0.003 * size),
    "flow-makespan": Protocol("flow-makespan", lambda size: 0.005 * size),
    "single-setups": Protocol("single-setups", lambda size: 5),
    "parallel-setups": Protocol("parallel-setups", lambda size: max(0.005 * size, 1)),
    "passing": Protocol("flow-makespan", lambda size: 0.03 * size, passing=True),
    "hybrid-flow": Protocol("hybrid-flow", lambda size: 10, workers=2),
    "job-shop": Protocol("job-shop", lambda size: 10, workers=2),
}


def instances(data, protocol, pattern=""):
    """Each instance's name, problem, objective, seconds and published value."""
    folder = data / protocol.folder
    for row in csv.DictReader((folder / "reference.csv").read_text("utf-8").splitlines()):
        if not re.search(pattern, row["instance"]):
            continue
        problem, published = prazo.read(folder / row["instance"], layout=row["layout"]), row["value"]
        if protocol.passing:
            if len(problem.jobs) > 50:
                continue
            problem, published = replace(problem, permutation=False), row["with_passing"]
        seconds = protocol.seconds(len(problem.jobs) * len(problem.machines))
        yield row["instance"], problem, row["objective"], seconds, int(published)


def summary(pairs):
    """Of our values and the published ones."""
    gaps = [ours / theirs - 1 for ours, theirs in pairs if theirs] or [0]
    excess = sum(ours for ours, _ in pairs) / max(sum(theirs for _, theirs in pairs), 1) - 1
    zeros = [ours for ours, theirs in pairs if not theirs]
    return (
        f"summed excess {excess:+.3%}, mean gap {mean(gaps):+.2%}, worst {max(gaps):+.2%}, "
        f"{sum(ours <= theirs for ours, theirs in pairs)} of {len(pairs)} as good or better, "
        f"{zeros.count(0)} of {len(zeros)} zeros"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"of {', '.join(PROTOCOLS)}; by default all")
    parser.add_argument("--match", default="", help="a regular expression that picks instances")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for name in options.sets or PROTOCOLS:
        protocol, by_jobs = PROTOCOLS[name], {}
        for instance, problem, objective, seconds, published in instances(options.data, protocol, options.match):
            result = solve(problem, objective, seconds, protocol.workers, options.seed)
            by_jobs.setdefault(len(problem.jobs), []).append((result.value, published))
            print(
                f"{instance:28} {result.value:>9} {published:>9} {result.seconds:6.2f} s  {result.status}", flush=True
            )
        for jobs, pairs in sorted(by_jobs.items()):
            print(f"  {jobs} jobs: {summary(pairs)}")
        print(f"{name}: {summary([pair for pairs in by_jobs.values() for pair in pairs])}\n", flush=True)


if __name__ == "__main__":
    main()
