"""Tables that are kept in their graph's folder, so that none can serve another map or profile."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from routeproof.formats.roads.network import Point
from routeproof.formats.roads.table import KINDS, RoadTable

MOST_BYTES = 256 * 2**20
MOST_TABLES = 200
"""For each graph. Those that were used longest ago go first."""


def kept_table(graph: Path, points: Sequence[Point], fetch: Callable[[], RoadTable]) -> RoadTable:
    """A cache that cannot be read or written only costs time."""
    path = graph / "tables" / f"{hashlib.sha256(np.array(points).tobytes()).hexdigest()}.npz"
    with contextlib.suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
        return _load(path)
    table = fetch()
    with contextlib.suppress(OSError):
        _save(path, table)
        _trim(path.parent)
    return table


def _load(path: Path) -> RoadTable:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
        table = RoadTable("OSRM", {kind: saved[kind] for kind in KINDS}, sources=saved["sources"])
    with contextlib.suppress(OSError):
        os.utime(path)
    return table


def _save(path: Path, table: RoadTable) -> None:
    assert table.sources is not None
    path.parent.mkdir(exist_ok=True)
    distances, durations = (table.matrices[kind] for kind in KINDS)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
        np.savez(file, sources=table.sources, distances=distances, durations=durations)
    Path(file.name).replace(path)


def _trim(folder: Path) -> None:
    newest_first = sorted(folder.iterdir(), key=lambda path: -path.stat().st_mtime_ns)
    size = 0
    for count, path in enumerate(newest_first, 1):
        size += path.stat().st_size
        if size > MOST_BYTES or count > MOST_TABLES:
            path.unlink()
