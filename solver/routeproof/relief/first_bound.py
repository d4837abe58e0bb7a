"""A bound on a relief problem that needs no LP: unmet demand and arrivals, each on its own."""

import math
from typing import TYPE_CHECKING

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.model.legs import shortest_from_depot
from routeproof.tolerances import LIMIT_SLACK, SUM_ERROR

if TYPE_CHECKING:
    from routeproof.relief.problem import ReliefProblem

_SHARES_OF_EARLIEST = (0.0, 0.7, 1.0)


def first_bound(problem: "ReliefProblem") -> float:
    earliest = shortest_from_depot(problem.time)
    if not np.isfinite(earliest).all():
        return 0.0
    reachable = earliest <= problem.deadlines * (1 + LIMIT_SLACK)
    unmet = max(_beyond_means(problem, reachable), _beyond_time(problem, reachable))
    waiting = max(_waiting(problem, share * earliest) for share in _SHARES_OF_EARLIEST)
    options = problem.options
    bound = unmet + options.arrival_weight * waiting + options.fixed_cost * problem.min_routes
    return bound * (1 - SUM_ERROR * problem.size)


def _beyond_means(problem: "ReliefProblem", reachable: Mask) -> float:
    """As if one vehicle carried for the whole fleet, and came to every stop by the quickest way."""
    route_of = np.where(reachable, 0, -1).astype(np.int32)
    room = 1 + 2 * LIMIT_SLACK
    capacity = np.array([math.fsum(problem.fleet) * room])
    return problem.needs.best_to_drop(route_of, capacity, problem.supply * room).bound


def _beyond_time(problem: "ReliefProblem", reachable: Mask) -> float:
    """The legs into the stops that are served by a deadline fit in the fleet's time until then.

    For any price on the time up to one deadline, a stop due by then loses its demand or pays for
    its quickest leg, and the fleet's time is paid back.
    """
    demand = problem.needs.peaks[:, -1]
    is_due = reachable & np.isfinite(problem.deadlines)
    is_due[0] = False
    order = np.flatnonzero(is_due)[np.argsort(problem.deadlines[is_due], kind="stable")]
    legs = problem.time.min(axis=0)
    most = 0.0
    for count in np.unique(np.linspace(0, len(order), 30).astype(int))[1:].tolist():
        stops = order[:count]
        time = problem.max_routes * problem.deadlines[stops[-1]] * (1 + 2 * LIMIT_SLACK)
        stops = stops[np.argsort(np.arctan2(legs[stops], demand[stops]), kind="stable")]
        fitting = int(np.searchsorted(np.cumsum(legs[stops]), time, side="right"))
        if fitting < count:
            price = demand[stops[fitting]] / legs[stops[fitting]]
            most = max(most, np.minimum(demand[stops], price * legs[stops]).sum() - price * time)
    return float(most + demand[~reachable].sum())


def _waiting(problem: "ReliefProblem", potential: Floats) -> float:
    """An arrival is the stop's potential plus the legs before it, each less its rise in potential.

    A leg delays its stop and all after it. At most one leg a vehicle delays one stop only, at most
    one delays two, and so on.
    """
    legs = (problem.time[:, 1:] + potential[:, None]).min(axis=0) - potential[1:]
    delayed = np.arange(len(legs)) // problem.max_routes + 1
    return float(potential.sum() + np.sort(np.maximum(legs, 0))[::-1] @ delayed)
