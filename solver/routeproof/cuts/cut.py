"""The one form of an inequality over arcs, for cuts and for branching alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints, Routes


@dataclass(frozen=True, eq=False)
class Cut:
    """sum over arcs (i, j) of table[classes[i], classes[j]] * x[i, j] <= limit.

    Nodes fall into a few classes, and an arc's coefficient depends only on the classes of its
    ends, so a cut stays small on any graph. Loops (i, i) do not exist. The two directions between
    customers must have one coefficient, unless the point it came from was `directed`.
    """

    family: str
    classes: NDArray[np.uint16]
    table: Floats
    limit: float

    @cached_property
    def key(self) -> bytes:
        """Equal for cuts that are written alike."""
        return self.classes.tobytes() + self.table.tobytes() + np.float64(self.limit).tobytes()

    def coefficients(self, tails: Ints, heads: Ints) -> Floats:
        return self.table[self.classes[tails], self.classes[heads]]

    def activity(self, routes: Routes) -> float:
        """The left-hand side for a plan."""
        tails = np.array([stop for route in routes for stop in (0, *route)], dtype=np.int32)
        heads = np.array([stop for route in routes for stop in (*route, 0)], dtype=np.int32)
        return float(self.coefficients(tails, heads).sum())


_INSIDE = np.array([[0.0, 0.0], [0.0, 1.0]])
_OUTSIDE = np.array([[1.0, 0.0, 0.5], [0.0, 0.0, -0.5], [0.5, -0.5, 0.0]])


def crossing_cut(family: str, size: int, stops: Iterable[int], visits: int, sign: int = 1) -> Cut:
    """Routes enter a set of customers at least `visits` times, or at most that with sign -1.

    The degree equations turn this into a count of the arcs inside the set, or inside the rest of
    the customers; whichever is smaller makes the sparser row.
    """
    classes = np.zeros(size, dtype=np.uint16)
    classes[list(stops)] = 1
    inside = int(classes.sum())
    if 2 * inside <= size:
        return Cut(family, classes, sign * _INSIDE, sign * (inside - visits))
    classes[0] = 2
    return Cut(family, classes, sign * _OUTSIDE, sign * (size - 1 - inside - visits))
