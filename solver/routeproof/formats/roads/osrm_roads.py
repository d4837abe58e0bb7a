"""The roads of OSRM: from the operator's servers, from a map file, or some profiles from each."""

import os
import time
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.osrm import OsrmClient, servers_by_profile
from routeproof.formats.roads.network import Line, Point
from routeproof.formats.roads.table import RoadTable
from routeproof.formats.roads.table_files import kept_table
from routeproof.model.roads import PROFILES, digest
from routeproof.runtime.osrm.graphs import Graph, Report, check_map, map_digest
from routeproof.runtime.osrm.programs import find_programs
from routeproof.runtime.osrm.server import LARGEST_TABLE, Server

_TABLES_KEPT = 4
_LEGS_KEPT = 10_000
_LEGS_AT_ONCE = 4
_TRUSTED_SECONDS = 300
_SAMPLE = 16
"""Another's server does not say when its map changes. So its table is kept only briefly, and only
while it gives the same legs between this many of the stops."""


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
        if not self._remembers or len(points) <= _SAMPLE:
            return self._fetch_table(profile, None, points)
        sample = client.table(points[:: -(-len(points) // _SAMPLE)]).matrices
        return self._table(profile, (_period(), digest([*sample.values()])), tuple(points))

    def legs(self, profile: str, pairs: Sequence[tuple[Point, Point]]) -> list[Line | None]:
        is_ours = profile in self._servers
        if is_ours and pairs:
            # Here, since Ctrl-C would not reach a thread that builds it.
            self._servers[profile].graph.built(self._report)
        fetch = self._leg if is_ours or self._remembers else self._fetch_leg
        edition = None if is_ours else _period()
        failures: list[InputError] = []

        def line_of(pair: tuple[Point, Point]) -> Line | None:
            if failures:  # Each further leg would wait as long for the same.
                raise failures[0]
            try:
                line = fetch(profile, edition, *pair)
            except InputError as error:
                failures.append(error)
                raise
            return None if line is None else list(line.tolist())

        with ThreadPoolExecutor(_LEGS_AT_ONCE) as pool:
            return list(pool.map(line_of, pairs))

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

    # `edition` is only a part of the key under which the answer is kept.
    def _fetch_table(self, profile: str, edition: Hashable, points: Sequence[Point]) -> RoadTable:
        self._leg.cache_clear()  # Lines are never older than the table that a plan was made on.
        return self._clients[profile].table(points)

    def _fetch_leg(
        self, profile: str, edition: Hashable, tail: Point, head: Point
    ) -> Floats | None:
        line = self._clients[profile].leg(tail, head)
        return None if line is None else np.asarray(line)


def _period() -> float:
    return time.monotonic() // _TRUSTED_SECONDS


def _always(url: str) -> Callable[[], str]:
    return lambda: url
