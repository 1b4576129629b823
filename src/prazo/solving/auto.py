"""The default method: search, and prove where a proof has a real chance."""

from collections.abc import Callable

from prazo.search.pace import Pace
from prazo.search.task import Steps, Task
from prazo.solving.phase import Phase


def auto(phase: Phase) -> None:
    phase.compile(_load_kernels)
    phase.search(_search)


# Importing Numba takes most of a second: it waits until a search is needed, and then happens off the clock.
def _load_kernels(task: Task, on_compile: Callable[[], None]) -> None:
    from prazo.search.auto import load_kernels

    load_kernels(task, on_compile)


def _search(task: Task, pace: Pace, seed: int, worker: int) -> Steps:
    from prazo.search.auto import search

    return search(task, pace, seed, worker)
