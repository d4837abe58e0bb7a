"""Judges routes as they are being edited. Unlike `check`, it describes whatever it is given."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routeproof.arrays import Route
from routeproof.formats.stated_plan import StatedPlan
from routeproof.model.costs import added_costs
from routeproof.model.option_kinds import GivenRoute
from routeproof.model.result import PlacedFault, Result, RouteReport, Status
from routeproof.problem.fault_words import FaultWords
from routeproof.problem.left_out import with_reasons
from routeproof.problem.locks import changed_locks, places_of_locks
from routeproof.problem.problem import Problem
from routeproof.problem.report import describe
from routeproof.problem.stated_routes import StatedRoutes
from routeproof.rules.fault import breach_of


def review(
    problem: Problem, given: Sequence[GivenRoute], distance_unit: str | None = None
) -> Result:
    """An `edited` result with a route for each one given, even an empty one.

    Its status is `feasible` or, with `faults`, `unknown`. A leg with no road measures `inf`.
    """
    places, stated, faults = _drivable(problem, given)
    listed = StatedRoutes(problem, stated.driven(problem.instance))
    routes, words = listed.routes, FaultWords(problem, distance_unit)
    for fault in listed.faults + problem.faults(routes):
        breach = breach_of(fault)
        place = None if breach.route is None else places[breach.route]
        faults.append(PlacedFault(place, breach.stop, breach.rule, words.sentence(fault)))
    with np.errstate(invalid="ignore"):
        objective = problem.objective(routes)
        result = Result(
            status=Status.UNKNOWN if faults else Status.FEASIBLE,
            objective=objective if math.isfinite(objective) else None,
            options=problem.options.to_dict(),
            warnings=list(problem.warnings),
            added_costs=added_costs(problem.instance, problem.options),
            edited=True,
            faults=faults,
        )
        result = describe(problem, routes, result, listed.type_ids)
        reports, numbered = [_empty(problem, route) for route in given], [Route(0, ())] * len(given)
        for place, route, report in zip(places, routes, result.routes, strict=True):
            reports[place], numbered[place] = report, route
        locked = {place for place in places_of_locks(problem.options, reports) if place is not None}
        for place in locked:
            reports[place] = replace(reports[place], locked=True)
        result = replace(result, routes=reports)
        return with_reasons(problem, numbered, result, locked, distance_unit)


def with_locks_required(problem: Problem, result: Result) -> Result:
    """With a fault for each locked route that the plan does not keep."""
    changed = [
        PlacedFault(None, None, "locked", fault)
        for fault in changed_locks(problem.options, result.routes)
    ]
    faults = [*(result.faults or ()), *changed]
    return replace(result, faults=faults, status=Status.UNKNOWN if faults else result.status)


def _drivable(
    problem: Problem, given: Sequence[GivenRoute]
) -> tuple[list[int], StatedPlan, list[PlacedFault]]:
    """The routes that have customers, with their places, and a fault for each id that is none."""
    customers, depots = set(problem.ids[1:]), {depot.id for depot in problem.instance.depots}
    places, routes, faults = [], [], []
    for place, route in enumerate(given):
        kept = []
        for position, stop in enumerate(route.stops):
            if stop in customers or (stop in depots and position in (0, len(route.stops) - 1)):
                kept.append(stop)
                continue
            cause = "is not one of this day's stops"
            if stop in depots:
                cause = "is a depot, and a route cannot call there on its way"
            faults.append(PlacedFault(place, stop, "unknown_stop", f"{stop:.200} {cause}."))
        if not customers.isdisjoint(kept):
            places.append(place)
            routes.append(replace(route, stops=tuple(kept)))
    return places, StatedPlan.of(routes), faults


def _empty(problem: Problem, route: GivenRoute) -> RouteReport:
    names = problem.instance.load_names
    load = dict.fromkeys(names, 0.0) if names[0] else 0.0
    return RouteReport([], load, 0.0, [], 0.0, service_starts=[], vehicle_type=route.vehicle_type)
