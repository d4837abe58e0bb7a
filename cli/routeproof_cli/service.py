"""The commands that run the service: serve, worker and migrate."""

import argparse
import contextlib
import logging
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from routeproof.errors import InputError
from routeproof_cli.map_flag import add_map_flag
from routeproof_cli.verbosity import add_verbose_flag, log_level

if TYPE_CHECKING:
    from routeproof_store.settings import Settings


def configure_serve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="Address to listen on. Beyond loopback needs API keys."
    )
    parser.add_argument("--port", type=int, default=8000, help="Default: 8000. 0 takes a free one.")
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="Workers to start. Default: 1."
    )
    add_map_flag(parser)
    _add_data_dir(parser)
    add_verbose_flag(parser)


def configure_worker(parser: argparse.ArgumentParser) -> None:
    _add_data_dir(parser)
    add_verbose_flag(parser)
    parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)


def configure_migrate(parser: argparse.ArgumentParser) -> None:
    _add_data_dir(parser)


def run_serve(args: argparse.Namespace) -> int:
    if not 0 <= args.port <= 65535:
        raise InputError("--port must be from 0 to 65535.", field="port")
    if args.workers < 0:
        raise InputError("--workers must be 0 or more.", field="workers")
    settings = _set_up(args)

    from routeproof_api.server import listen, run_server
    from routeproof_cli.crew import Crew

    with listen(args.host, args.port, settings) as listener:
        _migrate(settings)
        command = [sys.executable, "-P", "-m", "routeproof_cli", "worker"]
        command += [f"--data-dir={settings.data_dir}", f"--parent={os.getpid()}"]
        command += ["--verbose"] * args.verbose
        # Uvicorn raises the signal again once it has closed. The workers must get their turn.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt), Crew(command, args.workers):
            run_server(listener, settings)
    return 0


def run_worker(args: argparse.Namespace) -> int:
    settings = _set_up(args)

    from routeproof_worker import app

    logging.getLogger("routeproof").setLevel(log_level(args.verbose))
    return app.run_worker(settings, args.parent)


def run_migrate(args: argparse.Namespace) -> int:
    _migrate(_set_up(args))
    print("The database is up to date.")
    return 0


def _add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="Holds the database and the broker, unless their URLs are set. "
        "Default: routeproof-data.",
    )


def _set_up(args: argparse.Namespace) -> "Settings":
    from routeproof_store import logs
    from routeproof_store.settings import load_settings

    settings = load_settings(args.data_dir, getattr(args, "map", None))
    logs.configure(settings)
    return settings


def _migrate(settings: "Settings") -> None:
    from sqlalchemy.exc import DBAPIError

    from routeproof_store import broker, logs, schema
    from routeproof_store.database import Database

    with contextlib.closing(Database(settings.database_address())) as database:
        try:
            schema.migrate(database)
            broker.create_tables(settings)
        except DBAPIError as error:
            raise InputError(f"The database cannot be used: {logs.first_line(error)}") from None
