"""What a result says about a plan's routes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, compress, repeat

from routeproof.arrays import Route, Routes
from routeproof.model.amounts import UNNAMED, amount_of
from routeproof.model.instance import Instance
from routeproof.model.result import Coverage, Result, RouteReport
from routeproof.model.speed import units_in_force
from routeproof.problem.coverage import priorities
from routeproof.problem.problem import Problem
from routeproof.rules.vehicle_type import along, running_totals


def describe(
    problem: Problem, routes: Routes, result: Result, type_ids: Sequence[str | None] | None = None
) -> Result:
    """`type_ids` tell apart, by route, the types that are alike and so one to the problem."""
    units = units_in_force(problem.instance, problem.options)
    pairs = zip(routes, type_ids or _type_ids(problem, routes), strict=True)
    result = replace(result, routes=[_report(problem, *pair) for pair in pairs], **units)
    absent = problem.left_out(routes)
    result = replace(result, unserved=list(compress(problem.ids, absent)))
    if problem.coverage_levels:
        priority = int(priorities(problem.instance, problem.options)[absent].sum())
        count = problem.shortfall(routes)[-1]
        result = replace(result, coverage=Coverage(count, priority, proved=not count))
    for rule in problem.rules:
        result = rule.describe(routes, result)
    return result


def _type_ids(problem: Problem, routes: Routes) -> list[str | None]:
    """Types that are alike take their routes in the order of the instance's fleet."""
    queues = [
        chain(*(repeat(*member) for member in vehicle.members), repeat(vehicle.name))
        for vehicle in problem.fleet
    ]
    return [next(queues[kind]) if problem.instance.fleet else None for kind, _ in routes]


def _load(instance: Instance, route: Route) -> float | dict[str, float]:
    demands = [instance.customers[stop - 1].demand for stop in route.stops]
    loads = {
        name: float(f"{math.fsum(amount_of(demand, name) for demand in demands):.15g}")
        for name in instance.load_names
    }
    return loads.get(UNNAMED, loads)


def _report(problem: Problem, route: Route, type_id: str | None) -> RouteReport:
    vehicle = problem.fleet[route.vehicle_type]
    arrivals, duration = running_totals(vehicle.time, route.stops), along(vehicle.time, route.stops)
    return RouteReport(
        stops=[problem.ids[stop] for stop in route.stops],
        load=_load(problem.instance, route),
        distance=along(vehicle.distance, route.stops),
        arrivals=arrivals.tolist(),
        duration=duration,
        departure=0.0,
        service_starts=arrivals.tolist(),
        end_time=duration,
        vehicle_type=type_id,
    )
