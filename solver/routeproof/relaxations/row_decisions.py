"""What the relaxations that branch on rows over arcs have in common."""

from typing import Any

from routeproof.cuts.cut import Cut
from routeproof.search.branching import Split
from routeproof.search.state import Search
from routeproof.search.tree import Node, Relaxation


class RowRelaxation(Relaxation[Cut]):
    _search: Search

    def encode(self, decision: Cut) -> Any:
        return decision.to_json()

    def decode(self, saved: Any) -> Cut:
        return Cut.from_json(saved, self._search.problem.size)

    @staticmethod
    def _children(node: Node[Cut], split: Split, hint: object) -> list[Node[Cut]]:
        return [Node(node.bound, (*node.decisions, side), hint) for side in split.sides()]
