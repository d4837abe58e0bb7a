"""What a look-up gives, and the errors that carry it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from routeproof.errors import InputError, together

Position = tuple[float, float]
"""Latitude and longitude."""

MAX_ADDRESS_LENGTH = 300


class Status(StrEnum):
    FOUND = "found"
    DOUBTFUL = "doubtful"
    MISSING = "missing"
    PENDING = "pending"


class Doubt(StrEnum):
    STREET_ONLY = "street_only"
    AREA_ONLY = "area_only"
    OTHER_NUMBER = "other_number"
    OTHER_STREET = "other_street"
    OTHER_PLACE = "other_place"
    RIVALS = "rivals"
    FAR = "far"


_REASONS = {
    Doubt.STREET_ONLY: "Only the street was found, not the house.",
    Doubt.AREA_ONLY: "Only the town or area was found.",
    Doubt.OTHER_NUMBER: "The house number differs.",
    Doubt.OTHER_STREET: "The street or name differs.",
    Doubt.OTHER_PLACE: "The town or postcode differs.",
    Doubt.RIVALS: "Several places match.",
    Doubt.FAR: "It is far from the other stops.",
}
_WITHOUT_CANDIDATES = {Status.MISSING: "Nothing was found.", Status.PENDING: "Not yet looked up."}


@dataclass(frozen=True)
class Candidate:
    lat: float
    lon: float
    name: str = ""
    number: str = ""
    street: str = ""
    postcode: str = ""
    town: str = ""
    areas: Sequence[str] = ()
    """The quarter, town, county and so on, from small to large."""

    @property
    def position(self) -> Position:
        return self.lat, self.lon

    @property
    def local_areas(self) -> Sequence[str]:
        """Those up to the town."""
        return self.areas[: self.areas.index(self.town) + 1 if self.town in self.areas else 1]

    @property
    def label(self) -> str:
        parts = [
            self.name,
            f"{self.street} {self.number}".strip(),
            *self.local_areas,
            self.postcode,
        ]
        return ", ".join(dict.fromkeys(filter(None, parts))) or f"{self.lat}, {self.lon}"


@dataclass(frozen=True)
class Match:
    address: str
    status: Status
    candidates: tuple[Candidate, ...] = ()
    """The best first. The doubts are about that one."""
    doubts: tuple[Doubt, ...] = ()

    @property
    def reason(self) -> str:
        return _WITHOUT_CANDIDATES.get(self.status) or " ".join(_REASONS[d] for d in self.doubts)

    def to_dict(self) -> dict[str, Any]:
        return {
            "address": self.address,
            "status": self.status,
            "doubts": list(self.doubts),
            "reason": self.reason,
            "candidates": [{"label": c.label, "lat": c.lat, "lon": c.lon} for c in self.candidates],
        }


Locate = Callable[[Sequence[str], Sequence[Position]], list[Match]]
"""From addresses, and the positions of the other stops, to a match for each address."""


class GeocoderError(InputError):
    """The geocoder gave no answer. The message leaves out its address, which may hold a key."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"Addresses could not be looked up: {cause}", field="geocoder_url")


class AddressError(InputError):
    """Some addresses have no sure position. Read the file again with `positions` for them."""

    def __init__(
        self,
        faults: Sequence[InputError],
        matches: Sequence[Match],
        stops: dict[str, list[str]],
        near: dict[str, Position],
        depots: Sequence[str],
    ) -> None:
        whole = together(faults)
        super().__init__(str(whole), field="positions", line=whole.line)
        self.parts = whole.parts
        self.matches = list(matches)
        """Of every address that needs a position, the sure ones too."""
        self.stops = stops
        """The ids at each address."""
        self.near = near
        """The stops that have a position, by id."""
        self.depots = list(depots)

    @property
    def is_pending(self) -> bool:
        return any(match.status is Status.PENDING for match in self.matches)
