"""Our own simplex, held against HiGHS and against the conditions for an optimum."""

import numpy as np
import pytest

from routeproof.lp.dense import DenseProgram
from routeproof.lp.highs import HighsProgram
from routeproof.lp.program import Outcome, Simplex, Sparse
from routeproof.runtime.clock import Clock


class Twins:
    """One degenerate program in both solvers. Its first two columns a row keep it feasible."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.programs = DenseProgram(Clock(60)), HighsProgram(Clock(60))
        self.rows = rows = int(self.random.integers(1, 30))
        self.matrix, self.costs, self.limits = np.zeros((rows, 0)), np.zeros(0), np.zeros(0)
        self.lower = self.random.choice([1, 1, 1, -np.inf], rows)
        self.upper = self.random.choice([1, 1, 2, np.inf], rows)
        self.call("add_rows", self.lower, self.upper, Sparse.empty(rows))
        penalty = 10.0 ** self.random.integers(3, 9)
        self.append(np.c_[np.eye(rows), -np.eye(rows)], np.full(2 * rows, penalty), np.inf)

    def call(self, name, *arguments):
        for program in self.programs:
            getattr(program, name)(*arguments)

    def entries(self, *shape):
        return self.random.choice([0, 0, 0, 0, 0, 0, 1, 1, 2, 0.5, -1], shape)

    def some(self, first, last):
        return (first + np.flatnonzero(self.random.random(last - first) < 0.3)).astype(np.int32)

    def append(self, block, costs, limits):
        limits = np.broadcast_to(limits, costs.shape).astype(float)
        self.call("add_columns", costs, limits, Sparse.of(np.ascontiguousarray(block.T)))
        self.matrix = np.c_[self.matrix, block]
        self.costs, self.limits = np.r_[self.costs, costs], np.r_[self.limits, limits]

    def add_columns(self):
        costs = self.random.integers(-2, 9, 25) * 10.0
        limits = np.where(costs < 0, 1, self.random.choice([1, 2, np.inf], 25))
        self.append(self.entries(len(self.matrix), 25), costs, limits)

    def add_rows(self):
        block, upper = self.entries(5, len(self.costs)), self.random.integers(0, 3, 5) * 1.0
        block[:, : 2 * self.rows] = 0
        self.call("add_rows", np.full(5, -np.inf), upper, Sparse.of(block))
        self.matrix = np.r_[self.matrix, block]
        self.lower, self.upper = np.r_[self.lower, np.full(5, -np.inf)], np.r_[self.upper, upper]

    def delete_rows(self):
        self.call("delete_rows", gone := self.some(self.rows, len(self.matrix)))
        self.matrix = np.delete(self.matrix, gone, axis=0)
        self.lower, self.upper = np.delete(self.lower, gone), np.delete(self.upper, gone)

    def delete_columns(self):
        self.call("delete_columns", gone := self.some(2 * self.rows, len(self.costs)))
        self.matrix = np.delete(self.matrix, gone, axis=1)
        self.costs, self.limits = np.delete(self.costs, gone), np.delete(self.limits, gone)

    def fix_columns(self):
        self.call("fix_at_zero", fixed := self.some(2 * self.rows, len(self.costs)))
        self.limits[fixed] = 0

    def change_costs(self):
        changed = self.some(2 * self.rows, len(self.costs))
        self.costs[changed] = self.random.integers(0, 9, len(changed)) * 10.0
        self.call("set_costs", changed, self.costs[changed])

    def probe(self):
        ours = self.programs[0]
        basis = ours.basis()
        for bound in (3, 0):
            ours.start_from(basis)
            ours.set_row_bounds(0, bound, bound)
            ours.estimate(4)
        ours.set_row_bounds(0, self.lower[0], self.upper[0])
        ours.start_from(basis)

    def assert_same_optimum(self):
        ours, theirs = (program.solve(Simplex.DUAL) for program in self.programs)
        assert ours.objective == pytest.approx(theirs.objective, rel=1e-8, abs=1e-4)
        activity, reduced = self.matrix @ ours.values, self.costs - ours.duals @ self.matrix
        values = np.r_[activity, ours.values]
        lower, upper = np.r_[self.lower, 0 * self.costs], np.r_[self.upper, self.limits]
        assert (values > lower - 1e-7).all() and (values < upper + 1e-7).all()
        assert (np.r_[ours.duals, reduced][values > lower + 1e-7] < 1e-4).all()
        assert (np.r_[ours.duals, reduced][values < upper - 1e-7] > -1e-4).all()


EDITS = [
    *[Twins.add_columns] * 3,
    *[Twins.add_rows] * 2,
    *(Twins.delete_rows, Twins.delete_columns, Twins.fix_columns, Twins.change_costs, Twins.probe),
]


def test_it_stays_optimal_through_any_edits(monkeypatch):
    monkeypatch.delattr(DenseProgram, "_in_highs")
    for seed in range(60):
        twins = Twins(seed)
        for _ in range(20):
            for edit in twins.random.choice(EDITS, twins.random.integers(1, 3)):
                edit(twins)
            twins.assert_same_optimum()


def test_highs_takes_over_where_it_fails(monkeypatch):
    monkeypatch.setattr(DenseProgram, "_run", lambda *_: (Outcome.FAILED, 0))
    twins = Twins(1)
    for edit in EDITS[:-1]:
        edit(twins)
        twins.assert_same_optimum()


def test_a_copy_goes_its_own_way():
    twins = Twins(2)
    twins.add_columns()
    program = twins.programs[0]
    before = program.solve(Simplex.DUAL).objective
    copy = program.copy()
    assert copy.solve(Simplex.DUAL).objective == pytest.approx(before)
    copy.set_row_bounds(0, 1000, 1000)
    assert copy.solve(Simplex.DUAL).objective > before
    assert program.solve(Simplex.DUAL).objective == pytest.approx(before)
