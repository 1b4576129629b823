"""How the published methods with one objective spend a `Phase`. Their modules load only when they run."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import Literal

from prazo.exact.proof import Challenge, Finding
from prazo.published import mundim, rules
from prazo.solving.method import Setting, count_for
from prazo.solving.phase import Phase


def _prepare(phase: Phase, module: str, loader: str | None = None) -> None:
    """Import a module of `published`, and with it Numba or OR-Tools, and load its kernels, all off the clock."""

    def load(*arguments: object) -> None:
        imported = import_module(f"prazo.published.{module}")
        if loader:
            getattr(imported, loader)(*arguments)

    phase.compile(load)


def hordones_heuristic(phase: Phase, rule: str, builder: Literal["neh", "hodgson"], improved: bool) -> None:
    _prepare(phase, "hordones", "load_heuristic")
    from prazo.published.hordones import heuristic

    phase.build(partial(heuristic, rule=rule, builder=builder, improved=improved))


def enumerate_orders(phase: Phase) -> None:
    _prepare(phase, "hordones", "load_enumeration")
    from prazo.published.hordones import enumeration

    finished = False

    def prover(challenge: Challenge) -> Iterator[Finding]:
        nonlocal finished
        finished = yield from enumeration(challenge)

    try:
        phase.prove(prover)
    finally:
        if not finished and not phase.proved:
            phase.mark_cut_short()


def ils_basic(phase: Phase, d: Setting, gamma: float, beta: float, improvement: str) -> None:
    _jacob_ils(phase, (d, d), 1, gamma, beta, improvement)


def ils_adaptive(phase: Phase, N: int, dmax: Setting, gamma: float, beta: float, improvement: str) -> None:  # noqa: N803
    _jacob_ils(phase, (1, dmax), N, gamma, beta, improvement)


def _jacob_ils(
    phase: Phase, levels: tuple[Setting, Setting], patience: int, gamma: float, beta: float, improvement: str
) -> None:
    _prepare(phase, "jacob", "load_search")
    from prazo.published.jacob import iterated_local_search

    search = partial(
        iterated_local_search,
        levels=(count_for(levels[0], phase.shop.jobs), count_for(levels[1], phase.shop.jobs)),
        patience=patience,
        gamma=gamma,
        beta=beta,
        first_improvement=improvement == "first",
        trace=phase.trace,
    )
    phase.search(search)


def hga(phase: Phase, population: int, crossover: float, mutation: float, search: float) -> None:
    _prepare(phase, "jacob_hga", "load_search")
    from prazo.published.jacob_hga import genetic_algorithm

    rates = partial(genetic_algorithm, crossover=crossover, mutation=mutation, search=search)
    phase.search(partial(rates, population=population, trace=phase.trace))


def npfs_ils(phase: Phase, perturbation: str, perturbations: int) -> None:
    _prepare(phase, "pena", "load_search")
    from prazo.published.pena import iterated_local_search

    search = partial(iterated_local_search, perturbation=perturbation, perturbations=perturbations, trace=phase.trace)
    phase.search(search)


def random_orders(phase: Phase, samples: int) -> None:
    _prepare(phase, "pena", "load_random")
    from prazo.published.pena import best_of_random

    phase.search(partial(best_of_random, samples=samples), alone=True)


def mip(phase: Phase, model: str) -> None:
    _prepare(phase, "pena_mip")
    from prazo.published.pena_mip import disjunctive, positional

    phase.prove(disjunctive if model == "disjunctive" else positional)


def dispatching_rule(phase: Phase, rule: str) -> None:
    phase.build(partial(rules.by_rule, rule=rule))


def load_balance(phase: Phase, bound: str) -> None:
    if bound == "mip":
        phase.replace_bound(mundim.root_bound(phase.shop))
    phase.build(mundim.load_balance)
    if bound == "mip":
        _prepare(phase, "mip")
        phase.prove(mundim.mip_bound)
