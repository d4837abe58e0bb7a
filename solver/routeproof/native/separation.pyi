import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints

class Effort:
    def __init__(self, seconds: float, stop_flag: NDArray[np.uint8]) -> None: ...
    @property
    def steps(self) -> int: ...

class Support:
    def __init__(self, tails: Ints, heads: Ints, values: Floats, loads: Floats, /) -> None: ...
    def components(self) -> list[list[int]]: ...
    def crossing(self, stops: list[int], /) -> float: ...

class CapacitySeparator:
    def separate(
        self,
        point: Support,
        most: int,
        effort: Effort,
        least_violation: float,
        overlap: float,
        plenty: int,
        steps_per_node: int,
    ) -> list[list[int]]: ...

def branching_sets(
    point: Support, remoteness: Floats, most: int, effort: Effort, /
) -> list[list[int]]: ...
