"""A kernel together with its state, so that one cooling schedule can drive any of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from prazo.kernels import compiling
from prazo.kernels.compiling import Array
from prazo.kernels.walk import Walk
from prazo.search.pricing import Pricing


class Walker(ABC):
    """Walks from schedule to schedule. An *order* is a schedule in the walker's own terms."""

    walk: Walk
    kernel: Callable[..., int]
    arguments: tuple[Any, ...]
    """The kernel's first arguments. The temperature and the allowance of work follow."""
    cycle_work: float
    """About the work past which cooling more slowly gains less than cooling once more."""
    offset: float = 0.0
    """What the kernel's cost leaves out."""
    earns_rebates = False
    """Whether the kernel's second argument is a `Goal` whose grace it heeds."""

    def __init__(self, pricing: Pricing) -> None:
        self.pricing = pricing

    @abstractmethod
    def listing(self, order: Array) -> Array:
        """An order as a listing."""

    @abstractmethod
    def order(self, listing: Array) -> Array:
        """The order that comes nearest to a listing."""

    def order_by_job(self, job_order: Array) -> Array:
        """The order that comes nearest to running whole jobs in turn."""
        return job_order

    def load(self, on_compile: Callable[[], None]) -> None:
        compiling.load(type(self).kernel, (*self.arguments, 1.0, 0), on_compile)

    def step(self, heat: float, allowance: int) -> int:
        arguments = self.arguments
        if self.earns_rebates and self.pricing.is_flat:
            arguments = arguments[0], arguments[1]._replace(grace=self.pricing.grace_at(heat)), *arguments[2:]
            self.walk.status["marks"] = 0  # what was costed under another grace no longer holds
        return type(self).kernel(*arguments, float(heat), allowance)

    def go_to(self, order: Array) -> float:
        """Start afresh from an order, and return its cost."""
        self.walk.order[:] = order
        self.walk.status["marks"], self.walk.status["best_cost"] = 0, np.inf
        self.step(1.0, 0)
        return self.best_cost

    @property
    def best_cost(self) -> float:
        """The least since `go_to`."""
        return float(self.walk.status[0]["best_cost"]) + self.offset
