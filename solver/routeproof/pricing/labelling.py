"""Pricing by labelling: heuristic stages, the exact one, and what the exact one's labels prove."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.cuts.cut import Cut
from routeproof.model.problem import Problem
from routeproof.native.labelling import Budget
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.pricing.prices import Priced, Prices, PricingTooHard
from routeproof.pricing.resources import labeller_for
from routeproof.pricing.routes import RouteSet
from routeproof.search.clock import Clock

MOST_RANK1_BITS = 480
"""A label has room for this many, and a cut takes one fewer than its denominator."""

_STAGES = ((1, 12), (5, 30), (None, None))
"""Labels kept per bucket, and arcs tried per vertex."""
_STEPS_PER_SECOND = 8e8
_BYTES_PER_LABEL = 400
_USUAL_MEGABYTES = 1500


class LabellingPricer:
    stages = len(_STAGES)

    def __init__(self, problem: Problem, clock: Clock, neighbourhoods: Neighbourhoods) -> None:
        self._problem = problem
        self._clock = clock
        self._kernel, self._costs = labeller_for(problem)
        megabytes = min(_USUAL_MEGABYTES, (problem.options.memory_limit or math.inf) / 2)
        self._most_labels = int(megabytes * 2**20 / _BYTES_PER_LABEL)
        self.arcs: Mask = np.isfinite(problem.cost)
        """The arcs that a better plan could still use."""
        self._shift: Floats | float = 0.0
        if problem.counts_arrivals:
            zeros = np.zeros_like(self._costs)
            self._shift = np.subtract(self._costs, problem.cost, out=zeros, where=self.arcs)
        self.most_work = math.inf
        self.exact_work = 0.0
        """What the last exact search took."""
        self._stage_work = [2e-8 * problem.size**2] * self.stages
        self.remember(neighbourhoods)

    def remember(self, neighbourhoods: Neighbourhoods) -> None:
        self.neighbourhoods = neighbourhoods
        self._kernel.set_neighbourhoods(neighbourhoods.table())

    def price(self, prices: Prices, stage: int, most: int) -> Priced:
        order = np.argsort(-prices.penalties, kind="stable")
        cuts = [prices.cuts[index] for index in order]
        self._kernel.set_prices(
            np.where(self.arcs, prices.arcs + self._shift, np.inf),
            np.array([cut.weights for cut in cuts], np.int8).reshape(len(cuts), self._problem.size),
            np.array([cut.denominator for cut in cuts], np.int32),
            prices.penalties[order],
        )
        bucket_cap, arc_cap = _STAGES[stage]
        with self._budget(self.most_work, self._stage_work[stage]) as budget:
            found = self._kernel.price(0.0, most, bucket_cap, arc_cap, budget)
        self._stage_work[stage] = budget.steps / _STEPS_PER_SECOND
        if found is None:
            raise PricingTooHard
        if stage < self.stages - 1:
            return Priced(RouteSet(*found[1]), None)
        self.exact_work = budget.steps / _STEPS_PER_SECOND
        return Priced(RouteSet(*found[1]), found[0])

    def allows(self, routes: RouteSet) -> Mask:
        on_live_arcs = routes.along(np.where(self.arcs, 0.0, 1.0)) == 0
        return np.asarray(on_live_arcs & self.neighbourhoods.allow(routes))

    def fix_arcs(self, room: float, most_work: float) -> bool:
        """Right after an exact search: drops the arcs that no route below `room` uses."""
        with self._budget(most_work, 2 * self.exact_work) as budget:
            useful = self._kernel.useful_arcs(room, budget)
        if useful is not None:
            self.arcs = useful.reshape(self.arcs.shape).astype(bool)
        return useful is not None

    def enumerate(
        self, room: float, decisions: Sequence[Cut], most_routes: int, most_work: float
    ) -> RouteSet | None:
        """Right after `fix_arcs`: the best order of every set of stops that stays below `room`."""
        size = self._problem.size
        signatures = np.zeros((size, size), dtype=np.uint64)
        salts = np.random.default_rng(0).integers(1, 2**63, len(decisions), dtype=np.uint64)
        for row, salt in zip(decisions, salts, strict=True):
            halves = np.rint(2 * row.table).astype(np.int64).view(np.uint64)
            signatures += (halves * salt)[np.ix_(row.classes, row.classes)]
        with self._budget(most_work, most_work / 4) as budget:
            found = self._kernel.enumerate(room, self._costs, signatures, most_routes, budget)
        return None if found is None else RouteSet(*found)

    @contextmanager
    def _budget(self, most_work: float, expected_work: float) -> Iterator[Budget]:
        clock = self._clock
        steps = most_work * _STEPS_PER_SECOND
        labels = self._most_labels // clock.cores.nodes_at_once
        with clock.cores.borrowed_for(expected_work) as threads:
            budget = Budget(clock.remaining, clock.stop.flag, steps, labels, threads)
            yield budget
        clock.work += 2e-4 + budget.steps / _STEPS_PER_SECOND
        clock.work_by_others += budget.steps / _STEPS_PER_SECOND * (1 - 1 / threads)
        clock.check()
