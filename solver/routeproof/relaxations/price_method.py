"""`method=price`: branch-cut-and-price over routes."""

import numpy as np

from routeproof.arrays import Mask
from routeproof.model.problem import Problem
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.pricing.routes import RouteSet
from routeproof.relaxations.branch_and_price import BranchCutAndPrice, PriceSettings
from routeproof.relaxations.route_root import RootState
from routeproof.search.cutting import Separator
from routeproof.search.planning import Planning
from routeproof.search.state import Search
from routeproof.search.tree import Tree

_FIRST_NEIGHBOURS = 7


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search) -> None:
    with Planning(search) as planning:
        search_routes(search, planning, Separator(search), np.isfinite(search.problem.cost))


def search_routes(search: Search, planning: Planning, separator: Separator, arcs: Mask) -> None:
    """Searches the plans over these arcs."""
    search.method, problem = "price", search.problem
    root = RootState(
        Neighbourhoods.nearest(problem, _FIRST_NEIGHBOURS),
        arcs,
        RouteSet.of(planning.good_routes(3 * problem.size)),
        [],
    )
    Tree(search, BranchCutAndPrice(search, planning, separator, root, PriceSettings())).run()
