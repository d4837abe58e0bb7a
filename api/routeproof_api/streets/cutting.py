"""Cuts shapes into the tiles of each zoom level, with the detail that can be seen there."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeproof_api.streets.index import EXTENT, LEVELS, tile_key
from routeproof_api.streets.reading import Batch

Piece = tuple[int, str, str, bytes]
"""A tile's key, a kind, a name, and a shape as WKB."""

_OVERLAP = 1 / 48
"""Of a tile's side. A road just outside still shows half its width inside."""
_FINEST_DETAIL = 1 / 1500
_SMALLEST_AREA = (1 / 300) ** 2


def tolerance(level: int) -> float:
    # The last level is enlarged for all closer views.
    return (1 / EXTENT if level == LEVELS[-1] else _FINEST_DETAIL) / 2.0**level


def pieces(batch: Batch) -> Iterator[Piece]:
    first_levels = np.array([kind.level for kind in batch.kinds])
    is_area, areas = shapely.get_dimensions(batch.shapes) == 2, shapely.area(batch.shapes)
    for level in LEVELS:
        is_seen = ~is_area | (areas * 4**level > _SMALLEST_AREA) | (level == LEVELS[-1])
        chosen = np.flatnonzero((first_levels <= level) & is_seen)
        shapes = shapely.simplify(batch.shapes[chosen], tolerance(level), preserve_topology=False)
        is_left = shapely.get_num_coordinates(shapes) > 0
        chosen, shapes = chosen[is_left], shapes[is_left]
        reach = shapely.bounds(shapes) * 2**level + np.array([-1, -1, 1, 1]) * _OVERLAP
        spans = reach.astype(int).clip(0, 2**level - 1).tolist()
        for place, shape, wkb, (left, top, right, bottom) in zip(
            chosen.tolist(), shapes, shapely.to_wkb(shapes), spans, strict=True
        ):
            kind, name = batch.kinds[place].name, batch.names[place]
            if left == right and top == bottom:
                yield tile_key(level, left, top), kind, name, wkb
                continue
            for x, y, part in _parts(shape, level, range(left, right + 1), range(top, bottom + 1)):
                yield tile_key(level, x, y), kind, name, part.wkb


def _parts(
    shape: BaseGeometry, level: int, columns: range, rows: range
) -> Iterator[tuple[int, int, BaseGeometry]]:
    """Halves the block each time, so that a large forest is not cut whole for each tile."""
    if len(columns) == len(rows) == 1:
        yield columns[0], rows[0], shape
        return
    if len(columns) > len(rows):
        halves = [(columns[: len(columns) // 2], rows), (columns[len(columns) // 2 :], rows)]
    else:
        halves = [(columns, rows[: len(rows) // 2]), (columns, rows[len(rows) // 2 :])]
    for half in halves:
        if not (part := clipped(shape, frame_of(level, *half))).is_empty:
            yield from _parts(part, level, *half)


def frame_of(level: int, columns: range, rows: range) -> tuple[float, float, float, float]:
    side = 0.5**level
    return (
        (columns.start - _OVERLAP) * side,
        (rows.start - _OVERLAP) * side,
        (columns.stop + _OVERLAP) * side,
        (rows.stop + _OVERLAP) * side,
    )


def clipped(shape: BaseGeometry, frame: tuple[float, float, float, float]) -> BaseGeometry:
    try:
        return shapely.clip_by_rect(shape, *frame)
    except shapely.errors.GEOSException:
        # The quick way fails on a ring that crosses itself.
        mended = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        return shapely.intersection(mended, shapely.box(*frame))
