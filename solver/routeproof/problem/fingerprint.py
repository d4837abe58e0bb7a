"""A digest that is equal for jobs with the same plans and costs.

It reads the input, not numbers derived from it, which may differ in the last digit from one machine
to the next. Every option and field counts unless it is listed as having no bearing, so a new one
that is forgotten makes a checkpoint refused, never misread.
"""

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from routeproof.model.amounts import UNNAMED
from routeproof.problem.problem import Problem

# Those of format 1, in its order. Later ones count only when they are set.
_DEFINING_OPTIONS = (
    "variant",
    "vehicles",
    "use_all_vehicles",
    "fixed_cost",
    "capacity",
    "max_route_length",
    "supply",
    "speed",
    "rounding",
    "empty_weight",
    "arrival_weight",
    "demand_model",
    "risk",
    "sample_risk",
    "demand_cv",
    "samples",
    "travel_cv",
    "travel_risk",
)
_DEFINING_FIELDS = ("x", "y", "lat", "lon", "demand", "service_time", "demand_sd", "deadline")

_OPTIONS_WITH_NO_BEARING = (
    *("time_limit", "gap", "node_limit", "memory_limit", "threads", "seed", "method", "cuts"),
    *("branching", "node_order", "lp_solver", "initial_routes", "risks", "replications"),
    "speed_kmh",  # It is in `speed`.
)
_FIELDS_ALREADY_READ = (
    *_DEFINING_OPTIONS,
    *_DEFINING_FIELDS,
    *("scenarios", "depot", "customers", "capacities", "distances", "durations", "speed_kmh"),
)
_FIELDS_WITH_NO_BEARING = (
    *(
        "id",
        "name",
        "details",
        "warnings",
        "vehicle_ids",
        "load_unit",
        "time_unit",
        "distance_unit",
        "vroom",
        "roads",
    ),
)


def fingerprint(problem: Problem) -> str:
    instance, options = problem.instance, asdict(problem.options)
    defining = [options[name] for name in _DEFINING_OPTIONS]
    draws = options["demand_model"] in ("scenarios", "joint")
    if draws and all(customer.scenarios is None for customer in instance.customers):
        defining.append(options["seed"])
    digest = hashlib.sha256(json.dumps(defining).encode())
    for numbers in (
        [[_number(getattr(stop, name)) for name in _DEFINING_FIELDS] for stop in instance.stops],
        [customer.scenarios for customer in instance.customers if customer.scenarios],
        instance.capacities,
        instance.distances,
        instance.durations,
    ):
        values = np.array(numbers, dtype="<f8")
        digest.update(np.where(np.isnan(values), -1e300, values).astype("<f8").tobytes())
    read = {*_FIELDS_ALREADY_READ, *_FIELDS_WITH_NO_BEARING}
    is_on_globe = instance.distances is None and instance.depot.lat is not None
    later: list[Any] = [
        _set_values(problem.options, {*_DEFINING_OPTIONS, *_OPTIONS_WITH_NO_BEARING}),
        _set_values(instance, read),
        *(_set_values(stop, read) for stop in instance.stops),
        instance.distance_unit if is_on_globe and instance.distance_unit != "km" else None,
        "".join(rule.fingerprint for rule in problem.rules),
    ]
    if instance.load_names != (UNNAMED,):
        later.append([instance.capacity, *(stop.demand for stop in instance.customers)])
    if instance.other_depots:  # Vehicles name their depots.
        later.append([depot.id for depot in instance.depots])
    if problem.part_of:
        later.append(problem.part_of)
    if any(later):
        digest.update(json.dumps(later, default=_plain).encode())
    return digest.hexdigest()


def _number(value: Any) -> Any:
    return None if isinstance(value, Mapping) else value


def _set_values(record: Any, passed_over: Collection[str]) -> dict[str, Any]:
    return {
        field.name: value
        for field in fields(record)
        if field.name not in passed_over
        and (isinstance(value := getattr(record, field.name), np.ndarray) or value != field.default)
    }


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return _set_values(value, ("details",))
    return hashlib.sha256(np.asarray(value, dtype="<f8").tobytes()).hexdigest()
