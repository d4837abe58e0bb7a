"""Runs queued jobs, one after another."""

import logging
import time

from routeproof_store import attempts
from routeproof_store.attempts import Attempt
from routeproof_store.database import UNREACHABLE, Database
from routeproof_store.logs import current_job
from routeproof_store.settings import Settings
from routeproof_store.sweeper import Sweeper
from routeproof_store.tables import State
from routeproof_worker.solver_process import SolverProcess
from routeproof_worker.supervisor import Supervisor

log = logging.getLogger(__name__)

_REUSED_UP_TO_SECONDS = 10.0
_REUSED_UP_TO_MEGABYTES = 200.0


class Runner:
    """Keeps a solver process ready, so that a job's first plan does not wait for imports."""

    def __init__(self, database: Database, settings: Settings, sweeper: Sweeper) -> None:
        self.is_closing = False
        self.is_busy = False
        self._database = database
        self._settings = settings
        self._sweeper = sweeper
        self._solver = SolverProcess()

    def drain(self) -> None:
        """Works until the queue is empty. With nothing queued, a stray message does nothing."""
        self.is_busy = True
        try:
            while not self.is_closing and (attempt := self._claim()):
                current_job.set(attempt.job_id)
                self._run(attempt)
        except Exception:
            log.exception("The attempt broke off. The job's lease will run out.")
        finally:
            current_job.set(None)
            self.is_busy = False

    def close(self) -> None:
        self._solver.kill()

    def _claim(self) -> Attempt | None:
        try:
            with self._database.writing() as connection:
                return attempts.claim(connection, self._settings.lease_seconds)
        except UNREACHABLE:
            return None  # Once the database is back, a sweeper sends another message.

    def _run(self, attempt: Attempt) -> None:
        if not self._solver.is_alive:
            self._replace_solver()
        start = {"attempt": attempt.number, "from_seconds": attempt.seconds_used}
        log.info("Job started.", extra={**start, "solver": self._solver.pid})
        began = time.monotonic()
        job = Supervisor(
            self._database, self._settings, attempt, self._solver, lambda: self.is_closing
        ).run()
        if job is not None:
            facts = {name: job[name] for name in ("status", "objective", "seconds", "error")}
            log.info("Job %s.", job["state"], extra={**facts, "attempt": attempt.number})
            if job["state"] == State.QUEUED:
                self._sweeper.announce(attempt.job_id)
        # What a large solve leaves on the heap would count against the next job's memory limit.
        is_fresh = (
            self._solver.is_alive
            and time.monotonic() - began < _REUSED_UP_TO_SECONDS
            and self._solver.megabytes() < _REUSED_UP_TO_MEGABYTES
        )
        if not is_fresh and not self.is_closing:
            self._replace_solver()

    def _replace_solver(self) -> None:
        self._solver.kill()
        self._solver = SolverProcess()
