"""How a plan is shown to people, beyond what its instance and result say."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from routeproof.errors import InputError
from routeproof.model.observer import Bounds
from routeproof.model.units import clock_time

USUAL_DEPARTURE = "08:00"

Leg = Sequence[Sequence[float]]
"""A line along the roads, as [latitude, longitude] pairs."""


@dataclass(frozen=True, kw_only=True)
class Presentation:
    name: str | None = None
    """In place of the instance's."""
    units: Literal["km", "mi"] | None = None
    """Of distances. Without it, miles stay miles and the rest is km."""
    leaves_at: str = USUAL_DEPARTURE
    """When a vehicle leaves if no shift or window says so."""
    route: int | None = None
    """For GPX: only the route with this number, from 1."""
    paths: Sequence[Sequence[Leg] | None] = ()
    """For each route, a line for each leg that it drives, or None where there are no roads."""
    best_objective: float | None = None
    """For a plan that was edited by hand: the search's own, where the two can be compared."""
    bounds: Sequence[Bounds] = ()
    """The history of the search."""

    def __post_init__(self) -> None:
        if self.units not in (None, "km", "mi"):
            raise InputError(f"units must be km or mi, not {self.units!r:.40}.", field="units")
        departure_seconds(self.leaves_at)

    def legs_of(self, number: int) -> Sequence[Leg] | None:
        return self.paths[number - 1] if number <= len(self.paths) else None


def departure_seconds(leaves_at: str) -> float:
    seconds = clock_time(leaves_at, "s")
    if seconds is None or seconds >= 24 * 3600:
        cause = f"The time of leaving must be a time of day such as 07:30, not {leaves_at!r:.40}."
        raise InputError(cause, field="leaves_at")
    return seconds
