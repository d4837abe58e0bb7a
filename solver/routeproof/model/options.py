"""The options of a solve. The command line and the API are generated from this one list."""

import difflib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, Self, get_args

from routeproof.errors import InputError
from routeproof.model.option_kinds import (
    Choice,
    Flag,
    GivenRoute,
    Kind,
    ListOf,
    Number,
    NumberOr,
    RouteKind,
    Text,
    Whole,
)

Variant = Literal["closed", "open", "pickup", "cumulative", "weighted", "relief"]
Rounding = Literal["exact", "nearest", "tenths"]
Minimise = Literal["distance", "time"]
WeighBy = Literal["time", "distance"]
DemandModel = Literal["mean", "quantile", "normal", "scenarios", "joint"]
DemandDistribution = Literal["lognormal", "uniform"]
Method = Literal["auto", "cut", "flow", "price", "cp-sat"]
LpSolver = Literal["auto", "glop", "highs"]
Branching = Literal["strong", "leg", "demand", "size", "distance", "crossing-3", "crossing-2.75"]
NodeOrder = Literal["best-bound", "depth-first"]

CUT_FAMILIES = ("capacity", "balancing", "comb", "framed", "multistar", "hypotour", "flow", "rank1")
LONGEST_RUN = 7 * 24 * 3600

_POSITIVE = Number(above=0)
_NOT_NEGATIVE = Number(at_least=0)
_RISK = Number(above=0, at_most=0.5)


def _option(default: Any, kind: Kind, meaning: str) -> Any:
    return field(default=default, metadata={"kind": kind, "help": meaning})


@dataclass(frozen=True, kw_only=True)
class Options:
    """What to solve, and how. None stands for the instance's value, or else the usual default."""

    variant: Variant | None = _option(
        None, Choice(get_args(Variant)), "What a route is and what is minimised. Default: closed."
    )
    vehicles: int | Literal["min", "min+1", "unlimited"] | None = _option(
        None,
        Whole(1, 1_000_000, words=("min", "min+1", "unlimited")),
        "At most this many routes; min for the fewest that can serve everyone, min+1 for one "
        "more; or unlimited.",
    )
    use_all_vehicles: bool = _option(False, Flag(), "Exactly as many routes as vehicles.")
    fixed_cost: float = _option(0.0, _NOT_NEGATIVE, "Cost added for each route.")
    capacity: float | None = _option(
        None, _POSITIVE, "What each vehicle can carry, in the unit of demand."
    )
    max_route_length: float | None = _option(
        None, _POSITIVE, "Most travel plus service time of a route, in the instance's time unit."
    )
    max_distance: float | None = _option(None, _NOT_NEGATIVE, "Most distance of a route.")
    max_stops: int | None = _option(None, Whole(0, 2**53), "Most stops of a route.")
    max_driving_time: float | None = _option(
        None, _NOT_NEGATIVE, "Most driving time of a route, without service and waiting."
    )
    max_duration: float | None = _option(
        None, _NOT_NEGATIVE, "Most time from a route's departure to its end, waiting included."
    )
    penalty: float | Literal["auto"] | None = _option(
        None,
        NumberOr(_NOT_NEGATIVE, "auto"),
        "Cost of leaving out a customer that has no penalty of its own. With auto, the plan "
        "serves as many of them as it can.",
    )
    late_cost: float | None = _option(
        None, _NOT_NEGATIVE, "Cost per unit of time past a deadline, for customers with none."
    )
    supply: float | None = _option(None, _NOT_NEGATIVE, "Relief: the stock at the depot.")
    speed: float | None = _option(None, _POSITIVE, "Distance per unit of time. Default: 1.")
    speed_kmh: float | None = _option(None, _POSITIVE, "Kilometres an hour, in place of speed.")
    rounding: Rounding | None = _option(
        None,
        Choice(get_args(Rounding)),
        "Keep distances exact, round them to whole numbers, or cut them down to tenths.",
    )
    weigh_by: WeighBy = _option(
        "time",
        Choice(get_args(WeighBy)),
        "Weighted: count a load by the time until it is delivered, or by the distance it is "
        "carried, as for fuel.",
    )
    empty_weight: float = _option(0.0, _NOT_NEGATIVE, "Weighted: the weight of an empty vehicle.")
    arrival_weight: float = _option(
        0.001, _NOT_NEGATIVE, "Relief: the cost of a unit of arrival time, in unmet demand."
    )
    demand_model: DemandModel = _option(
        "mean", Choice(get_args(DemandModel)), "How uncertain demand is planned for."
    )
    demand_distribution: DemandDistribution = _option(
        "lognormal",
        Choice(get_args(DemandDistribution)),
        "The shape of uncertain demand, for its quantiles and draws.",
    )
    risk: float = _option(0.05, _RISK, "Accepted chance that a vehicle runs out.")
    sample_risk: float | None = _option(
        None, Number(at_least=0, at_most=0.5), "Share of scenarios that may fail. Default: risk."
    )
    demand_cv: float = _option(
        0.0, Number(at_least=0, at_most=100), "Spread over mean, for customers with no demand_sd."
    )
    samples: int = _option(200, Whole(1, 10_000), "Scenarios to draw where the instance has none.")
    travel_cv: float = _option(
        0.0, Number(at_least=0, at_most=100), "Spread of each travel time over its mean."
    )
    travel_risk: float = _option(0.05, _RISK, "Accepted chance that a leg is slower than planned.")
    risks: tuple[float, ...] | None = _option(
        None, ListOf(_RISK, longest=20), "Also solve at each of these risks, and on mean demand."
    )
    replications: int = _option(
        0, Whole(0, 1000), "Further samples to solve, for a statistical bound on the true problem."
    )
    time_limit: float = _option(60.0, Number(above=0, at_most=LONGEST_RUN), "Seconds of wall time.")
    gap: float = _option(0.0, Number(at_least=0, at_most=1), "Stop at this relative gap.")
    node_limit: int | None = _option(
        None, Whole(1, 2**53), "Stop after this many nodes. 1 stops after the root."
    )
    memory_limit: int | None = _option(
        None, Whole(1, 2**31 - 1), "Stop when the process holds this many megabytes."
    )
    threads: int | None = _option(None, Whole(1, 1024), "Default: the cores available.")
    seed: int = _option(0, Whole(0, 2**32 - 1), "Seed of every random choice.")
    method: Method = _option("auto", Choice(get_args(Method)), "The exact method.")
    cuts: tuple[str, ...] | None = _option(
        None,
        ListOf(Choice(CUT_FAMILIES), empty_word="none"),
        "Cut families to use, or none. Default: all that apply.",
    )
    branching: Branching = _option(
        "strong",
        Choice(get_args(Branching)),
        "What to branch on: the best of many by trial, a leg, or the set of stops that one of "
        "the other rules picks.",
    )
    node_order: NodeOrder = _option(
        "best-bound", Choice(get_args(NodeOrder)), "Which open node is searched next."
    )
    lp_solver: LpSolver = _option("auto", Choice(get_args(LpSolver)), "The linear solver.")
    initial_routes: tuple[tuple[str, ...], ...] | None = _option(
        None, ListOf(ListOf(Text())), "A plan to start from: lists of customers' ids."
    )
    locked_routes: tuple[GivenRoute, ...] | None = _option(
        None,
        ListOf(RouteKind()),
        "Routes to keep as they are: lists of ids, or stops with a vehicle_type. The rest is "
        "planned, and what is proved holds only with these kept.",
    )
    minimise: Minimise = _option(
        "distance",
        Choice(get_args(Minimise)),
        "Closed, open and pickup: the least distance, or the least driving time.",
    )
    straight_lines: bool = _option(
        False, Flag(), "Plan on straight lines, although there are roads."
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is None:
                value = option.default
            else:
                value = option.metadata["kind"].checked(option.name, value)
            object.__setattr__(self, option.name, value)
        object.__setattr__(self, "locked_routes", self.locked_routes or None)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Options from their API names. A name that is not known is refused."""
        known = [option.name for option in fields(cls)]
        for name in values:
            if name not in known:
                close = difflib.get_close_matches(str(name)[:50], known, n=1)
                hint = f" Did you mean {close[0]}?" if close else ""
                raise InputError(f"There is no option {name!r:.60}.{hint}", field=str(name))
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values that `from_dict` reads back."""
        return {name: _as_lists(value) for name, value in asdict(self).items()}


OPTION_KINDS: dict[str, Kind] = {option.name: option.metadata["kind"] for option in fields(Options)}


def _as_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _as_lists(item) for name, item in value.items()}
    return [_as_lists(item) for item in value] if isinstance(value, tuple) else value
