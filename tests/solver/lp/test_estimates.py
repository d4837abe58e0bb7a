"""What strong branching learns from each linear solver."""

import math

import numpy as np
import pytest

from routeproof.lp import new_program
from routeproof.lp.program import Simplex, Sparse
from routeproof.runtime.clock import Clock


@pytest.mark.parametrize("lp_solver", ["auto", "glop", "highs"])
def test_a_side_with_no_solution_is_the_dearest_and_spoils_nothing(lp_solver):
    program = new_program(lp_solver, Clock(60), is_small=True)
    program.add_rows(np.ones(1), np.full(1, np.inf), Sparse.empty(1))
    program.add_columns(np.array([2.0, 5.0]), np.ones(2), Sparse.of(np.ones((2, 1))))
    assert program.solve(Simplex.DUAL).objective == 2
    program.set_row_bounds(0, 3, math.inf)
    assert program.estimate(50) == math.inf
    program.set_row_bounds(0, 2, math.inf)
    assert program.estimate(50) == 7
