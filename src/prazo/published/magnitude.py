"""Whether a proof that went through floating point can be trusted."""

import numpy as np

from prazo.model.objective import Cost
from prazo.model.shop import Shop


def is_exact_in_floats(shop: Shop, cost: Cost) -> bool:
    """No schedule's cost, nor any part of it, is past the whole numbers that a float holds."""
    span = shop.horizon + int(np.abs(shop.due).max()) + 1
    counts = {name: sum(shop.weight) if name.startswith("weighted") else 0 for name in cost.factors}
    largest = sum(factor * max(counts[name], shop.jobs) * span for name, factor in cost.factors.items())
    return largest + abs(cost(shop.settled)) < 2**53
