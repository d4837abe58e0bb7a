"""Problems whose demand is uncertain, and the two models that plan on one figure per customer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Ints, Route, Routes
from routeproof.model.problem import Problem
from routeproof.model.result import Result
from routeproof.uncertainty.reliability import Trials


@dataclass(frozen=True, eq=False, kw_only=True)
class UncertainProblem(Problem):
    """Plans on `demand` as it stands, and reports how often the plan holds."""

    trials: Trials

    def describe(self, routes: Routes, result: Result) -> Result:
        def overflows(demands: Floats) -> np.ndarray:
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

    @abstractmethod
    def vehicles_for(self, tallies: Floats) -> Ints:
        """For each tally, a lower bound on the routes that serve a set of customers that has it."""

    @cached_property
    def everyone(self) -> range:
        return range(1, self.size)

    def tally(self, stops: Route) -> Floats:
        return np.asarray(self.rows[list(stops)].sum(axis=0))

    def vehicles_needed(self, stops: Route) -> int:
        by_tally = int(self.vehicles_for(self.tally(stops)[None])[0])
        return max(by_tally, super().vehicles_needed(stops))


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
