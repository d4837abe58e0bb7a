"""A plan with the way that it is to be shown: what every handout is written from."""

import re

from routeproof.errors import InputError
from routeproof.formats.handouts.clock import RouteClock
from routeproof.formats.handouts.figures import NO_UNIT, Figures, counted
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.plan_tables import PlanTables
from routeproof.formats.presentation import Presentation
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result
from routeproof.model.windows import windows_text
from routeproof.wording import plain

_ON_UNITS = re.compile(r"(Distances|Durations) are in (metres|seconds|\w+, converted from \w+)\.")


class Handout:
    def __init__(self, instance: Instance, result: Result, shown: Presentation) -> None:
        self.instance, self.result, self.shown = instance, result, shown
        self.plan = PlanTables(instance, result)
        self.figures = Figures(result, shown.units)
        self.name = shown.name or instance.name or "Plan"
        self.faults = result.faults or []

    def clock(self, route: Itinerary) -> RouteClock:
        return RouteClock(self.plan, route, self.figures, self.shown.leaves_at)

    def title(self, route: Itinerary) -> str:
        vehicle = self.vehicle(route)
        return f"Route {route.number}" + (f": {vehicle}" if vehicle else "")

    def vehicle(self, route: Itinerary) -> str | None:
        is_named = self.instance.vehicle_ids or route.report.vehicle is not None
        if route.report.vehicle_type is None and is_named:
            return f"Vehicle {route.vehicle}" if route.vehicle.isdecimal() else route.vehicle
        return route.report.vehicle_type

    def route(self, number: int) -> Itinerary:
        routes = self.plan.routes
        if not 1 <= number <= len(routes):
            cause = f"There is no route {number}: the plan has {counted(len(routes), 'route')}."
            raise InputError(cause, field="route")
        return routes[number - 1]

    def broken_on(self, route: Itinerary, stop: Stop | None = None) -> list[str]:
        """The rules that are broken at a stop, or else by the route as a whole."""
        own = (fault for fault in self.faults if fault.route == route.number - 1)
        if stop:
            return [fault.message for fault in own if fault.stop == stop.id]
        return [fault.message for fault in own if fault.stop not in route.report.stops]

    def broken_rules(self) -> list[str]:
        return [
            fault.message if fault.route is None else f"Route {fault.route + 1}: {fault.message}"
            for fault in self.faults
        ]

    def why_left_out(self, stop: Stop) -> str | None:
        return self.plan.reasons.get(stop.id)

    def windows(self, stop: Stop) -> str | None:
        """Of a stop that is on no route."""
        text = windows_text(stop.windows or (), self.result.time_unit)
        return text and (text if ":" in text else f"{text} {self.result.time_unit or NO_UNIT}")

    def credits(self) -> list[str]:
        """For the lines along the roads. A built-in network is made up, and needs none."""
        roads = self.instance.roads
        is_osm = roads and roads.network is None and any(self.shown.paths)
        return ["Roads © OpenStreetMap contributors."] if is_osm else []

    def notes(self) -> list[str]:
        """Without the one on the units of the file's numbers, since all are shown in others."""
        notes = (note for note in self.result.warnings if not _ON_UNITS.match(note))
        return list(map(plain, notes))
