"""Stops that are changed, added and removed."""

from dataclasses import dataclass, replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.edits import typed
from routeproof.formats.edits.document import Edit
from routeproof.model.amounts import by_name
from routeproof.model.instance import Instance, Stop
from routeproof.model.option_kinds import Number
from routeproof.model.texts import checked_details, id_text
from routeproof.model.units import convert
from routeproof.model.validation import check_degrees

_NOT_FOR_DEPOTS = ("demand", "pickup", "windows", "service_time", "skills")
_NO_LEGS = (
    "the matrix of distances or times has no legs for {}. Put it into the file of stops and the "
    "matrix, or plan without the matrix."
)


@dataclass
class Row:
    stop: Stop
    is_depot: bool
    origin: int | None
    """Its place in the matrices before the edits. None for a stop that is added."""
    edit: Edit | None = None
    has_moved: bool = False


def edited_rows(instance: Instance, edits: list[Edit], faults: list[InputError]) -> list[Row]:
    """Depots first. Times are left as they were."""
    depots = len(instance.depots)
    rows = [Row(stop, place < depots, place) for place, stop in enumerate(instance.stops)]
    waiting = {row.stop.id: row for row in rows}
    offered = [vehicles.skills for vehicles in instance.fleet or ()]
    spellings = typed.Spellings([*offered, *(stop.skills for stop in instance.stops)])
    for edit in edits:
        if "stop" not in edit.values:
            rows.append(row := Row(Stop(""), edit.values.get("depot", False), None))
        elif found := waiting.pop(edit.values["stop"], None):
            row = found
        else:
            faults.append(edit.fault("stop", "there is no such stop, or it is changed twice."))
            continue
        row.edit = edit
        if not edit.values.get("remove"):
            _change(row, edit, instance, spellings, faults)
    rows = [row for row in rows if not (row.edit and row.edit.values.get("remove"))]
    _check_names(rows, faults)
    if not any(row.is_depot for row in rows):
        faults.append(InputError("The last depot cannot be removed.", field="edits.stops"))
    return sorted(rows, key=lambda row: not row.is_depot)


def uncovered(rows: list[Row]) -> list[InputError]:
    """For a matrix that the user gave, which nobody can extend."""
    return [
        row.edit.fault(
            "position", _NO_LEGS.format("a new stop" if row.origin is None else "its new position")
        )
        for row in rows
        if row.edit and (row.has_moved or row.origin is None)
    ]


def _change(
    row: Row, edit: Edit, instance: Instance, spellings: typed.Spellings, faults: list[InputError]
) -> None:
    given, stop, is_new = edit.values, row.stop, row.origin is None
    values: dict[str, Any] = {}
    if given.get("depot", row.is_depot) != row.is_depot:
        faults.append(edit.fault("depot", "only a stop that is added can be made a depot."))
    for name in (name for name in _NOT_FOR_DEPOTS if row.is_depot and name in given):
        faults.append(edit.fault(name, f"a depot has no {name.replace('_', ' ')}."))
    if "id" in given or is_new:
        with edit.checking(faults, "id"):
            values["id"] = id_text(given.get("id"), "the name")
    has_coordinates = instance.depot.x is not None or instance.depot.lat is not None
    if has_coordinates and ("position" in given or is_new):
        with edit.checking(faults, "position"):
            values |= _position(given.get("position"), instance)
    elif "position" in given:
        faults.append(edit.fault("position", "the other stops have no positions."))
    for name in (name for name in ("demand", "pickup") if name in given):
        with edit.checking(faults):
            values[name] = typed.amounts(name, given[name], getattr(stop, name), instance)
    is_blank = values.get("demand", 0) is None or (is_new and "demand" not in given)
    if is_blank and not row.is_depot:
        values["demand"] = 0.0
        if any(any(by_name(each.demand).values()) for each in instance.customers):
            faults.append(edit.fault("demand", "say how much it needs, or 0."))
    if "skills" in given:
        with edit.checking(faults, "skills"):
            values["skills"] = spellings.skills(given["skills"])
    if "details" in given:
        with edit.checking(faults, "details"):
            texts = dict(stop.details) | dict(checked_details(given["details"]))
            values["details"] = {heading: text for heading, text in texts.items() if text}
    row.stop = replace(stop, **values)
    axes = ("x", "y", "lat", "lon")
    row.has_moved = any(getattr(stop, axis) != getattr(row.stop, axis) for axis in axes)


def _position(given: Any, instance: Instance) -> dict[str, Any]:
    values = typed.position(given, instance.depot)
    try:
        check_degrees([Stop("", **values)])
    except InputError as error:
        raise InputError(getattr(error, "cause", str(error))) from None
    return values


def _check_names(rows: list[Row], faults: list[InputError]) -> None:
    """The stop that was renamed or added is the one at fault."""
    taken = {row.stop.id for row in rows if not (row.edit and "id" in row.edit.values)}
    for row in rows:
        if row.edit and "id" in row.edit.values and row.stop.id:
            if row.stop.id in taken:
                faults.append(row.edit.fault("id", "another stop has this name."))
            taken.add(row.stop.id)


def with_hours(stop: Stop, edit: Edit | None, clock: typed.Clock, faults: list[InputError]) -> Stop:
    if edit and "windows" in edit.values:
        with edit.checking(faults, "windows"):
            return replace(stop, windows=clock.windows(edit.values["windows"]))
    return stop


def with_service(stop: Stop, edit: Edit | None, unit: str | None, faults: list[InputError]) -> Stop:
    if edit and "service_time" in edit.values:
        with edit.checking(faults, "service_time"):
            minutes = Number(at_least=0).checked("the time", edit.values["service_time"] or 0)
            return replace(stop, service_time=convert(float(minutes), "min", unit))
    return stop
