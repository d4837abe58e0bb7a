"""The shapes in which a plan is checked, and an edited one is kept."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, WithJsonSchema

from routeproof.editing.comparison import Comparison
from routeproof.model.result import Result, RouteReport
from routeproof_api.edits import ROUTES
from routeproof_api.schemas import OptionValues


class PlanRequest(BaseModel):
    """Each route is a list of ids, or `stops` with a `vehicle_type`."""

    model_config = ConfigDict(extra="forbid", strict=True)

    routes: Annotated[list[Any], WithJsonSchema(ROUTES.schema())]


class PlanWithOptions(PlanRequest):
    options: OptionValues | None = None


@dataclass(frozen=True)
class CheckedRoute(RouteReport):
    """Figures are null past a leg that has no road."""

    distance: float | None  # type: ignore[assignment]
    arrivals: list[float | None]  # type: ignore[assignment]
    duration: float | None  # type: ignore[assignment]
    service_starts: list[float | None] | None = None  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True)
class CheckedPlan(Result):
    """A result with one route for each that was sent, and with no bound."""

    routes: list[CheckedRoute]  # type: ignore[assignment]
    valid: bool
    comparison: Comparison | None


@dataclass(frozen=True, kw_only=True)
class SavedEdit(CheckedPlan):
    saved_at: datetime
