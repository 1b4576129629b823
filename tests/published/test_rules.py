from fractions import Fraction

import pytest

import prazo
from tests.published.naive import Naive, orders_in, run, tied_line
from tests.support.shops import KINDS, random_problem


def covert(time, due, weight, now, left):
    if due <= now + time:
        priority = 1
    elif due < now + left:
        priority = Fraction(now + left - due, left - time)
    else:
        priority = 0
    return -Fraction(priority * weight, time)


# The job with the least key goes next.
KEYS = {
    "edd": lambda time, due, weight, now, left: due,
    "spt": lambda time, due, weight, now, left: time,
    "lpt": lambda time, due, weight, now, left: -time,
    "mst": lambda time, due, weight, now, left: due - time,
    "lpul": lambda time, due, weight, now, left: (-Fraction(weight, time), time),
    "spt-lpul": lambda time, due, weight, now, left: (time, -Fraction(weight, time)),
    "swpt": lambda time, due, weight, now, left: Fraction(time, weight),
    "wt-lpul": lambda time, due, weight, now, left: (-weight, -Fraction(weight, time)),
    "cr": lambda time, due, weight, now, left: Fraction(due - now, time),
    "covert": covert,
}


def naive_order(naive, key):
    order, waiting, weights = [], list(naive.jobs), naive.shop.weight
    while waiting:
        now, left = (sum(naive.work[job] for job in jobs) for jobs in (order, waiting))
        keys = [key(naive.work[job], naive.due[job], weights[job], now, left) for job in waiting]
        order.append(waiting.pop(keys.index(min(keys))))
    return order


@pytest.mark.parametrize("rule", KEYS)
def test_a_rule_matches_a_naive_one(rule):
    problems = [tied_line(seed, 14, machines=1 + seed % 3) for seed in range(12)]
    odd = ["zero times", "weights", "odd due dates"]
    problems += [random_problem(1, kind, jobs=8, having=["due dates"], without=odd) for kind in KINDS]
    for problem in problems:
        naive = Naive(problem, "makespan")
        assert orders_in(run(problem, "makespan", rule)) == naive.machine_orders(naive_order(naive, KEYS[rule]))


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        ("edd", "instant, weightless, plain, undated"),
        ("mst", "weightless, instant, plain, undated"),
        ("cr", "weightless, instant, plain, undated"),
        ("covert", "instant, plain, undated, weightless"),
        ("swpt", "instant, undated, plain, weightless"),
        ("lpul", "instant, undated, plain, weightless"),
    ],
)
def test_no_time_no_weight_and_no_due_date(rule, order):
    jobs = [
        prazo.Job("undated", [{"M": 1}]),
        prazo.Job("weightless", [{"M": 4}], due=2, weight=0),
        prazo.Job("plain", [{"M": 2}], due=5),
        prazo.Job("instant", [{"M": 0}], due=1),
    ]
    assert ", ".join(run(prazo.Problem(["M"], jobs), "makespan", rule).schedule.order) == order
