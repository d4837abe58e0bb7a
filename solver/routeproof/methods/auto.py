"""`method=auto`: the two-index root first, then whichever method the instance's shape and that
root favour. The root's bound, fixed links and pool of cuts carry over to pricing.
"""

import logging
import math
from dataclasses import replace

from routeproof.arc_model.branch_and_cut import ARC_MODEL_NEEDS, BranchAndCut, CutSettings
from routeproof.arc_model.two_index import TwoIndexProgram
from routeproof.heuristics.schedule import Heuristics
from routeproof.methods.head_start import HeadStart
from routeproof.methods.price import LARGE, first_root, refusal, root_after_cutting, search_routes
from routeproof.relaxation.separator import Separator
from routeproof.rules.rule import Property
from routeproof.tree.search import Search
from routeproof.tree.tree import StopRule, Tree

__all__ = ["refusal", "run"]

log = logging.getLogger(__name__)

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


def run(search: Search) -> None:
    separator = Separator(search)
    with Heuristics(search) as heuristics:
        if reason := _reason_to_price(search):
            log.info("Pricing from the start: %s", reason)
            search.begin("price")
            search_routes(search, heuristics, separator, first_root(search, heuristics))
            return
        is_large = search.problem.size >= LARGE and not search.progress.saved
        if is_large and _stops_per_route(search) <= _LONG_ROUTES:
            search.begin("price")
            root = first_root(search, heuristics)
            if root.duals is not None:
                search_routes(search, heuristics, separator, root)
                return
        _cut_then_price(search, heuristics, separator)


def _reason_to_price(search: Search) -> str | None:
    problem, progress = search.problem, search.progress
    if not problem.has(ARC_MODEL_NEEDS):
        return "the arc model cannot express this problem"
    if progress.saved:
        return "the checkpoint holds its tree" if progress.method == "price" else None
    if _do_limits_bind(search) and _stops_per_route(search) <= _LONG_ROUTES:
        return "a limit binds that the arc model sees only in whole solutions"
    return None


def _do_limits_bind(search: Search) -> bool:
    best = search.best
    return any(
        best is None or any(resource.is_tight_on(route.stops) for route in best.routes)
        for resource in search.problem.resources[0]
        if resource.amounts is None
    )


def _cut_then_price(search: Search, heuristics: Heuristics, separator: Separator) -> None:
    search.begin("cut")
    settings = CutSettings()
    if _stops_per_route(search) <= _SHORT_ROUTES:
        settings = replace(settings, root_tailing=(3, 0.12))
    program = TwoIndexProgram(search)
    tree = Tree(search, BranchAndCut(search, heuristics, program, separator, settings))
    head_start = HeadStart(search, heuristics, separator)
    try:
        tree.run(_Race(search, head_start))
    finally:
        head_start.finish()
    if tree.is_done:
        return
    search.forget_lone_root()
    if search.is_settled and search.progress.root_bound is None:
        # The head start closed the root, so no tree will count it.
        search.count_nodes(root_bound=search.bound)
    search.begin("price")
    arcs = program.root_links().as_arcs()
    known = program.root_duals()
    root = head_start.hand_over(arcs) or root_after_cutting(search, heuristics, arcs, known)
    search_routes(search, heuristics, separator, root)


class _Race(StopRule):
    """Compares the work that branch-and-cut still needs with a guess at what pricing would."""

    def __init__(self, search: Search, head_start: HeadStart) -> None:
        self._search = search
        self._head_start = head_start
        self._history: list[tuple[float, float]] = []
        self._begun = search.clock.work

    def after_bound(self) -> bool:
        """Leaves a slow root."""
        search = self._search
        work = search.clock.work - self._begun
        if work < _HEAD_START_AFTER or search.progress.root_bound is not None:
            return False
        if search.problem.size >= LARGE or _stops_per_route(search) > _MIDDLING_ROUTES:
            return False
        self._head_start.start()
        if search.is_settled:
            return False
        priced, gap = self._head_start.bound, search.standing.gap or 1
        is_behind = priced > (search.bound + search.cutoff) / 2 or gap > _WIDE_GAP
        return search.closes(priced) or (is_behind and work >= _ROOT_TRIAL)

    def before_split(self) -> bool:
        self._head_start.stop()
        search = self._search
        stops, work, gap = _stops_per_route(search), search.clock.work, search.standing.gap or 1
        self._history.append((work, search.bound))
        if not search.problem.has(Property.EXACT_RESOURCES):
            return True
        if gap < _NARROW_GAP and work < 2 * self._history[0][0]:
            return False
        if stops <= _SHORT_ROUTES:
            return True
        pricing = _pricing_work(search.problem.size, stops)
        trial = 0.1 if gap < _WIDE_GAP else 0.02
        log.debug("Cutting needs %.3g more work, and pricing %.3g", self._work_left(), pricing)
        return work >= trial * pricing and self._work_left() >= pricing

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
    if (plan := search.best or search.progress.provisional) is None:
        tightness = (resource.tightness for resource in search.problem.resources[0])
        return customers / max(1.0, search.problem.min_routes, *tightness)
    return sum(len(route.stops) ** 2 for route in plan.routes) / customers


def _pricing_work(size: int, stops_per_route: float) -> float:
    return 10 * math.pow(size / 75, 2.5) * math.exp(min((stops_per_route - 13) / 5, 50))
