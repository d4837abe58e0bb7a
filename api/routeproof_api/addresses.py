"""Looking addresses up for requests, none of which may wait for long."""

import time
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, TypeVar

import anyio
from anyio import CapacityLimiter, to_thread

from routeproof.errors import InputError
from routeproof.formats.addresses.geocoder import Geocoder
from routeproof.formats.addresses.map_centre import centre_of
from routeproof.formats.addresses.matches import AddressError, Locate, Position
from routeproof_store.database import Database
from routeproof_store.geocoding import AddressBook, Progress
from routeproof_store.settings import Settings

T = TypeVar("T")

ROUND_SECONDS = 1.5
"""How long one call of POST /addresses goes on asking the geocoder."""
UPLOAD_SECONDS = 20.0
"""The same for an upload: less than a proxy's usual patience."""
_THREADS = 16


class Addresses:
    def __init__(self, database: Database, settings: Settings) -> None:
        url, rate = settings.geocoder_url, settings.geocoder_per_second
        days = settings.retention_days
        self._book = AddressBook(database, Geocoder(url), rate, days) if url else None
        self._map = settings.map
        # Threads of their own, so that waiting for a turn holds up no other request.
        self._threads = CapacityLimiter(_THREADS)

    def close(self) -> None:
        if self._book:
            self._book.geocoder.close()

    def known_to(self, owner: str) -> Locate | None:
        """For a reader. It gives what is cached, and waits for nothing."""
        if (book := self._book) is None:
            return None
        return lambda addresses, near: book.look_up(owner, addresses, near, 0).matches

    async def look_up(
        self, owner: str, addresses: Sequence[str], near: Sequence[Position], seconds: float
    ) -> Progress:
        if (book := self._book) is None:
            cause = "This server looks up no addresses: ROUTEPROOF_GEOCODER_URL is not set."
            raise InputError(cause, field="addresses")
        deadline = time.monotonic() + seconds

        def one_round() -> Progress:
            left = min(ROUND_SECONDS, deadline - time.monotonic())
            return book.look_up(owner, addresses, near, left, centre_of(self._map))

        while True:
            progress = await to_thread.run_sync(one_round, limiter=self._threads)
            if not progress.pending or time.monotonic() + progress.pause >= deadline:
                return progress
            await anyio.sleep(progress.pause)

    async def around(self, owner: str, read: Callable[[], Awaitable[T]]) -> T:
        """Reads an upload. If that finds new addresses, looks them up and reads it again."""
        try:
            return await read()
        except AddressError as error:
            if not error.is_pending:
                raise
            addresses, near = list(error.stops), list(error.near.values())
        progress = await self.look_up(owner, addresses, near, UPLOAD_SECONDS)
        try:
            return await read()
        except AddressError as error:
            if error.is_pending:
                raise StillLookingUp(error, progress.pause) from None
            raise


class StillLookingUp(Exception):
    def __init__(self, error: AddressError, pause: float) -> None:
        super().__init__(f"{error} Send the same request again, and it goes on from there.")
        self.error = error
        self.pause = pause


def about_addresses(error: AddressError) -> dict[str, Any]:
    """For a problem document."""
    matches = [{**match.to_dict(), "stops": error.stops[match.address]} for match in error.matches]
    return {"addresses": {"matches": matches, "placed": error.near, "depots": error.depots}}
