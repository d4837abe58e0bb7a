"""`method=auto`: the two-index root first, then whichever method the instance's shape and that
root favour. The root's bound, fixed links and pool of cuts carry over to pricing.
"""

import contextlib
import math
from dataclasses import replace

from routeproof.cuts.cut import Cut
from routeproof.model.problem import Problem
from routeproof.relaxations.branch_and_cut import BranchAndCut, CutSettings
from routeproof.relaxations.head_start import HeadStart
from routeproof.relaxations.price_method import LARGE, first_root, search_routes
from routeproof.relaxations.two_index import TwoIndexProgram
from routeproof.search.cutting import Separator
from routeproof.search.planning import Planning
from routeproof.search.state import Search
from routeproof.search.tree import Tree

_SHORT_ROUTES = 11
"""Stops per route up to which pricing nearly always wins, so that the root is only a warm-up."""
_MIDDLING_ROUTES = 25
"""Up to these, pricing wins unless the two-index root soon leaves a small gap."""
_LONG_ROUTES = 50
"""Stops per route past which labelling a large problem is not worth a try."""
_NARROW_GAP = 0.003
"""A few more nodes often close this, whatever the routes."""
_WIDE_GAP = 0.02
"""Branching seldom closes this, so it gets only a short trial."""
_HEAD_START_AFTER = 0.2
"""Easy instances are settled within this work, and the heuristics have a spare core till then."""
_ROOT_TRIAL = 1.0
"""Until it has had this much work, the two-index bound may be low only because it is young."""


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search) -> None:
    problem, separator = search.problem, Separator(search)
    with Planning(search) as planning:
        if problem.counts_arrivals or (search.saved and search.method == "price"):
            search.method = "price"
            search_routes(search, planning, separator, first_root(search, planning))
            return
        if problem.size >= LARGE and not search.saved and _stops_per_route(search) <= _LONG_ROUTES:
            search.method = "price"
            root = first_root(search, planning)
            if root.duals is not None:
                search_routes(search, planning, separator, root)
                return
        _cut_then_price(search, planning, separator)


def _cut_then_price(search: Search, planning: Planning, separator: Separator) -> None:
    search.method, stops = "cut", _stops_per_route(search)
    settings = CutSettings()
    if stops <= _SHORT_ROUTES:
        settings = replace(settings, root_tailing=(3, 0.12))
    program = TwoIndexProgram(search)
    tree = Tree(search, BranchAndCut(search, planning, program, separator, settings))
    head_start = HeadStart(search, planning, separator)
    _Race(search, head_start).run(tree)
    if tree.is_done:
        return
    search.saved = {}
    if search.nodes == 1:
        search.nodes, search.root_bound = 0, None
    if search.is_settled and search.root_bound is None:
        # The head start closed the root, so no tree will count it.
        search.nodes, search.root_bound = search.nodes + 1, search.bound
    search_routes(search, planning, separator, head_start.hand_over(program.root_links().as_arcs()))


class _RootLeft(Exception):
    """Unwinds the two-index root from within a check of the clock."""


class _Race:
    """Compares the work that branch-and-cut still needs with a guess at what pricing would."""

    def __init__(self, search: Search, head_start: HeadStart) -> None:
        self._search = search
        self._head_start = head_start
        self._history: list[tuple[float, float]] = []
        self._begun = search.clock.work

    def run(self, tree: Tree[Cut]) -> None:
        """Until the tree is done, or pricing looks the better bet."""
        on_check = self._search.clock.on_check
        on_check.append(self._watch_root)
        try:
            with contextlib.suppress(_RootLeft):
                tree.run(self._is_cutting_ahead)
        finally:
            on_check.remove(self._watch_root)
            self._head_start.finish()

    def _watch_root(self) -> None:
        search = self._search
        work = search.clock.work - self._begun
        if work < _HEAD_START_AFTER or search.root_bound is not None:
            return
        if search.problem.size >= LARGE or _stops_per_route(search) > _MIDDLING_ROUTES:
            return
        self._head_start.start()
        if search.is_settled:
            return
        priced = self._head_start.bound
        is_behind = priced > (search.bound + search.cutoff) / 2 or (search.gap or 1) > _WIDE_GAP
        if search.closes(priced) or (is_behind and work >= _ROOT_TRIAL):
            raise _RootLeft

    def _is_cutting_ahead(self) -> bool:
        self._head_start.stop()
        search = self._search
        stops, work = _stops_per_route(search), search.clock.work
        self._history.append((work, search.bound))
        if search.problem.relaxes_loads:
            return False
        if (search.gap or 1) < _NARROW_GAP and work < 2 * self._history[0][0]:
            return True
        if stops <= _SHORT_ROUTES:
            return False
        pricing = _pricing_work(search.problem.size, stops)
        trial = 0.1 if (search.gap or 1) < _WIDE_GAP else 0.02
        return work < trial * pricing or self._work_left() < pricing

    def _work_left(self) -> float:
        """A best-first bound rises by about as much with each doubling of the work."""
        work, bound = self._history[-1]
        earlier = [entry for entry in self._history if entry[0] <= work / 3] or self._history[:1]
        then, bound_then = earlier[-1]
        if bound <= bound_then or work <= then:
            return math.inf
        growth = math.log(work / then) * (self._search.cutoff - bound) / (bound - bound_then)
        return work * math.expm1(min(0.7 * growth, 50))


def _stops_per_route(search: Search) -> float:
    """As a customer sees it: long routes count for more, since they are what slows pricing."""
    customers = search.problem.size - 1
    if search.best is None:
        return customers / search.problem.min_routes
    return sum(len(route) ** 2 for route in search.best.routes) / customers


def _pricing_work(size: int, stops_per_route: float) -> float:
    return 10 * math.pow(size / 75, 2.5) * math.exp(min((stops_per_route - 13) / 5, 50))
