"""The master LP of branch-cut-and-price: a column per route, each customer served at most once."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from routeproof.arrays import Floats, Mask, indices_of
from routeproof.cuts.cut import MODEL, Cut
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.lp import new_program
from routeproof.lp.program import Simplex, Sparse
from routeproof.native import rows
from routeproof.pricing.prices import Prices, node_prices
from routeproof.problem.point import Point
from routeproof.problem.route_set import RouteSet
from routeproof.relaxation.links import weighted_sum
from routeproof.relaxation.scaling import Penalty, Scaling
from routeproof.relaxation.strong_branching import Split, probe_rows
from routeproof.route_model.integerising import Vertex
from routeproof.route_model.plan_rows import Choice, PlanRows, Skipping
from routeproof.runtime import work
from routeproof.runtime.tolerances import INTEGRALITY, REDUCED_COST
from routeproof.tree.search import Search

Row = Cut | Rank1Cut

_SMALL = 400
"""Nodes up to which the dense simplex is used. An estimate."""


@dataclass(frozen=True)
class MasterState:
    routes: RouteSet
    rows: Sequence[Row]
    retired: Mask | None = None
    basis: object = None


class RouteMaster:
    """Columns: the artificial ones, those of `plan_rows`, one for leaving out each optional
    customer, then routes.

    Rows: the fleet, the customers, `plan_rows`, then `rows`.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._problem = problem = search.problem
        self._size = problem.size
        self._artificials = problem.size + 1
        self._optional = indices_of(problem.optional)
        is_small = problem.size <= _SMALL
        self._lp = new_program(search.options.lp_solver, search.clock, is_small=is_small)
        self._lp.is_dense = True
        self.has_all_arcs = False
        """Whether pricing may use every usable arc."""
        self._penalty = Penalty(3 * problem.size / max(1, problem.min_routes))

    def load(self, state: MasterState, plan_rows: PlanRows, bound: float) -> None:
        problem, size = self._problem, self._size
        self.plan_rows = plan_rows
        self._first_row = size + len(plan_rows.upper)
        self._first_left_out = self._artificials + len(plan_rows.costs)
        self._first_route = self._first_left_out + len(self._optional)
        self._scaling = Scaling.of(self._search, bound)
        best = self._search.best
        self._skipping = plan_rows.skipping(best) if best else None
        self._are_duals_capped = False
        self._plan_costs = plan_rows.costs
        if best and state.basis is None:
            self._plan_costs = plan_rows.first_costs(best)
        self.routes = RouteSet.of([])
        self.rows: list[Row] = []
        self.duals: Floats = np.zeros(self._first_row)
        self._retired: Mask = np.zeros(0, dtype=bool)
        self._lp.clear()
        lower, upper = np.ones(self._first_row), np.ones(self._first_row)
        lower[0], upper[0] = problem.min_routes, problem.max_routes
        lower[size:], upper[size:] = -np.inf, plan_rows.upper
        # Covering has steadier duals than partitioning, and seldom another solution.
        self._is_covering = self._skipping is not None and state.basis is None
        upper[1:size] = np.inf if self._is_covering else 1
        self._lp.add_rows(lower, upper, Sparse.empty(len(lower)))
        entries = np.zeros((self._first_route, self._first_row))
        entries[:size, :size], entries[:size, size:] = np.eye(size), plan_rows.when_skipped()
        entries[self._artificials : self._first_left_out, size:] = plan_rows.columns
        entries[self._first_left_out :] = entries[self._optional]
        limits = np.full(self._first_route, np.inf)
        limits[self._artificials : self._first_left_out] = plan_rows.limits
        self._lp.add_columns(self._first_costs(), limits, Sparse.of(entries))
        self.add_rows(state.rows)
        self._append(state.routes)
        self._known = set(self._keys(state.routes))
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
        self.objective = self.plan_rows.offset + solution.objective * self._scaling.unit
        self.values = solution.values[self._first_route :]
        self.plan_values = solution.values[self._artificials : self._first_left_out]
        self._left_out = solution.values[self._first_left_out : self._first_route]
        in_use = solution.values[: self._artificials] > 1e-8
        is_cheap = self._first_costs()[: self._artificials] < self._penalty.cost
        self.is_artificial = bool((in_use & ~is_cheap).any())
        self._is_overcovered = self._is_covering and self._most_visits() > 1 + INTEGRALITY
        unpaid = float((self.plan_rows.costs - self._plan_costs) @ self.plan_values)
        self._is_undercharged = unpaid > 0
        self.is_artificial |= self._is_overcovered or self._is_undercharged
        self.skips = bool((in_use & is_cheap).any())
        self.duals = solution.duals * self._scaling.unit
        self.duals[self._size :] = np.minimum(self.duals[self._size :], 0)

    def support(self) -> tuple[RouteSet, Floats]:
        used = self.values > 1e-9
        return self.routes[used], self.values[used]

    def point(self) -> Point:
        """A customer that an artificial column skips is not left out: no row counts it so, and a
        decision on that would not move the solution.
        """
        routes, values = self.support()
        left_out = np.zeros(self._size)
        left_out[self._optional] = np.maximum(self._left_out, 0)
        return routes.point(values, self._problem, left_out if len(self._optional) else None)

    def choices(self, *, is_last_resort: bool) -> list[Choice]:
        if not len(self.plan_rows.upper):
            return []
        self.solve()
        return self.plan_rows.split(*self.support(), self.plan_values, is_last_resort)

    def binding_rows(self, routes: RouteSet) -> list[tuple[Floats, float]]:
        """The decisions, and the cuts with a dual, as coefficients and a limit. The coefficients
        are on other routes, and then on leaving out each optional customer.
        """
        duals = self.duals[self._first_row :]
        lines = [
            row for row, dual in zip(self.rows, duals, strict=True) if dual or not row.is_optional
        ]
        block = np.hstack([self._coefficients(lines, routes), self._when_left_out(lines)])
        return list(zip(block, (row.limit for row in lines), strict=True))

    def vertex(self) -> Vertex:
        """The last solution, with the routes first and a slack column for each inequality."""
        plan_rows, count = self.plan_rows, len(self.duals)
        others = np.zeros((count, len(plan_rows.costs)))
        others[self._size : self._first_row] = plan_rows.columns.T
        own = np.hstack([np.eye(self._size), plan_rows.when_skipped()])[self._optional].T
        left_out = np.vstack([own, self._when_left_out(self.rows)])
        matrix = np.hstack([self._block(self.routes), others, left_out])
        values = np.r_[self.values, self.plan_values, self._left_out]
        penalties = self._problem.penalties[self._optional]
        costs = np.r_[self.routes.costs(self._problem), plan_rows.costs, penalties]
        costs -= self.duals @ matrix
        loose = np.r_[0, self._size : count]
        upper = [self._problem.max_routes, *plan_rows.upper, *(row.limit for row in self.rows)]
        return Vertex(
            matrix=np.hstack([matrix, np.eye(count)[:, loose]]),
            values=np.append(values, upper - (matrix @ values)[loose]),
            reduced_costs=np.append(costs, np.abs(self.duals[loose])),
            is_binary=np.arange(len(values) + len(loose)) < len(self.routes),
        )

    def prices(self, duals: Floats) -> Prices:
        problem, size, plan_rows = self._problem, self._size, self.plan_rows
        of_plan, of_rows = duals[size : self._first_row], duals[self._first_row :]
        priced = [(self.rows[place], of_rows[place]) for place in np.flatnonzero(of_rows)]
        on_arcs = [(row, dual) for row, dual in priced if isinstance(row, Cut)]
        on_arcs += [(part, dual) for row, dual in on_arcs for part in row.parts]
        on_routes = [(row, -dual) for row, dual in priced if isinstance(row, Rank1Cut)]
        at_limits = np.minimum(plan_rows.costs - plan_rows.columns @ of_plan, 0) * plan_rows.limits
        terms = [row.limit * dual for row, dual in priced]
        terms += [plan_rows.offset, *(plan_rows.upper * of_plan), *at_limits]
        # A route with no stops pays the fleet's dual, so leaving all of them out must not gain.
        is_plain = (
            self.has_all_arcs and all(row.family == MODEL for row, _ in on_arcs) and duals[0] <= 0
        )
        visits = plan_rows.visits(of_plan, duals[:size] if is_plain else None, self._search.cutoff)
        leaving = problem.penalties - plan_rows.when_skipped() @ of_plan
        charges = self._when_left_out([row for row, _ in priced])
        leaving[self._optional] -= np.array([dual for _, dual in priced]) @ charges
        prices = node_prices(problem, duals, [*terms, -(visits.overlooked or 0)], leaving)
        arcs = []
        for kind, unpaid in enumerate(prices.arcs):
            own = [(row, dual) for row, dual in on_arcs if row.vehicle_type in (None, kind)]
            paid = weighted_sum([row for row, _ in own], np.array([dual for _, dual in own]), size)
            arcs.append(unpaid - ((paid + paid.T) / 2 if problem.is_reversible else paid))
            self._search.clock.work += (
                work.CALL + work.DUAL_ROW * len(priced) + work.DUAL_MATRIX_ENTRY * size**2
            )
        return replace(
            prices,
            arcs=arcs,
            cuts=[row for row, _ in on_routes],
            penalties=np.array([penalty for _, penalty in on_routes]),
            visits=visits,
        )

    def add_routes(self, routes: RouteSet) -> int:
        """Adds the routes that are new and improve the LP, and returns their number."""
        keys = self._keys(routes)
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
            self._lp.delete_rows(indices_of(dropped) + self._first_row)
            self.rows = [row for row, gone in zip(self.rows, dropped, strict=True) if not gone]
            self.duals = np.delete(self.duals, indices_of(dropped) + self._first_row)

    def rows_priced_by(self, duals: Floats) -> frozenset[Row]:
        return frozenset(self.rows[place] for place in np.flatnonzero(duals[self._first_row :]))

    def drop_slack_rows(self, kept: Collection[Row] = ()) -> None:
        routes, values = self.support()
        slack = [row.limit for row in self.rows] - self._coefficients(self.rows, routes) @ values
        may_go = [row.is_optional and row not in kept for row in self.rows]
        self.drop_rows((slack > 1e-4) & np.array(may_go, bool))

    def retire(self, retired: Mask) -> None:
        """Holds routes at zero. Deleting them now could spoil the basis."""
        fresh = retired & ~self._retired
        if fresh.any():
            self._lp.fix_at_zero(indices_of(fresh) + self._first_route)
            self._known.difference_update(self._keys(self.routes[fresh]))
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
            self._lp.delete_columns(indices_of(dropped) + self._first_route)
            self._known.difference_update(self._keys(gone))
            self.routes, self.values = self.routes[~dropped], self.values[~dropped]
            self._retired = self._retired[~dropped]
        return gone

    @property
    def may_skip(self) -> bool:
        gap = self._search.cutoff - self.objective
        return self._skipping is not None and gap > self._skipping.harmless_gap

    def cap_duals(self, guess: Floats, share: float) -> None:
        """Keeps each customer's dual below the guess plus this share of their mean, by letting
        the LP skip it at that cost. `adapt_costs` raises it.
        """
        step = share * float(np.abs(guess[1:]).mean())
        if self._skipping is None and step > 0:
            self._skipping = Skipping(np.append(np.inf, guess[1:]) + step, step, math.inf)
            self._are_duals_capped = True
            self._set_costs()

    def free_duals(self) -> None:
        if self._are_duals_capped:
            self._skipping, self._are_duals_capped = None, False
            self._set_costs()

    def adapt_costs(self, bound: float, *, may_skip: bool) -> bool:
        """Rescales, or makes the artificial columns more expensive, if that is called for."""
        scaling = Scaling.of(self._search, bound)
        if scaling.is_far_from(self._scaling):
            self._scaling = scaling
        elif self._is_undercharged:
            self._plan_costs = self.plan_rows.costs
        elif self._is_overcovered:
            self._is_covering = False
            for customer in range(1, self._size):
                self._lp.set_row_bounds(customer, 1, 1)
        elif self.is_artificial:
            self._penalty.grow()
        elif self._skipping and self.skips and not may_skip:
            costs, step, harmless_gap = self._skipping
            self._skipping = Skipping(costs + step, 3 * step, harmless_gap)
        else:
            return False
        self._set_costs()
        return True

    def _set_costs(self) -> None:
        costs = self._scaling.costs(self.routes.costs(self._problem))
        costs = np.append(self._first_costs(), costs)
        self._lp.set_costs(np.arange(len(costs), dtype=np.int32), costs)

    def probe(self, splits: list[Split], iterations: int) -> list[tuple[float, float]]:
        """The LP's objective in both branches of each split, with no new routes."""
        entries = self._entries([split.row for split in splits], np.zeros(len(splits)))
        found = probe_rows(self._lp, self._first_row + len(self.rows), splits, entries, iterations)
        return [
            (down, up) for down, up in (self.plan_rows.offset + found * self._scaling.unit).tolist()
        ]

    @contextmanager
    def trying(self, row: Cut) -> Iterator[None]:
        """Adds a row, and afterwards takes it out again with every route added meanwhile."""
        before, known = self.state(), set(self._known)
        solution = self.objective, self.values, self.plan_values, self._left_out, self.duals
        self.add_rows([row])
        yield
        added = np.arange(len(before.routes), len(self.routes), dtype=np.int32)
        self._lp.delete_columns(added + self._first_route)
        self._lp.delete_rows(np.array([self._first_row + len(before.rows)], dtype=np.int32))
        self._lp.start_from(before.basis)
        self.routes, self.rows, self._known = before.routes, list(before.rows), known
        self._retired = self._retired[: len(self.routes)]
        self.objective, self.values, self.plan_values, self._left_out, self.duals = solution

    def _most_visits(self) -> float:
        routes, values = self.support()
        visits = routes.visits(self._size) @ values
        visits[self._optional] += self._left_out
        return float(visits[1:].max())

    def _first_costs(self) -> Floats:
        artificial = np.full(self._artificials, self._penalty.cost)
        if self._skipping:
            artificial[:-1] = np.minimum(artificial[:-1], self._skipping.costs / self._scaling.unit)
        others = np.append(self._plan_costs, self._problem.penalties[self._optional])
        return np.append(artificial, self._scaling.costs(others))

    def _append(self, routes: RouteSet, block: Floats | None = None) -> None:
        block = self._block(routes) if block is None else block
        costs = self._scaling.costs(routes.costs(self._problem))
        self._lp.add_columns(costs, np.full(len(costs), np.inf), Sparse.of(block.T))
        self.routes += routes
        self._retired = np.append(self._retired, np.zeros(len(routes), dtype=bool))

    def _keys(self, routes: RouteSet) -> list[tuple[object, ...]]:
        return routes.keys(reversible=self._problem.is_reversible)

    def _entries(self, lines: Sequence[Row], artificial: Floats) -> Sparse:
        others = np.zeros((len(lines), len(self.plan_rows.costs)))
        on_routes = self._coefficients(lines, self.routes)
        block = np.column_stack([artificial, others, self._when_left_out(lines), on_routes])
        starts, indices, values = Sparse.of(block)
        return Sparse(starts, indices + np.int32(self._artificials - 1), values)

    def _when_left_out(self, lines: Sequence[Row]) -> Floats:
        """A line per row, and a column per optional customer."""
        block = np.zeros((len(lines), len(self._optional)))
        for line, row in zip(block, lines, strict=True) if block.size else ():
            if isinstance(row, Cut):
                line[:] = row.when_left_out(self._optional)
        return block

    def _block(self, routes: RouteSet) -> Floats:
        own = routes.visits(self._size), self.plan_rows.coefficients(routes)
        return np.vstack([*own, self._coefficients(self.rows, routes)])

    def _coefficients(self, lines: Sequence[Row], routes: RouteSet) -> Floats:
        block = np.empty((len(lines), len(routes)))
        is_arc_row = np.array([isinstance(row, Cut) for row in lines], dtype=bool)
        arc_rows = [row.native for row in lines if isinstance(row, Cut)]
        rank1_rows = [row.native for row in lines if isinstance(row, Rank1Cut)]
        flat = rows.on_routes(arc_rows, routes.starts, routes.stops, self._problem.is_reversible)
        block[is_arc_row] = flat.reshape(len(arc_rows), len(routes))
        flat = rows.rank1_on_routes(rank1_rows, routes.starts, routes.stops)
        block[~is_arc_row] = flat.reshape(len(rank1_rows), len(routes))
        for line, row in zip(block, lines, strict=True):
            if isinstance(row, Cut) and row.vehicle_type is not None:
                line *= routes.vehicle_types == row.vehicle_type
            if isinstance(row, Cut) and row.parts:
                line += self._coefficients(row.parts, routes).sum(axis=0)
        self._search.clock.work += work.CALL + work.COEFFICIENT * len(lines) * len(routes.stops)
        return block
