"""What a solve returns."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Literal, Self

from routeproof.model.units import UNIT_FIELDS
from routeproof.runtime.clock import StoppedBy as StoppedBy

AddedCost = Literal["fixed_cost", "rates", "penalty", "late_cost"]
"""`rates` are a vehicle type's `distance_cost` and `time_cost`."""


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class RouteReport:
    """One route. `duration` is travel plus service time, which `max_route_length` limits."""

    stops: list[str]
    load: float | dict[str, float]
    """What it delivers, in the shape of the demands."""
    distance: float
    arrivals: list[float]
    duration: float
    vehicle: int | None = None
    delivered: list[float] | None = None
    overflow_probability: float | None = None
    departure: float | None = None
    """As late as it can be without ending later. None only in results of the first release."""
    service_starts: list[float] | None = None
    end_time: float | None = None
    vehicle_type: str | None = None
    """Its id, or None without a fleet."""
    locked: bool | None = None
    """True for one of the job's `locked_routes`."""

    @property
    def waiting(self) -> float:
        """For windows to open, over the whole route."""
        pairs = zip(self.arrivals, self.service_starts or self.arrivals, strict=True)
        return math.fsum(start - arrival for arrival, start in pairs)


@dataclass(frozen=True)
class ReliabilityEstimate:
    """The share of fresh draws in which the plan holds, with its confidence interval."""

    estimate: float
    low: float
    high: float
    confidence: float
    draws: int


@dataclass(frozen=True)
class StatisticalBound:
    """A lower bound on the true problem, not just on a sample, that holds with `confidence`."""

    value: float
    confidence: float
    replications: int


@dataclass(frozen=True)
class SweepPoint:
    """The plan for one risk. `risk` is None for the plan made on mean demand."""

    risk: float | None
    status: Status
    objective: float | None
    lower_bound: float | None
    reliability: float | None
    routes: list[list[str]]
    vehicle_types: list[str | None] | None = None
    """The id of each route's type, where there is a fleet."""
    fresh_reliability: ReliabilityEstimate | None = None
    """On the same new draws as the result's own."""

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        built = {**values, "status": Status(values["status"])}
        if fresh := values.get("fresh_reliability"):
            built["fresh_reliability"] = ReliabilityEstimate(**fresh)
        return cls(**built)


@dataclass(frozen=True)
class Coverage:
    """What a plan leaves out of the customers whose penalty is "auto". It counts before the cost.

    `proved` says that no plan serves more: more priority, or as much and more of these customers.
    """

    left_out: int
    priority_left_out: int
    proved: bool


@dataclass(frozen=True)
class LeftOut:
    """Why a stop is on no route. `fits` says that this plan has room for it."""

    stop: str
    cause: Literal["skills", "load", "time", "limit", "no_road", "no_room", "penalty", "fits"]
    message: str


@dataclass(frozen=True)
class PlacedFault:
    """A broken rule, in a dispatcher's words. `route` counts from 0."""

    route: int | None
    stop: str | None
    rule: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    stopped_by: StoppedBy | None = None
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    root_bound: float | None = None
    routes: list[RouteReport] = field(default_factory=list)
    seconds: float = 0.0
    nodes: int = 0
    method: str = "auto"
    cuts: dict[str, int] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    reason: str | None = None
    provisional: bool | None = None
    """True while a plan may yet serve more or do with fewer routes, even at a higher cost."""
    initial_objective: float | None = None
    unmet: float | None = None
    reliability: float | None = None
    fresh_reliability: ReliabilityEstimate | None = None
    statistical_bound: StatisticalBound | None = None
    sweep: list[SweepPoint] | None = None
    time_unit: str | None = None
    distance_unit: str | None = None
    load_unit: str | None = None
    unserved: list[str] = field(default_factory=list)
    """The customers that the plan leaves out."""
    coverage: Coverage | None = None
    """Of a plan, where some customer's penalty is "auto"."""
    added_costs: list[AddedCost] | None = None
    """What the objective adds to the variant's own measure."""
    unserved_reasons: list[LeftOut] | None = None
    locked_routes: int | None = None
    """How many were kept as given. The status and the bounds hold only with them kept."""
    edited: bool | None = None
    """True for a plan that was given, not searched for. Nothing is proved of it."""
    faults: list[PlacedFault] | None = None
    """The rules that an edited plan breaks."""

    @property
    def has_plan(self) -> bool:
        """A plan has no routes where it leaves every customer out."""
        return self.objective is not None

    @property
    def units(self) -> dict[str, str]:
        """The units that are known, by the names of their fields."""
        return {name: unit for name in UNIT_FIELDS if (unit := getattr(self, name))}

    @property
    def objective_unit(self) -> str | None:
        """None where it is not known, or where the objective adds unlike things."""
        return objective_unit(vars(self))

    def unit_of(self, figure: str) -> str | None:
        """The unit of a figure that a summary or an export calls so, such as "Distance"."""
        name = _UNIT_OF_FIGURE.get(figure.lower())
        return getattr(self, name) if name else None

    def labelled(self, figure: str) -> str:
        """A figure's name with its unit, such as "Distance (km)"."""
        unit = self.unit_of(figure)
        return f"{figure} ({unit})" if unit else figure

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values. Fields that do not apply to this kind of job are left out."""
        values = _without_unused(asdict(self))
        values["routes"] = [_without_unused(route) for route in values["routes"]]
        return values

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        built = {**values, "status": Status(values["status"])}
        built.pop("details", None)  # The JSON export adds the instance's.
        built["routes"] = [RouteReport(**route) for route in values["routes"]]
        if values.get("stopped_by"):
            built["stopped_by"] = StoppedBy(values["stopped_by"])
        if values.get("fresh_reliability"):
            built["fresh_reliability"] = ReliabilityEstimate(**values["fresh_reliability"])
        if values.get("statistical_bound"):
            built["statistical_bound"] = StatisticalBound(**values["statistical_bound"])
        if values.get("coverage"):
            built["coverage"] = Coverage(**values["coverage"])
        for name, kind in (("unserved_reasons", LeftOut), ("faults", PlacedFault)):
            if values.get(name):
                built[name] = [kind(**each) for each in values[name]]
        if values.get("sweep"):
            built["sweep"] = [SweepPoint.from_dict(point) for point in values["sweep"]]
        return cls(**built)


def objective_unit(result: Mapping[str, Any]) -> str | None:
    """`Result.objective_unit`, from a result's fields."""
    options = result.get("options", {})
    time_unit, distance_unit, load_unit = (result.get(name) for name in UNIT_FIELDS)
    variant = options.get("variant")
    if result.get("added_costs") or options.get("fixed_cost") or variant == "relief":
        return None
    if variant != "weighted":
        is_time = variant == "cumulative" or options.get("minimise") == "time"
        return time_unit if is_time else distance_unit
    by_distance = options.get("weigh_by") == "distance"
    carried = distance_unit if by_distance else time_unit
    is_mixed = options.get("empty_weight") and not by_distance
    return f"{load_unit} {carried}" if load_unit and carried and not is_mixed else None


_UNIT_OF_FIGURE = {
    **dict.fromkeys(("load", "demand", "delivered", "unmet demand"), "load_unit"),
    **dict.fromkeys(("pickup", "on_board", "fullest", "capacity"), "load_unit"),
    **dict.fromkeys(("distance", "leg"), "distance_unit"),
    **dict.fromkeys(("duration", "arrival", "time", "waiting", "late"), "time_unit"),
    **dict.fromkeys(("objective", "lower bound", "initial routes"), "objective_unit"),
}
_ONLY_WHERE_THEY_APPLY = {
    "vehicle",
    "delivered",
    "overflow_probability",
    "departure",
    "service_starts",
    "end_time",
    "provisional",
    "initial_objective",
    "unmet",
    "reliability",
    "fresh_reliability",
    "statistical_bound",
    "sweep",
    "coverage",
    "added_costs",
    "unserved_reasons",
    "locked",
    "locked_routes",
    "edited",
    "faults",
    *UNIT_FIELDS,
}


def _without_unused(values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in values.items()
        if value is not None or name not in _ONLY_WHERE_THEY_APPLY
    }
