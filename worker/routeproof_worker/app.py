"""The Celery worker."""

import logging
import os
import signal
import socket
import threading
import time
import warnings
from typing import Any

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning, WorkerShutdown
from sqlalchemy.exc import DBAPIError

from routeproof_store import schema
from routeproof_store.broker import TASK, celery_app
from routeproof_store.database import Database
from routeproof_store.logs import first_line
from routeproof_store.settings import Settings
from routeproof_store.sweeper import Sweeper
from routeproof_worker.runner import Runner

log = logging.getLogger(__name__)


def run_worker(settings: Settings, parent: int | None = None) -> int:
    """Works until SIGTERM or SIGINT, or until `parent` is gone, and hands a running job back."""
    if parent is not None:
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    database = Database(settings.database_address())
    _wait_for_tables(database)
    sweeper = Sweeper(database, settings)
    runner = Runner(database, settings, sweeper)
    sweeper.start()
    try:
        worker = _celery_worker(settings, runner)
        worker.start()
        return int(worker.exitcode or 0)
    finally:
        runner.close()
        sweeper.close()


def _celery_worker(settings: Settings, runner: Runner) -> Any:
    def run(job_id: str) -> None:
        runner.drain()

    def begin_closing(**_: Any) -> None:
        runner.is_closing = True
        if not runner.is_busy:
            # Celery would first wait out its poll of the broker.
            raise WorkerShutdown(0)

    app = celery_app(settings)
    app.task(name=TASK, shared=False)(run)
    signals.worker_shutting_down.connect(begin_closing, weak=False)
    signals.worker_ready.connect(lambda **_: log.info("The worker is ready."), weak=False)
    # With a receiver here, Celery leaves the logging as we have set it up.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # About running as root with pickled messages. Ours are JSON.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    # About cancelling tasks when the broker is lost. We have chosen that jobs go on.
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
    # The solo pool takes no message while a job runs, so none waits behind a long job.
    return app.Worker(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool_cls="solo",
        concurrency=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )


def _wait_for_tables(database: Database) -> None:
    reported = None
    while True:
        try:
            with database.reading() as connection:
                if schema.is_current(connection):
                    return
            cause = "It needs migrating, by `routeproof migrate` or `routeproof serve`."
        except DBAPIError as error:
            cause = first_line(error)
        if cause != reported:
            log.warning("Waiting for the database.", extra={"cause": cause})
        reported = cause
        time.sleep(1)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
