"""The real OSRM server on loopback, and a small town for it to route in."""

import shutil
import subprocess
from pathlib import Path

from routeproof.errors import InputError
from routeproof.runtime.osrm.programs import Programs, find_programs
from tests.support.servers import PATIENCE, Server, free_port, unavailable

SOUTH, WEST, BLOCK = 47.0, 9.0, 0.01
"""The town's corner, and the degrees between its streets."""
STREETS = 5
ISLAND = (SOUTH, WEST + 10 * BLOCK)
"""The west end of a street that no other street joins."""
NORTH_METRES, EAST_METRES = 111_171 * BLOCK, 76_056 * BLOCK
"""A block's sides, on the WGS 84 ellipsoid at 47 degrees north."""


def at(north, east):
    """A position, in blocks from the town's corner."""
    return SOUTH + north * BLOCK, WEST + east * BLOCK


def day_in_town(depot, *customers, **more):
    """Native JSON for crossings, given in blocks. The customers are a, b, c and so on."""
    places = [dict(zip(("lat", "lon"), at(*each), strict=True)) for each in (depot, *customers)]
    stops = [{"id": chr(97 + n), "demand": 1, **place} for n, place in enumerate(places[1:])]
    return {"capacity": 9, "depot": places[0], "customers": stops, **more}


def write_town(path: Path) -> Path:
    """A grid of two-way streets, but the southernmost is one-way to the east. And the island.

    A cycle path cuts across the north-east block.
    """
    grid = [[(SOUTH + r * BLOCK, WEST + c * BLOCK) for c in range(STREETS)] for r in range(STREETS)]
    ways = [*grid, *map(list, zip(*grid, strict=True)), [ISLAND, (SOUTH, ISLAND[1] + BLOCK)]]
    nodes = {point: n for n, point in enumerate(sorted({p for way in ways for p in way}), 1)}
    lines = [f'<node id="{n}" lat="{lat:.6f}" lon="{lon:.6f}"/>' for (lat, lon), n in nodes.items()]
    for number, way in enumerate(ways, 1):
        members = "".join(f'<nd ref="{nodes[point]}"/>' for point in way)
        one_way = '<tag k="oneway" v="yes"/>' * (number == 1)
        lines.append(
            f'<way id="{number}">{members}<tag k="highway" v="residential"/>{one_way}</way>'
        )
    across = "".join(f'<nd ref="{nodes[grid[at][at]]}"/>' for at in (-2, -1))
    tags = '<tag k="highway" v="cycleway"/><tag k="foot" v="yes"/>'
    lines.append(f'<way id="{len(ways) + 1}">{across}{tags}</way>')
    path.write_text('<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n")
    return path


def osrm_programs() -> Programs:
    try:
        return find_programs()
    except InputError as error:
        unavailable(str(error))


class Osrm(Server):
    """Builds the map for cars in `folder`, and serves it."""

    def __init__(self, map_file: Path, folder: Path, *flags: str, port: int | None = None) -> None:
        found = osrm_programs()
        programs = found.home / "bin"
        copy = shutil.copy(map_file, folder / f"map{''.join(map_file.suffixes)}")
        profile = found.profile("car")
        extract = ["osrm-extract", "-p", profile, copy]
        for program, *arguments in (extract, ["osrm-contract", folder / "map.osrm"]):
            command = [programs / str(program), "--threads", "1", *arguments]
            subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE)
        port = port or free_port()
        self.url = f"http://127.0.0.1:{port}"
        serve = [str(programs / "osrm-routed"), "--ip", "127.0.0.1", "--port", str(port), *flags]
        super().__init__([*serve, "--threads", "1", "map.osrm"], folder / "osrm.log", cwd=folder)

    def is_ready(self) -> bool:
        return "running and waiting for requests" in self.output()
