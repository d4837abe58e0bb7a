"""Turns the state of a search into results, and tells the observer as it changes."""

import math
from dataclasses import replace

from routeproof.model.problem import Plan
from routeproof.model.result import Result, Status, StoppedBy
from routeproof.search.checkpoint import Checkpoint
from routeproof.search.observer import Bounds, Observer
from routeproof.search.state import Search
from routeproof.tolerances import CLOSING

_BOUNDS_INTERVAL = 0.02
_PLAN_INTERVAL = 0.2
_HEARTBEAT = 1.0
_CHECKPOINT_INTERVAL = 20.0


class Reporter:
    def __init__(self, search: Search, observer: Observer, initial_objective: float | None) -> None:
        self._search = search
        self._observer = observer
        self._initial_objective = initial_objective
        self._bounds = Bounds(-math.inf, None, None, 0)
        self._plan: Plan | None = None
        self._next_plan = 0.0
        self._next_checkpoint = search.clock.elapsed + _CHECKPOINT_INTERVAL
        if type(observer) is not Observer:
            search.on_change = self._report
            search.clock.on_check += [self._report, self._save_when_due]

    def result(self, stopped_by: StoppedBy | None = None, *, has_ended: bool = False) -> Result:
        search, best = self._search, self._search.best
        is_close = best is not None and (search.gap or 0) <= CLOSING
        if search.is_settled or (is_close and has_ended):
            status, stopped_by = Status.OPTIMAL if best else Status.INFEASIBLE, None
        else:
            status = Status.FEASIBLE if best else Status.UNKNOWN
        root_bound = search.root_bound if self._lower() is not None else None
        result = Result(
            status=status,
            stopped_by=stopped_by,
            objective=best.objective if best else None,
            lower_bound=self._lower(),
            gap=search.gap,
            root_bound=None if root_bound is None else min(root_bound, search.worst_worth_proving),
            nodes=search.nodes,
            method=search.method,
            cuts=dict(search.cut_counts),
            options=search.options.to_dict(),
            warnings=list(search.problem.warnings),
            initial_objective=self._initial_objective,
        )
        if best:
            result = search.problem.describe(best.routes, result)
        return replace(result, seconds=search.clock.elapsed)

    def finish(self, result: Result) -> None:
        if self._search.best is not self._plan:
            self._observer.on_plan(result)
        self._observer.on_bounds(
            Bounds(result.seconds, result.lower_bound, result.objective, result.nodes)
        )
        self._save()

    def _lower(self) -> float | None:
        search = self._search
        # While the fewest vehicles is not known, a bound for this fleet may not be one for the job.
        if search.best is None and (search.is_settled or search.options.vehicles == "min"):
            return None
        return search.lower_bound

    def _report(self) -> None:
        search, last = self._search, self._bounds
        now = search.clock.elapsed
        has_new_plan = search.best is not self._plan and now >= self._next_plan
        if has_new_plan:
            self._plan = search.best
            self._observer.on_plan(self.result())
            self._next_plan = now + max(_PLAN_INTERVAL, 10 * (search.clock.elapsed - now))
        elif now < last.seconds + _BOUNDS_INTERVAL:
            return
        lower = self._lower() if self._plan or not search.best else last.lower
        upper = self._plan.objective if self._plan else None
        if (lower, upper) != (last.lower, last.upper) or now >= last.seconds + _HEARTBEAT:
            self._bounds = Bounds(now, lower, upper, search.nodes)
            self._observer.on_bounds(self._bounds)

    def _save_when_due(self) -> None:
        if self._search.clock.elapsed >= self._next_checkpoint:
            self._next_checkpoint = self._search.clock.elapsed + _CHECKPOINT_INTERVAL
            self._report()
            self._save()

    def _save(self) -> None:
        if self._observer.wants_checkpoints:
            self._observer.on_checkpoint(Checkpoint.of(self._search).to_bytes())
