"""The shapes of a map file, a batch at a time, in a square world from 0 to 1 with north at 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from numpy.typing import NDArray
from osmium.filter import KeyFilter

from routeproof_api.streets import kinds

Shapes = NDArray[Any]
"""Shapely's geometries."""

_BATCH_BYTES = 4 * 2**20
_POLE = 85.0511
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Batch:
    kinds: list[kinds.Kind]
    names: list[str]
    shapes: Shapes


def projected(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Longitudes and latitudes in Web Mercator."""
    north = np.arcsinh(np.tan(np.radians(positions[:, 1].clip(-_POLE, _POLE))))
    return np.column_stack([positions[:, 0] / 360 + 0.5, 0.5 - north / (2 * np.pi)])


def in_degrees(x: float, y: float) -> tuple[float, float]:
    """Latitude and longitude."""
    return float(np.degrees(np.arctan(np.sinh((0.5 - y) * 2 * np.pi)))), (x - 0.5) * 360


def stated_frame(path: Path) -> shapely.Polygon | None:
    """What the file's header says it covers. Ways may reach far beyond."""
    box = osmium.FileProcessor(path).header.box()
    if not box.valid() or not box.size():
        return None
    low, high = box.bottom_left, box.top_right
    return shapely.transform(shapely.box(low.lon, low.lat, high.lon, high.lat), projected)


def batches(path: Path, scratch: Path) -> Iterator[Batch]:
    found: list[tuple[kinds.Kind, str, str]] = []
    size = 0
    for feature in _features(path, scratch):
        found.append(feature)
        size += len(feature[2])
        if size > _BATCH_BYTES:
            yield _batch(found)
            found, size = [], 0
    if found:
        yield _batch(found)


def _batch(found: list[tuple[kinds.Kind, str, str]]) -> Batch:
    shapes = shapely.from_wkb([bytes.fromhex(wkb) for _, _, wkb in found], on_invalid="ignore")
    return Batch([f[0] for f in found], [f[1] for f in found], shapely.transform(shapes, projected))


def _features(path: Path, scratch: Path) -> Iterator[tuple[kinds.Kind, str, str]]:
    reader = (
        osmium.FileProcessor(path)
        # The nodes' positions are most of a map, so they stay on disk.
        .with_locations(f"sparse_file_array,{scratch / 'nodes'}")
        .with_areas(KeyFilter(*kinds.AREAS))
        .with_filter(osmium.filter.EntityFilter(~osmium.osm.RELATION))
        .with_filter(_only(kinds.PLACES, osmium.osm.NODE))
        .with_filter(_only(kinds.LINES, osmium.osm.WAY))
        .with_filter(_only(kinds.AREAS, osmium.osm.AREA))
    )
    factory = osmium.geom.WKBFactory()
    for item in reader:
        tags = item.tags
        if isinstance(item, osmium.osm.Area):
            if (kind := kinds.kind_of(tags, kinds.AREAS)) and item.num_rings()[0]:
                yield kind, "", factory.create_multipolygon(item)
        elif isinstance(item, osmium.osm.Way):
            if kind := kinds.line_kind(tags):
                yield from ((kind, _name(tags), line) for line in _lines(item, factory))
        elif isinstance(item, osmium.osm.Node):
            kind = kinds.kind_of(tags, kinds.PLACES)
            if kind and item.location.valid() and (name := _name(tags)):
                yield kind, name, factory.create_point(item)


def _only(table: kinds.Table, entity: osmium.osm.osm_entity_bits) -> KeyFilter:
    """Drops the entities that the table has no key of, before they reach Python."""
    keys = KeyFilter(*table)
    keys.enable_for(entity)
    return keys


def _name(tags: kinds.Tags) -> str:
    return (tags.get("name") or "")[:_LONGEST_NAME]


def _lines(way: osmium.osm.Way, factory: osmium.geom.WKBFactory) -> list[str]:
    try:
        return [factory.create_linestring(way)]
    except (osmium.InvalidLocationError, RuntimeError):
        # An extract may lack the nodes beyond its edge. What it has of the way is still drawn.
        runs: list[list[tuple[float, float]]] = [[]]
        for node in way.nodes:
            if node.location.valid():
                runs[-1].append((node.lon, node.lat))
            elif runs[-1]:
                runs.append([])
        return [shapely.LineString(run).wkb_hex for run in runs if len(set(run)) > 1]
