"""Turns the state of a search into results, and tells the observer as it changes."""

import math
from dataclasses import replace

from routeproof.model.costs import added_costs
from routeproof.model.observer import Bounds, Observer
from routeproof.model.result import Result, Status, StoppedBy
from routeproof.model.speed import units_in_force
from routeproof.problem.first_bound import first_bound
from routeproof.problem.frame import has_frame, rank
from routeproof.problem.huge_costs import huge_leg_warnings
from routeproof.problem.left_out import with_reasons
from routeproof.problem.problem import Plan, Problem
from routeproof.problem.report import describe
from routeproof.runtime.tolerances import CLOSING
from routeproof.tree.checkpoint import Checkpoint
from routeproof.tree.search import Search
from routeproof.tree.standing import Standing

_BOUNDS_INTERVAL = 0.02
_PLAN_INTERVAL = 0.2
_HEARTBEAT = 1.0
_CHECKPOINT_INTERVAL = 20.0

_PROVISIONAL = (
    "This plan uses {} vehicles, and it is not yet proved that {} are too few. "
    "A plan with fewer would take its place, even at a higher cost."
)
_MAY_SERVE_MORE = (
    "This plan leaves {} out, and it is not yet proved that no plan serves more. "
    "One that does would take its place, even at a higher cost."
)
_FLEET_OPEN = (
    "This plan uses {} vehicles, and it is not yet proved how few would do. "
    "A plan within the number that is asked for would take its place, even at a higher cost."
)


class Reporter:
    def __init__(self, search: Search, observer: Observer, initial_objective: float | None) -> None:
        self._search = search
        self._observer = observer
        self._initial_objective = initial_objective
        self._bounds = Bounds(-math.inf, None, None, 0)
        self._plan: Plan | None = None
        self._upper: float | None = None
        self._next_plan = 0.0
        self._next_checkpoint = search.clock.elapsed + _CHECKPOINT_INTERVAL
        self._has_frame = bool(search.progress.frame) or has_frame(search.problem)
        self._provisional_bounds: dict[tuple[int, int], float] = {}
        if type(observer) is not Observer:
            search.clock.report = self._report

    def result(self, stopped_by: StoppedBy | None = None, *, has_ended: bool = False) -> Result:
        return self._result(self._search.standing, stopped_by, has_ended)

    def finish(self, result: Result) -> None:
        standing = self._search.standing
        if self._is_new(self._shown(standing)):
            self._observer.on_plan(result)
        upper = result.objective if standing.best else None
        self._observer.on_bounds(Bounds(result.seconds, result.lower_bound, upper, result.nodes))
        self._save()

    def _result(self, standing: Standing, stopped_by: StoppedBy | None, has_ended: bool) -> Result:
        search, problem, plan = self._search, standing.problem, self._shown(standing)
        progress, lower = search.progress, self._lower(standing)
        # Where huge costs are most of the objective, a small relative gap may hide a better plan.
        is_plain = stopped_by is None or (plan is not None and standing.scale == plan.objective)
        is_close = standing.best is not None and (standing.gap or 0) <= CLOSING and is_plain
        if (standing.is_settled and plan is standing.best) or (is_close and has_ended):
            status, stopped_by = Status.OPTIMAL if plan else Status.INFEASIBLE, None
        else:
            status = Status.FEASIBLE if plan else Status.UNKNOWN
        root_bound = progress.root_bound if lower is not None and plan is standing.best else None
        result = Result(
            status=status,
            stopped_by=stopped_by,
            lower_bound=lower,
            root_bound=root_bound and min(root_bound, standing.worst_worth_proving),
            nodes=progress.nodes,
            method=progress.method,
            cuts=dict(progress.cut_counts),
            options=search.options.to_dict(),
            warnings=list(problem.warnings),
            initial_objective=self._initial_objective,
            added_costs=added_costs(problem.instance, search.options),
            **units_in_force(problem.instance, search.options),
        )
        if plan and lower is not None:
            gap = (plan.objective - lower) / plan.objective if plan.objective else 0.0
            result = describe(
                problem, plan.routes, replace(result, objective=plan.objective, gap=gap)
            )
            if not problem.part_of:
                result = with_reasons(problem, plan.routes, result)
            result.warnings.extend(huge_leg_warnings(problem, plan))
            if result.coverage and len(progress.shortfall) >= len(problem.coverage_levels):
                result = replace(result, coverage=replace(result.coverage, proved=True))
            if plan is not standing.best:
                result.warnings.append(_why_provisional(problem, result))
                result = replace(result, provisional=True)
        return replace(result, seconds=search.clock.elapsed)

    def _shown(self, standing: Standing) -> Plan | None:
        return standing.best or self._search.progress.provisional

    def _is_new(self, shown: Plan | None) -> bool:
        """None can follow a provisional plan, where that has fewer routes than must run."""
        return shown is not None and shown is not self._plan

    def _lower(self, standing: Standing) -> float | None:
        if standing.best:
            return standing.lower_bound
        provisional = self._search.progress.provisional
        if self._has_frame and provisional:
            return min(standing.lower_bound, provisional.objective)
        # While the fewest vehicles is not known, a bound for this fleet may not be one for the job.
        if provisional:
            routes = standing.problem.max_routes, len(provisional.routes)
            if routes not in self._provisional_bounds:
                bound = first_bound(standing.problem.with_routes(*routes))
                self._provisional_bounds[routes] = bound
            return self._provisional_bounds[routes]
        is_unknown = standing.is_settled or self._search.options.vehicles == "min"
        return None if is_unknown else standing.lower_bound

    def _report(self) -> None:
        search, standing, last = self._search, self._search.standing, self._bounds
        now, shown = search.clock.elapsed, self._shown(standing)
        if self._is_new(shown) and now >= self._next_plan:
            self._plan, self._upper = shown, standing.best.objective if standing.best else None
            self._observer.on_plan(self._result(standing, None, False))
            self._next_plan = now + max(_PLAN_INTERVAL, 10 * (search.clock.elapsed - now))
        elif now < last.seconds + _BOUNDS_INTERVAL:
            return
        lower = self._lower(standing) if self._is_announced(standing, shown) else last.lower
        if (lower, self._upper) != (last.lower, last.upper) or now >= last.seconds + _HEARTBEAT:
            self._bounds = Bounds(now, lower, self._upper, search.progress.nodes)
            self._observer.on_bounds(self._bounds)
        if now >= self._next_checkpoint:
            self._next_checkpoint = now + _CHECKPOINT_INTERVAL
            self._save()

    def _is_announced(self, standing: Standing, shown: Plan | None) -> bool:
        """A bound is not shown before a plan of the fleet and the coverage that it is for."""
        if standing.best:
            return self._upper is not None
        if not (self._has_frame and shown and self._plan):
            return True
        return rank(standing.problem, shown)[:-1] == rank(standing.problem, self._plan)[:-1]

    def _save(self) -> None:
        if self._observer.wants_checkpoints:
            self._observer.on_checkpoint(Checkpoint.of(self._search).to_bytes())


def _why_provisional(problem: Problem, result: Result) -> str:
    if result.coverage and not result.coverage.proved:
        return _MAY_SERVE_MORE.format(result.coverage.left_out)
    if has_frame(problem):
        return _FLEET_OPEN.format(len(result.routes))
    return _PROVISIONAL.format(len(result.routes), problem.max_routes)
