"""Branch-and-cut over the legs, after Augerat et al. (1995): cut until it stops paying, then
branch on the routes that enter a set of customers.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from routeproof.cuts.cut import Cut
from routeproof.relaxations.arc_program import ArcProgram
from routeproof.relaxations.row_decisions import RowRelaxation
from routeproof.search.branching import Stage, StrongBranching
from routeproof.search.cutting import Separator, Tailing, is_high_enough
from routeproof.search.nodes import Node
from routeproof.search.planning import Planning
from routeproof.search.splits import candidate_splits
from routeproof.search.state import Search


@dataclass(frozen=True)
class CutSettings:
    cuts_per_round: int = 50
    root_tailing: tuple[int, float] = (6, 0.01)
    node_tailing: tuple[int, float] = (2, 0.04)
    thorough_depth: int = 3
    """Deeper nodes separate only the basic families."""
    sets: int = 24
    legs: int = 6
    stages: tuple[tuple[int, int], ...] = ((12, 25), (3, 200))
    """How many splits each stage of strong branching tries, and with how many iterations."""


class BranchAndCut(RowRelaxation):
    def __init__(
        self,
        search: Search,
        planning: Planning,
        program: ArcProgram,
        separator: Separator,
        settings: CutSettings,
    ) -> None:
        self._search = search
        self._planning = planning
        self._program = program
        self._separator = separator
        self._settings = settings
        self._branching = StrongBranching()
        self.root_cuts: list[Cut] = []

    def fork(self, search: Search) -> "BranchAndCut":
        program, separator = self._program.fork(search), self._separator.fork(search)
        forked = BranchAndCut(search, self._planning, program, separator, self._settings)
        forked._branching, forked.root_cuts = self._branching, self.root_cuts
        return forked

    def tighten(self, node: Node[Cut], prove: Callable[[float], None]) -> None:
        search, program, settings = self._search, self._program, self._settings
        depth = len(node.decisions)
        tailing = Tailing(*(settings.node_tailing if depth else settings.root_tailing))
        program.load(node, self.root_cuts)
        while not is_high_enough(search, bound := program.solve(prove)):
            self._planning.keep_up(search)
            cuts = self._offer_or_cut_off(*self._program.solution())
            if is_high_enough(search, bound):
                return
            if not search.closes(bound):
                program.shrink()
            if not depth:
                self.root_cuts = program.active_cuts()
            if tailing.has_set_in(bound, search.cutoff) and not cuts:
                break
            thorough = depth <= settings.thorough_depth
            known = {cut.key for cut in cuts}
            found = self._separator.separate(
                program.point(), settings.cuts_per_round, thorough=thorough
            )
            cuts += [cut for cut in found if cut.key not in known]
            if not cuts:
                break
            program.add_cuts(cuts)
        else:
            return
        self._planning.follow(search, program.point())

    def split(self, node: Node[Cut], prove: Callable[[float], None]) -> list[Node[Cut]]:
        search, program, settings = self._search, self._program, self._settings
        splits = candidate_splits(search, program.point(), sets=settings.sets, legs=settings.legs)
        if not splits:
            return []
        hint = program.hint()
        stages = [
            Stage(count, partial(program.probe, iterations=iterations))
            for count, iterations in settings.stages
        ]
        chosen = self._branching.choose(splits, stages, node.bound, search.cutoff)
        return self._children(node, chosen, hint)

    def save(self) -> dict[str, Any]:
        return {"cuts": [cut.to_json() for cut in self.root_cuts]}

    def restore(self, saved: dict[str, Any]) -> None:
        self.root_cuts = [self.decode(cut) for cut in saved["cuts"]]
        self._separator.pool.keep(self.root_cuts)
