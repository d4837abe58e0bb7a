"""Cuts found so far. Looking one up costs far less than finding it again."""

import threading

import numpy as np

from routeproof.arrays import Floats
from routeproof.cuts.cut import Cut
from routeproof.cuts.family import Point
from routeproof.native import rows


def activities(cuts: list[Cut], point: Point) -> Floats:
    return rows.activities([cut.native for cut in cuts], point.tails, point.heads, point.values)


def violations(cuts: list[Cut], point: Point) -> Floats:
    return activities(cuts, point) - np.array([cut.limit for cut in cuts], dtype=np.float64)


class CutPool:
    """Keeps the cuts that were last of use. Threads may share it."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._cuts: dict[bytes, Cut] = {}
        self._in_use = threading.Lock()

    def __len__(self) -> int:
        return len(self._cuts)

    def __contains__(self, cut: Cut) -> bool:
        return cut.key in self._cuts

    def cuts(self) -> list[Cut]:
        with self._in_use:
            return list(self._cuts.values())

    def keep(self, cuts: list[Cut]) -> None:
        with self._in_use:
            for cut in cuts:
                self._cuts[cut.key] = self._cuts.pop(cut.key, cut)
            while len(self._cuts) > self._most:
                del self._cuts[next(iter(self._cuts))]

    def broken(self, point: Point, least: float, most: int) -> list[Cut]:
        cuts = self.cuts()
        excess = violations(cuts, point)
        worst_first = np.argsort(-excess, kind="stable")[:most]
        return [cuts[index] for index in worst_first if excess[index] > least]
