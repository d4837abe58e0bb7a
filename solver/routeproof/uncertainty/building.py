"""From the problem on mean demand to the one that the demand model asks for."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from routeproof.model.distributions import safety_factor
from routeproof.model.problem import Problem
from routeproof.uncertainty import demand, normal, scenarios
from routeproof.uncertainty.problem import QuantileProblem, UncertainProblem
from routeproof.uncertainty.reliability import Trials


def under_uncertainty(on_means: Problem) -> Problem:
    """The problem itself, if nothing about its demand is uncertain."""
    instance, options = on_means.instance, on_means.options
    if options.demand_model == "mean" and not demand.is_uncertain(instance, options):
        return on_means
    values = {field.name: getattr(on_means, field.name) for field in fields(on_means)}
    values |= {"trials": Trials(instance, options), "max_routes": on_means.size - 1}
    free = _for_model(on_means, values)
    fewest = min(free.vehicles_needed(range(1, free.size)), free.size - 1)
    if options.use_all_vehicles and isinstance(options.vehicles, int):
        fewest = max(fewest, options.vehicles)
    return replace(free, min_routes=fewest, max_routes=on_means.max_routes)


def _for_model(on_means: Problem, values: dict[str, Any]) -> Problem:
    instance, options = on_means.instance, on_means.options
    if options.demand_model == "mean":
        return UncertainProblem(**values)
    if options.demand_model == "quantile":
        values["demand"] = demand.quantiles(instance, options)
        return QuantileProblem(**values)
    if options.demand_model == "normal":
        rows = np.column_stack([on_means.demand, demand.spreads(instance, options) ** 2])
        z = safety_factor(options.risk)
        values["demand"] = normal.additive_demand(rows, z, on_means.capacity)
        return normal.NormalProblem(**values, rows=rows, z=z)
    rows = demand.scenario_matrix(instance, options)
    allowed = demand.allowed_failures(options, rows.shape[1])
    values["demand"] = scenarios.additive_demand(rows, allowed)
    kind = scenarios.JointProblem if options.demand_model == "joint" else scenarios.ScenarioProblem
    return kind(**values, rows=rows, allowed=allowed)
