"""The data of a routing problem. One instance serves many solves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from routeproof.arrays import Floats
from routeproof.model.amounts import Quantity
from routeproof.model.fleet import Vehicles
from routeproof.model.loads import load_names
from routeproof.model.options import Rounding, Variant
from routeproof.model.roads import RoadOrigin
from routeproof.model.units import DistanceUnit, TimeUnit
from routeproof.model.validation import normal_form
from routeproof.model.vroom_request import VroomRequest
from routeproof.model.windows import Window


@dataclass(frozen=True, slots=True)
class Stop:
    """A customer, or a depot."""

    id: str
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    demand: Quantity = 0.0
    """A number, or an amount for each named load."""
    service_time: float = 0.0
    demand_sd: float | None = None
    scenarios: tuple[float, ...] | None = None
    deadline: float | None = None
    details: tuple[tuple[str, str], ...] = ()
    """Headings and texts that the solver does not use, such as an address. A mapping is taken."""
    windows: tuple[Window, ...] | None = None
    """Service must start within one of them. With a `time_unit`, clock times are taken."""
    pickup: Quantity | None = None
    """Taken on here and carried to the route's end."""
    skills: tuple[str, ...] = ()
    """The vehicle must have them all."""
    penalty: float | Literal["auto"] | None = None
    """The customer may be left out, at this cost. With "auto", only where it cannot be served."""
    late_cost: float | None = None
    """Per unit of time by which service starts after the deadline."""
    priority: int | None = None
    """Among customers whose penalty is "auto": the most priority is served, then the most stops."""

    def __post_init__(self) -> None:
        given: object = self.details
        if isinstance(given, Mapping):
            object.__setattr__(self, "details", tuple(given.items()))


@dataclass(frozen=True, eq=False)
class Instance:
    """Stops, legs and vehicles. Matrices put the depots first, and `inf` forbids a leg.

    An instance checks itself as it is built, and raises InputError with the place and the cause.
    """

    depot: Stop
    customers: tuple[Stop, ...]
    name: str = ""
    distances: Floats | None = None
    durations: Floats | None = None
    capacity: Quantity | None = None
    capacities: tuple[float, ...] | None = None
    supply: float | None = None
    vehicles: int | Literal["min", "min+1"] | None = None
    rounding: Rounding | None = None
    max_route_length: float | None = None
    speed: float | None = None
    variant: Variant | None = None
    warnings: tuple[str, ...] = ()
    vehicle_ids: tuple[str, ...] | None = None
    """What exports call the vehicles. They have no bearing on the plan."""
    time_unit: TimeUnit | None = None
    """Of every time, and of `max_route_length` as an option too."""
    distance_unit: DistanceUnit | None = None
    """Of distances and of x and y. Without it, straight lines between latitudes are km."""
    load_unit: str | None = None
    """Of demands, capacities and the supply, also as options: kg, m3, or a word like pallets."""
    speed_kmh: float | None = None
    vroom: VroomRequest | None = None
    """Set where the instance came as a VROOM request."""

    shift: Window | None = None
    """The earliest that a vehicle may leave, and the latest that it may finish."""
    other_depots: tuple[Stop, ...] = ()
    """After `depot`. A driver's home is one too."""
    fleet: tuple[Vehicles, ...] | None = None
    """Without it, any number of vehicles that are alike."""
    duration_sds: Floats | None = None
    """The standard deviation of each leg's travel time."""
    fixed_cost: float | None = None
    max_distance: float | None = None
    max_stops: int | None = None
    max_driving_time: float | None = None
    max_duration: float | None = None
    penalty: float | Literal["auto"] | None = None
    late_cost: float | None = None
    roads: RoadOrigin | None = None
    """Set where matrices were fetched from a map or from OSRM."""

    def __post_init__(self) -> None:
        for name, value in normal_form(self).items():
            object.__setattr__(self, name, value)

    @property
    def depots(self) -> tuple[Stop, ...]:
        return (self.depot, *self.other_depots)

    @property
    def stops(self) -> tuple[Stop, ...]:
        """The depots, then the customers, as in the matrices."""
        return (*self.depots, *self.customers)

    @property
    def nodes(self) -> tuple[Stop, ...]:
        """By the solver's node number. Node 0 stands for wherever a route starts and ends."""
        return (self.depot, *self.customers)

    @cached_property
    def load_names(self) -> tuple[str, ...]:
        """Those of the demands and pick-ups. Plain numbers have the one name ""."""
        capacities = [self.capacity, *(vehicles.capacity for vehicles in self.fleet or ())]
        return load_names(self.customers, capacities)

    @property
    def has_durations(self) -> bool:
        """Whether every vehicle's travel times are given, so that no speed is needed."""
        own = [vehicles.durations is not None for vehicles in self.fleet or ()]
        return self.durations is not None or (bool(own) and all(own))

    @property
    def has_hours(self) -> bool:
        """Whether there are windows or a shift, so that a plan's times are times of day."""
        shifts = [self.shift, *(vehicles.shift for vehicles in self.fleet or ())]
        return any(shifts) or any(customer.windows for customer in self.customers)
