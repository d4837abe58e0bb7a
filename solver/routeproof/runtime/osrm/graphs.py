"""A map's graph for each profile: built once, and kept under a name that says what it is of."""

import contextlib
import fcntl
import hashlib
import json
import os
import re
import shutil
import signal
import stat
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from routeproof.errors import InputError
from routeproof.runtime.cores import available_cores
from routeproof.runtime.osrm.programs import Programs

Report = Callable[[str], None]

_ENDINGS = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".o5m")
_GRAPH, _SIZES = "roads.osrm", "sizes.json"
_FOLDER = re.compile(r"[0-9a-f]{24}-osrm-[\w.]+-[a-z]+(\.building)?")
_DAY = 86400
_KEPT_UNUSED, _MOST_KEPT = 60 * _DAY, 6
_QUIET_SECONDS = 5.0
_STEPS = {
    "Parse ways and nodes": "reading the map",
    "Generating edge-expanded graph": "working out the turns",
    "Loading edge-expanded graph": "finding short cuts",
}
"""By the line with which OSRM begins each."""


def cache_folder() -> Path:
    if own := os.environ.get("ROUTEPROOF_MAP_CACHE"):
        return Path(own).absolute()
    try:
        caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    except RuntimeError:
        cause = "This user has no home. Let ROUTEPROOF_MAP_CACHE name a folder for the map's roads."
        raise InputError(cause, field="map") from None
    return Path(caches, "routeproof", "maps").absolute()


def check_map(path: Path) -> None:
    try:
        is_file = stat.S_ISREG(path.stat().st_mode)
    except OSError as error:
        raise _unreadable(path, error) from None
    if not is_file or not path.name.endswith(_ENDINGS):
        raise InputError(
            f"The map {path} must be an OpenStreetMap file, such as region.osm.pbf or town.osm.",
            field="map",
        )


def map_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:24]
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot read the map {path}: {error.strerror}.", field="map")


class Graph:
    """Its folder gets its name only once it is whole, and one process at a time builds it."""

    def __init__(self, programs: Programs, map_file: Path, digest: str, profile: str) -> None:
        self._programs, self._map, self._digest = programs, map_file, digest
        self._profile = profile
        self.folder = cache_folder() / f"{digest}-osrm-{programs.version}-{profile}"

    def built(self, report: Report) -> Path:
        """The path that osrm-routed takes."""
        try:
            if not self._is_whole():
                with self._turn_to_build(report):
                    if not self._is_whole():
                        self._build(report)
        except OSError as error:
            raise InputError(
                f"The map's roads cannot be kept in {self.folder.parent}: {error.strerror}. "
                "Let ROUTEPROOF_MAP_CACHE name a folder that can be written to.",
                field="map",
            ) from None
        self.mark_used()
        return self.folder / _GRAPH

    def mark_used(self) -> None:
        with contextlib.suppress(OSError):
            os.utime(self.folder)

    def _is_whole(self) -> bool:
        try:
            return bool(json.loads((self.folder / _SIZES).read_bytes()) == _sizes(self.folder))
        except (OSError, ValueError):
            return False

    @contextlib.contextmanager
    def _turn_to_build(self, report: Report) -> Iterator[None]:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with Path(f"{self.folder}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                report(f"Waiting for another process, which builds the roads of {self._map.name}.")
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _build(self, report: Report) -> None:
        started, scratch = time.monotonic(), Path(f"{self.folder}.building")
        report(f"Building the {self._profile} roads of {self._map.name}. This is done only once.")
        for old in unused(f for f in self.folder.parent.iterdir() if _FOLDER.fullmatch(f.name)):
            shutil.rmtree(old, ignore_errors=True)
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            graph, profile = scratch / _GRAPH, self._programs.profile(self._profile)
            self._run(report, "osrm-extract", "-p", profile, "-o", graph, self._map.absolute())
            if map_digest(self._map) != self._digest:
                cause = f"The map {self._map} has changed since Routeproof started. Start it again."
                raise InputError(cause, field="map")
            self._run(report, "osrm-contract", graph)
            (scratch / _SIZES).write_text(json.dumps(_sizes(scratch)))
            shutil.rmtree(self.folder, ignore_errors=True)
            scratch.rename(self.folder)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        report(f"Built in {time.monotonic() - started:,.0f} s, and kept in {self.folder}.")

    def _run(self, report: Report, program: str, *arguments: str | Path) -> None:
        last_lines: deque[str] = deque(maxlen=20)
        step, reported = "", time.monotonic()
        threads = f"--threads={available_cores()}"
        with self._programs.running(program, threads, *arguments) as process:
            for line in process.stdout or ():
                last_lines.append(line)
                if begun := next((s for start, s in _STEPS.items() if start in line), None):
                    step, reported = begun, time.monotonic()
                    report(f"  Step {[*_STEPS.values()].index(step) + 1} of {len(_STEPS)}: {step}")
                elif "%" in line and time.monotonic() > reported + _QUIET_SECONDS:
                    reported = time.monotonic()
                    report(f"  Still {step}")
            if status := process.wait():
                raise InputError(self._failure(status, "".join(last_lines)), field="map")

    def _failure(self, status: int, output: str) -> str:
        if status == 128 + signal.SIGKILL or "bad_alloc" in output:
            cause = "OSRM was killed, most likely for lack of memory. Use a smaller region."
        elif "no edges remaining" in output:
            cause = f"it has no roads for the profile {self._profile}."
        elif re.search("(PBF|XML|gzip|bzip2|o5m).* error|unexpected EOF", output):
            cause = f"it is cut off, or is no OpenStreetMap file ({complaint(output)})."
        else:
            cause = f"OSRM ended with status {status} ({complaint(output)})."
        return f"The roads of {self._map} cannot be built: {cause}"


def complaint(output: str) -> str:
    """What OSRM said was wrong, or else its last words."""
    said = re.findall(r"(?:what\(\):|\[error\])\s*(.+)", output) or output.strip().splitlines()[-1:]
    return re.sub(r"\x1b\[\d*m", "", " ".join(said)).strip()[:300]


def _sizes(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_size for path in folder.glob(f"{_GRAPH}*")}


def unused(kept: Iterable[Path]) -> list[Path]:
    """A map that is fetched anew each night would leave gigabytes behind each time."""
    ages = {}
    for path in kept:
        with contextlib.suppress(OSError):
            ages[path] = time.time() - path.stat().st_mtime
    return [
        path
        for place, path in enumerate(sorted(ages, key=ages.__getitem__))
        if ages[path] > (_KEPT_UNUSED if place < _MOST_KEPT else _DAY)
    ]
