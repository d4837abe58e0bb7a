"""Begins pricing's root on a spare core, while the solving thread is at the two-index root."""

import contextlib
from dataclasses import replace

from routeproof.arrays import Mask
from routeproof.heuristics.schedule import Heuristics
from routeproof.lp.program import LpFailure
from routeproof.methods.price import first_root
from routeproof.relaxation.separator import Separator
from routeproof.route_model.branch_and_price import BranchCutAndPrice, Decision
from routeproof.route_model.root import RootState
from routeproof.route_model.settings import PriceSettings
from routeproof.tree.nodes import Node
from routeproof.tree.search import Search
from routeproof.tree.workers import Worker, dismiss


class HeadStart:
    def __init__(self, search: Search, heuristics: Heuristics, separator: Separator) -> None:
        self._search = search
        self._heuristics = heuristics
        self._separator = separator
        self._may_start = search.clock.cores.count > 1
        self._worker: Worker | None = None
        self._pricing: BranchCutAndPrice | None = None
        self._node: Node[Decision] = Node(search.bound)

    @property
    def bound(self) -> float:
        return self._node.bound

    def start(self) -> None:
        """At most once, and not after `stop`."""
        if self._may_start:
            self._may_start, self._worker = False, Worker(self._search)
            self._worker.start(self._work)

    def stop(self) -> None:
        worker, self._worker, self._may_start = self._worker, None, False
        if worker:
            dismiss(worker)

    def finish(self) -> None:
        """Stops, and raises the search's bound to this one."""
        self.stop()
        self._search.raise_bound(self._node.bound)

    def hand_over(self, arcs: Mask) -> RootState | None:
        """After `finish`: where pricing goes on with the plans over these arcs, if it has begun."""
        if self._pricing is None:
            return None
        root = self._pricing.root_so_far()
        return replace(root, arcs=root.arcs & arcs)

    def _work(self, search: Search) -> None:
        # The pool is shared with an LP that may not tell directions apart. Pricing separates only
        # the basic families, whose cuts hold there too.
        heuristics, separator = self._heuristics, self._separator.fork(search)
        with search.clock.cores.occupied(), contextlib.suppress(LpFailure):
            root = first_root(search, heuristics)
            self._pricing = BranchCutAndPrice(search, heuristics, separator, root, PriceSettings())
            for evidence in self._pricing.tighten(self._node):
                bound = min(evidence.bound, search.standing.worst_worth_proving)
                self._node.bound = max(self._node.bound, bound)
                search.check()
