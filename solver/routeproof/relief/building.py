"""From an instance and options to a relief problem, or a refusal."""

import math
from dataclasses import fields, replace
from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.model.building import build_problem
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.relief.needs import Needs
from routeproof.relief.problem import ReliefProblem
from routeproof.tolerances import LIMIT_SLACK
from routeproof.uncertainty import demand
from routeproof.uncertainty.reliability import Trials

_MOST_VEHICLES = 1_000_000


def build_relief(instance: Instance, options: Options) -> ReliefProblem:
    """For options already in force."""
    needs = _needs(instance, options)
    options, capacities, remarks = _fleet(instance, options)
    plain = build_problem(instance, replace(options, capacity=float(capacities.max())))
    cost = np.where(np.isfinite(plain.cost), 0.0, np.inf)
    cost[0] += options.fixed_cost
    deadlines = [math.inf if stop.deadline is None else stop.deadline for stop in instance.stops]
    values: dict[str, Any] = {field.name: getattr(plain, field.name) for field in fields(plain)}
    values |= {
        "options": options,
        "cost": cost,
        "arrival_weights": np.array([0.0] + [options.arrival_weight] * (plain.size - 1)),
        "capacity": math.inf,
        "min_routes": options.vehicles if options.use_all_vehicles else 1,
        "warnings": (*plain.warnings, *remarks),
    }
    return ReliefProblem(
        **values,
        needs=needs,
        deadlines=np.array(deadlines) * (1 + LIMIT_SLACK),
        capacities=capacities,
        supply=math.inf if options.supply is None else options.supply,
        trials=Trials(instance, options),
    )


def _needs(instance: Instance, options: Options) -> Needs:
    if options.demand_model == "mean":
        return Needs.of(demand.means(instance)[:, None], 0)
    if options.demand_model == "quantile":
        return Needs.of(demand.quantiles(instance, options)[:, None], 0)
    if options.demand_model == "joint":
        scenarios = demand.scenario_matrix(instance, options)
        return Needs.of(scenarios, demand.allowed_failures(options, scenarios.shape[1]))
    raise InputError(
        f"The relief variant cannot take the demand model {options.demand_model}: that model "
        "limits how often a route overflows, and a relief route delivers what it can. "
        "Choose mean, quantile or joint.",
        field="demand_model",
    )


def _fleet(instance: Instance, options: Options) -> tuple[Options, Floats, list[str]]:
    """The options with the fleet settled, a capacity for each vehicle, and what to say about it."""
    if instance.capacities is not None:
        count = len(instance.capacities)
        if options.vehicles not in (None, count):
            raise InputError(
                f"vehicles is {options.vehicles}, but the instance lists {count} in capacities, "
                "one for each vehicle. Leave vehicles out, or change the list.",
                field="vehicles",
            )
        ignored = "capacity is ignored, because the instance gives capacities."
        remarks = [] if options.capacity is None else [ignored]
        options = replace(options, vehicles=count, capacity=None)
        return options, np.array(instance.capacities, dtype=float), remarks
    if options.capacity is None:
        raise InputError(
            "The instance states no capacity. Give the capacity of a vehicle as an option, "
            "or one for each vehicle as the instance's capacities.",
            field="capacity",
        )
    customers, remarks = len(instance.customers), []
    if options.vehicles in (None, "min"):
        loads = math.fsum(demand.means(instance)) / (options.capacity * (1 + LIMIT_SLACK))
        count = max(1, math.ceil(min(loads, _MOST_VEHICLES)))
        if options.vehicles is None:
            remarks.append(
                f"No number of vehicles was given, so the plan may use {count}: "
                "the total mean demand over the capacity, rounded up."
            )
        options = replace(options, vehicles=count)
    count = options.vehicles if isinstance(options.vehicles, int) else customers
    return options, np.full(min(count, customers), options.capacity, dtype=float), remarks
