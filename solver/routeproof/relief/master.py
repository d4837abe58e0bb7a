"""A node's LP over the routes known so far, and the bound that any of its duals give."""

import math
from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats, Mask, indices_of
from routeproof.lp.program import LinearProgram, Simplex, Sparse
from routeproof.relaxations.scaling import Scaling
from routeproof.relief.columns import Columns
from routeproof.relief.layout import Layout
from routeproof.relief.problem import ReliefProblem
from routeproof.relief.subset_rows import Triple, subset_entries
from routeproof.tolerances import INTEGRALITY, SUM_ERROR

_FIRST_SURPLUS_SHARE = 0.01
_MOST_PENALTY = 1e8


@dataclass(frozen=True)
class Solution:
    """In true costs. `values` are the routes', and `others` those of the layout's other columns."""

    objective: float
    values: Floats
    others: Floats
    duals: Floats
    is_artificial: bool


class Master:
    """Its columns are the artificial ones, the layout's others, then the routes. Cuts come last
    among the rows.

    Artificial columns skip a customer, whose demand is then lost, or excuse a second visit. They
    start cheap, which keeps the duals near their final values, and grow dear while in use.
    """

    def __init__(
        self,
        problem: ReliefProblem,
        layout: Layout,
        lp: LinearProgram,
        reference: float,
        penalty: float,
    ) -> None:
        self.layout = layout
        self.scaling = Scaling(reference / (100 * problem.size))
        self.columns = Columns.of(problem, [])
        self.cuts: list[Triple] = []
        self._lp = lp
        self._size = problem.size
        self._penalty = penalty / self.scaling.unit
        self._surplus_share = _FIRST_SURPLUS_SHARE
        self._first_other = 2 * problem.size
        self._first_route = self._first_other + len(layout.others)
        self._known: set[bytes] = set()
        self._simplex = Simplex.DUAL
        lp.clear()
        lp.add_rows(layout.lower, layout.upper, Sparse.empty(len(layout.upper)))
        skips = np.eye(problem.size, len(layout.upper))
        surpluses = -skips
        skips[:, layout.loss_row] = layout.rules.levels[:, 0] / layout.amount
        artificial = Sparse.of(np.vstack([skips, surpluses]))
        lp.add_columns(self._penalties(), np.full(self._first_other, np.inf), artificial)
        costs = self.scaling.costs(layout.other_costs)
        lp.add_columns(costs, layout.other_limits, Sparse.of(layout.others))

    @property
    def upper(self) -> Floats:
        return np.concatenate([self.layout.upper, np.ones(len(self.cuts))])

    def entries(self, columns: Columns) -> Floats:
        return np.hstack([self.layout.entries(columns), subset_entries(self.cuts, columns).T])

    def add(self, columns: Columns) -> int:
        """Returns how many were new."""
        is_new = np.zeros(len(columns), dtype=bool)
        for place, key in enumerate(columns.keys()):
            is_new[place] = key not in self._known
            self._known.add(key)
        if len(columns := columns[is_new]):
            costs, entries = self.scaling.costs(columns.costs), Sparse.of(self.entries(columns))
            self._lp.add_columns(costs, np.full(len(columns), np.inf), entries)
            self.columns += columns
        self._lp.clock.work += 3e-4 + 2e-8 * len(columns) * len(self.layout.upper)
        return len(columns)

    def remove(self, is_gone: Mask) -> None:
        self._known.difference_update(self.columns[is_gone].keys())
        self._lp.delete_columns(indices_of(is_gone) + self._first_route)
        self.columns = self.columns[~is_gone]

    def add_cuts(self, cuts: list[Triple]) -> None:
        if cuts:
            lines = np.zeros((len(cuts), self._first_route + len(self.columns)))
            lines[:, self._first_route :] = subset_entries(cuts, self.columns)
            self._lp.add_rows(np.full(len(cuts), -np.inf), np.ones(len(cuts)), Sparse.of(lines))
            self.cuts += cuts
            self._simplex = Simplex.DUAL

    def remove_cuts(self, is_gone: Mask) -> None:
        self._lp.delete_rows(indices_of(is_gone) + len(self.layout.upper))
        self.cuts = [cut for cut, gone in zip(self.cuts, is_gone, strict=True) if not gone]

    def raise_penalty(self) -> bool:
        """False once it is so high that the LP would lose its precision."""
        if self._penalty > _MOST_PENALTY:
            return False
        self._penalty *= 4
        self._surplus_share = min(1.0, 10 * self._surplus_share)
        self._lp.set_costs(np.arange(self._first_other, dtype=np.int32), self._penalties())
        return True

    def _penalties(self) -> Floats:
        return np.repeat([self._penalty, self._penalty * self._surplus_share], self._size)

    def solve(self) -> Solution:
        found = self._lp.solve(self._simplex)
        self._simplex = Simplex.PRIMAL
        duals = found.duals * self.scaling.unit
        duals[self._size :] = np.minimum(duals[self._size :], 0)
        return Solution(
            objective=self.layout.rules.shortfall + found.objective * self.scaling.unit,
            values=found.values[self._first_route :],
            others=found.values[self._first_other : self._first_route],
            duals=duals,
            is_artificial=bool(found.values[: self._first_other].max() > INTEGRALITY),
        )

    def objective_without(self, is_barred: Mask) -> float:
        """The LP's value with these routes priced out. A guide for branching, not a bound."""
        places, start = indices_of(is_barred) + self._first_route, self._lp.basis()
        costs = self.scaling.costs(self.columns.costs[is_barred])
        self._lp.set_costs(places, costs + 1000 * self._size)
        objective = self.solve().objective
        self._lp.set_costs(places, costs)
        self._lp.start_from(start)
        return objective

    def reduced_costs(self, columns: Columns, duals: Floats) -> Floats:
        return np.asarray(columns.costs - self.entries(columns) @ duals)

    def bound(self, duals: Floats, least: Floats) -> float:
        """The Lagrangian bound, where no route of a size costs less than its entry in `least`.

        The rows that count vehicles are kept, so `least` leaves their duals out.
        """
        layout, rules = self.layout, self.layout.rules
        if least.min() == -math.inf:
            return 0.0
        duals = duals.copy()
        duals[0] = duals[layout.size_rows] = 0
        vehicles = np.sort(np.repeat(least, layout.counts))[: rules.max_routes]
        vehicles[rules.min_routes :] = np.minimum(vehicles[rules.min_routes :], 0)
        others = layout.other_costs - layout.others @ duals[: len(layout.upper)]
        terms = duals * self.upper
        bound = terms.sum() + np.minimum(others, 0) @ layout.other_limits + vehicles.sum()
        magnitude = np.abs(terms).sum() + np.abs(duals[layout.loss_row :]).sum() * self._size
        return float(rules.shortfall + bound - SUM_ERROR * magnitude * (1 + rules.max_routes))
