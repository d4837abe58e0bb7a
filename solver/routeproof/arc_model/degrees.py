"""The equations that give each customer one way in and one way out, and the fleet's limits."""

import numpy as np

from routeproof.arrays import Floats
from routeproof.cuts.cut import MODEL, Cut
from routeproof.lp.program import Sparse
from routeproof.problem.problem import Problem
from routeproof.relaxation.links import Links


class Degrees:
    """Row i counts the links that leave node i. Those that enter it count there too where they
    are edges, and in a row of their own where they are arcs.
    """

    def __init__(self, problem: Problem, directed: bool) -> None:
        size = self._size = problem.size
        self._needs_balance = not directed and not problem.is_reversible
        self._entering = np.arange(size) + (size if directed else 0)
        if self._needs_balance:
            self._entering[0] = size
        self.count = int(self._entering.max()) + 1
        self.lower, self.upper = np.zeros(self.count), np.zeros(self.count)
        for bounds, routes in ((self.lower, problem.min_routes), (self.upper, problem.max_routes)):
            visits = np.array([routes, *[1] * (size - 1)])
            bounds[:size] += visits
            bounds[self._entering] += visits

    def coefficients(self, links: Links) -> Floats:
        block = np.zeros((self.count, len(links)))
        columns = np.arange(len(links))
        block[links.tails, columns] = block[self._entering[links.heads], columns] = 1
        return block

    def duals_on(self, links: Links, duals: Floats) -> Floats:
        return duals[links.tails] + duals[self._entering][links.heads]

    def per_visit(self, duals: Floats) -> Floats:
        """By node: what its rows pay a route for entering it and leaving it."""
        return np.asarray(duals[: self._size] + duals[self._entering])

    def artificial_columns(self) -> Sparse:
        """One for each of these rows, and an empty one for later rows to share."""
        rows = np.arange(self.count, dtype=np.int32)
        starts = np.append(rows, [self.count, self.count]).astype(np.int32)
        return Sparse(starts, rows, np.ones(self.count))

    def balance_rows(self) -> list[Cut]:
        """As many routes end as start, where the equations do not already imply it."""
        if not self._needs_balance:
            return []
        classes = np.ones(self._size, dtype=np.uint16)
        classes[0] = 0
        table = np.array([[0.0, 1.0], [-1.0, 0.0]])
        return [Cut(MODEL, classes, table, 0), Cut(MODEL, classes, -table, 0)]
