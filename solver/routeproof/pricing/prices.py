"""Dual values as pricing sees them, and what a pricer gives back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.model.problem import Problem
from routeproof.pricing.routes import RouteSet
from routeproof.tolerances import SUM_ERROR


@dataclass(frozen=True)
class Prices:
    """A route's reduced cost is its arcs, its waiting cost and the penalties that it runs into.

    Every plan at the node costs at least `base` plus the reduced costs of its routes.
    """

    arcs: Floats
    cuts: list[Rank1Cut]
    penalties: Floats
    base: float
    fleet_dual: float

    def bound(self, least: float, problem: Problem) -> float:
        """The Lagrangian bound, given that no route's reduced cost is below `least`."""
        counted = problem.min_routes if self.fleet_dual > 0 else problem.max_routes
        return min(
            self.base + routes * least + (routes - counted) * self.fleet_dual
            for routes in (problem.min_routes, problem.max_routes)
        )

    def room(self, least: float, problem: Problem, cutoff: float) -> float:
        """The reduced cost that a route must stay below, to be in a plan below the cutoff."""
        return cutoff - self.bound(least, problem) + least


def node_prices(problem: Problem, duals: Floats, row_terms: Sequence[float] = ()) -> Prices:
    """From the duals of the fleet and the customers. Any further duals are of other rows: they add
    `row_terms` to the base, and the caller must charge routes for them.
    """
    nodes = duals[: problem.size]
    fleet = problem.min_routes if nodes[0] > 0 else problem.max_routes
    terms = [fleet * nodes[0], *nodes[1:].tolist(), *row_terms]
    error = SUM_ERROR * float(np.abs(terms).sum() + np.abs(duals).sum())
    arcs = problem.cost - (nodes[:, None] + nodes) / 2
    return Prices(arcs, [], np.zeros(0), math.fsum(terms) - error, float(nodes[0]))


@dataclass(frozen=True)
class Priced:
    routes: RouteSet
    least: float | None
    """No route's reduced cost is below this. None after a heuristic search."""


class Pricer(Protocol):
    @property
    def stages(self) -> int:
        """Each stage looks harder than the one before. The last is exact."""

    def price(self, prices: Prices, stage: int, most: int) -> Priced:
        """Routes of negative reduced cost, cheapest first."""

    def allows(self, routes: RouteSet) -> Mask:
        """Which of these routes are worth a column."""


class PricingTooHard(Exception):
    """Exact pricing ran past its budget. This proves nothing."""
