"""What methods need of a problem and its objective. Each answers with what is lacking, worded to follow "needs"."""

from prazo.language import Text
from prazo.model.objective import Cost
from prazo.model.shop import Shop
from prazo.published.magnitude import is_exact_in_floats
from prazo.solving.method import Need


def due_dates(shop: Shop, _: Cost) -> Text | None:
    return None if shop.has_due.any() else Text("due dates, and no job has one")


def one_direction(shop: Shop, _: Cost) -> Text | None:
    if shop.stages is None:
        return Text("a flow shop, where all jobs pass the machines in one direction")
    return None


def one_job_order(shop: Shop, cost: Cost) -> Text | None:
    """A shop where it makes sense for all machines to take the jobs in one order."""
    return None if shop.permutation or shop.kind == "single machine" else one_direction(shop, cost)


def one_step(shop: Shop, _: Cost) -> Text | None:
    if shop.operations > shop.jobs:
        return Text("a single machine or parallel machines, where each job has one step")
    return None


def no_choices(shop: Shop, _: Cost) -> Text | None:
    return Text("one machine for each step, and here some steps have a choice") if shop.has_choices else None


def no_setups(shop: Shop, _: Cost) -> Text | None:
    return Text("a shop with no setups") if shop.has_setups else None


def no_breaks(shop: Shop, _: Cost) -> Text | None:
    return Text("machines with no shifts and no downtime") if shop.has_breaks else None


def makespan_alone(_: Shop, cost: Cost) -> Text | None:
    return None if cost.factors.keys() == {"makespan"} else Text("the objective makespan")


def modest_numbers(shop: Shop, cost: Cost) -> Text | None:
    if not is_exact_in_floats(shop, cost):
        return Text("times and weights with fewer digits, so that the solver's sums are exact")
    return None


def most_jobs(most: int) -> Need:
    def need(shop: Shop, _: Cost) -> Text | None:
        if shop.jobs > most:
            return Text("{most} jobs at most, and there are {jobs}", most=most, jobs=shop.jobs)
        return None

    return need
