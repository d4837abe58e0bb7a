from collections.abc import Sequence
from enum import Enum

from routeproof.arrays import Floats

class RuleKind(Enum):
    NORMAL = 1
    SCENARIOS = 2
    JOINT = 3

class LoadRule:
    def __init__(self, kind: RuleKind, rows: Floats, capacity: float, level: float) -> None: ...

class Network:
    def __init__(
        self,
        cost: Floats,
        time: Floats | None,
        weights: Floats,
        demand: Floats,
        capacity: float,
        max_length: float,
        min_routes: int,
        max_routes: int,
        forbidden: float,
        waiting: float,
        rule: LoadRule | None,
    ) -> None: ...
    def neighbours(self, node: int) -> list[int]:
        """A customer, then the customers nearest to it."""

class Annealing:
    def __init__(
        self,
        network: Network,
        start: Sequence[Sequence[int]],
        hot: float,
        cold: float,
        work: float,
        penalties: Sequence[float],
        seed: int,
    ) -> None: ...
    def advance(self, work: float) -> float:
        """Spends about this much work, and returns the amount spent since the last call."""
    def routes(self) -> list[list[int]]:
        """The best plan within the rules, or the latest plan while `best_cost` is infinite."""
    @property
    def finished(self) -> bool: ...
    @property
    def best_cost(self) -> float: ...
    @property
    def penalties(self) -> list[float]:
        """What a unit of overload, a unit of overtime and a forbidden leg have come to cost."""
