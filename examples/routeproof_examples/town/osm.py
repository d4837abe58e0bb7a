"""The town as an OpenStreetMap file."""

from pathlib import Path
from typing import Any

import osmium
from osmium.osm.mutable import Node, Way

from routeproof_examples.town.layout import generate_town

_STAMP: dict[str, Any] = {"version": 1, "timestamp": "2026-01-01T00:00:00Z"}
"""Nominatim takes the age of its data from the objects."""


def write_map(path: Path, seed: int = 1) -> Path:
    """The name's ending, `.osm` or `.osm.pbf`, chooses the format."""
    town = generate_town(seed)
    points = dict.fromkeys(point for way in town.ways for point in way.points)
    ids = {point: number for number, point in enumerate(points, 1)}
    nodes = [*((point, {}) for point in points), *town.places]
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for number, ((lat, lon), tags) in enumerate(nodes, 1):
            writer.add_node(Node(id=number, location=(lon, lat), tags=tags, **_STAMP))
        for number, way in enumerate(town.ways, 1):
            members = [ids[point] for point in way.points]
            writer.add_way(Way(id=number, nodes=members, tags=way.tags, **_STAMP))
    return path
