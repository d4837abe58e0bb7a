"""The sea. OpenStreetMap has only coastlines, which run with the land on their left."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeproof_api.streets.cutting import clipped, frame_of, tolerance
from routeproof_api.streets.index import LEVELS, tile_key

_BESIDE = 1e-10
"""About 4 mm."""


def sea_within(frame: shapely.Polygon, coasts: list[BaseGeometry]) -> BaseGeometry:
    """Coasts divide the frame into faces. A face is sea where most of its coast says so."""
    merged = shapely.line_merge(shapely.MultiLineString(coasts), directed=True)  # type: ignore[arg-type]
    lines = shapely.get_parts(shapely.intersection(merged, frame.buffer(_BESIDE)))
    lines = lines[(shapely.get_dimensions(lines) == 1) & ~shapely.is_empty(lines)]
    if not len(lines):
        return shapely.Polygon()
    edges = shapely.union_all([frame.exterior, *lines, *_closures(frame, list(lines))])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    shapely.prepare(faces)
    votes = np.zeros(len(faces))
    sides = np.concatenate([_sides(line) for line in lines])
    tree = shapely.STRtree(np.asarray(shapely.points(sides[:, :2])))
    face, side = tree.query(faces, predicate="contains")
    np.add.at(votes, face, sides[side, 2])
    return shapely.MultiPolygon(list(faces[votes > 0]))


def _closures(frame: shapely.Polygon, lines: list[shapely.LineString]) -> Iterator[BaseGeometry]:
    """An extract's coast breaks off inside its frame. It goes on to the frame, or over a gap to the
    next piece if that is nearer."""
    broken = [line for line in lines if not line.is_closed]
    starts, ends = (shapely.get_point(broken, index) for index in (0, -1))
    outside = frame.buffer(2 * _BESIDE, join_style="mitre").exterior
    for own, others in ((ends, starts), (starts, ends)):
        tree = shapely.STRtree(others)
        for point in own:
            other = others[tree.nearest(point)]
            is_gap = point.distance(other) < point.distance(outside) / 4
            yield shapely.shortest_line(point, other if is_gap else outside)


def _sides(line: shapely.LineString) -> np.ndarray:
    """Points beside some of a coast's segments, each with a vote: its length, positive at sea."""
    points = shapely.get_coordinates(line)
    every = max(1, len(points) // 200)
    steps, middles = np.diff(points, axis=0)[::every], ((points[1:] + points[:-1]) / 2)[::every]
    lengths = np.hypot(*steps.T).clip(min=_BESIDE)[:, None]
    seawards = _BESIDE * steps[:, ::-1] * [-1, 1] / lengths  # To the right, as y points south.
    votes = lengths * every
    return np.block([[middles + seawards, votes], [middles - seawards, -votes]])


def sea_tiles(
    sea: BaseGeometry, level: int = 0, x: int = 0, y: int = 0
) -> Iterator[tuple[int, bytes | None]]:
    """Each tile's key and its sea as WKB. None is open sea, in that tile and all within it."""
    frame = frame_of(level, range(x, x + 1), range(y, y + 1))
    part = clipped(sea, frame)
    if part.is_empty:
        return
    if part.area >= shapely.box(*frame).area * (1 - 1e-9):
        yield tile_key(level, x, y), None
        return
    if level in LEVELS:
        yield tile_key(level, x, y), part.simplify(tolerance(level), preserve_topology=False).wkb
    if level < LEVELS[-1]:
        for across, down in ((0, 0), (0, 1), (1, 0), (1, 1)):
            yield from sea_tiles(part, level + 1, 2 * x + across, 2 * y + down)
