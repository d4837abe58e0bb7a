"""The master LP of branch-cut-and-price: a column per route, each customer served once."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from routeproof.arrays import Floats, Mask, indices_of
from routeproof.cuts.cut import Cut
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.lp import new_program
from routeproof.lp.program import Simplex, Sparse
from routeproof.native import rows
from routeproof.pricing.prices import Prices, node_prices
from routeproof.pricing.routes import RouteSet
from routeproof.relaxations.links import weighted_sum
from routeproof.relaxations.scaling import Penalty, Scaling
from routeproof.search.branching import Split, probe_rows
from routeproof.search.state import Search
from routeproof.tolerances import REDUCED_COST

Row = Cut | Rank1Cut


@dataclass(frozen=True)
class MasterState:
    routes: RouteSet
    rows: Sequence[Row]
    retired: Mask | None = None
    basis: object = None


class RouteMaster:
    """Columns: the artificial ones, then routes. Rows: the fleet, the customers, then `rows`."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._problem = problem = search.problem
        self._size = problem.size
        self._artificials = problem.size + 1
        self._lp = new_program(search.options.lp_solver, search.clock)
        self._lp.is_dense = True
        self._penalty = Penalty(3 * problem.size / problem.min_routes)

    def load(self, state: MasterState, bound: float) -> None:
        problem, size = self._problem, self._size
        self._scaling = Scaling.of(self._search, bound)
        self.routes = RouteSet.of([])
        self.rows: list[Row] = []
        self.duals: Floats = np.zeros(size)
        self._retired: Mask = np.zeros(0, dtype=bool)
        self._known: set[tuple[int, ...]] = set()
        self._lp.clear()
        lower, upper = np.ones(size), np.ones(size)
        lower[0], upper[0] = problem.min_routes, problem.max_routes
        self._lp.add_rows(lower, upper, Sparse.empty(size))
        costs = np.full(self._artificials, self._penalty.cost)
        self._lp.add_columns(costs, costs * np.inf, Sparse.of(np.eye(self._artificials, size)))
        self.add_rows(state.rows)
        self._append(state.routes)
        self._known.update(map(self._key, state.routes))
        if state.retired is not None:
            self.retire(state.retired)
        self._lp.start_from(state.basis)
        self._simplex = Simplex.DUAL

    def state(self) -> MasterState:
        return MasterState(self.routes, list(self.rows), self._retired, self._lp.basis())

    @property
    def tolerance(self) -> float:
        """A reduced cost must be below minus this for a route to enter."""
        return REDUCED_COST * self._scaling.unit

    def solve(self) -> None:
        solution = self._lp.solve(self._simplex)
        self._simplex = Simplex.PRIMAL
        self.objective = solution.objective * self._scaling.unit
        self.values = solution.values[self._artificials :]
        self.is_artificial = bool(solution.values[: self._artificials].max() > 1e-8)
        self.duals = solution.duals * self._scaling.unit
        self.duals[self._size :] = np.minimum(self.duals[self._size :], 0)

    def support(self) -> tuple[RouteSet, Floats]:
        used = self.values > 1e-9
        return self.routes[used], self.values[used]

    def binding_rows(self, routes: RouteSet) -> list[tuple[Floats, float]]:
        """The decisions, and the cuts with a dual, as coefficients on other routes and a limit."""
        duals = self.duals[self._size :]
        lines = [
            row for row, dual in zip(self.rows, duals, strict=True) if dual or not row.is_optional
        ]
        return list(
            zip(self._coefficients(lines, routes), (row.limit for row in lines), strict=True)
        )

    def prices(self, duals: Floats) -> Prices:
        problem, size = self._problem, self._size
        of_rows = duals[size:]
        priced = [(self.rows[place], of_rows[place]) for place in np.flatnonzero(of_rows)]
        on_arcs = [(row, dual) for row, dual in priced if isinstance(row, Cut)]
        on_routes = [(row, -dual) for row, dual in priced if isinstance(row, Rank1Cut)]
        paid = weighted_sum([row for row, _ in on_arcs], np.array([d for _, d in on_arcs]), size)
        if problem.is_reversible:
            paid = (paid + paid.T) / 2
        prices = node_prices(problem, duals, [row.limit * dual for row, dual in priced])
        self._search.clock.work += 1e-4 + 3e-6 * len(priced) + 5e-9 * size**2
        return replace(
            prices,
            arcs=prices.arcs - paid,
            cuts=[row for row, _ in on_routes],
            penalties=np.array([penalty for _, penalty in on_routes]),
        )

    def add_routes(self, routes: RouteSet) -> int:
        """Adds the routes that are new and improve the LP, and returns their number."""
        keys = [self._key(route) for route in routes]
        firsts = {
            key: place for place, key in reversed(list(enumerate(keys))) if key not in self._known
        }
        places = np.array(sorted(firsts.values()), dtype=np.int32)
        routes = routes[places]
        block = self._block(routes)
        improving = routes.costs(self._problem) - self.duals @ block < -self.tolerance
        places, routes, block = places[improving], routes[improving], block[:, improving]
        if len(routes):
            self._known.update(keys[place] for place in places.tolist())
            self._append(routes, block)
        return len(routes)

    def add_rows(self, added: Sequence[Row]) -> None:
        if not added:
            return
        limits = np.array([row.limit for row in added], dtype=float)
        entries = self._entries(added, np.where(limits < 0, -1.0, 0.0))
        self._lp.add_rows(np.full(len(added), -np.inf), limits, entries)
        self.rows += added
        self.duals = np.append(self.duals, np.zeros(len(added)))
        self._simplex = Simplex.DUAL

    def drop_rows(self, dropped: Mask) -> None:
        if dropped.any():
            self._lp.delete_rows(indices_of(dropped) + self._size)
            self.rows = [row for row, gone in zip(self.rows, dropped, strict=True) if not gone]
            self.duals = np.delete(self.duals, indices_of(dropped) + self._size)

    def drop_slack_rows(self) -> None:
        routes, values = self.support()
        slack = [row.limit for row in self.rows] - self._coefficients(self.rows, routes) @ values
        self.drop_rows((slack > 1e-4) & np.array([row.is_optional for row in self.rows], bool))

    def retire(self, retired: Mask) -> None:
        """Holds routes at zero. Deleting them now could spoil the basis."""
        fresh = retired & ~self._retired
        if fresh.any():
            self._lp.fix_at_zero(indices_of(fresh) + self._artificials)
            self._known.difference_update(map(self._key, self.routes[fresh]))
            self._retired = self._retired | fresh
            self._simplex = Simplex.DUAL

    def drop_routes(self, most: int, room: float = math.inf) -> RouteSet:
        """Keeps the `most` routes of least reduced cost below `room`, and returns the others."""
        reduced = self.routes.costs(self._problem) - self.duals @ self._block(self.routes)
        if len(reduced) > most:
            room = min(room, np.partition(reduced, most)[most])
        off_basis = (np.abs(reduced) > 10 * self.tolerance) & (self.values == 0)
        dropped = off_basis & ((reduced >= room) | self._retired)
        gone = self.routes[dropped & ~self._retired]
        if dropped.any():
            self._lp.delete_columns(indices_of(dropped) + self._artificials)
            self._known.difference_update(map(self._key, gone))
            self.routes, self.values = self.routes[~dropped], self.values[~dropped]
            self._retired = self._retired[~dropped]
        return gone

    def adapt_costs(self, bound: float) -> bool:
        """Rescales, or makes the artificial columns dearer, if that is called for."""
        scaling = Scaling.of(self._search, bound)
        if scaling.is_far_from(self._scaling):
            self._scaling = scaling
        elif self.is_artificial:
            self._penalty.grow()
        else:
            return False
        costs = self._scaling.costs(self.routes.costs(self._problem))
        costs = np.concatenate([np.full(self._artificials, self._penalty.cost), costs])
        self._lp.set_costs(np.arange(len(costs), dtype=np.int32), costs)
        return True

    def probe(self, splits: list[Split], iterations: int) -> list[tuple[float, float]]:
        """The LP's objective on either side of each split, with no new routes."""
        entries = self._entries([split.row for split in splits], np.zeros(len(splits)))
        found = probe_rows(self._lp, self._size + len(self.rows), splits, entries, iterations)
        return [(down, up) for down, up in (found * self._scaling.unit).tolist()]

    @contextmanager
    def trying(self, row: Cut) -> Iterator[None]:
        """Adds a row, and afterwards takes it out again with every route added meanwhile."""
        before, basis = (
            {**vars(self), "rows": list(self.rows), "_known": set(self._known)},
            self._lp.basis(),
        )
        self.add_rows([row])
        yield
        added = np.arange(len(before["routes"]), len(self.routes), dtype=np.int32)
        self._lp.delete_columns(added + self._artificials)
        self._lp.delete_rows(np.array([self._size + len(self.rows) - 1], dtype=np.int32))
        self._lp.start_from(basis)
        vars(self).update(before)

    def _append(self, routes: RouteSet, block: Floats | None = None) -> None:
        block = self._block(routes) if block is None else block
        costs = self._scaling.costs(routes.costs(self._problem))
        self._lp.add_columns(costs, np.full(len(costs), np.inf), Sparse.of(block.T))
        self.routes += routes
        self._retired = np.append(self._retired, np.zeros(len(routes), dtype=bool))

    def _key(self, route: tuple[int, ...]) -> tuple[int, ...]:
        return min(route, route[::-1]) if self._problem.is_reversible else route

    def _entries(self, lines: Sequence[Row], artificial: Floats) -> Sparse:
        block = np.column_stack([artificial, self._coefficients(lines, self.routes)])
        starts, indices, values = Sparse.of(block)
        return Sparse(starts, indices + np.int32(self._artificials - 1), values)

    def _block(self, routes: RouteSet) -> Floats:
        return np.vstack([routes.visits(self._size), self._coefficients(self.rows, routes)])

    def _coefficients(self, lines: Sequence[Row], routes: RouteSet) -> Floats:
        block = np.empty((len(lines), len(routes)))
        is_arc_row = np.array([isinstance(row, Cut) for row in lines], dtype=bool)
        arc_rows = [row.native for row in lines if isinstance(row, Cut)]
        rank1_rows = [row.native for row in lines if isinstance(row, Rank1Cut)]
        flat = rows.on_routes(arc_rows, routes.starts, routes.stops, self._problem.is_reversible)
        block[is_arc_row] = flat.reshape(len(arc_rows), len(routes))
        flat = rows.rank1_on_routes(rank1_rows, routes.starts, routes.stops)
        block[~is_arc_row] = flat.reshape(len(rank1_rows), len(routes))
        self._search.clock.work += 1e-4 + 2e-9 * len(lines) * len(routes.stops)
        return block
