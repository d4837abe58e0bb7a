"""Indexes a map file. The service runs this as a process of its own: `python -m … MAP INDEX`."""

import fcntl
import os
import shutil
import signal
import sqlite3
import sys
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from routeproof.errors import InputError
from routeproof_api.streets import cutting, index, reading
from routeproof_api.streets.encoding import encoded
from routeproof_api.streets.kinds import COAST
from routeproof_api.streets.sea import sea_tiles, sea_within

_SMALL_MAP_BYTES = 2**22
"""A larger map yields the processor to jobs. A small one is awaited by whoever looks at it."""
_MOST_EMPTY = 100
"""How many times larger than its shapes a map may be, as around an island."""
_ORDER = "Nodes must come first, and ids be positive and ascending: `osmium sort` and `renumber`."
_ADD_PIECE = "INSERT INTO scratch.pieces VALUES (?, ?, ?, ?)"


def build(map_file: Path, target: Path) -> None:
    """The index gets its name only once it is whole, and one process at a time builds it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_suffix(".building")
    with target.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if index.read_bounds(target):
            return
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            with closing(sqlite3.connect(scratch / "index")) as database:
                _fill(database, map_file, scratch)
            (scratch / "index").replace(target)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _fill(database: sqlite3.Connection, map_file: Path, scratch: Path) -> None:
    """Pieces go to disk as they are cut, and come back a tile at a time, so memory holds few."""
    database.execute("ATTACH ? AS scratch", [str(scratch / "pieces")])
    database.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA scratch.synchronous = OFF;"
        f"CREATE TABLE scratch.pieces (key, kind, name, shape); {index.SCHEMA}"
    )
    coasts: list[BaseGeometry] = []
    covered: BaseGeometry = shapely.Polygon()
    for batch in reading.batches(map_file, scratch):
        coasts += [s for s, kind in zip(batch.shapes, batch.kinds, strict=True) if kind is COAST]
        pieces = (piece for piece in cutting.pieces(batch) if piece[1] != COAST.name)
        database.executemany(_ADD_PIECE, pieces)
        covered = shapely.GeometryCollection([covered, *batch.shapes]).envelope
    if not covered.area:
        raise InputError(f"It holds no streets, or is not in order. {_ORDER}")
    frame = _frame(reading.stated_frame(map_file), covered)
    for key, shape in sea_tiles(sea_within(frame, coasts)):
        if shape is None:
            database.execute("INSERT INTO open_sea VALUES (?)", [key])
        else:
            database.execute(_ADD_PIECE, [key, "sea", "", shape])
    database.execute("CREATE INDEX scratch.by_tile ON pieces (key)")
    in_order = database.execute("SELECT * FROM scratch.pieces ORDER BY key")
    for key, own in groupby(in_order, itemgetter(0)):
        content = encoded(key, own, index.is_open_sea(database, *index.tile_of(key)))
        database.execute("INSERT INTO tiles VALUES (?, ?)", [key, content])
    left, top, right, bottom = frame.bounds
    bounds = [*reading.in_degrees(left, bottom), *reading.in_degrees(right, top)]
    database.execute("INSERT INTO bounds VALUES (?, ?, ?, ?)", bounds)
    database.commit()


def _frame(stated: shapely.Polygon | None, covered: BaseGeometry) -> shapely.Polygon:
    """A header is believed where it fits the shapes. Some still state the whole planet."""
    fits = stated and stated.intersects(covered) and stated.area < _MOST_EMPTY * covered.area
    return stated if stated and fits else shapely.box(*covered.bounds)


if __name__ == "__main__":
    if Path(sys.argv[1]).stat().st_size > _SMALL_MAP_BYTES:
        os.nice(10)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # Leaves no scratch files.
    build(Path(sys.argv[1]), Path(sys.argv[2]))
