"""The roads of OSRM: from the operator's servers, from a map file, or some profiles from each."""

import os
import time
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np

from routeproof.arrays import Floats
from routeproof.formats.osrm import OsrmClient, servers_by_profile
from routeproof.formats.roads.network import Line, Point
from routeproof.formats.roads.table import RoadTable
from routeproof.formats.roads.table_files import kept_table
from routeproof.model.roads import PROFILES
from routeproof.runtime.osrm.graphs import Graph, Report, check_map, map_digest
from routeproof.runtime.osrm.programs import find_programs
from routeproof.runtime.osrm.server import LARGEST_TABLE, Server

_TABLES_KEPT = 4
_LEGS_KEPT = 10_000
_TRUSTED_SECONDS = 600
"""Another's server may get new speeds, which leave its graph's checksum as it was."""


class OsrmRoads:
    """Nothing is built or started until a profile is first asked for."""

    def __init__(
        self,
        osrm_url: str | None = None,
        map_file: str | os.PathLike[str] | None = None,
        report: Report = lambda _: None,
        *,
        remember: bool = False,
    ) -> None:
        """With `remember`, what the operator's servers said is kept too. That suits a service."""
        urls = servers_by_profile(osrm_url) if osrm_url else {}
        self._clients = {name: OsrmClient(_always(url)) for name, url in urls.items()}
        self._servers: dict[str, Server] = {}
        self._map = None if map_file is None else Path(map_file)
        self._report, self._remembers = report, remember
        self._table = lru_cache(_TABLES_KEPT)(self._fetch_table)
        self._leg = lru_cache(_LEGS_KEPT)(self._fetch_leg)
        if self._map:
            self._add_map(self._map)

    def _add_map(self, path: Path) -> None:
        check_map(path)
        if missing := [profile for profile in PROFILES if profile not in self._clients]:
            programs, digest = find_programs(), map_digest(path)
            for profile in missing:
                server = Server(programs, Graph(programs, path, digest, profile), self._report)
                self._servers[profile] = server
                self._clients[profile] = OsrmClient(server.url, LARGEST_TABLE, is_ours=True)

    @property
    def profiles(self) -> tuple[str, ...]:
        return tuple(sorted(self._clients, key=lambda profile: profile != "car"))

    def start(self) -> None:
        """Makes the usual profile ready, so that a bad map shows at once."""
        if server := self._servers.get(self.profiles[0]):
            server.url()

    def table(self, profile: str, points: Sequence[Point]) -> RoadTable:
        client = self._clients[profile]
        if server := self._servers.get(profile):
            server.graph.mark_used()
            return kept_table(server.graph.folder, points, lambda: client.table(points))
        if edition := self._edition(profile, points[0]):
            return self._table(profile, edition, tuple(points))
        return client.table(points)

    def legs(self, profile: str, pairs: Sequence[tuple[Point, Point]]) -> list[Line | None]:
        edition = self._edition(profile, pairs[0][0]) if pairs else None
        fetch = self._leg if edition else self._fetch_leg
        lines = (fetch(profile, edition, *pair) for pair in pairs)
        return [None if line is None else line.tolist() for line in lines]

    def close(self) -> None:
        """Ends the servers of our own. They start again if they are needed."""
        for server in self._servers.values():
            server.close()
        for client in self._clients.values():
            client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _edition(self, profile: str, near: Point) -> str | None:
        """What changes when the roads do. None where that cannot be told, and nothing is kept."""
        if profile in self._servers:
            return "ours"
        if self._remembers and (mark := self._clients[profile].graph_mark(near)):
            return f"{mark} {time.monotonic() // _TRUSTED_SECONDS}"
        return None

    def _fetch_table(self, profile: str, edition: str, points: tuple[Point, ...]) -> RoadTable:
        return self._clients[profile].table(points)

    def _fetch_leg(
        self, profile: str, edition: str | None, tail: Point, head: Point
    ) -> Floats | None:
        line = self._clients[profile].leg(tail, head)
        return None if line is None else np.asarray(line)


def _always(url: str) -> Callable[[], str]:
    return lambda: url
