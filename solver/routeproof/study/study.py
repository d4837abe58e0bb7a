"""A job with a risk sweep or replications: its own solve and the subsolves, in one time limit.

The job's own solve gets half the time and the subsolves share the rest. Whatever one leaves
over goes to those that are unfinished, which go on from their checkpoints.
"""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from routeproof.arrays import Route
from routeproof.model.observer import Observer
from routeproof.model.result import Result, Status, StoppedBy, SweepPoint
from routeproof.preparing import prepare_variation
from routeproof.problem.problem import Problem
from routeproof.problem.report import describe
from routeproof.runtime.clock import Clock, Stopped
from routeproof.study.progress import StudyObserver, SubsolveObserver
from routeproof.study.statistical_bound import Design
from routeproof.study.subsolves import (
    Subsolve,
    has_floating_fleet,
    proved_bound,
    replication_subsolves,
    sweep_subsolves,
)
from routeproof.tree.checkpoint import Checkpoint
from routeproof.uncertainty import demand
from routeproof.uncertainty.remarks import can_replicate

Solve = Callable[[Problem, Clock, Observer, Checkpoint | None], Result]

_CUT_SHORT = (StoppedBy.TIME_LIMIT, StoppedBy.REQUEST, StoppedBy.MEMORY)
_NOT_BEGUN = SweepPoint(None, Status.UNKNOWN, None, None, None, [])


class Study:
    def __init__(
        self,
        solve: Solve,
        problem: Problem,
        clock: Clock,
        observer: Observer,
        saved: Checkpoint | None,
    ) -> None:
        self._solve = solve
        self._problem = problem
        self._clock = clock
        self._progress = StudyObserver(observer, clock, saved)
        self._sweep = sweep_subsolves(problem.options)
        self._design: Design | None = None
        self._replications: list[Subsolve] = []
        self._finished: set[str] = set()

    def run(self) -> Result:
        problem = self._problem
        replicates = can_replicate(problem.instance, problem.options)
        result = self._solve_own(0.5 if self._sweep or replicates else 1)
        try:
            while True:
                if replicates and not self._design:
                    self._design, self._replications = replication_subsolves(problem, result)
                is_open = result.stopped_by in _CUT_SHORT
                self._solve_subsolves(result)
                if is_open:
                    self._clock.check()
                    result = self._solve_own(0.5 if self._unfinished() else 1)
                elif not self._unfinished():
                    break
        except Stopped as stopped:
            if result.stopped_by in _CUT_SHORT:
                result = replace(result, stopped_by=stopped.reason)
        result = self._with_sweep(result) if self._sweep else result
        result = self._with_bound(result) if replicates else result
        result = replace(result, seconds=self._clock.elapsed)
        self._progress.finish(result)
        return result

    def _solve_own(self, share: float) -> Result:
        return self._solve(
            self._problem, self._clock.part(share), self._progress, self._progress.saved
        )

    def _solve_subsolves(self, own: Result) -> None:
        subsolves = self._unfinished()
        for done, subsolve in enumerate(subsolves):
            self._clock.check()
            self._solve_subsolve(
                subsolve, self._clock.part(1 / (len(subsolves) - done)), self._hint(subsolve, own)
            )
            self._progress.keep_alive()

    def _solve_subsolve(self, subsolve: Subsolve, clock: Clock, hint: list[list[str]]) -> None:
        record = self._progress.subsolves.setdefault(subsolve.name, {})
        options = replace(subsolve.options, initial_routes=tuple(map(tuple, hint)) or None)
        problem = prepare_variation(subsolve.instance(self._problem.instance), options)
        observer = SubsolveObserver(self._progress, record)
        saved = Checkpoint(**record["checkpoint"]) if "checkpoint" in record else None
        result = self._solve(problem, clock, observer, saved)
        point = _point(subsolve.options.risk, result)
        if subsolve.replication is not None:
            point = replace(point, routes=[], vehicle_types=None)
        elif subsolve is self._sweep[None]:
            tried = self._tried_like_the_others(result)
            point = replace(
                point,
                risk=None,
                reliability=tried.reliability,
                fresh_reliability=tried.fresh_reliability,
            )
        record["point"] = asdict(point)
        if result.status in (Status.OPTIMAL, Status.INFEASIBLE):
            del record["checkpoint"]
        elif result.stopped_by is not StoppedBy.TIME_LIMIT and not clock.stop.is_set():
            self._finished.add(subsolve.name)

    def _unfinished(self) -> list[Subsolve]:
        return [
            subsolve
            for subsolve in (*self._sweep.values(), *self._replications)
            if subsolve.name not in self._finished
            and self._point_of(subsolve).status not in (Status.OPTIMAL, Status.INFEASIBLE)
        ]

    def _point_of(self, subsolve: Subsolve) -> SweepPoint:
        saved: dict[str, Any] | None = self._progress.subsolves.get(subsolve.name, {}).get("point")
        if saved is None:
            return _NOT_BEGUN
        return SweepPoint.from_dict(saved)

    def _points(self, own: Result) -> dict[float | None, SweepPoint]:
        points = {
            r: replace(self._point_of(subsolve), risk=r) for r, subsolve in self._sweep.items()
        }
        return points | {self._problem.options.risk: _point(self._problem.options.risk, own)}

    def _hint(self, subsolve: Subsolve, own: Result) -> list[list[str]]:
        """The best plan at a lower risk, which holds at this one too, or else the job's own."""
        safer = [
            point
            for risk, point in self._points(own).items()
            if point.routes
            and risk
            and risk < subsolve.options.risk
            and subsolve.replication is None
        ]
        best = min(safer, key=lambda point: point.objective or 0, default=_point(None, own))
        return best.routes

    def _tried_like_the_others(self, on_means: Result) -> Result:
        """The plan on mean demand is tried on the same demands as the other points."""
        problem = self._problem
        if not on_means.has_plan or problem.load is None:
            return on_means
        nodes = {name: node for node, name in enumerate(problem.ids)}
        kinds = {name: kind for kind, each in enumerate(problem.fleet) for name, _ in each.members}
        routes = [
            Route(
                kinds.get(route.vehicle_type or "", 0), tuple(map(nodes.__getitem__, route.stops))
            )
            for route in on_means.routes
        ]
        return describe(problem, routes, on_means)

    def _with_sweep(self, result: Result) -> Result:
        points = self._points(result)
        sweep = [points[risk] for risk in (None, *dict.fromkeys(self._problem.options.risks or ()))]
        warnings = list(result.warnings)
        if count := sum(point.status in (Status.FEASIBLE, Status.UNKNOWN) for point in sweep):
            warnings.append(f"{count} of the sweep's {len(sweep)} points ended without a proof.")
        served = {sum(map(len, point.routes)) for point in sweep if point.objective is not None}
        if result.coverage and len(served) > 1:
            warnings.append(
                f"The sweep's plans serve from {min(served)} to {max(served)} customers, and "
                "their objectives do not count those left out."
            )
        return replace(result, sweep=sweep, warnings=warnings)

    def _with_bound(self, result: Result) -> Result:
        if self._design is None:
            cause = "with vehicles at min, it needs a plan to fix the fleet"
            return _warned(result, f"There is no statistical bound: {cause}.")
        points = [self._point_of(subsolve) for subsolve in self._replications]
        bound = self._design.bound([proved_bound(p.status, p.lower_bound) for p in points])
        if bound.value == math.inf:
            odds = f"with confidence {bound.confidence:.3g}"
            return _warned(
                result, f"The replications show, {odds}, that the true problem has no plan."
            )
        if bound.value == 0 and any(point.lower_bound is None for point in points):
            return _warned(
                result, "There is no statistical bound: too few replications were solved."
            )
        if count := sum(point.status in (Status.FEASIBLE, Status.UNKNOWN) for point in points):
            cause = f"{count} of {len(points)} replications ended without a proof"
            result = _warned(result, f"The statistical bound holds, but may be low: {cause}.")
        if has_floating_fleet(self._problem.options):
            fleet = self._replications[0].options.vehicles
            result = _warned(result, f"The statistical bound is for a fleet of {fleet}.")
        if demand.has_scenarios(self._problem.instance):
            shape = self._problem.options.demand_distribution
            source = f"{shape} demand with each customer's mean and spread"
            result = _warned(result, f"The statistical bound is for {source}.")
        return replace(result, statistical_bound=bound)


def _point(risk: float | None, result: Result) -> SweepPoint:
    routes = [route.stops for route in result.routes]
    kinds = [route.vehicle_type for route in result.routes]
    figures = result.objective, result.lower_bound, result.reliability
    types = kinds if any(kinds) else None
    return SweepPoint(risk, result.status, *figures, routes, types, result.fresh_reliability)


def _warned(result: Result, warning: str) -> Result:
    return replace(result, warnings=[*result.warnings, warning])
