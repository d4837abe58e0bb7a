"""The nodes that are still to be searched, best bound first. Any thread may use them."""

import heapq
import math
import threading
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

Decision = TypeVar("Decision")

_USUAL_HINT_BYTES = 100_000


@dataclass(eq=False)
class Node(Generic[Decision]):
    """The plans that keep these decisions. None of them costs less than `bound`."""

    bound: float
    decisions: tuple[Decision, ...] = ()
    hint: Any = None
    """Where the relaxation may start from. It must manage without. Large ones have `nbytes`."""


class OpenNodes(Generic[Decision]):
    """A node that was taken still counts, until its children take its place."""

    def __init__(self, nodes: list[Node[Decision]], floor: float, hint_bytes: float) -> None:
        self._changed = threading.Condition()
        self._waiting: list[tuple[float, int, Node[Decision]]] = []
        self._taken: list[Node[Decision]] = []
        self._order = count()
        self._hint_room = hint_bytes
        self._floor = floor
        """The least bound among the nodes that were left without reaching the cutoff."""
        for node in nodes:
            self._push(node)

    def __len__(self) -> int:
        with self._changed:
            return len(self._waiting) + len(self._taken)

    @property
    def bound(self) -> float:
        with self._changed:
            first = self._waiting[0][0] if self._waiting else math.inf
            return min(self._floor, first, *(node.bound for node in self._taken))

    def contents(self) -> tuple[list[Node[Decision]], float]:
        """Every node, and the floor."""
        with self._changed:
            return [entry[2] for entry in self._waiting] + self._taken, self._floor

    def take(self) -> Node[Decision] | None:
        with self._changed:
            if not self._waiting:
                return None
            node = heapq.heappop(self._waiting)[2]
            self._taken.append(node)
            self._hint_room += _hint_bytes(node)
            return node

    def wait(self, seconds: float) -> None:
        """Until there is a node to take, or there never will be."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._taken, seconds)

    def replace(self, node: Node[Decision], children: list[Node[Decision]], cutoff: float) -> None:
        with self._changed:
            if not children and node.bound < cutoff:
                self._floor = min(self._floor, node.bound)
            for child in children:
                self._push(child)
            self._taken.remove(node)
            self._changed.notify_all()

    def _push(self, node: Node[Decision]) -> None:
        if _hint_bytes(node) > self._hint_room:
            node.hint = None
        self._hint_room -= _hint_bytes(node)
        heapq.heappush(self._waiting, (node.bound, -next(self._order), node))


def _hint_bytes(node: Node[Any]) -> int:
    return 0 if node.hint is None else _USUAL_HINT_BYTES + getattr(node.hint, "nbytes", 0)
