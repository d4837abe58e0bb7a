"""The shapes of an address look-up."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from routeproof.formats.addresses.matches import MAX_ADDRESS_LENGTH, Doubt, Status
from routeproof.model.limits import MAX_CUSTOMERS, MAX_DEPOTS

_MOST = MAX_CUSTOMERS + MAX_DEPOTS

_Lat = Annotated[float, Field(ge=-90, le=90)]
_Lon = Annotated[float, Field(ge=-180, le=180)]
# A strict request would take no JSON list for a tuple.
Position = Annotated[tuple[_Lat, _Lon], Field(strict=False)]


class AddressRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    addresses: list[Annotated[str, Field(min_length=1, max_length=MAX_ADDRESS_LENGTH)]] = Field(
        max_length=_MOST
    )
    near: list[Position] = Field(
        default=[], max_length=_MOST, description="[lat, lon] of the stops that have a position."
    )


class AddressCandidate(BaseModel):
    label: str
    lat: float
    lon: float


class AddressMatch(BaseModel):
    address: str
    status: Status
    doubts: list[Doubt] = Field(description="About the first candidate.")
    reason: str
    candidates: list[AddressCandidate] = Field(description="The best first.")


class AddressMatches(BaseModel):
    matches: list[AddressMatch]
    pending: int = Field(description="While this is above 0, send the same request again.")
    retry_after: float = Field(description="Seconds to wait before that.")


class MatchOfStops(AddressMatch):
    stops: list[str]


class UnsettledAddresses(BaseModel):
    matches: list[MatchOfStops]
    placed: dict[str, Position] = Field(description="The stops that have a position, by id.")
    depots: list[str]
