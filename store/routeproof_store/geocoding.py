"""Looking addresses up: a cache, and one rate limit for every process that shares the database."""

import hashlib
import json
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, Connection, Table, delete, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DatabaseError

from routeproof.errors import InputError
from routeproof.formats.addresses.geocoder import TIMEOUT, Busy, Geocoder
from routeproof.formats.addresses.judging import Region, judged, km_between, region_of, searches_for
from routeproof.formats.addresses.matches import Candidate, Match, Position, Status
from routeproof_store.database import Database, Now
from routeproof_store.settings import load_settings
from routeproof_store.tables import geocoder_answers as answers
from routeproof_store.tables import geocoder_turns as turns
from routeproof_store.tables import metadata

_DAY = 86400
KEPT_SECONDS, MISSES_KEPT_SECONDS = 30 * _DAY, _DAY
MOST_ANSWERS = 200_000
"""Besides those that expire within a day anyway."""
_SAME_BIAS_KM = 50
_FEWEST_FOR_A_REGION = 3
_LEASE = 2 * TIMEOUT + 5
"""A turn lasts until its answer is in, or this long if its process dies."""
_POLL = 0.1
_ROUND_SECONDS = 2.0
"""After this long the matches are judged again, and the bias follows them."""


class _Answer(NamedTuple):
    candidates: list[Candidate]
    near: Position | None


class Progress(NamedTuple):
    matches: list[Match]
    pause: float
    """Seconds for which the geocoder will not be asked."""

    @property
    def pending(self) -> int:
        return sum(match.status is Status.PENDING for match in self.matches)


@dataclass(frozen=True)
class AddressBook:
    database: Database
    geocoder: Geocoder
    per_second: float
    retention_days: float | None = None

    def look_up(
        self,
        owner: str,
        addresses: Sequence[str],
        near: Sequence[Position],
        seconds: float,
        map_centre: Position | None = None,
    ) -> Progress:
        """Asks the geocoder for about this long. What is left is pending, for a later call."""
        deadline = time.monotonic() + seconds
        texts = {text for address in addresses for text in searches_for(address)}
        pause = 0.0
        while True:
            known = self._cached(owner, texts)
            matches, wanted, bias = _survey(addresses, near, known, map_centre)
            if not wanted or pause or time.monotonic() >= deadline:
                return Progress(matches, pause)
            round_ends = min(deadline, time.monotonic() + _ROUND_SECONDS)
            # With nothing to go by, the first few answers tell where the others are.
            for text in wanted if bias else wanted[:_FEWEST_FOR_A_REGION]:
                pause = self._ask(owner, text, bias, known.get(text), deadline)
                if pause or time.monotonic() >= round_ends:
                    break

    def _ask(
        self,
        owner: str,
        text: str,
        bias: Position | None,
        outdated: _Answer | None,
        deadline: float,
    ) -> float:
        """Stores the answer, or gives the seconds to wait if no turn comes in time."""
        while wait := self._take_turn():
            is_leased = wait > 1 / self.per_second and not self._is_paused()
            if time.monotonic() + (0 if is_leased else wait) >= deadline:
                return _POLL if is_leased else wait
            time.sleep(min(wait, _POLL))
        rest, is_paused = 1 / self.per_second, False
        try:
            # Another request may have asked for the same in the meantime.
            if self._cached(owner, {text}).get(text) not in (None, outdated):
                rest = 0
            else:
                self._store(owner, text, _Answer(self.geocoder.search(text, bias), bias))
        except Busy as busy:
            rest, is_paused = max(rest, busy.seconds), True
        finally:
            with self.database.writing() as connection:
                connection.execute(update(turns).values(next_at=Now() + rest, paused=is_paused))
        return 0.0

    def _take_turn(self) -> float:
        """0 if the turn is ours, and else the seconds until it may be."""
        with self.database.reading() as connection:
            wait = connection.execute(select(turns.c.next_at - Now())).scalar()
        if wait is not None and wait > 0:
            return float(wait)
        with self.database.writing() as connection:
            _insert_new(connection, turns, id=1, next_at=0, paused=False)
            take = update(turns).where(turns.c.next_at <= Now())
            taken = connection.execute(take.values(next_at=Now() + _LEASE, paused=False)).rowcount
        return 0.0 if taken else _POLL

    def _is_paused(self) -> bool:
        with self.database.reading() as connection:
            return bool(connection.execute(select(turns.c.paused)).scalar())

    def _key(self, owner: str, text: str) -> str:
        """By owner, so that a quick answer does not tell where another one delivers."""
        named = json.dumps([owner, self.geocoder.url, text.casefold()])
        return hashlib.sha256(named.encode()).hexdigest()

    def _cached(self, owner: str, texts: set[str]) -> dict[str, _Answer]:
        keys = {text: self._key(owner, text) for text in texts}
        query = select(answers.c.key, answers.c.answer).where(answers.c.expires_at > Now())
        with self.database.reading() as connection:
            rows = dict(connection.execute(query.where(answers.c.key.in_(keys.values()))).all())
        return {
            text: _Answer(
                [Candidate(**candidate) for candidate in row["candidates"]],
                row["near"] and (row["near"][0], row["near"][1]),
            )
            for text, key in keys.items()
            if (row := rows.get(key))
        }

    def _store(self, owner: str, text: str, answer: _Answer) -> None:
        key = self._key(owner, text)
        document = {"candidates": list(map(asdict, answer.candidates)), "near": answer.near}
        longest = KEPT_SECONDS if answer.candidates else MISSES_KEPT_SECONDS
        expires_at = Now() + min(longest, _kept_seconds(self.retention_days))
        with self.database.writing() as connection:
            outdated = (answers.c.key == key) | (answers.c.expires_at <= Now())
            connection.execute(delete(answers).where(outdated))
            _insert_new(connection, answers, key=key, answer=document, expires_at=expires_at)


def forget_old(connection: Connection, retention_days: float | None) -> None:
    """Answers hold customers' addresses, so they go when due even if nothing is looked up."""
    expiry = answers.c.expires_at
    # The second kind was stored under a longer retention.
    is_due = (expiry <= Now()) | (expiry > Now() + _kept_seconds(retention_days))
    connection.execute(delete(answers).where(is_due))
    lasting = expiry > Now() + MISSES_KEPT_SECONDS
    newest_first = select(expiry).where(lasting).order_by(expiry.desc())
    if cut := connection.execute(newest_first.offset(MOST_ANSWERS).limit(1)).scalar():
        connection.execute(delete(answers).where(lasting, expiry <= cut))


def _kept_seconds(retention_days: float | None) -> float:
    return min(KEPT_SECONDS, (retention_days or math.inf) * _DAY)


@contextmanager
def own_address_book(folder: Path) -> Iterator[AddressBook]:
    """For the command line, which has no service's database. Commands that run at once share it."""
    settings = load_settings()
    assert settings.geocoder_url
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder} cannot hold the cache of addresses: {error.strerror}."
        ) from None
    file = folder / "addresses.db"
    with (
        closing(Database(URL.create("sqlite", database=str(file)).render_as_string())) as database,
        closing(Geocoder(settings.geocoder_url)) as geocoder,
    ):
        try:
            with database.writing() as connection:
                metadata.create_all(connection, [answers, turns])
            yield AddressBook(database, geocoder, settings.geocoder_per_second)
        except DatabaseError as error:
            raise InputError(f"{file} cannot be used ({error.orig}). It may be deleted.") from None


def _insert_new(connection: Connection, table: Table, **row: object) -> None:
    """Does nothing where another process has put the row in first."""
    if connection.dialect.name == "sqlite":
        connection.execute(sqlite.insert(table).values(row).on_conflict_do_nothing())
    else:
        connection.execute(postgresql.insert(table).values(row).on_conflict_do_nothing())


def _survey(
    addresses: Sequence[str],
    near: Sequence[Position],
    known: dict[str, _Answer],
    map_centre: Position | None,
) -> tuple[list[Match], list[str], Position | None]:
    """The matches so far, the searches still to make, and where to bias them to."""
    reached = {address: _reached(address, known) for address in addresses}
    alone = [
        judged(a, known[text].candidates, None) for a, text in reached.items() if text in known
    ]
    points = [*near, *(m.candidates[0].position for m in alone if m.status is Status.FOUND)]
    # With too few sure ones, as in a list of villages, the best guesses still show the area.
    if len(points) < _FEWEST_FOR_A_REGION:
        points = [*near, *(match.candidates[0].position for match in alone if match.candidates)]
    region = region_of(points) if len(points) >= _FEWEST_FOR_A_REGION else None
    guide = region or region_of(near)
    bias = guide.middle if guide else map_centre
    matches, wanted = [], []
    for address in addresses:
        text = reached[address]
        answer = known.get(text or "")
        match = judged(address, answer.candidates if answer else (), region)
        if text and (answer is None or _was_misled(answer, match, region)):
            match = Match(address, Status.PENDING)
            wanted.append(text)
        matches.append(match)
    return matches, list(dict.fromkeys(wanted)), bias


def _reached(address: str, known: dict[str, _Answer]) -> str | None:
    """The first of its searches that found something, or has not been made."""
    texts = searches_for(address)
    return next((text for text in texts if text not in known or known[text].candidates), None)


def _was_misled(answer: _Answer, match: Match, region: Region | None) -> bool:
    """Whether a search with the right bias may find the address among the other stops."""
    if region is None or region.holds(match.candidates[0].position):
        return False
    away = km_between(answer.near, region.middle) if answer.near else math.inf
    return away > max(_SAME_BIAS_KM, region.radius_km)
