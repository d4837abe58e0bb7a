"""Our own simplex, for programs of a few hundred rows whose bases fill in."""

import logging

import numpy as np

from routeproof.arrays import Floats, Ints
from routeproof.lp.program import LinearProgram, LpFailure, LpSolution, Outcome, Simplex, Sparse
from routeproof.native import simplex as kernel
from routeproof.runtime import work
from routeproof.runtime.clock import Clock

log = logging.getLogger(__name__)

_OUTCOMES = {
    kernel.Outcome.OPTIMAL: Outcome.OPTIMAL,
    kernel.Outcome.OUT_OF_ITERATIONS: Outcome.OUT_OF_ITERATIONS,
}


class DenseProgram(LinearProgram):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self._program = kernel.Program()

    def solve(self, simplex: Simplex) -> LpSolution:
        try:
            return super().solve(simplex)
        except LpFailure:
            log.debug("The dense simplex fails, so HiGHS takes this solve")
            return self._in_highs().solve(Simplex.DUAL)

    def copy(self) -> LinearProgram:
        copy = DenseProgram(self.clock.beside(self.clock.stop))
        copy.clock.work, copy._program = 0.0, self._program.copy()
        return copy

    def clear(self) -> None:
        self._program = kernel.Program()

    def add_rows(self, lower: Floats, upper: Floats, entries: Sparse) -> None:
        self._program.add_rows(lower, upper, *entries)

    def add_columns(self, costs: Floats, upper: Floats, entries: Sparse) -> None:
        self._program.add_columns(costs, upper, *entries)

    def delete_rows(self, indices: Ints) -> None:
        self._program.delete_rows(indices)

    def delete_columns(self, indices: Ints) -> None:
        self._program.delete_columns(indices)

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self._program.set_row_bounds(row, lower, upper)

    def fix_at_zero(self, indices: Ints) -> None:
        self._program.fix_at_zero(indices)

    def set_costs(self, indices: Ints, costs: Floats) -> None:
        self._program.set_costs(indices, costs)

    def basis(self) -> object:
        return self._program.statuses()

    def start_from(self, basis: object) -> None:
        if isinstance(basis, np.ndarray):
            self._program.start_from(basis)

    def _in_highs(self) -> LinearProgram:
        from routeproof.lp.highs import HighsProgram

        costs, lower, upper, starts, indices, values = self._program.contents()
        rows, program = self._program.rows, HighsProgram(self.clock)
        program.add_rows(lower[:rows], upper[:rows], Sparse.empty(rows))
        columns = Sparse(starts[rows:] - np.int32(rows), indices[rows:], values[rows:])
        program.add_columns(costs[rows:], upper[rows:], columns)
        return program

    def _counted_run(self, simplex: Simplex, iterations: int) -> Outcome:
        return self._run(simplex, iterations)[0]

    def _run(self, simplex: Simplex, iterations: int) -> tuple[Outcome, int]:
        """It sees from the basis which method is called for."""
        outcome, steps, visited, swept, objective, values, duals = self._program.run(iterations)
        self._last = LpSolution(objective, values, duals)
        self.clock.work += work.CALL + work.SIMPLEX_ENTRY * visited + work.INVERSE_ENTRY * swept
        return _OUTCOMES.get(outcome, Outcome.FAILED), steps

    def _start_afresh(self) -> None:
        self._program.start_afresh()

    def _shape(self) -> tuple[int, int]:
        return self._program.rows, self._program.entries()

    def _objective(self) -> float:
        return self._last.objective

    def _solution(self) -> LpSolution:
        return self._last
