"""Positions that are probably not where the stops are, whatever format they came in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routeproof.arrays import Floats
from routeproof.model.instance import Instance, Stop
from routeproof.model.legs import EARTH_RADIUS_KM

_FAR_KM = 50
_FAR_DEPOT_KM = 200
_GAP_ON_GLOBE = 6
"""A stop is far if it lies this many times as far from the middle as the next one does."""
_GAP_IN_PLANE = 20
_MOST_NAMED = 8


def with_position_warnings(instance: Instance, *, is_surely_plane: bool) -> Instance:
    warnings = position_warnings(instance, is_surely_plane=is_surely_plane)
    return replace(instance, warnings=(*instance.warnings, *warnings)) if warnings else instance


def position_warnings(instance: Instance, *, is_surely_plane: bool) -> list[str]:
    return _strays(instance) + ([] if is_surely_plane else _degrees_as_plane(instance))


def _strays(instance: Instance) -> list[str]:
    stops = instance.stops
    if instance.depot.lat is not None:
        return _on_the_globe(stops)
    if instance.depot.x is None or instance.distances is not None:
        return []
    points = np.array([(stop.x, stop.y) for stop in stops], dtype=float)
    away = np.hypot(*(points - np.median(points, axis=0)).T)
    far = [stops[node] for node in _beyond_a_gap(away, _GAP_IN_PLANE, 0)]
    return [f"Far from all other stops: {_named(far)}. Check the coordinates."] * bool(far)


def _degrees_as_plane(instance: Instance) -> list[str]:
    if instance.depot.x is None or instance.distances is not None or instance.distance_unit:
        return []
    xs, ys = ([getattr(stop, axis) for stop in instance.stops] for axis in "xy")
    warning = (
        "x and y look like degrees, but are taken as a plane, which distorts the distances. "
        "If they are degrees, give them as lon and lat."
    )
    return [warning] * _may_be_degrees(xs, ys, widest=30)


def are_surely_degrees(xs: Sequence[float], ys: Sequence[float]) -> bool:
    """Whether points are a small patch far from the origin, as no plane's are."""
    # A failed geocode must not hide what the others are.
    placed = [(x, y) for x, y in zip(xs, ys, strict=False) if x or y]
    return _may_be_degrees([x for x, _ in placed], [y for _, y in placed], widest=3)


def _may_be_degrees(xs: Sequence[float], ys: Sequence[float], widest: float) -> bool:
    if len(xs) < 3:
        return False
    points = np.array([xs, ys], dtype=float)
    low, high = sorted(np.abs(points).max(axis=1))
    if low > 90 or high > 180:
        return False
    span = np.ptp(points, axis=1).max()
    has_decimals = np.mean(np.round(points, 1) != points) > 0.5
    is_off_centre = high > max(3 * span, 5)
    return bool(span <= widest and has_decimals and is_off_centre)


def _on_the_globe(stops: Sequence[Stop]) -> list[str]:
    warnings = []
    points = np.array([(stop.lat, stop.lon) for stop in stops], dtype=float)
    if unplaced := [stop for stop in stops if stop.lat == stop.lon == 0]:
        warnings.append(
            f"At latitude 0, longitude 0, in the Atlantic: {_named(unplaced)}. "
            "A geocoder puts an address there that it could not find."
        )
    placed = np.flatnonzero(points.any(axis=1))
    if len(placed) < 3:
        return warnings
    middle = np.median(on_unit_sphere(points[placed]), axis=0)
    away = km_from(middle, points[placed])
    beyond = [int(placed[index]) for index in _beyond_a_gap(away, _GAP_ON_GLOBE, _FAR_KM)]
    for node in beyond[:_MOST_NAMED]:
        lat, lon = points[node]
        km, *mended = km_from(middle, np.array([(lat, lon), (lon, lat), (-lat, lon), (lat, -lon)]))
        if node == 0 and km < _FAR_DEPOT_KM:
            continue
        slips = ("Latitude and longitude look swapped", *["A minus sign looks wrong"] * 2)
        hint = slips[int(np.argmin(mended))] if min(mended) < km / 5 else "Check its position"
        warnings.append(
            f"{stops[node].id!r:.60} is far from the other stops: {km:,.0f} km. {hint}."
        )
    if rest := [stops[node] for node in beyond[_MOST_NAMED:]]:
        warnings.append(f"Also far from the other stops: {_named(rest)}.")
    return warnings


def on_unit_sphere(points: Floats) -> Floats:
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def km_from(middle: Floats, points: Floats) -> Floats:
    directions = on_unit_sphere(points)
    sines = np.linalg.norm(np.cross(directions, middle), axis=1)
    return np.asarray(EARTH_RADIUS_KM * np.arctan2(sines, directions @ middle))


def _beyond_a_gap(away: Floats, ratio: float, least: float) -> list[int]:
    """The few points, a quarter at most, that lie many times as far out as all the rest."""
    order = np.argsort(away)
    for inner in range(max(3, len(away) - max(1, len(away) // 4)), len(away)):
        nearer, farther = away[order[inner - 1]], away[order[inner]]
        if farther > max(ratio * nearer, least) and (nearer > 0 or least > 0):
            return sorted(order[inner:].tolist())
    return []


def _named(stops: Sequence[Stop]) -> str:
    more = f" and {len(stops) - _MOST_NAMED} more" * (len(stops) > _MOST_NAMED)
    return ", ".join(f"{stop.id!r:.60}" for stop in stops[:_MOST_NAMED]) + more
