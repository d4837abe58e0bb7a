"""From an instance and options to a problem that the chosen method can solve, or a refusal."""

from dataclasses import replace

from routeproof.arrays import Route
from routeproof.errors import InputError
from routeproof.formats.stated_plan import StatedPlan
from routeproof.methods import idle_cuts_warning, method_for
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.model.road_use import as_planned, refuse_wrong_roads
from routeproof.problem.building import build_problem, options_in_force
from routeproof.problem.locks import broken_lock, with_settled_locks
from routeproof.problem.problem import Problem
from routeproof.problem.stated_routes import StatedRoutes
from routeproof.uncertainty.remarks import remarks_on


def prepare(instance: Instance, options: Options) -> Problem:
    """Raises InputError for a job that cannot start. Does no search."""
    problem = prepare_variation(instance, options)
    if cause := broken_lock(problem):
        raise InputError(f"{cause} Mend that, or unlock the route.", field="locked_routes")
    return problem


def prepare_variation(instance: Instance, options: Options) -> Problem:
    """For a job's own problem at another risk, where a locked route may no longer hold."""
    instance = as_planned(instance, options)
    if not options.straight_lines:
        refuse_wrong_roads(instance)
    problem = with_settled_locks(build_problem(instance, options_in_force(instance, options)))
    if remarks := remarks_on(instance, problem.options):
        problem = replace(problem, warnings=problem.warnings + remarks)
    if warning := idle_cuts_warning(problem):
        problem = replace(problem, warnings=(*problem.warnings, warning))
    refuse_wrong_method(problem)
    _refuse_unknown_stops(problem)
    return problem


def refuse_wrong_method(problem: Problem) -> None:
    if cause := method_for(problem).refusal(problem):
        message = f"Method {problem.options.method} cannot do this job: {cause}. Choose auto."
        raise InputError(message, field="method")


def initial_routes(problem: Problem) -> list[Route] | None:
    """The caller's starting plan as node numbers. It may still break rules."""
    if problem.options.initial_routes is None:
        return None
    plan = StatedPlan(problem.options.initial_routes)
    return StatedRoutes(problem, plan.driven(problem.instance)).routes


def _refuse_unknown_stops(problem: Problem) -> None:
    known = {stop.id for stop in problem.instance.stops}
    for number, route in enumerate(problem.options.initial_routes or (), 1):
        for name in route:
            if name not in known:
                message = f"Route {number} of initial_routes visits {name!r:.60}, an unknown stop."
                raise InputError(message, field="initial_routes")
