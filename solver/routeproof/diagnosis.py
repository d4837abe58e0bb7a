"""Why there is no plan, and what would mend that."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from routeproof.arrays import Floats
from routeproof.cpsat.bin_packing import fewest_vehicles, pack
from routeproof.heuristics.load_rules import load_rule_of
from routeproof.heuristics.planner import Planner
from routeproof.model.legs import shortest_from_depot
from routeproof.model.problem import Plan, Problem
from routeproof.search.clock import Clock, Stopped
from routeproof.uncertainty.scenarios import JointProblem

_PACKING_EFFORT = 0.5
_TRIAL_EFFORT_PER_NODE = 5e-4
_MOST_TRIALS = 6
_MOST_NAMES = 5


def plain_obstacle(problem: Problem, clock: Clock) -> str | None:
    """A proved reason why no plan exists, if one shows without a search."""
    return (
        _too_heavy(problem)
        or _too_heavy_together(problem)
        or _cut_off(problem)
        or _too_far(problem)
        or _too_many_vehicles(problem)
        or _too_few_depot_legs(problem)
        or _too_few_vehicles(problem, clock)
    )


def explain(problem: Problem, clock: Clock) -> str:
    """The reason to give once a search has proved that no plan exists. Never raises Stopped."""
    rules = ["the capacity"] if problem.capacity < math.inf else []
    if problem.max_length < math.inf:
        rules.append("the limit on a route's length")
    if _has_forbidden_legs(problem):
        rules.append("the legs that may be driven")
    fleet = ""
    if problem.options.use_all_vehicles and isinstance(problem.options.vehicles, int):
        fleet = f" with exactly {_vehicles(problem.options.vehicles)}"
    elif isinstance(problem.options.vehicles, int):
        fleet = f" with {_vehicles(problem.options.vehicles)}"
    reason = f"No plan serves every customer{fleet} and keeps to {_listed(rules or ['the rules'])}."
    with suppress(Stopped):
        return plain_obstacle(problem, clock) or f"{reason} {_remedy(problem, clock)}"
    return reason


def _too_heavy(problem: Problem) -> str | None:
    heavy = [stop for stop in range(1, problem.size) if problem.load_fault([stop])]
    if not heavy:
        return None
    worst = max(heavy, key=lambda stop: problem.demand[stop])
    needed = "" if load_rule_of(problem) else f" to at least {_at_least(problem.demand[worst])}"
    return (
        f"No vehicle can carry the demand of {_customers(problem, heavy)}: a route to "
        f"{problem.ids[worst]} alone {problem.load_fault([worst])}. "
        f"Raise the capacity{needed}, or split the demand over several stops."
    )


def _too_heavy_together(problem: Problem) -> str | None:
    if not isinstance(problem, JointProblem):
        return None
    overflows = problem.rows > problem.capacity
    if (failures := int(overflows.any(axis=0).sum())) <= problem.allowed:
        return None
    heavy = _customers(problem, np.flatnonzero(overflows.any(axis=1)).tolist())
    return (
        f"Even with a vehicle each, one of {heavy} overflows {problem.too_often(failures)}. "
        "Raise the capacity or the accepted risk."
    )


def _cut_off(problem: Problem) -> str | None:
    for legs, way in (
        (problem.cost, "from the depot to {}"),
        (problem.cost.T, "from {} to the depot"),
    ):
        if np.isinf(legs[0, 1:]).any():
            stops = np.flatnonzero(np.isinf(shortest_from_depot(legs))).tolist()
            if stops:
                return (
                    f"Forbidden legs leave no way {way.format(_customers(problem, stops))}. "
                    "Allow a leg there, or leave the stop out."
                )
    return None


def _too_far(problem: Problem) -> str | None:
    time = problem.time
    if (time[0, 1:] + time[1:, 0] <= problem.max_length).all():
        return None
    # A detour by way of other customers may be quicker than the direct leg.
    quickest = shortest_from_depot(time) + shortest_from_depot(time.T)
    stops = np.flatnonzero(quickest > problem.max_length * (1 + 1e-12)).tolist()
    if not stops:
        return None
    return (
        f"No route within the max_route_length of {problem.options.max_route_length:.12g} can "
        f"serve {_customers(problem, stops)}. Raise it to at least {_at_least(quickest.max())}, "
        f"which is what the quickest route to {problem.ids[quickest.argmax()]} takes."
    )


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


def _too_few_vehicles(problem: Problem, clock: Clock) -> str | None:
    fleet = problem.max_routes
    if fleet >= problem.size - 1:
        return None
    packing = fewest_vehicles(problem, clock, enough=fleet, effort=_PACKING_EFFORT)
    if packing.lower <= fleet or packing.groups is None:
        return None
    trucks = f"{_vehicles(fleet)} of capacity {problem.options.capacity:.12g}"
    if load_rule_of(problem):
        reason = f"At this risk, the demands do not fit in {trucks}"
    elif (total := problem.demand.sum()) > fleet * problem.capacity:
        reason = f"The total demand of {total:.12g} is more than {trucks} can carry"
    else:
        reason = f"The demands cannot be packed into {trucks} without splitting one"
    sentences = [f"{reason}: at least {packing.lower} are needed."]
    with suppress(Stopped):
        if load_rule_of(problem) or problem.max_length < math.inf or _has_forbidden_legs(problem):
            sentences.append(_remedy(problem, clock))
        else:
            capacity = _capacity_that_does(problem.demand, fleet, clock)
            sentences.append(
                f"{_vehicles(len(packing.groups))} would be enough, "
                f"and so would a capacity of {_at_least(capacity)}."
            )
    return " ".join(sentences)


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


def _remedy(problem: Problem, clock: Clock) -> str:
    """Drops one rule at a time, and names only what a plan in hand shows to be enough."""
    options = replace(problem.options, use_all_vehicles=False)
    free = replace(problem, options=options, min_routes=1, max_routes=problem.size - 1)
    if plan := _some_plan(free, clock):
        count = len(plan.routes)
        if count <= problem.max_routes:
            return f"There is a plan with {_vehicles(count)}: drop use_all_vehicles."
        too_few = problem.max_routes
        for _ in range(_MOST_TRIALS):
            if (trial := (too_few + count) // 2) == too_few:
                break
            if plan := _some_plan(replace(free, max_routes=trial), clock):
                count = len(plan.routes)
            else:
                too_few = trial
        return f"{_vehicles(count)} would be enough."
    if problem.max_length < math.inf and (
        plan := _some_plan(replace(problem, max_length=math.inf), clock)
    ):
        longest = max(map(problem.length, plan.routes))
        return f"A max_route_length of {_at_least(longest)} would be enough."
    if _has_forbidden_legs(problem):
        return "Allow more legs, above all to and from the depot."
    return "Raise the capacity or the accepted risk." if load_rule_of(problem) else "Ease a limit."


def _some_plan(problem: Problem, clock: Clock) -> Plan | None:
    planner = Planner(problem, clock, lambda routes: None)
    for _ in range(10):
        if planner.best is None:
            planner.run(_TRIAL_EFFORT_PER_NODE * problem.size / 10)
    return planner.best


def _has_forbidden_legs(problem: Problem) -> bool:
    return int(np.isinf(problem.cost).sum()) > problem.size


def _at_least(value: float) -> str:
    """Rounded up, so that a user who types it in is not a hair short."""
    if float(short := f"{value:.12g}") >= value * (1 - 1e-13) and len(short) <= 10:
        return short
    unit = 10.0 ** (math.floor(math.log10(value)) - 5)
    return f"{math.ceil(value / unit) * unit:.12g}"


def _vehicles(count: int) -> str:
    return "1 vehicle" if count == 1 else f"{count} vehicles"


def _customers(problem: Problem, stops: list[int]) -> str:
    names = [problem.ids[stop] for stop in stops[:_MOST_NAMES]]
    if len(stops) > _MOST_NAMES:
        names.append(f"{len(stops) - _MOST_NAMES} more")
    return f"customer {names[0]}" if len(stops) == 1 else f"customers {_listed(names)}"


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
