"""Linear programs, behind one door."""

from routeproof.lp.program import LinearProgram
from routeproof.model.options import LpSolver
from routeproof.runtime.clock import Clock


def new_program(solver: LpSolver, clock: Clock, *, is_small: bool = False) -> LinearProgram:
    """An empty program. Only the chosen solver is loaded.

    It `is_small` if sweeping its basis's whole inverse is likely to beat sparse factors.
    """
    if solver == "glop":
        from routeproof.lp.glop import GlopProgram

        return GlopProgram(clock)
    if solver == "auto" and is_small:
        from routeproof.lp.dense import DenseProgram

        return DenseProgram(clock)
    from routeproof.lp.highs import HighsProgram

    return HighsProgram(clock)
