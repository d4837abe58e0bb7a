"""Good relief plans, fast: ever longer rounds of annealing, most of them from the best plan."""

import random
from collections.abc import Collection
from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Routes
from routeproof.native.relief import Annealer, Region
from routeproof.relief.problem import ReliefProblem
from routeproof.search.state import Search

_STEPS_PER_SECOND = 1.5e8
_SLICE_STEPS = 3e6
_NEIGHBOURS = 60
_OFFER_INTERVAL = 0.5
_GROWTH = 1.3
_GUIDANCE = (0.0, 0.05, 0.1, 0.2)


class ReliefPlanner:
    def __init__(self, search: Search, problem: ReliefProblem) -> None:
        self.effort = 0.0
        self.effort_at_best = 0.0
        self._search = search
        self._problem = problem
        self._random = random.Random(search.options.seed)
        self._annealer: Annealer | None = None
        self._rounds = 0
        self._round_steps = 1000.0 * problem.size**2
        self._strictness = 1.0
        self._next_offer = 0.0

    def run(self, effort: float) -> None:
        until = self.effort + effort
        while self.effort < until and not self._search.is_settled:
            if self._annealer is None or self._annealer.finished:
                self._annealer = self._next_round()
            self._advance(self._annealer, (until - self.effort) * _STEPS_PER_SECOND)

    def complete(self, routes: Routes, dropped: Collection[int]) -> None:
        """Puts the customers that these routes miss in their cheapest places, and polishes."""
        cold = self._heat[0]
        steps = min(3000.0 * self._problem.size, _SLICE_STEPS)
        self._advance(self._start(routes, self._problem.needs.levels(dropped), cold, steps), steps)

    def _next_round(self) -> Annealer:
        search, problem = self._search, self._problem
        _, warm, hot = self._heat
        if search.best is None:
            routes: Routes = search.hints[0] if search.hints and not self._rounds else []
            self._strictness = min(self._strictness * (3 if self._rounds else 1), 1e6)
            return self._round(routes, problem.needs.peaks[:, problem.needs.allowed // 4], hot)
        levels = problem.needs.levels(problem.dropped(search.best.routes))
        if self._rounds % 3 == 0:
            return self._round([], levels, hot)
        heat = warm * (hot / warm) ** self._random.random()
        return self._round(search.best.routes, levels, heat)

    def _round(self, routes: Routes, levels: Floats, heat: float) -> Annealer:
        size = self._problem.size
        steps = min(self._round_steps, 1e8 + self.effort * _STEPS_PER_SECOND / 2)
        self._rounds += 1
        self._round_steps = min(self._round_steps * _GROWTH, 1e5 * size**2)
        return self._start(routes, levels, heat, steps)

    def _start(self, routes: Routes, levels: Floats, heat: float, steps: float) -> Annealer:
        cold, _, hot = self._heat
        overtime_cost = 100 * self._strictness * (hot + self._search.options.fixed_cost) / self._leg
        demand, seed = np.ascontiguousarray(levels), self._random.getrandbits(64)
        guidance = self._random.choice(_GUIDANCE) / self._delay
        schedule = heat, cold, steps, overtime_cost, guidance
        return Annealer(self._region, demand, routes, *schedule, seed)

    def _advance(self, annealer: Annealer, steps: float) -> None:
        search = self._search
        # The first plan is reported at once, however little time is left.
        spent = annealer.advance(min(steps + 1, _SLICE_STEPS) if self.effort else 0)
        self.effort += (spent + 1e4) / _STEPS_PER_SECOND
        search.clock.work += (spent + 1e4) / _STEPS_PER_SECOND
        if routes := annealer.news():
            self._offer(routes, annealer)
        search.check()

    def _offer(self, routes: Routes, annealer: Annealer) -> None:
        search, problem = self._search, self._problem
        if search.best and problem.needs.allowed:
            # Choosing scenarios is dear, so a plan from the middle of a round may have to wait.
            if self.effort < self._next_offer and not annealer.finished:
                return
            self._next_offer = self.effort + _OFFER_INTERVAL
            problem.suggest(routes, problem.dropped(search.best.routes))
        if search.offer(routes):
            self.effort_at_best = self.effort

    @cached_property
    def _leg(self) -> float:
        """The time of a typical short leg."""
        time = self._problem.time[:, 1:]
        nearest = np.where(time > 0, time, np.inf).min(axis=0)
        nearest = nearest[np.isfinite(nearest)]
        return float(np.median(nearest)) if len(nearest) else 1.0

    @property
    def _delay(self) -> float:
        """What such a leg adds to the arrivals of a typical route."""
        return self._leg * self._problem.size / self._problem.max_routes

    @cached_property
    def _heat(self) -> tuple[float, float, float]:
        """Temperatures that freeze the arrivals, that stir them, and that stir unmet demand."""
        problem = self._problem
        demand = float(problem.needs.peaks[:, 0].mean()) or 1.0
        delay = problem.options.arrival_weight * self._delay or demand * 1e-2
        return delay / 50, delay, max(delay, demand / 2)

    @cached_property
    def _region(self) -> Region:
        problem, time = self._problem, self._problem.time
        longest = float(np.where(np.isfinite(time), time, 0).max(axis=1).sum()) + self._leg
        max_length = min(problem.max_length, longest)
        times = np.minimum(time, 2 * max_length + self._leg)
        np.fill_diagonal(times, 0)
        closeness = np.minimum(times, times.T)[:, 1:]
        neighbours = np.argsort(closeness, axis=1, kind="stable")[:, :_NEIGHBOURS] + 1
        return Region(
            times=times,
            deadlines=problem.deadlines,
            capacities=problem.fleet,
            neighbours=neighbours.tolist(),
            supply=problem.stock,
            max_length=max_length,
            arrival_weight=problem.options.arrival_weight,
            fixed_cost=problem.options.fixed_cost,
            min_routes=problem.min_routes,
        )
