"""What a solve knows so far: the best plan and the proved bound."""

import math
from collections import Counter, deque
from collections.abc import Callable
from typing import Any

from routeproof.arrays import Routes
from routeproof.model.problem import Plan, Problem
from routeproof.model.result import StoppedBy
from routeproof.search.clock import Clock, Stopped
from routeproof.tolerances import CLOSING, OPTIMALITY, PRUNING


class Search:
    """A method offers plans and raises the bound here until `is_settled`, or it is stopped."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem = problem
        self.options = problem.options
        self.clock = clock
        self.best: Plan | None = None
        self.bound = 0.0
        """No plan costs less than this, or than the best plan. Infinity once all is searched."""
        self.hints: list[Routes] = []
        """Routes for the heuristics to start from. They may break rules."""
        self.root_bound: float | None = None
        self.nodes = 0
        self.method: str = problem.options.method
        self.cut_counts: Counter[str] = Counter()
        self.saved: dict[str, Any] = {}
        """What the method left in the checkpoint that this search goes on from."""
        self.snapshot: Callable[[], dict[str, Any]] = lambda: self.saved
        """The method's state as JSON values. May be called within any `clock.check()`."""
        self.on_change: Callable[[], None] = lambda: None
        self._posted: deque[Plan] = deque()
        clock.on_check.append(self.collect)

    def start_over(self, problem: Problem) -> None:
        """Turns to another fleet, once this one is proved to have no plan."""
        self.problem, self.bound, self.root_bound, self.saved = problem, 0.0, None, {}
        self.snapshot = lambda: self.saved

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound reaches this holds no plan worth finding."""
        if self.best is None:
            return self.problem.ceiling
        objective = self.best.objective
        cutoff = objective - PRUNING * objective
        if self.problem.has_whole_objective:
            return min(cutoff, objective - 1 + _room(objective))
        return cutoff

    @property
    def worst_worth_proving(self) -> float:
        """No bound need go higher: the best plan's objective, or else the problem's ceiling."""
        return self.best.objective if self.best else self.problem.ceiling

    @property
    def is_settled(self) -> bool:
        """Whether the best plan is proved optimal, or it is proved that there is none."""
        return self.closes(self.bound)

    def closes(self, bound: float) -> bool:
        """Whether a part of the search with this bound needs no more work."""
        if self.best:
            # Fixed costs that every plan pays must not drown the differences between plans.
            objective = self.best.objective
            avoidable = objective - self.options.fixed_cost * self.problem.min_routes
            if bound >= objective - CLOSING * avoidable:
                return True
        return bound >= self.cutoff

    @property
    def lower_bound(self) -> float:
        """The bound to report: rounded up where that is valid, and never above the best plan."""
        if self.best is None:
            return self._rounded(min(self.bound, self.problem.ceiling))
        if self.bound >= self.cutoff:
            return self.best.objective
        return min(self._rounded(self.bound), self.best.objective)

    @property
    def gap(self) -> float | None:
        if self.best is None:
            return None
        objective = self.best.objective
        return (objective - self.lower_bound) / objective if objective else 0.0

    def offer(self, routes: Routes) -> bool:
        """Keeps these routes if they break no rule and beat the best plan. Says if it did."""
        plan = self.problem.plan(routes)
        return plan is not None and self._keep(plan)

    def post(self, plan: Plan) -> None:
        """A plan from another thread. It is taken up at the next check."""
        self._posted.append(plan)

    def collect(self) -> None:
        # Bounds may already rest on a posted plan, so it stays until it is safely kept.
        while self._posted:
            self._keep(self._posted[0])
            self._posted.popleft()

    def raise_bound(self, bound: float) -> None:
        """Records that no plan costs less than `bound`, other than ones as dear as the cutoff."""
        if bound > self.bound:
            self.bound = bound
            self.on_change()

    def check(self) -> None:
        """Raises Stopped once a limit is hit or the wanted gap is reached."""
        self.clock.check()
        wanted, gap = self.options.gap, self.gap
        if wanted > OPTIMALITY and gap is not None and gap <= wanted and not self.is_settled:
            raise Stopped(StoppedBy.GAP)

    def _keep(self, plan: Plan) -> bool:
        if self.best and plan.objective >= self.best.objective * (1 - 1e-12):
            return False
        self.best = plan
        self.on_change()
        return True

    def _rounded(self, bound: float) -> float:
        if not self.problem.has_whole_objective:
            return bound
        return max(0.0, float(math.ceil(bound - _room(bound) / 2)))


def _room(value: float) -> float:
    # How far above a whole number a bound must be before it counts as the next one.
    return 1e-6 + 1e-12 * value
