"""`--map`, and the roads that a command works with."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from routeproof_cli.terminal import say

if TYPE_CHECKING:
    from routeproof.formats.roads.network import RoadNetwork


def add_map_flag(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--map",
        type=Path,
        metavar="FILE",
        help="Plan on the roads of this OpenStreetMap file, such as region.osm.pbf. "
        "Default: ROUTEPROOF_MAP.",
    )


def map_of(arguments: argparse.Namespace) -> Path | None:
    named = arguments.map or os.environ.get("ROUTEPROOF_MAP")
    return Path(named) if named else None


@contextmanager
def roads_of(arguments: argparse.Namespace) -> Iterator["RoadNetwork | None"]:
    """The flag goes before all that the environment names."""
    url = None if arguments.map else os.environ.get("ROUTEPROOF_OSRM_URL")
    map_file = map_of(arguments)
    if not (url or map_file):
        yield None
        return
    from routeproof.formats.roads.osrm_roads import OsrmRoads

    is_quiet = getattr(arguments, "quiet", False)
    with OsrmRoads(url, map_file, (lambda _: None) if is_quiet else say) as roads:
        yield roads
