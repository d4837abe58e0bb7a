"""A plan as a file or a caller states it, before anything is known to be true of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple, Self

from routeproof.model.instance import Instance
from routeproof.model.option_kinds import GivenRoute


class StatedRoute(NamedTuple):
    """None stands for what was left unsaid."""

    stops: list[str]
    vehicle_type: str | None = None
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class StatedPlan:
    """Routes, with the objective that their file claims and the options that it records."""

    routes: Sequence[Sequence[str]]
    """A route may begin and end with its depots."""
    objective: float | None = None
    options: dict[str, Any] = field(default_factory=dict)
    vehicle_types: Sequence[str | None] = ()
    """By route, where the plan has them."""

    @classmethod
    def of(cls, routes: Sequence[GivenRoute]) -> Self:
        return cls([r.stops for r in routes], vehicle_types=[r.vehicle_type for r in routes])

    def driven(self, instance: Instance) -> list[StatedRoute]:
        """The routes that have stops, with the depots taken off their ends."""
        depots, found = {depot.id for depot in instance.depots}, []
        for route, vehicle_type in zip_longest(self.routes, self.vehicle_types):
            stops = list(route)
            start = stops.pop(0) if stops and stops[0] in depots else None
            end = stops.pop() if stops and stops[-1] in depots else None
            if stops:
                found.append(StatedRoute(stops, vehicle_type, start, end))
        return found
