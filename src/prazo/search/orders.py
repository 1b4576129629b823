"""Between machine orders and the lists that the kernels work on.

A *listing* holds each operation's choice, in an order that both jobs and machines agree with.
"""

from heapq import heapify, heappop, heappush
from itertools import pairwise

import numpy as np

from prazo.kernels.compiling import Array
from prazo.model.shop import Orders, Shop


def orders_of(shop: Shop, listing: Array) -> Orders:
    machines = shop.choice_machine[listing]
    operations = shop.choice_operation[listing][np.argsort(machines, kind="stable")]
    return [
        part.tolist() for part in np.split(operations, np.cumsum(np.bincount(machines, minlength=shop.machines))[:-1])
    ]


def operations_by_job(shop: Shop, job_order: Array) -> Array:
    """All operations, job after job."""
    counts = np.diff(shop.first_operation)[job_order]
    return np.arange(shop.operations) + np.repeat(
        shop.first_operation[job_order] - (np.cumsum(counts) - counts), counts
    )


def listing_of(shop: Shop, orders: Orders) -> Array:
    """With `permutation`, the listing goes job by job."""
    machine_of = np.zeros(shop.operations, np.int64)
    for machine, order in enumerate(orders):
        machine_of[order] = machine
    chosen = np.flatnonzero(shop.choice_machine == machine_of[shop.choice_operation])
    job_of = shop.operation_job.tolist()
    if shop.permutation:
        jobs = [[job_of[operation] for operation in order] for order in orders]
        return chosen[operations_by_job(shop, np.array(_merge(shop.jobs, jobs)))]
    routes = [list(range(first, stop)) for first, stop in pairwise(shop.first_operation.tolist())]
    return chosen[_merge(shop.operations, orders + routes)]


def job_order_of(shop: Shop, listing: Array) -> Array:
    """Jobs in the order of their first operations."""
    operations = shop.choice_operation[listing]
    jobs = shop.operation_job[operations]
    return jobs[operations == shop.first_operation[jobs]]


def _merge(count: int, chains: list[list[int]]) -> list[int]:
    """One order of `count` items that keeps each chain's, and advances all chains at about the same rate."""
    followers: list[list[int]] = [[] for _ in range(count)]
    waits_for, depth = [0] * count, [0] * count
    for chain in chains:
        for before, item in pairwise(chain):
            if before != item:
                followers[before].append(item)
                waits_for[item] += 1
    ready = [(0, item) for item in range(count) if not waits_for[item]]
    heapify(ready)
    merged = []
    while ready:
        _, item = heappop(ready)
        merged.append(item)
        for follower in followers[item]:
            waits_for[follower] -= 1
            depth[follower] = max(depth[follower], depth[item] + 1)
            if not waits_for[follower]:
                heappush(ready, (depth[follower], follower))
    return merged
