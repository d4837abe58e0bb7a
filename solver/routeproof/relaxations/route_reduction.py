"""Uses the gap to shrink pricing: fewer arcs, then a list of routes, then a shorter list."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routeproof.cuts.cut import Cut
from routeproof.pricing.inspection import InspectionPricer, Listing
from routeproof.pricing.labelling import LabellingPricer
from routeproof.pricing.routes import RouteSet
from routeproof.relaxations.route_generation import Proof
from routeproof.search.state import Search
from routeproof.uncertainty.problem import ChanceProblem


@dataclass(frozen=True)
class ReductionSettings:
    refix_at: float = 0.85
    """Arcs are looked at again once the gap is this share of what it was."""
    enumeration_share: float = 0.2
    """An attempt may take this share of the work so far, within `enumeration_work`."""
    enumeration_work: tuple[float, float] = (0.02, 3.0)
    routes_per_work: float = 4e5


class Reduction:
    def __init__(
        self, search: Search, pricer: LabellingPricer, settings: ReductionSettings
    ) -> None:
        self._search = search
        self._pricer = pricer
        self._settings = settings
        self.fixed_at = math.inf
        """The room when this node's arcs were last looked at."""
        self._too_wide = math.inf
        self._work_allowed_then = 1.0

    def room(self, proof: Proof) -> float:
        search = self._search
        # A little more, for the rounding in a route's sum of reduced costs.
        return proof.prices.room(proof.least, search.problem, search.cutoff * (1 + 1e-12))

    def reduce(self, proof: Proof, decisions: Sequence[Cut]) -> InspectionPricer | None:
        """Right after the exact pricing of `proof`. Returns a pricer if enumeration succeeds."""
        search, settings, room = self._search, self._settings, self.room(proof)
        least, most = settings.enumeration_work
        allowed = min(most, max(least, settings.enumeration_share * search.clock.work))
        # The number of routes grows with about the sixth power of the room.
        worth_trying = room < self._too_wide * (allowed / self._work_allowed_then) ** (1 / 6)
        worth_trying &= search.options.node_limit != 1
        if not worth_trying and room > settings.refix_at * self.fixed_at:
            return None
        self.fixed_at = room
        routes = None
        if self._pricer.fix_arcs(room, least + 15 * self._pricer.exact_work) and worth_trying:
            count = int(allowed * settings.routes_per_work)
            routes = self._pricer.enumerate(room, decisions, count, allowed)
        if routes is None:
            if worth_trying:
                self._too_wide, self._work_allowed_then = 0.8 * room, allowed
            return None
        if isinstance(search.problem, ChanceProblem):
            routes = routes[search.problem.may_hold(routes.starts, routes.stops, search.clock)]
        listing = Listing(routes, np.arange(len(routes), dtype=np.int32))
        return InspectionPricer(search.problem, search.clock, listing)
