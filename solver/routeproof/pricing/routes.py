"""Many routes in two flat arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Self

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Routes
from routeproof.cuts.family import Point
from routeproof.model.problem import Problem
from routeproof.native import rows
from routeproof.tolerances import INTEGRALITY


@dataclass(frozen=True, eq=False)
class RouteSet:
    """Route k visits stops[starts[k]:starts[k + 1]]. It may visit a customer more than once."""

    starts: Ints
    stops: Ints

    @classmethod
    def of(cls, routes: Routes) -> Self:
        stops = np.fromiter(chain.from_iterable(routes), dtype=np.int32)
        return cls(_starts(np.array([len(route) for route in routes], dtype=np.int32)), stops)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        stops = self.stops.tolist()
        return (tuple(stops[start:end]) for start, end in pairwise(self.starts.tolist()))

    def __add__(self, other: "RouteSet") -> "RouteSet":
        starts = np.concatenate([self.starts, other.starts[1:] + self.starts[-1]])
        return RouteSet(starts, np.concatenate([self.stops, other.stops]))

    def __getitem__(self, chosen: Ints | Mask) -> "RouteSet":
        lengths = self.lengths[chosen]
        starts = _starts(lengths)
        shifts = np.repeat(self.starts[:-1][chosen] - starts[:-1], lengths)
        return RouteSet(starts, self.stops[shifts + np.arange(len(shifts), dtype=np.int32)])

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.starts)

    @property
    def nbytes(self) -> int:
        return self.stops.nbytes + 2 * self.starts.nbytes

    def along(self, matrix: Floats) -> Floats:
        """The matrix added up along each route, from the depot and back."""
        return rows.along_routes(matrix, self.starts, self.stops)

    def waiting_costs(self, problem: Problem) -> Floats:
        if not problem.counts_arrivals:
            return np.zeros(len(self))
        return rows.waiting_costs(problem.time, problem.arrival_weights, self.starts, self.stops)

    def costs(self, problem: Problem) -> Floats:
        return self.along(problem.cost) + self.waiting_costs(problem)

    def visits(self, size: int) -> Floats:
        """A line per node: how often each route visits it. Each leaves the depot once."""
        cells = self.stops.astype(np.int64) * len(self) + np.repeat(
            np.arange(len(self)), self.lengths
        )
        block = (
            np.bincount(cells, minlength=size * len(self)).reshape(size, len(self)).astype(float)
        )
        block[0] = 1
        return block

    def are_elementary(self) -> Mask:
        return np.array([len(set(route)) == len(route) for route in self], dtype=bool)

    def point(self, values: Floats, problem: Problem) -> Point:
        """The arcs that these routes use, at these values."""
        size = problem.size
        tails = np.insert(self.stops, self.starts[:-1], 0).astype(np.int64)
        heads = np.insert(self.stops, self.starts[1:], 0).astype(np.int64)
        flows = np.repeat(values, self.lengths + 1)
        if problem.is_reversible:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
            at_depot = tails == 0
            flows = np.where(at_depot, flows / 2, flows)
            flows = np.concatenate([flows, flows[at_depot]])
            tails, heads = np.append(tails, heads[at_depot]), np.append(heads, tails[at_depot])
        arcs, places = np.unique(tails * size + heads, return_inverse=True)
        totals = np.bincount(places, flows).astype(float)
        used = totals > INTEGRALITY / 100
        ends = (part.astype(np.int32) for part in np.divmod(arcs[used], size))
        return Point(size, next(ends), next(ends), totals[used], not problem.is_reversible)


def _starts(lengths: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
