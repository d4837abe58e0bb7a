"""The one method for relief: local search, and branch-cut-and-price for the proof."""

from routeproof.model.problem import Problem
from routeproof.model.result import StoppedBy
from routeproof.native.relief import MOST_NODES
from routeproof.relief.branch_and_price import BranchAndPrice
from routeproof.relief.heuristics import Heuristics
from routeproof.relief.problem import ReliefProblem
from routeproof.search.clock import Stopped
from routeproof.search.state import Search
from routeproof.search.tree import Tree


def refusal(problem: Problem) -> str | None:
    if problem.options.method in ("auto", "price"):
        return None
    return "it knows nothing of deadlines and partial deliveries, which relief needs"


def run(search: Search) -> None:
    problem = search.problem
    assert isinstance(problem, ReliefProblem)
    search.method = "price"
    heuristics = Heuristics(search, problem)
    if problem.size > MOST_NODES:
        _anneal_only(search, heuristics)
        return
    tree = Tree(search, BranchAndPrice(search, problem, heuristics))
    heuristics.start()
    if not search.is_settled:
        tree.run()


def _anneal_only(search: Search, heuristics: Heuristics) -> None:
    search.root_bound, search.nodes = search.bound, 1
    heuristics.start()
    while not search.is_settled:
        if search.options.node_limit:
            raise Stopped(StoppedBy.NODE_LIMIT)
        heuristics.planner.run(1.0)
