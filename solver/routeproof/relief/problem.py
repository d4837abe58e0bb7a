"""The relief problem.

Unmet demand is the larger of two amounts: what the supply cannot cover, and what the routes lose.
A route loses the demand of the stops it reaches late, and what is on time but over its capacity.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Mask, Route, Routes
from routeproof.model.problem import Problem
from routeproof.model.result import Result
from routeproof.relief.first_bound import first_bound
from routeproof.relief.needs import Needs
from routeproof.tolerances import LIMIT_SLACK
from routeproof.uncertainty.reliability import Trials

_Key = tuple[tuple[int, ...], ...]
_MOST_REMEMBERED = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class ReliefProblem(Problem):
    """No load breaks a rule, so `capacity` is infinite. `cost` holds only the fixed cost."""

    needs: Needs
    deadlines: Floats
    """With room for rounding added. `inf` for none."""
    capacities: Floats
    """One for each vehicle, in the instance's order."""
    supply: float
    trials: Trials
    _found: dict[_Key, list[int]] = field(default_factory=dict, init=False)
    _suggested: dict[_Key, list[int]] = field(default_factory=dict, init=False)

    @cached_property
    def fleet(self) -> Floats:
        """The capacities that a best plan may use, largest first."""
        return np.sort(self.capacities)[::-1][: self.max_routes].copy()

    @cached_property
    def stock(self) -> float:
        """No plan delivers more."""
        return min(self.supply, math.fsum(self.fleet))

    @cached_property
    def least_demand(self) -> float:
        """No choice of scenarios to drop brings the total demand below this."""
        nobody = np.full(self.size, -1, dtype=np.int32)
        return self.needs.best_to_drop(nobody, np.zeros(0), math.inf).bound

    @cached_property
    def has_whole_objective(self) -> bool:
        amounts = np.concatenate([self.needs.peaks.ravel(), self.fleet, [self.stock]])
        return super().has_whole_objective and np.array_equal(amounts, np.floor(amounts))

    @cached_property
    def ceiling(self) -> float:
        return super().ceiling + float(self.needs.peaks[:, 0].sum()) * 1.001

    @cached_property
    def _first_bound(self) -> float:
        return first_bound(self)

    def first_bound(self) -> float:
        return self.ceiling if self.min_routes > self.max_routes else self._first_bound

    def on_time(self, route: Route) -> Mask:
        return self.arrivals(route) <= self.deadlines[list(route)]

    def objective(self, routes: Routes) -> float:
        return super().objective(routes) + self.unmet(routes, self.dropped(routes))

    def unmet(self, routes: Routes, dropped: Collection[int]) -> float:
        levels = self.needs.levels(dropped)
        reached = self._reached(routes)
        loads = [math.fsum(levels[stops]) for stops in reached]
        is_late = np.ones(self.size, dtype=bool)
        is_late[[stop for stops in reached for stop in stops]] = False
        overflows = map(_excess, sorted(loads, reverse=True), self._largest(len(routes)).tolist())
        lost = math.fsum([*levels[is_late], *overflows])
        return max(lost, _excess(math.fsum(levels), self.supply))

    def dropped(self, routes: Routes) -> list[int]:
        """The scenarios that a plan with these routes leaves uncovered."""
        if not self.needs.allowed:
            return []
        key = _key(routes)
        if key in self._suggested:
            return self._suggested[key]
        if key not in self._found:
            if len(self._found) >= _MOST_REMEMBERED:
                self._found.clear()
            route_of = np.full(self.size, -1, dtype=np.int32)
            for number, stops in enumerate(self._reached(key)):
                route_of[stops] = number
            best = self.needs.best_to_drop(route_of, self._largest(len(key)), self.supply)
            self._found[key] = best.scenarios
        return self._found[key]

    def suggest(self, routes: Routes, dropped: Collection[int]) -> None:
        """On a large sample `dropped` gives up early, and the proof may know a better choice."""
        is_allowed = 0 < len(dropped) <= self.needs.allowed
        if is_allowed and self.unmet(routes, dropped) < self.unmet(routes, self.dropped(routes)):
            self._suggested[_key(routes)] = sorted(dropped)

    def describe(self, routes: Routes, result: Result) -> Result:
        dropped = self.dropped(routes)
        levels = self.needs.levels(dropped)
        vehicles = self.vehicles(routes, levels)
        reports = [
            replace(report, vehicle=vehicle, delivered=amounts, load=_tidy(math.fsum(amounts)))
            for report, vehicle, amounts in zip(
                super().describe(routes, result).routes,
                vehicles,
                self._deliveries(routes, levels, vehicles),
                strict=True,
            )
        ]

        def surprises(demands: Floats) -> Mask:
            above = demands > levels[:, None] * (1 + LIMIT_SLACK)
            rows = [above[list(route)].any(axis=0) for route in routes]
            return np.array(rows, dtype=bool).reshape(len(routes), demands.shape[1])

        result = replace(result, routes=reports, unmet=_tidy(self.unmet(routes, dropped)))
        return self.trials.assess(result, surprises)

    def vehicles(self, routes: Routes, levels: Floats) -> list[int | None]:
        """The largest vehicle takes the heaviest route. None once they run out."""
        loads = np.array([levels[stops].sum() for stops in self._reached(routes)])
        heaviest = np.argsort(-loads, kind="stable").tolist()
        largest = np.argsort(-self.capacities, kind="stable").tolist()
        if self.capacities.min() == self.capacities.max() and len(routes) <= len(largest):
            return list(range(len(routes)))
        pairs = dict(zip(heaviest, largest, strict=False))
        return [pairs.get(number) for number in range(len(routes))]

    def _deliveries(
        self, routes: Routes, levels: Floats, vehicles: list[int | None]
    ) -> list[list[float]]:
        """First come, first served: within a vehicle, and among all of them for the supply."""
        room = [0.0 if vehicle is None else float(self.capacities[vehicle]) for vehicle in vehicles]
        amounts = [[0.0] * len(route) for route in routes]
        visits = sorted(
            (arrival, number, place, stop)
            for number, route in enumerate(routes)
            for place, (stop, arrival) in enumerate(zip(route, self.arrivals(route), strict=True))
            if arrival <= self.deadlines[stop]
        )
        left = self.supply
        for _, number, place, stop in visits:
            amount = amounts[number][place] = _tidy(min(levels[stop], room[number], left))
            room[number], left = _excess(room[number], amount), _excess(left, amount)
        return amounts

    def _reached(self, routes: Routes) -> list[list[int]]:
        return [np.array(route, dtype=int)[self.on_time(route)].tolist() for route in routes]

    def _largest(self, count: int) -> Floats:
        capacities = np.sort(self.capacities)[::-1][:count]
        return np.concatenate([capacities, np.zeros(count - len(capacities))])


def _key(routes: Routes) -> _Key:
    return tuple(sorted(tuple(route) for route in routes))


def _excess(amount: float, limit: float) -> float:
    return amount - limit if amount > limit * (1 + LIMIT_SLACK) else 0.0


def _tidy(amount: float) -> float:
    return float(f"{amount:.14g}")
