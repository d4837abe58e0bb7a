"""Where OSRM's programs are, and starting one so that it cannot outlive us."""

import site
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

from routeproof.errors import InputError

REQUIREMENT = "osrm-bindings>=26.10,<27"
UNPACKED = (Path(sys.prefix, "osrm"), Path(site.getuserbase(), "share", "routeproof", "osrm"))
"""Where its wheel goes under Python 3.11, which can run the programs but not import the module."""

_KEEPER = Path(__file__).with_name("keeper.py")


@dataclass(frozen=True)
class Programs:
    home: Path
    version: str

    def profile(self, name: str) -> Path:
        return self.home / "share" / "profiles" / f"{name}.lua"

    def start(self, program: str, *arguments: str | Path) -> "subprocess.Popen[str]":
        """Its `stdout` has all that it prints. It ends when `stdin` closes, as it does with us."""
        command = [sys.executable, "-I", "-S", _KEEPER, self.home / "bin" / program, *arguments]
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            # Ctrl-C is for us: a search that it stops still needs the roads to draw its plan.
            start_new_session=True,
        )

    @contextmanager
    def running(self, program: str, *arguments: str | Path) -> Iterator["subprocess.Popen[str]"]:
        with self.start(program, *arguments) as process:
            try:
                yield process
            finally:
                end(process)


def end(process: "subprocess.Popen[str]") -> None:
    assert process.stdin
    process.stdin.close()
    process.wait()


def find_programs() -> Programs:
    for found in distributions(name="osrm-bindings", path=[*sys.path, *map(str, UNPACKED)]):
        home = Path(str(found.locate_file("osrm")))
        if (home / "bin" / "osrm-routed").is_file():
            return Programs(home, found.version)
    raise InputError(
        "A map needs OSRM's programs, which are not installed. Run: routeproof install-maps",
        field="map",
    )
