"""The `routeproof` command. A command's module is imported only when it is named."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from routeproof.errors import InputError
from routeproof_cli.terminal import ExitStatus, say

_COMMANDS = {
    "solve": ("solve", "Solve an instance here, with no server."),
    "check": ("check", "Recompute a plan from any solver, and list the rules it breaks."),
    "convert": ("convert", "Show how a file is understood, or save it in another format."),
    "generate": ("generate", "Write a random instance."),
    "serve": ("service", "Run the API, the page and workers."),
    "worker": ("service", "Run one more worker."),
    "migrate": ("service", "Bring the database's tables up to date."),
    "install-maps": ("maps", "Add OSRM, which --map needs."),
    "osrm": ("maps", "Run only OSRM on a map, for several services to share."),
}
"""Each command's module, which has `configure_NAME(parser)` and `run_NAME(arguments)`."""


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command: the process's own, unless `argv` is given."""
    if argv is None:
        _start_quickly()
    try:
        status = _run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except InputError as error:
        for part in error.each():
            say(f"Error: {part}")
        return ExitStatus.BAD_INPUT
    except KeyboardInterrupt:
        return ExitStatus.INTERRUPTED
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again while it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitStatus.BROKEN_PIPE
    return status


def run_and_exit() -> NoReturn:
    status = main()
    if sys.argv[1:2] == ["solve"]:
        # Its files are written and its threads ended. Taking the interpreter apart only delays.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def _start_quickly() -> None:
    # Our matrices are small, and starting a BLAS thread for each core only delays the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(250_000)


def _run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="routeproof",
        description="Plans vehicle routes and proves how good they are.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = import_module(f"routeproof_cli.{module_name}")
            stem = name.replace("-", "_")
            getattr(module, f"configure_{stem}")(command)
            return int(getattr(module, f"run_{stem}")(command.parse_args(words[1:])) or 0)
    if parser.parse_args(words).version:
        print(f"routeproof {_version()}")
    else:
        parser.print_help()
    return ExitStatus.DONE


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("routeproof")
    except PackageNotFoundError:
        return "(from source, not installed)"
