"""Asks an OSRM server for tables and for the ways between stops."""

import json
import re
import threading
import time
from collections.abc import Callable, Sequence, Sized
from typing import TYPE_CHECKING, Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.roads.network import Line, Point
from routeproof.formats.roads.replies import reply_matrices
from routeproof.formats.roads.table import KINDS, RoadTable, index_pairs, locations, refusal_text
from routeproof.model.instance import Instance
from routeproof.model.roads import profile_named

if TYPE_CHECKING:
    import httpx

__all__ = [
    "OsrmClient",
    "RoadServiceError",
    "reply_matrices",
    "servers_by_profile",
    "with_road_distances",
]

BLOCK = 100
"""Sources and destinations in one request: what osrm-routed allows by default."""
TIMEOUT = 30.0
LEG_TIMEOUT = 10.0
"""A leg takes milliseconds, so a server that is silent for this long is not asked again."""
PAUSES = (0.5, 2.0)
"""Before each further try, when the server is busy or away."""

_LARGEST_REPLY = 20 * 2**20
_SERVICE_PATH = "/table/v1/"
_BETWEEN_SERVERS = re.compile(r"[\s,]+(?=(?:\w+=)?https?://)")


class RoadServiceError(InputError):
    """OSRM gave no answer. The message leaves out its address, which may hold a key."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"Road distances could not be fetched: {cause}", field="osrm_url")


class _TooBig(Exception):
    pass


def with_road_distances(instance: Instance, url: str, *, keep_time_unit: bool = True) -> Instance:
    """`url` is what ROUTEPROOF_OSRM_URL may be."""
    from routeproof.formats.roads.fetching import with_roads
    from routeproof.formats.roads.osrm_roads import OsrmRoads

    with OsrmRoads(url) as roads:
        return with_roads(instance, roads, keep_time_unit=keep_time_unit)


def servers_by_profile(urls: str) -> dict[str, str]:
    """Each is a root, which stands for cars, or .../table/v1/PROFILE, or PROFILE=address."""
    servers: dict[str, str] = {}
    for entry in _BETWEEN_SERVERS.split(urls.strip()):
        named = re.fullmatch(r"(\w+)=(.+)", entry)
        url = named[2] if named else entry
        in_path = url.partition("?")[0].partition(_SERVICE_PATH)[2].strip("/")
        profile = profile_named((named[1] if named else in_path or "car").lower())
        if servers.setdefault(profile, url) != url:
            cause = f"two servers are named for the profile {profile!r:.40}."
            raise RoadServiceError(f"{cause} Put its profile before each, as in bicycle=http://...")
    return servers


class OsrmClient:
    """For one server. `address` is asked before each try, since one of our own may have moved."""

    def __init__(
        self, address: Callable[[], str], block: int = BLOCK, *, is_ours: bool = False
    ) -> None:
        self._address, self._block, self._is_ours = address, block, is_ours
        self._lock = threading.Lock()
        self._http: httpx.Client | None = None

    def table(self, points: Sequence[Point]) -> RoadTable:
        block = self._block
        while block > 2:
            try:
                return self._in_blocks(points, block)
            except _TooBig:
                block //= 2
        raise RoadServiceError("OSRM finds even the smallest table too big.")

    def leg(self, tail: Point, head: Point) -> Line | None:
        query = "overview=full&geometries=geojson&generate_hints=false"
        try:
            reply = self._ask("route", [tail, head], query, "NoRoute", "NoSegment")
            if reply["code"] != "Ok":
                return None
            line = np.array(reply["routes"][0]["geometry"]["coordinates"], dtype=float)
            if line.shape[1] == 2 and (np.abs(line) <= 180).all():
                return list(line[:, ::-1].tolist())
        except RoadServiceError:
            raise
        except (_TooBig, LookupError, TypeError, ValueError):
            pass
        raise RoadServiceError("the reply holds no line for a route.")

    def close(self) -> None:
        with self._lock:
            if self._http:
                self._http.close()
            self._http = None

    def _in_blocks(self, points: Sequence[Point], block: int) -> RoadTable:
        matrices = {kind: np.empty((len(points), len(points))) for kind in KINDS}
        snapped = np.full((len(points), 2), np.nan)
        estimated = []
        # Parts of equal size: OSRM refuses a request with a single coordinate.
        parts = np.array_split(np.arange(len(points)), -(-len(points) // block))
        for tails in parts:
            for heads in parts:
                nodes = [*tails] if tails is heads else [*tails, *heads]
                query = "annotations=distance,duration&generate_hints=false"
                if tails is not heads:
                    indices = [str(index) for index in range(len(nodes))]
                    query += f"&sources={';'.join(indices[: len(tails)])}"
                    query += f"&destinations={';'.join(indices[len(tails) :])}"
                reply = self._ask("table", [points[node] for node in nodes], query)
                for kind, matrix in matrices.items():
                    matrix[np.ix_(tails, heads)] = _block(reply, kind, (len(tails), len(heads)))
                if (found := locations(reply.get("sources"), len(tails))) is not None:
                    snapped[tails] = found
                estimated += [
                    (int(tails[t]), int(heads[h])) for t, h in _estimated(reply, tails, heads)
                ]
        return RoadTable("OSRM", matrices, sources=snapped, estimated=tuple(estimated))

    def _ask(
        self, service: str, points: Sequence[Point], query: str, *expected: str
    ) -> dict[str, Any]:
        """`expected` are the codes, besides Ok, that are answers."""
        import httpx

        path = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        timeout = TIMEOUT if service == "table" else LEG_TIMEOUT
        for pause in (0, *PAUSES):
            time.sleep(pause)
            try:
                url = _url(self._address(), service, path, query)
                status, body = _download(self._client(), url, timeout)
            except (httpx.InvalidURL, httpx.UnsupportedProtocol):
                raise RoadServiceError("the address of OSRM is not an http or https URL.") from None
            except (httpx.TimeoutException, TimeoutError):
                cause = f"OSRM did not answer within {timeout:g} seconds."
                if service != "table":
                    break
            except httpx.HTTPError:
                cause = "OSRM cannot be reached."
            else:
                if status != 429 and status < 500:
                    return _reply(status, body, expected)
                cause = f"OSRM answered with HTTP status {status}."
        raise RoadServiceError(cause)

    def _client(self) -> "httpx.Client":
        import httpx

        with self._lock:
            # A proxy that the environment names cannot reach our loopback.
            self._http = self._http or httpx.Client(
                follow_redirects=True, trust_env=not self._is_ours
            )
            return self._http


def _estimated(reply: dict[str, Any], tails: Sized, heads: Sized) -> list[tuple[int, int]]:
    """The cells for which a `fallback_speed` in the address stood in for a road."""
    name = "fallback_speed_cells"
    cells = index_pairs(reply.get(name), name, max(len(tails), len(heads)))
    return [(row, column) for row, column in cells if row < len(tails) and column < len(heads)]


def _url(address: str, service: str, path: str, query: str) -> str:
    stem, _, own_query = address.partition("?")
    root, _, profile = stem.rstrip("/").partition(_SERVICE_PATH)
    if service != "table":
        # The other services refuse what only tables take.
        own_query = re.sub(r"(^|&)(fallback_\w+|scale_factor)=[^&]*", "", own_query).lstrip("&")
    query += f"&{own_query}" * bool(own_query)
    return f"{root}/{service}/v1/{profile or 'driving'}/{path}?{query}"


def _download(client: "httpx.Client", url: str, timeout: float) -> tuple[int, bytes]:
    deadline = time.monotonic() + timeout
    body = bytearray()
    with client.stream("GET", url, timeout=timeout) as response:
        for chunk in response.iter_bytes():
            body += chunk
            if time.monotonic() > deadline:
                raise TimeoutError
            if len(body) > _LARGEST_REPLY:
                raise RoadServiceError("the reply is far larger than a table can be.")
    return response.status_code, bytes(body)


def _reply(status: int, body: bytes, expected: Sequence[str]) -> dict[str, Any]:
    try:
        reply = json.loads(body)
    except (ValueError, RecursionError):
        reply = None
    code = reply.get("code") if isinstance(reply, dict) else None
    if code == "TooBig" or status == 414:
        raise _TooBig
    if code is None:
        raise RoadServiceError(f"the answer (HTTP status {status}) is not one of OSRM's.")
    if code not in ("Ok", *expected):
        raise RoadServiceError(refusal_text("OSRM", code, reply.get("message")))
    return dict(reply)


def _block(reply: dict[str, Any], kind: str, shape: tuple[int, int]) -> Floats:
    try:
        block = np.array(reply.get(kind), dtype=float)
    except (TypeError, ValueError, OverflowError):
        block = np.empty(0)
    if block.shape != shape:
        raise RoadServiceError(f"the reply holds no {shape[0]} by {shape[1]} table of {kind}.")
    # null, which means that no road joins the pair, has become NaN.
    return np.where(np.isnan(block), np.inf, block)
