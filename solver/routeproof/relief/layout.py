"""The rows of a node's LP, and the columns that are no routes.

    min  shortfall + u + sum of cost_r x_r
         each customer is on one route; each size of vehicle, and the fleet, keeps its number
         sum of lost_r x_r <= shortfall + u

With scenarios to drop, z_s says that s is dropped, and y_ik that customer i's level has taken its
k-th step down (the extended form of Luedtke, Ahmed and Nemhauser):

         the sum of all levels - stock <= shortfall + u
         sum of z_s <= the scenarios left to drop
         the routes that serve i at step k or below <= y_ik + p_ik
         y_ik <= y_i,k-1, and y_ik <= z_s for the scenario s of the k-th peak

A step that y does not allow can be taken through p, which adds the whole step to the losses. That
underrates no plan, and it steadies the duals.
Amounts of demand are divided by `amount`, to keep the entries near one.
"""

import numpy as np

from routeproof.arrays import Floats
from routeproof.relief.columns import Columns
from routeproof.relief.decisions import Restrictions
from routeproof.relief.problem import ReliefProblem
from routeproof.tolerances import LIMIT_SLACK


class Layout:
    """Row 0 counts the routes, and row i covers customer i."""

    def __init__(self, problem: ReliefProblem, rules: Restrictions) -> None:
        self.rules = rules
        sizes, self.counts = np.unique(problem.fleet, return_counts=True)
        self.capacities: Floats = sizes * (1 + 2 * LIMIT_SLACK)
        self.amount = float(rules.levels[:, 0].mean()) or 1.0
        steps = np.arange(rules.levels.shape[1])
        self.step_nodes, self.steps = np.nonzero(
            (steps > rules.first_level[:, None]) & (steps <= rules.last_level[:, None])
        )
        self.size_rows = slice(problem.size, problem.size + len(sizes))
        self.loss_row = self.size_rows.stop
        self.step_rows = slice(self.loss_row + 1, self.loss_row + 1 + len(self.steps))
        ones = np.ones(problem.size - 1)
        limits = [[rules.max_routes], ones, self.counts, [rules.shortfall / self.amount]]
        self.upper: Floats = np.concatenate([*limits, np.zeros(len(self.steps))])
        self.others: Floats = np.zeros((1, len(self.upper)))
        """A line of entries for each of u, the p, the y and the z."""
        self.others[0, self.loss_row] = -1
        self.scenarios = np.zeros(0, dtype=np.int32)
        if len(self.steps):
            self._add_scenarios(problem)
        self.lower = np.full(len(self.upper), -np.inf)
        self.lower[: problem.size] = rules.min_routes, *ones
        self.other_costs = np.zeros(len(self.others))
        self.other_limits = np.ones(len(self.others))
        self.other_costs[0], self.other_limits[0] = self.amount, 2 * problem.size

    def entries(self, columns: Columns) -> Floats:
        """A line for each route."""
        lines = np.zeros((len(columns), len(self.upper)))
        lines[:, : self.size_rows.start] = columns.visits
        lines[np.arange(len(columns)), self.size_rows.start + columns.sizes] = 1
        lines[:, self.loss_row] = columns.lost(self.rules.levels, self.capacities) / self.amount
        lines[:, self.step_rows] = columns.levels[:, self.step_nodes] >= self.steps
        return lines

    def _add_scenarios(self, problem: ReliefProblem) -> None:
        rules, nodes, steps = self.rules, self.step_nodes, self.steps
        peaks = problem.needs.scenarios[nodes, steps - 1]
        is_open = ~np.isin(peaks, rules.dropped)
        self.scenarios, places = np.unique(peaks[is_open], return_inverse=True)
        y = np.eye(len(steps), len(steps) + len(self.scenarios))
        z = np.eye(len(self.scenarios), y.shape[1], len(steps))
        later = np.flatnonzero(nodes[1:] == nodes[:-1]) + 1
        falls = rules.levels[nodes, steps - 1] - rules.levels[nodes, steps]
        total = rules.levels[np.arange(problem.size), rules.first_level].sum()
        rows = np.vstack(
            [
                -falls @ y / self.amount,
                z.sum(axis=0),
                y[later] - y[later - 1],
                y[is_open] - z[places],
            ]
        )
        limits = np.zeros(len(rows))
        limits[0] = (rules.shortfall + rules.stock - total) / self.amount
        limits[1] = problem.needs.allowed - len(rules.dropped)
        stock_row = len(self.upper)
        self.upper = np.concatenate([self.upper, limits])
        self.others = np.zeros((1 + len(steps) + y.shape[1], len(self.upper)))
        self.others[0, [self.loss_row, stock_row]] = -1
        paid, chosen = self.others[1 : 1 + len(steps)], self.others[1 + len(steps) :]
        paid[:, self.step_rows] = -np.eye(len(steps))
        paid[:, self.loss_row] = falls / self.amount
        chosen[:, self.step_rows] = -y.T
        chosen[:, stock_row:] = rows.T
