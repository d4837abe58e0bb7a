"""Proved reasons why no plan exists that show without a search."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from routeproof.arrays import Floats
from routeproof.diagnosis.shortages import find_shortage
from routeproof.model.legs import shortest_from_depot
from routeproof.packing.fleet_size import fewest_by_limits, fewest_vehicles, pack
from routeproof.problem.problem import Problem
from routeproof.rules import wording
from routeproof.rules.rule import Property
from routeproof.runtime.clock import Clock, Stopped

_PACKING_EFFORT = 0.5


class Obstacle(NamedTuple):
    reason: str
    has_remedy: bool = False
    stops: Sequence[int] = ()
    """Those that it lies with, where they are known."""


def find_obstacle(
    problem: Problem, clock: Clock, effort: float = _PACKING_EFFORT
) -> Obstacle | None:
    if reason := (
        _cut_off(problem)
        or next(filter(None, (rule.obstacle() for rule in problem.rules)), None)
        or _too_many_vehicles(problem)
        or _too_few_depot_legs(problem)
    ):
        return Obstacle(reason, has_remedy=True)
    is_plain = problem.has(Property.ONE_TYPE | Property.ALL_SERVED)
    obstacle = _too_few_vehicles(problem, clock, effort) if is_plain else None
    if obstacle is None and (shortage := find_shortage(problem)):
        return Obstacle(shortage.reason, stops=shortage.stops)
    if not is_plain and problem.has(Property.ALL_SERVED):
        return _too_few_vehicles(problem, clock, effort)
    return obstacle


def _too_few_vehicles(problem: Problem, clock: Clock, effort: float) -> Obstacle | None:
    return _too_few_for_loads(problem, clock, effort) or _too_few_for_limits(problem)


def has_forbidden_legs(problem: Problem) -> bool:
    return int(np.isinf(problem.cost).sum()) > problem.size


def _cut_off(problem: Problem) -> str | None:
    for legs, way in (
        (problem.cost, "from the depot to {}"),
        (problem.cost.T, "from {} to the depot"),
    ):
        if np.isinf(legs[0, 1:]).any():
            stops = np.flatnonzero(np.isinf(shortest_from_depot(legs)) & ~problem.optional).tolist()
            if stops:
                named = wording.customers(problem.instance, stops)
                return (
                    f"Forbidden legs leave no way {way.format(named)}. "
                    "Allow a leg there, or leave the stop out."
                )
    return None


def _too_many_vehicles(problem: Problem) -> str | None:
    wanted, customers = problem.options.vehicles, problem.size - 1
    if problem.options.use_all_vehicles and isinstance(wanted, int) and wanted > customers:
        return (
            f"All {wanted} vehicles must run, but the number of customers is only {customers}. "
            f"Ask for at most {customers}, or drop use_all_vehicles."
        )
    return None


def _too_few_depot_legs(problem: Problem) -> str | None:
    for legs, way in ((problem.cost[0], "from"), (problem.cost[:, 0], "to")):
        allowed = int(np.isfinite(legs).sum())
        if allowed < problem.min_routes:
            return (
                f"There must be at least {problem.min_routes} routes, but the number of legs "
                f"allowed {way} the depot is only {allowed}. Allow more, or use fewer routes."
            )
    return None


def _too_few_for_loads(problem: Problem, clock: Clock, effort: float) -> Obstacle | None:
    fleet = problem.max_routes
    if fleet >= problem.size - 1 or problem.load is None:
        return None
    packing = fewest_vehicles(problem, clock, enough=fleet, effort=effort)
    if packing.lower <= fleet or packing.groups is None:
        return None

    def load(figure: str) -> str:
        return wording.measured(figure, "capacity", problem.instance, problem.options)

    largest = max(each.capacity for each in problem.fleet)
    trucks = f"{wording.vehicles(fleet)} of capacity {load(f'{largest:.12g}')}"
    if problem.chance:
        reason = f"At this risk, the demands do not fit in {trucks}"
    elif (total := problem.demand.sum()) > fleet * problem.capacity:
        reason = f"The total demand of {load(f'{total:.12g}')} is more than {trucks} can carry"
    else:
        reason = f"The demands cannot be packed into {trucks} without splitting one"
    reason = f"{reason}: at least {packing.lower} are needed."
    has_only_capacity = len(problem.rules) == 1 and not problem.instance.fleet
    if effort and has_only_capacity and not problem.chance and not has_forbidden_legs(problem):
        with suppress(Stopped):
            capacity = _capacity_that_does(problem.demand, fleet, clock)
            return Obstacle(
                f"{reason} {wording.vehicles(len(packing.groups))} would be enough, "
                f"and so would a capacity of {load(wording.at_least(capacity))}.",
                has_remedy=True,
            )
    return Obstacle(reason)


def _too_few_for_limits(problem: Problem) -> Obstacle | None:
    needed, rule = fewest_by_limits(problem)
    if rule is None or needed <= problem.max_routes:
        return None
    return Obstacle(
        f"Even on the shortest legs, {wording.vehicles(problem.max_routes)} cannot serve every "
        f"customer within {rule.name}: at least {needed} are needed."
    )


def _capacity_that_does(demand: Floats, fleet: int, clock: Clock) -> float:
    """The heaviest load of an even packing into the fleet, by bisection."""
    low, high = max(demand.max(), demand.sum() / fleet), demand.sum() / fleet + demand.max()
    for _ in range(10):
        trial = (low + high) / 2
        groups = pack(demand, trial, clock, enough=fleet, effort=0).groups
        if groups and len(groups) <= fleet:
            high = max(demand[group].sum() for group in groups)
        else:
            low = trial
    return float(high)
