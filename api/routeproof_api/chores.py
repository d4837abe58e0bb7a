"""The API's background work: webhooks and retention. Several API processes share it safely."""

import logging
import threading
import time
from collections.abc import Callable

from routeproof_api import webhooks
from routeproof_api.metrics import Metrics
from routeproof_store import geocoding, signing, upkeep
from routeproof_store.database import UNREACHABLE, Database
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)

_SENDERS = 4
"""Several, so that a receiver that hangs does not hold up the others."""
_BETWEEN_FORGETTING = 600.0


class Chores:
    def __init__(self, database: Database, settings: Settings, metrics: Metrics) -> None:
        self._database = database
        self._settings = settings
        self._metrics = metrics
        self._sender = webhooks.Sender(settings)
        self._closing = threading.Event()
        self._forget_at = time.monotonic()

    def start(self) -> None:
        # With no hosts listed, one sender settles what was queued before the list was emptied.
        chores = [self._send_webhook] * (_SENDERS if self._settings.webhook_hosts else 1)
        chores.append(self._forget_addresses)
        if self._settings.retention_days:
            chores.append(self._delete_old)
        for chore in chores:
            threading.Thread(target=self._repeat, args=(chore,), daemon=True).start()

    def close(self) -> None:
        self._closing.set()

    def _repeat(self, chore: Callable[[], bool]) -> None:
        had_work = False
        while not self._closing.wait(0 if had_work else self._settings.sweep_seconds):
            had_work = False
            try:
                had_work = chore()
            except UNREACHABLE:
                continue  # The sweeper logs the outage.
            except Exception:
                log.exception("A background task failed.")

    def _send_webhook(self) -> bool:
        with self._database.writing() as connection:
            delivery = upkeep.take_delivery(connection, hold=8 * webhooks.TIMEOUT)
            signers = signing.for_job(connection, delivery["job_id"]) if delivery else None
        if delivery is None or signers is None:
            return False
        state, wait = self._sender.deliver(delivery, signers)
        self._metrics.webhooks.labels(state).inc()
        with self._database.writing() as connection:
            upkeep.settle_delivery(connection, delivery["id"], state, wait)
        return True

    def _forget_addresses(self) -> bool:
        if time.monotonic() >= self._forget_at:
            with self._database.writing() as connection:
                geocoding.forget_old(connection, self._settings.retention_days)
            self._forget_at = time.monotonic() + _BETWEEN_FORGETTING
        return False

    def _delete_old(self) -> bool:
        with self._database.writing() as connection:
            deleted = upkeep.delete_older(connection, 86400 * (self._settings.retention_days or 0))
        if deleted:
            log.info("Old jobs and instances are deleted.", extra={"count": deleted})
        return deleted > 0
