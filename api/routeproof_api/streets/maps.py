"""The maps that the service has streets of: the operator's, and the example town's."""

import contextlib
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from routeproof.errors import InputError
from routeproof.runtime.osrm.graphs import cache_folder, map_digest, unused
from routeproof_api.streets import index
from routeproof_examples import town
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)

_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def osm_tile_url(settings: Settings) -> str | None:
    """What the page may offer to load. It does not where the operator has given a map or tiles."""
    is_offered = settings.osm_tiles and not (settings.map or settings.tile_url)
    return _OSM_TILES if is_offered else None


class StreetMap:
    """Its index is built by another process, which has its own memory and yields the processor."""

    def __init__(self, map_file: Path, folder: Path) -> None:
        self.id = f"{map_digest(map_file)}-{index.FORMAT}"
        self.path = folder / f"{self.id}.sqlite"
        self.bounds = index.read_bounds(self.path)
        """None until it is indexed."""
        self.has_failed = False
        self._map_file = map_file
        self._lock = threading.Lock()
        self._builder: subprocess.Popen[str] | None = None
        self._is_closed = False
        with contextlib.suppress(OSError):
            os.utime(self.path)

    def prepare(self) -> None:
        """Starts on the index, unless there is one or it is under way."""
        with self._lock:
            if self.bounds or self._builder or self.has_failed or self._is_closed:
                return
            log.info("Indexing the streets of %s. This is done only once.", self._map_file.name)
            module = f"{__package__}.build"
            self._builder = subprocess.Popen(
                [sys.executable, "-P", "-m", module, self._map_file, self.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
                # SQLite sorts in /tmp otherwise, which may be memory.
                env={**os.environ, "SQLITE_TMPDIR": str(self.path.parent)},
            )
            threading.Thread(target=self._await, args=[self._builder], daemon=True).start()

    def _await(self, builder: subprocess.Popen[str]) -> None:
        started, name = time.monotonic(), self._map_file.name
        said = builder.communicate()[1].strip().rpartition("\n")[2]
        with self._lock:
            self.bounds, self._builder = index.read_bounds(self.path), None
            self.has_failed = self.bounds is None
        if self.bounds:
            log.info("Indexed the streets of %s in %.0f s.", name, time.monotonic() - started)
            for old in unused(self.path.parent.glob("*.sqlite")):
                with contextlib.suppress(OSError):
                    old.unlink()
        elif not self._is_closed:
            cause = said or f"The process ended with status {builder.returncode}."
            log.error("The streets of %s cannot be indexed. %s", name, cause)

    def tile(self, level: int, x: int, y: int) -> bytes | None:
        """None while there is no index."""
        if self.bounds and not self.path.exists():
            self.bounds = None  # The cache has been emptied.
        self.prepare()
        return index.read_tile(self.path, level, x, y) if self.bounds else None

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            if self._builder:
                self._builder.terminate()


def _kept_in() -> Path:
    return cache_folder() / "streets"


def _can_keep() -> bool:
    """A service often runs as a user with no home, or on a read-only disk."""
    try:
        folder = _kept_in()
    except InputError:
        return False
    nearest = next(each for each in (folder, *folder.parents) if os.access(each, os.F_OK))
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def _temporary_folder() -> tempfile.TemporaryDirectory[str] | None:
    with contextlib.suppress(OSError):
        return tempfile.TemporaryDirectory(prefix="routeproof-", ignore_cleanup_errors=True)
    return None


class Streets:
    def __init__(self, map_file: Path | None) -> None:
        # The town's index is small enough to make at each start.
        self._for_now = None if _can_keep() else _temporary_folder()
        folder = Path(self._for_now.name) if self._for_now else _kept_in()
        self._town = StreetMap(town.MAP, folder)
        self._own = StreetMap(map_file, _kept_in()) if map_file else None
        self._all = [self._town, *filter(None, [self._own])]

    def start(self) -> None:
        """The town is small enough to wait until someone looks at it."""
        if self._own:
            self._own.prepare()

    def close(self) -> None:
        for each in self._all:
            each.close()
        if self._for_now:
            self._for_now.cleanup()

    def find(self, map_id: str) -> StreetMap | None:
        return next((each for each in reversed(self._all) if each.id == map_id), None)

    def listed(self) -> list[dict[str, Any]]:
        """For the page, which takes the first that holds its stops."""
        maps = [_entry(self._town, town.BOUNDS)]
        if self._own:
            own = _entry(self._own, self._own.bounds)
            maps.insert(len(maps) if own["is_openstreetmap"] else 0, own)
        return maps


def _entry(street_map: StreetMap, bounds: index.Bounds | None) -> dict[str, Any]:
    is_made_up = bounds and town.covers(*bounds[:2]) and town.covers(*bounds[2:])
    return {
        "id": street_map.id,
        "bounds": bounds,
        "levels": index.LEVELS,
        "is_openstreetmap": not is_made_up,
    }
