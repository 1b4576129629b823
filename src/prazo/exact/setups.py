"""The least setup that an operation, or all the operations of a group of machines, must be given."""

from dataclasses import dataclass

import numpy as np

from prazo.model.limits import TICKS
from prazo.model.numbers import Ints
from prazo.model.shop import Shop

_MOST_TABLE_CELLS = 5_000_000
_MOST_ASSIGNED = 300


def by_label(labels: Ints) -> dict[int, Ints]:
    """The places at which each label stands, in order."""
    order = np.argsort(labels, kind="stable")
    distinct, firsts = np.unique(labels[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, firsts[1:]), strict=False))


@dataclass(frozen=True)
class LeastSetups:
    """For each choice, the shortest setup that it can have in some place on its machine."""

    first: Ints
    later: Ints
    entering: Ints
    """After another family."""

    @property
    def anywhere(self) -> Ints:
        return np.minimum(self.first, self.later)

    @classmethod
    def of(cls, shop: Shop) -> "LeastSetups":
        first, later, entering = (np.zeros(len(shop.choice_machine), np.int64) for _ in range(3))
        whole_tables: dict[int, Ints] = {}
        for machine, choices in by_label(shop.choice_machine).items() if shop.has_setups else ():
            table = shop.setup_times[machine]
            families, row, counts = np.unique(shop.choice_family[choices], return_inverse=True, return_counts=True)
            if len(families) ** 2 * shop.machines <= _MOST_TABLE_CELLS:
                from_other = _least_from_another(table[np.ix_(families, families)])
            else:
                if id(table) not in whole_tables:
                    whole_tables[id(table)] = _least_from_another(table)
                from_other = whole_tables[id(table)][families]
            first[choices] = shop.first_setups[machine][families][row]
            entering[choices] = from_other[row]
            later[choices] = np.where(counts > 1, np.minimum(table.diagonal()[families], from_other), from_other)[row]
        return cls(first, later, entering)


def _least_from_another(table: Ints) -> Ints:
    return np.asarray(table.min(axis=0, initial=int(table.max()), where=~np.eye(len(table), dtype=np.bool_)))


def least_total(shop: Shop, least: LeastSetups, choices: Ints, times: Ints, effort: int) -> int:
    """A bound on the sum of setups and `times` over a group of machines. `choices` must be all that the group has."""
    operations, starts, row = np.unique(shop.choice_operation[choices], return_index=True, return_inverse=True)
    machines = by_label(shop.choice_machine[choices])
    first, later, entering = (
        np.minimum.reduceat(times[choices] + setups[choices], starts)
        for setups in (least.first, least.later, least.entering)
    )
    families = shop.choice_family[choices]
    labels, entry = families[starts], np.zeros(int(families.max()) + 1, np.int64)
    if (families == labels[row]).all():  # each family is entered at least once
        entry[labels] = TICKS
        np.minimum.at(entry, labels, entering - later)
    # One operation comes first on its machine, and one more may on each other machine.
    savings = np.sort(later + entry[labels] - first)[::-1][: len(machines)]
    total = int(later.sum() + entry.sum() - savings[0] - savings[1:].clip(0).sum())
    count = len(operations)
    if count > min(_MOST_ASSIGNED, effort) or count * len(choices) > _MOST_TABLE_CELLS:
        return total

    # Each operation has a predecessor of its own: another operation, or the start of a machine.
    costs = np.full((count, count + len(machines)), TICKS // (count + 1), np.int64)
    for column, (machine, here) in enumerate(machines.items(), count):
        own, pairs = times[choices[here]], np.ix_(row[here], row[here])
        after = shop.setup_times[machine][np.ix_(families[here], families[here])].T + own[:, None]
        np.fill_diagonal(after, TICKS)
        costs[pairs] = np.minimum(costs[pairs], after)
        costs[row[here], column] = own + least.first[choices[here]]
    return max(total, least_assignment(costs, effort))


def least_assignment(costs: Ints, effort: int) -> int:
    """The cheapest way to give each row its own column, by shortest augmenting paths.

    After `effort` steps, the rows that are left count their cheapest column, which is still a lower bound.
    """
    row_price, column_price = costs.min(axis=1), np.zeros(costs.shape[1], np.int64)
    owner = np.full(costs.shape[1], -1)
    for new_row in range(len(costs)):
        if effort <= 0:
            break
        distance = costs[new_row] - row_price[new_row] - column_price
        came_from, unseen = np.full(len(owner), -1), np.ones(len(owner), np.bool_)
        while True:
            effort -= 1
            # Among equally near columns, a free one ends the path soonest.
            column = int(np.where(unseen, 2 * distance + (owner >= 0), np.iinfo(np.int64).max).argmin())
            if (row := owner[column]) < 0:
                break
            unseen[column] = False
            through = costs[row] - column_price + (distance[column] - row_price[row])
            nearer = through < distance
            distance[nearer], came_from[nearer] = through[nearer], column
        gains = distance[column] - distance[~unseen]
        row_price[owner[~unseen]] += gains
        column_price[~unseen] -= gains
        row_price[new_row] += distance[column]
        while came_from[column] >= 0:
            owner[column], column = owner[came_from[column]], came_from[column]
        owner[column] = new_row
    return int(sum(row_price.tolist()) + sum(column_price.tolist()))
