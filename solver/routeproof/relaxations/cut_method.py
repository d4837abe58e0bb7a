"""`method=cut`: branch-and-cut on the two-index model."""

from routeproof.model.problem import Problem
from routeproof.relaxations.arc_program import ArcProgram
from routeproof.relaxations.branch_and_cut import BranchAndCut, CutSettings
from routeproof.relaxations.two_index import TwoIndexProgram
from routeproof.search.cutting import Separator
from routeproof.search.planning import Planning
from routeproof.search.state import Search
from routeproof.search.tree import Tree


def refusal(problem: Problem) -> str | None:
    if problem.options.variant not in ("closed", "open", "pickup"):
        return "its model adds up legs, and has no arrival times"
    return None


def run(search: Search) -> None:
    search.method = "cut"
    branch_and_cut(search, TwoIndexProgram(search), Separator(search))


def branch_and_cut(search: Search, program: ArcProgram, separator: Separator) -> None:
    with Planning(search) as planning:
        Tree(search, BranchAndCut(search, planning, program, separator, CutSettings())).run()
