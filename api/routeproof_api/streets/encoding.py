"""Puts a tile together from its pieces."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely

from routeproof_api.streets.cutting import Piece, tolerance
from routeproof_api.streets.index import EXTENT, LEVELS, WHOLE_TILE, packed, tile_of
from routeproof_api.streets.reading import Shapes

_FIRST_LEVEL_WITH_STREET_NAMES = 12
_MOST_POINTS_OF_A_KIND = 60_000
"""In a tile that has closer ones. Past it the smallest shapes go, so that a city paints quickly."""


def encoded(key: int, pieces: Iterable[Piece], is_at_sea: bool) -> bytes:
    level, x, y = tile_of(key)
    by_kind: dict[str, list[Piece]] = defaultdict(list)
    for piece in pieces:
        by_kind[piece[1]].append(piece)
    shapes = {"sea": [WHOLE_TILE]} if is_at_sea else {}
    names = {}
    for kind, own in by_kind.items():
        parts, source = shapely.get_parts(shapely.from_wkb([p[3] for p in own]), return_index=True)
        labels = np.array([piece[2] for piece in own], dtype=object)[source]
        dimension = shapely.get_dimensions(parts).max(initial=0)
        is_kept = (shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)
        parts, labels = parts[is_kept], labels[is_kept]
        if not len(parts):
            continue
        if dimension == 1:
            if level < _FIRST_LEVEL_WITH_STREET_NAMES:
                labels[:] = ""
            parts, labels = _joined(parts, labels, level)
        if dimension and level < LEVELS[-1]:
            parts, labels = _largest(parts, labels)
        if dimension == 2:
            # Holes run against their outlines, and so stay empty when all are filled at once.
            parts = shapely.get_rings(shapely.orient_polygons(parts))
        shapes[kind] = _steps(parts, level, x, y)
        if any(labels):
            names[kind] = labels.tolist()
    return packed(shapes, names)


def _joined(lines: Shapes, names: Shapes, level: int) -> tuple[Shapes, Shapes]:
    """A street comes in many short ways, and its name needs a long one."""
    distinct, groups = np.unique(names, return_inverse=True)
    order = np.argsort(groups, kind="stable")
    streets = shapely.line_merge(shapely.multilinestrings(lines[order], indices=groups[order]))
    parts, source = shapely.get_parts(streets, return_index=True)
    return shapely.simplify(parts, tolerance(level), preserve_topology=False), distinct[source]


def _largest(parts: Shapes, names: Shapes) -> tuple[Shapes, Shapes]:
    order = np.argsort(-shapely.length(parts), kind="stable")
    points = shapely.get_num_coordinates(parts[order]).cumsum()
    kept = order[: max(1, int((points <= _MOST_POINTS_OF_A_KIND).sum()))]
    return parts[kept], names[kept]


def _steps(parts: Shapes, level: int, x: int, y: int) -> list[list[int]]:
    points = np.rint((shapely.get_coordinates(parts) * 2**level - (x, y)) * EXTENT).astype(int)
    starts = np.concatenate([[0], shapely.get_num_coordinates(parts).cumsum()])
    steps = np.diff(points, axis=0, prepend=0)
    steps[starts[:-1]] = points[starts[:-1]]
    flat = steps.ravel().tolist()
    return [flat[start:end] for start, end in pairwise((2 * starts).tolist())]
