"""The shapes in which the ways of routes are given."""

from typing import Annotated

from pydantic import BaseModel, Field


class RoutePath(BaseModel):
    stops: list[str]
    legs: list[list[Annotated[list[float], Field(min_length=2, max_length=2)]]] | None = Field(
        description="A line of [latitude, longitude] for each leg driven, those from and to depots "
        "too. Null where the plan is not on roads."
    )


class Paths(BaseModel):
    routes: list[RoutePath]
