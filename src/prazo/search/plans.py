"""Which searches suit a shop and an objective, and how they share the budget."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from numpy.random import Generator

from prazo.search.arrays import is_plain_line
from prazo.search.beams import BeamSearch, DueBeam, SpanBeam
from prazo.search.job_order import JobWalker
from prazo.search.machine_orders import (
    LoadWalker,
    OperationWalker,
    TabuWalker,
    has_one_longest_path,
    only_loads_count,
)
from prazo.search.one_machine import DescentWalker, never_waits
from prazo.search.paths import PassingWalker, PathWalker
from prazo.search.pricing import Pricing
from prazo.search.run import Cooling
from prazo.search.stages import StageWalker, can_run_backwards, has_plain_stages
from prazo.search.walkers import Walker


class Leg(NamedTuple):
    until: float
    """The share of the budget at which it ends."""
    coolings: Sequence[Cooling]


@dataclass(frozen=True)
class Plan:
    """A beam search, if one suits, and then legs from coarse moves to fine. The last walker can hold any schedule."""

    legs: Sequence[Leg]
    beam: BeamSearch | None = None
    beam_until: float = 0.0

    @property
    def walkers(self) -> list[Walker]:
        return [cooling.walker for leg in self.legs for cooling in leg.coolings]


# First and last temperatures, as multiples of `Pricing.heat`.
_JOBS, _GREEDY, _ROUGH_JOBS = (1.3, 0.2), (4, 1), (8, 1.5)
_PATHS, _PASSING = (0.8, 0.3), (0.6, 0.25)
_DESCENT, _LOADS = (0.3, 0.03), (3, 0.3)
_STAGES, _DISPATCH, _OPERATIONS, _TABU = (1, 0.1), (0.35, 0.05), (0.8, 0.07), (1, 0.1)
# Shares of the budget.
_SPAN_BEAM, _DUE_BEAM = 0.6, 0.4
_ONE_ORDER, _BY_STAGE, _BY_ROUTE, _DISPATCHED = 0.35, 0.3, 0.03, 0.9


def plan_for(pricing: Pricing, random: Generator, worker: int) -> Plan:
    shop = pricing.shop
    if never_waits(shop) and not pricing.is_flat:
        return Plan([Leg(1, [Cooling(DescentWalker(pricing, random), *_DESCENT)])])
    if only_loads_count(pricing):
        return Plan([Leg(1, [Cooling(LoadWalker(pricing, random), *_LOADS)])])
    if not shop.has_choices and (shop.permutation or shop.operations == shop.jobs):
        return _one_order(pricing, random, 1)
    if has_plain_stages(shop):
        first = _by_stage(pricing, random, backwards=worker % 2 == 1 and can_run_backwards(pricing))
    else:
        first = _one_order(pricing, random, _BY_ROUTE if shop.stages is None else _ONE_ORDER)
    return replace(first, legs=[*first.legs, Leg(1, [_machine_orders(pricing, random)])])


def _one_order(pricing: Pricing, random: Generator, until: float) -> Plan:
    plain = is_plain_line(pricing.shop)
    if plain and pricing.is_one_peak:
        walker = PathWalker(pricing, random)
        beam = SpanBeam(walker) if pricing.uses_only("makespan") else None
        return Plan([Leg(until, [Cooling(walker, *_PATHS)])], beam, _SPAN_BEAM * until)
    annealer, greedy = JobWalker(pricing, random), JobWalker(pricing, random, greedy=True)
    # A choice of machine made on the way turns every move into a large one.
    heats = _ROUGH_JOBS if pricing.shop.has_choices and not pricing.is_flat else _JOBS
    legs = [Leg(until, [Cooling(annealer, *heats), Cooling(greedy, *_GREEDY)])]
    if plain and (pricing.goal.tardiness.any() or pricing.goal.completion.any()):
        return Plan(legs, DueBeam(annealer, random), _DUE_BEAM * until)
    return Plan(legs)


def _by_stage(pricing: Pricing, random: Generator, *, backwards: bool) -> Plan:
    return Plan(
        [
            Leg(_BY_STAGE, [Cooling(StageWalker(pricing, random, backwards=backwards), *_STAGES)]),
            Leg(_DISPATCHED, [Cooling(OperationWalker(pricing, random, dispatching=True), *_DISPATCH)]),
        ]
    )


def _machine_orders(pricing: Pricing, random: Generator) -> Cooling:
    if is_plain_line(pricing.shop) and pricing.is_one_peak:
        return Cooling(PassingWalker(pricing, random), *_PASSING)
    if has_one_longest_path(pricing):
        return Cooling(TabuWalker(pricing, random), *_TABU)
    return Cooling(OperationWalker(pricing, random), *_OPERATIONS)
