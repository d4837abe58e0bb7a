"""The models `scenarios` and `joint`: a route, or the whole plan, may overflow in `a` scenarios.

Routes that serve a set S. In a scenario where the demand of S is above k Q, one of any k routes
that serve S overflows. Under `joint` there can be `a` such scenarios. Under `scenarios` each route
may fail in different ones, so there can be k a (Dinh, Fukasawa and Luedtke 2018).

The additive relaxation. Of any m > a scenarios, a route holds in at least m - a, so its mean load
over those is at most Q. That is at least the sum, over its customers, of the mean of each one's
m - a smallest demands in the m scenarios.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Mask, Route, Routes
from routeproof.heuristics.load_rules import joint_loads, scenario_loads
from routeproof.native.chance import Model, Packer
from routeproof.native.local_search import LoadRule
from routeproof.tolerances import RELAXATION_SLACK
from routeproof.uncertainty.problem import ChanceProblem, route_loads


@dataclass(frozen=True, eq=False, kw_only=True)
class ScenarioProblem(ChanceProblem):
    """`rows` has a column per scenario."""

    allowed: int

    @cached_property
    def load_rule(self) -> LoadRule:
        return scenario_loads(self.rows, self.allowed, self.capacity)

    def load_fault(self, route: Route) -> str | None:
        failures = int(np.count_nonzero(self.tally(route) > self.capacity))
        return f"overflows {self.too_often(failures)}" if failures > self.allowed else None

    @cached_property
    def packer(self) -> Packer:
        return Packer(Model.SCENARIOS, self.rows / self.capacity, self.allowed)

    def too_often(self, failures: int) -> str:
        return (
            f"in {failures} of {self.rows.shape[1]} scenarios, where the risk allows {self.allowed}"
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class JointProblem(ScenarioProblem):
    couples_routes = True

    @cached_property
    def load_rule(self) -> LoadRule:
        return joint_loads(self.rows, self.allowed, self.capacity)

    @cached_property
    def lost(self) -> Mask:
        """The scenarios in which every plan fails."""
        return lost_scenarios(self.rows, self.capacity, self.max_routes)

    @cached_property
    def spare(self) -> int:
        """In how many other scenarios a plan may fail."""
        return max(0, self.allowed - int(self.lost.sum()))

    @cached_property
    def packer(self) -> Packer:
        return Packer(Model.JOINT, self.rows * ~self.lost / self.capacity, self.spare)

    def shared_fault(self, routes: Routes) -> str | None:
        failures = int((route_loads(self.rows, routes) > self.capacity).any(axis=0).sum())
        if failures <= self.allowed:
            return None
        return f"Some route overflows {self.too_often(failures)}."


def lost_scenarios(demands: Floats, capacity: float, fleet: int) -> Mask:
    too_much_for_all = demands.sum(axis=0) > fleet * capacity
    return np.asarray((demands > capacity).any(axis=0) | too_much_for_all)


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
