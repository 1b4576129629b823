"""Searching over every machine's own order, and over the choice of machine."""

import numpy as np

from prazo.kernels import operation_moves as moves
from prazo.kernels.compiling import Array
from prazo.kernels.critical_path import tabu_search
from prazo.kernels.graph import Graph, Network
from prazo.kernels.lanes import LANES, aligned
from prazo.kernels.listing import NONE, Drops, Index, Routes
from prazo.kernels.side_by_side import Bank, Queues, Ruin, ruin_and_recreate
from prazo.kernels.trial import SHOP_ROWS
from prazo.model.shop import Shop
from prazo.search.arrays import indices, new_trial, new_walk, plant_of
from prazo.search.orders import operations_by_job
from prazo.search.pricing import Pricing
from prazo.search.walkers import Walker

_CYCLE = 30.0
_TENURE, _PATIENCE = 8, 20_000


class ListingWalker(Walker):
    """A walker whose orders are listings."""

    def listing(self, order: Array) -> Array:
        return order.astype(np.int64)

    def order(self, listing: Array) -> Array:
        return listing

    def order_by_job(self, job_order: Array) -> Array:
        shop = self.pricing.shop
        quickest = np.lexsort((shop.choice_time, shop.choice_operation))[shop.first_choice[:-1]]
        return quickest[operations_by_job(shop, job_order)]


class OperationWalker(ListingWalker):
    """With `dispatching`, each operation goes to the machine where it ends first, and moves change only the order."""

    kernel = moves.anneal_operations
    earns_rebates = True

    def __init__(self, pricing: Pricing, random: np.random.Generator, *, dispatching: bool = False) -> None:
        super().__init__(pricing)
        shop = pricing.shop
        plant, machine_rows = plant_of(pricing)
        size, job = shop.operations, shop.operation_job[shop.choice_operation]
        most_drops = min(LANES * size, LANES * 2 * moves.LONGEST_BLOCK * int(np.diff(shop.first_operation).max()))
        routes = Routes(
            plant=plant,
            operation=indices(shop.choice_operation),
            job=indices(job),
            is_last=shop.choice_operation + 1 == shop.first_operation[job + 1],
            first_option=indices(shop.first_choice[shop.choice_operation] if dispatching else np.arange(len(job))),
            option_stop=indices(
                shop.first_choice[shop.choice_operation + 1] if dispatching else np.arange(len(job)) + 1
            ),
            chosen=aligned((size + most_drops) * LANES, pricing.dtype),
            first_job_row=SHOP_ROWS + len(machine_rows),
            ends=aligned((size + most_drops) * LANES, pricing.dtype),
        )
        self.walk = new_walk(size, 1, random)
        index = Index(_zeros(size), np.zeros(size, pricing.dtype), _zeros(size), _zeros(size), _zeros(shop.machines))
        drops = Drops(
            lifted=_zeros(size),
            touched=_zeros(shop.jobs),
            first=_zeros(size + 1) + NONE,
            count=_zeros(1),
            **{name: _zeros(most_drops) for name in ("following", "choice", "origin", "lane")},
        )
        mover = moves.Mover(
            listing=self.walk.order,
            places=index,
            drops=drops,
            chance=self.walk.chance,
            menu=_menu(shop),
            first_operation=plant.first_operation,
            first_choice=plant.first_choice,
            machine=plant.machine,
            time=plant.time,
            operation=routes.operation,
            job=routes.job,
            blocks=shop.has_setups,
            culprits=_zeros(size),
        )
        trial = new_trial(pricing, np.concatenate([machine_rows, shop.release]), size + most_drops, 1)
        self.arguments = routes, pricing.goal, trial, self.walk, mover
        self.cycle_work = _CYCLE * size**2 * (1000 + size * (2 + plant.work_per_choice))


def _zeros(size: int) -> Array:
    return np.zeros(size, np.uint32)


def _menu(shop: Shop) -> Array:
    if shop.permutation and shop.operations > shop.jobs:
        return indices([moves.REORDER_JOBS])
    by_job = 2 if shop.stages is not None and shop.operations > shop.jobs else int(shop.operations > shop.jobs)
    shares = {
        moves.SHIFT: 3,
        moves.EXCHANGE: 3 if shop.has_choices else 1,
        moves.REASSIGN: 3 * shop.has_choices,
        moves.SWAP_JOBS: by_job,
        moves.MOVE_JOB: by_job,
    }
    return indices(np.repeat(list(shares), list(shares.values())))


def has_one_longest_path(pricing: Pricing) -> bool:
    """Whether the cost is the length of a longest path whose arcs do not depend on their neighbours or on the date."""
    shop = pricing.shop
    return pricing.is_one_peak and not shop.has_setups and not shop.has_breaks and not shop.permutation


class TabuWalker(ListingWalker):
    kernel = tabu_search

    def __init__(self, pricing: Pricing, random: np.random.Generator) -> None:
        super().__init__(pricing)
        shop, far_below = pricing.shop, -(2**62)
        none = size = shop.operations
        firsts, lasts = shop.first_operation[:-1], shop.first_operation[1:] - 1
        job_before, job_after = np.arange(size) - 1, np.arange(size) + 1
        job_before[firsts] = job_after[lasts] = none
        release, delivery = np.zeros(size, np.int64), np.full(size, far_below)
        release[firsts] = shop.release
        delivery[lasts], floor = pricing.path_ends(far_below)
        net = Network(
            job_before=indices(job_before),
            job_after=indices(job_after),
            release=release,
            delivery=delivery,
            first_choice=indices(shop.first_choice),
            machine=indices(shop.choice_machine),
            time=shop.choice_time.copy(),
            operation=indices(shop.choice_operation),
            machine_ready=shop.machine_ready.copy(),
            floor=floor,
            price=float(sum(pricing.cost.factors.values())),
            tenure=_TENURE + shop.jobs // shop.machines // 2,
            patience=_PATIENCE,
        )
        graph = Graph(
            choice=_zeros(size + 1),
            time=np.zeros(size + 1, np.int64),
            before=_zeros(size + 1),
            after=_zeros(size + 1),
            first_on=_zeros(shop.machines),
            end=np.zeros(size + 1, np.int64),
            tail=np.full(size + 1, far_below),
            rank=_zeros(size + 1),
            ranked=_zeros(size),
            path=_zeros(size),
            scratch=_zeros(size),
            marked=np.zeros(size + 1, bool),
            tabu=np.zeros(2**14, np.int64),
            tabu_choice=np.zeros(len(shop.choice_machine), np.int64),
            clock=np.zeros(1, np.int64),
            kept=_zeros(size),
        )
        self.walk = new_walk(size, 1, random)
        self.arguments = net, graph, self.walk
        self.cycle_work = 1e5 * size**2


def only_loads_count(pricing: Pricing) -> bool:
    """Whether the cost is the largest load among parallel machines that never wait."""
    shop = pricing.shop
    waits = shop.has_breaks or shop.release.max() > shop.machine_ready.min()
    return shop.kind == "parallel machines" and pricing.uses_only("makespan") and not waits


class LoadWalker(ListingWalker):
    kernel = ruin_and_recreate

    def __init__(self, pricing: Pricing, random: np.random.Generator) -> None:
        super().__init__(pricing)
        shop = pricing.shop
        plant, rows = plant_of(pricing)
        bank = Bank(
            first_choice=plant.first_choice,
            quickest=indices(np.lexsort((random.random(len(plant.time)), plant.time, shop.choice_operation))),
            job=indices(shop.choice_operation),
            machine=plant.machine,
            time=plant.time,
            family=plant.family,
            setups_into=indices(plant.setups_into),
            setups=plant.setups,
            no_family=indices(rows[1::2]),
            ready=shop.machine_ready.copy(),
            has_setups=plant.families > 0,
            least_makespan=shop.settled.makespan,
            price=pricing.goal.makespan,
        )

        def queues() -> Queues:
            return Queues(np.zeros((shop.machines, shop.jobs), np.uint32), _zeros(shop.machines), bank.ready.copy())

        ruin = Ruin(
            _zeros(shop.jobs),
            _zeros(shop.machines),
            np.zeros(shop.machines, bool),
            _zeros(1),
            queues(),
            np.zeros(shop.machines),
        )
        self.walk = new_walk(shop.jobs, 1, random)
        self.arguments = bank, queues(), ruin, self.walk
        self.cycle_work = 1e7 + 5e3 * shop.jobs**3  # penalties take a while to build up
