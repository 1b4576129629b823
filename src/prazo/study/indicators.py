"""How good a front is beside a reference front: the indicators of Leite (2008, section 2.4), and hypervolume."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from prazo.language import Text
from prazo.model.errors import InputError, at, quote
from prazo.model.front import Front
from prazo.model.numbers import Number

Points = NDArray[np.float64]
FrontLike = Front | Iterable[Sequence[Number]]

# Each measure is scaled to run from 0 to 1. The corner lies beyond, so that a front's ends count too.
_CORNER = 1.1
_WEIGHT_STEPS = {2: 1000, 3: 60}


@dataclass(frozen=True)
class Indicators:
    """Of a front H against a reference R."""

    size: int
    """The points of H: the paper's NSH."""
    found: int
    """Those that are in R: the paper's NSDH."""
    share: float
    """The percentage of R that is in H."""
    c1: float
    """The percentage of H that is in R."""
    c2: float
    """The percentage of H that no point of R dominates."""
    d_mean: float
    """Czyzak and Jaszkiewicz's Dmed: how much worse H's nearest point is, on average over R.

    As in the paper, it is a share of each measure's range over H and R. The figures below use all the fronts' ranges.
    """
    d_max: float
    daniels_mean: float
    """The share of value lost by choosing from H and not from R, on average over all weights of the measures."""
    daniels_max: float
    hypervolume: float
    """What H dominates, as a share of what R does."""


def compare_fronts(fronts: Mapping[str, FrontLike], reference: FrontLike | None = None) -> dict[str, Indicators]:
    """Each named front's indicators. A front is a `Front`, or its points as rows of two or three values.

    The reference is by default the points that no point of any of the fronts dominates.
    """
    if not isinstance(fronts, Mapping) or not fronts:
        raise InputError(at("fronts", Text("found {value}, expected fronts by name", value=quote(fronts))))
    given = [*fronts.items(), *([] if reference is None else [("reference", reference)])]
    sets = [_points(front, quote(name)) for name, front in given]
    objectives = {front.objectives for _, front in given if isinstance(front, Front)}
    if len(objectives) > 1 or len({points.shape[1] for points in sets}) > 1:
        raise InputError(Text("the fronts must have the same measures, in the same order"))
    everything = np.vstack(sets)
    best = moocore.filter_dominated(everything) if reference is None else sets[-1]
    return {name: _indicators(points, best, everything) for name, points in zip(fronts, sets, strict=False)}


def _points(front: Any, place: str) -> Points:
    try:
        points = np.array(front.points if isinstance(front, Front) else list(getattr(front, "values", front)), float)
    except (TypeError, ValueError, OverflowError):
        points = np.zeros(0)
    if points.ndim != 2 or points.shape[1] not in _WEIGHT_STEPS or not np.isfinite(points).all():
        fault = Text("found {value}, expected a front, or rows of two or three numbers", value=quote(front))
        raise InputError(at(place, fault))
    return np.asarray(moocore.filter_dominated(points))


def _ranges(points: Points) -> Points:
    ranges = np.ptp(points, axis=0)
    return np.where(ranges > 0, ranges, 1)


def _indicators(points: Points, reference: Points, everything: Points) -> Indicators:
    found = len(set(map(tuple, points)) & set(map(tuple, reference)))
    dominated = sum(
        bool(((reference <= point).all(axis=1) & (reference < point).any(axis=1)).any()) for point in points
    )
    ranges = _ranges(np.vstack([points, reference]))
    distances = np.maximum([((points - target) / ranges).max(axis=1).min() for target in reference], 0)
    points, reference = ((each - everything.min(axis=0)) / _ranges(everything) for each in (points, reference))
    losses = _daniels_losses(points, reference)
    corner = np.full(points.shape[1], _CORNER)
    return Indicators(
        size=len(points),
        found=found,
        share=100 * found / len(reference),
        c1=100 * found / len(points),
        c2=100 * (len(points) - dominated) / len(points),
        d_mean=float(distances.mean()),
        d_max=float(distances.max()),
        daniels_mean=float(losses.mean()),
        daniels_max=float(losses.max()),
        hypervolume=float(moocore.hypervolume(points, ref=corner) / moocore.hypervolume(reference, ref=corner)),
    )


def _daniels_losses(points: Points, reference: Points) -> Points:
    """For each of an even sweep of weights: a point's value is 1 less its weighted sum, and the best one is chosen."""
    measures = points.shape[1]
    steps = _WEIGHT_STEPS[measures]
    grid = np.indices([steps + 1] * (measures - 1)).reshape(measures - 1, -1)
    grid = grid[:, grid.sum(axis=0) <= steps]
    weights = np.vstack([grid, steps - grid.sum(axis=0)]) / steps
    reached, possible = (((1 - each) @ weights).max(axis=0) for each in (points, reference))
    losses = np.zeros(len(possible))
    np.divide(possible - reached, possible, out=losses, where=possible > reached)
    return losses
