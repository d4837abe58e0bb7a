"""`method=cp-sat`: the compact model, solved by CP-SAT."""

import math

from routeproof.cpsat.compact import COMPACT_MODEL_NEEDS, CompactModel
from routeproof.cpsat.descent import Descent
from routeproof.heuristics.schedule import first_planner
from routeproof.problem.problem import Problem
from routeproof.rules.rule import Property
from routeproof.tree.search import Search

MOST_CUSTOMERS = 200
"""The model grows with their square. At this size it takes 400 MB and seconds to build."""

_PLANNING_PER_CUSTOMER_SQUARED = 5e-5


def refusal(problem: Problem) -> str | None:
    """Why this method cannot do the job, if it cannot."""
    options = problem.options
    if options.demand_model not in ("mean", "quantile"):
        return f"The method cp-sat cannot plan for the demand model {options.demand_model}."
    if not problem.has(Property.ALL_SERVED):
        return "The method cp-sat serves every customer, and some have a penalty."
    if not problem.has(COMPACT_MODEL_NEEDS):
        return "The method cp-sat has one type of vehicle, and cannot solve the relief variant."
    if costs := problem.start_costs:
        what = "late costs (late_cost)" if costs.rates.any() else "the waiting for windows"
        return f"The method cp-sat cannot count {what} in its objective."
    if (options.branching, options.node_order) != ("strong", "best-bound"):
        return "The method cp-sat branches in its own way, and takes no branching or node_order."
    if problem.size - 1 > MOST_CUSTOMERS:
        return f"The method cp-sat takes at most {MOST_CUSTOMERS} customers."
    return None


def run(search: Search) -> None:
    problem, options, progress = search.problem, search.options, search.progress
    search.begin("cp-sat")
    first_planner(search, _PLANNING_PER_CUSTOMER_SQUARED * problem.size**2)
    if search.is_settled:
        return

    def report(bound: float) -> None:
        search.raise_bound(bound)
        search.check()

    descent = Descent(search, CompactModel(problem, search.clock).formulation(), report)
    # CP-SAT has no tree. A conflict ends a dive, so it counts as a node; the first ends the root.
    if progress.root_bound is None:
        descent.step(math.inf, max_number_of_conflicts=1)
        search.count_nodes(root_bound=min(search.bound, search.standing.worst_worth_proving))
    while not search.is_settled:
        search.check_node_limit()
        left, before = (options.node_limit or 2**62) - progress.nodes, descent.conflicts
        descent.step(math.inf, max_number_of_conflicts=left, num_workers=options.threads or 1)
        search.count_nodes(min(left, max(1, descent.conflicts - before)))
