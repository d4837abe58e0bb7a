from collections.abc import Sequence
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints, Routes

MOST_NODES: int
LATE: int

class Dominance(Enum):
    COST = 0
    LOAD = 1
    EXACT = 2

class Market:
    """`loads` and `costs` have a row per node and a column per level of demand."""

    def __init__(
        self,
        times: Floats,
        deadlines: Floats,
        late_costs: Floats,
        loads: Floats,
        costs: Floats,
        max_length: float,
        arrival_weight: float,
        overflow_cost: float,
        most_stops: int,
        sets: Routes,
        set_costs: Sequence[float],
        even_sets: int,
    ) -> None: ...

class Completion:
    def __init__(
        self,
        market: Market,
        slopes: Sequence[float],
        buckets: int,
        seconds: float,
        stop: NDArray[np.uint8],
    ) -> None: ...
    @property
    def steps(self) -> float: ...

class Path:
    @property
    def cost(self) -> float: ...
    @property
    def stops(self) -> list[int]: ...
    @property
    def levels(self) -> list[int]:
        """The level of demand served at each stop, or LATE."""

class Priced:
    @property
    def paths(self) -> list[Path]: ...
    @property
    def least(self) -> float:
        """No route costs less."""
    @property
    def finished(self) -> bool: ...
    @property
    def steps(self) -> float: ...

class Pricer:
    def __init__(self, recalls: Routes) -> None:
        """For each node, the earlier visits that a route remembers there to begin with."""
    def price(
        self,
        market: Market,
        completion: Completion | None,
        capacity: float,
        threshold: float,
        dominance: Dominance,
        most_heads: int,
        most_paths: int,
        most_steps: float,
        seconds: float,
        stop: NDArray[np.uint8],
    ) -> Priced: ...

class Region:
    def __init__(
        self,
        times: Floats,
        deadlines: Floats,
        capacities: Floats,
        neighbours: Routes,
        supply: float,
        max_length: float,
        arrival_weight: float,
        fixed_cost: float,
        min_routes: int,
    ) -> None: ...

class Annealer:
    def __init__(
        self,
        region: Region,
        demand: Floats,
        start: Routes,
        hot: float,
        cold: float,
        steps: float,
        overtime_cost: float,
        guidance: float,
        seed: int,
    ) -> None: ...
    def advance(self, steps: float) -> float:
        """Returns the steps taken since the last call."""
    def news(self) -> list[list[int]]:
        """The best plan within the rules, if it is new or the run has finished. Else no routes."""
    @property
    def finished(self) -> bool: ...

def best_to_drop(
    demands: Floats,
    scenarios: Ints,
    scenario_count: int,
    route_of: Ints,
    capacities: Floats,
    supply: float,
    most_steps: float,
) -> tuple[list[int], float, float]:
    """The best scenarios found, the demand then unmet, and a lower bound on that."""
