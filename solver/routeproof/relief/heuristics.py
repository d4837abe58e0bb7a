"""The sources of plans, and the share of the work that each of them gets."""

import numpy as np

from routeproof.arrays import Floats, Routes
from routeproof.relief.branching import dropped_by
from routeproof.relief.integerising import Vertex, integerise
from routeproof.relief.master import Master, Solution
from routeproof.relief.planner import ReliefPlanner
from routeproof.relief.problem import ReliefProblem
from routeproof.search.state import Search
from routeproof.tolerances import INTEGRALITY

_EARLY_SHARE = 0.4
_LATE_SHARE = 0.1
_INTEGERISING_SHARE = 0.05
_LARGEST_TABLEAU = 2e6


class Heuristics:
    def __init__(self, search: Search, problem: ReliefProblem) -> None:
        self.planner = ReliefPlanner(search, problem)
        self._search = search
        self._problem = problem
        self._counted = search.clock.work
        self._next_integerising = 0.0

    def start(self) -> None:
        self.planner.run(min(1.0, 6e-5 * self._problem.size**2))
        self._counted = self._search.clock.work

    def keep_up(self) -> None:
        """Anneals in proportion to the proof's work: more while better plans still turn up."""
        planner, clock = self.planner, self._search.clock
        patience = 2 * planner.effort_at_best + 2e-4 * self._problem.size**2
        share = _EARLY_SHARE if planner.effort < patience else _LATE_SHARE
        if (owed := (clock.work - self._counted) * share) > 0.02:
            planner.run(owed)
            self._counted = clock.work

    def follow(self, master: Master, solution: Solution) -> None:
        """Builds plans from the LP's solution, as long as that takes a small share of the time."""
        clock = self._search.clock
        is_small = len(master.upper) * len(master.columns) <= _LARGEST_TABLEAU
        if clock.work < self._next_integerising or solution.is_artificial or not is_small:
            return
        before, dropped = clock.work, dropped_by(master, solution)
        routes = whole_routes(master, integerised(master, solution, self._search))
        self.offer(routes, dropped)
        self.planner.complete(routes, dropped)
        self._next_integerising = clock.work + (clock.work - before) / _INTEGERISING_SHARE

    def offer(self, routes: Routes, dropped: list[int]) -> None:
        if not self._problem.faults(routes):
            self._problem.suggest(routes, dropped)
            self._search.offer(routes)


def whole_routes(master: Master, values: Floats) -> Routes:
    """The routes that hold more than half, whatever their vehicles and levels. No two overlap."""
    is_used = values > INTEGRALITY
    shares: dict[tuple[int, ...], float] = {}
    for route, value in zip(master.columns[is_used].routes(), values[is_used], strict=True):
        shares[tuple(route)] = shares.get(tuple(route), 0.0) + value
    return [route for route, share in shares.items() if share > 0.5 + INTEGRALITY]


def integerised(master: Master, solution: Solution, search: Search) -> Floats:
    """The routes' values after the heuristic. Scenarios stay fractional: routes settle them."""
    layout, count = master.layout, len(master.columns)
    others = np.pad(layout.others, ((0, 0), (0, len(master.cuts))))
    lines = np.vstack([master.entries(master.columns), others])
    values = np.concatenate([solution.values, solution.others])
    costs = np.concatenate([master.columns.costs, layout.other_costs]) - lines @ solution.duals
    loose = np.r_[0, layout.size_rows.start : len(master.upper)]
    slacks = (master.upper - values @ lines)[loose]
    vertex = Vertex(
        matrix=np.hstack([lines.T, np.eye(len(master.upper))[:, loose]]),
        values=np.concatenate([values, slacks]),
        reduced_costs=np.concatenate([costs, np.abs(solution.duals[loose])]),
        is_binary=np.arange(len(values) + len(loose)) < count,
    )
    return integerise(vertex, search.clock)[:count]
