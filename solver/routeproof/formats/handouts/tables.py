"""The summary and the tables that the workbook and the report share."""

from collections.abc import Iterable
from dataclasses import dataclass

from routeproof.formats.contacts import contact_of
from routeproof.formats.handouts.clock import RouteClock
from routeproof.formats.handouts.driver_sheets import SheetStop, driver_sheet
from routeproof.formats.handouts.figures import Figure
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.handouts.verdict import gap_of, goal_of
from routeproof.formats.itinerary import Itinerary, Visit
from routeproof.formats.plan_tables import added_costs_text
from routeproof.model.amounts import Quantity, amount_of
from routeproof.model.costs import penalty_of
from routeproof.model.instance import Stop
from routeproof.model.result import Status

Cell = str | Figure | None
Row = dict[str, Cell]

_OURS = (
    *("route", "stop no.", "stop", "address", "phone", "notes", "warning", "window", "deadline"),
    *("arrives", "waits", "starts", "leaves", "deliver", "collect", "needs", "demand", "pick-up"),
    *("then on board", "leg", "distance so far", "vehicle type", "served", "reason", "penalty"),
    *("priority", "latitude", "longitude", "x", "y", "needs skills"),
)


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: list[list[Cell]]

    @classmethod
    def of(cls, rows: list[Row], always: Iterable[str] = ()) -> "Table":
        """Without the columns that no row fills."""
        filled = {name for row in rows for name, cell in row.items() if cell} | {*always}
        headings = [name for name in dict.fromkeys(n for r in rows for n in r) if name in filled]
        return cls(headings, [[row.get(name) or None for name in headings] for row in rows])

    def beside(self, rows: list[Row], always: Iterable[str] = ()) -> "Table":
        """With more columns on its right."""
        more = Table.of(rows, always)
        pairs = zip(self.rows, more.rows, strict=True)
        return Table([*self.headings, *more.headings], [[*left, *right] for left, right in pairs])


def summary(handout: Handout) -> Row:
    result, figures, routes = handout.result, handout.figures, handout.plan.routes
    measure = goal_of(result).measure
    has_proof = result.has_plan and not result.edited
    driven = figures.distance(sum(route.report.distance for route in routes)) if routes else None

    def objective(value: float | None) -> Cell:
        return None if value is None else figures.objective(value)

    total, limit = objective(result.objective), None
    if has_proof and result.objective is not None and result.lower_bound is not None:
        lower = result.objective if result.status is Status.OPTIMAL else result.lower_bound
        total, limit = figures.bounds(result.objective, lower)
    fresh = result.fresh_reliability
    added = added_costs_text(result)
    facts: Row = {
        measure: total,
        "The cost includes": added and added[0].upper() + added[1:],
        "Proved limit": limit,
        "Gap": gap_of(result) if has_proof else None,
        "Today's routes": objective(result.initial_objective),
        "Routes": Figure(len(routes)) if result.has_plan else None,
        "Stops": Figure(sum(len(route.customers) for route in routes)) if routes else None,
        "Left out": Figure(len(result.unserved)) if result.unserved else None,
        "Unmet demand": None if result.unmet is None else figures.load(result.unmet, ""),
        "Reliability": _percent(fresh.estimate if fresh else result.reliability),
    }
    facts["Total distance"] = facts.get("Total distance") or driven
    return {name: cell for name, cell in facts.items() if cell}


def routes_table(handout: Handout) -> Table:
    return Table.of([_route_row(handout, route) for route in handout.plan.routes])


def _route_row(handout: Handout, route: Itinerary) -> Row:
    plan, report, clock = handout.plan, route.report, handout.clock(route)
    row: Row = {"Route": Figure(route.number), "Vehicle": handout.vehicle(route)}
    if handout.instance.other_depots:
        row["From"], row["To"] = route.depot_ids
    row |= {"Stops": Figure(len(report.stops)), **_loads(handout, "Load", report.load)}
    if plan.has_pickups:
        row |= _loads(handout, "Collects", route.picked_up)
        row |= _loads(handout, "Fullest", route.fullest)
    marks = ["Locked"] * bool(report.locked)
    marks += ["Breaks a rule"] * any(f.route == route.number - 1 for f in handout.faults)
    # In one column: a heading such as "Name" would make this read as a table of stops.
    notes = [*marks, *(": ".join(pair) for pair in route.vehicles.details)]
    return row | {
        "Distance": handout.figures.distance(report.distance),
        "Leaves": clock.at(route.departure) if clock.is_on_clock else None,
        "Ends": clock.at(route.end_time),
        "Time": clock.whole_length(),
        "Waits": _length(clock, report.waiting),
        "Late by": _length(clock, route.late),
        "Chance of running out": _percent(report.overflow_probability),
        "Notes": "\n".join(notes),
    }


def stops_table(handout: Handout, route: Itinerary) -> Table:
    """It begins with the three columns by which it is read back as a plan."""
    clock, told = handout.clock(route), driver_sheet(handout, route).stops
    pairs = list(zip(route.visits, told, strict=True))
    rows = [_visit_row(handout, route, clock, *pair) for pair in pairs]
    details = _details([visit.stop for visit in route.visits])
    return Table.of([row | more for row, more in zip(rows, details, strict=True)])


def distances(handout: Handout, route: Itinerary) -> list[Row]:
    """For each row of `stops_table`. Nothing is driven to the first."""
    shown = handout.figures.distance
    rows: list[Row] = [
        {"Leg": shown(visit.leg), "Distance so far": shown(visit.distance)}
        for visit in route.visits[1:]
    ]
    return [{}, *rows]


def _visit_row(
    handout: Handout, route: Itinerary, clock: RouteClock, visit: Visit, told: SheetStop
) -> Row:
    plan, stop = handout.plan, visit.stop
    is_customer = told.role == "stop"
    collects = handout.result.options.get("variant") == "pickup" and not plan.has_pickups
    row: Row = {"Route": Figure(route.number), "Stop no.": Figure(visit.sequence), **_contact(stop)}
    row |= {"Arrives": told.arrives, "Waits": _length(clock, visit.waiting), "Starts": told.starts}
    row |= {"Leaves": told.leaves if told.leaves != told.arrives else None}
    row |= {"Window": _lines(told.window), "Deadline": told.deadline}
    row |= _loads(handout, "Collect" if collects else "Deliver", visit.unloaded)
    if route.report.delivered is not None:
        row |= _loads(handout, "Needs", stop.demand if is_customer else None)
    if plan.has_pickups:
        row |= _loads(handout, "Collect", stop.pickup if is_customer else None)
        row |= _loads(handout, "Then on board", visit.on_board if told.role != "end" else None)
    return row | {
        "Needs skills": ", ".join(stop.skills),
        "Warning": "\n".join(told.warnings),
        "Notes": "\n".join(told.notes),
    }


def left_out_table(handout: Handout) -> Table:
    plan, rows = handout.plan, []
    for stop, details in zip(plan.left_out, _details(plan.left_out), strict=True):
        penalty = penalty_of(stop, plan.options)
        row = _contact(stop) | {"Reason": handout.why_left_out(stop)}
        row |= _loads(handout, "Demand", stop.demand) | _loads(handout, "Pick-up", stop.pickup)
        row |= {
            "Window": _lines(handout.windows(stop)),
            "Needs skills": ", ".join(stop.skills),
            "Priority": Figure(stop.priority) if stop.priority else None,
            "Penalty": None if penalty is None or penalty == "auto" else Figure(penalty),
            "Notes": "\n".join(contact_of(stop).notes),
        }
        rows.append(row | details)
    return Table.of(rows)


def _contact(stop: Stop) -> Row:
    contact = contact_of(stop)
    phones = "\n".join(phone.text for phone in contact.phones)
    return {"Stop": stop.id, "Address": contact.address, "Phone": phones}


def _details(stops: list[Stop]) -> list[Row]:
    """A heading that a table uses itself, as "Route" may be, becomes "Route (input)"."""

    def own(heading: str) -> str:
        is_taken = heading.partition(" (")[0].strip().casefold() in _OURS
        return f"{heading} (input)" if is_taken else heading

    return [{own(heading): text for heading, text in contact_of(stop).others} for stop in stops]


def _loads(handout: Handout, heading: str, quantity: Quantity | None) -> Row:
    """A column for each load."""
    amounts = {name: amount_of(quantity, name) for name in handout.plan.load_names}
    return {
        f"{heading} ({name})" if name else heading: (
            handout.figures.load(amount, name) if amount else None
        )
        for name, amount in amounts.items()
    }


def _lines(windows: str | None) -> str | None:
    return windows and windows.replace(", ", "\n")


def _length(clock: RouteClock, time: float) -> Figure | None:
    return clock.length(time) if time > 1e-6 else None


def _percent(share: float | None) -> Cell:
    """Only the exact values read 0% and 100%."""
    if share is None:
        return None
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return Figure(round(100 * share, 1), "%", 1)
