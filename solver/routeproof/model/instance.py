"""The data of a routing problem. One instance serves many solves."""

from dataclasses import dataclass
from typing import Literal

from routeproof.arrays import Floats
from routeproof.model.options import Rounding, Variant
from routeproof.model.validation import normal_form


@dataclass(frozen=True, slots=True)
class Stop:
    """A customer, or the depot."""

    id: str
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    demand: float = 0.0
    service_time: float = 0.0
    demand_sd: float | None = None
    scenarios: tuple[float, ...] | None = None
    deadline: float | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    """Stops, legs and vehicles. Matrices put the depot first, and `inf` forbids a leg.

    An instance checks itself as it is built, and raises InputError with the place and the cause.
    """

    depot: Stop
    customers: tuple[Stop, ...]
    name: str = ""
    distances: Floats | None = None
    durations: Floats | None = None
    capacity: float | None = None
    capacities: tuple[float, ...] | None = None
    supply: float | None = None
    vehicles: int | Literal["min"] | None = None
    rounding: Rounding | None = None
    max_route_length: float | None = None
    speed: float | None = None
    variant: Variant | None = None
    warnings: tuple[str, ...] = ()
    vehicle_ids: tuple[str, ...] | None = None
    """What exports call the vehicles. They have no bearing on the plan."""

    def __post_init__(self) -> None:
        for name, value in normal_form(self).items():
            object.__setattr__(self, name, value)

    @property
    def stops(self) -> tuple[Stop, ...]:
        """The depot, then the customers: a stop's position here is its node number."""
        return (self.depot, *self.customers)
