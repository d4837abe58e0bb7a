"""`method=price`: branch-cut-and-price over routes."""

from dataclasses import replace

from routeproof.arrays import Floats, Mask
from routeproof.cuts.cut import MODEL, Cut, left_out_row, visits_row
from routeproof.heuristics.schedule import Heuristics
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.problem.first_bound import fewest_left_out
from routeproof.problem.problem import Problem
from routeproof.problem.route_set import RouteSet
from routeproof.relaxation.separator import Separator
from routeproof.route_model.branch_and_price import BranchCutAndPrice
from routeproof.route_model.dual_ascent import ASCENT_NEEDS
from routeproof.route_model.first_duals import FirstDuals
from routeproof.route_model.master import Row
from routeproof.route_model.root import RootState
from routeproof.route_model.settings import FirstDualsSettings, PriceSettings
from routeproof.tree.search import Search
from routeproof.tree.tree import Tree

LARGE = 250
_ASCENT_FROM = 90
"""Nodes from which the ascent saves the master time, unless arrivals make pricing the cost."""
_SEEDED_UP_TO = 160
"""Nodes up to which the two-index root is a better start than the ascent."""
_FIRST_NEIGHBOURS = 7


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search) -> None:
    search.begin("price")
    with Heuristics(search) as heuristics:
        search_routes(search, heuristics, Separator(search), first_root(search, heuristics))


def search_routes(
    search: Search, heuristics: Heuristics, separator: Separator, root: RootState
) -> None:
    search.begin("price")
    Tree(search, BranchCutAndPrice(search, heuristics, separator, root, PriceSettings())).run()


def first_root(search: Search, heuristics: Heuristics, arcs: Mask | None = None) -> RootState:
    """Where to start on the plans over these arcs. On a large problem it also proves a bound,
    since the master would take minutes to give one. It has duals only if they were of use.
    """
    problem, root = search.problem, _plain_root(search, heuristics, arcs)
    least_size = LARGE if problem.counts_arrivals else _ASCENT_FROM
    # The ascent starts from a plan's routes, and takes steps of the size of their costs.
    has_start = search.best and search.best.routes and problem.guide is None
    is_worthwhile = has_start and problem.size >= least_size and not search.progress.saved
    if not (is_worthwhile and problem.has(ASCENT_NEEDS)):
        return root
    return FirstDuals(search, heuristics, root, FirstDualsSettings()).root(
        must_prove=problem.size >= LARGE
    )


def root_after_cutting(
    search: Search, heuristics: Heuristics, arcs: Mask, known: tuple[list[Cut], Floats] | None
) -> RootState:
    """With the two-index root's arcs, cuts and duals. Finding those cuts again would take a
    column generation for each round of them.
    """
    if known is None or search.problem.size > _SEEDED_UP_TO:
        return first_root(search, heuristics, arcs)
    (cuts, duals), root = known, _plain_root(search, heuristics, arcs)
    return replace(root, rows=[*cuts, *root.rows], duals=duals)


def _plain_root(search: Search, heuristics: Heuristics, arcs: Mask | None) -> RootState:
    problem = search.problem
    arcs = problem.usable_arcs if arcs is None else arcs & problem.usable_arcs
    routes = RouteSet.of(heuristics.good_routes(3 * problem.size))
    counts: list[Row] = [
        visits_row(MODEL, problem.size, 0, kind, vehicle.count)
        for kind, vehicle in enumerate(problem.fleet)
        if vehicle.count < problem.max_routes
    ]
    counts += [left_out_row(MODEL, *limit) for limit in problem.left_out_limits]
    if problem.optional.any() and (absent := fewest_left_out(problem)):
        # Else a fraction of a large penalty is most of the root's gap.
        counts.append(left_out_row(MODEL, -problem.optional.astype(float), -absent))
    return RootState(Neighbourhoods.nearest(problem, _FIRST_NEIGHBOURS), arcs, routes, counts)
