"""Gives the heuristics time in proportion to the proof's, and any core that it leaves spare."""

import threading
from collections import deque
from dataclasses import replace
from functools import partial
from types import TracebackType
from typing import Self

from routeproof.arrays import Routes
from routeproof.cuts.family import Point
from routeproof.heuristics.planner import Planner
from routeproof.search.clock import Clock
from routeproof.search.side_search import SideSearch
from routeproof.search.state import Search

_EARLY_SHARE = 0.35
_LATE_SHARE = 0.05
_STRIDE_BESIDE = 0.003
"""Short, since the proof may want the core back."""
_LOOK_SECONDS = 0.02


class Planning:
    """Any thread may call `keep_up`, `adopt` and `follow`."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._planner = Planner(search.problem, search.clock, self._take)
        self._work_before = search.clock.work - search.clock.work_by_others
        self._own_before = 0.0
        self._effort_at_best = 0.0
        self._due = 0.0
        """The effort that the planner should have had by now."""
        self._counted = 0.0
        self._next_follow = 0.0
        self._beside: SideSearch | None = None
        self._points: deque[Point] = deque(maxlen=1)
        self._is_paid = threading.Event()

    def __enter__(self) -> Self:
        search = self._search
        for routes in [search.best.routes] if search.best else search.hints:
            self._planner.adopt(routes)
        self._planner.run(min(0.3, 6e-6 * search.problem.size**2))
        self._due = self._planner.effort
        if search.clock.cores.count > 1:
            self._start_beside()
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self._beside:
            self._beside.close()

    def keep_up(self, search: Search) -> None:
        """Call between steps of the proof. Only the solving thread gives up time."""
        if search is not self._search:
            return
        proof = self._proof_work()
        self._due += (proof - self._counted) * self._share()
        self._counted = proof
        if self._beside:
            self._lend_core()
        elif (owed := self._due - self._planner.effort) > 0.01:
            self._planner.run(owed)

    def adopt(self, routes: Routes) -> None:
        """A better plan that the proof came across."""
        self._planner.adopt(routes)

    def follow(self, search: Search, point: Point) -> None:
        """Builds a plan from an LP solution, as long as that takes a small share of the time."""
        if self._beside:
            self._points.append(point)
        elif search is self._search and self._proof_work() >= self._next_follow:
            before = self._planner.effort
            self._planner.follow(point)
            spent = self._planner.effort - before
            self._due += spent
            self._next_follow = self._proof_work() + 3 * spent / self._share()

    def good_routes(self, most: int) -> list[tuple[int, ...]]:
        return self._planner.good_routes(most)

    def _proof_work(self) -> float:
        own = self._own_before if self._beside else self._planner.effort
        clock = self._search.clock
        return clock.work - clock.work_by_others - self._work_before - own

    def _share(self) -> float:
        """High while better plans still turn up, or a proof is far off."""
        if (self._search.gap or 1) > 0.04:
            return _EARLY_SHARE
        patience = self._effort_at_best + 3e-5 * self._search.problem.size**2
        return max(_LATE_SHARE, _EARLY_SHARE * min(1, patience / (self._planner.effort + 1e-9)))

    def _take(self, routes: Routes) -> None:
        if (self._beside or self._search).offer(routes):
            self._effort_at_best = self._planner.effort

    def _start_beside(self) -> None:
        beside = SideSearch(self._search)
        beside.clock.on_check.append(self._await_turn)
        self._own_before, self._beside = self._planner.effort, beside
        if not beside.start(partial(self._run_beside, beside.clock)):
            self._beside = None

    def _run_beside(self, clock: Clock) -> None:
        planner, next_follow = self._planner, 0.0
        planner.clock, planner.tuning = clock, replace(planner.tuning, stride=_STRIDE_BESIDE)
        while True:
            planner.clock.check()
            planner.run(0.01)
            if self._points and planner.effort >= next_follow:
                before = planner.effort
                planner.follow(self._points.pop())
                next_follow = planner.effort + 2 * (planner.effort - before)

    def _await_turn(self) -> None:
        clock = self._planner.clock
        if self._planner.effort >= self._due:
            self._is_paid.set()
        while not clock.cores.wait_for_spare(_LOOK_SECONDS) and not clock.stop.is_set():
            continue

    def _lend_core(self) -> None:
        if self._due - self._planner.effort < 0.05:
            return
        with self._search.clock.cores.lent():
            while self._planner.effort < self._due:
                self._is_paid.clear()
                self._is_paid.wait(_LOOK_SECONDS)
                self._search.check()
