"""Names for the array types in use."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Mask = NDArray[np.bool_]

Route = Sequence[int]
"""Customers' node numbers in driving order. The depot, node 0, is left out."""

Routes = Sequence[Route]


def indices_of(mask: Mask) -> Ints:
    return np.flatnonzero(mask).astype(np.int32)
