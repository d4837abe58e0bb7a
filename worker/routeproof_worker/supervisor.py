"""One attempt at one job: the go-between of a solver process and the database."""

import logging
import math
import time
from collections.abc import Callable
from typing import Any, TypeVar

from sqlalchemy import Connection, RowMapping

from routeproof.model.result import StoppedBy
from routeproof_store import attempts
from routeproof_store.attempts import Attempt
from routeproof_store.database import UNREACHABLE, Database
from routeproof_store.errors import LeaseLost
from routeproof_store.logs import Outage
from routeproof_store.settings import Settings
from routeproof_worker.inbox import Ending, Inbox
from routeproof_worker.messages import Kind
from routeproof_worker.solver_process import SolverProcess

log = logging.getLogger(__name__)
T = TypeVar("T")

_TICK = 0.2
_CHECKPOINT_GRACE = 15.0
"""How long a solver gets to hand over its checkpoint, when no client is waiting for it to stop."""
_OVERRUN = 30.0
"""A solver this far past its time limit, or 2% if that is more, has hung."""
_MEMORY_MARGIN = 1.25
"""The solver stops itself at its memory limit. If native code cannot, it is killed at this."""


class Supervisor:
    def __init__(
        self,
        database: Database,
        settings: Settings,
        attempt: Attempt,
        solver: SolverProcess,
        is_closing: Callable[[], bool],
    ) -> None:
        self._database = database
        self._settings = settings
        self._attempt = attempt
        self._solver = solver
        self._is_closing = is_closing
        self._options = _within_limits(attempt.options, settings)
        self._inbox = Inbox(attempt.seconds_used)
        self._outage = Outage("database")
        self._began = self._renewed = time.monotonic()
        self._stop_by = math.inf
        self._killed_for: StoppedBy | None = None

    def run(self) -> RowMapping | None:
        """The job as the attempt left it, or None if it is no longer this worker's to write."""
        try:
            self._start()
            while self._inbox.ending is None:
                self._inbox.urgent.wait(_TICK)
                self._inbox.urgent.clear()
                self._tick()
            return self._until_done(self._conclude)
        except LeaseLost:
            log.warning("The job has been deleted, or given to another worker.")
        except UNREACHABLE:
            log.warning("Closing with the database away. The job's lease will run out.")
        finally:
            if self._inbox.ending is None or self._inbox.ending.kind in (None, Kind.FAULT):
                self._solver.kill()
        return None

    def _start(self) -> None:
        instance, checkpoint = self._until_done(lambda db: attempts.inputs(db, self._attempt))
        self._solver.solve(instance, self._options, checkpoint, self._inbox)

    def _tick(self) -> None:
        if self._is_closing():
            self._stop_within(_CHECKPOINT_GRACE)
        try:
            self._exchange()
            self._outage.ended()
        except UNREACHABLE as error:
            self._outage.began(error)
        if self._inbox.ending is None and (reason := self._reason_to_kill()):
            log.warning("The solver has not stopped, and is killed.", extra={"reason": reason})
            self._killed_for = reason
            self._solver.kill()

    def _exchange(self) -> None:
        """Stores what is new, renews the lease, and learns whether to stop or to make way."""
        settings, progress, now = self._settings, self._inbox.take(), time.monotonic()
        if not progress and now - self._renewed < min(1.0, settings.lease_seconds / 5):
            with self._database.reading() as connection:
                job = attempts.held(connection, self._attempt, lock=False)
        else:
            may_yield = self._stop_by == math.inf and now - self._began >= settings.turn_seconds
            try:
                with self._database.writing() as db:
                    job = attempts.report(db, self._attempt, progress, settings.lease_seconds)
                    yields = may_yield and attempts.call_short_job(
                        db, job, settings.short_job_seconds
                    )
            except UNREACHABLE:
                self._inbox.put_back(progress)
                raise
            self._renewed = now
            if yields:
                log.info("Making way for a short job.")
                self._stop_within(_CHECKPOINT_GRACE)
        if job["stop_requested"]:
            self._stop_within(settings.stop_grace_seconds)

    def _stop_within(self, seconds: float) -> None:
        if self._stop_by == math.inf:
            self._solver.ask_to_stop()
        self._stop_by = min(self._stop_by, time.monotonic() + seconds)

    def _reason_to_kill(self) -> StoppedBy | None:
        now, memory_limit = time.monotonic(), self._options.get("memory_limit")
        allowed = max(0.0, self._options["time_limit"] - self._attempt.seconds_used)
        if memory_limit and self._solver.megabytes() > max(256, _MEMORY_MARGIN * memory_limit):
            return StoppedBy.MEMORY
        if now - self._began > allowed + max(_OVERRUN, 0.02 * allowed):
            return StoppedBy.TIME_LIMIT
        return StoppedBy.REQUEST if now > self._stop_by else None

    def _conclude(self, connection: Connection) -> RowMapping:
        attempt, ending = self._attempt, self._inbox.ending or Ending(None)
        # Put back at once: if the commit fails it is needed again, and storing twice is harmless.
        progress = self._inbox.take()
        self._inbox.put_back(progress)
        attempts.report(connection, attempt, progress, self._settings.lease_seconds)
        if ending.kind is Kind.RESULT:
            asked = self._stop_by < math.inf
            return attempts.conclude(connection, attempt, ending.content, was_asked_to_stop=asked)
        if ending.kind is Kind.REFUSAL:
            return attempts.refuse(connection, attempt, **ending.content)
        if self._killed_for:
            return attempts.cut_short(connection, attempt, self._killed_for)
        if ending.kind is Kind.FAULT:
            log.error("The solver raised.", extra={"traceback": ending.content["traceback"]})
            cause = f"the solver raised {ending.content['name']}. The worker's log has more."
            return attempts.died(connection, attempt, cause)
        self._solver.kill()
        return attempts.died(connection, attempt, self._solver.how_it_ended())

    def _until_done(self, work: Callable[[Connection], T]) -> T:
        """Runs a transaction, waiting for the database for as long as the worker stays up."""
        while True:
            try:
                with self._database.writing() as connection:
                    return work(connection)
            except UNREACHABLE as error:
                self._outage.began(error)
                if self._is_closing():
                    self._stop_by = min(self._stop_by, time.monotonic() + _CHECKPOINT_GRACE)
                    if time.monotonic() > self._stop_by:
                        raise
                time.sleep(_TICK)


def _within_limits(options: dict[str, Any], settings: Settings) -> dict[str, Any]:
    """The job's options, held to what the operator allows on this worker."""
    limited = dict(options)
    for name, most in (("memory_limit", settings.memory_limit), ("threads", settings.max_threads)):
        if most is not None:
            limited[name] = min(options.get(name) or most, most)
    return limited
