"""Rules on loads beyond "demand fits capacity", in the form that the local search takes.

A subclass of `Problem` hands one over as its attribute `load_rule`. Arrays have a row per node,
with zeros for the depot.
"""

import numpy as np

from routeproof.arrays import Floats
from routeproof.model.problem import Problem
from routeproof.native.local_search import LoadRule, RuleKind


def normal_loads(mean: Floats, variance: Floats, z: float, capacity: float) -> LoadRule:
    """On each route, the sum of means plus z times the root of the summed variances fits."""
    return LoadRule(RuleKind.NORMAL, np.column_stack([mean, variance]), capacity, z)


def scenario_loads(demands: Floats, allowed: int, capacity: float) -> LoadRule:
    """Each route overflows in at most `allowed` of the scenarios, which are the columns."""
    return LoadRule(RuleKind.SCENARIOS, np.ascontiguousarray(demands), capacity, allowed)


def joint_loads(demands: Floats, allowed: int, capacity: float) -> LoadRule:
    """In at most `allowed` of the scenarios does any route overflow."""
    return LoadRule(RuleKind.JOINT, np.ascontiguousarray(demands), capacity, allowed)


def load_rule_of(problem: Problem) -> LoadRule | None:
    return getattr(problem, "load_rule", None)
