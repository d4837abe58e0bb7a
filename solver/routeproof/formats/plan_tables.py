"""A plan as rows, for every export. A rule has columns only in plans that it bears on."""

from collections.abc import Mapping
from functools import cached_property

from routeproof.formats.csv_writing import Rows, Value
from routeproof.formats.details import DetailColumns
from routeproof.formats.itinerary import Itinerary, Visit, itineraries, left_out, shown_options
from routeproof.model.amounts import Quantity, amount_of
from routeproof.model.costs import late_cost_of, penalty_of
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.windows import clock_or_number, windows_text

Row = dict[str, Value]

AXES = ("x", "y", "lat", "lon")
_ALWAYS_OURS = (
    *("route", "sequence", "id", *AXES, "demand", "vehicle", "delivered"),
    *("arrival", "leg", "distance", *UNIT_FIELDS),
)
_ADDED_COSTS = {
    "fixed_cost": "fixed costs",
    "rates": "each vehicle's rates",
    "penalty": "penalties",
    "late_cost": "late costs",
}


def added_costs_text(result: Result) -> str | None:
    return ", ".join(_ADDED_COSTS[name] for name in result.added_costs or ()) or None


def coverage_text(result: Result) -> str | None:
    """What is known of serving more, where the plan leaves out customers that it would serve."""
    if not result.coverage or not result.coverage.left_out:
        return None
    if result.coverage.proved:
        return "No plan serves more. The lower bound is for plans that serve as many."
    return "A plan that serves more may exist. The lower bound is for plans that serve as many."


class PlanTables:
    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result
        self.routes = itineraries(instance, result)
        self.left_out = left_out(instance, result)
        self.reasons = {each.stop: each.message for each in result.unserved_reasons or ()}
        self.options = options = shown_options(result)
        customers = instance.customers
        self.has_pickups = any(stop.pickup is not None for stop in customers)
        self.has_skills = any(stop.skills for stop in customers)
        self.has_late_costs = any(late_cost_of(stop, options) is not None for stop in customers)
        self.may_leave_out = bool(self.left_out) or any(
            penalty_of(stop, options) is not None for stop in customers
        )
        self.names_depots = bool(instance.fleet or instance.other_depots)
        self.has_hours = instance.has_hours
        self._is_relief = any(route.delivered is not None for route in result.routes)

    def route_row(self, route: Itinerary) -> Row:
        report = route.report
        row: Row = {"Route": route.number}
        row |= {"Type": report.vehicle_type} if self.instance.fleet else {"Vehicle": route.vehicle}
        if self.names_depots:
            row["From"], row["To"] = route.depot_ids
        row |= {"Stops": len(report.stops), **self.amounts("Load", report.load)}
        if self.has_pickups:
            row |= self.amounts("Pickup", route.picked_up) | self.amounts("Fullest", route.fullest)
        row |= {"Distance": report.distance, "Duration": report.duration}
        if self.has_hours:
            row["Departure"] = self.moment(route.departure)
            row["Waiting"] = report.waiting
            row["End"] = self.moment(route.end_time)
        if self.has_late_costs:
            row["Late"] = route.late
        if report.overflow_probability is not None:
            row["Overflow (%)"] = round(100 * report.overflow_probability, 3)
        return row

    def stops_table(self) -> Rows:
        """A row for each customer in driving order, then for each that is left out."""
        rows = [
            (visit.stop, self.visit_row(route, visit) | self._of_route(route))
            for route in self.routes
            for visit in route.customers
        ]
        rows += [(s, self.stop_row(s) | self._rules(s) | {"served": "no"}) for s in self.left_out]
        units: Row = {**self.result.units}
        header = [*self._stop_headings, *units, *self._details.headings, *self._remark_headings]
        filled = (row | units | self._remarks(s, row) | self.details_of(s) for s, row in rows)
        return [[*header], *([row.get(name) for name in header] for row in filled)]

    def stop_row(self, stop: Stop) -> Row:
        position = {name: getattr(stop, name) for name in self._axes}
        row: Row = {"id": stop.id, **position, **self.amounts("demand", stop.demand)}
        return row | (self.amounts("pickup", stop.pickup) if self.has_pickups else {})

    def visit_row(self, route: Itinerary, visit: Visit) -> Row:
        row: Row = {"route": route.number, "sequence": visit.sequence}
        row |= self.stop_row(visit.stop) | self._rules(visit.stop)
        row |= {"vehicle_type": route.report.vehicle_type, "vehicle": route.vehicle}
        row |= {"delivered": visit.delivered, **self.amounts("on_board", visit.on_board)}
        row |= {"arrival": self.moment(visit.arrival), "waiting": visit.waiting}
        row |= {"service_start": self.moment(visit.service_start), "late": visit.late}
        row |= {"leg": visit.leg, "distance": visit.distance}
        return {name: row.get(name) for name in self._visit_headings}

    def details_of(self, stop: Stop) -> Row:
        return dict(zip(self._details.headings, self._details.texts(stop), strict=True))

    def amounts(self, heading: str, quantity: Quantity | None) -> Row:
        """A column for each load, such as "demand (kg)"."""
        return {
            f"{heading} ({name})" if name else heading: amount_of(quantity, name)
            for name in self.load_names
        }

    def moment(self, time: float) -> Value:
        return clock_or_number(time, self.result.time_unit) if self.has_hours else time

    @cached_property
    def load_names(self) -> list[str]:
        """In the order of the user's file."""
        given = (q for stop in self.instance.customers for q in (stop.demand, stop.pickup))
        names = dict.fromkeys(name for each in given if isinstance(each, Mapping) for name in each)
        return list(names or self.instance.load_names)

    def _rules(self, stop: Stop) -> Row:
        row: Row = {}
        if self.has_hours:
            row["windows"] = windows_text(stop.windows or (), self.result.time_unit) or None
        if self.has_late_costs:
            row["deadline"] = None if stop.deadline is None else self.moment(stop.deadline)
        if self.has_skills:
            row["skills"] = ", ".join(stop.skills) or None
        return row

    def _remarks(self, stop: Stop, row: Row) -> Row:
        """A fault of a whole route stands at each of its stops, and one of the plan at all."""
        number = row.get("route")
        route = int(number) - 1 if number else None
        is_locked = route is not None and self.result.routes[route].locked
        faults = (f for f in self.result.faults or () if f.route in (None, route))
        return {
            "reason": self.reasons.get(stop.id),
            "locked": "yes" if is_locked else "no",
            "edited": "yes",
            "broken_rules": " ".join(f.message for f in faults if f.stop in (None, stop.id)),
        }

    @cached_property
    def _remark_headings(self) -> list[str]:
        return [
            *["reason"] * bool(self.reasons),
            *["locked"] * any(route.locked for route in self.result.routes),
            *["edited", "broken_rules"] * bool(self.result.edited),
        ]

    def _of_route(self, route: Itinerary) -> Row:
        return {
            "route_from": route.depot_ids[0],
            "route_to": route.depot_ids[1],
            "route_departure": self.moment(route.departure),
            "route_end": self.moment(route.end_time),
            "served": "yes",
        }

    @cached_property
    def _axes(self) -> list[str]:
        return [name for name in AXES if getattr(self.instance.depot, name) is not None]

    @cached_property
    def _visit_headings(self) -> list[str]:
        return [
            *("route", "sequence", *self.stop_row(self.instance.depot)),
            *[*self.amounts("on_board", None)] * self.has_pickups,
            *["vehicle_type"] * bool(self.instance.fleet),
            *["vehicle"] * (self._is_relief and not self.instance.fleet),
            *["delivered"] * self._is_relief,
            "arrival",
            *["waiting", "service_start", "windows"] * self.has_hours,
            *["deadline", "late"] * self.has_late_costs,
            *["skills"] * self.has_skills,
            *("leg", "distance"),
        ]

    @cached_property
    def _stop_headings(self) -> list[str]:
        return [
            *self._visit_headings,
            *["route_from", "route_to"] * self.names_depots,
            *["route_departure", "route_end"] * self.has_hours,
            *["served"] * self.may_leave_out,
        ]

    @cached_property
    def _details(self) -> DetailColumns:
        chances = ["penalty", "priority"] * self.may_leave_out
        own = (*_ALWAYS_OURS, *self._stop_headings, *chances, *self._remark_headings)
        return DetailColumns(self.instance, own)
