"""Problems whose demand is uncertain, and the two models that plan on one figure per customer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Route, Routes
from routeproof.model.problem import Problem
from routeproof.model.result import Result
from routeproof.native.chance import Packer
from routeproof.search.clock import Clock
from routeproof.uncertainty.reliability import Trials

_USUAL_WIDTH = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class UncertainProblem(Problem):
    """Plans on `demand` as it stands, and reports how often the plan holds."""

    trials: Trials

    def describe(self, routes: Routes, result: Result) -> Result:
        def overflows(demands: Floats) -> Mask:
            return route_loads(demands, routes) > self.capacity

        return self.trials.assess(super().describe(routes, result), overflows)


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantileProblem(UncertainProblem):
    """`demand` holds each customer's quantile."""

    def load_fault(self, route: Route) -> str | None:
        load = self.demand[list(route)].sum()
        if load <= self.capacity:
            return None
        return too_much_room(self, load)


@dataclass(frozen=True, eq=False, kw_only=True)
class ChanceProblem(UncertainProblem, ABC):
    """Whether a route holds depends on its tally: the sum of its customers' `rows`.

    No sum of one number per customer can say that, so `demand` is only a relaxation.
    """

    rows: Floats

    relaxes_loads: ClassVar[bool] = True

    @cached_property
    @abstractmethod
    def packer(self) -> Packer:
        """Bounds the vehicles for a set by its tally, and by trying the ways to share it out."""

    def tally(self, stops: Route) -> Floats:
        return np.asarray(self.rows[list(stops)].sum(axis=0))

    def vehicles_needed(self, stops: Route, placements: int = 1000) -> int:
        # The packer's arithmetic is a little generous, so a set just too heavy is caught here.
        known = max(super().vehicles_needed(stops), 2 if self.load_fault(stops) else 1)
        return self.packer.vehicles_needed(list(stops), known, self.affordable(placements))

    def may_hold(self, starts: Ints, stops: Ints, clock: Clock) -> Mask:
        held, batch = np.zeros(len(starts) - 1, dtype=bool), self.affordable(100_000)
        for first in range(0, len(held), batch):
            clock.check()
            held[first : first + batch] = self.packer.may_hold(starts[first:][: batch + 1], stops)
        clock.work += len(stops) * (1e-8 + 3e-10 * self.rows.shape[1])
        return held

    def affordable(self, placements: int) -> int:
        """Fewer, where many scenarios make each one slow."""
        return placements * _USUAL_WIDTH // max(_USUAL_WIDTH, self.rows.shape[1])


def route_loads(demands: Floats, routes: Routes) -> Floats:
    """A row per route."""
    loads = [demands[list(route)].sum(axis=0) for route in routes]
    return np.array(loads).reshape(len(routes), demands.shape[1])


def too_much_room(problem: Problem, room: float) -> str:
    options = problem.options
    return (
        f"needs room for {room:.7g} at a risk of {options.risk:g}, "
        f"more than the capacity of {options.capacity:.12g}"
    )
