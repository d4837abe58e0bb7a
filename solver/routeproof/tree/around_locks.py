"""Tells the search of what locked routes leave as one of the whole day."""

from collections.abc import Callable
from dataclasses import replace

from routeproof.arrays import Route, Routes
from routeproof.model.costs import added_costs
from routeproof.model.observer import Bounds, Observer
from routeproof.model.result import Result, Status
from routeproof.model.speed import units_in_force
from routeproof.problem.fingerprint import fingerprint
from routeproof.problem.left_out import with_reasons
from routeproof.problem.locks import broken_lock
from routeproof.problem.problem import Problem
from routeproof.problem.report import describe
from routeproof.problem.rest_of_day import RestOfDay
from routeproof.rules import wording
from routeproof.runtime.clock import Clock
from routeproof.tree.checkpoint import Checkpoint

Solve = Callable[[Problem, Observer, Routes | None], Result]
"""Of a problem, with an observer and a hint."""


class AroundLocks(Observer):
    def __init__(self, whole: Problem, observer: Observer, initial_objective: float | None) -> None:
        self._whole, self._observer = whole, observer
        self._initial_objective = initial_objective
        self._rest = RestOfDay(whole) if broken_lock(whole) is None else None
        self._offset = self._rest.offset if self._rest else 0.0
        self.wants_checkpoints = observer.wants_checkpoints

    def run(
        self, solve: Solve, hint: Routes | None, clock: Clock, saved: Checkpoint | None
    ) -> Result:
        if self._rest and (problem := self._rest.problem):
            is_watched = type(self._observer) is not Observer
            observer = self if is_watched else self._observer
            return self._of_whole_day(solve(problem, observer, self._narrowed(problem, hint)))
        if saved:
            saved.check_made_for(self._whole)
        result = replace(self._without_search(), seconds=clock.elapsed)
        if result.has_plan:
            self._observer.on_plan(result)
        self._observer.on_bounds(Bounds(result.seconds, result.lower_bound, result.objective, 0))
        if self.wants_checkpoints:
            checkpoint = Checkpoint.empty(fingerprint(self._whole), result.seconds)
            self._observer.on_checkpoint(checkpoint.to_bytes())
        return result

    def on_bounds(self, bounds: Bounds) -> None:
        lower, upper = self._raised(bounds.lower), self._raised(bounds.upper)
        self._observer.on_bounds(replace(bounds, lower=lower, upper=upper))

    def on_plan(self, result: Result) -> None:
        self._observer.on_plan(self._of_whole_day(result))

    def on_checkpoint(self, checkpoint: bytes) -> None:
        self._observer.on_checkpoint(checkpoint)

    def _raised(self, cost: float | None) -> float | None:
        return None if cost is None else cost + self._offset

    def _narrowed(self, rest: Problem, hint: Routes | None) -> Routes | None:
        nodes = {name: node for node, name in enumerate(rest.ids) if node}
        names = ([self._whole.ids[stop] for stop in route.stops] for route in hint or ())
        routes = [[nodes[name] for name in route if name in nodes] for route in names]
        return rest.with_vehicles([route for route in routes if route]) or None

    def _without_search(self) -> Result:
        """The locked routes are the only plan that there can be."""
        whole, rest = self._whole, self._rest
        reason = broken_lock(whole) if rest is None else _why_not_alone(rest)
        if rest is None or reason:
            return replace(self._of_whole_day(Result(status=Status.INFEASIBLE)), reason=reason)
        self._offset = whole.objective(rest.locked)
        return self._of_whole_day(Result(status=Status.OPTIMAL, objective=0.0, lower_bound=0.0))

    def _of_whole_day(self, part: Result) -> Result:
        whole, count = self._whole, len(self._whole.options.locked_routes or ())
        locks = f"the {count} locked routes" if count > 1 else "the locked route"
        scope = (
            f"What is proved here holds only with {locks} kept. A plan that changes "
            f"{'them' if count > 1 else 'it'} may do better."
        )
        beside = f"Beside {locks}, and counting only the other stops and vehicles:"
        result = replace(
            part,
            objective=self._raised(part.objective),
            lower_bound=self._raised(part.lower_bound),
            root_bound=self._raised(part.root_bound),
            initial_objective=self._initial_objective,
            locked_routes=count,
            options=whole.options.to_dict(),
            warnings=[scope, *whole.warnings, *(f"{beside} {each}" for each in part.warnings)],
            reason=part.reason and f"{beside} {part.reason} Unlocking a route may help too.",
            added_costs=added_costs(whole.instance, whole.options),
            reliability=None,
            fresh_reliability=None,
            **units_in_force(whole.instance, whole.options),
        )
        if self._rest is None or result.objective is None or result.lower_bound is None:
            return result
        gap = (result.objective - result.lower_bound) / (result.objective or 1)
        return self._with_routes(self._rest, replace(result, gap=gap))

    def _with_routes(self, rest: RestOfDay, part: Result) -> Result:
        whole, locked = self._whole, range(len(rest.locked))
        nodes = {name: node for node, name in enumerate(whole.ids)}
        kinds = {name: kind for kind, each in enumerate(whole.fleet) for name, _ in each.members}
        routes = [*rest.locked] + [
            Route(
                kinds.get(route.vehicle_type or "", 0), tuple(map(nodes.__getitem__, route.stops))
            )
            for route in part.routes
        ]
        type_ids = rest.type_ids + [route.vehicle_type for route in part.routes]
        result = describe(whole, routes, part, type_ids)
        reports = [
            replace(route, locked=True) if place in locked else route
            for place, route in enumerate(result.routes)
        ]
        if result.coverage:
            is_proved = part.coverage is None or part.coverage.proved
            result = replace(result, coverage=replace(result.coverage, proved=is_proved))
        return with_reasons(whole, routes, replace(result, routes=reports), locked)


def _why_not_alone(rest: RestOfDay) -> str | None:
    """Why the locked routes are no plan by themselves."""
    whole, options, count = rest.whole, rest.whole.options, len(rest.locked)
    if required := [stop for stop in rest.stops if not whole.optional[stop]]:
        return (
            "The locked routes take every vehicle, and none is left for "
            f"{wording.customers(whole.instance, required)}. Unlock a route, or add a vehicle."
        )
    wanted = count + 1 if options.vehicles == "min+1" else options.vehicles
    if options.use_all_vehicles and isinstance(wanted, int) and wanted > count:
        return (
            f"{wanted} routes must run, but the locked routes are only {count}, and leave no "
            f"{'vehicle' if rest.stops else 'stop'} for another. Unlock a route."
        )
    return None
