"""The method cp-sat: a variable per arc, under CP-SAT's own routing constraint.

Loads and lengths grow along the chosen arcs. Where arrival times count, a flow carries the weight
of the customers still waiting, and each leg costs its time multiplied by that flow.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from routeproof.arrays import Floats, Routes
from routeproof.cpsat.descent import Descent, Formulation
from routeproof.cpsat.model import Model
from routeproof.cpsat.scaling import scaled_down
from routeproof.heuristics.planner import Planner
from routeproof.model.problem import Problem
from routeproof.model.result import StoppedBy
from routeproof.search.clock import Clock, Stopped
from routeproof.search.state import Search

MOST_CUSTOMERS = 200
"""The model grows with their square. At this size it takes 400 MB and seconds to build."""

_PLANNING_PER_CUSTOMER_SQUARED = 5e-5


def refusal(problem: Problem) -> str | None:
    """Why this method cannot do the job, if it cannot."""
    options = problem.options
    if options.variant == "relief":
        return "The method cp-sat cannot solve the relief variant."
    if options.demand_model not in ("mean", "quantile"):
        return f"The method cp-sat cannot plan for the demand model {options.demand_model}."
    if problem.size - 1 > MOST_CUSTOMERS:
        return f"The method cp-sat takes at most {MOST_CUSTOMERS} customers."
    return None


def run(search: Search) -> None:
    problem, options = search.problem, search.options
    search.method = "cp-sat"
    planner = Planner(problem, search.clock, search.offer)
    for routes in [search.best.routes] if search.best else search.hints:
        planner.adopt(routes)
    planner.run(_PLANNING_PER_CUSTOMER_SQUARED * problem.size**2)
    if search.is_settled:
        return

    def report(bound: float) -> None:
        search.raise_bound(bound)
        search.check()

    descent = Descent(search, _Arcs(problem, search.clock).formulation(), report)
    # CP-SAT has no tree. A conflict ends a dive, so it counts as a node; the first ends the root.
    if search.root_bound is None:
        descent.step(math.inf, max_number_of_conflicts=1)
        search.root_bound = min(search.bound, search.worst_worth_proving)
        search.nodes += 1
    while not search.is_settled:
        left = (options.node_limit or 2**62) - search.nodes
        if left <= 0:
            raise Stopped(StoppedBy.NODE_LIMIT)
        before = descent.conflicts
        descent.step(math.inf, max_number_of_conflicts=left, num_workers=options.threads or 1)
        search.nodes += min(left, max(1, descent.conflicts - before))


class _Arcs:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.clock = clock
        self.problem = problem
        self.model = Model()
        demand = problem.demand
        usable = np.isfinite(problem.cost) & (demand[:, None] + demand <= problem.capacity)
        usable &= problem.time <= problem.max_length
        # CP-SAT wants every node to have arcs, so unusable ones at the depot stay, fixed at 0.
        listed = usable.copy()
        listed[0, 1:] = listed[1:, 0] = True
        tails, heads = np.nonzero(listed)
        chosen = self.model.add_variables(usable[listed])
        self.model.add_routes(tails.tolist(), heads.tolist(), chosen)
        arcs = zip(tails.tolist(), heads.tolist(), chosen, strict=True)
        self.arcs = {(tail, head): arc for tail, head, arc in arcs if usable[tail, head]}
        self.costs = np.where(usable, problem.cost, 0)[listed].tolist()
        self.most_units = 2.0 * problem.size

    def formulation(self) -> Formulation:
        problem = self.problem
        departures = {arc: 1 for (tail, _), arc in self.arcs.items() if tail == 0}
        self.model.add_row(departures, problem.min_routes, problem.max_routes)
        if problem.demand.sum() > problem.capacity:
            self._limit(np.broadcast_to(problem.demand, problem.cost.shape), problem.capacity)
        if problem.max_length < math.inf:
            self._limit(problem.time, problem.max_length)
        if problem.counts_arrivals:
            self._carry_waiting_weight()
        return Formulation(
            model=self.model,
            costs=np.array(self.costs),
            most_units=self.most_units,
            routes_of=self._routes_of,
            choices_of=lambda routes: [
                self.arcs[leg] for route in routes for leg in pairwise((0, *route, 0))
            ],
        )

    def _each_arc(self) -> Iterator[tuple[int, int, int]]:
        for (tail, head), arc in self.arcs.items():
            if arc % 1000 == 0:
                self.clock.check()
            yield tail, head, arc

    def _limit(self, use: Floats, limit: float) -> None:
        """The sum of `use` over each route's arcs keeps the limit."""
        scaled = scaled_down(use, limit)
        steps = scaled.values.tolist()
        used = [0, *self.model.add_variables([scaled.limit] * (self.problem.size - 1))]
        self.costs += [0.0] * (self.problem.size - 1)
        least = scaled.values.min(axis=0).tolist()
        for node in range(1, self.problem.size):
            self.model.add_row({used[node]: 1}, least=least[node])
        for tail, head, arc in self._each_arc():
            step = steps[tail][head]
            if head == 0:
                self.model.add_row({used[tail]: 1}, most=scaled.limit - step, only_if=arc)
            else:
                growth = {used[head]: 1, used[tail]: -1} if tail else {used[head]: 1}
                self.model.add_row(growth, least=step, only_if=arc)

    def _carry_waiting_weight(self) -> None:
        problem = self.problem
        scaled = scaled_down(problem.arrival_weights, _most_weight(problem), finest=2**22)
        weights = scaled.values.tolist()
        balances: list[dict[int, int]] = [{} for _ in weights]
        for tail, head, arc in self._each_arc():
            if head == 0:
                continue
            top = max(0, scaled.limit - weights[tail])
            (flow,) = self.model.add_variables([top])
            self.costs.append(problem.time[tail, head] * scaled.unit)
            self.model.add_row({flow: 1, arc: -top}, most=0)
            self.model.add_row({flow: 1, arc: -weights[head]}, least=0)
            balances[head][flow], balances[tail][flow] = 1, -1
        for balance, weight in zip(balances[1:], weights[1:], strict=True):
            self.model.add_row(balance, weight, weight)
        self.most_units += problem.size * scaled.limit

    def _routes_of(self, solution: list[int]) -> Routes:
        legs = [leg for leg, arc in self.arcs.items() if solution[arc]]
        following = dict(legs)
        routes = [[head] for tail, head in legs if tail == 0]
        for route in routes:
            while stop := following[route[-1]]:
                route.append(stop)
        return routes


def _most_weight(problem: Problem) -> float:
    """No route's arrival weights add up to more: the bound of the fractional knapsack."""
    weighing = problem.arrival_weights > 0
    weights, demand = problem.arrival_weights[weighing], problem.demand[weighing]
    order = np.argsort(demand / weights)
    weights, demand = weights[order], demand[order]
    room = np.maximum(problem.capacity - (np.cumsum(demand) - demand), 0)
    shares = np.divide(room, demand, out=np.ones_like(room), where=demand > room)
    return float(weights @ shares) * (1 + 1e-9)
