"""Service starts within one of a customer's `windows`, and a route keeps to its type's `shift`.

The rule also keeps the timetables on which soft deadlines are charged.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Route, Routes, indices_of
from routeproof.model.costs import counts_time, has_late_costs, late_cost_of
from routeproof.model.instance import Instance
from routeproof.model.legs import shortest_from_depot
from routeproof.model.options import Options
from routeproof.model.result import Result, RouteReport
from routeproof.model.units import clock_text, convert
from routeproof.model.windows import Span, clock_or_number
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.resource import Resource
from routeproof.rules.route_length import time_resource
from routeproof.rules.rule import BY_RESOURCES, Property, Rule
from routeproof.rules.start_costs import arrival_weights
from routeproof.rules.timeline import Timeline
from routeproof.rules.timetable import Timetable, longest_route, wait
from routeproof.runtime.tolerances import LIMIT_SLACK


class TimeWindows(Rule):
    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        return (
            any(customer.windows for customer in instance.customers)
            or instance.shift is not None
            or any(vehicles.shift for vehicles in instance.fleet or ())
            or has_late_costs(instance, options)
        )

    @cached_property
    def timetables(self) -> list[Timetable]:
        """By vehicle type."""
        return [Timetable.of(self.instance, self.options, vehicle) for vehicle in self.fleet]

    @property
    def name(self) -> str:
        ends = {vehicle.shift[1] for vehicle in self.fleet}
        names = ["the time windows"] * self.timetables[0].has_windows
        names += ["the shift" + "s" * (len(ends) > 1)] * (min(ends) < math.inf)
        return " and ".join(names)

    @property
    def preserves(self) -> Property:
        return BY_RESOURCES if self._needs_timelines else BY_RESOURCES | Property.REVERSIBLE

    def route_faults(self, route: Route) -> list[str]:
        table = self.timetables[route.vehicle_type]
        run = table.run(route.stops)
        faults: list[str] = [
            self._late(stop, table.origin + arrival, table.windows[stop])
            for stop, arrival in zip(route.stops, run.arrivals, strict=True)
            if table.is_late(stop, arrival)
        ]
        if table.latest_end < run.end < math.inf:
            end, limit = table.origin + run.end, table.shift[1]
            text = f"finishes at {self._text(end)}, after the shift ends at {self._text(limit)}"
            faults.append(Fault(text, Breach("shift", None, end, limit)))
        return faults

    def resources(self, vehicle_type: int) -> list[Resource]:
        return self._resources[vehicle_type]

    def obstacle(self) -> str | None:
        # By type and node: how long after its last window it comes, and after its shift it ends.
        late, over = np.array([_overruns(table) for table in self.timetables]).swapaxes(0, 1)
        if stops := self._beyond_every_type(late):
            return self._out_of_reach(stops, late)
        over = np.where(late > 0, np.inf, over)
        if stops := self._beyond_every_type(over):
            return self._past_the_shift(stops, over)
        return None

    def describe(self, routes: Routes, result: Result) -> Result:
        return replace(result, routes=list(map(self._timed, routes, result.routes)))

    def _late(self, stop: int, arrival: float, windows: list[Span]) -> Fault:
        name, closes = self.id_of(stop), windows[-1][1]
        which = f"{'last ' * (len(windows) > 1)}window"
        text = (
            f"reaches {name} at {self._text(arrival)}, after its {which} closes at "
            f"{self._text(closes)}"
        )
        return Fault(text, Breach("window", name, arrival, closes, which))

    def _beyond_every_type(self, excess: Floats) -> list[int]:
        is_beyond = (excess > 0).all(axis=0) & np.isfinite(excess).any(axis=0)
        return list(map(int, indices_of(is_beyond & self.is_required)))

    def _out_of_reach(self, stops: list[int], late: Floats) -> str:
        worst, kind = _worst(stops, late)
        table, whose = self.timetables[kind], self._whose(kind)
        arrival = self._text(table.origin + table.earliest_arrivals[worst], up=True)
        return (
            f"No vehicle can reach {wording.customers(self.instance, stops)} within the time "
            f"window. Leaving at {self._text(table.shift[0])}, the earliest arrival{whose} at "
            f"{self.id_of(worst)} is {arrival}, and its window closes at "
            f"{self._text(table.windows[worst][-1][1])}. Widen the window, or leave the stop out."
        )

    def _past_the_shift(self, stops: list[int], over: Floats) -> str:
        worst, kind = _worst(stops, over)
        table, whose = self.timetables[kind], self._whose(kind)
        end = self._text(table.origin + _earliest_ends(table)[worst], up=True)
        return (
            f"No vehicle can serve {wording.customers(self.instance, stops)} and finish by "
            f"{'the end of its shift. That is ' * bool(whose)}{self._text(table.shift[1])}"
            f"{whose or ', when the shift ends'}. A route to {self.id_of(worst)} finishes at {end} "
            "at best. Lengthen the shift, or leave the stop out."
        )

    def _whose(self, kind: int) -> str:
        return f" for {self.fleet[kind].name}" * (len(self.fleet) > 1)

    def _timed(self, route: Route, report: RouteReport) -> RouteReport:
        table, stops = self.timetables[route.vehicle_type], route.stops
        departure = table.earliest_departure
        if not self.route_faults(route):
            departure = table.latest_departure(stops, self._free_until(route))
        run = table.as_told(stops, departure)
        return replace(
            report,
            departure=run.departure,
            arrivals=run.arrivals,
            service_starts=run.starts,
            end_time=run.end,
        )

    def _free_until(self, route: Route) -> Floats:
        """For each of its stops, the time up to which a later start costs nothing."""
        table, options, due = self.timetables[route.vehicle_type], self.options, []
        for node, start in zip(route.stops, table.run(route.stops).starts, strict=True):
            stop = self.instance.nodes[node]
            deadline = math.inf if stop.deadline is None else stop.deadline
            rate = late_cost_of(stop, options)
            gets_relief = options.variant == "relief" and start <= table.limit_at(deadline)
            if self._start_weights[node]:
                due.append(start)
            else:
                is_due = rate or (rate is None and gets_relief)
                due.append(deadline - table.origin if is_due else math.inf)
        return np.array(due)

    @cached_property
    def _start_weights(self) -> Floats:
        return arrival_weights(self.instance, self.options) * counts_time(self.options)

    @cached_property
    def _needs_timelines(self) -> bool:
        return self.timetables[0].has_windows or has_late_costs(self.instance, self.options)

    @cached_property
    def _resources(self) -> list[list[Resource]]:
        return list(map(self._resources_of, self.timetables))

    def _resources_of(self, table: Timetable) -> list[Resource]:
        if self._needs_timelines:
            return [Timeline.of(table)]
        if table.latest_end >= longest_route(table.time):
            return []
        return [time_resource(self.instance, table.time, Timeline.limit_of(table))]

    def _text(self, time: float, *, up: bool = False) -> str:
        """`up` is for a figure that the user may type in, and that must then be enough."""
        unit = self.instance.time_unit
        shown = clock_or_number(time, unit)
        if isinstance(shown, str):
            if up:
                return clock_text(math.ceil(convert(float(time), unit, "min") - 1e-9), "min")
            return shown
        return wording.at_least(shown) if up and shown < 1e5 else f"{shown:.14g}"


def _earliest_ends(table: Timetable) -> Floats:
    ways_back = shortest_from_depot(np.ascontiguousarray(table.time.T))
    return wait(table.spans, table.earliest_arrivals) + ways_back


def _overruns(table: Timetable) -> tuple[Floats, Floats]:
    def beyond(times: Floats, limit: Floats | float) -> Floats:
        excess = np.full(len(times), np.inf)
        np.subtract(times, limit + LIMIT_SLACK * np.abs(limit), excess, where=np.isfinite(times))
        return np.append(0.0, np.maximum(excess[1:], 0))

    closes = table.spans[:, -1, 1]
    return beyond(table.earliest_arrivals, closes), beyond(_earliest_ends(table), table.latest_end)


def _worst(stops: list[int], excess: Floats) -> tuple[int, int]:
    """The stop that is furthest off, and the type that comes nearest to serving it."""
    stop = max(stops, key=lambda stop: excess[:, stop].min())
    return stop, int(excess[:, stop].argmin())
