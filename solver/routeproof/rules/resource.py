"""A quantity that a route uses up arc by arc: the form in which the kernels see a rule."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Stops
from routeproof.model.legs import shortest_from_depot
from routeproof.rules.vehicle_type import along, detours
from routeproof.runtime.tolerances import LIMIT_SLACK

_TIGHT = 0.9


class Kind(IntEnum):
    HARD = 0
    SOFT = 1
    """Pricing lets a route pass its limit, at a price."""
    DEADLINES = 2
    """It has no limit but the deadlines that pricing gives each visit."""


@dataclass(frozen=True, eq=False)
class Resource:
    use: Floats
    """By arc, and never negative."""
    limit: float
    kind: Kind = Kind.HARD
    amounts: Floats | None = None
    """By stop, where those are all that `use` holds."""
    use_at_tails: Floats | None = None
    """The same sum on every route, with what a stop itself uses put on the arcs out of it."""
    windows: Floats | None = None
    """By direction, node and window, in rising order: from where to where a path may be there.

    A path that is early moves up to the next one. Only `Timeline` has any.
    """

    @classmethod
    def at_stops(cls, amounts: Floats, limit: float) -> Self:
        # Half of a stop's amount on either side of it makes both directions look alike.
        limit = min(limit, float(amounts.sum()) * (1 + LIMIT_SLACK))
        return cls((amounts[:, None] + amounts) / 2, limit, amounts=amounts)

    @property
    def relaxed_limit(self) -> float:
        """With room for the rounding of a sum in another order."""
        return self.limit * (1 + LIMIT_SLACK)

    @cached_property
    def is_symmetric(self) -> bool:
        return self.amounts is not None or np.array_equal(self.use, self.use.T)

    @cached_property
    def least_used(self) -> tuple[Floats, Floats]:
        """On the way from the depot to each node, and from each node back."""
        if self.amounts is not None:
            return self.amounts / 2, self.amounts / 2
        return shortest_from_depot(self.use), shortest_from_depot(np.ascontiguousarray(self.use.T))

    @cached_property
    def rooms(self) -> tuple[Floats, Floats]:
        """The most that a path to each node may have used, going forward and going backward."""
        before, after = self.least_used
        if self.kind is Kind.HARD:
            return self.relaxed_limit - after, self.relaxed_limit - before
        unlimited = np.full(len(before), np.inf)
        return unlimited, self.relaxed_limit - before if self.kind is Kind.DEADLINES else unlimited

    @cached_property
    def packing(self) -> tuple[Floats, float]:
        """Sizes by stop, and the room of a vehicle into which every route's sizes fit."""
        if self.amounts is not None:
            return self.amounts, self.limit
        use = self.use if self.use_at_tails is None else self.use_at_tails
        return np.append(0, use[1:].min(axis=1)), self.relaxed_limit - float(use[0, 1:].min())

    @property
    def tightness(self) -> float:
        """Roughly the number of routes that this limit alone calls for."""
        if self.kind is not Kind.HARD or not 0 < self.limit < math.inf:
            return 0.0
        if self.amounts is not None:
            return float(self.amounts.sum()) / self.limit
        return 1.5 * float(np.nan_to_num(self.use[:, 1:].min(axis=0), posinf=0).sum()) / self.limit

    def is_tight_on(self, stops: Stops) -> bool:
        """Whether the limit may have shaped this route."""
        return along(self.use, stops) > _TIGHT * self.limit

    def usable_arcs(self) -> Mask:
        return np.asarray(self.least_used[0][:, None] + self.use <= self.rooms[0])

    def admits(self, stops: Stops, others: Ints) -> Mask:
        """By other stop and place on this route: whether it has room there. A no is certain."""
        if self.kind is not Kind.HARD:
            return np.ones((len(others), len(stops) + 1), dtype=bool)
        used = along(self.use, stops) if len(stops) else 0.0
        return np.asarray(used + detours(self.use, stops, others) <= self.relaxed_limit)

    def rules_out(self, path: Stops) -> bool:
        """Whether no route has room for these stops in a row."""
        used = self.least_used[0][path[0]] + self.use[path[:-1], path[1:]].sum()
        return bool(used > self.rooms[0][path[-1]])
