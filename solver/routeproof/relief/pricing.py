"""Turns the LP's duals into the labelling's costs, and its paths into columns."""

import math
from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats
from routeproof.native.relief import LATE, MOST_NODES, Completion, Dominance, Market, Path, Pricer
from routeproof.relief.columns import Columns, Trip
from routeproof.relief.master import Master
from routeproof.relief.problem import ReliefProblem
from routeproof.search.clock import Clock
from routeproof.tolerances import REDUCED_COST

MOST_SETS = 64
"""Cuts and decisions on pairs, together, that the labelling can follow."""

STEPS_PER_SECOND = 5e8
_FIRST_RECALLS = 4
_MOST_BUCKETS = 40
_COMPLETION_CELLS = 1.2e7


@dataclass(frozen=True)
class Stage:
    dominance: Dominance
    most_heads: int


QUICK_STAGES = (
    Stage(Dominance.COST, 12),
    Stage(Dominance.LOAD, 7),
    Stage(Dominance.LOAD, 18),
)
EXACT = Stage(Dominance.EXACT, MOST_NODES)


@dataclass(frozen=True)
class Offer:
    columns: Columns
    bound: float
    finished: bool
    """False if the labelling ran out of steps."""


class Pricing:
    def __init__(self, problem: ReliefProblem, master: Master, clock: Clock) -> None:
        self._problem = problem
        self._master = master
        closeness = np.minimum(problem.time, problem.time.T)[:, 1:]
        nearest = np.argsort(closeness, axis=1, kind="stable")[:, :_FIRST_RECALLS] + 1
        self._pricer = Pricer(nearest.tolist())
        self._clock = clock

    def price(self, duals: Floats, stage: Stage, effort: float, excused: float = 0.0) -> Offer:
        """Overlooks routes that could lower the LP's value by no more than `excused` in all."""
        problem, master, clock = self._problem, self._master, self._clock
        layout, fixed_cost = master.layout, problem.options.fixed_cost
        costs = self._level_costs(duals)
        loss_cost = -duals[layout.loss_row] / layout.amount
        if_late = costs + loss_cost * layout.rules.levels
        market = self._market(duals, costs, if_late.min(axis=1), loss_cost)
        completion = None
        if stage is EXACT:
            buckets = int(np.clip(_COMPLETION_CELLS / problem.size**3, 2, _MOST_BUCKETS))
            slopes = self._slopes(duals, loss_cost)
            completion = Completion(market, slopes, buckets, clock.remaining, clock.stop.flag)
            clock.work += completion.steps / STEPS_PER_SECOND
        thresholds = duals[0] + duals[layout.size_rows] - fixed_cost
        thresholds -= max(REDUCED_COST * master.scaling.unit, excused / layout.rules.max_routes)
        # Among equals the deepest level, which the LP can use whatever it drops.
        nudge = 1e-9 * master.scaling.unit * np.arange(len(if_late[0]))
        late_levels = (if_late - nudge).argmin(axis=1).tolist()
        trips: list[Trip] = []
        least, finished = np.zeros(len(thresholds)), True
        for size, capacity in enumerate(layout.capacities):
            priced = self._pricer.price(
                market=market,
                completion=completion,
                capacity=capacity,
                threshold=thresholds[size],
                dominance=stage.dominance,
                most_heads=stage.most_heads,
                most_paths=max(3, (40 + problem.size) // len(least)),
                most_steps=effort * STEPS_PER_SECOND,
                seconds=clock.remaining,
                stop=clock.stop.flag,
            )
            clock.work += 2e-4 + priced.steps / STEPS_PER_SECOND
            clock.check()
            trips += [_trip(path, size, late_levels) for path in priced.paths]
            least[size], finished = priced.least + fixed_cost, finished and priced.finished
        return Offer(Columns.of(problem, trips), master.bound(duals, least), finished)

    def _level_costs(self, duals: Floats) -> Floats:
        layout, rules = self._master.layout, self._master.layout.rules
        steps = np.zeros(rules.levels.shape)
        steps[layout.step_nodes, layout.steps] = -duals[layout.step_rows]
        levels = np.arange(len(steps[0]))
        is_open = (levels >= rules.first_level[:, None]) & (levels <= rules.last_level[:, None])
        return np.where(is_open, steps.cumsum(axis=1) - duals[: len(steps), None], np.inf)

    def _market(self, duals: Floats, costs: Floats, if_late: Floats, loss_cost: float) -> Market:
        problem, master, rules = self._problem, self._master, self._master.layout.rules
        cut_costs = (-duals[len(master.layout.upper) :]).tolist()
        sets: list[tuple[tuple[int, ...], float]] = [(pair, 0.0) for pair in rules.together]
        sets += [(pair, math.inf) for pair in rules.apart]
        sets += [(cut, cost) for cut, cost in zip(master.cuts, cut_costs, strict=True) if cost > 0]
        return Market(
            times=rules.time,
            deadlines=np.where(rules.late, -np.inf, problem.deadlines),
            late_costs=np.where(rules.on_time, np.inf, if_late),
            loads=rules.levels,
            costs=costs,
            max_length=problem.max_length,
            arrival_weight=problem.options.arrival_weight,
            overflow_cost=loss_cost,
            most_stops=problem.size - rules.min_routes,
            sets=[members for members, _ in sets],
            set_costs=[cost for _, cost in sets],
            even_sets=2 ** len(rules.together) - 1,
        )

    def _slopes(self, duals: Floats, loss_cost: float) -> list[float]:
        """Prices on load for the completion bounds, around what a unit of demand earns."""
        layout = self._master.layout
        demand = layout.rules.levels[1:, 0]
        if loss_cost == 0 or demand.sum() <= layout.capacities[0]:
            return [0.0]
        earning = float(np.maximum(duals[1 : len(demand) + 1], 0).sum() / demand.sum())
        return sorted({0.0, min(earning / 3, loss_cost), min(earning, loss_cost), loss_cost})


def _trip(path: Path, size: int, late_levels: list[int]) -> Trip:
    stops, levels = path.stops, path.levels
    late = tuple(level == LATE for level in levels)
    if any(late):
        levels = [late_levels[s] if k == LATE else k for s, k in zip(stops, levels, strict=True)]
    return Trip(tuple(stops), size, tuple(levels), late)
