"""Vehicles that are alike, and the legs as they drive them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from routeproof.arrays import Floats, Ints, Stops
from routeproof.rules import wording


@dataclass(frozen=True, eq=False, kw_only=True)
class VehicleType:
    """Node 0 is where its routes start and end, and a leg that they do not drive is free.

    Matrices hold `inf` on the diagonal and on forbidden legs, and nothing negative.
    """

    count: int
    capacity: float
    """For the first of the instance's loads."""
    distance: Floats
    time: Floats
    """Service at the tail, then travel."""
    travel: Floats
    cost: Floats
    """The part of the objective that arcs add up. The fixed cost is on the depot's arcs."""
    delay: Floats
    """What an arc adds to each later stop's arrival, as the objective measures that.

    Where that is a time, the arcs out of the depot also hold the start of the shift.
    """
    capacities: tuple[float, ...] = ()
    """For each of the instance's `load_names`. One that nothing limits holds all there is."""
    shift: tuple[float, float] = (0.0, math.inf)
    skills: frozenset[str] = frozenset()
    limits: Mapping[str, float] = field(default_factory=dict)
    """Those of `fleet.LIMITS` that it has, by name."""
    fixed_cost: float = 0.0
    members: tuple[tuple[str, int], ...] = ()
    """The id and the count of each of the instance's types that it stands for."""

    @property
    def name(self) -> str:
        return self.members[0][0] if self.members else "a vehicle"


def described(vehicles: list[VehicleType]) -> str:
    """Their number, and the instance's names for them."""
    names = [name for vehicle in vehicles for name, _ in vehicle.members]
    count = wording.vehicles(sum(vehicle.count for vehicle in vehicles))
    return f"{count} ({wording.some(names)})" if names else f"{count} of one type"


def along(matrix: Floats, stops: Stops) -> float:
    """From the depot and back."""
    return float(matrix[[0, *stops], [*stops, 0]].sum())


def detours(matrix: Floats, stops: Stops, others: Ints) -> Floats:
    """By other stop and place on this route: what a visit there adds. The route may be empty."""
    tails, heads = [0, *stops], [*stops, 0]
    saved = np.nan_to_num(matrix[tails, heads], posinf=0) if len(stops) else 0.0
    return np.asarray(matrix[tails, others[:, None]] + matrix[others[:, None], heads] - saved)


def running_totals(matrix: Floats, stops: Stops) -> Floats:
    """From the depot to each stop."""
    return matrix[[0, *stops[:-1]], list(stops)].cumsum()
