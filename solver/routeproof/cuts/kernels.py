"""What the families need in order to call the C++ searches.

A search only proposes sets. Each family works out the inequality from them in Python, so that a
fault in a search can miss a cut but cannot make a false one.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from routeproof.cuts.family import Point
from routeproof.model.problem import Problem
from routeproof.native.separation import Effort, Support
from routeproof.search.clock import Clock

_WORK_PER_STEP = 8e-9


def support_of(problem: Problem, point: Point, room: float = 1.0) -> Support:
    """The point as a graph, with loads counted in vehicles of `room` times the capacity."""
    loads = problem.demand / (room * problem.capacity)
    return Support(point.tails, point.heads, point.values, loads)


@contextmanager
def effort_on(clock: Clock) -> Iterator[Effort]:
    """Ends a search when the clock does, and books its steps as work."""
    effort = Effort(clock.remaining, clock.stop.flag)
    yield effort
    clock.work += effort.steps * _WORK_PER_STEP
