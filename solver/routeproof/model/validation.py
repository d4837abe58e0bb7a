"""The rules that every instance keeps, wherever it came from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from routeproof.errors import InputError
from routeproof.model.amounts import Amounts, Quantity, by_name, checked_quantity
from routeproof.model.fleet import LIMITS, PLAIN, VehicleError, Vehicles, checked_fleet
from routeproof.model.limits import MAX_CUSTOMERS, MAX_DEPOTS, MAX_ID_LENGTH, MAX_SCENARIOS
from routeproof.model.loads import load_fault
from routeproof.model.matrices import MATRICES, checked_matrix
from routeproof.model.matrices import as_matrix as as_matrix
from routeproof.model.option_kinds import LARGEST_NUMBER, ListOf, Number, Text, Whole
from routeproof.model.options import OPTION_KINDS
from routeproof.model.roads import checked_origin
from routeproof.model.texts import (
    checked_details,
    checked_skills,
    checked_text,
    doubts_about_skills,
)
from routeproof.model.texts import id_text as id_text
from routeproof.model.units import UNIT_FIELDS, checked_unit, convert
from routeproof.model.vroom_request import checked_request
from routeproof.model.windows import Window, checked_window, checked_windows, time_of_day

if TYPE_CHECKING:
    from routeproof.model.instance import Instance, Stop

DEFAULTS = (
    *("capacity", "supply", "vehicles", "rounding", *LIMITS),
    *("speed", "speed_kmh", "variant", "fixed_cost", "penalty", "late_cost"),
)
"""The options for which an instance may hold a default."""

NO_POSITION = "coordinates are missing. Give x and y, or lat and lon, or a matrix of distances."

_AMOUNT = Number(at_least=0)
_COORDINATE = Number(at_least=-LARGEST_NUMBER)
_STOP_NUMBERS = {
    **dict.fromkeys(("x", "y", "lat", "lon"), _COORDINATE),
    **dict.fromkeys(("service_time", "demand_sd", "deadline", "late_cost"), _AMOUNT),
}
_PRIORITY = Whole(0, 100)


class StopError(InputError):
    """Something is wrong with one stop. Readers put the stop's row or line before `cause`."""

    def __init__(self, node: int, stop_id: object, name: str, cause: str, depots: int = 1) -> None:
        """`node` is the stop's place among all of them, where so many `depots` come first."""
        path = f"customers[{node - depots}]"
        if node < depots:
            path = "depot" if depots == 1 else f"depots[{node}]"
        self.stop_id, self.name = stop_id, name
        self.node = node
        self.cause = cause
        self.label = "" if name == "id" else f" (id {stop_id!r:.60})"
        super().__init__(f"{path}{self.label}: {cause}", field=f"{path}.{name}")


def normal_form(instance: Instance) -> dict[str, Any]:
    """Every field of the instance as it is kept, or an InputError."""
    if not isinstance(instance.other_depots, Sequence) or len(instance.other_depots) >= MAX_DEPOTS:
        raise InputError(f"depots must be a list of up to {MAX_DEPOTS} stops.", field="depots")
    depots = 1 + len(instance.other_depots)
    try:
        return _normal_form(instance, depots)
    except StopError as error:
        raise StopError(error.node, error.stop_id, error.name, error.cause, depots) from None


def _normal_form(instance: Instance, depots: int) -> dict[str, Any]:
    warnings = [
        checked_text("warnings", warning, longest=10 * MAX_ID_LENGTH)
        for warning in ListOf(Text(), longest=1000).checked("warnings", instance.warnings)
    ]
    units = {name: checked_unit(name, getattr(instance, name)) for name in UNIT_FIELDS}
    stops = _checked_stops(instance, units["time_unit"], warnings)
    stops[:depots] = [_bare_depot(stops[node], node, depots, warnings) for node in range(depots)]
    ids = [stop.id for stop in stops]
    fleet = checked_fleet(instance.fleet, ids, depots, units["time_unit"], warnings)
    stops = _with_one_kind_of_position(stops, instance, fleet, warnings)
    remarks: list[str] = []
    shift = instance.shift
    shift = None if shift is None else checked_window("shift", shift, units["time_unit"], remarks)
    warnings += [remark.capitalize() for remark in remarks]
    warnings += _doubt_about_the_night(stops, shift, units["time_unit"])
    warnings += doubts_about_skills([s.skills for s in stops] + [v.skills for v in fleet or ()])
    values: dict[str, Any] = {
        **units,
        "name": checked_text("name", instance.name),
        "depot": stops[0],
        "other_depots": tuple(stops[1:depots]),
        "fleet": fleet,
        **{name: checked_matrix(name, getattr(instance, name), ids) for name in MATRICES},
        "shift": shift,
        "vroom": checked_request(instance.vroom),
        "roads": checked_origin(instance.roads),
        "warnings": tuple(dict.fromkeys(warnings)),
    }
    for name in DEFAULTS:
        if (value := getattr(instance, name)) is not None:
            values[name] = _checked_default(name, value)
    capacities = [values.get("capacity"), *(vehicles.capacity for vehicles in fleet or ())]
    if fault := load_fault(stops[depots:], capacities):
        place, name, cause = fault
        raise StopError(depots + place, ids[depots + place], name, cause)
    _check_shapes_of_capacity(stops[depots:], values.get("capacity"), fleet or ())
    values["customers"] = _with_one_shape_of_demand(stops[depots:])
    if "speed" in values and "speed_kmh" in values:
        raise InputError("Give speed or speed_kmh, not both.", field="speed_kmh")
    if values.get("vehicles") == "unlimited":
        values["vehicles"] = None
    if instance.capacities is not None:
        kind = ListOf(Number(above=0), longest=MAX_CUSTOMERS)
        values["capacities"] = kind.checked("capacities", instance.capacities)
        if not values["capacities"]:
            raise InputError("capacities must list at least one vehicle.", field="capacities")
    if instance.vehicle_ids is not None:
        names = ListOf(Text()).checked("vehicle_ids", instance.vehicle_ids)
        values["vehicle_ids"] = tuple(
            checked_text("vehicle_ids", name.removesuffix(".0")) for name in names
        )
    return values


def _checked_default(name: str, value: Any) -> Any:
    if name == "capacity" and isinstance(value, Mapping):
        return checked_quantity(name, value) or None
    return OPTION_KINDS[name].checked(name, value)


def _check_shapes_of_capacity(
    customers: list[Stop], usual: Quantity | None, fleet: Sequence[Vehicles]
) -> None:
    """A plain capacity would limit no named load, nor a named one plain demands."""
    loads = [q for c in customers for q in (c.demand, c.pickup) if any(by_name(q).values())]
    for place, vehicles in enumerate(fleet if loads else ()):
        capacity = usual if vehicles.capacity is None else vehicles.capacity
        for shape in {isinstance(load, Mapping) for load in loads}:
            if capacity is not None and isinstance(capacity, Mapping) != shape:
                cause = (
                    "capacity is a plain number, but the customers' loads have names. Name it too."
                    if shape
                    else "capacity names its loads, but the customers' are plain numbers."
                )
                raise VehicleError(place, vehicles.id, "capacity", cause)


def _with_one_shape_of_demand(customers: list[Stop]) -> tuple[Stop, ...]:
    """Beside named amounts, a plain number can only be 0."""
    if not any(isinstance(q, Mapping) and q for c in customers for q in (c.demand, c.pickup)):
        return tuple(replace(c, demand=0.0) if c.demand == {} else c for c in customers)
    return tuple(
        c if isinstance(c.demand, Mapping) else replace(c, demand=Amounts()) for c in customers
    )


def _doubt_about_the_night(stops: list[Stop], shift: Window | None, unit: str | None) -> list[str]:
    day = convert(24.0, "h", unit)
    first, last = shift or (None, None)
    if not (unit and first and last and first < day < last):
        return []
    return [
        f"The shift passes midnight, but a window at {stop.id!r:.60} closes before the shift "
        "starts. For the next day, count on from 24:00, as in 25:30."
        for stop in stops
        if any(closes is not None and closes < first for _, closes in stop.windows or ())
    ][:1]


def setting_faults(values: Mapping[str, Any]) -> list[InputError]:
    """What is wrong with each unit, each default and the shift among an instance's values."""
    faults = []
    for name in (*UNIT_FIELDS, *DEFAULTS):
        try:
            if values.get(name) is not None:
                check = checked_unit if name in UNIT_FIELDS else _checked_default
                check(name, values[name])
        except InputError as error:
            faults.append(error)
    if values.get("shift") is not None and not any(f.field == "time_unit" for f in faults):
        time_unit = checked_unit("time_unit", values.get("time_unit"))
        try:
            checked_window("shift", values["shift"], time_unit, [])
        except InputError as error:
            faults.append(error)
    return faults


def check_customer_count(count: int, *, line: int | None = None) -> None:
    if count < 1:
        raise InputError("There are no customers.", field="customers", line=line)
    if count > MAX_CUSTOMERS:
        place = f"Line {line}: there" if line else "There"
        raise InputError(
            f"{place} are {count:,} customers, and the limit is {MAX_CUSTOMERS:,}.",
            field="customers",
            line=line,
        )


def _checked_stops(instance: Instance, time_unit: str | None, warnings: list[str]) -> list[Stop]:
    from routeproof.model.instance import Stop

    if not isinstance(instance.customers, Iterable):
        raise InputError("customers must be a list of stops.", field="customers")
    given, first = [*instance.depots, *instance.customers], len(instance.depots)
    check_customer_count(len(given) - first)
    stops: list[Stop] = []
    seen = set()
    for node, stop in enumerate(given):
        if not isinstance(stop, Stop):
            raise StopError(node, None, "id", f"expected a Stop, not {stop!r:.60}.")
        remarks: list[str] = []
        try:
            stop = checked_stop(stop, time_unit, remarks)
        except InputError as error:
            raise StopError(node, stop.id, error.field or "id", str(error)) from None
        warnings += [f"At {stop.id!r:.60}, {remark}" for remark in remarks if len(warnings) < 100]
        if stop.id in seen:
            raise StopError(node, stop.id, "id", f"duplicate id {stop.id!r:.60}. Ids are unique.")
        seen.add(stop.id)
        stops.append(stop)
        if node > first and len(stop.scenarios or ()) != len(stops[first].scenarios or ()):
            cause = (
                f"it has {len(stop.scenarios or ())} scenarios, but {stops[first].id!r:.60} has "
                f"{len(stops[first].scenarios or ())}. Every customer needs the same number."
            )
            raise StopError(node, stop.id, "scenarios", cause)
    return stops


def checked_stop(stop: Stop, time_unit: str | None, remarks: list[str] | None = None) -> Stop:
    """The stop as it is kept, or an InputError that names the field."""
    values: dict[str, Any] = {"id": id_text(stop.id), "details": checked_details(stop.details)}
    for name, kind in _STOP_NUMBERS.items():
        value = getattr(stop, name)
        if name == "deadline":
            value = time_of_day(name, value, time_unit)
        if isinstance(value, str):
            raise InputError(f"{name} must be a number, not the text {value!r:.60}.", field=name)
        if value is not None or name == "service_time":
            values[name] = kind.checked(name, value)
    values["demand"] = checked_quantity("demand", stop.demand)
    pickup = None if stop.pickup is None else checked_quantity("pickup", stop.pickup)
    values["pickup"] = pickup if any(by_name(pickup).values()) else None
    values["skills"] = checked_skills(stop.skills)
    for name, choice in (("penalty", OPTION_KINDS["penalty"]), ("priority", _PRIORITY)):
        if (value := getattr(stop, name)) is not None:
            values[name] = choice.checked(name, value)
    for one, other in (("x", "y"), ("y", "x"), ("lat", "lon"), ("lon", "lat")):
        if one in values and other not in values:
            raise InputError(f"{one} is given, but {other} is missing.", field=other)
    if "x" in values and "lat" in values:
        raise InputError("give x and y, or lat and lon, but not both.", field="lat")
    if stop.scenarios is not None:
        values["scenarios"] = _checked_scenarios(stop.scenarios)
    if stop.windows is not None:
        values["windows"] = checked_windows(
            stop.windows, time_unit, [] if remarks is None else remarks
        )
    return replace(stop, **values)


def _checked_scenarios(scenarios: Any) -> tuple[float, ...] | None:
    # Millions of values are allowed, so the usual case is checked in bulk.
    if isinstance(scenarios, list | tuple) and set(map(type, scenarios)) <= {float, int}:
        in_range = all(0 <= demand <= LARGEST_NUMBER for demand in scenarios)
        if in_range and len(scenarios) <= MAX_SCENARIOS:
            return tuple(map(float, scenarios)) or None
    return ListOf(_AMOUNT, longest=MAX_SCENARIOS).checked("scenarios", scenarios) or None


def _bare_depot(depot: Stop, node: int, depots: int, warnings: list[str]) -> Stop:
    if depot.windows:
        cause = "a depot has no windows. Give its hours as shift."
        raise StopError(node, depot.id, "windows", cause)
    if depot.skills:
        cause = "a depot needs no skills. Give them to the vehicles that start there."
        raise StopError(node, depot.id, "skills", cause)
    whose = "The depot's" if depots == 1 else f"At the depot {depot.id!r:.60}, the"
    for name in ("demand", "pickup", "service_time", "deadline"):
        if value := sum(by_name(getattr(depot, name)).values()):
            warnings.append(f"{whose} {name.replace('_', ' ')} of {value:.12g} is ignored.")
    unset: dict[str, Any] = dict.fromkeys(
        ("demand_sd", "scenarios", "deadline", "pickup", "penalty", "late_cost", "priority")
    )
    return replace(depot, demand=0.0, service_time=0.0, **unset)


def _with_one_kind_of_position(
    stops: list[Stop], instance: Instance, fleet: Sequence[Vehicles] | None, warnings: list[str]
) -> list[Stop]:
    kinds = [_position_kind(stop) for stop in stops]
    if len(set(kinds) - {None}) > 1:
        first = next(filter(None, kinds))
        node = next(node for node, kind in enumerate(kinds) if kind not in (None, first))
        cause = f"it has {kinds[node]}, but other stops have {first}. Use one kind throughout."
        raise StopError(node, stops[node].id, "lat" if first == "x and y" else "x", cause)
    if None not in kinds:
        if kinds[0] == "lat and lon":
            check_degrees(stops)
        return stops
    has_distances, has_durations = (
        [
            getattr(instance, name) is not None or getattr(v, name) is not None
            for v in fleet or [PLAIN]
        ]
        for name in ("distances", "durations")
    )
    if not all(has_distances if any(kinds) else map(max, has_distances, has_durations)):
        node = kinds.index(None)
        name = "lat" if "lat and lon" in kinds else "x"
        raise StopError(node, stops[node].id, name, NO_POSITION)
    if any(kinds):
        warnings.append("Only some stops have coordinates, so none are drawn on a map.")
    return [replace(stop, x=None, y=None, lat=None, lon=None) for stop in stops]


def _position_kind(stop: Stop) -> str | None:
    if stop.lat is not None:
        return "lat and lon"
    return None if stop.x is None else "x and y"


def check_degrees(stops: Sequence[Stop]) -> None:
    for node, stop in enumerate(stops):
        lat, lon = stop.lat or 0.0, stop.lon or 0.0
        if abs(lat) > 90:
            swapped = abs(lon) <= 90 and abs(lat) <= 180
            hint = " Latitude and longitude look swapped." if swapped else ""
            raise StopError(node, stop.id, "lat", f"lat {lat:.12g} is outside -90 to 90.{hint}")
        if abs(lon) > 180:
            raise StopError(node, stop.id, "lon", f"lon {lon:.12g} is outside -180 to 180.")
