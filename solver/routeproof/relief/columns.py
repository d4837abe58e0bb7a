"""Routes as columns of the LP, in arrays with a row per route and a column per node."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints, Mask
from routeproof.relief.decisions import Restrictions
from routeproof.relief.problem import ReliefProblem


class Trip(NamedTuple):
    """A route, the size of its vehicle, and for each stop its level and whether it gets nothing."""

    stops: tuple[int, ...]
    size: int
    levels: tuple[int, ...]
    late: tuple[bool, ...]


@dataclass(frozen=True, eq=False)
class Columns:
    costs: Floats
    """The fixed cost and the arrivals."""
    sizes: Ints
    following: NDArray[np.int16]
    """The next node: 0 after the last stop, and -1 off the route."""
    levels: NDArray[np.int16]
    late: Mask

    @classmethod
    def of(cls, problem: ReliefProblem, trips: Sequence[Trip]) -> Self:
        shape = len(trips), problem.size
        rows = np.repeat(np.arange(len(trips)), [len(trip.stops) for trip in trips])
        stops = np.array([stop for trip in trips for stop in trip.stops], dtype=int)
        before = np.array([stop for trip in trips for stop in (0, *trip.stops[:-1])], dtype=int)
        delayed = [count for trip in trips for count in range(len(trip.stops), 0, -1)]
        following = np.full(shape, -1, dtype=np.int16)
        levels, late = np.zeros(shape, dtype=np.int16), np.zeros(shape, dtype=bool)
        following[rows, stops] = 0
        following[rows, before] = stops
        levels[rows, stops] = [level for trip in trips for level in trip.levels]
        late[rows, stops] = [is_late for trip in trips for is_late in trip.late]
        waiting = np.bincount(rows, problem.time[before, stops] * delayed, len(trips))
        costs = problem.options.fixed_cost + problem.options.arrival_weight * waiting
        sizes = np.array([trip.size for trip in trips], dtype=np.int32)
        return cls(costs, sizes, following, levels, late)

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, chosen: Mask | Ints) -> Self:
        return type(self)(*(array[chosen] for array in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))

    @property
    def visits(self) -> Mask:
        """True for the depot too."""
        return self.following >= 0

    def keys(self) -> Iterator[bytes]:
        table = np.column_stack([self.sizes, self.following, 2 * self.levels + self.late])
        return (row.tobytes() for row in table.astype(np.int16))

    def routes(self) -> list[list[int]]:
        routes = []
        for following in self.following.tolist():
            route = [following[0]]
            while following[route[-1]]:
                route.append(following[route[-1]])
            routes.append(route)
        return routes

    def within(self, rules: Restrictions) -> Self:
        """The routes that keep the rules, with their levels and deliveries brought into line."""
        visits = self.visits
        legs = rules.time[np.arange(len(rules.time)), self.following]
        broken = ((visits & np.isinf(legs)) | (self.late & rules.on_time)).any(axis=1)
        for first, second in rules.together:
            broken |= visits[:, first] != visits[:, second]
        for first, second in rules.apart:
            broken |= visits[:, first] & visits[:, second]
        levels = (np.clip(self.levels, rules.first_level, rules.last_level) * visits).astype("i2")
        return replace(self, levels=levels, late=self.late | (visits & rules.late))[
            np.asarray(~broken)
        ]

    def lost(self, levels: Floats, capacities: Floats) -> Floats:
        demand = levels[np.arange(len(levels)), self.levels] * self.visits
        overflow = (demand * ~self.late).sum(axis=1) - capacities[self.sizes]
        return np.asarray((demand * self.late).sum(axis=1) + np.maximum(overflow, 0))
