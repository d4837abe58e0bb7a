import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints

def separate(
    size: int,
    starts: Ints,
    stops: Ints,
    values: Floats,
    least_violation: float,
    seeds: int,
    most: int,
    most_per_customer: int,
    memory_aversion: float,
    threads: int,
) -> tuple[NDArray[np.int8], Ints, float]: ...
