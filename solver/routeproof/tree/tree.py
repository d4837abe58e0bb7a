"""The branch-and-bound tree that every method of ours shares. Best bound first."""

import logging
import math
from dataclasses import replace
from functools import partial
from typing import Any, Generic

from routeproof.lp.program import LpFailure
from routeproof.tree.nodes import Decision, Node, NodeStore
from routeproof.tree.relaxation import Relaxation
from routeproof.tree.search import Search
from routeproof.tree.workers import Worker, dismiss

log = logging.getLogger(__name__)

_MOST_NODES_AT_ONCE = 8
"""Each takes memory, and the steps in Python take turns anyway."""

_WARM_START_MEGABYTES = 600
"""Once open nodes hold this much, new ones start cold, so that a run of days stays small."""
_LOOK_SECONDS = 0.02


class StopRule:
    """Lets a method leave its tree unfinished. Only the solving thread asks."""

    def after_bound(self) -> bool:
        return False

    def before_split(self) -> bool:
        return False


class Tree(Generic[Decision]):
    def __init__(self, search: Search, relaxation: Relaxation[Decision]) -> None:
        self._search = search
        self._relaxation = relaxation
        self._workers: list[Worker] = []
        self._most_workers = min(search.clock.cores.count, _MOST_NODES_AT_ONCE) - 1
        megabytes = min(_WARM_START_MEGABYTES, (search.options.memory_limit or math.inf) / 5)
        nodes, floor = self._first_nodes(search.progress.saved)
        self._store = NodeStore(nodes, floor, 2**20 * megabytes, search.options.node_order)
        search.save_with(self._snapshot)
        search.raise_bound(self._store.bound)

    @property
    def is_done(self) -> bool:
        return not self._store

    def run(self, stop_rule: StopRule | None = None) -> None:
        """Searches until no node is open, or the rule says to stop."""
        search, store = self._search, self._store
        try:
            while store:
                if node := store.lease():
                    if not self._work_on(node, search, self._relaxation, stop_rule or StopRule()):
                        return
                else:
                    with search.clock.cores.lent():
                        store.wait(_LOOK_SECONDS)
                    if store:
                        search.check()
        finally:
            workers, self._workers = self._workers, []
            dismiss(*workers)

    def _recruit(self) -> None:
        while len(self._workers) < min(self._most_workers, len(self._store) - 1):
            worker = Worker(self._search)
            self._workers.append(worker)
            if not worker.start(partial(self._work_beside, self._relaxation.fork(worker.search))):
                self._most_workers = 0

    def _work_beside(self, relaxation: Relaxation[Decision], search: Search) -> None:
        while self._store:
            search.check()
            if node := self._store.lease():
                with search.clock.cores.occupied():
                    self._work_on(node, search, relaxation, StopRule())
            else:
                self._store.wait(_LOOK_SECONDS)

    def _work_on(
        self, node: Node[Decision], search: Search, relaxation: Relaxation[Decision], rule: StopRule
    ) -> bool:
        """Says whether it completed the node. If not, that waits with the bound it has reached."""
        try:
            if search.is_main:
                self._recruit()
            children = (
                [] if search.closes(node.bound) else self._explore(node, search, relaxation, rule)
            )
            if children is not None:
                self._store.complete(node.id, children, search.cutoff)
        finally:
            self._store.release(node.id)
            search.raise_bound(self._store.bound)
        return children is not None

    def _explore(
        self, node: Node[Decision], search: Search, relaxation: Relaxation[Decision], rule: StopRule
    ) -> list[Node[Decision]] | None:
        search.check()
        search.check_node_limit()
        plan_before = search.best
        try:
            for evidence in relaxation.tighten(node):
                bound = min(evidence.bound, search.standing.worst_worth_proving)
                self._store.tighten(node.id, replace(evidence, bound=bound))
                search.raise_bound(self._store.bound)
                search.check()
                if rule.after_bound():
                    return None
            search.count_nodes(root_bound=None if node.decisions else node.bound)
            self._log(node, search)
            if search.closes(node.bound):
                return []
            if rule.before_split():
                return None
            search.check()
            search.check_node_limit()
            children = relaxation.split(node)
        except LpFailure:
            log.info("The linear solver failed at node %d", node.id)
            children = []
        if children or search.closes(node.bound):
            return children
        # Try afresh while something has changed: a better plan also rescales the LP. After that
        # the node's bound stays in the reported one.
        has_changed = node.warm_start is not None or search.best is not plan_before
        return [Node(node.bound, node.decisions)] if has_changed else []

    def _log(self, node: Node[Decision], search: Search) -> None:
        log.log(
            logging.DEBUG if node.decisions else logging.INFO,
            "Node %d at depth %d: bound %.10g, cutoff %.10g, %d open",
            *(node.id, len(node.decisions), node.bound, search.cutoff, len(self._store)),
        )

    def _snapshot(self) -> dict[str, Any]:
        nodes, floor = self._store.contents()
        decisions = {id(decision): decision for node in nodes for decision in node.decisions}
        places = {key: place for place, key in enumerate(decisions)}
        return {
            "decisions": [self._relaxation.encode(decision) for decision in decisions.values()],
            "nodes": [[node.bound, [places[id(d)] for d in node.decisions]] for node in nodes],
            "floor": None if floor == math.inf else floor,
            "relaxation": self._relaxation.save(),
        }

    def _first_nodes(self, saved: dict[str, Any]) -> tuple[list[Node[Decision]], float]:
        if "nodes" not in saved:
            return [Node(self._search.bound)], math.inf
        self._relaxation.restore(saved["relaxation"])
        decisions = [self._relaxation.decode(decision) for decision in saved["decisions"]]
        nodes = [
            Node(bound, tuple(decisions[place] for place in places))
            for bound, places in saved["nodes"]
        ]
        return nodes, math.inf if saved["floor"] is None else saved["floor"]
