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


def as_rows(rows: list[Row]) -> Rows:
    """A header, then the values."""
    return [list(rows[0]), *([row.get(name) for name in rows[0]] for row in rows)] if rows else []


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
        self._options = options = shown_options(result)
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

    def outcome(self) -> Row:
        """The figures that head a summary."""
        result = self.result
        facts: Row = {
            "Instance": self.instance.name or None,
            "Variant": result.options.get("variant"),
            "Status": str(result.status),
            "Reason": result.reason,
            "Objective": result.objective,
            "Objective counts": added_costs_text(result),
            "Lower bound": result.lower_bound,
            "Gap (%)": None if result.gap is None else 100 * result.gap,
            "Initial routes": result.initial_objective,
            "Unmet demand": result.unmet,
            "Reliability (%)": None if result.reliability is None else 100 * result.reliability,
            "Routes": len(result.routes),
            "Left out": len(self.left_out) if self.may_leave_out and result.has_plan else None,
            "Coverage": coverage_text(result),
            "Stopped by": result.stopped_by and result.stopped_by.replace("_", " "),
            "Seconds": round(result.seconds, 2),
        }
        return {name: value for name, value in facts.items() if value is not None}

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

    def route_table(self) -> Rows:
        """With the details of each route's vehicle, such as its driver's name."""
        rows = [self.route_row(route) for route in self.routes]
        # In one column: a heading such as "Name" would make this read as a table of stops.
        if any(route.vehicles.details for route in self.routes):
            for row, route in zip(rows, self.routes, strict=True):
                row["Notes"] = "; ".join(": ".join(pair) for pair in route.vehicles.details)
        return as_rows(rows)

    def visit_table(self, route: Itinerary) -> Rows:
        """A header, then a row for each place that the driver goes to."""
        return as_rows([self.visit_row(route, v) | self.details_of(v.stop) for v in route.visits])

    def left_out_table(self) -> Rows:
        """With an empty route, so that the table reads back as part of a plan."""
        return as_rows(
            [
                {"route": None, **self.stop_row(stop), "served": "no"}
                | self._rules(stop)
                | self._chances(stop)
                | self.details_of(stop)
                for stop in self.left_out
            ]
        )

    def stops_table(self) -> Rows:
        """A row for each customer in driving order, then for each that is left out."""
        rows = [
            (visit.stop, self.visit_row(route, visit) | self._of_route(route))
            for route in self.routes
            for visit in route.customers
        ]
        rows += [(s, self.stop_row(s) | self._rules(s) | {"served": "no"}) for s in self.left_out]
        units: Row = {**self.result.units}
        header = [*self._stop_headings, *units, *self._details.headings]
        filled = (row | units | self.details_of(stop) for stop, row in rows)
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

    def _chances(self, stop: Stop) -> Row:
        row: Row = {"penalty": penalty_of(stop, self._options)}
        if any(each.priority for each in self.left_out):
            row["priority"] = stop.priority
        return row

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
        return DetailColumns(self.instance, (*_ALWAYS_OURS, *self._stop_headings, *chances))
