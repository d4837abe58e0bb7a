"""Splitting a node on a row that is whole in every plan: strong branching in stages."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats
from routeproof.cuts.cut import BRANCH, Cut
from routeproof.lp.program import LinearProgram, Sparse


@dataclass(frozen=True, eq=False)
class Split:
    """The left-hand side of `row` is whole in every plan, and `value` at the LP's solution."""

    row: Cut
    value: float

    @property
    def key(self) -> bytes:
        return self.row.classes.tobytes() + self.row.table.tobytes()

    def sides(self) -> tuple[Cut, Cut]:
        classes, table, below = self.row.classes, self.row.table, math.floor(self.value)
        return Cut(BRANCH, classes, table, below), Cut(BRANCH, classes, -table, -below - 1)


@dataclass(frozen=True)
class Stage:
    """Estimates both children's bounds for the `count` most promising splits."""

    count: int
    probe: Callable[[list[Split]], list[tuple[float, float]]]


class StrongBranching:
    """Remembers what each split gained (its pseudo-costs), to rank it when it comes up again."""

    _MOST_REMEMBERED = 50_000

    def __init__(self) -> None:
        self._gains: dict[bytes, tuple[float, float]] = {}

    def choose(
        self, splits: list[Split], stages: Sequence[Stage], bound: float, cutoff: float
    ) -> Split:
        ranked = self._shortlist(splits)
        least = 1e-4 * (min(cutoff, 2 * bound + 1e-9) - bound)
        for stage in stages:
            ranked = ranked[: stage.count]
            if len(ranked) == 1:
                break
            scores = {}
            for split, estimates in zip(ranked, stage.probe(ranked), strict=True):
                down, up = (max(min(value, cutoff) - bound, least) for value in estimates)
                scores[split] = down * up
                if stage is stages[0]:
                    self._remember(split, down, up)
            ranked.sort(key=lambda split: -scores[split])
        return ranked[0]

    def _shortlist(self, splits: list[Split]) -> list[Split]:
        """Splits with a good record and untried ones, in turn."""
        known = sorted(
            (split for split in splits if split.key in self._gains),
            key=self._forecast,
            reverse=True,
        )
        untried = [split for split in splits if split.key not in self._gains]
        places = {split: place for group in (known, untried) for place, split in enumerate(group)}
        return sorted(places, key=lambda split: places[split])

    def _forecast(self, split: Split) -> float:
        down, up = self._gains[split.key]
        fraction = split.value % 1
        return down * fraction * up * (1 - fraction)

    def _remember(self, split: Split, down: float, up: float) -> None:
        if len(self._gains) >= self._MOST_REMEMBERED:
            self._gains.clear()
        fraction = split.value % 1
        down, up = down / fraction, up / (1 - fraction)
        earlier = self._gains.get(split.key, (down, up))
        self._gains[split.key] = (earlier[0] + down) / 2, (earlier[1] + up) / 2


def probe_rows(
    lp: LinearProgram, first_row: int, splits: list[Split], entries: Sparse, iterations: int
) -> Floats:
    """The LP's objective on either side of each split. The LP is left as it was."""
    free = np.full(len(splits), np.inf)
    before = lp.basis()
    lp.add_rows(-free, free, entries)
    start = lp.basis()
    objectives = np.zeros((len(splits), 2))
    for place, split in enumerate(splits):
        below = math.floor(split.value)
        for side, (lower, upper) in enumerate(((-math.inf, below), (below + 1, math.inf))):
            lp.set_row_bounds(first_row + place, lower, upper)
            lp.start_from(start)
            objectives[place, side] = lp.estimate(iterations)
        lp.set_row_bounds(first_row + place, -math.inf, math.inf)
    lp.start_from(start)
    lp.delete_rows(np.arange(first_row, first_row + len(splits), dtype=np.int32))
    lp.start_from(before)
    return objectives
