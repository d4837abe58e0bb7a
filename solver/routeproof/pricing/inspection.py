"""Pricing by looking through a list of routes."""

from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, indices_of
from routeproof.model.problem import Problem
from routeproof.native import rows
from routeproof.pricing.prices import Priced, Prices
from routeproof.pricing.routes import RouteSet
from routeproof.search.clock import Clock


@dataclass(frozen=True)
class Listing:
    """Some of an enumeration's routes. Nodes share the enumeration, and each keeps its numbers."""

    enumerated: RouteSet
    numbers: Ints

    @classmethod
    def of(cls, routes: RouteSet) -> "Listing":
        return cls(routes, np.arange(len(routes), dtype=np.int32))


class InspectionPricer:
    """Exact where the list holds every route that a better plan could use. It takes each rank-1
    cut to remember everything.
    """

    stages = 1

    def __init__(self, problem: Problem, clock: Clock, listing: Listing) -> None:
        self._problem = problem
        self._clock = clock
        self.listing = listing
        self.routes = listing.enumerated[listing.numbers]
        self._waiting = self.routes.waiting_costs(problem)

    def price(self, prices: Prices, stage: int, most: int) -> Priced:
        reduced = self.reduced_costs(prices, 0.0)
        return Priced(self.cheapest(reduced, most, 0.0), float(reduced.min(initial=0.0)))

    def allows(self, routes: RouteSet) -> Mask:
        return routes.are_elementary()

    def cheapest(self, reduced: Floats, most: int, below: float) -> RouteSet:
        chosen = indices_of(reduced < below)
        if len(chosen) > most:
            chosen = chosen[reduced[chosen] <= np.partition(reduced[chosen], most)[most]]
        return self.routes[chosen[np.argsort(reduced[chosen], kind="stable")[:most]]]

    def reduced_costs(self, prices: Prices, below: float) -> Floats:
        """Exact below `below`, and at least that elsewhere."""
        starts, stops = self.routes.starts, self.routes.stops
        cuts = [cut.native for cut in prices.cuts]
        work = 1e-4 + (2e-9 + 2.5e-9 * len(cuts) / self._problem.size) * len(stops)
        self._clock.work += work
        with self._clock.cores.borrowed_for(work) as threads:
            return rows.reduced_costs(
                self._waiting, prices.arcs, cuts, prices.penalties, starts, stops, below, threads
            )

    def keep(self, kept: Mask) -> None:
        self.listing = Listing(self.listing.enumerated, self.listing.numbers[kept])
        self.routes, self._waiting = self.routes[kept], self._waiting[kept]
