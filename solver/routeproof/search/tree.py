"""The branch-and-bound tree that every method of ours shares. Best bound first."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, Generic

from routeproof.lp.program import LpFailure
from routeproof.model.result import StoppedBy
from routeproof.search.clock import Stopped
from routeproof.search.nodes import Decision, Node, OpenNodes
from routeproof.search.side_search import SideSearch
from routeproof.search.state import Search

_MOST_NODES_AT_ONCE = 8
"""Each takes memory, and the steps in Python take turns anyway."""

# Once open nodes hold this much in hints, new ones get none, so that a run of days stays small.
_HINT_MEGABYTES = 600
_LOOK_SECONDS = 0.02


class Relaxation(ABC, Generic[Decision]):
    """Bounds a node and splits it. A method is a relaxation on the shared tree."""

    @abstractmethod
    def tighten(self, node: Node[Decision], prove: Callable[[float], None]) -> None:
        """Calls `prove` with each bound on the node, and offers the plans it meets."""

    @abstractmethod
    def split(self, node: Node[Decision], prove: Callable[[float], None]) -> list[Node[Decision]]:
        """Children of the node just tightened, that between them hold all of its plans.

        With no children the node keeps the bound it has, which `prove` may first raise.
        """

    @abstractmethod
    def encode(self, decision: Decision) -> Any:
        """A decision as JSON values, for a checkpoint."""

    @abstractmethod
    def decode(self, saved: Any) -> Decision: ...

    @abstractmethod
    def save(self) -> dict[str, Any]:
        """What is worth keeping in a checkpoint, such as cuts. It must hold at every node."""

    @abstractmethod
    def restore(self, saved: dict[str, Any]) -> None: ...

    def fork(self, search: Search) -> "Relaxation[Decision] | None":
        """One like this, for another thread to work on other nodes. None if there cannot be."""
        return None


class Tree(Generic[Decision]):
    """Further threads take nodes too. The solving thread alone reports, and raises the bound."""

    def __init__(self, search: Search, relaxation: Relaxation[Decision]) -> None:
        self._search = search
        self._relaxation = relaxation
        self._sides: list[SideSearch] = []
        self._most_sides = min(search.clock.cores.count, _MOST_NODES_AT_ONCE) - 1
        self._counting = threading.Lock()
        self._is_wanted = True
        hint_bytes = 2**20 * min(_HINT_MEGABYTES, (search.options.memory_limit or math.inf) / 5)
        self._open = OpenNodes(*self._first_nodes(search.saved), hint_bytes)
        self._publish()
        search.snapshot = self._snapshot

    @property
    def is_done(self) -> bool:
        return not self._open

    def run(self, go_on: Callable[[], bool] = lambda: True) -> None:
        """Searches until no node is open. Before each split it asks whether to go on."""
        search = self._search

        def may_split() -> bool:
            self._is_wanted = go_on()
            if self._is_wanted:
                self._check_limits()
            return self._is_wanted

        self._is_wanted = True
        search.clock.on_check.append(self._publish)
        try:
            while self._open and self._is_wanted:
                if node := self._open.take():
                    self._recruit()
                    self._work_on(node, search, self._relaxation, may_split)
                    self._publish()
                else:
                    with search.clock.cores.lent():
                        self._open.wait(_LOOK_SECONDS)
                    if self._open:
                        search.check()
        finally:
            search.clock.on_check.remove(self._publish)
            self._dismiss()
            self._publish()

    def _recruit(self) -> None:
        while len(self._sides) < min(self._most_sides, len(self._open) - 1):
            side = SideSearch(self._search)
            relaxation = self._relaxation.fork(side)
            self._sides.append(side)
            if not (relaxation and side.start(partial(self._work_beside, side, relaxation))):
                self._most_sides = 0

    def _dismiss(self) -> None:
        sides, self._sides = self._sides, []
        for side in sides:
            side.clock.stop.set()
        for side in sides:
            side.join()
        for side in sides:
            side.close()

    def _work_beside(self, side: SideSearch, relaxation: Relaxation[Decision]) -> None:
        while True:
            side.check()
            if node := self._open.take():
                with side.clock.cores.occupied():
                    self._work_on(node, side, relaxation, lambda: True)
            elif self._open:
                self._open.wait(_LOOK_SECONDS)
            else:
                return

    def _work_on(
        self,
        node: Node[Decision],
        search: Search,
        relaxation: Relaxation[Decision],
        may_split: Callable[[], bool],
    ) -> None:
        """If it is stopped, the node waits again with the bound that it has reached."""
        children = [node]
        try:
            is_closed = search.closes(node.bound)
            children = [] if is_closed else self._explore(node, search, relaxation, may_split)
        finally:
            self._open.replace(node, children, search.cutoff)

    def _explore(
        self,
        node: Node[Decision],
        search: Search,
        relaxation: Relaxation[Decision],
        may_split: Callable[[], bool],
    ) -> list[Node[Decision]]:
        def prove(bound: float) -> None:
            if bound > node.bound:
                node.bound = min(bound, search.worst_worth_proving)
                if search is self._search:
                    self._publish()
            search.check()

        search.check()
        self._check_node_limit()
        plan_before = search.best
        try:
            relaxation.tighten(node, prove)
            self._count(node)
            if search.closes(node.bound):
                return []
            if not may_split():
                return [node]
            children = relaxation.split(node, prove)
        except LpFailure:
            children = []
        if children or search.closes(node.bound):
            return children
        # Try afresh while something has changed: a better plan also rescales the LP. After that
        # the node's bound stays in the reported one.
        has_changed = node.hint is not None or search.best is not plan_before
        return [Node(node.bound, node.decisions)] if has_changed else []

    def _count(self, node: Node[Decision]) -> None:
        search = self._search
        with self._counting:
            self._check_node_limit()
            search.nodes += 1
        if not node.decisions:
            search.root_bound = max(node.bound, search.root_bound or 0)

    def _check_limits(self) -> None:
        self._search.check()
        self._check_node_limit()

    def _check_node_limit(self) -> None:
        if self._search.nodes >= (self._search.options.node_limit or math.inf):
            raise Stopped(StoppedBy.NODE_LIMIT)

    def _publish(self) -> None:
        bound = self._open.bound
        # The bound may rest on a plan that another thread posted just now.
        self._search.collect()
        self._search.raise_bound(bound)

    def _snapshot(self) -> dict[str, Any]:
        nodes, floor = self._open.contents()
        decisions = {id(decision): decision for node in nodes for decision in node.decisions}
        places = {key: place for place, key in enumerate(decisions)}
        saved = {
            "decisions": [self._relaxation.encode(decision) for decision in decisions.values()],
            "nodes": [[node.bound, [places[id(d)] for d in node.decisions]] for node in nodes],
            "floor": None if floor == math.inf else floor,
            "relaxation": self._relaxation.save(),
        }
        self._search.collect()
        return saved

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
