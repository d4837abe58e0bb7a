"""The nodes that are still to be searched. Any thread may use the store."""

import heapq
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Generic, TypeVar

import numpy as np

from routeproof.arrays import Floats
from routeproof.model.options import NodeOrder

Decision = TypeVar("Decision")

_USUAL_WARM_START_BYTES = 100_000


@dataclass(frozen=True)
class Evidence:
    """A bound, and the duals that it is the Lagrangian bound of.

    `duals` are those of the model's own rows, and then those of `rows`. There are none where
    CP-SAT gave the bound.
    """

    bound: float
    rows: Sequence[Any] = ()
    duals: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(eq=False)
class Node(Generic[Decision]):
    """The plans that keep these decisions. None of them costs less than `bound`."""

    bound: float
    decisions: tuple[Decision, ...] = ()
    warm_start: Any = None
    """Where the relaxation may start from. It must manage without. Large ones have `nbytes`."""
    id: int = -1
    """Given by the store."""


class NodeStore(Generic[Decision]):
    """A leased node still counts, until it is completed."""

    def __init__(
        self,
        nodes: list[Node[Decision]],
        floor: float,
        most_bytes: float,
        order: NodeOrder = "best-bound",
    ) -> None:
        self._is_by_bound = order == "best-bound"
        self._changed = threading.Condition()
        self._waiting: list[tuple[float, int, Node[Decision]]] = []
        self._leased: dict[int, Node[Decision]] = {}
        self._ids = count()
        self._spare_bytes = most_bytes
        self._floor = floor
        """The least bound among the nodes that were left without reaching the cutoff."""
        self._add(nodes)

    def __len__(self) -> int:
        with self._changed:
            return len(self._waiting) + len(self._leased)

    @property
    def bound(self) -> float:
        with self._changed:
            waiting = self._waiting[:1] if self._is_by_bound else self._waiting
            nodes = [*(entry[2] for entry in waiting), *self._leased.values()]
            return min([self._floor, *(node.bound for node in nodes)])

    def contents(self) -> tuple[list[Node[Decision]], float]:
        """Every open node, and the floor."""
        with self._changed:
            return [*(entry[2] for entry in self._waiting), *self._leased.values()], self._floor

    def lease(self) -> Node[Decision] | None:
        with self._changed:
            if not self._waiting:
                return None
            node = heapq.heappop(self._waiting)[2]
            self._leased[node.id] = node
            self._spare_bytes += _warm_start_bytes(node)
            return node

    def wait(self, seconds: float) -> None:
        """Until there is a node to lease, or there never will be."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._leased, seconds)

    def tighten(self, node_id: int, evidence: Evidence) -> None:
        with self._changed:
            if node := self._leased.get(node_id):
                node.bound = max(node.bound, evidence.bound)

    def release(self, node_id: int) -> None:
        """The node waits again, with the bound that it has reached. Harmless after `complete`."""
        with self._changed:
            if node := self._leased.pop(node_id, None):
                self._push(node)

    def complete(self, node_id: int, children: list[Node[Decision]], cutoff: float) -> None:
        """The children take the node's place. A second completion changes nothing."""
        with self._changed:
            if node := self._leased.get(node_id):
                if not children and node.bound < cutoff:
                    self._floor = min(self._floor, node.bound)
                self._add(children)
                del self._leased[node_id]
                self._changed.notify_all()

    def _add(self, nodes: list[Node[Decision]]) -> None:
        with self._changed:
            for node in nodes:
                node.id = next(self._ids)
                self._push(node)

    def _push(self, node: Node[Decision]) -> None:
        if _warm_start_bytes(node) > self._spare_bytes:
            node.warm_start = None
        self._spare_bytes -= _warm_start_bytes(node)
        rank = node.bound if self._is_by_bound else -len(node.decisions)
        heapq.heappush(self._waiting, (rank, -node.id, node))
        self._changed.notify_all()


def _warm_start_bytes(node: Node[Any]) -> int:
    start = node.warm_start
    return 0 if start is None else _USUAL_WARM_START_BYTES + getattr(start, "nbytes", 0)
