"""Reads a VROOM request, as far as it is a problem that we solve, and refuses the rest by name."""

import json
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import Draft, Place
from routeproof.formats.json_values import as_list, ignored_warning, known_fields
from routeproof.formats.vroom_fleet import Depots, FleetReader, as_settings
from routeproof.formats.vroom_items import AmountReader, Items, items_of, location, text
from routeproof.formats.vroom_profiles import (
    DEFAULT_PROFILE,
    profile_between,
    rows_by_profile,
)
from routeproof.model.amounts import Quantity, by_place
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_FLEET
from routeproof.model.option_kinds import Whole
from routeproof.model.validation import check_customer_count
from routeproof.model.vroom_request import Loads, VroomRequest

_REQUEST = ("jobs", "vehicles", "matrices", "matrix", "options", "name")
_INDEX, _PRIORITY = Whole(0, 2**32), Whole(0, 100)
_LATEST_SECOND = 10**11
_MINIMISED = {
    "costs": "The matrix of costs is minimised, and is reported as distance.",
    "distances": "The matrix of distances is minimised. VROOM would minimise durations.",
}


def vroom_draft(document: dict[str, Any]) -> Draft:
    ignored: set[str] = set()
    request = known_fields(document, _REQUEST, "", ignored)
    check_customer_count(len(as_list(request.get("jobs"), "jobs")))
    jobs, vehicles = (items_of(request, name, ignored) for name in ("jobs", "vehicles"))
    rows = rows_by_profile(request, vehicles)
    profile, has_matrix = next(iter(rows)), any(rows.values())
    depots = Depots(vehicles, has_matrix=has_matrix)
    loads = _Loads(jobs, vehicles)
    places = [*depots.found, *((path, "location", job) for path, job in jobs.items())]
    stops = _stops(places, [{}] * len(depots.found) + _rules(jobs, loads), has_matrix=has_matrix)
    indices = [(f"{path}.{side}_index", at.get("location_index")) for path, side, at in places]
    profiles = {name: profile_between(indices, rows[name]) for name in rows}
    reader = FleetReader(vehicles, profiles, len(jobs))
    values = _vehicle_values(vehicles, reader.types(depots, loads.capacities), stops)
    values |= profiles[profile].legs
    if reader.measures == {"durations"} and any(stop.x is stop.lat is None for stop in stops):
        values["distances"] = None
    descriptions = () if "fleet" in values else _descriptions(vehicles)
    is_named = len(rows) == 1 and any("profile" in vehicle for vehicle in vehicles.values())
    values |= {
        "variant": depots.variant,
        "time_unit": "s",
        "distance_unit": reader.distance_unit,
        "vroom": VroomRequest(loads.kind, profile if is_named else None, descriptions),
        **({"name": request["name"]} if "name" in request else {}),
    }
    return Draft(
        "vroom",
        stops,
        places=[Place(path) for path, _, _ in places],
        values=values,
        warnings=ignored_warning("fields", ignored)
        + _remarks(reader, [*rows])
        + _doubt_about_times(jobs, vehicles),
        other_depots=list(range(1, len(depots.found))),
        fleet_places=[Place(path) for path in vehicles],
    )


def _remarks(reader: FleetReader, profiles: list[str]) -> list[str]:
    if (
        reader.measures == {None}
        and not profiles[1:]
        and (profile := profiles[0]) != DEFAULT_PROFILE
    ):
        return [
            f"The request has no matrices for its profile {profile!r:.40}. Straight lines know no "
            "profile, and distances from anywhere else must have been made for it."
        ]
    minimised = reader.measures - ({"distances"} if reader.has_own_cost else set())
    return [remark for measure, remark in _MINIMISED.items() if measure in minimised]


def _doubt_about_times(jobs: Items, vehicles: Items) -> list[str]:
    windows = [vehicle.get("time_window") for vehicle in vehicles.values()]
    for given in (job.get("time_windows") for job in jobs.values()):
        windows += given if isinstance(given, list) else []
    starts = (window[0] for window in windows if isinstance(window, list) and window)
    if any(isinstance(start, int | float) and start > _LATEST_SECOND for start in starts):
        return ["Some windows look like milliseconds since 1970. They are read as seconds."]
    return []


def _descriptions(vehicles: Items) -> tuple[str, ...]:
    return tuple(text(vehicle, "description", path) for path, vehicle in vehicles.items())


def _vehicle_values(vehicles: Items, types: list[Vehicles], stops: list[Stop]) -> dict[str, Any]:
    """Alike vehicles at one depot are no fleet, so that options can replace their figures."""
    if (values := as_settings(types)) is None:
        if len(types) > MAX_FLEET:
            cause = f"There are {len(types):,} unlike vehicles, and the limit is {MAX_FLEET:,}."
            raise InputError(cause, field="vehicles")
        return {"fleet": types}
    if values["max_driving_time"] and not any(stop.service_time for stop in stops):
        values["max_route_length"] = values.pop("max_driving_time")
    if all("id" in vehicle for vehicle in vehicles.values()):
        values["vehicle_ids"] = [vehicle["id"] for vehicle in vehicles.values()]
    return values


class _Loads:
    """Where jobs only collect, what they collect is their demand: the same problem, but plainer."""

    def __init__(self, jobs: Items, vehicles: Items) -> None:
        reader = AmountReader()
        rooms = {path: reader.read(each, "capacity", path) for path, each in vehicles.items()}
        brought = [reader.read(job, _delivery_field(job, p), p) for p, job in jobs.items()]
        taken = [reader.read(job, "pickup", path) for path, job in jobs.items()]
        delivers, collects = (any(map(any, amounts)) for amounts in (brought, taken))
        self.kind: Loads | None = "delivery" if delivers or any(rooms.values()) else None
        if collects and not delivers:
            self.kind, brought, taken = "pickup", taken, brought
        nothing = [0.0] * max(reader.size, 1)
        self.demands = [by_place(amounts or nothing) for amounts in brought]
        self.pickups = [by_place(amounts) if any(amounts) else None for amounts in taken]
        for path in (path for path, room in rooms.items() if not room and any(rooms.values())):
            raise Place(path).error("capacity is missing.", "capacity")
        unlimited = None if delivers or collects else by_place([1.0] * len(nothing))
        self.capacities: dict[str, Quantity | None] = {
            path: by_place(room) if any(room) or (room and not unlimited) else unlimited
            for path, room in rooms.items()
        }


def _delivery_field(job: dict[str, Any], path: str) -> str:
    """`amount` is its older name."""
    if job.get("amount") and "pickup" in job and "delivery" not in job:
        raise Place(path).error("VROOM ignores amount beside pickup. Call it delivery.", "amount")
    return "delivery" if "delivery" in job else "amount"


def _rules(jobs: Items, loads: _Loads) -> list[dict[str, Any]]:
    priorities = [_PRIORITY.checked(f"{p}.priority", j.get("priority", 0)) for p, j in jobs.items()]
    penalty = "auto" if any(priorities) else None
    columns = zip(jobs.values(), loads.demands, loads.pickups, priorities, strict=True)
    return [
        {
            "demand": demand,
            "pickup": pickup,
            "service_time": job.get("service", 0),
            "windows": job.get("time_windows"),
            "skills": job.get("skills"),
            "penalty": penalty,
            "priority": priority or None,
        }
        for job, demand, pickup, priority in columns
    ]


def _stops(
    places: list[tuple[str, str, dict[str, Any]]], rules: list[dict[str, Any]], *, has_matrix: bool
) -> list[Stop]:
    points = [location(place, "location", path) for path, _, place in places]
    # Beside a matrix VROOM only repeats locations, so they may be anything.
    in_a_plane = has_matrix and not all(map(_is_degrees, filter(None, points)))
    axes = ("x", "y") if in_a_plane else ("lon", "lat")
    is_drawn = all(points) or not has_matrix
    stops = []
    for (path, side, place), point, own in zip(places, points, rules, strict=True):
        details = {"description": text(place, "description", path)}
        if (index := place.get("location_index")) is not None:
            details["location_index"] = str(int(_INDEX.checked(f"{path}.{side}_index", index)))
        position: dict[str, Any] = dict(zip(axes, point, strict=True)) if point and is_drawn else {}
        if point and not is_drawn:
            details["location"] = json.dumps(point)
        repeated = tuple((name, value) for name, value in details.items() if value)
        stops.append(Stop(place.get("id", ""), **own, **position, details=repeated))
    return stops


def _is_degrees(point: list[float]) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
