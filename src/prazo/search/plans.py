"""Which searches suit a shop and an objective, and how they share the budget."""

from collections.abc import Sequence
from dataclasses import dataclass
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


def plan_for(pricing: Pricing, random: Generator, worker: int) -> Plan:
    shop = pricing.shop
    if never_waits(shop):
        return Plan([Leg(1, [Cooling(DescentWalker(pricing, random), 0.3, 0.03)])])
    if only_loads_count(pricing):
        return Plan([Leg(1, [Cooling(LoadWalker(pricing, random), 3, 0.3)])])
    if not shop.has_choices and (shop.permutation or shop.operations == shop.jobs):
        return _one_order(pricing, random, 1)
    if has_plain_stages(shop):
        backwards = worker % 2 == 1 and can_run_backwards(pricing)
        first = Plan([Leg(0.4, [Cooling(StageWalker(pricing, random, backwards=backwards), 1, 0.1)])])
    else:
        first = _one_order(pricing, random, 0.3)
    if has_one_longest_path(pricing):
        last = Leg(1, [Cooling(TabuWalker(pricing, random), 1, 0.1)])
    else:
        last = Leg(1, [Cooling(OperationWalker(pricing, random), 1, 0.1)])
    return Plan([*first.legs, last], first.beam, first.beam_until)


def _one_order(pricing: Pricing, random: Generator, until: float) -> Plan:
    annealer, greedy = JobWalker(pricing, random), JobWalker(pricing, random, greedy=True)
    legs = [Leg(until, [Cooling(annealer, 1.3, 0.2), Cooling(greedy, 4, 1)])]
    if not is_plain_line(pricing.shop):
        return Plan(legs)
    if pricing.uses_only("makespan"):
        return Plan(legs, SpanBeam(annealer), 0.85 * until)
    if pricing.goal.tardiness.any() or pricing.goal.completion.any():
        return Plan(legs, DueBeam(annealer, random), 0.4 * until)
    return Plan(legs)
