"""Begins pricing's root on a spare core, while the solving thread is at the two-index root."""

import contextlib
from dataclasses import replace
from functools import partial

from routeproof.arrays import Mask
from routeproof.cuts.cut import Cut
from routeproof.lp.program import LpFailure
from routeproof.relaxations.branch_and_price import BranchCutAndPrice, PriceSettings
from routeproof.relaxations.price_method import first_root
from routeproof.relaxations.route_root import RootState
from routeproof.search.cutting import Separator
from routeproof.search.nodes import Node
from routeproof.search.planning import Planning
from routeproof.search.side_search import SideSearch
from routeproof.search.state import Search


class HeadStart:
    def __init__(self, search: Search, planning: Planning, separator: Separator) -> None:
        self._search = search
        self._planning = planning
        self._separator = separator
        self._may_start = search.clock.cores.count > 1
        self._side: SideSearch | None = None
        self._pricing: BranchCutAndPrice | None = None
        self._node: Node[Cut] = Node(search.bound)

    @property
    def bound(self) -> float:
        """Only a guide until `stop`, since it may rest on a plan that is still in the post."""
        return self._node.bound

    def start(self) -> None:
        """At most once, and not after `stop`."""
        if self._may_start:
            self._may_start, self._side = False, SideSearch(self._search)
            self._side.start(partial(self._work, self._side))

    def stop(self) -> None:
        side, self._side, self._may_start = self._side, None, False
        if side:
            side.close()

    def finish(self) -> None:
        """Stops, and raises the search's bound to this one."""
        self.stop()
        self._search.raise_bound(self._node.bound)

    def hand_over(self, arcs: Mask) -> RootState:
        """After `finish`: where pricing goes on with the plans over these arcs."""
        if self._pricing is None:
            return first_root(self._search, self._planning, arcs)
        root = self._pricing.root_so_far()
        return replace(root, arcs=root.arcs & arcs)

    def _work(self, side: SideSearch) -> None:
        def prove(bound: float) -> None:
            self._node.bound = max(self._node.bound, min(bound, side.worst_worth_proving))
            side.check()

        # The pool is shared with an LP that may not tell directions apart. Pricing separates only
        # the basic families, whose cuts hold there too.
        planning, separator = self._planning, self._separator.fork(side)
        with side.clock.cores.occupied(), contextlib.suppress(LpFailure):
            root = first_root(side, planning)
            self._pricing = BranchCutAndPrice(side, planning, separator, root, PriceSettings())
            self._pricing.tighten(self._node, prove)
