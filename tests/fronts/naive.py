"""Leite's procedures as the paper prints them, on lists, and fronts by exhaustive search."""

import math
import random
from fractions import Fraction

import prazo
from prazo.model.objective import Cost, Objective, measures_of
from prazo.model.problem import has_due_dates
from prazo.model.ticks import shop_of
from prazo.model.timing import add_up, time_jobs
from tests.support.oracle import every_timing

PAIR = ("makespan", "max-tardiness")


def line(seed, jobs, machines=3, longest=30):
    """A flow shop whose two measures conflict. Short times make many ties."""
    rng = random.Random(seed)
    times = [[rng.randint(1, longest) for _ in range(machines)] for _ in range(jobs)]
    span = (jobs + machines) * (longest + 1) // 2
    return prazo.Problem.flow_shop(times, due=[rng.randint(0, span) for _ in times])


def some_measures(seed, problem, count):
    names = [name for name in prazo.MEASURES if name != "max-lateness" or has_due_dates(problem)]
    return random.Random(seed).sample(names, count)


def undominated(points):
    points = set(points)
    return sorted(
        one
        for one in points
        if not any(other != one and all(a <= b for a, b in zip(other, one, strict=True)) for other in points)
    )


def true_front(problem, measures):
    shop = shop_of(problem)
    every = (measures_of(shop, timing.totals) for timing in every_timing(shop))
    return undominated(tuple(values[name] for name in measures) for values in every)


def moved(order, own, place):
    rest = order[:own] + order[own + 1 :]
    return [*rest[:place], order[own], *rest[place:]]


def insertions(order, own):
    return [moved(order, own, place) for place in range(len(order)) if place not in (own - 1, own)]


def swaps(order, own):
    return [
        [*order[:own], order[place], *order[own + 1 : place], order[own], *order[place + 1 :]]
        for place in range(own + 1, len(order))
    ]


class OutOfEvaluationsError(Exception):
    pass


class Leite:
    def __init__(self, problem, measures=PAIR):
        self.problem, self.shop = problem, shop_of(problem)
        self.costs = [Cost.of(self.shop, Objective(name)) for name in measures]
        self.seen, self.evaluations, self.allowed = {}, 0, math.inf
        self.weight = self.best = None

    def point(self, order):
        timing, after_last = time_jobs(self.shop, order), self.shop.first_operation[1:].tolist()
        totals = add_up(self.shop, [(job, timing.end[after_last[job] - 1]) for job in order], sum(timing.setup))
        return tuple(cost(totals) * cost.unit for cost in self.costs)

    def value(self, point):
        return self.weight * point[0] + (1 - self.weight) * point[1]

    def costed(self, orders):
        """One job's moves. The count is looked at only between two jobs, and not before there is a full order."""
        if self.best and self.evaluations >= self.allowed:
            raise OutOfEvaluationsError
        points = [self.point(order) for order in orders]
        for point, order in zip(points, orders, strict=True):
            if len(order) == self.shop.jobs:
                self.seen.setdefault(point, order)
                self.evaluations += 1
        return [(self.value(point), order) for point, order in zip(points, orders, strict=True)]

    def go_to(self, moves):
        """The first of the best."""
        value, order, *rest = min(moves, key=lambda move: move[0])
        if len(order) == self.shop.jobs and (self.best is None or value < self.value(self.best)):
            self.best = self.point(order)
        return value, order, *rest

    def neh(self, rule="lpt"):
        jobs = self.problem.jobs
        work = [sum(min(times.values()) for times in job.operations) for job in jobs]
        slack = [(job.due is None, (job.due or 0) - own) for job, own in zip(jobs, work, strict=True)]
        order = []
        for job in sorted(range(len(jobs)), key=lambda job: -work[job] if rule == "lpt" else slack[job]):
            value, order = self.go_to(self.costed([[*order[:at], job, *order[at:]] for at in range(len(order) + 1)]))
        return value, order

    def vnd(self, value, order, neighbourhoods):
        turn = 0
        while turn < len(neighbourhoods):
            moves = [move for own in range(len(order)) for move in self.costed(neighbourhoods[turn](order, own))]
            if min(cost for cost, _ in moves) < value:
                (value, order), turn = self.go_to(moves), 0
            else:
                turn += 1
        return order

    def greedy_grasp(self, neighbourhoods):
        while True:
            self.vnd(*self.neh(), neighbourhoods)

    def tabu(self, tenure):
        order, moved_lately = self.vnd(*self.neh(), [swaps]), []
        while True:
            allowed = [
                (value, neighbour, job)
                for own, job in enumerate(order)
                for value, neighbour in self.costed(insertions(order, own))
                if job not in moved_lately[-tenure:] or value < self.value(self.best)
            ]
            _, order, job = self.go_to(allowed) if allowed else (None, order, None)
            moved_lately.append(job)

    def front(self, procedure, *arguments, directions=10, weights="influenced", evaluations=None):
        """Each undominated point, with the first job order that gave it."""
        waiting, ends = [Fraction(1), Fraction(0)], []
        for turn in range(1, directions + 1):
            self.weight, self.best = waiting.pop(0), None
            self.allowed = Fraction(turn * evaluations, directions) if evaluations else math.inf
            try:
                procedure(self, *arguments)
            except OutOfEvaluationsError:
                if self.evaluations >= evaluations:
                    break
            ends.append(self.best)
            if turn == 2:
                one, other = ((first + second) / 2 for first, second in zip(*ends, strict=True))
                if weights == "linear" or one <= 0 or other <= 0:
                    one = other = 1
                if weights == "balanced":
                    one, other = other, one
                shares = [Fraction(step, directions - 1) for step in range(1, directions - 1)]
                waiting = [k * one / (k * one + (1 - k) * other) for k in shares]
        return {
            tuple(map(float, point)): tuple(self.problem.jobs[job].name for job in self.seen[point])
            for point in undominated(self.seen)
        }
