"""What a vehicle carries must fit its capacity: mean demands, or each customer's quantile."""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np

from routeproof.arrays import Floats, Mask, Route, Routes, Stops
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.model.result import Result
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.resource import Resource
from routeproof.rules.rule import BY_RESOURCES, Property, Rule
from routeproof.runtime.tolerances import LIMIT_SLACK
from routeproof.uncertainty import demand
from routeproof.uncertainty.reliability import Trials


class Load(Rule):
    """A subclass may be stricter, as long as a further stop never mends an overload."""

    name = "the capacity"
    demand_models: ClassVar[tuple[str, ...]] = ("mean", "quantile")
    preserves = BY_RESOURCES | Property.REVERSIBLE
    fingerprint = ""

    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        return options.variant != "relief" and options.demand_model in cls.demand_models

    @cached_property
    def capacities(self) -> list[float]:
        """By type, with room for rounding added: compare and divide without a tolerance."""
        return [vehicle.capacity * (1 + LIMIT_SLACK) for vehicle in self.fleet]

    @cached_property
    def capacity(self) -> float:
        return max(self.capacities)

    @cached_property
    def demand(self) -> Floats:
        """By node. On a route that keeps the rule, they add up to at most its own capacity."""
        if self.options.demand_model == "quantile":
            return demand.quantiles(self.instance, self.options)
        return demand.means(self.instance)

    def no_larger(self, vehicle_type: int) -> list[int]:
        """The types that can carry no more than this one."""
        own = self.capacities[vehicle_type]
        return [kind for kind, capacity in enumerate(self.capacities) if capacity <= own]

    def demand_on(self, vehicle_type: int) -> Floats:
        """At least `demand`, and the same holds of them on the routes of this type."""
        return self.demand

    def resources(self, vehicle_type: int) -> list[Resource]:
        amounts, capacity = self.demand_on(vehicle_type), self.capacities[vehicle_type]
        return [Resource.at_stops(amounts, capacity)] if amounts.any() else []

    def route_faults(self, route: Route) -> list[str]:
        fault = self.overload(route.stops, self.capacities[route.vehicle_type])
        return [fault] if fault else []

    def overload(self, stops: Stops, capacity: float) -> str | None:
        """Why one vehicle cannot carry these customers' demand, in whatever order, if it cannot."""
        load = self.demand[list(stops)].sum()
        if load <= capacity:
            return None
        if self.options.demand_model == "quantile":
            return self._too_much_room(load, capacity)
        carried, room = self._measured(f"{load:.12g}"), self._measured(_as_given(capacity))
        text = f"carries {carried}, more than the capacity of {room}"
        return Fault(text, self._breach("capacity", load, capacity))

    def _measured(self, figure: str) -> str:
        return wording.measured(figure, "capacity", self.instance, self.options)

    def vehicles_needed(self, stops: Stops) -> int:
        """A lower bound on the number of routes that visit these customers."""
        return loads_in(self.demand, stops, self.capacity)

    def obstacle(self) -> str | None:
        required = np.flatnonzero(self.is_required).tolist()
        heavy = [stop for stop in required if self.overload([stop], self.capacity)]
        if not heavy:
            return None
        worst = max(heavy, key=lambda stop: self.demand[stop])
        is_exact = Property.EXACT_RESOURCES in self.preserves
        least = self._measured(wording.at_least(self.demand[worst]))
        needed = f" to at least {least}" if is_exact else ""
        return (
            f"No vehicle can carry the demand of {wording.customers(self.instance, heavy)}: "
            f"a route to {self.id_of(worst)} alone {self.overload([worst], self.capacity)}. "
            f"Raise the capacity{needed}, or split the demand over several stops."
        )

    def describe(self, routes: Routes, result: Result) -> Result:
        if not self._is_uncertain:
            return result
        return self._trials.assess(result, lambda demands: self.overflows(demands, routes))

    def overflows(self, demands: Floats, routes: Routes) -> Mask:
        """A row per route, and a column for each of those of `demands`."""
        capacities = np.array([self.capacities[route.vehicle_type] for route in routes])
        return route_loads(demands, [route.stops for route in routes]) > capacities[:, None]

    @cached_property
    def _is_uncertain(self) -> bool:
        options = self.options
        return options.demand_model != "mean" or demand.is_uncertain(self.instance, options)

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self.instance, self.options)

    def _too_much_room(self, room: float, capacity: float) -> str:
        text = (
            f"needs room for {room:.7g} at a risk of {self.options.risk:g}, "
            f"more than the capacity of {_as_given(capacity)}"
        )
        return Fault(text, self._breach("margin", room, capacity))

    def _breach(self, rule: str, amount: float, capacity: float) -> Breach:
        return Breach(rule, None, amount, float(_as_given(capacity)), self.instance.load_names[0])


def loads_in(amounts: Floats, stops: Stops, capacity: float) -> int:
    """At least one. More than any fleet is reported as the number of nodes, to keep it small."""
    return max(1, math.ceil(min(float(amounts[list(stops)].sum()) / capacity, len(amounts))))


def route_loads(demands: Floats, routes: list[Stops]) -> Floats:
    """A row per route."""
    loads = [demands[list(stops)].sum(axis=0) for stops in routes]
    return np.array(loads).reshape(len(routes), demands.shape[1])


def _as_given(capacity: float) -> str:
    return f"{capacity / (1 + LIMIT_SLACK):.12g}"
