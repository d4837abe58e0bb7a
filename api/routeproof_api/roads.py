"""Waiting for OSRM, without holding up the requests that do not need it."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

from anyio import CapacityLimiter, from_thread, to_thread
from starlette.exceptions import HTTPException

from routeproof.errors import InputError
from routeproof.formats import Reading
from routeproof.formats.itinerary import shown_options
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof.formats.roads.paths import Legs, plan_paths
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.model.result import Result
from routeproof_examples.town.own_roads import on_built_in_roads
from routeproof_store.logs import first_line
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")

CALLS_AT_ONCE = 8
MOST_WAITING = 64
"""Requests that are calling OSRM or waiting for their turn. Each holds a thread and its stops."""
LONGEST_WAIT_FOR_A_TURN = 30.0
WAIT_FOR_LINES = 5.0
"""The same, for sheets and files, which can do without the roads."""
PAUSE_AFTER_SILENCE = 30.0
"""After one of those has waited in vain, the next do not ask for this long."""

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
        self._paused_until = -math.inf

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
        fetch = partial(reading.on_roads, self.network, or_none=or_none)
        return fetch() if _is_built_in(reading.instance) else self._wait_for(fetch)

    def traced(self, instance: Instance, options: Options, trace: Callable[[], T]) -> T:
        """For a call that draws routes on the instance's roads."""
        return self._wait_for(trace) if self._draws(instance, options) else trace()

    def paths(self, instance: Instance, result: Result) -> list[Legs]:
        trace = partial(plan_paths, instance, result, self.network)
        return self.traced(instance, shown_options(result), trace)

    def paths_if_at_hand(self, instance: Instance, result: Result) -> list[Legs]:
        """Drivers get their sheets and files even while OSRM is away, hangs or is too busy."""
        trace = partial(plan_paths, instance, result, self.network)
        if not self._draws(instance, shown_options(result)):
            return trace()
        if (started := time.monotonic()) >= self._paused_until:
            try:
                return self._wait_for(trace, WAIT_FOR_LINES)
            except (InputError, HTTPException) as error:
                cause = first_line(error)
                log.warning("Routes are drawn as straight lines.", extra={"cause": cause})
                if time.monotonic() >= started + WAIT_FOR_LINES:
                    self._paused_until = time.monotonic() + PAUSE_AFTER_SILENCE
        return [None] * len(result.routes)

    def _draws(self, instance: Instance, options: Options) -> bool:
        """Whether the lines come from OSRM."""
        is_on_roads = instance.roads and not options.straight_lines
        return bool(self.network and is_on_roads and not _is_built_in(instance))

    def _wait_for(self, call: Callable[[], T], patience: float | None = None) -> T:
        """For work under `run` that calls OSRM. Others have the slot in the meantime."""
        from_thread.run_sync(self._leave_slot, slot := _slot.get())
        try:
            with self._turn(patience or LONGEST_WAIT_FOR_A_TURN):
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
    def _turn(self, patience: float) -> Iterator[None]:
        if not self._turns.acquire(timeout=patience):
            raise _busy()
        try:
            yield
        finally:
            self._turns.release()


def _is_built_in(instance: Instance) -> bool:
    return bool(instance.roads and instance.roads.network)


def _busy() -> HTTPException:
    detail = "Too many requests are waiting for OSRM. Try again shortly."
    return HTTPException(503, detail, {"Retry-After": "10"})
