"""`method=flow`: branch-and-cut on the two-commodity model."""

from routeproof.cuts.families import FAMILIES
from routeproof.cuts.trivial import TrivialCuts
from routeproof.relaxations.cut_method import branch_and_cut, refusal
from routeproof.relaxations.two_commodity import TwoCommodityProgram
from routeproof.search.cutting import Separator
from routeproof.search.state import Search

__all__ = ["refusal", "run"]


def run(search: Search) -> None:
    search.method = "flow"
    wanted = search.options.cuts
    program = TwoCommodityProgram(search, tightened=wanted is None or TrivialCuts.name in wanted)
    branch_and_cut(search, program, Separator(search, (TrivialCuts, *FAMILIES)))
