"""A value that no schedule can beat, from cheap relaxations."""

import numpy as np

from prazo.model.objective import Cost
from prazo.model.shop import Shop
from prazo.model.timing import add_up


def lower_bound(shop: Shop, cost: Cost) -> int:
    if not shop.jobs:
        return cost(shop.settled)
    shortest = np.minimum.reduceat(shop.choice_time, shop.first_choice[:-1])
    ends = shop.release + np.add.reduceat(shortest, shop.first_operation[:-1])
    return cost(add_up(shop, enumerate(ends.tolist()), 0))
