"""The two-index model on a sparse graph, with the other links priced in.

Open routes have directed arcs at the depot, as in Letchford, Lysgaard and Eglese (2007). The bound
is the Lagrangian one over every live link, so it holds for whatever duals the LP gives.
"""

import copy
import math
from collections.abc import Generator
from typing import NamedTuple, Self

import numpy as np

from routeproof.arc_model.degrees import Degrees
from routeproof.arrays import Floats, Ints, Mask, indices_of
from routeproof.cuts.cut import Cut
from routeproof.lp import new_program
from routeproof.lp.program import LinearProgram, Simplex, Sparse
from routeproof.problem.point import Point
from routeproof.relaxation.links import Links, weighted_sum
from routeproof.relaxation.scaling import Penalty, Scaling
from routeproof.relaxation.strong_branching import Split, probe_rows
from routeproof.relaxation.tailing_off import is_high_enough
from routeproof.runtime import work
from routeproof.runtime.tolerances import INTEGRALITY, REDUCED_COST, SUM_ERROR
from routeproof.tree.nodes import Evidence, Node
from routeproof.tree.search import Search

_NEIGHBOURS = 6
_BATCH = 1000
_IDLE_ROUNDS = 3
_SMALL = 250
"""Degree equations up to which the dense simplex is used. An estimate."""


class WarmStart(NamedTuple):
    live: Ints
    columns: Ints
    cuts: list[Cut]
    decisions: int
    basis: object


class TwoIndexProgram:
    """Columns: the artificial ones, then links. Rows: degrees, then decisions and cuts."""

    columns_per_stop = 5

    def __init__(
        self, search: Search, links: Links | None = None, degrees: Degrees | None = None
    ) -> None:
        self._search = search
        self._problem = search.problem
        self._links = Links.of(search.problem) if links is None else links
        self._degrees = degrees or Degrees(search.problem, self._links.directed)
        self._artificials = self._degrees.count + 1
        self._lp = self._new_lp(search)
        self._root_live = np.arange(len(self._links), dtype=np.int32)
        self._root_evidence: Evidence | None = None

    def fork(self, search: Search) -> Self:
        # Links and degrees never change, and `load` replaces everything else.
        forked = copy.copy(self)
        forked._search, forked._lp = search, self._new_lp(search)
        return forked

    def load(self, node: Node[Cut], cuts: list[Cut]) -> None:
        """Starts on a node: from its warm start, or else with these cuts."""
        start: WarmStart | None = node.warm_start
        self._is_root = not node.decisions
        self._scaling = Scaling.of(self._search, node.bound)
        self._penalty = Penalty(self._problem.size)
        self._set_live(start.live if start else self._root_live)
        self._rows: list[Cut] = []
        self._idle: Ints = np.zeros(0, dtype=np.int32)
        self._columns: Ints = np.zeros(0, dtype=np.int32)
        self._lp.clear()
        degrees = self._degrees
        self._lp.add_rows(degrees.lower, degrees.upper, Sparse.empty(degrees.count))
        costs = np.full(self._artificials, self._penalty.cost)
        self._lp.add_columns(costs, np.full(len(costs), np.inf), degrees.artificial_columns())
        self._add_links(start.columns if start else self._nearest_links())
        self.add_cuts(start.cuts if start else [*degrees.balance_rows(), *cuts])
        if start:
            self._lp.start_from(start.basis)
        self.add_cuts(list(node.decisions[start.decisions if start else 0 :]))
        self._decisions = len(node.decisions)

    def solve(self) -> Generator[Evidence, None, float]:
        """Yields bounds on the way, and returns the last one."""
        simplex = Simplex.DUAL
        while True:
            self._last = self._lp.solve(simplex)
            evidence = self._price()
            self._bound = evidence.bound
            if self._is_root:
                self._root_evidence = evidence
            yield evidence
            if is_high_enough(self._search, self._bound):
                return self._bound
            entering = self._entering_links()
            if len(entering):
                self._add_links(entering)
            elif not self._rescaled() and not self._penalty_raised():
                self._values = self._last.values[self._artificials :]
                return self._bound
            simplex = Simplex.PRIMAL

    def solution(self) -> tuple[Links, Floats]:
        return self._links[self._columns], self._values

    def point(self) -> Point:
        links, values = self.solution()
        return links.point(values)

    def root_links(self) -> Links:
        """The links that a better plan could still use, at any node."""
        return self._links[self._root_live]

    def root_duals(self) -> tuple[list[Cut], Floats] | None:
        """The cuts behind the root's last bound, and a guess at the route master's duals: the
        fleet's, the customers', then those cuts'.
        """
        if (evidence := self._root_evidence) is None:
            return None
        of_cuts = evidence.duals[self._degrees.count :]
        kept = [at for at, row in enumerate(evidence.rows) if of_cuts[at] and row.is_optional]
        duals = np.append(self._degrees.per_visit(evidence.duals), of_cuts[kept])
        return [evidence.rows[place] for place in kept], duals

    def add_cuts(self, cuts: list[Cut]) -> None:
        if not cuts:
            return
        limits = np.array([cut.limit for cut in cuts], dtype=float)
        entries = self._entries(cuts, np.where(limits < 0, -1.0, 0.0))
        self._lp.add_rows(np.full(len(cuts), -np.inf), limits, entries)
        self._rows += cuts
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), dtype=np.int32)])

    def active_cuts(self) -> list[Cut]:
        return [cut for cut in self._rows if cut.is_optional]

    def shrink(self, idle_rounds: int = _IDLE_ROUNDS) -> None:
        slack = self._slacks() > 1e-3
        self._idle = np.where(slack, self._idle + 1, 0).astype(np.int32)
        dropped = (self._idle >= idle_rounds) & np.array([c.is_optional for c in self._rows], bool)
        if dropped.any():
            self._lp.delete_rows(indices_of(dropped) + self._degrees.count)
            self._rows = [cut for cut, gone in zip(self._rows, dropped, strict=True) if not gone]
            self._idle = self._idle[~dropped]
        self._fix_links()

    def warm_start(self) -> WarmStart:
        self.shrink(idle_rounds=1)
        self._last = self._lp.solve(Simplex.DUAL)
        return WarmStart(
            self._live, self._columns, list(self._rows), self._decisions, self._lp.basis()
        )

    def probe(self, splits: list[Split], iterations: int) -> list[tuple[float, float]]:
        entries = self._entries([split.row for split in splits], np.zeros(len(splits)))
        first_row = self._degrees.count + len(self._rows)
        rises = probe_rows(self._lp, first_row, splits, entries, iterations) - self._last.objective
        return [(down, up) for down, up in (self._bound + rises * self._scaling.unit).tolist()]

    def _new_lp(self, search: Search) -> LinearProgram:
        is_small = self._degrees.count <= _SMALL
        return new_program(search.options.lp_solver, search.clock, is_small=is_small)

    def _entries(self, cuts: list[Cut], artificial: Floats) -> Sparse:
        block = np.column_stack([artificial, self._links[self._columns].coefficients(cuts)])
        starts, indices, values = Sparse.of(block)
        return Sparse(starts, indices + np.int32(self._artificials - 1), values)

    def _add_links(self, chosen: Ints) -> None:
        # In batches, since the coefficients pass through a dense block.
        for first in range(0, len(chosen), _BATCH):
            links = self._links[chosen[first : first + _BATCH]]
            block = np.vstack([self._degrees.coefficients(links), links.coefficients(self._rows)])
            costs = self._scaling.costs(links.read(self._problem.cost))
            self._lp.add_columns(costs, links.upper, Sparse.of(block.T))
            self._search.clock.check()
        self._columns = np.concatenate([self._columns, chosen])

    def _nearest_links(self) -> Ints:
        cost, links = self._problem.cost, self._live_links
        rank = min(_NEIGHBOURS, self._problem.size - 2)
        reach = np.partition(cost[:, 1:], rank, axis=1)[:, rank]
        leg = cost[links.tails, links.heads]
        near = (leg < reach[links.tails]) | (leg < reach[links.heads])
        planned = np.zeros(cost.shape)
        best = self._search.best
        for _, stops in best.routes if best else ():
            planned[[0, *stops], [*stops, 0]] = 1
        wanted: Mask = near | (links.tails == 0) | (links.heads == 0) | (links.read(planned) > 0)
        return self._live[wanted]

    def _price(self) -> Evidence:
        """Works out every live link's reduced cost, and the bound that the duals prove."""
        degrees, size = self._degrees, self._problem.size
        duals = self._last.duals * self._scaling.unit
        degree_duals, cut_duals = duals[: degrees.count], np.minimum(duals[degrees.count :], 0)
        reduced = self._problem.cost - weighted_sum(self._rows, cut_duals, size)
        links = self._live_links
        self._reduced = links.read(reduced) - degrees.duals_on(links, degree_duals)
        terms = np.concatenate([
            degree_duals * np.where(degree_duals > 0, degrees.lower, degrees.upper),
            cut_duals * np.array([cut.limit for cut in self._rows]),
            (self._reduced * links.upper)[self._reduced < 0],
        ])  # fmt: skip
        self._search.clock.work += (
            3 * work.CALL + work.LINK_PRICING * len(links) + work.LINK_MATRIX_ENTRY * size**2
        )
        error = SUM_ERROR * (np.abs(terms).sum() + np.abs(duals).sum())
        used = np.concatenate([degree_duals, cut_duals])
        return Evidence(math.fsum(terms.tolist()) - float(error), tuple(self._rows), used)

    def _entering_links(self) -> Ints:
        entering = indices_of(self._reduced < -REDUCED_COST * self._scaling.unit)
        entering = entering[~np.isin(self._live[entering], self._columns)]
        best_first = np.argsort(self._reduced[entering], kind="stable")
        return self._live[entering[best_first[: 2 * self._problem.size]]]

    def _rescaled(self) -> bool:
        scaling = Scaling.of(self._search, self._bound)
        if not scaling.is_far_from(self._scaling):
            return False
        self._scaling = scaling
        costs = scaling.costs(self._links[self._columns].read(self._problem.cost))
        self._lp.set_costs(np.arange(len(costs), dtype=np.int32) + self._artificials, costs)
        return True

    def _penalty_raised(self) -> bool:
        if self._last.values[: self._artificials].max() < 1e-8:
            return False
        self._penalty.grow()
        artificials = np.arange(self._artificials, dtype=np.int32)
        self._lp.set_costs(artificials, np.full(self._artificials, self._penalty.cost))
        return True

    def _slacks(self) -> Floats:
        used = self._values > 0
        activity = self._links[self._columns[used]].coefficients(self._rows) @ self._values[used]
        return np.asarray([cut.limit for cut in self._rows] - activity)

    def _fix_links(self) -> None:
        """Forgets links that no better plan can use, and takes expensive ones out of the LP."""
        room = self._search.cutoff - self._bound
        reduced = self._reduced[np.searchsorted(self._live, self._columns)]
        most = self.columns_per_stop * self._problem.size
        expensive = np.partition(reduced, most)[most] if len(reduced) > 1.3 * most else room
        least = max(min(room, expensive), 100 * REDUCED_COST * self._scaling.unit)
        dropped = (reduced >= least) & (self._values < INTEGRALITY)
        if dropped.any():
            self._lp.delete_columns(indices_of(dropped) + self._artificials)
            self._columns, self._values = self._columns[~dropped], self._values[~dropped]
        kept = self._worth_keeping(room)
        if not kept.all():
            self._set_live(self._live[kept])
            self._reduced = self._reduced[kept]

    def _worth_keeping(self, room: float) -> Mask:
        kept = self._reduced < room
        kept[np.searchsorted(self._live, self._columns)] = True
        return kept

    def _set_live(self, live: Ints) -> None:
        self._live, self._live_links = live, self._links[live]
        if self._is_root:
            self._root_live = live
