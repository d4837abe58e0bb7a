"""The ways in which a routing service's table is wrong, or is not what it seems."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.matrix_doubts import legs_named, listed, stop_named
from routeproof.formats.roads.table import RoadTable, metres_apart
from routeproof.model.doubts import FAR_FROM_ROADS, OFF_THE_MAP
from routeproof.model.instance import Stop
from routeproof.model.roads import FarStop
from routeproof.model.units import convert

FAR_METRES = 500
"""A stop that is further from its road is named."""

OFF_THE_MAP_METRES = 5000
"""A stop that is further is outside the map. Where most are, it is of some other place."""

_KERB = {"distances": (10.0, "m"), "durations": (2.0, "s")}
"""How far below zero a leg between two stops at one kerb may be. Under 1 m is usual."""

_CHECK_THE_MAP = "Check that its map covers them, and that latitude and longitude are not swapped."


class NegativeLegError(InputError):
    """The service is at fault, not the stops."""


def degrees(stops: Sequence[Stop]) -> Floats:
    return np.array([(stop.lon, stop.lat) for stop in stops], dtype=float)


def mended(table: RoadTable, stops: Sequence[Stop]) -> RoadTable:
    """With legs that are just below zero at zero. Refuses a table that is of no use."""
    matrices = {}
    for kind, given in table.matrices.items():
        matrix, unit = given.copy(), table.units[kind]
        np.fill_diagonal(matrix, 0)
        if len(wrong := np.argwhere(matrix < -convert(*_KERB[kind], unit))):
            raise NegativeLegError(
                f"{table.service} gave negative {kind}, down to {np.nanmin(matrix):,.12g} {unit}, "
                f"for {legs_named(wrong, stops)}. That is too much for two stops at one kerb. "
                "OSRM's table service is known to do this for some pairs of points, and the true "
                "value cannot be worked out from it. Move one stop of each pair by a few metres "
                "and ask again, or put what the route service gives into a saved reply."
            )
        matrices[kind] = np.maximum(matrix, 0)
    table = replace(table, matrices=matrices)
    _check_on_the_map(table, stops)
    return table


def _check_on_the_map(table: RoadTable, stops: Sequence[Stop]) -> None:
    moved = _moved(table, stops)
    if _is_one_point(table, stops):
        raise InputError(
            f"Every leg from {table.service} is zero, so it put all the stops on one point, as it "
            f"does with stops outside its map: {_farthest_first(moved, stops, -1)}. "
            f"{_CHECK_THE_MAP}",
            field="roads",
        )
    if 2 * (moved > OFF_THE_MAP_METRES).sum() > len(stops):
        raise InputError(
            f"Most stops are outside the map of {table.service}, which moved them to its nearest "
            f"road: {_farthest_first(moved, stops, OFF_THE_MAP_METRES)}. {_CHECK_THE_MAP}",
            field="roads",
        )


def _is_one_point(table: RoadTable, stops: Sequence[Stop]) -> bool:
    if any(matrix.any() for matrix in table.matrices.values()):
        return False
    if any(stop.lat is None for stop in stops):
        return True
    points = degrees(stops)
    apart = max(metres_apart(points[0], points).max(), _moved(table, stops).max())
    return bool(apart > 2 * FAR_METRES)


def remarks(table: RoadTable, stops: Sequence[Stop]) -> list[str]:
    service, found = table.service, []
    moved = _moved(table, stops)
    if (moved > OFF_THE_MAP_METRES).any():
        found.append(
            f"{OFF_THE_MAP}, far from the road at which the plan takes them to "
            f"be: {_farthest_first(moved, stops, OFF_THE_MAP_METRES)}. The rest of the way is not "
            "counted. Correct their positions, remove them, or use a map that covers them."
        )
    on_the_map = np.where(moved > OFF_THE_MAP_METRES, 0, moved)
    if (on_the_map > FAR_METRES).any():
        found.append(
            f"{FAR_FROM_ROADS} at which the plan takes them to be: "
            f"{_farthest_first(on_the_map, stops, FAR_METRES)}. The rest of the way is not "
            "counted. Move each to where the vehicle stops, or add to its service time."
        )
    no_road = np.isinf(np.array([*table.matrices.values()])).any(axis=0)
    if no_road.any():
        found.append(
            f"{service} found no road for {no_road.sum():,} legs, which are forbidden: "
            f"{legs_named(np.argwhere(no_road), stops)}."
        )
    if estimated := sorted({(tail, head) for tail, head in table.estimated if tail != head}):
        how = "straight lines at its fallback speed" if service == "OSRM" else "by a fallback mode"
        found.append(
            f"{service} only estimated {len(estimated):,} legs, {how}: "
            f"{legs_named(np.array(estimated), stops)}."
        )
    return found


def far_stops(table: RoadTable, stops: Sequence[Stop], profile: str) -> list[FarStop]:
    moved = _moved(table, stops).tolist()
    roads = [] if table.sources is None else table.sources.tolist()
    return [
        FarStop(stop.id, round(metres), lat, lon, profile, metres > OFF_THE_MAP_METRES)
        for stop, metres, (lon, lat) in zip(stops, moved, roads, strict=False)
        if metres > FAR_METRES
    ]


def _moved(table: RoadTable, stops: Sequence[Stop]) -> Floats:
    if table.sources is None:
        return np.zeros(len(stops))
    return np.nan_to_num(metres_apart(degrees(stops), table.sources))


def _farthest_first(moved: Floats, stops: Sequence[Stop], beyond: float) -> str:
    nodes = [node for node in np.argsort(-moved, kind="stable") if moved[node] > beyond]
    how_far = (f", at {moved[node] / 1000:,.1f} km" * bool(moved[node]) for node in nodes)
    return listed([stop_named(stops[node]) + far for node, far in zip(nodes, how_far, strict=True)])
