"""Gives a draft's stops the positions of their addresses, or says which ones need a decision."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from routeproof.errors import InputError, together
from routeproof.formats.addresses.matches import (
    MAX_ADDRESS_LENGTH,
    AddressError,
    Locate,
    Match,
    Position,
    Status,
)
from routeproof.formats.contacts import address_of
from routeproof.formats.draft import Draft, Place, in_table
from routeproof.formats.tables.sheet import listed
from routeproof.model.doubts import MISPLACED
from routeproof.model.instance import Stop
from routeproof.model.validation import check_customer_count

NO_GEOCODER = (
    "Add columns of latitude and longitude, or give a matrix of distances. To have addresses "
    "looked up, whoever runs Routeproof sets ROUTEPROOF_GEOCODER_URL to a Nominatim or Photon "
    "server."
)


def place_stops(draft: Draft, positions: Any, locate: Locate | None) -> None:
    """`positions` maps an address or an id to [lat, lon], or to None to drop its stops."""
    given = _checked(positions)
    unplaced = _unplaced(draft)
    keys = {*unplaced.values(), *(str(draft.stops[at].id) for at in unplaced)}
    if unused := [key for key in given if key not in keys]:
        draft.warnings.append(f"No stop needs the position given for {listed(unused)}.")
    dropped = set()
    for at, address in list(unplaced.items()):
        for key in [key for key in (str(draft.stops[at].id), address) if key in given][:1]:
            del unplaced[at]
            if position := given[key]:
                _place(draft, at, position)
            else:
                dropped.add(at)
    if unplaced:
        _look_up(draft, unplaced, locate)
    if dropped:
        _drop(draft, dropped)


def _checked(positions: Any) -> dict[str, Position | None]:
    example = 'positions must be like {"5 Mill Lane, Leeds": [53.8, -1.55]}'
    if not isinstance(positions or {}, Mapping):
        raise InputError(f"{example}.", field="positions")
    for key, value in (positions or {}).items():
        if value is not None and not _is_position(value):
            cause = f"The value for {key!r:.60} is no latitude and longitude."
            raise InputError(f"{example}. {cause}", field="positions")
    return {str(key): value and (value[0], value[1]) for key, value in (positions or {}).items()}


def _is_position(value: Any) -> bool:
    if not isinstance(value, list | tuple) or len(value) != 2:
        return False
    are_numbers = all(isinstance(v, int | float) and not isinstance(v, bool) for v in value)
    return are_numbers and abs(value[0]) <= 90 and abs(value[1]) <= 180


def _unplaced(draft: Draft) -> dict[int, str]:
    """The address of each stop that needs one. With a matrix or in a plane, none does."""
    legs = [draft.values.get("distances"), draft.values.get("durations")]
    legs += [
        m for each in draft.values.get("fleet") or () for m in (each.distances, each.durations)
    ]
    if any(m is not None for m in legs) or any(stop.x is not None for stop in draft.stops):
        return {}
    blank = [at for at, stop in enumerate(draft.stops) if stop.lat is None and stop.lon is None]
    found = {at: address for at in blank if (address := address_of(draft.stops[at]))}
    if not found:
        return {}
    # Before minutes are spent on looking up.
    faults = draft.stop_faults(needs_positions=False)
    for at in blank:
        if at not in found:
            faults.append(_fault(draft, at, "there is neither a position nor an address.", "lat"))
        elif len(found[at]) > MAX_ADDRESS_LENGTH:
            cause = f"the address is longer than the limit of {MAX_ADDRESS_LENGTH} characters."
            faults.append(_fault(draft, at, cause, "lat"))
    if faults:
        raise _in_file(draft, together(faults))
    return found


def _look_up(draft: Draft, unplaced: dict[int, str], locate: Locate | None) -> None:
    if locate is None:
        at = next(iter(unplaced))
        others = f" So it is with {len(unplaced) - 1:,} more." * (len(unplaced) > 1)
        cause = f"there is an address, but coordinates are missing.{others} {NO_GEOCODER}"
        raise _in_file(draft, _fault(draft, at, cause, "lat"))
    near = {str(stop.id): found for stop in draft.stops if (found := _position(stop))}
    addresses = list(dict.fromkeys(unplaced.values()))
    matches = dict(zip(addresses, locate(addresses, list(near.values())), strict=True))
    if any(match.status is not Status.FOUND for match in matches.values()):
        stops: dict[str, list[str]] = {address: [] for address in addresses}
        for at, address in unplaced.items():
            stops[address].append(str(draft.stops[at].id))
        depots = [str(draft.stops[at].id) for at in draft.depots]
        faults = _unsettled(draft, unplaced, matches)
        raise AddressError(faults, list(matches.values()), stops, near, depots)
    for at, address in unplaced.items():
        _place(draft, at, (match := matches[address]).candidates[0].position)
        if match.doubts:
            draft.warnings.append(f"{draft.stops[at].id!r:.60} {MISPLACED} {_told(match)}")
    count = f"{len(addresses):,} addresses were" if len(addresses) > 1 else "One address was"
    draft.warnings.append(f"{count} looked up, in data © OpenStreetMap contributors.")


def _unsettled(
    draft: Draft, unplaced: dict[int, str], matches: dict[str, Match]
) -> Sequence[InputError]:
    if pending := sum(match.status is Status.PENDING for match in matches.values()):
        progress = f"{pending:,} of {len(matches):,} addresses are still to be looked up."
        return [InputError(progress, field="positions")]
    return [
        _fault(draft, at, _told(matches[address]), "positions")
        for at, address in unplaced.items()
        if matches[address].status is not Status.FOUND
    ]


def _told(match: Match) -> str:
    offers = " or ".join(f"{c.label!r} ({c.lat},{c.lon})" for c in match.candidates[:3])
    return f"{match.address!r}. {match.reason}" + f" Found: {offers}." * bool(offers)


def _position(stop: Stop) -> Position | None:
    return None if stop.lat is None or stop.lon is None else (stop.lat, stop.lon)


def _place(draft: Draft, at: int, position: Position) -> None:
    draft.stops[at] = replace(draft.stops[at], lat=position[0], lon=position[1])


def _drop(draft: Draft, dropped: set[int]) -> None:
    for at in dropped & set(draft.depots):
        raise _fault(draft, at, "a depot cannot be left out. Give its position.", "positions")
    names = listed([draft.stops[at].id for at in sorted(dropped)], 50)
    draft.warnings.append(f"Not in the plan, for want of a position: {names}.")
    kept = [at for at in range(len(draft.stops)) if at not in dropped]
    check_customer_count(len(kept) - len(draft.depots))
    draft.depot, *draft.other_depots = map(kept.index, draft.depots)
    draft.stops = [draft.stops[at] for at in kept]
    draft.places = draft.places and [draft.places[at] for at in kept]


def _fault(draft: Draft, at: int, cause: str, name: str) -> InputError:
    if draft.places:
        place = draft.places[at]
    elif at in draft.depots:
        place = Place(f"depots[{at}]" if draft.other_depots else "depot")
    else:
        place = Place(f"customers[{at - len(draft.depots)}]")
    path = name if place.line or name == "positions" else f"{place.text}.{name}"
    message = f"{place.text} ({draft.stops[at].id!r:.60}): {cause}"
    return InputError(message, field=path, line=place.line)


def _in_file(draft: Draft, error: InputError) -> InputError:
    return in_table(error, draft.table) if draft.table else error
