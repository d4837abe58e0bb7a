"""`method=price`: branch-cut-and-price over routes."""

from dataclasses import replace

import numpy as np

from routeproof.arrays import Mask
from routeproof.model.problem import Problem
from routeproof.pricing.labelling import LabellingPricer
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.pricing.prices import PricingTooHard
from routeproof.pricing.routes import RouteSet
from routeproof.relaxations.branch_and_price import BranchCutAndPrice, PriceSettings
from routeproof.relaxations.dual_ascent import AscentSettings, DualAscent
from routeproof.relaxations.route_root import RootState
from routeproof.search.cutting import Separator
from routeproof.search.planning import Planning
from routeproof.search.state import Search
from routeproof.search.tree import Tree

LARGE = 250
_ASCENT_FROM = 90
"""Nodes from which the ascent saves the master time, unless arrivals make pricing the cost."""
_FIRST_NEIGHBOURS = 7
_PATIENCE = 1e-5
"""The work that one pricing of the ascent may take, per pair of nodes."""


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search) -> None:
    search.method = "price"
    with Planning(search) as planning:
        search_routes(search, planning, Separator(search), first_root(search, planning))


def search_routes(
    search: Search, planning: Planning, separator: Separator, root: RootState
) -> None:
    search.method = "price"
    Tree(search, BranchCutAndPrice(search, planning, separator, root, PriceSettings())).run()


def first_root(search: Search, planning: Planning, arcs: Mask | None = None) -> RootState:
    """Where to start on the plans over these arcs. On a large problem it also proves a bound,
    since the master would take minutes to give one. It has duals only if they were of use.
    """
    problem = search.problem
    arcs = np.isfinite(problem.cost) if arcs is None else arcs
    routes = RouteSet.of(planning.good_routes(3 * problem.size))
    root = RootState(Neighbourhoods.nearest(problem, _FIRST_NEIGHBOURS), arcs, routes, [])
    least_size = LARGE if problem.counts_arrivals else _ASCENT_FROM
    if search.saved or search.best is None or problem.size < least_size:
        return root
    pricer = LabellingPricer(problem, search.clock, root.neighbourhoods)
    pricer.arcs, pricer.most_work = arcs, _PATIENCE * problem.size**2
    ascent = DualAscent(search, planning, pricer, AscentSettings())
    try:
        ascent.climb()
        if problem.size >= LARGE and ascent.prove() <= problem.first_bound():
            return root
    except PricingTooHard:
        return root
    return replace(root, routes=routes + ascent.best_routes(3 * problem.size), duals=ascent.duals)
