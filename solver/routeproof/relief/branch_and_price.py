"""Branch-cut-and-price for relief, on the shared tree. Each node builds its own LP."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from routeproof.lp import new_program
from routeproof.native.relief import Dominance
from routeproof.relief import branching
from routeproof.relief.columns import Columns, Trip
from routeproof.relief.decisions import Decision, Question, Restrictions
from routeproof.relief.heuristics import Heuristics, whole_routes
from routeproof.relief.layout import Layout
from routeproof.relief.master import Master, Solution
from routeproof.relief.pricing import MOST_SETS, Pricing
from routeproof.relief.problem import ReliefProblem
from routeproof.relief.subset_rows import Triple, violated_triples
from routeproof.search.state import Search
from routeproof.search.tree import Node, Relaxation

Prove = Callable[[float], None]

_QUICK_EFFORT = 0.1
_FIRST_EXACT_EFFORT = 0.5
_MOST_EXACT_EFFORT = 30.0
_MOST_PENALTY_RAISES = 8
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
        self._has_cuts = search.options.cuts is None or "rank1" in search.options.cuts

    def tighten(self, node: Node[Decision], prove: Prove) -> None:
        self._set_up(node)
        self._generate_quickly()
        if not node.decisions or self._search.closes(self._solution.objective):
            self._generate_exactly(node, prove)
            self._heuristics.follow(self._master, self._solution)
            is_exact = True
        else:
            is_exact = False
        if (not self._search.closes(node.bound) and self._cut()) or not is_exact:
            self._generate_exactly(node, prove)
        if not self._search.closes(node.bound):
            self._heuristics.follow(self._master, self._solution)

    def split(self, node: Node[Decision], prove: Prove) -> list[Node[Decision]]:
        master, solution = self._master, self._solution
        start = self._start_for_children()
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
        self._master = Master(problem, Layout(problem, rules), self._lp, search.worst_worth_proving)
        self._master.add_cuts(start.cuts[: self._room_for_cuts()])
        self._master.add((start.columns + self._best_columns()).within(rules))
        self._pricing = Pricing(problem, self._master, search.clock)
        search.clock.work += 2e-3

    def _best_columns(self) -> Columns:
        problem, best = self._problem, self._search.best
        routes = best.routes if best else ()
        places = problem.needs.places(problem.dropped(routes) if best else [])
        sizes = self._master.layout.capacities
        trips = [
            Trip(route, size, tuple(places[list(route)]), tuple(~problem.on_time(route)))
            for route, vehicle in zip(routes, problem.vehicles(routes, problem.needs.at(places)))
            for size in [int(np.searchsorted(sizes, problem.capacities[vehicle]))]
        ]
        return Columns.of(problem, trips)

    def _solve(self) -> None:
        master = self._master
        self._solution = master.solve()
        if len(master.columns) > 4 * _COLUMNS_PER_NODE * self._problem.size:
            master.remove(~self._most_promising(2 * _COLUMNS_PER_NODE))
            self._solution = master.solve()
        routes = whole_routes(master, self._solution.values)
        if sum(map(len, routes)) == self._problem.size - 1:
            if self._solution.objective < self._search.cutoff:
                self._heuristics.offer(routes, branching.dropped_by(master, self._solution))
        self._heuristics.keep_up()

    def _generate_quickly(self) -> None:
        while True:
            self._solve()
            duals = self._solution.duals
            if not any(
                self._master.add(self._pricing.price(duals, dominance, _QUICK_EFFORT).columns)
                for dominance in (Dominance.COST, Dominance.LOAD)
            ):
                return

    def _generate_exactly(self, node: Node[Decision], prove: Prove) -> None:
        """Until the LP is solved over all routes, the node is closed, or pricing is too hard."""
        effort, raises = _FIRST_EXACT_EFFORT, 0
        while not self._search.closes(node.bound):
            offer = self._pricing.price(self._solution.duals, Dominance.EXACT, effort)
            prove(offer.bound)
            if self._search.closes(node.bound):
                return
            if self._master.add(offer.columns):
                self._generate_quickly()
            elif not offer.finished and effort < _MOST_EXACT_EFFORT:
                effort *= 2
                self._heuristics.keep_up()
            elif self._solution.is_artificial and raises < _MOST_PENALTY_RAISES:
                raises += 1
                self._master.raise_penalty()
                self._generate_quickly()
            else:
                return

    def _cut(self) -> bool:
        """Adds rounds of cuts while they close enough of the gap. Says whether it added any."""
        master, search, rounds = self._master, self._search, 0
        while self._has_cuts and not search.closes(before := self._solution.objective):
            is_idle = self._solution.duals[len(master.layout.upper) :] == 0
            room = min(self._room_for_cuts() + int(is_idle.sum()), _CUTS_PER_ROUND)
            cuts = violated_triples(master.columns, self._solution.values, room)
            if not cuts:
                break
            master.remove_cuts(is_idle)
            master.add_cuts(cuts)
            search.cut_counts["rank1"] += len(cuts)
            rounds += 1
            self._generate_quickly()
            if self._solution.objective - before < _LEAST_PROGRESS * (search.cutoff - before):
                break
        return rounds > 0

    def _room_for_cuts(self) -> int:
        rules = self._master.layout.rules
        return MOST_SETS - len(rules.together) - len(rules.apart) - len(self._master.cuts)

    def _most_promising(self, per_node: int) -> np.ndarray:
        reduced = self._master.reduced_costs(self._solution.duals)
        is_kept = self._solution.values > 0
        is_kept[np.argsort(reduced, kind="stable")[: per_node * self._problem.size]] = True
        return is_kept

    def _start_for_children(self) -> _Start:
        master = self._master
        duals = self._solution.duals[len(master.layout.upper) :]
        cuts = [cut for cut, dual in zip(master.cuts, duals, strict=True) if dual < 0]
        return _Start(master.columns[self._most_promising(_COLUMNS_PER_NODE)], cuts)
