"""A map's tiles in an SQLite file, ready to send.

A tile is gzipped JSON. `shapes` has a list of lines or rings for each kind: the first point, and
the steps to the next, in `extent`ths of the tile's side. `names` has their names in the same order.
"""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

FORMAT = 2
"""Raised with any change to what tiles hold, so that maps are indexed anew."""
LEVELS = (4, 6, 8, 10, 12, 14)
EXTENT = 8192
WHOLE_TILE = [-EXTENT, -EXTENT, 3 * EXTENT, 0, 0, 3 * EXTENT, -3 * EXTENT, 0]
"""And beyond it, or a seam would show."""
SCHEMA = """
CREATE TABLE tiles (key INTEGER PRIMARY KEY, content BLOB);
CREATE TABLE open_sea (key INTEGER PRIMARY KEY);
CREATE TABLE bounds (south, west, north, east);
"""

Bounds = tuple[float, float, float, float]
"""South, west, north and east."""


def tile_key(level: int, x: int, y: int) -> int:
    return level << 40 | x << 20 | y


def tile_of(key: int) -> tuple[int, int, int]:
    return key >> 40, key >> 20 & 2**20 - 1, key & 2**20 - 1


def packed(shapes: dict[str, list[list[int]]], names: dict[str, list[str]]) -> bytes:
    tile = {"extent": EXTENT, "shapes": shapes, "names": names}
    return gzip.compress(json.dumps(tile, separators=(",", ":")).encode(), 5, mtime=0)


def is_open_sea(index: sqlite3.Connection, level: int, x: int, y: int) -> bool:
    keys = [tile_key(level - up, x >> up, y >> up) for up in range(level + 1)]
    query = "SELECT 1 FROM open_sea WHERE key IN (SELECT value FROM json_each(?))"
    return index.execute(query, [json.dumps(keys)]).fetchone() is not None


def _reading(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1&mode=ro", uri=True))


def read_bounds(path: Path) -> Bounds | None:
    """None if there is no whole index."""
    try:
        with _reading(path) as index:
            bounds: Bounds | None = index.execute("SELECT * FROM bounds").fetchone()
            return bounds
    except sqlite3.Error:
        return None


def read_tile(path: Path, level: int, x: int, y: int) -> bytes:
    with _reading(path) as index:
        query = "SELECT content FROM tiles WHERE key = ?"
        if row := index.execute(query, [tile_key(level, x, y)]).fetchone():
            return bytes(row[0])
        return packed({"sea": [WHOLE_TILE]} if is_open_sea(index, level, x, y) else {}, {})
