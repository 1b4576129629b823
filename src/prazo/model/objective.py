"""The ten measures, and objectives as weighted sums of them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from prazo.language import Text
from prazo.model.errors import InputError, quote, suggest
from prazo.model.numbers import Number, as_number, exact, plain
from prazo.model.problem import Problem, has_due_dates
from prazo.model.shop import Shop, Totals

MEASURES = (
    "makespan",
    "total-tardiness",
    "weighted-tardiness",
    "max-tardiness",
    "max-lateness",
    "tardy-jobs",
    "weighted-tardy-jobs",
    "total-completion",
    "weighted-completion",
    "total-setup",
)


class Objective(Mapping[str, Number]):
    """Weights by measure, from a mapping or from text such as `total-tardiness=0.5,tardy-jobs=0.25`."""

    def __init__(self, terms: str | Mapping[str, Number]) -> None:
        if not isinstance(terms, str | Mapping):
            raise InputError(Text("objective: found {value}, expected measures with their weights", value=quote(terms)))
        self._weights: dict[str, Number] = {}
        for name, weight in _parse(terms) if isinstance(terms, str) else terms.items():
            if name not in MEASURES:
                raise InputError(Text("unknown measure {name}; {hint}", name=quote(name), hint=suggest(name, MEASURES)))
            if name in self._weights:
                raise InputError(Text("objective: the measure {name} is given twice", name=quote(name)))
            self._weights[name] = as_number(weight, partial(_weight_of, name))
        if not any(self._weights.values()):
            raise InputError(
                Text("objective: found {value}, expected a measure with a weight above zero", value=quote(terms))
            )

    def __getitem__(self, measure: str) -> Number:
        return self._weights[measure]

    def __iter__(self) -> Iterator[str]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self._weights)

    def __str__(self) -> str:
        return ",".join(name if weight == 1 else f"{name}={weight}" for name, weight in self.items())

    def __repr__(self) -> str:
        return f"Objective({str(self)!r})"


ObjectiveLike = str | Mapping[str, Number]


def _weight_of(measure: str) -> Text:
    return Text("objective, weight of {measure}", measure=measure)


def _parse(spec: str) -> Iterator[tuple[str, object]]:
    for term in spec.split(","):
        name, equals, weight = (part.strip() for part in term.partition("="))
        if name.isdigit():
            raise InputError(
                Text("objective: found {value}, expected weights with a decimal point, such as 0.5", value=quote(spec))
            )
        try:
            number = float(weight) if equals else 1.0
        except ValueError:
            yield name.lower(), weight
        else:
            yield name.lower(), int(number) if number.is_integer() else number


def objectives_for(
    problem: Problem, objective: ObjectiveLike | None, then: ObjectiveLike | None
) -> tuple[Objective, Objective | None]:
    """The objective and its tie-breaker, with the defaults filled in."""
    dated = has_due_dates(problem)
    if objective is None:
        objective = "weighted-tardiness" if dated else "makespan"
        then = "makespan" if then is None and dated else then
    first, second = Objective(objective), None if then is None else Objective(then)
    if not dated and "max-lateness" in {*first, *(second or ())}:
        raise InputError(Text("the measure max-lateness needs due dates, and no job has one"))
    return first, second


def _unit(shop: Shop, measure: str) -> Fraction:
    """What one of a measure's `Totals` is worth in the problem's own terms."""
    unit = Fraction(1) if measure.endswith("tardy-jobs") else shop.tick
    return unit * shop.weight_unit if measure.startswith("weighted") else unit


def measures_of(shop: Shop, totals: Totals) -> dict[str, Number]:
    counts = {measure: getattr(totals, measure.replace("-", "_")) for measure in MEASURES}
    return {measure: plain(count * _unit(shop, measure)) for measure, count in counts.items() if count is not None}


@dataclass(frozen=True)
class Cost:
    """An objective in whole numbers over one shop: its value is `unit` times the weighted sum of the `Totals`."""

    factors: dict[str, int]
    """By field of `Totals`; none is zero."""
    unit: Fraction

    @classmethod
    def of(cls, shop: Shop, objective: Objective) -> "Cost":
        worth = {
            name.replace("-", "_"): exact(weight) * _unit(shop, name) for name, weight in objective.items() if weight
        }
        unit = Fraction(
            math.gcd(*(each.numerator for each in worth.values())),
            math.lcm(*(each.denominator for each in worth.values())),
        )
        return cls({name: int(each / unit) for name, each in worth.items()}, unit)

    def __call__(self, totals: Totals) -> int:
        return sum(factor * (getattr(totals, name) or 0) for name, factor in self.factors.items())

    def number(self, cost: int) -> Number:
        """A cost as the objective's value."""
        return plain(cost * self.unit)

    def factor(self, name: str) -> int:
        return self.factors.get(name, 0)

    def per_job(self, shop: Shop, plain_name: str, weighted_name: str) -> list[int]:
        """Each job's factor, from a measure and its weighted twin together."""
        unweighted, weighted = self.factor(plain_name), self.factor(weighted_name)
        return [unweighted + weighted * weight for weight in shop.weight]
