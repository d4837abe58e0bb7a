"""Branch-cut-and-price for relief, on the shared tree. Each node builds its own LP."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.lp import new_program
from routeproof.relief import branching
from routeproof.relief.columns import Columns, Trip
from routeproof.relief.decisions import Decision, Question, Restrictions
from routeproof.relief.heuristics import Heuristics, whole_routes
from routeproof.relief.layout import Layout
from routeproof.relief.master import Master, Solution
from routeproof.relief.pricing import EXACT, MOST_SETS, QUICK_STAGES, Pricing, Stage
from routeproof.relief.problem import ReliefProblem
from routeproof.relief.subset_rows import Triple, violated_triples
from routeproof.search.nodes import Node
from routeproof.search.state import Search
from routeproof.search.tree import Relaxation

Prove = Callable[[float], None]

_QUICK_EFFORT = 0.1
_EXACT_EFFORT_PER_LEG = 1e-4
_MOST_CUTS = 40
_FEWEST_CUTS = 6
_MOST_EXACT_EFFORT = 30.0
_BOUNDING_SHARE = 0.15
_SMOOTHING = 0.8
_CUTS_PER_ROUND = 12
_LEAST_PROGRESS = 0.05
_COLUMNS_PER_NODE = 12


@dataclass(frozen=True)
class _Start:
    columns: Columns
    cuts: list[Triple]


class BranchAndPrice(Relaxation[Decision]):
    _master: Master
    _pricing: Pricing
    _solution: Solution

    def __init__(self, search: Search, problem: ReliefProblem, heuristics: Heuristics) -> None:
        self._search = search
        self._problem = problem
        self._heuristics = heuristics
        self._lp = new_program(search.options.lp_solver, search.clock)
        self._fallback = _Start(Columns.of(problem, []), [])
        self._most_cuts = _MOST_CUTS
        self._bounding_work = 0.0
        self._has_cuts = search.options.cuts is None or "rank1" in search.options.cuts

    def tighten(self, node: Node[Decision], prove: Prove) -> None:
        self._set_up(node)
        self._generate_quickly()
        if not node.decisions:
            self._heuristics.follow(self._master, self._solution)
            self._generate_exactly(node, prove)
        if not self._search.closes(node.bound):
            self._cut()
            self._generate_exactly(node, prove)
        if not self._search.closes(node.bound):
            self._heuristics.follow(self._master, self._solution)

    def split(self, node: Node[Decision], prove: Prove) -> list[Node[Decision]]:
        master = self._master
        start = self._start_for_children()
        master.remove(~self._most_promising(_COLUMNS_PER_NODE))
        solution = master.solve()
        if not node.decisions:
            self._fallback = start
        question = branching.fractional_question(master, solution, self._search.cutoff)
        question = question or branching.open_question(master, solution)
        if question is None:
            rules = master.layout.rules
            self._heuristics.offer(branching.only_routes(rules), rules.dropped)
            prove(math.inf)
            return []
        answers = question._replace(answer=False), question
        return [Node(node.bound, (*node.decisions, answer), start) for answer in answers]

    def encode(self, decision: Decision) -> Any:
        return list(decision)

    def decode(self, saved: Any) -> Decision:
        return Decision(Question(saved[0]), *saved[1:])

    def save(self) -> dict[str, Any]:
        best = self._search.best
        return {"dropped": self._problem.dropped(best.routes) if best else []}

    def restore(self, saved: dict[str, Any]) -> None:
        if best := self._search.best:
            self._heuristics.offer(best.routes, saved["dropped"])

    def _set_up(self, node: Node[Decision]) -> None:
        search, problem = self._search, self._problem
        rules = Restrictions(problem, node.decisions)
        start = node.hint or self._fallback
        self._master = Master(
            problem,
            Layout(problem, rules),
            self._lp,
            search.worst_worth_proving,
            self._first_penalty(),
        )
        self._master.add_cuts(start.cuts[: self._room_for_cuts()])
        self._master.add((start.columns + self._best_columns()).within(rules))
        self._pricing = Pricing(problem, self._master, search.clock)
        search.clock.work += 2e-3

    def _first_penalty(self) -> float:
        """More than it costs to add a stop to the end of a route, as a rule."""
        problem, best = self._problem, self._search.best
        if best is None:
            return problem.ceiling
        longest = max(problem.length(route) for route in best.routes)
        penalty = 3 * problem.options.arrival_weight * longest + problem.options.fixed_cost
        return max(penalty, 1e-6 * best.objective)

    def _best_columns(self) -> Columns:
        problem, best = self._problem, self._search.best
        routes = best.routes if best else ()
        places = problem.needs.places(problem.dropped(routes) if best else [])
        sizes = np.searchsorted(self._master.layout.capacities, problem.capacities).tolist()
        vehicles = problem.vehicles(routes, problem.needs.at(places))
        trips = [
            Trip(route, sizes[vehicle], tuple(places[list(route)]), tuple(~problem.on_time(route)))
            for route, vehicle in zip(routes, vehicles, strict=True)
            if vehicle is not None
        ]
        return Columns.of(problem, trips)

    def _solve(self) -> None:
        master = self._master
        self._solution = master.solve()
        if len(master.columns) > 4 * _COLUMNS_PER_NODE * self._problem.size:
            master.remove(~self._most_promising(2 * _COLUMNS_PER_NODE))
            self._solution = master.solve()
        routes = whole_routes(master, self._solution.values)
        is_cover = sum(map(len, routes)) == self._problem.size - 1
        if is_cover and self._solution.objective < self._search.cutoff:
            self._heuristics.offer(routes, branching.dropped_by(master, self._solution))
        self._heuristics.keep_up()

    def _generate_quickly(self) -> None:
        """Until the heuristic pricing finds nothing. It tries smoothed duals first."""
        smoothed = None
        while True:
            self._solve()
            duals = self._solution.duals
            tries = [(duals, stage) for stage in QUICK_STAGES]
            if smoothed is not None and self._problem.size > 40:
                smoothed = _SMOOTHING * smoothed + (1 - _SMOOTHING) * duals
                tries.insert(0, (smoothed, QUICK_STAGES[0]))
            else:
                smoothed = duals
            if any(self._improves(*attempt) for attempt in tries):
                continue
            may_close = self._search.closes(self._solution.objective)
            if may_close or not (self._solution.is_artificial and self._master.raise_penalty()):
                return

    def _improves(self, duals: Floats, stage: Stage) -> bool:
        master = self._master
        columns = self._pricing.price(duals, stage, _QUICK_EFFORT).columns
        if duals is not self._solution.duals:
            columns = columns[master.reduced_costs(columns, self._solution.duals) < 0]
        return master.add(columns) > 0

    def _generate_exactly(self, node: Node[Decision], prove: Prove) -> None:
        """Only exact pricing gives bounds. It is dear, so below the root it has just a share of
        the work, unless it may close the node.
        """
        search = self._search
        effort = usual = min(2.0, _EXACT_EFFORT_PER_LEG * self._problem.size**2)
        while not search.closes(node.bound):
            objective, before = self._solution.objective, search.clock.work
            may_close = search.closes(objective)
            is_due = not node.decisions or self._bounding_work < _BOUNDING_SHARE * before
            excused = (0.9 if may_close else 0.02) * abs(objective - search.cutoff)
            if not may_close and (not is_due or node.bound >= objective - 2 * excused):
                return
            offer = self._pricing.price(self._solution.duals, EXACT, effort, excused)
            if node.decisions and not may_close:
                self._bounding_work += search.clock.work - before
            prove(offer.bound)
            if search.closes(node.bound):
                return
            if self._master.add(offer.columns):
                self._generate_quickly()
            elif offer.finished or effort >= _MOST_EXACT_EFFORT:
                return
            elif effort >= 4 * usual and len(self._master.cuts) > _FEWEST_CUTS:
                self._shed_cuts()
            else:
                effort *= 4
                self._heuristics.keep_up()

    def _shed_cuts(self) -> None:
        """Cuts slow the labelling down. Drops the weaker half, and keeps to that many from now."""
        duals = self._solution.duals[len(self._master.layout.upper) :]
        self._most_cuts = max(_FEWEST_CUTS, int((duals < 0).sum()) // 2)
        self._master.remove_cuts(np.argsort(np.argsort(duals, kind="stable")) >= self._most_cuts)
        self._generate_quickly()

    def _cut(self) -> None:
        """Adds rounds of cuts while they close enough of the gap."""
        master, search = self._master, self._search
        while self._has_cuts and not search.closes(before := self._solution.objective):
            is_idle = self._solution.duals[len(master.layout.upper) :] == 0
            room = min(self._room_for_cuts() + int(is_idle.sum()), _CUTS_PER_ROUND)
            cuts = violated_triples(master.columns, self._solution.values, room)
            if not cuts:
                break
            master.remove_cuts(is_idle)
            master.add_cuts(cuts)
            search.cut_counts["rank1"] += len(cuts)
            self._generate_quickly()
            if self._solution.objective - before < _LEAST_PROGRESS * (search.cutoff - before):
                break

    def _room_for_cuts(self) -> int:
        rules = self._master.layout.rules
        most = min(self._most_cuts, MOST_SETS - len(rules.together) - len(rules.apart))
        return most - len(self._master.cuts)

    def _most_promising(self, per_node: int) -> Mask:
        reduced = self._master.reduced_costs(self._master.columns, self._solution.duals)
        is_kept = self._solution.values > 0
        is_kept[np.argsort(reduced, kind="stable")[: per_node * self._problem.size]] = True
        return is_kept

    def _start_for_children(self) -> _Start:
        master = self._master
        duals = self._solution.duals[len(master.layout.upper) :]
        cuts = [cut for cut, dual in zip(master.cuts, duals, strict=True) if dual < 0]
        return _Start(master.columns[self._most_promising(_COLUMNS_PER_NODE)], cuts)
