"""Pricing by labelling: heuristic stages, the exact one, and what the exact one's labels prove."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import add

import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats, Ints, Mask
from routeproof.cuts.cut import Cut
from routeproof.native.labelling import MODE, Budget
from routeproof.pricing.lazy_resources import LazyResources
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.pricing.prices import Priced, Prices, PricingTooHard
from routeproof.pricing.resources import Kernel, kernel_for
from routeproof.problem.problem import Problem
from routeproof.problem.route_set import RouteSet
from routeproof.rules.resource import Resource
from routeproof.runtime import work
from routeproof.runtime.clock import Clock

MOST_RANK1_BITS = 480
"""A label has room for this many, and a cut takes one fewer than its denominator."""

Effort = tuple[int | None, int | None]
"""Labels that a bucket takes at once, and arcs tried per vertex."""
_STAGES = ((1, 12), (6, None), (None, None))
"""The second tries every arc: a village's cheapest all stay within it."""
WITH_THOROUGH_STAGE = ((1, 12), (5, 30), (24, 60), (None, None))
_REST = 3
"""Searches of a heuristic stage that a type sits out after finding nothing, if others find some."""
_MOST_HEURISTIC_LABELS = 100
_KEPT_KERNELS = 2
_BYTES_PER_LABEL = 400
_USUAL_MEGABYTES = 1500


class LabellingPricer:
    """It has a kernel for each vehicle type, and they share the neighbourhoods."""

    def __init__(
        self,
        problem: Problem,
        clock: Clock,
        neighbourhoods: Neighbourhoods,
        efforts: Sequence[Effort] = _STAGES,
    ) -> None:
        self._efforts = efforts
        self.stages = len(efforts)
        self.resources = problem.resources
        """By vehicle type. With only some of the problem's, it prices a relaxation."""
        self.lazy: LazyResources | None = None
        """Where it is set, its active resources take the place of `resources`."""
        self._problem = problem
        self._clock = clock
        megabytes = min(_USUAL_MEGABYTES, (problem.options.memory_limit or math.inf) / 2)
        self._most_labels = int(megabytes * 2**20 / _BYTES_PER_LABEL) // len(problem.fleet)
        self.arcs: Mask = problem.usable_arcs
        """By vehicle type: the arcs that a better plan could still use."""
        self.most_work = math.inf
        self.exact_work = 0.0
        """What the last exact search took."""
        self._stage_work = [2e-8 * problem.size**2] * self.stages
        self.neighbourhoods = neighbourhoods
        self._built: list[tuple[list[list[Resource]], list[Kernel]]] = []
        self._table = neighbourhoods.table()
        self._rests = [[0] * len(problem.fleet) for _ in efforts]

    @property
    def has_dropped_arcs(self) -> bool:
        return not np.array_equal(self.arcs, self._problem.usable_arcs)

    def remember(self, neighbourhoods: Neighbourhoods) -> None:
        self.neighbourhoods, self._table = neighbourhoods, neighbourhoods.table()
        for _, built in self._built:
            for kernel in built:
                kernel.labeller.set_neighbourhoods(self._table)

    def price(self, prices: Prices, stage: int, most: int) -> Priced:
        visits = prices.visits
        self._choose_kernels(
            visits.resources or (self.lazy.active if self.lazy else self.resources)
        )
        order, types = np.argsort(-prices.penalties, kind="stable"), len(self._kernels)
        cuts = [prices.cuts[index] for index in order]
        rank1 = (
            np.array([cut.weights for cut in cuts], np.int8).reshape(len(cuts), self._problem.size),
            np.array([cut.denominator for cut in cuts], np.int32),
            prices.penalties[order],
        )
        least, spent = np.zeros(types), 0.0
        routes: list[RouteSet] = []
        rests = self._rests[stage]
        for kind in sorted(range(types), key=lambda kind: rests[kind]):
            if rests[kind] and any(map(len, routes)):
                rests[kind] -= 1
                continue
            kernel = self._kernels[kind]
            arcs = np.where(self.arcs[kind], prices.arcs[kind] + self._shifts[kind], np.inf)
            ways = visits.table - [0, 0, 0, 0, self._origins[kind]]
            kernel.set_prices(arcs, ways, visits.overload, visits.time_price, *rank1)
            with self._budget(self.most_work - spent, self._stage_work[stage] / types) as budget:
                found = kernel.price(0.0, max(most // types, 10), *self._efforts[stage], budget)
            spent += budget.steps / work.LABELLING_STEPS_PER_UNIT
            if found is None:
                self._stage_work[stage] = spent
                raise PricingTooHard
            least[kind] = found[0]
            routes.append(_route_set(kind, *found[1]))
            rests[kind] = 0 if len(routes[-1]) or stage == self.stages - 1 else _REST
        self._stage_work[stage] = spent
        if stage < self.stages - 1:
            return Priced(reduce(add, routes), None)
        self.exact_work = spent
        return Priced(reduce(add, routes), least)

    def look_harder(self) -> bool:
        """Widens the last heuristic stage, if it may have left exact pricing too much to find.

        Under many limits, the few cheapest labels of a bucket may all be ones that cannot finish.
        """
        *quick, (labels, _), exact = self._efforts
        if labels is None or labels >= _MOST_HEURISTIC_LABELS or len(self.resources[0]) < 3:
            return False
        self._efforts = (*quick, (5 * labels, None), exact)
        return True

    def allows(self, routes: RouteSet) -> Mask:
        on_live_arcs = routes.along(list(np.where(self.arcs, 0.0, 1.0))) == 0
        allowed = np.asarray(on_live_arcs & self.neighbourhoods.allow(routes))
        return allowed & self.lazy.allow(routes) if self.lazy else allowed

    @contextmanager
    def with_every_resource(self) -> Iterator[None]:
        lazy, exact_work, self.lazy = self.lazy, self.exact_work, None
        try:
            yield
        finally:
            self.lazy, self.exact_work = lazy, exact_work

    def fix_arcs(self, rooms: Floats, most_work: float) -> bool:
        """Right after an exact search: drops the arcs that no route below its type's room uses.

        Says whether it got through every type.
        """
        arcs, has_ended = self.arcs.copy(), True
        for kind, (kernel, room) in enumerate(zip(self._kernels, rooms.tolist(), strict=True)):
            with self._budget(most_work, 2 * self.exact_work / len(rooms)) as budget:
                useful = kernel.useful_arcs(room, budget)
            if useful is None:
                has_ended = False
            else:
                arcs[kind] = np.reshape(useful, arcs[kind].shape)
        self.arcs = arcs
        return has_ended

    def enumerate(
        self, rooms: Floats, decisions: Sequence[Cut], most_routes: int, most_work: float
    ) -> RouteSet | None:
        """Right after `fix_arcs`: the best order of every set of stops below its type's room."""
        routes, until = RouteSet.of([]), self._clock.work + most_work
        for kind, vehicle in enumerate(self._problem.fleet):
            costs = vehicle.cost + self._shifts[kind]
            counted = [row for row in decisions if row.vehicle_type in (None, kind)]
            terms = rooms[kind], costs, _signatures(counted, len(costs)), most_routes - len(routes)
            with self._budget(until - self._clock.work, most_work / 4) as budget:
                found = self._kernels[kind].enumerate(*terms, budget)
            if found is None:
                return None
            routes += _route_set(kind, *found)
        return routes

    def _choose_kernels(self, resources: list[list[Resource]]) -> None:
        """Keeps the last few, since each learns where its two directions should meet."""
        built = next((built for known, built in self._built if known is resources), None)
        if built is None:
            built = [kernel_for(self._problem, *each) for each in enumerate(resources)]
            self._built = [*self._built[-_KEPT_KERNELS:], (resources, built)]
            for kernel in built:
                kernel.labeller.set_neighbourhoods(self._table)
        self._kernels, self._shifts, self._origins = zip(*built, strict=True)

    @contextmanager
    def _budget(self, most_work: float, expected_work: float) -> Iterator[Budget]:
        clock = self._clock
        steps = most_work * work.LABELLING_STEPS_PER_UNIT
        labels = self._most_labels // clock.cores.nodes_at_once
        with clock.cores.borrowed_for(expected_work) as threads:
            budget = Budget(clock.remaining, clock.stop.flag, steps, labels, threads)
            yield budget
        spent = budget.steps / work.LABELLING_STEPS_PER_UNIT
        clock.work += 2 * work.CALL + spent
        clock.work_by_others += spent * (1 - 1 / threads)
        clock.check()


def _route_set(vehicle_type: int, starts: Ints, visits: Ints) -> RouteSet:
    kinds = np.full(len(starts) - 1, vehicle_type, dtype=np.int32)
    if visits.max(initial=0) < MODE:
        return RouteSet(starts, visits, kinds)
    return RouteSet(starts, visits % MODE, kinds, visits // MODE)


def _signatures(decisions: Sequence[Cut], size: int) -> NDArray[np.uint64]:
    """By arc. Two paths' sums are equal where they have the same part in every decision."""
    signatures = np.zeros((size, size), dtype=np.uint64)
    salts = np.random.default_rng(0).integers(1, 2**63, len(decisions), dtype=np.uint64)
    for row, salt in zip(decisions, salts, strict=True):
        halves = np.rint(2 * row.table).astype(np.int64).view(np.uint64)
        signatures += (halves * salt)[np.ix_(row.classes, row.classes)]
    return signatures
