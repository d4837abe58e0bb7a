"""The requests and replies of drivers' sheets."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from routeproof.formats.handouts.driver_sheets import DriverSheet


@dataclass(frozen=True, kw_only=True)
class Sheet(DriverSheet):
    """Every figure is text, with its unit. `legs` are lines of [lat, lon] along the roads."""

    legs: list[list[tuple[float, float]]] | None


class StopLeftOut(BaseModel):
    name: str
    address: str | None
    phones: list[str]
    reason: str | None


class Sheets(BaseModel):
    plan: Literal["best", "edited"]
    leaves_at: str | None = Field(description="Null where it bears on no route.")
    has_times: bool = Field(description="Whether the sheets have clock times.")
    broken_rules: list[str]
    sheets: list[Sheet]
    left_out: list[StopLeftOut]


class SheetLink(BaseModel):
    id: str
    path: str = Field(description="To put after the service's root. It holds the token.")
    token: str
    title: str
    version: str = Field(description="Of the sheet that it shows.")
    created_at: datetime


class SharedSheet(BaseModel):
    sheet: Sheet
    has_changed: bool = Field(description="The plan no longer has this route, at these times.")
    created_at: datetime
    street_maps: list[dict[str, Any]]


class LinkRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    route: int = Field(ge=1, le=1_000_000, description="Its number, from 1.")
    version: str | None = Field(None, description="Refuses the link if the sheet has another.")
    units: Literal["km", "mi"] | None = None


class Departure(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    leaves_at: str = Field(description="A time of day, such as 07:30.")


class Delays(BaseModel):
    delays: list[float] = Field(description="For each route, in the result's unit of time.")


class Predecessor(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    job_id: str = Field(description="The earlier job, which must have the same stops.")
