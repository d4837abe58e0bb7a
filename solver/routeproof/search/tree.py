"""The branch-and-bound tree that every method of ours shares. Best bound first."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

from routeproof.lp.program import LpFailure
from routeproof.model.result import StoppedBy
from routeproof.search.clock import Stopped
from routeproof.search.state import Search

Decision = TypeVar("Decision")

# Once open nodes hold this much in hints, new ones get none, so that a run of days stays small.
_HINT_MEGABYTES = 600
_USUAL_HINT_BYTES = 100_000


@dataclass(eq=False)
class Node(Generic[Decision]):
    """The plans that keep these decisions. None of them costs less than `bound`."""

    bound: float
    decisions: tuple[Decision, ...] = ()
    hint: Any = None
    """Where the relaxation may start from. It must manage without. Large ones have `nbytes`."""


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


class Tree(Generic[Decision]):
    def __init__(self, search: Search, relaxation: Relaxation[Decision]) -> None:
        self._search = search
        self._relaxation = relaxation
        self._open: list[tuple[float, int, Node[Decision]]] = []
        self._order = count()
        self._at_hand: Node[Decision] | None = None
        self._is_wanted = True
        self._hint_room = 2**20 * min(
            _HINT_MEGABYTES, (search.options.memory_limit or math.inf) / 5
        )
        self._floor = math.inf
        """The least bound among the nodes that were left without reaching the cutoff."""
        if "nodes" in search.saved:
            self._restore(search.saved)
        else:
            self._push(Node(search.bound))
        search.snapshot = self._snapshot

    @property
    def is_done(self) -> bool:
        return not self._open

    def run(self, go_on: Callable[[], bool] = lambda: True) -> None:
        """Searches until no node is open. Before each split it asks whether to go on."""
        search = self._search
        self._is_wanted = True
        while self._open and self._is_wanted:
            self._at_hand = node = heapq.heappop(self._open)[2]
            self._hint_room += _hint_bytes(node)
            children = [] if search.closes(node.bound) else self._explore(node, go_on)
            if not children and node.bound < search.cutoff:
                self._floor = min(self._floor, node.bound)
            for child in children:
                self._push(child)
            self._at_hand = None
            self._publish()

    def _explore(self, node: Node[Decision], go_on: Callable[[], bool]) -> list[Node[Decision]]:
        search = self._search
        self._check_limits()
        plan_before = search.best
        try:
            self._relaxation.tighten(node, self._prove)
            search.nodes += 1
            if not node.decisions:
                search.root_bound = max(node.bound, search.root_bound or 0)
            if search.closes(node.bound):
                return []
            self._is_wanted = go_on()
            if not self._is_wanted:
                return [node]
            self._check_limits()
            children = self._relaxation.split(node, self._prove)
        except LpFailure:
            children = []
        if children or search.closes(node.bound):
            return children
        # Try afresh while something has changed: a better plan also rescales the LP. After that
        # the node's bound stays in the reported one.
        has_changed = node.hint is not None or search.best is not plan_before
        return [Node(node.bound, node.decisions)] if has_changed else []

    def _check_limits(self) -> None:
        self._search.check()
        if self._search.nodes >= (self._search.options.node_limit or math.inf):
            raise Stopped(StoppedBy.NODE_LIMIT)

    def _prove(self, bound: float) -> None:
        assert self._at_hand is not None
        if bound > self._at_hand.bound:
            self._at_hand.bound = min(bound, self._search.worst_worth_proving)
            self._publish()
        self._search.check()

    def _publish(self) -> None:
        bound = min(self._floor, self._open[0][0] if self._open else math.inf)
        self._search.raise_bound(min(bound, self._at_hand.bound) if self._at_hand else bound)

    def _push(self, node: Node[Decision]) -> None:
        if _hint_bytes(node) > self._hint_room:
            node.hint = None
        self._hint_room -= _hint_bytes(node)
        heapq.heappush(self._open, (node.bound, -next(self._order), node))

    def _snapshot(self) -> dict[str, Any]:
        nodes = [entry[2] for entry in self._open] + ([self._at_hand] if self._at_hand else [])
        decisions = {id(decision): decision for node in nodes for decision in node.decisions}
        places = {key: place for place, key in enumerate(decisions)}
        return {
            "decisions": [self._relaxation.encode(decision) for decision in decisions.values()],
            "nodes": [[node.bound, [places[id(d)] for d in node.decisions]] for node in nodes],
            "floor": None if self._floor == math.inf else self._floor,
            "relaxation": self._relaxation.save(),
        }

    def _restore(self, saved: dict[str, Any]) -> None:
        self._relaxation.restore(saved["relaxation"])
        decisions = [self._relaxation.decode(decision) for decision in saved["decisions"]]
        for bound, places in saved["nodes"]:
            self._push(Node(bound, tuple(decisions[place] for place in places)))
        self._floor = math.inf if saved["floor"] is None else saved["floor"]
        self._publish()


def _hint_bytes(node: Node[Any]) -> int:
    return 0 if node.hint is None else _USUAL_HINT_BYTES + getattr(node.hint, "nbytes", 0)
