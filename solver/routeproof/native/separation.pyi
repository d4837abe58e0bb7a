import enum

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
def unbalanced_sets(point: Support, reversed: bool, effort: Effort, /) -> list[list[int]]: ...
def overloaded_nuclei(point: Support, effort: Effort, /) -> list[list[int]]: ...

class Random: ...

class DepotArcs(enum.Enum):
    NONE = 0
    LEAVING = 1
    RETURNING = 2

class Tooth:
    first: list[int]
    second: list[int]
    depot_arcs: DepotArcs

class Comb:
    handle: list[int]
    teeth: list[Tooth]

def find_combs(
    point: Support,
    most: int,
    least_violation: float,
    random: Random,
    effort: Effort,
    mixed: bool,
    min_routes: int,
) -> list[Comb]: ...

class Frame:
    customers: list[int]
    parts: list[list[int]]
    visits: int

def find_frames(
    point: Support, most: int, least_violation: float, random: Random, effort: Effort, /
) -> list[Frame]: ...
def cannot_pack(loads: list[float], vehicles: int, effort: Effort, /) -> bool: ...

class Multistar:
    nucleus: list[int]
    connectors: list[int]
    satellites: list[int]
    slope: float
    intercept: float

def find_multistars(
    point: Support, most: int, least_violation: float, random: Random, effort: Effort, /
) -> list[Multistar]: ...

class Hypotour:
    core: list[int]
    ends: list[tuple[int, int]]
    kept: list[tuple[int, int]]
    room: list[float]

def find_hypotours(
    point: Support,
    most: int,
    least_violation: float,
    least_load: float,
    random: Random,
    effort: Effort,
    /,
) -> list[Hypotour]: ...
