"""Reads an instance in the native JSON form, with all its errors at once."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError, together
from routeproof.formats.contacts import is_by_address, kind_of
from routeproof.formats.draft import Draft
from routeproof.formats.json_values import (
    as_list,
    as_object,
    ignored_warning,
    note_ignored,
    snake_case,
    sort_fields,
)
from routeproof.formats.native_fleet import TYPE_FIELDS, misplaced_in_type
from routeproof.formats.rule_fields import mentions_hours, refusal_of_field
from routeproof.formats.tables.vocabulary import is_term
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.limits import MAX_DEPOTS, MAX_FLEET
from routeproof.model.matrices import MATRICES
from routeproof.model.option_kinds import ListOf, Number
from routeproof.model.options import Options
from routeproof.model.roads import checked_origin
from routeproof.model.validation import DEFAULTS, as_matrix, check_customer_count, setting_faults

_STOP_FIELDS = tuple(field.name for field in fields(Stop))
_FIELDS = ("depots", *(field.name for field in fields(Instance) if field.name != "other_depots"))
_OTHER_NAMES = {"latitude": "lat", "longitude": "lon", "lng": "lon"}
_OPTIONS_ONLY = {option.name for option in fields(Options)} - set(DEFAULTS)
_VEHICLES_AT_STOPS = {
    True: "List a depot's vehicles in fleet, with it as their start.",
    False: "To choose a customer's vehicles, give it and their types a skill.",
}
_MOST_WARNINGS = 100
_SUMMARY = {
    *("id", "created_at", "size", "total_demand", "coordinates", "scenarios", "format", "table"),
    *("has_distances", "has_durations", "has_demand_sd", "has_deadlines"),
    *("load_names", "depot_count", "vehicle_types"),
    *("has_pickups", "has_duration_sds", "has_type_matrices"),
}
_LOST = {"vehicle types' matrices": "fleet"}
_OUT_OF_PLACE = {
    **{
        name: f"{name} is a field of each customer, not of the instance."
        for name in ("demand", "service_time", "demand_sd", "deadline", "windows", "pickup")
    },
    **{
        name: f"{name} is a field of each vehicle type in fleet, not of the instance."
        for name in ("start", "end", "skills", "distance_cost", "time_cost", "speed_factor")
    },
}


def native_draft(document: dict[str, Any], *, has_matrix: bool = False) -> Draft:
    """Raises all the document's errors at once. With `has_matrix`, one comes from another file."""
    document, faults = _without_summary(document)
    for name in [name for name in document if snake_case(name) in _OPTIONS_ONLY]:
        message = f"{name} is an option of a solve, not a field of an instance."
        faults.append(InputError(message, field=name))
        del document[name]
    for name in [name for name in _OUT_OF_PLACE if document.get(name)]:
        faults.append(InputError(_OUT_OF_PLACE[name], field=name))
        del document[name]
    values, others, more = sort_fields(document, _FIELDS, "")
    faults += more
    if isinstance(values.get("vehicles"), dict | list):
        message = "vehicles is the number of routes. List the vehicles themselves as fleet."
        faults.append(InputError(message, field="vehicles"))
        del values["vehicles"]
    customers = values.pop("customers", None)
    stops = _Stops(ignored=set(others))
    try:
        stops.warnings += as_list(values.pop("warnings", []), "warnings")
        check_customer_count(len(as_list(customers, "customers")))
        depots = _depots(values.pop("depot", None), values.pop("depots", None))
    except InputError as error:
        raise together([*faults, error]) from None
    for path, depot in depots.items():
        stops.add(depot, path)
    for place, customer in enumerate(as_list(customers, "customers")):
        stops.add(customer, f"customers[{place}]")
    _drop_outgrown_roads(values, len(stops.found))
    matrices = _read_matrices(values, "", len(stops.found), faults)
    if "fleet" in values:
        values["fleet"] = _fleet(values["fleet"], stops, len(depots), faults)
        matrices |= any(v.distances is not None or v.durations is not None for v in values["fleet"])
    warnings = stops.warnings + ignored_warning("fields", stops.ignored) + _days(stops.found)
    if "shift" not in values and not any(each.shift for each in values.get("fleet", ())):
        warnings += _from_midnight(stops.found)
    other_depots = list(range(1, len(depots)))
    draft = Draft("json", stops.found, values=values, warnings=warnings, other_depots=other_depots)
    needs_positions = not (has_matrix or matrices or is_by_address(stops.found))
    _raise_all(draft, faults + stops.faults, stops.unread, needs_positions=needs_positions)
    return draft


def _depots(depot: Any, depots: Any) -> dict[str, Any]:
    """By their paths."""
    if isinstance(depot, list):
        raise InputError("depot is one stop. List several as depots.", field="depot")
    if depots is None:
        return {"depot": depot}
    if depot is not None:
        raise InputError("Give depot or depots, not both.", field="depots")
    if not 0 < len(listed := as_list(depots, "depots")) <= MAX_DEPOTS:
        raise InputError(f"depots must list 1 to {MAX_DEPOTS} stops.", field="depots")
    if len(listed) == 1:
        return {"depot": listed[0]}
    return {f"depots[{place}]": each for place, each in enumerate(listed)}


def _drop_outgrown_roads(values: dict[str, Any], size: int) -> None:
    """Fetched matrices no longer fit once stops are added or removed. They are fetched again."""
    if (origin := checked_origin(values.get("roads"))) is None:
        return

    def fitting(holder: dict[str, Any]) -> dict[str, Any]:
        lists = {name: rows for name in MATRICES if isinstance(rows := holder.get(name), list)}
        outgrown = [
            n for n, rows in lists.items() if len(rows) != size and origin.profiles_of(rows)
        ]
        return {name: value for name, value in holder.items() if name not in outgrown}

    for name in values.keys() - fitting(values).keys():
        del values[name]
    if isinstance(fleet := values.get("fleet"), list):
        values["fleet"] = [fitting(each) if isinstance(each, dict) else each for each in fleet]
    values["roads"] = origin


def _read_matrices(values: dict[str, Any], path: str, size: int, faults: list[InputError]) -> bool:
    """In place. Says whether they give the legs."""
    has_legs = "distances" in values or "durations" in values
    for name in [name for name in MATRICES if name in values]:
        try:
            values[name] = json_matrix(values[name], f"{path}{name}", size)
        except InputError as error:
            faults.append(error)
    return has_legs


def _fleet(given: Any, stops: "_Stops", depots: int, faults: list[InputError]) -> list[Vehicles]:
    if not isinstance(given, list | tuple) or not 0 < len(given) <= MAX_FLEET:
        cause = f"fleet must be a list of 1 to {MAX_FLEET:,} vehicle types."
        faults.append(InputError(cause, field="fleet"))
        return []
    fleet, ids = [], {str(depot.id) for depot in stops.found[:depots]}
    for place, item in enumerate(given):
        path = f"fleet[{place}]"
        try:
            fleet.append(_vehicles(as_object(item, path), path, stops, ids, faults))
        except InputError as error:
            faults.append(error)
    return fleet


def _vehicles(
    given: dict[str, Any], path: str, stops: "_Stops", depots: set[str], faults: list[InputError]
) -> Vehicles:
    misplaced = {
        name: misplaced_in_type(name, value, path, depots) for name, value in given.items()
    }
    rest = {name: value for name, value in given.items() if not misplaced[name]}
    values, others, more = sort_fields(rest, TYPE_FIELDS, path)
    faults += [*filter(None, misplaced.values()), *more]
    note_ignored(stops.ignored, others, path)
    # Here null is a value: no depot at that end.
    nulls = {snake_case(name) for name, value in given.items() if value is None}
    values = dict.fromkeys(nulls & {"start", "end"}) | values
    values["details"] = _details(values.get("details", {}), others, path)
    _read_matrices(values, f"{path}.", len(stops.found), faults)
    return Vehicles(values.pop("id", None), **values)


def _raise_all(
    draft: Draft, faults: list[InputError], unread: set[str], *, needs_positions: bool
) -> None:
    """Adds what only the instance would find, since it would never be built."""
    settings = setting_faults(draft.values)
    if not faults and not settings:
        return
    if any(fault.field == "time_unit" for fault in settings):
        draft.values["time_unit"] = "min"
    faults += [
        fault
        for fault in draft.stop_faults(needs_positions=needs_positions)
        if str(fault.field).partition(".")[0] not in unread
    ]
    # One wrong setting, such as a capacity of 0, may yet be replaced by the caller.
    if faults or len(settings) > 1 or settings[0].field == "time_unit":
        raise together(sorted(settings + faults, key=_customer_named))


def _customer_named(fault: InputError) -> int:
    found = re.match(r"customers\[(\d+)", fault.field or "")
    return int(found[1]) if found else -1


def _without_summary(document: dict[str, Any]) -> tuple[dict[str, Any], list[InputError]]:
    """The API's replies add a summary to an instance. Some leave the matrices and scenarios out."""
    if not document.keys() >= {"has_distances", "total_demand"}:
        return dict(document), []
    lost = [name for name in MATRICES if document.get(f"has_{name}") and not document.get(name)]
    origin = checked_origin(document.get("roads"))
    can_fetch = origin is not None and not origin.beside_own_matrices
    fleet = document.get("fleet")
    types = [each for each in fleet if isinstance(each, dict)] if isinstance(fleet, list) else []
    if document.get("vehicle_types") and not types:
        lost.append("fleet")
    elif document.get("has_type_matrices") and not any(t.get(m) for t in types for m in MATRICES):
        lost.append("vehicle types' matrices")
    lost = [name for name in lost if not can_fetch or name in ("fleet", "duration_sds")]
    customers = document.get("customers")
    first = customers[0] if isinstance(customers, list) and customers else None
    if document.get("scenarios") and isinstance(first, dict) and "scenarios" not in first:
        lost.append("scenarios")
    message = "This copy of an instance leaves its {} out. GET /instances/{{id}} returns them too."
    faults = [InputError(message.format(name), field=_LOST.get(name, name)) for name in lost]
    repeated = _SUMMARY | ({"depot"} if document.get("depots") else set())
    return {name: value for name, value in document.items() if name not in repeated}, faults


def _from_midnight(stops: list[Stop]) -> list[str]:
    """For clock times with no shift."""
    unchecked: list[Any] = [stop.windows for stop in stops]
    pairs = (pair for windows in unchecked if isinstance(windows, list) for pair in windows)
    if any(isinstance(side, str) for pair in pairs if isinstance(pair, list) for side in pair):
        return ["There is no shift, so vehicles may leave at any time from 00:00."]
    if any(isinstance(stop.deadline, str) for stop in stops):
        return ["Clock times count from midnight, and so does the day: vehicles leave at 00:00."]
    return []


def _days(stops: list[Stop]) -> list[str]:
    days: dict[str, set[str]] = {}
    for stop in stops[1:]:
        for heading, text in stop.details:
            if is_term(heading, "delivery_day") or snake_case(heading) == "date":
                days.setdefault(heading, set()).add(re.split(r"T\d\d:", text)[0])
    return [
        f"The field {heading!r:.60} looks like orders for several days. All are planned as one day."
        for heading, found in days.items()
        if len(found) > 1
    ]


def json_matrix(rows: Any, path: str, size: int) -> Floats:
    """A matrix in which null forbids a leg. Infinity is no JSON, and is refused."""
    matrix = as_matrix(path, rows, size)
    for tail in np.flatnonzero(np.isinf(matrix).any(axis=1)):
        if isinstance(rows[tail], list) and math.inf in rows[tail]:
            place = f"{path}[{tail}][{rows[tail].index(math.inf)}]"
            raise InputError(f"{place} is infinite. Write null to forbid a leg.", field=place)
    return matrix


@dataclass
class _Stops:
    """A stop that cannot be read has a stand-in, so that those after it keep their places."""

    ignored: set[str]
    found: list[Stop] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    faults: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _refused: set[str] = field(default_factory=set)

    def add(self, given: Any, path: str) -> None:
        try:
            stop = self._stop(as_object(given, path), path)
        except InputError as error:
            stop = Stop(path, x=0, y=0)
            self.unread.add(path)
            self.faults.append(error)
        self.found.append(stop)

    def _refuse(self, faults: list[InputError], path: str) -> None:
        """A field that every customer has is named once, and leaves room for the other errors."""
        for fault in faults:
            if (cause := str(fault).replace(path, "")) not in self._refused:
                self._refused.add(cause)
                self.faults.append(fault)

    def _warn(self, warning: str) -> None:
        if warning not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(warning)

    def _stop(self, given: dict[str, Any], path: str) -> Stop:
        values, others, faults = sort_fields(given, (*_STOP_FIELDS, *_OTHER_NAMES), path)
        if others.get("vehicles"):
            place, hint = f"{path}.vehicles", _VEHICLES_AT_STOPS[path.startswith("depot")]
            faults.append(InputError(f"{place} is not read. {hint}", field=place))
        self._refuse(faults, path)
        note_ignored(self.ignored, {n: v for n, v in others.items() if not kind_of(n)}, path)
        for other, name in _OTHER_NAMES.items():
            if other in values and values.setdefault(name, values[other]) != values.pop(other):
                raise InputError(f"{path} gives both {name} and {other}.", field=f"{path}.{other}")
        values["details"] = _details(values.get("details", {}), others, path)
        for name in (name for name, value in others.items() if mentions_hours(str(value))):
            self._warn(
                f"The field {name!r:.60} looks like time windows. The plan does not obey it."
            )
        if path == "depot":
            return Stop(**{"id": "depot", **values})
        if path.startswith("depots"):
            return Stop(values.pop("id", None), **values)
        if "demand" not in values and values.get("scenarios"):
            scenarios = ListOf(Number()).checked(f"{path}.scenarios", values["scenarios"])
            values["demand"] = math.fsum(scenarios) / len(scenarios)
            self._warn("Where a customer has no demand, the mean of its scenarios is taken.")
        if "pickup" in values:
            values.setdefault("demand", 0)
        if missing := [f"{path}.{name}" for name in ("id", "demand") if name not in values]:
            raise together(InputError(f"{name} is missing.", field=name) for name in missing)
        return Stop(**values)


def _details(stated: Any, others: dict[str, Any], path: str) -> dict[str, str]:
    """Text under `details` stays text, even where it looks like a rule."""
    own = stated if isinstance(stated, dict) else {"details": stated}
    for name, value in own.items():
        place = f"{path}.details.{name!s:.60}"
        if not isinstance(value, str) and (refusal := refusal_of_field(str(name), value, place)):
            raise InputError(refusal[1], field=refusal[0])
    details: dict[str, str] = {}
    for name, value in (*own.items(), *others.items()):
        for heading, text in _texts(str(name), value):
            details[heading] = f"{details[heading]}; {text}" if heading in details else text
    return details


def _texts(heading: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _texts(f"{heading}.{name}", inner)
    elif isinstance(value, list) and all(isinstance(item, str) for item in value):
        yield heading, ", ".join(value)
    elif value is not None:
        text = (
            value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        )
        yield heading, text
