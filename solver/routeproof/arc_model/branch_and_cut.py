"""Branch-and-cut over the legs, after Augerat et al. (1995): cut until it stops paying, then
branch on the routes that enter a set of customers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from routeproof.arc_model.two_index import TwoIndexProgram
from routeproof.cuts.cut import Cut
from routeproof.heuristics.schedule import Heuristics
from routeproof.relaxation.branching_rules import splits_by_rule
from routeproof.relaxation.row_decisions import RowRelaxation
from routeproof.relaxation.separator import Separator
from routeproof.relaxation.strong_branching import Stage, StrongBranching
from routeproof.relaxation.tailing_off import TailingOff, is_high_enough
from routeproof.rules.rule import Property
from routeproof.tree.nodes import Evidence, Node
from routeproof.tree.search import Search

ARC_MODEL_NEEDS = Property.ONE_TYPE | Property.LEG_COSTS | Property.ONE_LOAD | Property.ALL_SERVED
"""Any other rule is kept by cutting off the whole solutions that break it."""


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


class BranchAndCut(RowRelaxation[Cut]):
    def __init__(
        self,
        search: Search,
        heuristics: Heuristics,
        program: TwoIndexProgram,
        separator: Separator,
        settings: CutSettings,
    ) -> None:
        self._search = search
        self._heuristics = heuristics
        self._program = program
        self._separator = separator
        self._settings = settings
        self._branching = StrongBranching()
        self.root_cuts: list[Cut] = []

    def fork(self, search: Search) -> "BranchAndCut":
        program, separator = self._program.fork(search), self._separator.fork(search)
        forked = BranchAndCut(search, self._heuristics, program, separator, self._settings)
        forked._branching, forked.root_cuts = self._branching, self.root_cuts
        return forked

    def tighten(self, node: Node[Cut]) -> Iterator[Evidence]:
        search, program, settings = self._search, self._program, self._settings
        depth = len(node.decisions)
        tailing = TailingOff(*(settings.node_tailing if depth else settings.root_tailing))
        program.load(node, self.root_cuts)
        while not is_high_enough(search, bound := (yield from program.solve())):
            self._heuristics.keep_up(search)
            cuts = self._offer_or_cut_off(*program.solution(), None)
            if is_high_enough(search, bound):
                return
            if not search.closes(bound):
                program.shrink()
            if not depth:
                self.root_cuts = program.active_cuts()
            if tailing.is_reached(bound, search.cutoff) and not cuts:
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
        self._heuristics.follow(search, program.point())

    def split(self, node: Node[Cut]) -> list[Node[Cut]]:
        search, program, settings = self._search, self._program, self._settings
        splits = splits_by_rule(search, program.point(), sets=settings.sets, legs=settings.legs)
        if not splits:
            return []
        warm_start = program.warm_start()
        stages = [
            Stage(count, partial(program.probe, iterations=iterations))
            for count, iterations in settings.stages
        ]
        chosen = self._branching.choose(splits, stages, node.bound, search.cutoff)
        return self._children(node, chosen.branches(), warm_start)

    def encode(self, decision: Cut) -> Any:
        return decision.to_json()

    def decode(self, saved: Any) -> Cut:
        return Cut.from_json(saved, self._search.problem.size)

    def save(self) -> dict[str, Any]:
        return {"cuts": [cut.to_json() for cut in self.root_cuts]}

    def restore(self, saved: dict[str, Any]) -> None:
        self.root_cuts = [self.decode(cut) for cut in saved["cuts"]]
        self._separator.pool.keep(self.root_cuts)
