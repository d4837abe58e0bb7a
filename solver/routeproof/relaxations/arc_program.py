"""What branch-and-cut asks of an LP over the legs."""

from collections.abc import Callable
from typing import Protocol

from routeproof.arrays import Floats
from routeproof.cuts.cut import Cut
from routeproof.cuts.family import Point
from routeproof.relaxations.links import Links
from routeproof.search.branching import Split
from routeproof.search.nodes import Node
from routeproof.search.state import Search


class ArcProgram(Protocol):
    def fork(self, search: Search) -> "ArcProgram":
        """One with what the root has shown, for another thread."""

    def load(self, node: Node[Cut], cuts: list[Cut]) -> None:
        """Starts on a node: from its hint, or else with these cuts."""

    def solve(self, prove: Callable[[float], None]) -> float:
        """Solves, proving bounds on the way, and returns the last one."""

    def solution(self) -> tuple[Links, Floats]:
        """The links in the LP, and their values."""

    def point(self) -> Point: ...

    def add_cuts(self, cuts: list[Cut]) -> None: ...

    def active_cuts(self) -> list[Cut]: ...

    def shrink(self) -> None:
        """Drops what the last solve showed to be of no use."""

    def hint(self) -> object:
        """Where this node's children can start."""

    def probe(self, splits: list[Split], iterations: int) -> list[tuple[float, float]]:
        """Estimates of the two children's bounds, for each split."""
