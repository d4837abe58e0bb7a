"""An instance and its options as numbers and rules: the one form that every method reads.

A route costs the sum of its type's `cost` over its arcs, plus each stop's arrival times its
`arrival_weights`. With waiting or soft deadlines, `start_costs` take the place of arrivals that
are times. A plan pays for its routes, the `penalties` of the customers that it leaves out,
and whatever a `CostRule` adds.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise
from operator import and_
from typing import Self, TypeVar

import numpy as np

from routeproof.arrays import Floats, Mask, Route, Routes, Stops
from routeproof.model.costs import counts_time
from routeproof.model.instance import Instance
from routeproof.model.legs import shortest_from_depot
from routeproof.model.options import Options
from routeproof.problem.assignment import best_assignment
from routeproof.problem.coverage import LeftOutLimit, in_one
from routeproof.problem.leaving_out import cheapest_shares
from routeproof.rules.chance import ChanceLoad
from routeproof.rules.fault import Breach, Fault, on_route
from routeproof.rules.load import Load
from routeproof.rules.resource import Resource
from routeproof.rules.rule import CostRule, Property, Rule
from routeproof.rules.start_costs import StartCosts
from routeproof.rules.time_windows import TimeWindows
from routeproof.rules.timetable import Timetable
from routeproof.rules.vehicle_type import VehicleType, along, described, running_totals
from routeproof.runtime.tolerances import LIMIT_SLACK
from routeproof.uncertainty.demand import means

SomeRule = TypeVar("SomeRule", bound=Rule)


@dataclass(frozen=True)
class Plan:
    """Routes that keep every rule, and their objective."""

    routes: tuple[Route, ...]
    objective: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    instance: Instance
    options: Options
    """The values in force, defaults filled in."""
    fleet: tuple[VehicleType, ...]
    rules: tuple[Rule, ...]
    arrival_weights: Floats
    penalties: Floats
    """By node: what leaving it out adds. It is `inf` where it must be served, and 0 for "auto"."""
    coverage_levels: tuple[Floats, ...] = ()
    """What counts before the objective: see `shortfall`."""
    left_out_limits: tuple[LeftOutLimit, ...] = ()
    guide: "Problem | None" = None
    """The problem whose plans the heuristics should look for, if not this one."""
    min_routes: int
    max_routes: int
    warnings: tuple[str, ...] = ()
    part_of: str | None = None
    """The fingerprint of the whole day, where this is what its locked routes leave."""

    @property
    def size(self) -> int:
        """The number of nodes: the depot, which is node 0, and the customers."""
        return len(self.arrival_weights)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(stop.id for stop in self.instance.nodes)

    def rule(self, kind: type[SomeRule]) -> SomeRule | None:
        return next((rule for rule in self.rules if isinstance(rule, kind)), None)

    def has(self, needed: Property) -> bool:
        return needed in self._properties

    @cached_property
    def is_reversible(self) -> bool:
        return self.has(Property.REVERSIBLE)

    @cached_property
    def counts_arrivals(self) -> bool:
        return bool(self.arrival_weights.any())

    @cached_property
    def timetables(self) -> list[Timetable]:
        """By vehicle type. Empty without windows, shifts and soft deadlines."""
        rule = self.rule(TimeWindows)
        return rule.timetables if rule else []

    @cached_property
    def start_costs(self) -> StartCosts | None:
        weights = self.arrival_weights * counts_time(self.options)
        tables = self.timetables
        return StartCosts.of(self.instance, self.options, weights, tables) if tables else None

    @cached_property
    def sums_delays(self) -> bool:
        """Whether routes pay for arrivals as sums of `delay`, and not by `start_costs`."""
        return self.counts_arrivals and not (self.start_costs and self.start_costs.weights.any())

    @cached_property
    def optional(self) -> Mask:
        """By node: whether a plan may leave it out."""
        return np.isfinite(self.penalties)

    @cached_property
    def required(self) -> list[int]:
        """The customers that every plan serves."""
        return [stop for stop in range(1, self.size) if not self.optional[stop]]

    @cached_property
    def servable(self) -> Mask:
        """By vehicle type and node: whether usable arcs lead both into it and out of it."""
        return np.asarray(self.usable_arcs.any(axis=1) & self.usable_arcs.any(axis=2))

    @cached_property
    def unservable(self) -> Mask:
        """By node: the optional customers that plainly no route can visit."""
        return np.asarray(self.optional & ~self.servable.any(axis=0))

    @cached_property
    def vehicles(self) -> int:
        """No plan has more routes, whatever the options allow."""
        return min(self.size - 1, sum(vehicle.count for vehicle in self.fleet))

    @cached_property
    def for_heuristics(self) -> "Problem":
        """With the shortfall in the penalties, so that the objective alone ranks plans. Serving
        more then saves more than any plan costs. No proof rests on this problem.
        """
        if self.guide:
            return self.guide.for_heuristics
        if not (self.coverage_levels and self.optional.any()):
            return self
        penalties = self.penalties + math.ceil(self.ceiling) * in_one(self.coverage_levels)
        return replace(self, penalties=penalties, coverage_levels=(), left_out_limits=())

    @cached_property
    def cost(self) -> Floats:
        """The least of any vehicle type."""
        return self._least(lambda vehicle: vehicle.cost)

    @cached_property
    def delay(self) -> Floats:
        """Likewise."""
        return self._least(lambda vehicle: vehicle.delay)

    @cached_property
    def earliest(self) -> Floats:
        """No stop's arrival, as the objective measures it, is below this."""
        return shortest_from_depot(self.delay)

    @cached_property
    def load(self) -> Load | None:
        return self.rule(Load)

    @cached_property
    def chance(self) -> ChanceLoad | None:
        return self.load if isinstance(self.load, ChanceLoad) else None

    @cached_property
    def demand(self) -> Floats:
        """On every route these add up to at most `capacity`."""
        return self.load.demand if self.load else means(self.instance)

    @cached_property
    def capacity(self) -> float:
        return self.load.capacity if self.load else math.inf

    def vehicles_needed(self, stops: Stops) -> int:
        """A lower bound on the number of routes that visit these customers."""
        return self.load.vehicles_needed(stops) if self.load else 1

    def room_on(self, routes: int) -> float:
        """So many routes together carry no more `demand`."""
        return float(self._rooms[min(routes, len(self._rooms) - 1)])

    def routes_for(self, demand: float) -> int:
        """No fewer carry this much. It is one more than the fleet has, if that is too small."""
        return int(np.searchsorted(self._rooms, demand))

    @cached_property
    def resources(self) -> list[list[Resource]]:
        """By vehicle type."""
        return [[each for _, each in pairs] for pairs in self.resources_with_rules]

    @cached_property
    def resources_with_rules(self) -> list[list[tuple[Rule, Resource]]]:
        return [
            [(rule, each) for rule in self.rules for each in rule.resources(kind)]
            for kind in range(len(self.fleet))
        ]

    @cached_property
    def visitable(self) -> Mask:
        """By vehicle type and node: whether no rule bars the one from the other."""
        visitable = np.ones((len(self.fleet), self.size), dtype=bool)
        for kind, nodes in enumerate(visitable):
            for rule in self.rules:
                if (allowed := rule.may_visit(kind)) is not None:
                    nodes &= allowed
        return visitable

    @cached_property
    def usable_arcs(self) -> Mask:
        """By vehicle type, tail and head: those that the resources leave room for."""
        arcs = np.isfinite([vehicle.cost for vehicle in self.fleet])
        arcs &= self.visitable[:, :, None] & self.visitable[:, None]
        for usable, resources in zip(arcs, self.resources, strict=True):
            for resource in resources:
                usable &= resource.usable_arcs()
        return arcs | arcs.mT if self.is_reversible else arcs

    @cached_property
    def ceiling(self) -> float:
        """More than any plan can cost. A bound that reaches it proves that there is no plan."""
        legs = _longest_total([vehicle.cost for vehicle in self.fleet], self.max_routes)
        latest = _longest_total([vehicle.delay for vehicle in self.fleet], 1)
        added = sum(rule.most_cost for rule in self.cost_rules)
        added += float(self.penalties[self.optional].sum())
        added += self.start_costs.most(self.timetables) if self.start_costs else 0.0
        return (legs + latest * float(self.arrival_weights.sum()) + added) * 1.001 + 1

    @cached_property
    def cost_rules(self) -> list[CostRule]:
        return [rule for rule in self.rules if isinstance(rule, CostRule)]

    def with_routes(self, least: int, most: int) -> Self:
        most = min(most, self.vehicles)
        rules = tuple(rule.with_fleet(most) for rule in self.rules)
        return replace(self, rules=rules, min_routes=least, max_routes=most)

    def fewest_routes(self) -> int:
        """What the loads call for, of the customers that a plan must serve."""
        shares = cheapest_shares(
            self.demand, np.where(self.optional, 0, np.inf), self.left_out_limits
        )
        needed = self.routes_for(float(self.demand @ (1 - shares)))
        if self.required:
            needed = max(needed, min(self.vehicles_needed(self.required), len(self.required)))
        return min(needed, self.size - 1)

    def route_cost(self, route: Route) -> float:
        vehicle, stops = self.fleet[route.vehicle_type], route.stops
        cost = along(vehicle.cost, stops)
        if self.sums_delays and cost < math.inf:
            cost += float(self.arrival_weights[list(stops)] @ running_totals(vehicle.delay, stops))
        if self.start_costs and cost < math.inf:
            cost += self.start_costs.along(self.timetables[route.vehicle_type], stops)
        return cost

    def objective(self, routes: Routes) -> float:
        added = (rule.cost(routes) for rule in self.cost_rules)
        penalties = self.penalties[self.left_out(routes) & self.optional].tolist()
        return math.fsum([*map(self.route_cost, routes), *added, *penalties])

    def left_out(self, routes: Routes) -> Mask:
        """By node: the customers on none of these routes."""
        absent = np.ones(self.size, dtype=bool)
        absent[[0, *(stop for route in routes for stop in route.stops)]] = False
        return absent

    def shortfall(self, routes: Routes) -> tuple[int, ...]:
        """The weight left out at each coverage level. Less is better, whatever the objective."""
        absent = self.left_out(routes)
        return tuple(int(level[absent].sum()) for level in self.coverage_levels)

    def route_faults(self, route: Route) -> list[str]:
        """The rules that a route breaks, each worded to follow "Route 2"."""
        cost = self.fleet[route.vehicle_type].cost
        faults: list[str] = [
            self._forbidden_leg(tail, head)
            for tail, head in pairwise([0, *route.stops, 0])
            if tail != head and cost[tail, head] == math.inf
        ]
        return faults + [fault for rule in self.rules for fault in rule.route_faults(route)]

    def plan_faults(self, routes: Routes) -> list[str]:
        """Why these routes cannot run together, whatever each is like by itself."""
        return [fault for rule in self.rules if (fault := rule.plan_fault(routes))]

    def faults(self, routes: Routes) -> list[str]:
        """Every rule that a plan breaks. No plan counts until this list is empty."""
        visits = Counter(stop for route in routes for stop in route.stops)
        last = {stop: place for place, route in enumerate(routes) for stop in route.stops}
        faults: list[str] = ["The depot is listed as a stop."] if visits[0] else []
        for stop in range(1, self.size):
            if visits[stop] > 1 or not (visits[stop] or self.optional[stop]):
                times = f"visited {visits[stop]} times" if visits[stop] else "not visited"
                rule = "repeated" if visits[stop] else "missing"
                breach = Breach(rule, self.ids[stop], route=last.get(stop))
                faults.append(Fault(f"Customer {self.ids[stop]} is {times}.", breach))
        for place, route in enumerate(routes):
            broken = self.route_faults(route) if route.stops else ["is empty"]
            faults += [on_route(place, fault) for fault in broken]
        absent = self.left_out(routes)
        if any(weights[absent].sum() > most for weights, most in self.left_out_limits):
            faults.append("Another plan serves more.")
        return faults + self.plan_faults(routes) + self.fleet_faults(routes)

    def fleet_faults(self, routes: Routes) -> list[str]:
        """Where routes are too many, the last is blamed."""
        if len(routes) > self.max_routes:
            text = f"There are {len(routes)} routes, but at most {self.max_routes} may run."
            return [Fault(text, Breach("vehicles", route=len(routes) - 1))]
        if self.options.use_all_vehicles and len(routes) < self.min_routes:
            text = f"There are {len(routes)} routes, but {self.min_routes} must run."
            return [Fault(text, Breach("vehicles"))]
        last = {route.vehicle_type: place for place, route in enumerate(routes)}
        return [
            Fault(
                f"{count} routes share {described([self.fleet[kind]])}.",
                Breach("vehicles", route=last[kind]),
            )
            for kind, count in Counter(route.vehicle_type for route in routes).items()
            if count > self.fleet[kind].count
        ]

    def plan(self, routes: Routes) -> Plan | None:
        """These routes as a plan, or None if they break a rule."""
        if self.faults(routes):
            return None
        listed = (Route(int(kind), tuple(map(int, stops))) for kind, stops in routes)
        ordered = tuple(sorted(listed, key=lambda route: route.stops))
        return Plan(ordered, self.objective(ordered))

    def with_vehicles(self, routes: list[Stops], allowed: Mask | None = None) -> list[Route]:
        """Routes that came without vehicle types, with those that suit them best.

        `allowed`, by route and type, narrows the choice of any route that it leaves one.
        """
        is_free = allowed is None or allowed.all()
        choices = (rule.vehicle_types_for(routes) for rule in self.rules if is_free)
        kinds = next(filter(None, choices), None) or self._best_types(routes, allowed)
        return [Route(kind, tuple(stops)) for kind, stops in zip(kinds, routes, strict=True)]

    def _best_types(self, routes: list[Stops], allowed: Mask | None) -> list[int]:
        if len(self.fleet) == 1 or not routes:
            return [0] * len(routes)
        faults, costs = np.full((2, len(routes), len(self.fleet)), math.inf)
        for place, kind in np.ndindex(faults.shape):
            if allowed is None or allowed[place, kind] or not allowed[place].any():
                route = Route(kind, tuple(stop for stop in routes[place] if stop))
                faults[place, kind] = len(self.route_faults(route)) if route.stops else 0
                costs[place, kind] = self.route_cost(route) if route.stops else 0
                costs[place, kind] += sum(rule.cost_alone(route) for rule in self.cost_rules)
        return best_assignment(faults, costs, [vehicle.count for vehicle in self.fleet])

    def _forbidden_leg(self, tail: int, head: int) -> Fault:
        text = f"drives the forbidden leg from {self.ids[tail]} to {self.ids[head]}"
        # Node 0 is the type's own depot, which need not be the first.
        start, end = (self.ids[node] if node else "the depot" for node in (tail, head))
        breach = Breach("no_road", self.ids[head or tail], subject=f"from {start} to {end}")
        return Fault(text, breach)

    @cached_property
    def _rooms(self) -> Floats:
        """By number of vehicles, the largest first."""
        each = self.load.capacities if self.load else [self.capacity] * len(self.fleet)
        rooms = np.sort(np.repeat(each, [vehicle.count for vehicle in self.fleet]))[::-1]
        return np.append(0, np.cumsum(rooms) * (1 + LIMIT_SLACK))

    def _least(self, matrix_of: Callable[[VehicleType], Floats]) -> Floats:
        matrices = {id(matrix): matrix for matrix in map(matrix_of, self.fleet)}
        return reduce(np.minimum, matrices.values())

    @cached_property
    def _properties(self) -> Property:
        costs = [vehicle.cost for vehicle in self.fleet]
        terms = [*costs, self.penalties]
        if self.counts_arrivals:
            terms += [self.arrival_weights, *(vehicle.delay for vehicle in self.fleet)]
        if self.start_costs:
            terms += self.start_costs.terms(self.timetables)
        preserved = reduce(and_, (rule.preserves for rule in self.rules), ~Property.NONE)
        checks = {
            Property.REVERSIBLE: Property.REVERSIBLE in preserved
            and not self.counts_arrivals
            and all(np.array_equal(cost, cost.T) for cost in costs)
            and all(each.is_symmetric for resources in self.resources for each in resources),
            Property.WHOLE_COSTS: Property.WHOLE_COSTS in preserved
            and all(np.array_equal(term, np.floor(term)) for term in terms),
            Property.ONE_TYPE: len(self.fleet) == 1,
            Property.ALL_SERVED: not self.optional.any(),
            Property.ONE_LOAD: self.load is not None,
            Property.ROUTE_COSTS: not self.cost_rules,
            Property.LEG_COSTS: not (self.cost_rules or self.counts_arrivals or self.start_costs),
        }
        for checked, holds in checks.items():
            preserved = preserved | checked if holds else preserved & ~checked
        return preserved


def _longest_total(matrices: list[Floats], routes: int) -> float:
    rows = [np.where(np.isfinite(matrix), matrix, 0).max(axis=1) for matrix in matrices]
    longest = np.max(rows, axis=0)
    return float(longest[1:].sum() + routes * longest[0])
