"""What every command needs to talk to a terminal and to write files."""

import os
import sys
from enum import IntEnum
from pathlib import Path
from typing import TextIO

from routeproof.errors import InputError


class ExitStatus(IntEnum):
    """1 is what Python returns for a fault of ours. The last two are the shell's convention."""

    DONE = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def say(line: str, stream: TextIO | None = None) -> None:
    """Prints a line, on stderr unless told. A name in it cannot steer the terminal."""
    stream = stream or sys.stderr
    text = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def figure(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.3f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"


def check_writable(path: Path, *, inputs: tuple[Path | None, ...] = ()) -> None:
    """Refuses now what would otherwise fail, or destroy an input, after an hour's solve."""
    try:
        if path.is_dir() or not path.parent.is_dir():
            cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        elif not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "permission denied"
        elif any(source and source.resolve() == path.resolve() for source in inputs):
            cause = "this command also uses it for something else"
        else:
            return
    except OSError as error:
        cause = str(error.strerror)
    raise InputError(f"Cannot write {path}: {cause}.")


def write_file(path: Path, content: bytes) -> None:
    """Replaces the file in one step, so that a crash leaves the old one whole."""
    target = path.resolve()
    partial = target.with_name(f".routeproof-{os.getpid()}.partial")
    try:
        if (path.exists() and not path.is_file()) or not os.access(target.parent, os.W_OK):
            path.write_bytes(content)
            return
        try:
            partial.write_bytes(content)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
