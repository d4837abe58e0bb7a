"""Limits on a sum over a route's legs: its distance, its driving time and its stops."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from routeproof.arrays import Floats, Route
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.resource import Resource
from routeproof.rules.rule import BY_RESOURCES, Property, Rule
from routeproof.rules.vehicle_type import VehicleType, along
from routeproof.runtime.tolerances import LIMIT_SLACK


class RouteLimit(Rule):
    """Each vehicle type has a limit of its own, or none."""

    preserves = BY_RESOURCES | Property.REVERSIBLE
    field: ClassVar[str]
    verb: ClassVar[str]
    best: ClassVar[str] = "quickest"

    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        holders = options, *(instance.fleet or ())
        return any(getattr(each, cls.field) is not None for each in holders)

    @abstractmethod
    def legs(self, vehicle: VehicleType) -> Floats: ...

    def resource(self, vehicle: VehicleType, limit: float) -> Resource:
        return Resource(self.legs(vehicle), limit)

    def route_faults(self, route: Route) -> list[str]:
        limit, used = self._limits[route.vehicle_type], self._used(route)
        if limit * (1 + LIMIT_SLACK) < used < math.inf:
            reached, allowed = (self._measured(f"{each:.12g}") for each in (used, limit))
            text = f"{self.verb} {reached}, more than the {self.limit_name} of {allowed}"
            return [Fault(text, Breach(self.field, None, used, limit))]
        return []

    @property
    def limit_name(self) -> str:
        return "limit" if self.field == "max_route_length" else self.field

    def resources(self, vehicle_type: int) -> list[Resource]:
        return [self._resources[vehicle_type]] if self._limits[vehicle_type] < math.inf else []

    def obstacle(self) -> str | None:
        # A detour by way of other customers may be shorter than the direct leg.
        least = np.array([np.add(*resource.least_used) for resource in self._resources])
        excess = np.nan_to_num(least, posinf=1e300) - [[r.relaxed_limit] for r in self._resources]
        is_too_far = (excess > 0).all(axis=0) & np.isfinite(least).any(axis=0) & self.is_required
        if not is_too_far.any():
            return None
        worst = int(np.where(is_too_far, excess.min(axis=0), 0).argmax())
        kind = int(excess[:, worst].argmin())
        whose = f" for {self.fleet[kind].name}" * (len(self.fleet) > 1)
        limit = self._measured(f"{self._limits[kind]:.12g}")
        needed = self._measured(wording.at_least(least[kind, worst]))
        return (
            f"No route within the {self.field} of {limit} can serve "
            f"{wording.customers(self.instance, np.flatnonzero(is_too_far).tolist())}. "
            f"Raise it{whose} to at least {needed}, which is what "
            f"the {self.best} route to {self.id_of(worst)} {self.verb}."
        )

    def _measured(self, figure: str) -> str:
        return wording.measured(figure, self.field, self.instance, self.options)

    @cached_property
    def _limits(self) -> list[float]:
        return [vehicle.limits.get(self.field, math.inf) for vehicle in self.fleet]

    @cached_property
    def _resources(self) -> list[Resource]:
        # Labels are sorted by their share of a limit, which must therefore be above 0.
        limits = (max(limit * (1 + LIMIT_SLACK), 1e-100) for limit in self._limits)
        return list(map(self.resource, self.fleet, limits))

    def _used(self, route: Route) -> float:
        return along(self.legs(self.fleet[route.vehicle_type]), route.stops)


class MaxDistance(RouteLimit):
    name = "the limit on a route's distance"
    field = "max_distance"
    verb = "covers"
    best = "shortest"

    def legs(self, vehicle: VehicleType) -> Floats:
        return vehicle.distance


class MaxDrivingTime(RouteLimit):
    name = "the limit on driving time"
    field = "max_driving_time"
    verb = "drives for"

    def legs(self, vehicle: VehicleType) -> Floats:
        return vehicle.travel


class MaxStops(RouteLimit):
    name = "the limit on a route's stops"
    field = "max_stops"
    verb = "has a stop count of"
    best = "shortest"

    def legs(self, vehicle: VehicleType) -> Floats:
        return self._halves

    def resource(self, vehicle: VehicleType, limit: float) -> Resource:
        return Resource(self._halves, limit, amounts=self._ones)

    @cached_property
    def _ones(self) -> Floats:
        return np.minimum(np.arange(len(self.instance.nodes)), 1.0)

    @cached_property
    def _halves(self) -> Floats:
        return Resource.at_stops(self._ones, math.inf).use
