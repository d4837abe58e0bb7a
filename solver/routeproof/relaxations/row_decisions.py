"""What the relaxations that branch on rows over arcs have in common."""

from typing import Any

from routeproof.arrays import Floats
from routeproof.cuts.cut import Cut
from routeproof.relaxations.links import Links
from routeproof.relaxations.whole_points import feasibility_cuts, walks_of
from routeproof.search.branching import Split
from routeproof.search.cutting import Separator
from routeproof.search.nodes import Node
from routeproof.search.planning import Planning
from routeproof.search.state import Search
from routeproof.search.tree import Relaxation


class RowRelaxation(Relaxation[Cut]):
    _search: Search
    _planning: Planning
    _separator: Separator

    def encode(self, decision: Cut) -> Any:
        return decision.to_json()

    def decode(self, saved: Any) -> Cut:
        return Cut.from_json(saved, self._search.problem.size)

    def _offer_or_cut_off(self, links: Links, values: Floats) -> list[Cut]:
        """Offers an LP solution if it is a plan, and cuts it off if it only looks like one."""
        walks = walks_of(links, values)
        if walks is None:
            return []
        cuts = feasibility_cuts(self._search.problem, walks, links.directed)
        if not cuts and self._search.offer(walks.routes):
            self._planning.adopt(walks.routes)
        return self._separator.record(cuts)

    @staticmethod
    def _children(node: Node[Cut], split: Split, hint: object) -> list[Node[Cut]]:
        return [Node(node.bound, (*node.decisions, side), hint) for side in split.sides()]
