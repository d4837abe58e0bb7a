"""Looking a file's addresses up, and the flags that settle the doubtful ones."""

import argparse
import os
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.addresses.matches import GeocoderError, Match, Position, Status
from routeproof_cli.terminal import say

ADVICE = (
    "Mend each of these addresses, or use --position 'ID=LAT,LON' (ID= leaves the stop out). "
    "--accept-doubtful takes the first place found."
)
_REPORT_SECONDS = 5.0
_LONGEST_PAUSE = 120.0


def add_address_flags(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--position",
        action="append",
        default=[],
        metavar="ID=LAT,LON",
        help="Where a stop is that has only an address. Name it by its id or address. "
        "ID= leaves it out. May be repeated.",
    )
    group.add_argument(
        "--accept-doubtful",
        action="store_true",
        help="Take the geocoder's best guess at a doubtful address, with a warning.",
    )


def address_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    """Arguments of `read_bytes`."""
    has_geocoder = os.environ.get("ROUTEPROOF_GEOCODER_URL")
    return {
        "positions": dict(map(_position, arguments.position)),
        "locate": partial(_locate, arguments) if has_geocoder else None,
    }


def _position(choice: str) -> tuple[str, list[float] | None]:
    key, equals, position = choice.rpartition("=")
    try:
        numbers = [float(number) for number in position.split(",")] if position else None
    except ValueError:
        numbers = []
    if not equals or (numbers is not None and len(numbers) != 2):
        raise InputError(f"--position takes ID=LAT,LON, such as Bakery=47.14,9.52, not {choice}.")
    return key, numbers


def _locate(
    arguments: argparse.Namespace, addresses: Sequence[str], near: Sequence[Position]
) -> list[Match]:
    from routeproof.formats.addresses.map_centre import centre_of
    from routeproof_store.geocoding import own_address_book

    map_file = arguments.map or os.environ.get("ROUTEPROOF_MAP")
    centre = centre_of(Path(map_file)) if map_file else None
    caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    left, advanced_at = len(addresses), time.monotonic()
    with own_address_book(Path(caches, "routeproof")) as book:
        while (progress := book.look_up("", addresses, near, _REPORT_SECONDS, centre)).pending:
            if progress.pending < left:
                left, advanced_at = progress.pending, time.monotonic()
            stalled = time.monotonic() + progress.pause - advanced_at
            if stalled > _LONGEST_PAUSE + 10 / book.per_second:
                cause = f"the geocoder asks for a pause of {progress.pause:,.0f} seconds."
                raise GeocoderError(f"{cause} Run this again later: what was found is kept.")
            if not getattr(arguments, "quiet", False):
                say(f"Looking up addresses: {len(addresses) - left} of {len(addresses)}.")
            time.sleep(progress.pause)
    if not arguments.accept_doubtful:
        return progress.matches
    return [replace(m, status=Status.FOUND) if m.candidates else m for m in progress.matches]
