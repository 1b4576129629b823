"""Linear models in whole numbers, solved by OR-Tools. Importing this module takes most of a second.

The solver is CP-SAT, given linear constraints only. It works in integers, so a big M costs no precision.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import Any

from ortools.sat.python import cp_model

from prazo.exact.proof import Challenge, Finding
from prazo.model.shop import Orders

# Reads machine orders from the variables' values, which are by the variables' `index`.
Decoder = Callable[[Sequence[int]], Orders]

_WORK_PER_VARIABLE = 30_000
_WORK_PER_SOLVER_UNIT = 1e9
_POLL_SECONDS = 0.02


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, news: SimpleQueue[Finding], decode: Decoder) -> None:
        super().__init__()
        self._news, self._decode = news, decode

    def on_solution_callback(self) -> None:
        self._news.put(Finding(orders=self._decode(list(self.response_proto.solution))))


class Program:
    def __init__(self, *, weak_relaxation: bool = False) -> None:
        """Where big Ms leave a `weak_relaxation`, the solver is quicker if it does not solve that at every node."""
        self._model, self._weak_relaxation = cp_model.CpModel(), weak_relaxation
        self.add, self.minimize = self._model.add, self._model.minimize

    def integer(self, least: int, most: int) -> Any:
        return self._model.new_int_var(least, max(least, most), "")

    def binary(self) -> Any:
        return self._model.new_bool_var("")

    @staticmethod
    def sum(terms: Iterable[Any]) -> Any:
        return cp_model.LinearExpr.sum(list(terms))

    def solve(self, building: Iterator[int], challenge: Challenge, decode: Decoder | None) -> Iterator[Finding]:
        """Finish the model, and pass on its incumbents and dual bounds. `building` yields counts of variables added."""
        work = challenge.work
        for count in building:
            yield Finding(work=count * _WORK_PER_VARIABLE)
            if (work := work - count * _WORK_PER_VARIABLE) <= 0:
                return
        solver, news = cp_model.CpSolver(), SimpleQueue[Finding]()
        solver.parameters.random_seed = challenge.seed % 2**31
        solver.parameters.catch_sigint_signal = False
        solver.parameters.num_workers = 1 if challenge.repeatable else challenge.workers
        if self._weak_relaxation:
            solver.parameters.linearization_level = 0
            solver.parameters.extra_subsolvers.append("no_lp")
        if challenge.repeatable:
            solver.parameters.max_deterministic_time = work / _WORK_PER_SOLVER_UNIT
        else:
            solver.parameters.max_time_in_seconds = work / 1e9
        solver.best_bound_callback = lambda bound: news.put(_bound(bound))
        with ThreadPoolExecutor(1, "prazo") as thread:
            outcome = thread.submit(solver.solve, self._model, _Listener(news, decode) if decode else None)
            try:
                while wait([outcome], _POLL_SECONDS if news.empty() else 0).not_done or not news.empty():
                    yield Finding() if news.empty() else news.get()
            finally:
                while not outcome.done():  # a request that comes before the solver has begun is lost
                    solver.stop_search()
                    wait([outcome], _POLL_SECONDS)
        if outcome.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise RuntimeError(f"OR-Tools rejects a model that has a solution: {solver.solution_info()}")
        if outcome.result() != cp_model.UNKNOWN:
            yield _bound(solver.best_objective_bound)


def _bound(value: float) -> Finding:
    return Finding(bound=round(value) if math.isfinite(value) else None)
