"""Why each stop that a plan leaves out is on none of its routes.

Every place for every such stop is screened at once by the rules' resources, whose no is certain.
The cheapest places that pass are then put to the rules themselves.
"""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Route, Routes, indices_of
from routeproof.model.costs import penalty_of
from routeproof.model.result import LeftOut, Result
from routeproof.problem.fault_words import FaultWords
from routeproof.problem.frame import seeks_fleet
from routeproof.problem.problem import Problem
from routeproof.rules import wording
from routeproof.rules.fault import breach_of
from routeproof.rules.vehicle_type import detours

_TRIALS = 400
"""Places put to the rules, shared among the stops. Each stop gets at least one."""
_MOST_PRICED = 20
"""Stops, where the price of a place takes a pass over the whole plan."""
_MOST_TYPES_NAMED = 3
_ROADS = "the roads"
_CAUSES = {
    **dict.fromkeys(("capacity", "pickup", "margin", "risk"), "load"),
    **dict.fromkeys(("window", "shift"), "time"),
    "no_road": "no_road",
}


def with_reasons(
    problem: Problem,
    routes: Routes,
    result: Result,
    locked: Collection[int | None] = (),
    distance_unit: str | None = None,
) -> Result:
    """Routes are numbered as in `routes`, and those at the places in `locked` take no stop."""
    stops = indices_of(problem.left_out(routes))
    if not len(stops):
        return result
    reasons = _Reasons(problem, routes, stops, locked, FaultWords(problem, distance_unit))
    return replace(result, unserved_reasons=list(map(reasons.of, range(len(stops)))))


class _Screen(NamedTuple):
    """Of one route, by stop."""

    costs: Floats
    """By place: roughly what a visit adds, or `inf` where it is barred."""
    barring: dict[str, Mask]
    """By the name of a rule: whether it is the first to bar some place."""


class _Place(NamedTuple):
    number: int
    """Of the route, from 0. Past the plan's last, it is a new one."""
    position: int
    added: float


class _Reasons:
    def __init__(
        self,
        problem: Problem,
        routes: Routes,
        stops: Ints,
        locked: Collection[int | None],
        words: FaultWords,
    ) -> None:
        self._problem, self._stops, self._words = problem, stops, words
        self._given, self._has_locks = len(routes), bool(locked)
        self._routes = [*routes, *(Route(kind, ()) for kind in range(len(problem.fleet)))]
        used = Counter(route.vehicle_type for route in routes if route.stops)
        may_add = used.total() < problem.max_routes and not seeks_fleet(problem)
        self._free = {k for k, each in enumerate(problem.fleet) if may_add and used[k] < each.count}
        self._running = [n for n, route in enumerate(routes) if route.stops and n not in locked]
        self._open = self._running + [self._given + kind for kind in sorted(self._free)]
        screened = [*self._running, *range(self._given, len(self._routes))]
        self._screens = {n: _screen(problem, self._routes[n], stops) for n in screened}
        costs = [self._screens[n].costs for n in self._open]
        self._costs = np.hstack([np.empty((len(stops), 0)), *costs])
        self._places = [(n, at) for n in self._open for at in range(len(self._routes[n].stops) + 1)]
        self._barring: dict[str, Mask] = {}
        for number in self._running:
            for name, bars in self._screens[number].barring.items():
                self._barring[name] = bars | self._barring.get(name, False)

    def of(self, row: int) -> LeftOut:
        stop, costs = int(self._stops[row]), self._costs[row]
        passed = np.flatnonzero(costs < math.inf)
        tried = passed[np.argsort(costs[passed], kind="stable")]
        tried = tried[: max(1, _TRIALS // len(self._stops))]
        broken = [name for name, bars in self._barring.items() if bars[row]]
        found: list[_Place] = []
        for number, position in map(self._places.__getitem__, tried):
            route = self._with(stop, number, position)
            if names := self._broken_by(number, route):
                broken += names
                continue
            found.append(_Place(number, position, self._added(number, route)))
            # With legs alone to pay for, the places come in the order of their true cost.
            if not (self._problem.counts_arrivals or self._problem.start_costs):
                break
        cause: Any
        if found:
            cause, message = self._fitting(stop, min(found, key=lambda place: place.added))
        else:
            is_whole = len(tried) == len(passed)
            cause, message = self._even_alone(row) or self._no_room(broken, is_whole)
        return LeftOut(self._problem.ids[stop], cause, message)

    def _with(self, stop: int, number: int, position: int) -> Route:
        kind, stops = self._routes[number]
        return Route(kind, (*stops[:position], stop, *stops[position:]))

    def _plan_with(self, number: int, route: Route) -> Routes:
        others = (each for n, each in enumerate(self._routes) if each.stops and n != number)
        return [*others, route]

    def _broken_by(self, number: int, route: Route) -> list[str]:
        rules = self._problem.rules
        if names := [rule.name for rule in rules if rule.route_faults(route)]:
            return names
        plan = self._plan_with(number, route)
        return [rule.name for rule in rules if rule.plan_fault(plan)]

    def _added(self, number: int, route: Route) -> float:
        """Not a number where it would take too long to tell."""
        problem, before = self._problem, self._routes[number]
        added = problem.route_cost(route) - (problem.route_cost(before) if before.stops else 0)
        if not problem.cost_rules:
            return added
        if len(self._stops) > _MOST_PRICED or problem.options.demand_model == "joint":
            return math.nan
        old, new = [each for each in self._routes if each.stops], self._plan_with(number, route)
        return added + sum(rule.cost(new) - rule.cost(old) for rule in problem.cost_rules)

    def _fitting(self, stop: int, place: _Place) -> tuple[str, str]:
        problem, (kind, stops) = self._problem, self._routes[place.number]
        if not stops:
            where = "on a route of its own" + f" with {self._name(kind)}" * self._is_mixed
        elif place.position:
            where = f"on route {place.number + 1} after {problem.ids[stops[place.position - 1]]}"
        else:
            where = f"first on route {place.number + 1}"
        penalty = penalty_of(problem.instance.nodes[stop], problem.options)
        if isinstance(penalty, float) and penalty <= place.added < math.inf:
            added, spared = self._words.cost(place.added), self._words.cost(penalty)
            return "penalty", (
                f"Serving it {where} would add {added} to the cost, and leaving it "
                f"out costs {spared}."
            )
        return "fits", f"It would fit {where}."

    def _even_alone(self, row: int) -> tuple[str, str] | None:
        """Where no vehicle can serve it on a route of its own."""
        problem, stop = self._problem, int(self._stops[row])
        skills = problem.instance.nodes[stop].skills
        kinds = [k for k, vehicle in enumerate(problem.fleet) if vehicle.skills.issuperset(skills)]
        if not kinds:
            needed = f"the skill{'s' * (len(skills) > 1)} {wording.listed(list(skills))}"
            return "skills", f"No vehicle has {needed}{' together' * (len(skills) > 1)}."
        screens = (self._screens[self._given + kind] for kind in kinds)
        if not problem.chance and any(each.costs[row, 0] < math.inf for each in screens):
            return None
        faults = {}
        for kind in kinds:
            if not (own := problem.route_faults(Route(kind, (stop,)))):
                return None
            faults[kind] = own[0]
        causes = {_CAUSES.get(breach_of(fault).rule, "limit") for fault in faults.values()}
        clauses = [
            f"{self._name(kind)} {self._words.clause(faults[kind])}"
            for kind in kinds[:_MOST_TYPES_NAMED]
        ]
        clauses += ["the other vehicles cannot serve it either"] * (len(kinds) > len(clauses))
        if len(kinds) < len(problem.fleet) and len(kinds) == len(clauses):
            clauses.append("the other vehicles lack the skills")
        message = f"Even on a route of its own, {'; '.join(clauses)}."
        return causes.pop() if len(causes) == 1 else "limit", message

    def _no_room(self, broken: list[str], is_whole: bool) -> tuple[str, str]:
        names = wording.rule_names(list(dict.fromkeys(broken)) or ["the rules"])
        routes = "route that is not locked" if self._has_locks else "route of this plan"
        if not is_whole:
            return "no_room", f"The cheapest places for it on a {routes} would break {names}."
        if seeks_fleet(self._problem):
            spare = "A route of its own would take one more vehicle."
        else:
            spare = f"No vehicle {'that could serve it ' * bool(self._free)}is free."
        full = f"No {routes} has room for it, because of {names}. " * bool(self._running)
        return "no_room", full + spare

    def _name(self, kind: int) -> str:
        vehicle = self._problem.fleet[kind]
        return "a vehicle like " * (len(vehicle.members) > 1) + vehicle.name

    @property
    def _is_mixed(self) -> bool:
        return len(self._problem.fleet) > 1


def _screen(problem: Problem, route: Route, others: Ints) -> _Screen:
    kind, stops = route
    vehicle = problem.fleet[kind]
    costs = detours(vehicle.cost, stops, others)
    tests = [
        (rule.name, allowed[others, None])
        for rule in problem.rules
        if (allowed := rule.may_visit(kind)) is not None
    ]
    tests.append((_ROADS, costs < math.inf))
    pairs = problem.resources_with_rules[kind]
    tests += [(rule.name, resource.admits(stops, others)) for rule, resource in pairs]
    is_open, barring = np.ones(costs.shape, dtype=bool), dict[str, Mask]()
    for name, admitted in tests:
        barring[name] = np.asarray((is_open & ~admitted).any(axis=1) | barring.get(name, False))
        is_open &= admitted
    if problem.counts_arrivals:
        costs = costs + detours(vehicle.delay, stops, others)
    return _Screen(np.where(is_open, costs, math.inf), barring)
