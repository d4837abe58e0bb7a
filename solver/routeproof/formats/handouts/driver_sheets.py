"""What a driver is told, as text that is ready to show. A sheet speaks of its own route only."""

import hashlib
import json
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlencode

from routeproof.formats.contacts import contact_of
from routeproof.formats.handouts.clock import RouteClock
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.itinerary import Itinerary, Visit
from routeproof.model.amounts import amount_of
from routeproof.model.instance import Stop
from routeproof.model.road_use import profile_of
from routeproof.model.units import convert

_DIRECTIONS = "https://www.google.com/maps/dir/"
_TRAVEL_MODES = {"bicycle": "bicycling", "foot": "walking"}


@dataclass(frozen=True)
class Labelled:
    label: str
    text: str


@dataclass(frozen=True)
class PhoneNumber:
    text: str
    link: str | None


@dataclass(frozen=True, kw_only=True)
class SheetStop:
    role: Literal["start", "stop", "end"]
    number: int | None
    name: str
    lat: float | None
    lon: float | None
    x: float | None
    y: float | None
    address: str | None
    phones: list[PhoneNumber]
    notes: list[str]
    details: list[Labelled]
    navigation: str | None
    leg: str | None
    """The distance from the place before, where its unit is known."""
    arrives: str | None
    waits: str | None
    starts: str | None
    """Only after a wait."""
    leaves: str | None
    window: str | None
    deadline: str | None
    deliver: str | None
    collect: str | None
    on_board: str | None
    gets_nothing: bool
    """Under relief, a stop that is driven to although there is nothing for it."""
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class DriverSheet:
    route: int
    title: str
    version: str
    """The same for two sheets that send a vehicle to the same stops, at the same times."""
    is_edited: bool
    is_locked: bool
    facts: list[Labelled]
    warnings: list[str]
    stops: list[SheetStop]


def driver_sheet(handout: Handout, route: Itinerary) -> DriverSheet:
    clock = handout.clock(route)
    return DriverSheet(
        route=route.number,
        title=handout.title(route),
        version=_version(route, clock),
        is_edited=bool(handout.result.edited),
        is_locked=bool(route.report.locked),
        facts=_facts(handout, route, clock),
        warnings=handout.broken_on(route),
        stops=[_stop(handout, route, clock, visit) for visit in route.visits],
    )


def _version(route: Itinerary, clock: RouteClock) -> str:
    report = route.report
    times = [round(time + clock.delay, 4) for time in (route.departure, *report.arrivals)]
    amounts = [round(amount, 6) for amount in report.delivered or ()]
    told = [report.stops, report.vehicle_type, report.vehicle, times, amounts]
    return hashlib.sha256(json.dumps(told).encode()).hexdigest()[:24]


def _facts(handout: Handout, route: Itinerary, clock: RouteClock) -> list[Labelled]:
    figures, report = handout.figures, route.report
    carried = route.loaded if handout.plan.has_pickups else route.fullest
    carried = {name: carried[name] for name in handout.plan.load_names}
    facts = {
        "Leaves": clock.is_on_clock and clock.at(route.departure),
        "Ends": clock.at(route.end_time),
        "Stops": str(len(report.stops)),
        "Distance": figures.distance(report.distance),
        "Time": clock.whole_length(),
        "Waits": _waiting(clock, report.waiting),
        "Load": any(carried.values()) and figures.share(carried, route.capacity),
    }
    pairs = (*facts.items(), *route.vehicles.details)
    return [Labelled(label, str(value)) for label, value in pairs if value]


def _waiting(clock: RouteClock, time: float) -> str | None:
    length = clock.length(time)
    return str(length) if length and length.value > 1e-6 else None


def _stop(handout: Handout, route: Itinerary, clock: RouteClock, visit: Visit) -> SheetStop:
    stop, figures = visit.stop, handout.figures
    is_customer = 1 <= visit.sequence <= len(route.customers)
    role: Literal["start", "stop", "end"] = (
        "stop" if is_customer else "end" if visit.sequence else "start"
    )
    contact = contact_of(stop)
    deliver, collect = figures.loads(visit.unloaded), figures.loads(stop.pickup)
    if handout.result.options.get("variant") == "pickup" and not handout.plan.has_pickups:
        deliver, collect = None, deliver
    warnings = handout.broken_on(route, stop) if is_customer else []
    short, gets_nothing = _shortfall(handout, route, visit) if is_customer else (None, False)
    if gets_nothing:
        warnings.insert(0, str(short))
    if late := _waiting(clock, visit.late or 0):
        warnings.append(f"Late by {late}")
    warnings += _off_the_roads(handout, route, stop)
    waits = _waiting(clock, visit.waiting)
    done = visit.service_start + stop.service_time * is_customer
    details = [*contact.others, *[("Needs", ", ".join(stop.skills))] * bool(stop.skills)]
    has_leg = figures.distance_unit and visit is not route.visits[0]
    shows_load = handout.plan.has_pickups and is_customer
    return SheetStop(
        role=role,
        number=visit.sequence if is_customer else None,
        name=stop.id,
        lat=stop.lat,
        lon=stop.lon,
        x=stop.x,
        y=stop.y,
        address=contact.address or None,
        phones=[PhoneNumber(*phone) for phone in contact.phones],
        notes=contact.notes,
        details=[Labelled(*pair) for pair in details],
        navigation=navigation_link(stop, contact.address, route.vehicles.profile),
        leg=str(figures.distance(visit.leg)) if has_leg else None,
        arrives=None if role == "start" else clock.at(visit.arrival),
        waits=waits,
        starts=clock.at(visit.service_start) if waits else None,
        leaves=None if role == "end" else clock.at(done),
        window=clock.windows(stop.windows) if is_customer else None,
        deadline=clock.deadline(stop.deadline) if is_customer else None,
        deliver=None if gets_nothing else short or deliver,
        collect=collect if is_customer else None,
        on_board=(figures.loads(visit.on_board) or "nothing") if shows_load else None,
        gets_nothing=gets_nothing,
        warnings=warnings,
    )


def _off_the_roads(handout: Handout, route: Itinerary, stop: Stop) -> list[str]:
    instance, figures = handout.instance, handout.figures
    if instance.roads is None or handout.result.options.get("straight_lines"):
        return []
    profile = profile_of(instance, route.vehicles)
    return [
        f"{figures.distance(convert(far.metres, 'm', handout.result.distance_unit))} from the "
        "nearest road on the map. The times leave that way out."
        for far in instance.roads.far_stops
        if (far.id, far.profile) == (stop.id, profile)
    ]


def _shortfall(handout: Handout, route: Itinerary, visit: Visit) -> tuple[str | None, bool]:
    """What to say of a relief stop that gets less than it needs, and whether it gets nothing."""
    name, stop = handout.instance.load_names[0], visit.stop
    need = amount_of(stop.demand, name)
    if route.report.delivered is None or need - visit.delivered <= 1e-6 * need:
        return None, False
    if visit.delivered > 1e-6 * need:
        return handout.figures.share({name: visit.delivered}, {name: need}), False
    is_late = stop.deadline is not None and visit.service_start > stop.deadline
    is_too_late = is_late and visit.late is None
    return f"Nothing to deliver: {'too late' if is_too_late else 'no stock left'}", True


def navigation_link(stop: Stop, address: str, profile: str | None) -> str | None:
    """To the position that was planned on. An address serves only where there is none."""
    place = address[:300] if stop.lat is None else f"{stop.lat:.6f},{stop.lon:.6f}"
    query = {
        "api": 1,
        "destination": place,
        "travelmode": _TRAVEL_MODES.get(profile or "", "driving"),
    }
    return f"{_DIRECTIONS}?{urlencode(query)}" if place else None
