"""The models `scenarios` and `joint`: a route, or the whole plan, may overflow in `a` scenarios.

Routes that serve a set S. In a scenario where the demand of S is above k Q, one of any k routes
that serve S overflows. Under `joint` there can be `a` such scenarios. Under `scenarios` each route
may fail in different ones, so there can be k a (Dinh, Fukasawa and Luedtke 2018).

The additive relaxation. Of any m > a scenarios, a route holds in at least m - a, so its mean load
over those is at most Q. That is at least the sum, over its customers, of the mean of each one's
m - a smallest demands in the m scenarios.
"""

from functools import cached_property
from typing import Self

import numpy as np

from routeproof.arrays import Floats, Mask, Routes, Stops
from routeproof.native.chance import Model, Packer
from routeproof.rules import wording
from routeproof.rules.chance import ChanceLoad
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.rule import Property
from routeproof.runtime.tolerances import RELAXATION_SLACK
from routeproof.uncertainty import demand


class ScenarioLoad(ChanceLoad):
    demand_models = ("scenarios",)

    @cached_property
    def rows(self) -> Floats:
        """A column per scenario."""
        return demand.scenario_matrix(self.instance, self.options)

    @cached_property
    def allowed(self) -> int:
        return demand.allowed_failures(self.options, self.rows.shape[1])

    @cached_property
    def demand(self) -> Floats:
        return additive_demand(self.rows, self.allowed)

    def overload(self, stops: Stops, capacity: float) -> str | None:
        failures = int(np.count_nonzero(self.tally(stops) > capacity))
        if failures <= self.allowed:
            return None
        return Fault(f"overflows {self._too_often(failures)}", self._share(failures))

    def packer_for(self, capacity: float, rows: Floats) -> Packer:
        return Packer(Model.SCENARIOS, rows / capacity, self.allowed)

    def _share(self, failures: int) -> Breach:
        count = self.rows.shape[1]
        return Breach("risk", None, failures / count, self.allowed / count)

    def _too_often(self, failures: int) -> str:
        return (
            f"in {failures} of {self.rows.shape[1]} scenarios, where the risk allows {self.allowed}"
        )


class JointLoad(ScenarioLoad):
    demand_models = ("joint",)
    preserves = ScenarioLoad.preserves & ~Property.INDEPENDENT_ROUTES
    _most_routes = 0

    def with_fleet(self, most_routes: int) -> Self:
        limited = type(self)(self.instance, self.options, self.fleet)
        limited.rows, limited._most_routes = self.rows, most_routes
        return limited

    @cached_property
    def lost(self) -> Mask:
        """The scenarios in which every plan fails."""
        fleet, served = self._most_routes or len(self.rows) - 1, self.rows[self.is_required]
        too_much_for_all = served.sum(axis=0) > fleet * self.capacity
        return np.asarray((served > self.capacity).any(axis=0) | too_much_for_all)

    @cached_property
    def spare(self) -> int:
        """In how many other scenarios a plan may fail."""
        return max(0, self.allowed - int(self.lost.sum()))

    def packer_for(self, capacity: float, rows: Floats) -> Packer:
        return Packer(Model.JOINT, rows * ~self.lost / capacity, self.spare)

    def _are_harmless_alone(self, capacity: float) -> Mask:
        return np.asarray(~((self.rows > capacity) & ~self.lost).any(axis=1))

    def plan_fault(self, routes: Routes) -> str | None:
        failures = int(self.overflows(self.rows, routes).any(axis=0).sum())
        if failures <= self.allowed:
            return None
        return Fault(f"Some route overflows {self._too_often(failures)}.", self._share(failures))

    def obstacle(self) -> str | None:
        overflows = (self.rows > self.capacity) & self.is_required[:, None]
        if (failures := int(overflows.any(axis=0).sum())) <= self.allowed:
            return super().obstacle()
        heavy = wording.customers(self.instance, np.flatnonzero(overflows.any(axis=1)).tolist())
        return super().obstacle() or (
            f"Even with a vehicle each, one of {heavy} overflows {self._too_often(failures)}. "
            "Raise the capacity or the accepted risk."
        )


def additive_demand(demands: Floats, allowed: int) -> Floats:
    """Demands that add up to at most the capacity on every route that keeps the rule.

    Tries the few heaviest scenarios, which is exact where all demands rise together, and then ever
    more, up to all of them, which suits independent demands.
    """
    heaviest_first = demands[:, np.argsort(-demands.sum(axis=0), kind="stable")]
    counts = np.unique(np.geomspace(1, demands.shape[1] - allowed, 8).round().astype(int))
    best = np.zeros(len(demands))
    for held in counts.tolist():
        smallest = np.partition(heaviest_first[:, : held + allowed], held - 1, axis=1)[:, :held]
        least = smallest.min(axis=1)
        # Where the demands are equal this is exactly their value, which keeps whole numbers whole.
        level = np.maximum(least, smallest.mean(axis=1) * (1 - RELAXATION_SLACK))
        best = level if level.sum() > best.sum() else best
    return best
