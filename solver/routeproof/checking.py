"""Recomputes a plan from any solver, and lists the rules it breaks."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from routeproof.formats.routes import read_plan
from routeproof.formats.stated_plan import StatedPlan
from routeproof.model.costs import added_costs
from routeproof.model.fleet import LIMITS
from routeproof.model.instance import Instance
from routeproof.model.option_kinds import ListOf, Text
from routeproof.model.options import Options
from routeproof.model.result import AddedCost, LeftOut, Result, RouteReport, Status
from routeproof.preparing import prepare
from routeproof.problem.left_out import with_reasons
from routeproof.problem.locks import changed_locks, places_of_locks
from routeproof.problem.problem import Problem
from routeproof.problem.report import describe
from routeproof.problem.stated_routes import StatedRoutes
from routeproof.runtime.tolerances import OPTIMALITY

_LIMITS = (*LIMITS, "capacity", "supply", "vehicles")
_RULES = (
    *_LIMITS,
    *("variant", "use_all_vehicles", "fixed_cost", "speed", "rounding", "empty_weight"),
    *("arrival_weight", "demand_model", "risk", "sample_risk", "demand_cv", "samples"),
    *("travel_cv", "travel_risk", "seed", "speed_kmh", "weigh_by"),
    *("penalty", "late_cost", "demand_distribution", "minimise", "straight_lines"),
)
_TYPES_CHOSEN = "Routes that state no vehicle type were given those that suit them best."


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`objective` is None and `routes` is empty where a plan cannot be driven at all."""

    faults: list[str]
    objective: float | None
    stated_objective: float | None
    routes: list[RouteReport]
    options: dict[str, Any]
    warnings: list[str]
    units: dict[str, str] = field(default_factory=dict)
    """Those that are known, named as in a result."""
    unserved: list[str] = field(default_factory=list)
    added_costs: list[AddedCost] | None = None
    unserved_reasons: list[LeftOut] | None = None

    @property
    def valid(self) -> bool:
        return not self.faults

    def to_dict(self) -> dict[str, Any]:
        values, plain = {"valid": self.valid, **vars(self)}, self.as_result().to_dict()
        del values["units"], values["added_costs"], values["unserved_reasons"]
        described = {name: plain[name] for name in ("routes", "unserved_reasons") if name in plain}
        return values | described | self.units

    def as_result(self) -> Result:
        """The routes with their options and units, for what shows or writes a result."""
        units: dict[str, Any] = self.units
        return Result(
            status=Status.UNKNOWN,
            routes=self.routes,
            unserved=self.unserved,
            unserved_reasons=self.unserved_reasons,
            added_costs=self.added_costs,
            options=self.options,
            **units,
        )


def check(
    instance: Instance,
    plan: Result | StatedPlan | Iterable[Iterable[str | int]] | str | os.PathLike[str] | bytes,
    options: Options | None = None,
    **option_values: Any,
) -> Verdict:
    """Judges a result, lists of ids, or a plan's file (its path, or its content as bytes).

    Without `options`, a result is judged under the options it records, though never under looser
    limits than the instance's own. `option_values` go before both.
    """
    stated = _stated(plan, instance)
    recorded = {} if options else _recorded_rules(instance, stated.options, option_values)
    chosen = (options.to_dict() if options else recorded) | option_values
    problem = prepare(instance, replace(Options.from_dict(chosen), initial_routes=None))
    listed = StatedRoutes(problem, stated.driven(instance))
    routes = listed.routes
    drivable = not listed.strangers and all(
        0 not in route.stops and math.isfinite(problem.route_cost(route)) for route in routes
    )
    objective = problem.objective(routes) if drivable else math.inf
    described = Result(status=Status.UNKNOWN)
    if drivable:
        described = describe(problem, routes, described, listed.type_ids)
        locked = set(places_of_locks(problem.options, described.routes))
        described = with_reasons(problem, routes, described, locked)
    return Verdict(
        faults=listed.faults
        + problem.faults(routes)
        + changed_locks(problem.options, described.routes) * drivable,
        objective=objective if math.isfinite(objective) else None,
        stated_objective=stated.objective,
        routes=described.routes,
        unserved=described.unserved,
        unserved_reasons=described.unserved_reasons,
        added_costs=added_costs(instance, problem.options),
        units=described.units,
        options=problem.options.to_dict(),
        warnings=[*problem.warnings, *_remarks(problem, stated, recorded, objective)]
        + [_TYPES_CHOSEN] * bool(listed.chosen and instance.fleet),
    )


def _stated(plan: Any, instance: Instance) -> StatedPlan:
    if isinstance(plan, StatedPlan):
        return plan
    if isinstance(plan, Result):
        stops, types = [r.stops for r in plan.routes], [r.vehicle_type for r in plan.routes]
        return StatedPlan(stops, plan.objective, plan.options, types)
    if isinstance(plan, str | bytes | os.PathLike):
        return read_plan(plan, instance)
    return StatedPlan(ListOf(ListOf(Text())).checked("routes", plan))


def _recorded_rules(
    instance: Instance, recorded: dict[str, Any], given: dict[str, Any]
) -> dict[str, Any]:
    """The recorded options that change what a plan must keep to, or what it costs."""
    usual = Options(variant="closed", speed=1, rounding="exact").to_dict()
    usual["sample_risk"] = recorded.get("risk")
    if recorded.get("speed_kmh") or given.keys() & {"speed", "speed_kmh"}:
        # A recorded speed follows from speed_kmh, and either one that is given replaces both.
        recorded = {**recorded, "speed": None, **({"speed_kmh": None} if "speed" in given else {})}
    rules = {}
    for name in _RULES:
        own = getattr(instance, name, None)
        if name in given or (own is not None and name in _LIMITS):
            continue
        if recorded.get(name) not in (None, usual[name] if own is None else own):
            rules[name] = recorded[name]
    return rules


def _remarks(
    problem: Problem, stated: StatedPlan, recorded: dict[str, Any], objective: float
) -> list[str]:
    remarks = []
    if recorded:
        taken = ", ".join(f"{name} {value}" for name, value in recorded.items())
        remarks.append(f"These options were taken from the plan: {taken}.")
    if problem.options.vehicles in ("min", "min+1"):
        remarks.append("Whether fewer vehicles would do is not checked: that takes a solve.")
    if stated.options.get("locked_routes") and not problem.options.locked_routes:
        remarks.append("The plan was made around locked routes. They are judged like the others.")
    claim = stated.objective
    if claim is not None and objective < math.inf and not _agree(claim, objective):
        remarks.append(f"The plan states a cost of {claim:.10g}, but it costs {objective:.10g}.")
    return remarks


def _agree(claim: float, objective: float) -> bool:
    """Files print few decimals, so a claim agrees if it is right in those it has."""
    decimals = next((digits for digits in range(9) if round(claim, digits) == claim), 9)
    return round(objective, decimals) == claim or math.isclose(claim, objective, rel_tol=OPTIMALITY)
