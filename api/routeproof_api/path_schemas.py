"""The shapes in which the ways of routes are asked for and given."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from routeproof.formats import MAX_CUSTOMERS
from routeproof_api.schemas import OptionValues


class DrawnRoute(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    stops: list[str] = Field(description="Customers' ids.")
    vehicle_type: str | None = Field(None, description="Default: the fleet's first.")


class PathsRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    routes: list[DrawnRoute] = Field(max_length=MAX_CUSTOMERS)
    options: OptionValues | None = None


class RoutePath(BaseModel):
    stops: list[str]
    legs: list[list[Annotated[list[float], Field(min_length=2, max_length=2)]]] | None = Field(
        description="A line of [latitude, longitude] for each leg driven, those from and to depots "
        "too. Null where the plan is not on roads."
    )


class Paths(BaseModel):
    routes: list[RoutePath]
