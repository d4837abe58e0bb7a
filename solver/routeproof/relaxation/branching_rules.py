"""Branching without trials, by one rule of Augerat et al. (1995), for comparison with theirs."""

from collections.abc import Callable

import numpy as np

from routeproof.arrays import Ints
from routeproof.cuts.cut import BRANCH, crossing_cut
from routeproof.cuts.pool import activities
from routeproof.problem.point import Point
from routeproof.problem.problem import Problem
from routeproof.relaxation.splits import candidate_sets, candidate_splits
from routeproof.relaxation.strong_branching import Split
from routeproof.runtime.tolerances import INTEGRALITY
from routeproof.tree.search import Search

_MERITS: dict[str, Callable[[Problem, Ints, float], float]] = {
    "demand": lambda problem, stops, _: float(problem.demand[stops].sum()),
    "size": lambda _, stops, __: len(stops),
    "distance": lambda problem, stops, _: float(problem.fleet[0].distance[0, stops].min()),
    "crossing-3": lambda _, __, crossing: -abs(crossing - 3),
    "crossing-2.75": lambda _, __, crossing: -abs(crossing - 2.75),
}
_SETS = 60
_ODD = (0.75, 1.0)
"""Sets whose crossing is this far above an even number go first."""


def splits_by_rule(search: Search, point: Point, *, sets: int, legs: int) -> list[Split]:
    """The candidates for strong branching, or else the one that the job's rule picks."""
    problem, rule = search.problem, search.options.branching
    if rule == "strong":
        return candidate_splits(search, point, sets=sets, legs=legs)
    if rule != "leg" and (found := candidate_sets(problem, point, _SETS, search.clock)):
        odd = [each for each in found if _ODD[0] <= round(each[1] % 2, 6) <= _ODD[1]]
        stops, _ = max(odd or found, key=lambda each: _MERITS[rule](problem, *each))
        row = crossing_cut(BRANCH, problem.size, stops, 0)
        value = float(activities([row], point)[0])
        if not np.isclose(value, round(value), rtol=0, atol=INTEGRALITY):
            return [Split(row, value)]
    # The number of routes comes first among these, where it is fractional.
    return candidate_splits(search, point, sets=0, legs=1)[-1:]
