"""A problem's limits as resources that add up along arcs, the form that labelling works on."""

import math
from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats
from routeproof.model.legs import shortest_from_depot
from routeproof.model.problem import Problem
from routeproof.native.labelling import HAS_AVX2, Labeller
from routeproof.tolerances import LIMIT_SLACK


@dataclass(frozen=True)
class _Resource:
    use: Floats
    limit: float
    tightness: float
    """Roughly the number of routes that this limit alone calls for."""


def labeller_for(problem: Problem) -> tuple[Labeller, Floats]:
    """The kernel, and the cost of each arc as it needs it.

    Each stop's earliest arrival is paid on the arc into it, so that labels carry only the delay
    beyond that. This leaves every route's cost as it is, and makes completion bounds far tighter.
    """
    resources = sorted(_resources(problem), key=lambda resource: -resource.tightness)
    uses = np.array([resource.use for resource in resources])
    limits = np.array([resource.limit * (1 + LIMIT_SLACK) for resource in resources])
    rest = [
        [shortest_from_depot(np.ascontiguousarray(use)) for use in way] for way in (uses.mT, uses)
    ]
    rooms = limits[:, None] - np.array(rest)
    costs, delays = problem.cost, np.zeros(0)
    if problem.counts_arrivals:
        earliest = np.nan_to_num(problem.shortest_times[0], posinf=0)
        delays = np.nan_to_num(np.maximum(problem.time + earliest[:, None] - earliest, 0), posinf=0)
        costs = costs + problem.arrival_weights * earliest
    weights = problem.arrival_weights
    labeller = Labeller(uses, limits, rooms, delays, weights, problem.is_reversible, HAS_AVX2)
    return labeller, costs


def _resources(problem: Problem) -> list[_Resource]:
    demand, customers = problem.demand, problem.size - 1
    load = _at_stops(demand, min(problem.capacity, float(demand.sum()) * (1 + LIMIT_SLACK)))
    resources = [load] if demand.any() else []
    if problem.max_length < math.inf:
        time = (problem.time + problem.time.T) / 2 if problem.is_reversible else problem.time
        steps = float(np.nan_to_num(time[:, 1:].min(axis=0), posinf=0).sum())
        resources.append(_Resource(time, problem.max_length, 1.5 * steps / problem.max_length))
    # A route might otherwise circle for ever, or nearly, among stops with no demand.
    lightest_pair = float(np.sort(demand[1:])[:2].sum())
    if not demand.any() or lightest_pair * 4 * customers < load.limit:
        fitting = int(np.searchsorted(np.cumsum(np.sort(demand[1:])), problem.capacity, "right"))
        most = max(1, min(fitting, customers - problem.min_routes + 1))
        resources.append(_at_stops(np.minimum(np.arange(problem.size), 1.0), most))
    return resources


def _at_stops(amounts: Floats, limit: float) -> _Resource:
    # Half of a stop's amount on either side of it makes both directions look alike.
    return _Resource((amounts[:, None] + amounts) / 2, limit, float(amounts.sum()) / (limit or 1))
