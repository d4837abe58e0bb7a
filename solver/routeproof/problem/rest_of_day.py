"""What locked routes leave to plan: a smaller day, whose plans all cost a fixed amount less.

A plan that keeps the locked routes is those routes and a plan of the smaller day. Two rules tie
routes together, and the smaller day gets what the locked ones leave of each:

- `joint` scenarios. Those in which a locked route overflows are lost already. They are emptied,
  and taken off the number that may fail.
- Relief's supply S. Unmet demand is max(lost, demand - S). If the locked routes lose l and could
  deliver d, that is l + max(0, d - S) + the unmet demand of the rest on a supply of max(0, S - d).
"""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from routeproof.arrays import Floats, Routes
from routeproof.model.instance import Instance
from routeproof.model.matrices import MATRICES
from routeproof.problem.building import build_problem
from routeproof.problem.fingerprint import fingerprint
from routeproof.problem.locks import listed_locks
from routeproof.problem.problem import Problem
from routeproof.rules.relief.rule import Relief
from routeproof.rules.scenarios import JointLoad, ScenarioLoad
from routeproof.uncertainty.demand import holding


class RestOfDay:
    """For a problem whose locks are settled, and keep the rules."""

    def __init__(self, whole: Problem) -> None:
        self.whole = whole
        listed = listed_locks(whole)
        self.locked: Routes = listed.routes
        self.type_ids = listed.type_ids
        self.stops: list[int] = np.flatnonzero(whole.left_out(self.locked)).tolist()
        """By the whole day's numbers, in the smaller day's order."""
        self.offset = math.fsum(map(whole.route_cost, self.locked))
        """What the locked routes add to any plan's objective."""
        self._changes: dict[str, Any] = {"locked_routes": None, "initial_routes": None}
        if isinstance(whole.options.vehicles, int):
            self._changes["vehicles"] = whole.options.vehicles - len(self.locked)
        if relief := whole.rule(Relief):
            self._share_supply(relief)
        self.problem = self._smaller_day() if self.stops and self._has_vehicles() else None
        """None where no stop or no vehicle is left."""

    def _has_vehicles(self) -> bool:
        counts = [each.count for each in self.whole.fleet]
        return self._changes.get("vehicles") != 0 and sum(counts) > len(self.locked)

    def _share_supply(self, relief: Relief) -> None:
        levels = relief.needs.levels(())
        wanted = math.fsum(levels[stop] for route in self.locked for stop in route.stops)
        deliverable = wanted - math.fsum(map(relief.cost_alone, self.locked))
        self.offset += wanted - min(deliverable, relief.supply)
        if relief.supply < math.inf:
            self._changes["supply"] = max(0.0, relief.supply - deliverable)

    def _smaller_day(self) -> Problem:
        whole, instance = self.whole, self._instance()
        # Draws depend on the number of customers, so the smaller day holds the whole day's.
        if isinstance(whole.load, ScenarioLoad):
            rows = whole.load.rows[[0, *self.stops]]
            if isinstance(whole.load, JointLoad):
                lost = whole.load.overflows(whole.load.rows, self.locked).any(axis=0)
                rows[:, lost] = 0
                self._changes["sample_risk"] = (whole.load.allowed - int(lost.sum())) / lost.size
            instance = holding(instance, rows)
        problem = build_problem(instance, replace(whole.options, **self._changes))
        return replace(problem, warnings=(), part_of=fingerprint(whole))

    def _instance(self) -> Instance:
        instance, used = self.whole.instance, Counter(self.type_ids)
        depots = len(instance.depots)
        kept = [*range(depots), *(depots - 1 + stop for stop in self.stops)]
        smaller: dict[int, Floats] = {}

        def matrices(holder: object) -> dict[str, Any]:
            """Types that share a matrix go on sharing it."""
            own = {name: m for name in MATRICES if (m := getattr(holder, name)) is not None}
            for matrix in own.values():
                if id(matrix) not in smaller:
                    smaller[id(matrix)] = matrix[np.ix_(kept, kept)]
            return {name: smaller[id(matrix)] for name, matrix in own.items()}

        fleet = tuple(
            replace(
                each,
                count=each.count if each.count == "unlimited" else each.count - used[each.id],
                **matrices(each),
            )
            for each in instance.fleet or ()
        )
        return replace(
            instance,
            customers=tuple(instance.customers[stop - 1] for stop in self.stops),
            fleet=fleet or None,
            capacities=instance.capacities and instance.capacities[len(self.locked) :],
            vroom=None,
            warnings=(),
            **matrices(instance),
        )
