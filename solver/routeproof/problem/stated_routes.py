"""Routes that come from outside, with the vehicle types that they state or that suit them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from routeproof.arrays import Route, Stops
from routeproof.formats.stated_plan import StatedRoute
from routeproof.model.fleet import PLAIN
from routeproof.model.legs import depots_of
from routeproof.problem.problem import Problem
from routeproof.rules.fault import Breach, Fault, on_route


class StatedRoutes:
    """`routes` leaves out the stops that are not in the instance."""

    def __init__(self, problem: Problem, stated: Sequence[StatedRoute]) -> None:
        self._problem, self._stated = problem, stated
        instance = problem.instance
        self._node_of = {depot.id: 0 for depot in instance.depots}
        self._node_of |= {stop_id: node for node, stop_id in enumerate(problem.ids)}
        self._vehicles = {vehicles.id: vehicles for vehicles in instance.fleet or ()}
        self._kind_of = {
            name: kind for kind, vehicle in enumerate(problem.fleet) for name, _ in vehicle.members
        }
        self.strangers = [
            (number, stop)
            for number, route in enumerate(stated, 1)
            for stop in route.stops
            if stop not in self._node_of
        ]
        """Each with the number of its route."""
        self._allowed = np.array(list(map(self._kinds_for, stated)), dtype=bool)
        self.routes: list[Route] = problem.with_vehicles(
            list(map(self._nodes, stated)), self._allowed
        )

    @property
    def faults(self) -> list[str]:
        """Those that the numbered `routes` no longer show."""
        faults: list[str] = [
            on_route(
                number - 1,
                Fault(f"visits {stop}, which is not in the instance", Breach("unknown_stop", stop)),
            )
            for number, stop in self.strangers
        ]
        for place, (route, allowed) in enumerate(zip(self._stated, self._allowed, strict=True)):
            name = route.vehicle_type
            if name is not None and self._vehicles and name not in self._kind_of:
                text = f"uses {name}, but the fleet has no such vehicle"
                faults.append(on_route(place, Fault(text, Breach("vehicles"))))
            elif not allowed.any():
                way = f" from {route.start}" * bool(route.start) + f" to {route.end}" * bool(
                    route.end
                )
                who = f"{name} does not" if name in self._kind_of else "no vehicle does"
                faults.append(on_route(place, Fault(f"runs{way}, but {who}", Breach("vehicles"))))
        return faults + self._faults_among_alike()

    @property
    def chosen(self) -> int:
        """The number of routes whose type was left to us."""
        return sum(int(allowed.sum()) > 1 for allowed in self._allowed)

    @property
    def type_ids(self) -> list[str | None]:
        """Types that are alike are one type to the problem, which cannot tell their ids apart."""
        spare = Counter(dict(each for vehicle in self._problem.fleet for each in vehicle.members))
        spare.subtract(route.vehicle_type or "" for route in self._stated)
        names = []
        for stated, route in zip(self._stated, self.routes, strict=True):
            name = None
            if stated.vehicle_type in self._kind_of:
                name = stated.vehicle_type
            elif members := self._problem.fleet[route.vehicle_type].members:
                name = next((name for name, _ in members if spare[name] > 0), members[0][0])
                spare[name] -= 1
            names.append(name)
        return names

    def _nodes(self, route: StatedRoute) -> Stops:
        return [self._node_of[stop] for stop in route.stops if stop in self._node_of]

    def _kinds_for(self, route: StatedRoute) -> list[bool]:
        problem, kind = self._problem, self._kind_of.get(route.vehicle_type or "")
        instance, fitting = problem.instance, []
        for each, vehicle in enumerate(problem.fleet):
            vehicles = self._vehicles.get(vehicle.name, PLAIN)
            places = depots_of(instance, problem.options.variant, vehicles)
            fitting.append(
                kind in (None, each)
                and all(
                    place is None or stated in (None, instance.depots[place].id)
                    for place, stated in zip(places, (route.start, route.end), strict=True)
                )
            )
        return fitting

    def _faults_among_alike(self) -> list[str]:
        used = Counter(route.vehicle_type for route in self._stated)
        last = {route.vehicle_type: place for place, route in enumerate(self._stated)}
        totals = Counter(route.vehicle_type for route in self.routes)
        return [
            Fault(
                f"{used[name]} routes use {name}, but its count is {count}.",
                Breach("vehicles", route=last[name]),
            )
            for kind, vehicle in enumerate(self._problem.fleet)
            for name, count in vehicle.members
            if used[name] > count and totals[kind] <= vehicle.count
        ]
