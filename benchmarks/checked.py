"""Solving for a benchmark: no figure counts until its schedule has passed the checker."""

import prazo


def solve(problem, objective, seconds, workers, seed=1):
    result = prazo.solve(problem, objective, time_limit=seconds, workers=workers, seed=seed)
    if faults := prazo.check(problem, result):
        raise SystemExit(f"the schedule is wrong: {faults[0]}")
    return result
