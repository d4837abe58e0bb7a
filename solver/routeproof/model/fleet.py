"""The vehicles of an instance, type by type."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum
from typing import Any, Literal

from routeproof.arrays import Floats
from routeproof.errors import InputError, together
from routeproof.model.amounts import Quantity, checked_quantity
from routeproof.model.limits import MAX_FLEET
from routeproof.model.matrices import MATRICES, checked_matrix
from routeproof.model.option_kinds import Kind, Number, Whole
from routeproof.model.options import OPTION_KINDS
from routeproof.model.roads import Profile, checked_profile
from routeproof.model.texts import Details, checked_details, checked_skills, id_text
from routeproof.model.windows import Window, checked_window

LIMITS = ("max_route_length", "max_distance", "max_stops", "max_driving_time", "max_duration")
"""On each route. A type that has none of its own takes the option's, or else the instance's."""

_KINDS: dict[str, Kind] = {
    **{name: OPTION_KINDS[name] for name in (*LIMITS, "fixed_cost")},
    "count": Whole(0, 1_000_000, words=("unlimited",)),
    "distance_cost": Number(at_least=0),
    "time_cost": Number(at_least=0),
    "speed_factor": Number(at_least=1e-6, at_most=1e6),
}


class Usual(Enum):
    DEPOT = "usual"
    """As the variant has it. None is taken: it means no depot at that end."""


@dataclass(frozen=True, eq=False)
class Vehicles:
    """A vehicle type. What it leaves as None comes from the options, or else from the instance."""

    id: str
    count: int | Literal["unlimited"] = 1
    capacity: Quantity | None = None
    """A load that it does not name is not limited."""
    start: str | Usual | None = Usual.DEPOT
    """A depot's id, or None to begin at the first customer."""
    end: str | Usual | None = Usual.DEPOT
    shift: Window | None = None
    skills: tuple[str, ...] = ()
    fixed_cost: float | None = None
    distance_cost: float = 1.0
    time_cost: float = 0.0
    """Per unit of driving time."""
    speed_factor: float = 1.0
    max_route_length: float | None = None
    max_distance: float | None = None
    max_stops: int | None = None
    max_driving_time: float | None = None
    max_duration: float | None = None
    distances: Floats | None = None
    durations: Floats | None = None
    duration_sds: Floats | None = None
    details: Details = ()
    """Headings and texts that the solver does not use, such as a driver's name."""
    profile: Profile | None = None
    """Whose roads it takes from a map. Without one, a car's."""


PLAIN = Vehicles("", count="unlimited")
"""Stands in for the fleet of an instance that lists none."""


class VehicleError(InputError):
    """Something is wrong with one type. Readers put its row or line before `cause`."""

    def __init__(self, place: int, type_id: object, name: str, cause: str) -> None:
        self.place = place
        self.cause = cause
        self.label = "" if name == "id" else f" (id {type_id!r:.60})"
        super().__init__(f"fleet[{place}]{self.label}: {cause}", field=f"fleet[{place}].{name}")


def checked_fleet(
    given: Any, ids: Sequence[str], depots: int, time_unit: str | None, warnings: list[str]
) -> tuple[Vehicles, ...] | None:
    """`ids` are those of all stops, with the `depots` first."""
    if given is None:
        return None
    if not isinstance(given, Iterable) or not 0 < len(given := list(given)) <= MAX_FLEET:
        raise InputError(f"fleet must list 1 to {MAX_FLEET:,} vehicle types.", field="fleet")
    fleet: dict[str, Vehicles] = {}
    faults: list[InputError] = []
    shared: dict[int, Floats | None] = {}
    for place, vehicles in enumerate(given):
        if not isinstance(vehicles, Vehicles):
            raise VehicleError(place, None, "id", f"expected Vehicles, not {vehicles!r:.60}.")
        remarks: list[str] = []
        try:
            values = _checked_values(vehicles, ids[:depots], time_unit, remarks)
            for name in MATRICES:
                if id(matrix := getattr(vehicles, name)) not in shared:
                    shared[id(matrix)] = checked_matrix(name, matrix, ids)
                values[name] = shared[id(matrix)]
            if values["id"] in fleet:
                raise InputError(f"duplicate id {values['id']!r:.60}. Ids are unique.", field="id")
        except InputError as error:
            faults.append(VehicleError(place, vehicles.id, error.field or "id", str(error)))
            continue
        fleet[values["id"]] = replace(vehicles, **values)
        warnings += [f"For {values['id']!r:.60}, {each}" for each in remarks if len(warnings) < 100]
    if faults:
        raise together(faults)
    if not any(vehicles.count for vehicles in fleet.values()):
        raise InputError("The fleet has no vehicles: every count is 0.", field="fleet")
    return tuple(fleet.values())


def _checked_values(
    vehicles: Vehicles, depots: Sequence[str], time_unit: str | None, remarks: list[str]
) -> dict[str, Any]:
    values: dict[str, Any] = {
        "id": id_text(vehicles.id),
        "skills": checked_skills(vehicles.skills),
        "details": checked_details(vehicles.details),
        "profile": checked_profile(vehicles.profile),
    }
    for field in fields(vehicles):
        if kind := _KINDS.get(field.name):
            value = getattr(vehicles, field.name)
            values[field.name] = field.default if value is None else kind.checked(field.name, value)
    if vehicles.capacity is not None:
        values["capacity"] = checked_quantity("capacity", vehicles.capacity) or None
        if vehicles.capacity == 0:
            values["capacity"] = 0.0
    if vehicles.shift is not None:
        values["shift"] = checked_window("shift", vehicles.shift, time_unit, remarks)
    for name in ("start", "end"):
        if (depot := getattr(vehicles, name)) not in (None, Usual.DEPOT):
            values[name] = id_text(depot, name)
            if values[name] not in depots:
                known = ", ".join(f"{each!r:.60}" for each in depots[:5]) + "..." * (
                    len(depots) > 5
                )
                cause = f"{name} is {depot!r:.60}, which is no depot. The depots are {known}."
                raise InputError(cause, field=name)
    return values
