"""Waiting for OSRM, without holding up the requests that do not need it."""

import logging
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from anyio import CapacityLimiter, from_thread, to_thread
from starlette.exceptions import HTTPException

from routeproof.formats import Reading
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof.formats.roads.paths import Legs, plan_paths
from routeproof.model.instance import Instance
from routeproof.model.result import Result
from routeproof_examples.town.own_roads import on_built_in_roads
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")

CALLS_AT_ONCE = 8
MOST_WAITING = 64
"""Requests that are calling OSRM or waiting for their turn. Each holds a thread and its stops."""
LONGEST_WAIT_FOR_A_TURN = 30.0

_slot: ContextVar[object] = ContextVar("slot")


def configured_roads(settings: Settings) -> OsrmRoads | None:
    if not settings.osrm_url and not settings.map:
        return None
    return OsrmRoads(settings.osrm_url, settings.map, log.info, remember=True)


class Roads:
    def __init__(self, network: OsrmRoads | None, heavy_work: CapacityLimiter) -> None:
        self.network = network
        self._heavy_work = heavy_work
        # The slots and MOST_WAITING bound the threads already.
        self._threads = CapacityLimiter(math.inf)
        self._turns = threading.Semaphore(CALLS_AT_ONCE)
        self.waiting = 0

    async def run(self, work: Callable[[], T]) -> T:
        """Runs heavy work that may wait for the roads, in a thread and one of the heavy slots."""
        _slot.set(slot := object())
        await self._heavy_work.acquire_on_behalf_of(slot)
        try:
            return await to_thread.run_sync(work, limiter=self._threads)
        finally:
            if slot in self._heavy_work.statistics().borrowers:
                self._heavy_work.release_on_behalf_of(slot)

    def added_to(self, reading: Reading, *, or_none: bool = False) -> Reading:
        """With road distances, if it lacks them."""
        if not self.network or not reading.lacks_roads:
            return on_built_in_roads(reading)
        return self.wait_for(lambda: reading.on_roads(self.network, or_none=or_none))

    def paths(self, instance: Instance, result: Result) -> list[Legs]:
        if instance.roads is None:
            return [None] * len(result.routes)
        return self.wait_for(lambda: plan_paths(instance, result, self.network))

    def wait_for(self, call: Callable[[], T]) -> T:
        """For work under `run` that calls OSRM. Others have the slot in the meantime."""
        from_thread.run_sync(self._leave_slot, slot := _slot.get())
        try:
            with self._turn():
                return call()
        finally:
            from_thread.run(self._return_to_slot, slot)

    # These two run on the event loop, so `waiting` needs no lock.
    def _leave_slot(self, slot: object) -> None:
        if self.waiting >= MOST_WAITING:
            raise _busy()
        self.waiting += 1
        self._heavy_work.release_on_behalf_of(slot)

    async def _return_to_slot(self, slot: object) -> None:
        try:
            await self._heavy_work.acquire_on_behalf_of(slot)
        finally:
            self.waiting -= 1

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._turns.acquire(timeout=LONGEST_WAIT_FOR_A_TURN):
            raise _busy()
        try:
            yield
        finally:
            self._turns.release()


def _busy() -> HTTPException:
    detail = "Too many requests are waiting for OSRM. Try again shortly."
    return HTTPException(503, detail, {"Retry-After": "10"})
