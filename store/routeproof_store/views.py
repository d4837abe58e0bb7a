"""Instances and jobs as clients see them, in replies, event streams and webhooks."""

import math
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import RowMapping

from routeproof.model.amounts import UNNAMED, Quantity, amount_of
from routeproof.model.fleet import Usual, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.matrices import MATRICES
from routeproof.model.result import Status
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.validation import DEFAULTS
from routeproof_store.tables import ENDED

Json = dict[str, Any]

PROVED = (Status.OPTIMAL, Status.INFEASIBLE)

_DEFAULTS = (*DEFAULTS, "capacities", "shift", *UNIT_FIELDS)
_FACTS_OF_EARLIER_RELEASES = {
    **dict.fromkeys(_DEFAULTS),
    **dict.fromkeys(("has_pickups", "has_duration_sds", "has_type_matrices"), False),
    "roads": None,
    "load_names": (),
    "depot_count": 1,
    "vehicle_types": 0,
}
_STOP_FIELDS = (
    *("id", "x", "y", "lat", "lon", "demand", "service_time", "demand_sd", "deadline"),
    *("windows", "pickup", "penalty", "late_cost", "priority"),
)
_AS_STORED = (
    "id",
    "name",
    "reference",
    "instance_id",
    "instance_name",
    "size",
    "state",
    "attempts",
    "error",
    "options",
    "variant",
    "status",
    "objective",
    "objective_unit",
    "lower_bound",
    "time_limit",
    "seconds",
    "stop_requested",
)


def timestamp(seconds: float | None) -> str | None:
    if seconds is None:
        return None
    moment = datetime.fromtimestamp(seconds, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return max(0.0, objective - lower_bound) / objective if objective else 0.0


def with_reached(result: Json, job: Json) -> Json:
    """The result, with the bound, the time and the nodes that the job has reached in all."""
    objective, lower = result["objective"], job["lower_bound"]
    if lower is not None and objective is not None:
        lower = min(lower, objective)
    used = {"seconds": job["seconds"], "nodes": job["nodes"]}
    return {**result, **used, "lower_bound": lower, "gap": gap(objective, lower)}


def time_left(job: RowMapping) -> float:
    return 0.0 if job["state"] in ENDED else float(max(0.0, job["time_limit"] - job["seconds"]))


def can_extend(job: RowMapping) -> bool:
    """Whether more time could tell more. A sweep may be cut short after the job's own proof."""
    has_side_solves = job["options"].get("risks") or job["options"].get("replications")
    was_cut_short = job["stop_requested"] or job["seconds"] >= job["time_limit"]
    return job["status"] not in PROVED or bool(has_side_solves and was_cut_short)


def job_summary(job: RowMapping) -> Json:
    return {
        **{name: job[name] for name in _AS_STORED},
        **{name: timestamp(job[name]) for name in ("created_at", "started_at", "finished_at")},
        "gap": gap(job["objective"], job["lower_bound"]),
        "left_out": None if job["objective"] is None else job["left_out"],
        "locked_routes": len(job["options"].get("locked_routes") or ()),
        "doubts": job["doubts"] or [],
        "time_left": time_left(job),
        "can_extend": can_extend(job),
    }


def instance_facts(instance: Instance) -> Json:
    """What a list shows of an instance: nothing that grows with the number of stops."""
    customers, fleet = instance.customers, instance.fleet or ()
    coordinates = None
    if all(stop.lat is not None for stop in instance.stops):
        coordinates = "degrees"
    elif all(stop.x is not None for stop in instance.stops):
        coordinates = "plane"
    return {
        "name": instance.name,
        "size": len(customers),
        "total_demand": _total_demand(instance),
        "load_names": list(filter(None, instance.load_names)),
        "depot_count": len(instance.depots),
        "vehicle_types": len(fleet),
        "coordinates": coordinates,
        "has_distances": instance.distances is not None,
        "has_durations": instance.durations is not None,
        "has_duration_sds": instance.duration_sds is not None,
        "has_type_matrices": any(getattr(v, name) is not None for v in fleet for name in MATRICES),
        "has_pickups": any(customer.pickup is not None for customer in customers),
        "has_demand_sd": any(customer.demand_sd is not None for customer in customers),
        "has_deadlines": any(customer.deadline is not None for customer in customers),
        "scenarios": max((len(customer.scenarios or ()) for customer in customers), default=0),
        **{name: getattr(instance, name) for name in _DEFAULTS},
        "roads": instance.roads.to_dict() if instance.roads else None,
        "warnings": list(instance.warnings),
    }


def completed(facts: Json) -> Json:
    """Stored facts, with those that the release which stored them did not know."""
    return facts | {name: v for name, v in _FACTS_OF_EARLIER_RELEASES.items() if name not in facts}


def _total_demand(instance: Instance) -> Quantity:
    totals = {
        name: math.fsum(amount_of(customer.demand, name) for customer in instance.customers)
        for name in instance.load_names
    }
    return totals.get(UNNAMED, totals)


def instance_stops(instance: Instance) -> Json:
    """Enough to draw the instance: no matrices and no scenarios."""
    drawn: Json = {"depot": _stop(instance.depot)}
    if instance.other_depots:
        drawn["depots"] = [_stop(depot) for depot in instance.depots]
    if instance.fleet:
        drawn["fleet"] = [_vehicles(vehicles) for vehicles in instance.fleet]
    return drawn | {"customers": [_stop(customer) for customer in instance.customers]}


def _stop(stop: Stop) -> Json:
    values = {name: value for name in _STOP_FIELDS if (value := getattr(stop, name)) is not None}
    return values | _texts(stop)


def _vehicles(vehicles: Vehicles) -> Json:
    values = {
        field.name: value
        for field in fields(vehicles)
        if field.name not in (*MATRICES, "skills", "details")
        and (value := getattr(vehicles, field.name)) is not Usual.DEPOT
        # For the two ends, null is a value: no depot.
        and (value is not None or field.name in ("start", "end"))
    }
    return values | _texts(vehicles)


def _texts(record: Stop | Vehicles) -> Json:
    texts = {"skills": list(record.skills), "details": dict(record.details)}
    return {name: value for name, value in texts.items() if value}
