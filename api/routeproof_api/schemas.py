"""The shapes of requests and replies, from which the OpenAPI document is made."""

from dataclasses import fields
from datetime import datetime
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, WithJsonSchema

from routeproof.formats import MAX_CUSTOMERS
from routeproof.model.amounts import MAX_LOADS
from routeproof.model.doubts import Doubt
from routeproof.model.limits import MAX_DEPOTS, MAX_FLEET, MAX_SKILLS
from routeproof.model.options import LONGEST_RUN, Options, Rounding, Variant
from routeproof.model.result import Result, Status
from routeproof.model.roads import Profile, RoadOrigin
from routeproof.model.units import DistanceUnit, TimeUnit
from routeproof.model.vroom_request import VroomRequest
from routeproof.model.windows import MAX_WINDOWS
from routeproof_api.address_schemas import Position, UnsettledAddresses
from routeproof_store.tables import State

Item = TypeVar("Item")
Amount = Annotated[float, Field(ge=0)]
Window = Annotated[
    list[Amount | str | None],
    Field(
        min_length=2,
        max_length=2,
        description="The earliest and the latest, with a time_unit also as 08:30. Null is open.",
    ),
]
Quantity = Annotated[
    Amount | Annotated[dict[str, Amount], Field(max_length=MAX_LOADS)],
    Field(description="A number, or an amount for each named load."),
]
Penalty = Annotated[
    Amount | Literal["auto"],
    Field(description="The cost of leaving a customer out. With auto, serving one more wins."),
]
Skills = Annotated[list[str], Field(max_length=MAX_SKILLS)]
Matrix = list[list[float | None]]

LONGEST_LABEL = 200
Name = Annotated[
    Annotated[str, Field(max_length=LONGEST_LABEL)] | None,
    AfterValidator(lambda name: (name or "").strip() or None),
    Field(description="Shown on the page in place of the instance's name."),
]


def _options_schema() -> dict[str, Any]:
    properties = {
        option.name: {
            "anyOf": [option.metadata["kind"].schema(), {"type": "null"}],
            "description": option.metadata["help"],
            **({} if option.default is None else {"default": option.default}),
        }
        for option in fields(Options)
    }
    return {"type": "object", "properties": properties, "additionalProperties": False}


OPTIONS_SCHEMA = _options_schema()
OptionValues = Annotated[dict[str, Any], WithJsonSchema({**OPTIONS_SCHEMA, "title": "Options"})]


class Listing(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The `cursor` of the next page, or null on the last.")


class Series(BaseModel, Generic[Item]):
    items: list[Item]


class Table(BaseModel):
    """How a table was understood. `candidates` lists the headings that a field could be."""

    header: list[str]
    sample: list[list[str]]
    columns: dict[str, str]
    candidates: dict[str, list[str]]
    sheet: str | None
    sheets: list[str]
    header_row: int | None
    vehicle_columns: dict[str, str] = Field(description="As `columns`, for a table of vehicles.")


class Fault(BaseModel):
    detail: str
    field: str | None
    line: int | None


class FaultyRow(BaseModel):
    line: int
    cells: list[str]


class Problem(BaseModel):
    """An RFC 9457 problem document. `field` and `line` repeat the place that `detail` names."""

    type: str
    title: str
    status: int
    detail: str
    field: str | None
    line: int | None
    errors: list[Fault] | None = Field(None, description="For wrong input: each error by itself.")
    addresses: UnsettledAddresses | None = None
    table: Table | None = None
    vehicle_table: Table | None = None
    rows: list[FaultyRow] | None = Field(None, description="From a preview: the rows at fault.")
    stops: dict[str, Any] | None = Field(
        None, description="From a preview: the stops, if only a depot or the roads are at fault."
    )


class Place(BaseModel):
    id: str | float = "depot"
    x: float | None = None
    y: float | None = None
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = None
    details: dict[str, str] | None = Field(None, description="Texts for exports, by heading.")


class Customer(Place):
    id: str | float
    demand: Quantity | None = Field(None, description="Required without scenarios or a pickup.")
    pickup: Quantity | None = Field(None, description="Taken on here, and carried to the end.")
    service_time: Amount | None = None
    demand_sd: Amount | None = None
    scenarios: list[Amount] | None = None
    deadline: Amount | str | None = Field(None, description="With a time_unit, also as 08:30.")
    windows: list[Window] | None = Field(
        None, max_length=MAX_WINDOWS, description="Service must start within one of them."
    )
    skills: Skills | None = Field(None, description="The vehicle must have them all.")
    penalty: Penalty | None = None
    priority: int | None = Field(
        None, ge=0, le=100, description="Under the penalty auto, the most priority is served."
    )
    late_cost: Amount | None = Field(None, description="Per unit of time past the deadline.")


class RouteRules(BaseModel):
    """What a vehicle type takes from the options or the instance, unless it has its own."""

    capacity: Quantity | None = None
    fixed_cost: Amount | None = Field(None, description="For each route.")
    shift: Window | None = Field(None, description="The earliest to leave and the latest to end.")
    max_route_length: Amount | None = Field(None, description="Driving and service time.")
    max_distance: Amount | None = None
    max_stops: int | None = Field(None, ge=0)
    max_driving_time: Amount | None = None
    max_duration: Amount | None = Field(None, description="From departure to end, with waiting.")


class Matrices(BaseModel):
    distances: Matrix | None = None
    durations: Matrix | None = None
    duration_sds: Matrix | None = Field(None, description="Each leg's standard deviation.")


class VehicleType(RouteRules, Matrices):
    """Where `start` or `end` is absent, the variant decides. Null means no depot at that end."""

    id: str | float
    count: Annotated[int, Field(ge=0)] | Literal["unlimited"] = 1
    start: str | float | None = Field(None, description="A depot's id.")
    end: str | float | None = Field(None, description="A depot's id.")
    skills: Skills | None = None
    distance_cost: Amount = 1
    time_cost: Amount = Field(0, description="Per unit of driving time.")
    speed_factor: float = Field(1, gt=0, description="Divides driving times.")
    profile: Profile | None = Field(None, description="Whose roads it takes. Default: a car's.")
    details: dict[str, str] | None = Field(None, description="Texts for exports, by heading.")


class Fleet(RouteRules):
    """The units, the shift, and defaults for the options of the same names."""

    name: str | None = None
    capacities: list[Amount] | None = None
    supply: Amount | None = None
    vehicles: int | Literal["min", "min+1"] | None = None
    rounding: Rounding | None = None
    penalty: Penalty | None = None
    late_cost: Amount | None = None
    speed: Amount | None = None
    speed_kmh: Amount | None = None
    variant: Variant | None = None
    time_unit: TimeUnit | None = None
    distance_unit: DistanceUnit | None = None
    load_unit: str | None = Field(None, description="Such as kg, t, lb, l, m3 or pallets.")
    roads: RoadOrigin | None = Field(None, description="Set where the matrices were fetched.")


class _Day(BaseModel):
    depots: list[Place] | None = Field(None, min_length=1, max_length=MAX_DEPOTS)
    fleet: list[VehicleType] | None = Field(None, min_length=1, max_length=MAX_FLEET)
    customers: list[Customer] = Field(max_length=MAX_CUSTOMERS)


class Stops(_Day):
    depot: Place = Field(description="The first. Where there are several, `depots` lists all.")


class NativeInstance(_Day, Fleet, Matrices):
    """Give `depot` or `depots`. Matrices put the depots first, and null forbids a leg."""

    depot: Place | None = None
    vroom: VroomRequest | None = Field(None, description="What a VROOM reply repeats.")


class Facts(Fleet):
    size: int = Field(description="The number of customers.")
    total_demand: float | dict[str, float] = Field(description="In the shape of the demands.")
    load_names: list[str] = Field(description="Empty where amounts are plain numbers.")
    depot_count: int
    vehicle_types: int = Field(description="The length of `fleet`, or 0.")
    coordinates: Literal["plane", "degrees"] | None
    has_distances: bool
    has_durations: bool
    has_duration_sds: bool
    has_type_matrices: bool = Field(description="Whether a vehicle type has a matrix of its own.")
    has_pickups: bool
    has_demand_sd: bool
    has_deadlines: bool
    scenarios: int
    warnings: list[str]


class Preview(Facts, Stops):
    format: str
    table: Table | None
    vehicle_table: Table | None
    far_from_others: list[str] = Field(description="The ids of stops that look misplaced.")
    detail_kinds: dict[str, str | None] = Field(
        description="For each heading of the stops' details: street, phone, note and so on."
    )


class InstanceSummary(Facts):
    id: str
    created_at: datetime


class InstanceStops(InstanceSummary, Stops):
    pass


class WholeInstance(InstanceSummary, NativeInstance):
    pass


class Routes(BaseModel):
    routes: list[list[str]] = Field(description="The stops' ids, as `initial_routes` takes them.")


class Example(BaseModel):
    id: str
    title: str
    description: str
    options: OptionValues


class JobSummary(BaseModel):
    id: str
    name: str | None
    reference: str | None
    instance_id: str
    instance_name: str
    size: int
    state: State
    attempts: int = Field(description="How often a worker has taken the job up.")
    error: str | None
    options: OptionValues
    variant: Variant
    status: Status | None
    objective: float | None
    lower_bound: float | None
    gap: float | None
    objective_unit: str | None = Field(description="Such as km. Null for a cost, or if not known.")
    left_out: int | None = Field(description="Customers that the best plan does not serve.")
    locked_routes: int = Field(description="The status and the bound hold only with these kept.")
    doubts: list[Doubt] = Field(description="Why the job may not be the day that was meant.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    time_limit: float = Field(description="Seconds, with every extension.")
    seconds: float
    time_left: float
    stop_requested: bool
    can_extend: bool


class Webhook(BaseModel):
    url: str
    state: Literal["waiting", "pending", "delivered", "failed"]
    attempts: int


class WebhookMessage(BaseModel):
    type: Literal["job.finished", "job.cancelled", "job.failed"]
    timestamp: datetime = Field(description="When the job ended.")
    data: JobSummary


class WebhookSecret(BaseModel):
    secret: str | None = Field(description="Null while the operator's shared secret signs.")
    previous_until: datetime | None = Field(description="Until then, earlier secrets sign too.")


class Job(JobSummary):
    result: Result | None = Field(description="While the job runs, the best so far.")
    webhook: Webhook | None
    has_edit: bool = Field(description="Whether an edited plan is kept with it.")


class Bound(BaseModel):
    seq: int
    seconds: float
    lower: float | None
    upper: float | None
    nodes: int


class PlanMark(BaseModel):
    seq: int
    seconds: float
    objective: float


class PlanAt(PlanMark):
    result: Result


class Validation(BaseModel):
    options: OptionValues
    warnings: list[str]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class JobRequest(_Request):
    """Give `instance_id` or `instance`, not both."""

    instance_id: str | None = None
    instance: dict[str, Any] | None = Field(None, description="Native, VROOM or GeoJSON.")
    positions: dict[str, Position | None] | None = Field(
        None, description="[lat, lon] by address or id, for stops with none. Null drops the stop."
    )
    options: OptionValues | None = None
    webhook_url: str | None = Field(None, max_length=2000)
    name: Name = None
    reference: str | None = Field(
        None,
        min_length=1,
        max_length=LONGEST_LABEL,
        description="Your own, such as an order number. Several jobs may share one.",
    )


class Renaming(_Request):
    name: Name


class Rotation(_Request):
    overlap: float = Field(
        86400, ge=0, le=30 * 86400, description="Seconds for which earlier secrets still sign."
    )


class Extension(_Request):
    time_limit: float = Field(gt=0, le=LONGEST_RUN, description="Seconds more.")


class SignIn(_Request):
    key: str
