"""Distances and travel times between stops."""

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.model.distributions import lognormal_quantile, travel_factor
from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.matrices import MATRICES
from routeproof.model.options import Options
from routeproof.model.units import convert
from routeproof.runtime.tolerances import TENTH_SLACK

EARTH_RADIUS_KM = 6371.0088


def has_coordinates(instance: Instance) -> bool:
    stops = instance.stops
    return all(stop.x is not None for stop in stops) or all(stop.lat is not None for stop in stops)


def straight_lines(instance: Instance) -> Floats:
    """Distances in the plane, or on a great circle: in km, unless the instance has a unit."""
    stops = instance.stops
    if all(stop.lat is not None for stop in stops):
        lat, lon = np.radians(np.array([(stop.lat, stop.lon) for stop in stops], dtype=float)).T
        north = np.sin(np.abs(lat[:, None] - lat) / 2) ** 2
        east = np.sin(np.abs(lon[:, None] - lon) / 2) ** 2
        half_chord = np.minimum(north + np.outer(np.cos(lat), np.cos(lat)) * east, 1)
        radius = convert(EARTH_RADIUS_KM, "km", instance.distance_unit)
        return np.asarray(2 * radius * np.arcsin(np.sqrt(half_chord)))
    x, y = np.array([(stop.x, stop.y) for stop in stops], dtype=float).T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


def rounded(distances: Floats, rounding: str | None) -> Floats:
    if rounding == "nearest":
        return np.floor(distances + 0.5)
    if rounding == "tenths":
        return np.floor(10 * distances + TENTH_SLACK) / 10
    return distances


def depots_of(
    instance: Instance, variant: str | None, vehicles: Vehicles
) -> tuple[int | None, int | None]:
    """Where a type starts and ends, as places among the depots. None is at a customer."""
    places: dict[object, int | None] = {depot.id: at for at, depot in enumerate(instance.depots)}
    places[None] = None
    start = places.get(vehicles.start, None if variant == "pickup" else 0)
    usual_ends = {"pickup": 0, "open": None, "cumulative": None, "relief": None}
    return start, places.get(vehicles.end, usual_ends.get(variant or "", start or 0))


def legs_between_stops(
    instance: Instance, options: Options, vehicles: Vehicles = PLAIN
) -> tuple[Floats, Floats]:
    """What each leg measures and takes for one type, in the order of `instance.stops`."""
    distances, durations, spreads = (
        getattr(instance if getattr(vehicles, name) is None else vehicles, name)
        for name in MATRICES
    )
    if distances is None:
        distances = straight_lines(instance) if has_coordinates(instance) else durations
    distance = rounded(np.array(distances, dtype=float), options.rounding)
    try:
        # A time that overflowed would pass for a leg that may not be driven.
        with np.errstate(over="raise"):
            speed = options.speed or 1
            travel = distance / speed if durations is None else np.array(durations, float)
            forbidden = np.isinf(distance) | np.isinf(travel)
            if spreads is not None:
                usual, spreads = np.where(forbidden, 0, travel), np.nan_to_num(spreads, posinf=0)
                travel = lognormal_quantile(usual, spreads, options.travel_risk)
            elif options.travel_cv:
                travel *= travel_factor(options)
            travel /= vehicles.speed_factor
    except FloatingPointError:
        cause = "The travel times are too large to work with. Check the speed and the durations."
        raise InputError(cause, field="speed") from None
    distance[forbidden] = travel[forbidden] = np.inf
    return distance, travel


def by_node(legs: Floats, depots: int, start: int | None, end: int | None) -> Floats:
    """Node 0 is the start on the way out and the end on the way back. Without one it is free."""
    matrix = legs[depots - 1 :, depots - 1 :].copy()
    matrix[0, 1:] = 0 if start is None else legs[start, depots:]
    matrix[1:, 0] = 0 if end is None else legs[depots:, end]
    np.fill_diagonal(matrix, np.inf)
    return matrix


def distances_and_times(
    instance: Instance, options: Options, vehicles: Vehicles = PLAIN
) -> tuple[Floats, Floats]:
    """What each leg measures and takes for one type, in the order of `instance.nodes`."""
    ends = len(instance.depots), *depots_of(instance, options.variant, vehicles)
    distance, travel = legs_between_stops(instance, options, vehicles)
    return by_node(distance, *ends), by_node(travel, *ends)


def shortest_from_depot(matrix: Floats) -> Floats:
    """The least sum of `matrix` from the depot to each node. Transpose it for the way back."""
    reach = np.full(len(matrix), np.inf)
    reach[0] = 0
    settled = np.zeros(len(matrix), dtype=bool)
    for _ in matrix:
        nearest = int(np.where(settled, np.inf, reach).argmin())
        settled[nearest] = True
        reach = np.minimum(reach, reach[nearest] + matrix[nearest])
    return reach
