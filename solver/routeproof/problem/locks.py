"""The routes that a job must keep as they are given: `locked_routes`."""

from collections.abc import Sequence
from dataclasses import replace

from routeproof.errors import InputError
from routeproof.formats.stated_plan import StatedPlan
from routeproof.model.option_kinds import GivenRoute
from routeproof.model.options import Options
from routeproof.model.result import RouteReport
from routeproof.problem.fault_words import FaultWords
from routeproof.problem.problem import Problem
from routeproof.problem.stated_routes import StatedRoutes
from routeproof.rules import wording

_FIELD = "locked_routes"


def with_settled_locks(problem: Problem) -> Problem:
    """With each locked route as its customers and a named type. Refuses what cannot be locked."""
    given = problem.options.locked_routes
    if not given:
        return problem
    _refuse_unbuilt_mixes(problem)
    _refuse_wrong_ids(problem, given)
    listed = listed_locks(problem)
    if listed.faults:
        raise InputError(f"The locked routes cannot be kept. {listed.faults[0]}", field=_FIELD)
    settled = tuple(
        GivenRoute(tuple(problem.ids[stop] for stop in route.stops), name)
        for route, name in zip(listed.routes, listed.type_ids, strict=True)
    )
    chosen = [
        f"route {number} on {own.vehicle_type}"
        for number, (stated, own) in enumerate(zip(given, settled, strict=True), 1)
        if stated.vehicle_type is None and len(problem.instance.fleet or ()) > 1
    ]
    remarks = [f"Locked routes that name no vehicle are kept so: {wording.some(chosen or [''])}."]
    return replace(
        problem,
        options=replace(problem.options, locked_routes=settled),
        warnings=(*problem.warnings, *remarks * bool(chosen)),
    )


def listed_locks(problem: Problem) -> StatedRoutes:
    plan = StatedPlan.of(problem.options.locked_routes or ())
    return StatedRoutes(problem, plan.driven(problem.instance))


def broken_lock(problem: Problem) -> str | None:
    """Why no plan can hold the locked routes, whatever becomes of the other stops."""
    if not problem.options.locked_routes:
        return None
    routes, words = listed_locks(problem).routes, FaultWords(problem)
    for number, route in enumerate(routes, 1):
        if faults := problem.route_faults(route):
            more = f" It breaks {len(faults) - 1} more." * (len(faults) > 1)
            return f"Locked route {number} breaks a rule: it {words.clause(faults[0])}.{more}"
    may_run_fewer = replace(problem, min_routes=0)
    if faults := problem.plan_faults(routes) + may_run_fewer.fleet_faults(routes):
        return f"The locked routes cannot all run. {words.sentence(faults[0])}"
    return None


def places_of_locks(options: Options, routes: Sequence[RouteReport]) -> list[int | None]:
    """For each settled lock, the place of the route that keeps it."""
    places = {GivenRoute(tuple(r.stops), r.vehicle_type): at for at, r in enumerate(routes)}
    return [places.get(lock) for lock in options.locked_routes or ()]


def changed_locks(options: Options, routes: Sequence[RouteReport]) -> list[str]:
    """A fault for each settled lock that no route keeps."""
    places = enumerate(places_of_locks(options, routes), 1)
    return [f"Locked route {number} is not kept." for number, place in places if place is None]


def _refuse_unbuilt_mixes(problem: Problem) -> None:
    if problem.options.variant != "relief":
        return
    if problem.options.demand_model == "joint":
        raise InputError(
            "Routeproof cannot plan for locked routes (locked_routes) together with relief under "
            "joint scenarios (demand_model): what a locked route delivers would depend on the "
            "other routes. Choose quantile, or lock nothing.",
            field=_FIELD,
        )
    if len(set(problem.instance.capacities or ())) > 1:
        raise InputError(
            "Routeproof cannot plan for locked routes (locked_routes) together with a list of "
            "unlike capacities (capacities): those go to the routes by their loads, so a route "
            "cannot keep its vehicle. List the vehicles as a fleet, or lock nothing.",
            field=_FIELD,
        )


def _refuse_wrong_ids(problem: Problem, given: Sequence[GivenRoute]) -> None:
    instance, customers, seen = problem.instance, set(problem.ids[1:]), dict[str, int]()
    for number, route in enumerate(given, 1):
        causes = []
        driven = StatedPlan.of([route]).driven(instance)
        if not driven:
            causes.append("has no stops")
        if route.vehicle_type is not None and not instance.fleet:
            causes.append(f"names the vehicle {route.vehicle_type!r:.60}, but there is no fleet")
        for stop in driven[0].stops if driven else ():
            if stop not in customers:
                causes.append(f"visits {stop!r:.60}, which is not one of the day's customers")
            elif stop in seen:
                again = "twice" if seen[stop] == number else f"as route {seen[stop]} does too"
                causes.append(f"visits {stop!r:.60} {again}")
            seen[stop] = number
        if causes:
            raise InputError(f"Locked route {number} {causes[0]}.", field=_FIELD)
