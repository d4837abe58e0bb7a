"""Gives the heuristics time in proportion to the proof's, or a thread of their own."""

import contextlib
import math
import threading
from collections import deque
from types import TracebackType
from typing import Self

from routeproof.arrays import Routes
from routeproof.cuts.family import Point
from routeproof.heuristics.planner import Planner
from routeproof.search.clock import Clock, Stopped
from routeproof.search.state import Search

_EARLY_SHARE = 0.35
_LATE_SHARE = 0.05


class Planning:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._planner = Planner(search.problem, search.clock, self._take)
        self._work_before = search.clock.work
        self._effort_at_best = 0.0
        self._owed = 0.0
        self._counted = 0.0
        self._next_follow = 0.0
        self._beside: _Beside | None = None

    def __enter__(self) -> Self:
        search = self._search
        for routes in [search.best.routes] if search.best else search.hints:
            self._planner.adopt(routes)
        self._planner.run(min(0.3, 6e-6 * search.problem.size**2))
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self._beside:
            self._search.clock.on_check.remove(self._collect)
            self._beside.close()
            self._collect()

    def use_spare_thread(self) -> None:
        if self._beside is None and (self._search.options.threads or 1) > 1:
            self._beside = _Beside(self._planner)
            self._beside.start()
            self._search.clock.on_check.append(self._collect)

    def keep_up(self) -> None:
        """Call between steps of the proof."""
        proof = self._proof_work()
        self._owed += (proof - self._counted) * self._share()
        self._counted = proof
        if self._owed > 0.01:
            self.spend(self._owed)

    def spend(self, effort: float) -> None:
        """Searches now, ahead of a step of the proof that lives on a good plan."""
        self._owed -= effort
        self.use_spare_thread()
        if self._beside is None:
            self._planner.run(effort)

    def offer(self, routes: Routes) -> None:
        """A plan that the proof came across."""
        if self._search.offer(routes):
            self._planner.adopt(routes)

    def follow(self, point: Point) -> None:
        """Builds a plan from an LP solution, as long as that takes a small share of the time."""
        if self._beside:
            self._beside.points.append(point)
        elif self._proof_work() >= self._next_follow:
            before = self._planner.effort
            self._planner.follow(point)
            spent = self._planner.effort - before
            self._next_follow = self._proof_work() + 3 * spent / self._share()

    def good_routes(self, most: int) -> list[tuple[int, ...]]:
        return self._planner.good_routes(most)

    def _proof_work(self) -> float:
        own = 0.0 if self._beside else self._planner.effort
        return self._search.clock.work - self._work_before - own

    def _share(self) -> float:
        """High while better plans still turn up, or a proof is far off."""
        if (self._search.gap or 1) > 0.04:
            return _EARLY_SHARE
        patience = self._effort_at_best + 3e-5 * self._search.problem.size**2
        return max(_LATE_SHARE, _EARLY_SHARE * min(1, patience / (self._planner.effort + 1e-9)))

    def _take(self, routes: Routes) -> None:
        if self._beside:
            self._beside.plans.append(routes)
        elif self._search.offer(routes):
            self._effort_at_best = self._planner.effort

    def _collect(self) -> None:
        assert self._beside is not None
        if self._beside.error:
            raise self._beside.error
        while self._beside.plans:
            self._search.offer(self._beside.plans.popleft())


class _Beside:
    """Runs the planner in a second thread. Plans reach the search only in the solving thread."""

    def __init__(self, planner: Planner) -> None:
        self.plans: deque[Routes] = deque()
        self.points: deque[Point] = deque(maxlen=1)
        self.error: Exception | None = None
        self._planner = planner
        self._clock = planner.clock = Clock(math.inf)
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._clock.stop.set()
        self._thread.join()

    def _run(self) -> None:
        try:
            with contextlib.suppress(Stopped):
                while True:
                    self._clock.check()
                    self._planner.run(0.05)
                    if self.points:
                        self._planner.follow(self.points.pop())
        except Exception as error:
            self.error = error
