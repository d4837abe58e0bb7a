"""GeoJSON (RFC 7946): points in, points and routes out. Positions are longitude, then latitude."""

import json
import re
from itertools import groupby
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.details import DetailColumns
from routeproof.formats.draft import Draft, Place, TableChoices
from routeproof.formats.itinerary import Itinerary, Visit
from routeproof.formats.json_values import as_list, as_object, known_fields
from routeproof.formats.plan_tables import PlanTables
from routeproof.formats.presentation import Presentation
from routeproof.formats.tables.columns import assign_columns
from routeproof.formats.tables.headings import FIELDS, meaning
from routeproof.formats.tables.sheet import Cell, kept_as_text
from routeproof.formats.tables.stops import stops_draft
from routeproof.formats.tables.table import Table, unique_names
from routeproof.formats.writing import json_bytes
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.validation import DEFAULTS, check_customer_count
from routeproof.model.windows import windows_text

_POSITION = ("x", "y", "lat", "lon")
_MOST_PROPERTIES = 1000
_SETTINGS = ("name", "capacities", *DEFAULTS, *UNIT_FIELDS)
_OWN_MEMBERS = ("type", "features", "properties", "crs", "bbox", "plane")
_OWN_PROPERTIES = ("id", "type", "demand", "route", "sequence", "arrival", "stops")


def geojson_draft(document: dict[str, Any], choices: TableChoices) -> Draft:
    """The points' properties are read like the columns of a table."""
    axes = _axes(document)
    points = {}
    features = as_list(document["features"], "features")
    for index, feature in enumerate(features):
        place = Place(f"features[{index}]")
        if point := _point(as_object(feature, place.text), place):
            points[place] = point
    check_customer_count(len(points) - (choices.depot is None or len(points) > 1))
    names = list(dict.fromkeys(name for _, properties in points.values() for name in properties))
    if len(names) > _MOST_PROPERTIES:
        raise InputError(f"The points have more than {_MOST_PROPERTIES:,} different properties.")
    names = [name for name in names if (meaning(name) or ("",))[0] not in _POSITION]
    rows = [(p, [_cell(found.get(name)) for name in names]) for p, (_, found) in points.items()]
    table = Table(unique_names(list(names)), rows, Place("properties"))
    table.positions = {p: dict(zip(axes, at, strict=False)) for p, (at, _) in points.items()}
    table.fleet = choices.vehicles.hints if choices.vehicles else table.fleet
    assign_columns(table, choices.columns, tuple(name for name in FIELDS if name not in _POSITION))
    draft = stops_draft("geojson", table, choices)
    has_rules = draft.other_depots or any(s.windows or s.pickup or s.skills for s in draft.stops)
    if has_rules and "lower_bound" in document:
        raise InputError(
            "This is a plan, which leaves out the vehicles and the service times, so Routeproof "
            "cannot honour its rules. Give the instance that it was made from."
        )
    if lines := len(features) - len(points):
        draft.warnings.append(f"Features that are lines are not stops, and are left out: {lines}.")
    for holder in (document.get("properties"), document):
        if isinstance(holder, dict):
            path = "" if holder is document else "properties"
            members = {name: value for name, value in holder.items() if name not in _OWN_MEMBERS}
            if "lower_bound" in holder:  # A plan of ours records how it was solved.
                members.pop("options", None)
            given = known_fields(members, _SETTINGS, path, set())
            draft.state_units(given)
            draft.values |= given
    return draft


def _axes(document: dict[str, Any]) -> tuple[str, str]:
    if document.get("plane") is True:
        return "x", "y"
    if document.get("crs") and not re.search("CRS84|4326|4258|4269", json.dumps(document["crs"])):
        raise InputError("crs is not longitude and latitude. Export it as WGS 84.", field="crs")
    return "lon", "lat"


def _point(feature: dict[str, Any], place: Place) -> tuple[list[Any], dict[str, Any]] | None:
    geometry = as_object(feature.get("geometry"), f"{place.text}.geometry")
    kind = geometry.get("type")
    if kind in ("LineString", "MultiLineString"):
        return None
    position = as_list(geometry.get("coordinates"), f"{place.text}.geometry.coordinates")
    if kind == "MultiPoint" and len(position) == 1 and isinstance(position[0], list):
        kind, position = "Point", position[0]
    if kind != "Point" or len(position) < 2:
        raise place.error("a stop is a Point with a longitude and a latitude.", "geometry")
    properties = dict(as_object(feature.get("properties") or {}, f"{place.text}.properties"))
    if feature.get("id") is not None and "id" not in map(str.lower, properties):
        properties["id"] = feature["id"]
    return position, properties


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        return kept_as_text(value.strip())
    return "" if value in (None, [], {}) else json.dumps(value)


def route_properties(document: dict[str, Any]) -> list[Any]:
    """The routes in a file that `write_plan_geojson` wrote."""
    features = (as_object(item, "A feature") for item in as_list(document["features"], "features"))
    found = (feature.get("properties") for feature in features)
    return [values for values in found if isinstance(values, dict) and "stops" in values]


def write_plan_geojson(
    instance: Instance, result: Result, shown: Presentation | None = None
) -> bytes:
    if instance.depot.x is None and instance.depot.lat is None:
        raise InputError("GeoJSON needs coordinates, and this instance has none.", field="format")
    plan = PlanTables(instance, result)
    visited = {
        visit.stop.id: _visit_properties(plan, route, visit)
        for route in plan.routes
        for visit in route.customers
    }
    visited |= {stop.id: {"served": False} for stop in plan.left_out}
    points = [
        (stop, _stop_properties(plan, stop, kind) | visited.get(stop.id, {}))
        for kind, stops in (("depot", instance.depots), ("customer", instance.customers))
        for stop in stops
    ]
    own = {*_OWN_PROPERTIES, *("windows", "service_start", "waiting") * instance.has_hours}
    details = DetailColumns(instance, own.union(*(about for _, about in points)))
    features = [_feature("Point", _position(s), about | details.of(s)) for s, about in points]
    for route, report in zip(plan.routes, result.to_dict()["routes"], strict=True):
        line = [_position(visit.stop) for visit in route.visits]
        if shown and (legs := shown.legs_of(route.number)):
            points_driven = ([lon, lat] for leg in legs for lat, lon in leg)
            line = [[*point] for point, _ in groupby(points_driven)]
        about = {"route": route.number, **report}
        if plan.names_depots:
            about["start"], about["end"] = route.depot_ids
        # A line needs two positions, and a route with no depots may have one stop.
        features.append(_feature("LineString", line * 2 if len(line) == 1 else line, about))
    collection: dict[str, Any] = {"type": "FeatureCollection", "name": instance.name}
    if instance.depot.lat is None:
        collection["plane"] = True
    outcome = {name: getattr(result, name) for name in ("status", "objective", "lower_bound")}
    outcome |= result.units | ({"shift": instance.shift} if instance.shift else {})
    if plan.may_leave_out:
        outcome["unserved"] = result.unserved
    marks = ("locked_routes", "unserved_reasons", "edited", "faults")
    outcome |= {name: value for name, value in result.to_dict().items() if name in marks}
    return json_bytes({**collection, **outcome, "options": result.options, "features": features})


def _stop_properties(plan: PlanTables, stop: Stop, kind: str) -> dict[str, Any]:
    """Flat, since mapping tools show properties as the columns of a table."""
    about: dict[str, Any] = {"id": stop.id, "type": kind, **plan.amounts("demand", stop.demand)}
    if plan.has_pickups:
        about |= plan.amounts("pickup", stop.pickup)
    if stop.windows:
        about["windows"] = windows_text(stop.windows, plan.result.time_unit)
    if stop.skills:
        about["skills"] = ", ".join(stop.skills)
    return about


def _visit_properties(plan: PlanTables, route: Itinerary, visit: Visit) -> dict[str, Any]:
    about: dict[str, Any] = {"route": route.number, "sequence": visit.sequence}
    about["arrival"] = visit.arrival
    if plan.has_hours:
        about |= {"service_start": visit.service_start, "waiting": visit.waiting}
    if visit.late is not None:
        about |= {"deadline": visit.stop.deadline, "late": visit.late}
    if plan.has_pickups:
        about |= plan.amounts("on_board", visit.on_board)
    if route.report.vehicle_type is not None:
        about["vehicle_type"] = route.report.vehicle_type
    return about | ({"served": True} if plan.may_leave_out else {})


def _position(stop: Stop) -> list[float | None]:
    return [stop.x, stop.y] if stop.lat is None else [stop.lon, stop.lat]


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
