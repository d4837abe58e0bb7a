"""The file behind --checkpoint: a line with the seconds used, then the solver's own checkpoint."""

import re
from pathlib import Path

from routeproof.errors import InputError
from routeproof_cli.progress import Progress
from routeproof_cli.terminal import say, write_file

_FIRST_LINE = re.compile(rb"routeproof checkpoint after (\d{1,9}\.\d+) s\n")


def load_checkpoint(path: Path | None) -> tuple[bytes | None, float]:
    """The saved search, if there is one yet, and the seconds it has used."""
    try:
        content = path.read_bytes() if path and path.exists() else b""
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if not content:
        return None, 0.0
    if not (first := _FIRST_LINE.match(content)):
        raise InputError(f"{path} is not a checkpoint, and will not be overwritten with one.")
    return content[first.end() :], float(first.group(1))


class SavingProgress(Progress):
    wants_checkpoints = True

    def __init__(self, path: Path, seconds: float, *, quiet: bool) -> None:
        super().__init__(quiet=quiet)
        self.seconds = seconds
        self._path = path

    def on_checkpoint(self, checkpoint: bytes) -> None:
        first_line = f"routeproof checkpoint after {self.seconds:.3f} s\n".encode()
        try:
            write_file(self._path, first_line + checkpoint)
        except InputError as error:
            say(f"Warning: {error} The search goes on.")
