"""A round of separation over the pool and the families, and when to stop having rounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from routeproof.cuts.cut import Cut
from routeproof.cuts.families import FAMILIES
from routeproof.cuts.family import CutFamily, Point
from routeproof.cuts.pool import CutPool, violations
from routeproof.search.state import Search
from routeproof.tolerances import CLOSING, VIOLATION

BASIC_FAMILIES = ("capacity", "balancing", "flow")
_POOL_SIZE = 2000
_STRONG_VIOLATION = 0.15
_FINE_SHARE = 0.3
_LONGEST_REST = 8


@dataclass
class _Rationed:
    """The more often in a row a family finds next to nothing, the longer it leaves it to others."""

    family: CutFamily
    misses: int = 0
    rest: int = 0

    def separate(self, point: Point, most: int) -> list[Cut]:
        cuts = self.family.separate(point, most)
        self.misses = 0 if len(cuts) > 1 else self.misses + 1
        self.rest = min(self.misses, _LONGEST_REST)
        return cuts


class Separator:
    def __init__(self, search: Search, families: Sequence[type[CutFamily]] = FAMILIES) -> None:
        self._search = search
        self._families = families
        self.pool = CutPool(_POOL_SIZE)
        wanted = search.options.cuts
        chosen = [
            family(search.problem, search.clock)
            for family in families
            if (wanted is None or family.name in wanted) and family.applies(search.problem)
        ]
        self._basic = [family for family in chosen if family.name in BASIC_FAMILIES]
        self._fine = [_Rationed(family) for family in chosen if family.name not in BASIC_FAMILIES]

    def fork(self, search: Search) -> "Separator":
        """For another thread, with the same pool."""
        forked = Separator(search, self._families)
        forked.pool = self.pool
        return forked

    def separate(self, point: Point, most: int, *, thorough: bool) -> list[Cut]:
        """Broken cuts. A thorough round goes on to the other families when the basic ones flag."""
        cuts = self.pool.broken(point, 0.02, most // 2)
        self._search.clock.work += 1e-4 + 2e-9 * len(self.pool) * len(point.values)
        for family in self._basic:
            cuts += family.separate(point, most)
        if thorough and (violations(cuts, point) > _STRONG_VIOLATION).sum() < most // 4:
            cuts += self._fine_cuts(point, math.ceil(most * _FINE_SHARE), may_rest=bool(cuts))
        cuts = list({cut.key: cut for cut in cuts}.values())
        excess = violations(cuts, point)
        return self.record([cut for cut, by in zip(cuts, excess, strict=True) if by > VIOLATION])

    def _fine_cuts(self, point: Point, most: int, *, may_rest: bool) -> list[Cut]:
        due = [rationed for rationed in self._fine if not (may_rest and rationed.rest)]
        for rationed in self._fine:
            rationed.rest = max(0, rationed.rest - 1)
        self._search.check()
        found = self._search.clock.cores.map(lambda family: family.separate(point, most), due)
        return [cut for cuts in found for cut in cuts]

    def record(self, cuts: list[Cut]) -> list[Cut]:
        self._search.cut_counts.update(cut.family for cut in cuts if cut not in self.pool)
        self.pool.keep(cuts)
        return cuts


def is_high_enough(search: Search, bound: float) -> bool:
    """Whether cutting may stop. Whoever asks for the root alone wants its bound before rounding."""
    if search.options.node_limit == 1:
        return bound >= search.worst_worth_proving * (1 - CLOSING) and search.closes(bound)
    return search.closes(bound)


@dataclass
class Tailing:
    """Says when the last `rounds` rounds together closed less than `share` of the gap."""

    rounds: int
    share: float

    def __post_init__(self) -> None:
        self._bounds: list[float] = []

    def has_set_in(self, bound: float, cutoff: float) -> bool:
        self._bounds.append(bound)
        if len(self._bounds) <= self.rounds:
            return False
        # Without a good plan the gap says nothing, so take it to be a few per cent.
        gap = min(cutoff - bound, 0.05 * abs(bound))
        return bound - self._bounds[-1 - self.rounds] <= self.share * max(gap, 0)
