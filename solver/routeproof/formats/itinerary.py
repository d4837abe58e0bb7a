"""A result's routes stop by stop, as every export lists them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.model.amounts import amount_of, by_name
from routeproof.model.costs import late_cost_of
from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.legs import depots_of, legs_between_stops
from routeproof.model.options import Options
from routeproof.model.result import Result, RouteReport
from routeproof.model.road_use import as_planned

Loads = Mapping[str, float]
"""An amount for each of the instance's `load_names`, in their order."""

_OPTIONS_SHOWN = (
    "variant",
    "rounding",
    "capacity",
    "penalty",
    "late_cost",
    "minimise",
    "straight_lines",
)


@dataclass(frozen=True)
class Visit:
    """`sequence` counts customers from 1. `distance` is what has been driven on arrival."""

    stop: Stop
    sequence: int
    arrival: float
    leg: float
    distance: float
    service_start: float
    unloaded: Loads
    """The stop's demand, or under relief what it gets."""
    on_board: Loads
    """After the stop. At the route's last depot, on arrival."""
    late: float | None = None
    """By how much service starts after a soft deadline. None without one."""

    @property
    def waiting(self) -> float:
        return self.service_start - self.arrival

    @property
    def delivered(self) -> float:
        """Of the first load."""
        return next(iter(self.unloaded.values()))


@dataclass(frozen=True)
class Itinerary:
    """`visits` has a depot only at those ends of the route where one is driven to or from."""

    number: int
    vehicle: str
    report: RouteReport
    visits: list[Visit]
    customers: list[Visit]
    departure: float
    end_time: float
    vehicles: Vehicles
    start: Stop | None
    end: Stop | None
    capacity: Loads
    """Without the loads that nothing limits."""
    loaded: Loads
    """On board at the departure."""

    @property
    def depot_ids(self) -> tuple[str | None, str | None]:
        return self.start.id if self.start else None, self.end.id if self.end else None

    @property
    def late(self) -> float:
        return math.fsum(visit.late or 0 for visit in self.customers)

    @property
    def fullest(self) -> Loads:
        """The most of each load that is ever on board."""
        stages = [self.loaded, *(visit.on_board for visit in self.customers)]
        return {name: max(stage[name] for stage in stages) for name in self.loaded}

    @property
    def picked_up(self) -> Loads:
        pickups = [visit.stop.pickup for visit in self.customers]
        return {name: _total(amount_of(each, name) for each in pickups) for name in self.loaded}


def shown_options(result: Result) -> Options:
    """Those that bear on how a plan reads. A later release may have recorded others."""
    return Options.from_dict({name: result.options.get(name) for name in _OPTIONS_SHOWN})


def node_routes(instance: Instance, result: Result) -> list[list[int]]:
    """Places in `instance.stops`, where the depots come first."""
    return _nodes(instance, [route.stops for route in result.routes])


def left_out(instance: Instance, result: Result) -> list[Stop]:
    stops = instance.stops
    return [stops[node] for node in _nodes(instance, [result.unserved])[0]]


def itineraries(instance: Instance, result: Result) -> list[Itinerary]:
    options = shown_options(result)
    tracer = _Tracer(as_planned(instance, options), options)
    routes = zip(node_routes(instance, result), result.routes, strict=True)
    return [tracer.trace(number, *route) for number, route in enumerate(routes, 1)]


def _nodes(instance: Instance, lists: list[list[str]]) -> list[list[int]]:
    node_of = {stop.id: node for node, stop in enumerate(instance.customers, len(instance.depots))}
    try:
        return [[node_of[stop] for stop in stops] for stops in lists]
    except KeyError as error:
        raise InputError(f"The result visits {error}, which is not in the instance.") from None


class _Tracer:
    def __init__(self, instance: Instance, options: Options) -> None:
        self._instance, self._options = instance, options
        self._stops = instance.stops
        self._types = {vehicles.id: vehicles for vehicles in instance.fleet or ()}
        self._matrices: dict[tuple[int, int], Floats] = {}
        # Under `pickup` the demands themselves are collected, unless pick-ups are given apart.
        has_pickups = any(stop.pickup is not None for stop in instance.customers)
        self._collects = options.variant == "pickup" and not has_pickups

    def trace(self, number: int, nodes: list[int], report: RouteReport) -> Itinerary:
        instance, vehicles = self._instance, self._vehicles(report)
        start, end = depots_of(instance, self._options.variant, vehicles)
        places = [start, *nodes, end]
        matrix = self._distances(vehicles)
        legs = [0.0 if None in leg else float(matrix[leg]) for leg in pairwise(places)]
        # Results of the first release have arrivals and a duration alone.
        departure = report.departure or 0.0
        end_time = report.duration if report.end_time is None else report.end_time
        stops = [self._stops[node] for node in nodes]
        loaded, customers = self._visits(stops, legs, report)
        nothing = dict.fromkeys(loaded, 0.0)
        first, last = (None if at is None else instance.depots[at] for at in (start, end))
        visits = list(customers)
        if first:
            visits.insert(0, Visit(first, 0, departure, 0.0, 0.0, departure, nothing, loaded))
        if last:
            way = end_time, legs[-1], customers[-1].distance + legs[-1], end_time
            visits.append(Visit(last, len(stops) + 1, *way, nothing, customers[-1].on_board))
        return Itinerary(
            number=number,
            vehicle=_vehicle(instance, number if report.vehicle is None else report.vehicle + 1),
            report=report,
            visits=visits,
            customers=customers,
            departure=departure,
            end_time=end_time,
            vehicles=vehicles,
            start=first,
            end=last,
            capacity=self._capacity(vehicles, report),
            loaded=loaded,
        )

    def _visits(
        self, stops: list[Stop], legs: list[float], report: RouteReport
    ) -> tuple[Loads, list[Visit]]:
        names = self._instance.load_names
        unloaded = [{name: amount_of(stop.demand, name) for name in names} for stop in stops]
        if report.delivered:
            unloaded = [{names[0]: amount} for amount in report.delivered]
        taken = [{name: amount_of(stop.pickup, name) for name in names} for stop in stops]
        brought, taken = (taken, unloaded) if self._collects else (unloaded, taken)

        def on_board(done: int) -> Loads:
            carried = (*taken[:done], *brought[done:])
            return {name: _total(each[name] for each in carried) for name in names}

        visits, driven = [], 0.0
        starts = report.service_starts or report.arrivals
        for at, (stop, start) in enumerate(zip(stops, starts, strict=True)):
            driven += legs[at]
            way = report.arrivals[at], legs[at], driven, start
            late = self._late(stop, start)
            visits.append(Visit(stop, at + 1, *way, unloaded[at], on_board(at + 1), late))
        return on_board(0), visits

    def _late(self, stop: Stop, start: float) -> float | None:
        if stop.deadline is None or late_cost_of(stop, self._options) is None:
            return None
        return max(0.0, round(start - stop.deadline, 9))

    def _vehicles(self, report: RouteReport) -> Vehicles:
        if report.vehicle_type is not None and report.vehicle_type not in self._types:
            cause = f"the vehicle type {report.vehicle_type!r:.60}, which is not in the instance"
            raise InputError(f"The result uses {cause}.")
        return PLAIN if report.vehicle_type is None else self._types[report.vehicle_type]

    def _distances(self, vehicles: Vehicles) -> Floats:
        if (key := (id(vehicles.distances), id(vehicles.durations))) not in self._matrices:
            self._matrices[key], _ = legs_between_stops(self._instance, self._options, vehicles)
        return self._matrices[key]

    def _capacity(self, vehicles: Vehicles, report: RouteReport) -> Loads:
        instance, names = self._instance, self._instance.load_names
        if report.vehicle is not None and instance.capacities:
            return {names[0]: instance.capacities[report.vehicle]}
        if vehicles.capacity is None and self._options.capacity is not None:
            return {names[0]: self._options.capacity}
        rooms = by_name(instance.capacity if vehicles.capacity is None else vehicles.capacity)
        return {name: rooms[name] for name in names if name in rooms}


def _total(amounts: Iterable[float]) -> float:
    """0.1 and 0.2 make 0.3."""
    return float(f"{math.fsum(amounts):.15g}")


def _vehicle(instance: Instance, number: int) -> str:
    names = instance.vehicle_ids or ()
    if number <= len(names):
        return names[number - 1]
    # The options may call for more vehicles than have a name. These must not take one.
    numbered = [int(name) for name in names if name.isdecimal()]
    return str(max(numbered, default=0) + number - len(names))
