"""The way that each leg of a plan takes on the roads."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routeproof.errors import InputError
from routeproof.formats.itinerary import shown_options
from routeproof.formats.roads.checks import OFF_THE_MAP_METRES
from routeproof.formats.roads.network import Line, Point, RoadNetwork, network_for, points_of
from routeproof.formats.roads.table import metres_apart
from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.legs import depots_of
from routeproof.model.options import Options
from routeproof.model.result import Result
from routeproof.model.road_use import profile_of

Legs = list[Line] | None
"""A line for each leg that a route drives, from stop to stop. None where there are no roads."""


def plan_paths(instance: Instance, result: Result, roads: RoadNetwork | None = None) -> list[Legs]:
    """For each route of a result."""
    routes = [(route.stops, route.vehicle_type) for route in result.routes]
    return route_paths(instance, routes, shown_options(result), roads)


def route_paths(
    instance: Instance,
    routes: Sequence[tuple[Sequence[str], str | None]],
    options: Options,
    roads: RoadNetwork | None = None,
) -> list[Legs]:
    """For customers' ids, and the id of their vehicle type. None stands for the first type."""
    points, variant = points_of(instance), options.variant or instance.variant
    nodes = {stop.id: node for node, stop in enumerate(instance.customers, len(instance.depots))}
    is_on_roads = instance.roads is not None and not options.straight_lines
    network = network_for(instance, roads) if is_on_roads else None
    paths = []
    for number, (stops, type_id) in enumerate(routes):
        for stranger in (stop for stop in stops if stop not in nodes):
            cause = f"Route {number + 1} visits {stranger!r:.60}, which is no customer."
            raise InputError(cause, field=f"routes[{number}].stops")
        vehicles = _vehicles(instance, type_id, number)
        start, end = depots_of(instance, variant, vehicles)
        places = [start, *(nodes[stop] for stop in stops), end] if stops else []
        driven = [points[node] for node in places if node is not None]
        paths.append(_legs(network, profile_of(instance, vehicles), list(pairwise(driven))))
    return paths


def _vehicles(instance: Instance, type_id: str | None, number: int) -> Vehicles:
    for vehicles in instance.fleet or [PLAIN]:
        if type_id in (None, vehicles.id):
            return vehicles
    cause = f"Route {number + 1} has the vehicle type {type_id!r:.60}, which is not in the fleet."
    raise InputError(cause, field=f"routes[{number}].vehicle_type")


def _legs(network: RoadNetwork | None, profile: str, pairs: list[tuple[Point, Point]]) -> Legs:
    if network is None or profile not in network.profiles:
        return None
    lines = list(zip(pairs, network.legs(profile, pairs), strict=True))
    if lines and all(line and _is_elsewhere(pair, line) for pair, line in lines):
        return None
    return [[list(tail), *(line or ()), list(head)] for (tail, head), line in lines]


def _is_elsewhere(pair: tuple[Point, Point], line: Line) -> bool:
    """As when the operator has changed to a map of another region."""
    ends = np.array([line[0], line[-1]])
    return bool(metres_apart(np.array(pair)[:, ::-1], ends[:, ::-1]).min() > OFF_THE_MAP_METRES)
