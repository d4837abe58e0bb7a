"""Road distances from OSRM's table service, fetched or saved: metres and seconds."""

import json
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.draft import Draft
from routeproof.formats.native import json_matrix
from routeproof.formats.tables.matrix import check_depot_is_first
from routeproof.model.instance import Instance, Stop
from routeproof.model.legs import EARTH_RADIUS_KM

if TYPE_CHECKING:
    import httpx

BLOCK = 100
"""Sources and destinations in one request: what osrm-routed allows by default."""
TIMEOUT = 30.0
PAUSES = (0.5, 2.0)
"""Before each further try, when the server is busy or away."""

_FAR_METRES = 1000
_LARGEST_REPLY = 20 * 2**20
_KINDS = ("distances", "durations")
_UNITS = (
    "Distances are road metres and durations are seconds, from OSRM. "
    "Service times, deadlines and max_route_length count in seconds too."
)


class RoadServiceError(InputError):
    """OSRM gave no table. The message leaves out its address, which may hold a key."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"Road distances could not be fetched: {cause}", field="osrm_url")


class _TooBig(Exception):
    pass


def with_road_distances(instance: Instance, url: str) -> Instance:
    """`url` is the server's root, or runs on to a profile, as in .../table/v1/bike."""
    import httpx

    block = BLOCK
    with httpx.Client(timeout=TIMEOUT, follow_redirects=True) as client:
        while block > 2:
            try:
                matrices, snapped = _in_blocks(client, url, instance.stops, block)
            except _TooBig:
                block //= 2
                continue
            warnings = [*instance.warnings, _UNITS, *_far_from_roads(instance.stops, snapped)]
            if unreachable := int(np.isinf(matrices[0] + matrices[1]).sum()):
                warnings.append(
                    f"OSRM found no road for {unreachable:,} legs, which are forbidden."
                )
            return replace(
                instance, distances=matrices[0], durations=matrices[1], warnings=tuple(warnings)
            )
    raise RoadServiceError("OSRM finds even the smallest table too big.")


def _in_blocks(
    client: "httpx.Client", url: str, stops: tuple[Stop, ...], block: int
) -> tuple[Floats, Floats]:
    matrices = np.empty((len(_KINDS), len(stops), len(stops)))
    snapped = np.full((len(stops), 2), np.nan)
    # Parts of equal size: OSRM refuses a request with a single coordinate.
    parts = np.array_split(np.arange(len(stops)), -(-len(stops) // block))
    for tails in parts:
        for heads in parts:
            nodes = [*tails] if tails is heads else [*tails, *heads]
            path = ";".join(f"{stops[node].lon:.6f},{stops[node].lat:.6f}" for node in nodes)
            query = "annotations=distance,duration&generate_hints=false"
            if tails is not heads:
                indices = [str(index) for index in range(len(nodes))]
                query += f"&sources={';'.join(indices[: len(tails)])}"
                query += f"&destinations={';'.join(indices[len(tails) :])}"
            reply = _get(client, _table_url(url, path, query))
            for matrix, kind in zip(matrices, _KINDS, strict=True):
                matrix[np.ix_(tails, heads)] = _block(reply, kind, (len(tails), len(heads)))
            if (points := _locations(reply.get("sources"), len(tails))) is not None:
                snapped[tails] = points
    return matrices, snapped


def _table_url(url: str, path: str, query: str) -> str:
    root, _, own_query = url.partition("?")
    root = root.rstrip("/") + ("" if "/table/v1/" in root else "/table/v1/driving")
    return f"{root}/{path}?{query}{'&' * bool(own_query)}{own_query}"


def _get(client: "httpx.Client", url: str) -> dict[str, Any]:
    import httpx

    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            status, body = _download(client, url)
        except (httpx.InvalidURL, httpx.UnsupportedProtocol):
            raise RoadServiceError("the address of OSRM is not an http or https URL.") from None
        except (httpx.TimeoutException, TimeoutError):
            cause = f"OSRM did not answer within {TIMEOUT:g} seconds."
        except httpx.HTTPError:
            cause = "OSRM cannot be reached."
        else:
            if status != 429 and status < 500:
                return _reply(status, body)
            cause = f"OSRM answered with HTTP status {status}."
    raise RoadServiceError(cause)


def _download(client: "httpx.Client", url: str) -> tuple[int, bytes]:
    deadline = time.monotonic() + TIMEOUT
    body = bytearray()
    with client.stream("GET", url) as response:
        for chunk in response.iter_bytes():
            body += chunk
            if time.monotonic() > deadline:
                raise TimeoutError
            if len(body) > _LARGEST_REPLY:
                raise RoadServiceError("the reply is far larger than a table can be.")
    return response.status_code, bytes(body)


def _reply(status: int, body: bytes) -> dict[str, Any]:
    try:
        reply = json.loads(body)
    except (ValueError, RecursionError):
        reply = None
    code = reply.get("code") if isinstance(reply, dict) else None
    if code == "TooBig" or status == 414:
        raise _TooBig
    if code is None:
        raise RoadServiceError(f"the answer (HTTP status {status}) is not one of OSRM's.")
    if code != "Ok":
        raise RoadServiceError(_refusal(reply))
    return dict(reply)


def _refusal(reply: dict[str, Any]) -> str:
    said = f": {reply['message']!r:.200}" if reply.get("message") else ""
    return f"OSRM answered {reply.get('code')!r:.40}{said}."


def _block(reply: dict[str, Any], kind: str, shape: tuple[int, int]) -> Floats:
    try:
        block = np.array(reply.get(kind), dtype=float)
    except (TypeError, ValueError, OverflowError):
        block = np.empty(0)
    if block.shape != shape:
        raise RoadServiceError(f"the reply holds no {shape[0]} by {shape[1]} table of {kind}.")
    # null, which means that no road joins the pair, has become NaN.
    return np.where(np.isnan(block), np.inf, block)


def reply_matrices(reply: dict[str, Any], draft: Draft) -> dict[str, Floats]:
    """The matrices of a saved reply, in the order of the draft's stops."""
    if reply.get("code", "Ok") != "Ok":
        raise InputError(_refusal(reply))
    size = len(draft.stops)
    found = {kind: json_matrix(reply[kind], kind, size) for kind in _KINDS if reply.get(kind)}
    sources, targets = (_locations(reply.get(name), size) for name in ("sources", "destinations"))
    draft.warnings.append(_UNITS)
    if sources is None or any(stop.lat is None for stop in draft.stops):
        check_depot_is_first(draft.depot)
        return found
    rows = _matching_order(draft, sources)
    columns = rows if targets is None else _matching_order(draft, targets)
    draft.warnings += _far_from_roads(tuple(draft.stops), sources[rows])
    return {kind: matrix[np.ix_(rows, columns)] for kind, matrix in found.items()}


def _matching_order(draft: Draft, points: Floats) -> list[int]:
    """For each stop, its position in the reply: as in the file, depot first, or by location."""
    apart = _metres_apart(_degrees(tuple(draft.stops))[:, None], points[None])
    stops = np.arange(len(points))
    orders = [stops, np.argsort(draft.depot_first)]
    if len(set(nearest := apart.argmin(axis=1))) == len(points):
        orders.append(nearest)
    order = min(orders, key=lambda order: float(apart[stops, order].sum()))
    for stop in np.flatnonzero(apart[stops, order] > 2 * apart.min(axis=1) + _FAR_METRES)[:1]:
        raise InputError(
            f"The reply was made for other stops, or in another order: its point for "
            f"{draft.stops[stop].id!r} is {apart[stop, order[stop]] / 1000:.1f} km away."
        )
    return [int(position) for position in order]


def _locations(waypoints: Any, count: int) -> Floats | None:
    try:
        points = np.array([waypoint["location"] for waypoint in waypoints], dtype=float)
    except (TypeError, KeyError, ValueError, OverflowError):
        return None
    return points if points.shape == (count, 2) and (np.abs(points) <= 180).all() else None


def _degrees(stops: tuple[Stop, ...]) -> Floats:
    return np.array([(stop.lon, stop.lat) for stop in stops], dtype=float)


def _metres_apart(one: Floats, other: Floats) -> Floats:
    """Between points of longitude and latitude, as if the ground were flat."""
    east = ((one[..., 0] - other[..., 0] + 180) % 360 - 180) * np.cos(np.radians(one[..., 1]))
    return np.asarray(
        np.radians(np.hypot(east, one[..., 1] - other[..., 1])) * EARTH_RADIUS_KM * 1000
    )


def _far_from_roads(stops: tuple[Stop, ...], snapped: Floats) -> list[str]:
    moved = np.nan_to_num(_metres_apart(_degrees(stops), snapped))
    if not (far := int((moved > _FAR_METRES).sum())):
        return []
    return [
        f"Stops more than {_FAR_METRES / 1000:g} km from the road that OSRM moved them to: {far}. "
        f"The farthest is {stops[int(moved.argmax())].id!r}, at {moved.max() / 1000:.1f} km. "
        "Check that the map covers them, and that latitude and longitude are not swapped."
    ]
