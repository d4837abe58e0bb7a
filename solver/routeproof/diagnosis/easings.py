"""The ways in which a planner could ease a problem, each in whole steps."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from routeproof.diagnosis.variations import varied
from routeproof.model.fleet import LIMITS
from routeproof.model.instance import Stop
from routeproof.model.units import convert
from routeproof.model.windows import clock_or_number
from routeproof.problem.problem import Problem
from routeproof.rules import wording
from routeproof.rules.vehicle_type import VehicleType
from routeproof.uncertainty.demand import deliveries, pickups

_MOST_NARROWER = 4
_ROOM_FOR_UNCERTAINTY = 10


@dataclass(frozen=True)
class Easing:
    applied: Callable[[int], Problem]
    words: Callable[[int], str]
    """A phrase that "would be enough"."""
    most: int = 1
    step_share: float = 1.0
    """One step, relative to what it changes."""

    @property
    def first_try(self) -> int:
        return max(1, round(0.05 / self.step_share))


def easings(problem: Problem, stops: list[int]) -> Iterator[list[Easing]]:
    """Each list has one kind of change: for all types or stops, and then for single ones."""
    return filter(None, _Easer(problem, stops).kinds())


class _Easer:
    def __init__(self, problem: Problem, stops: list[int]) -> None:
        self._problem, self._stops, self._fleet = problem, stops, problem.fleet
        self._customers = problem.size - 1
        visitable = problem.visitable[:, stops or problem.required].sum(axis=1)
        self._ablest = sorted(
            range(len(self._fleet)),
            key=lambda kind: (-visitable[kind], -self._fleet[kind].capacity),
        )
        self._unit = problem.instance.time_unit

    def kinds(self) -> Iterator[list[Easing]]:
        problem = self._problem
        if problem.options.use_all_vehicles:
            free = replace(problem, options=replace(problem.options, use_all_vehicles=False))
            yield [Easing(lambda _: varied(free), lambda _: "dropping use_all_vehicles", 1, 1e-9)]
        yield self._more_vehicles()
        yield self._later_windows()
        yield from map(self._capacity, range(len(problem.instance.load_names) * bool(problem.load)))
        yield from map(self._limit, LIMITS)
        yield self._longer_shifts(is_end=True)
        yield self._longer_shifts(is_end=False)
        yield self._skills()

    def _more_vehicles(self) -> list[Easing]:
        problem, routes = self._problem, self._problem.max_routes
        total, most = sum(vehicle.count for vehicle in self._fleet), self._customers
        # Raising the option lets more run of the vehicles that there are.
        if routes < min(total, most):
            return [
                Easing(
                    lambda more: varied(problem, most_routes=routes + more),
                    lambda more: wording.vehicles(routes + more),
                    min(total, most) - routes,
                    1 / routes,
                )
            ]
        is_capped = isinstance(problem.options.vehicles, int) and routes < most
        kinds = [kind for kind in self._ablest if self._fleet[kind].count < most]

        def applied(scope: list[int], more: int) -> Problem:
            fleet = self._changed(scope, lambda v: replace(v, count=min(most, v.count + more)))
            return varied(problem, fleet=fleet, most_routes=routes + more * len(scope))

        def words(scope: list[int], more: int) -> str:
            names = wording.some([self._fleet[kind].name for kind in sorted(scope)])
            text = (
                f"{more} more vehicle{'s' * (more > 1)} like {'each of ' * (len(scope) > 1)}{names}"
            )
            return text + f" with vehicles={routes + more * len(scope)}" * is_capped

        return [
            Easing(partial(applied, scope), partial(words, scope), most, len(scope) / routes)
            for scope in _scopes(kinds if problem.instance.fleet else [])
        ]

    def _capacity(self, place: int) -> list[Easing]:
        instance = self._problem.instance
        name = instance.load_names[place]
        total = float((deliveries(instance, name) + pickups(instance, name)).sum())
        if self._problem.options.demand_model != "mean":
            total *= _ROOM_FOR_UNCERTAINTY

        def changed(vehicle: VehicleType, value: float) -> VehicleType:
            rooms = (*vehicle.capacities[:place], value, *vehicle.capacities[place + 1 :])
            return replace(vehicle, capacity=rooms[0], capacities=rooms)

        values = [vehicle.capacities[place] for vehicle in self._fleet]
        return self._raised("capacity", values, total, changed, name)

    def _limit(self, name: str) -> list[Easing]:
        def changed(vehicle: VehicleType, value: float) -> VehicleType:
            return replace(vehicle, limits={**vehicle.limits, name: value})

        values = [vehicle.limits.get(name, math.inf) for vehicle in self._fleet]
        if name == "max_stops":
            return self._raised(name, values, self._customers, changed, step=1)
        most = self._longest("distance") if name == "max_distance" else self._longest_day()
        return self._raised(name, values, most, changed)

    def _raised(
        self,
        field: str,
        values: list[float],
        most: float,
        changed: Callable[[VehicleType, float], VehicleType],
        load: str = "",
        step: float | None = None,
    ) -> list[Easing]:
        """Raises those of the types' `values` that are lower to one value."""

        def easing(scope: list[int]) -> Easing:
            least = min(values[kind] for kind in scope)
            scale = max(least, most * 1e-4)
            size = step or _round_step(scale)

            def value(steps: int) -> float:
                return float(f"{(math.floor(least / size + 1e-9) + steps) * size:.12g}")

            def below(steps: int) -> list[int]:
                return [kind for kind in scope if values[kind] < value(steps)]

            def applied(steps: int) -> Problem:
                fleet = self._changed(below(steps), lambda v: changed(v, value(steps)))
                return varied(self._problem, fleet=fleet)

            def words(steps: int) -> str:
                instance, options = self._problem.instance, self._problem.options
                amount = wording.measured(f"{value(steps):.12g}", field, instance, options)
                return f"a {field} of {amount}{f' {load}' * bool(load)}{self._whose(below(steps))}"

            return Easing(applied, words, math.ceil((most - least) / size) + 1, size / scale)

        return list(map(easing, _scopes([kind for kind in self._ablest if values[kind] < most])))

    def _longer_shifts(self, *, is_end: bool) -> list[Easing]:
        step, day = self._time_step(), self._longest_day()

        def moved(vehicle: VehicleType, steps: int) -> tuple[float, float]:
            start, end = vehicle.shift
            return (start, end + steps * step) if is_end else (max(0, start - steps * step), end)

        def applied(scope: list[int], steps: int) -> Problem:
            fleet = self._changed(scope, lambda v: replace(v, shift=moved(v, steps)))
            return varied(self._problem, fleet=fleet)

        def words(scope: list[int], steps: int) -> str:
            verb, way = ("ends", "later") if is_end else ("starts", "earlier")
            times = {moved(self._fleet[kind], steps)[is_end] for kind in scope}
            when = f"{self._span(steps * step)} {way}" if len(times) > 1 else self._at(*times)
            return f"a shift that {verb} {when}{self._whose(scope)}"

        kinds = [kind for kind in self._ablest if 0 < self._fleet[kind].shift[is_end] < math.inf]
        most, share = math.ceil(day / step), step / self._usual_day()
        return [Easing(partial(applied, s), partial(words, s), most, share) for s in _scopes(kinds)]

    def _later_windows(self) -> list[Easing]:
        problem, step, nodes = self._problem, self._time_step(), self._problem.instance.nodes
        closes = {
            node: max(math.inf if end is None else end for _, end in stop.windows or [(0, None)])
            for node, stop in enumerate(nodes)
        }
        closing = [node for node in closes if closes[node] < math.inf]

        def later(node: int, steps: int) -> Stop:
            spans = nodes[node].windows or ()
            windows = tuple((a, b + steps * step if b == closes[node] else b) for a, b in spans)
            return replace(nodes[node], windows=windows)

        def applied(scope: list[int], steps: int) -> Problem:
            chosen = set(scope)
            stops = [later(n, steps) if n in chosen else nodes[n] for n in range(1, problem.size)]
            return varied(problem, customers=stops)

        def words(scope: list[int], steps: int) -> str:
            if len(scope) > 1:
                return f"windows that close {self._span(steps * step)} later"
            when = self._at(closes[scope[0]] + steps * step)
            return f"a window for {problem.ids[scope[0]]} that closes {when}"

        single = sorted(set(self._stops).intersection(closing), key=lambda node: -closes[node])
        scopes = [closing, *([node] for node in single[:_MOST_NARROWER])] if closing else []
        most, share = math.ceil(self._longest_day() / step), step / self._usual_day()
        return [Easing(partial(applied, s), partial(words, s), most, share) for s in scopes]

    def _skills(self) -> list[Easing]:
        problem = self._problem
        stops = (problem.instance.nodes[stop] for stop in self._stops or problem.required)
        needed = sorted({skill for stop in stops for skill in stop.skills})

        def easing(scope: list[int], skills: list[str]) -> Easing:
            fleet = self._changed(scope, lambda v: replace(v, skills=v.skills.union(skills)))
            words = f"the skill{'s' * (len(skills) > 1)} {wording.listed(skills)}"
            return Easing(
                lambda _: varied(problem, fleet=fleet),
                lambda _: words + self._whose(scope),
                step_share=len(scope) * len(skills) / problem.max_routes,
            )

        pairs = [(k, s) for k in self._ablest for s in needed if s not in self._fleet[k].skills]
        if not pairs:
            return []
        everyone = easing(sorted({k for k, _ in pairs}), sorted({s for _, s in pairs}))
        return [everyone, *(easing([kind], [skill]) for kind, skill in pairs[: 2 * _MOST_NARROWER])]

    def _changed(
        self, scope: list[int], change: Callable[[VehicleType], VehicleType]
    ) -> list[VehicleType]:
        return [change(each) if kind in scope else each for kind, each in enumerate(self._fleet)]

    def _whose(self, scope: list[int]) -> str:
        names = [name for kind in sorted(scope) for name, _ in self._fleet[kind].members]
        return f" for {wording.some(names)}" if names else ""

    def _longest(self, measure: str) -> float:
        """No route's sum is more."""
        matrices = (getattr(vehicle, measure) for vehicle in self._fleet)
        return max(float(np.nan_to_num(legs, posinf=0).max(axis=1).sum()) for legs in matrices)

    def _longest_day(self) -> float:
        return self._usual_day() + self._longest("time")

    def _usual_day(self) -> float:
        """From the first stated time to the last, or else roughly what a route takes."""
        pairs = [pair for stop in self._problem.instance.customers for pair in stop.windows or ()]
        pairs += [vehicle.shift for vehicle in self._fleet]
        times = [time for pair in pairs for time in pair if time and time < math.inf] or [0]
        return max(max(times) - min(times), self._longest("time") / self._problem.size) or 1.0

    def _time_step(self) -> float:
        return convert(1.0, "min", self._unit) if self._unit else _round_step(self._usual_day())

    def _span(self, time: float) -> str:
        return f"{round(convert(time, self._unit, 'min'))} min" if self._unit else f"{time:.12g}"

    def _at(self, time: float) -> str:
        shown = clock_or_number(time, self._unit)
        return f"at {shown}" if isinstance(shown, str) else f"at {shown:.12g}"


def _scopes(kinds: list[int]) -> list[list[int]]:
    single = [[kind] for kind in kinds[:_MOST_NARROWER]]
    return [kinds, *single] if len(kinds) > 1 else single


def _round_step(scale: float) -> float:
    """A power of ten that leaves three digits."""
    return float(10.0 ** (math.floor(math.log10(scale)) - 2))
