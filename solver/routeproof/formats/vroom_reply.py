"""VROOM's reply, written and read."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

from routeproof.formats.itinerary import Itinerary, Visit, itineraries, left_out, shown_options
from routeproof.formats.json_values import as_list, as_object
from routeproof.formats.vroom_rates import SECONDS_AN_HOUR, as_stated
from routeproof.formats.writing import json_bytes
from routeproof.model.amounts import Quantity, amount_of
from routeproof.model.costs import PAID_BY_LEG, late_cost_of, leg_rates
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result
from routeproof.model.road_use import as_planned
from routeproof.model.units import convert

_STANDING = ("setup", "service", "waiting_time")
_SUMMED = (*_STANDING, "duration", "priority")
_PROOF = ("status", "objective", "lower_bound", "gap", "reason")
_NUMBER = r"-?(0|[1-9][0-9]{0,19})(\.[0-9]+)?(e-[0-9]+)?"
_LOCATION = rf"\[{_NUMBER}, {_NUMBER}\]"


def numbered(names: Sequence[str]) -> dict[str, int]:
    """VROOM's ids are whole numbers. Where ours are not, they are counted from 1."""
    are_numbers = all(re.fullmatch(r"0|[1-9][0-9]{0,19}", name) for name in names)
    return {name: int(name) if are_numbers else n for n, name in enumerate(names, 1)}


def job_ids(instance: Instance) -> dict[str, int]:
    return numbered([customer.id for customer in instance.customers])


def visited(route: dict[str, Any], path: str, instance: Instance) -> list[Any]:
    """The ids of the customers on a route of a reply."""
    stop_ids = {str(number): stop_id for stop_id, number in job_ids(instance).items()}
    steps = [as_object(step, f"{path}.steps") for step in as_list(route["steps"], f"{path}.steps")]
    jobs = [
        s.get("id", s.get("job")) for s in steps if s.get("type") not in ("start", "end", "break")
    ]
    return [stop_ids.get(str(job).removesuffix(".0"), job) for job in jobs]


def collects_demands(instance: Instance, variant: str | None) -> bool:
    """Whether the demands are what VROOM calls pick-ups."""
    if any(customer.pickup for customer in instance.customers):
        return False
    return instance.vroom.loads == "pickup" if instance.vroom else variant == "pickup"


def description_of(stop: Stop, number: int) -> str:
    """Of a stop from another format. One that was counted is known by its description alone."""
    notes = "; ".join(f"{heading}: {text}" for heading, text in stop.details)
    return stop.id if str(number) != stop.id or not notes else notes


def write_reply(instance: Instance, result: Result) -> bytes:
    return json_bytes(_tidy(_Reply(instance, result).document()))


class _Reply:
    """Figures whose unit is known are whole seconds and metres, as VROOM's clients expect."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self._instance, self._result, self._request = instance, result, instance.vroom
        self._ids = job_ids(instance)
        self._options = shown_options(result)
        self._instance = as_planned(instance, self._options)
        self._collects = collects_demands(instance, self._options.variant)
        has_loads = not self._request or self._request.loads
        self._loads = sorted(instance.load_names) if has_loads else []
        # Without a unit, what we call distance is the request's durations or costs.
        self._has_distance = not self._request or result.distance_unit is not None
        self._has_whole_costs = bool(self._request) and "rates" in (result.added_costs or ())

    def document(self) -> dict[str, Any]:
        instance, result = self._instance, self._result
        driven = itineraries(instance, result)
        if self._request and instance.fleet:
            driven.sort(key=lambda route: (instance.fleet or ()).index(route.vehicles))
        routes = [self._route(route) for route in driven]
        missed = left_out(instance, result) if result.has_plan else instance.customers
        summed = (*_SUMMED, "distance") if self._has_distance else _SUMMED
        cost = result.objective or 0
        if self._has_whole_costs and "penalty" not in (result.added_costs or ()):
            cost = sum(route["cost"] for route in routes)
        summary = {
            "cost": cost,
            "routes": len(routes),
            "unassigned": len(missed),
            **self._amounts([visit for route in driven for visit in route.customers]),
            **{name: math.fsum(route[name] for route in routes) for name in summed},
            "violations": [],
            "computing_times": {"loading": 0, "solving": round(1e3 * result.seconds), "routing": 0},
        }
        proof = {name: getattr(result, name) for name in _PROOF}
        proof["time_unit"] = result.time_unit and "s"
        proof["distance_unit"] = result.distance_unit and "m"
        proof["load_unit"] = result.load_unit
        if any(self._loads):
            proof["loads"] = self._loads
        unassigned = [self._job(stop) for stop in missed]
        reply = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
        return {**reply, "routeproof": proof}

    def _route(self, route: Itinerary) -> dict[str, Any]:
        visits, standing = route.customers, self._time(route.departure)
        # VROOM opens and closes every route with these two steps, also where it has no depot.
        start = self._step(route.visits[0], route.departure, standing, visits, 0)
        steps = [{"type": "start", **start}]
        for done, visit in enumerate(visits, 1):
            step = self._job(visit.stop) | self._step(visit, visit.arrival, standing, visits, done)
            step["waiting_time"] = self._time(visit.service_start) - step["arrival"]
            step |= {"job": step["id"], "service": self._time(visit.stop.service_time)}
            standing += step["waiting_time"] + step["service"]
            steps.append(step)
        end = self._step(route.visits[-1], route.end_time, standing, visits, len(visits))
        return {
            **self._vehicle(route),
            "cost": self._cost(route, end["duration"]),
            **self._amounts(visits),
            **{name: math.fsum(step[name] for step in steps) for name in _STANDING},
            "priority": sum(self._priority(visit.stop) for visit in visits),
            **{name: end[name] for name in ("duration", "distance") if name in end},
            "steps": [*steps, {"type": "end", **end}],
            "violations": [],
        }

    def _vehicle(self, route: Itinerary) -> dict[str, Any]:
        request, name = self._request, route.vehicle
        others: dict[str, str | None] = {"vehicle_type": route.report.vehicle_type}
        if request and self._instance.fleet:
            name = route.vehicles.id
            others = {"description": dict(route.vehicles.details).get("description")}
        elif request:
            texts = request.vehicle_descriptions
            ids = self._instance.vehicle_ids or [str(number + 1) for number in range(len(texts))]
            others = {"description": dict(zip(ids, texts, strict=False)).get(name)}
        unnumbered = name if request and self._instance.fleet else route.number
        vehicle = int(name) if name.isdecimal() else unnumbered
        return {"vehicle": vehicle} | {field: text for field, text in others.items() if text}

    def _moved(self, brought: list[Visit], taken: list[Visit]) -> list[float]:
        """The deliveries of some visits, plus the pick-ups of others."""
        quantities: list[Quantity | None] = [visit.unloaded for visit in taken]
        if not self._collects:
            quantities = [*(v.unloaded for v in brought), *(v.stop.pickup for v in taken)]
        return [math.fsum(amount_of(each, name) for each in quantities) for name in self._loads]

    def _amounts(self, visits: list[Visit]) -> dict[str, list[float]]:
        """`amount` is VROOM's older name for `delivery`."""
        delivery, pickup = self._moved(visits, []), self._moved([], visits)
        return {"delivery": delivery, "amount": delivery, "pickup": pickup} if self._loads else {}

    def _step(
        self, visit: Visit, arrival: float, standing: float, visits: list[Visit], done: int
    ) -> dict[str, Any]:
        """`standing` is all of the clock's time that was not driven, with the departure."""
        step = {
            **self._place(visit.stop),
            **dict.fromkeys(_STANDING, 0),
            "arrival": self._time(arrival),
            "duration": max(0, round(self._time(arrival) - standing, 9)),
            "violations": [],
        }
        if self._loads:
            step["load"] = self._moved(visits[done:], visits[:done])
        if self._has_distance:
            step["distance"] = _whole(visit.distance, self._result.distance_unit, "m")
        return step

    def _cost(self, route: Itinerary, seconds: float) -> float:
        """The route's share of the objective. Penalties and unmet demand belong to no route."""
        options, vehicles, visits = self._result.options, route.vehicles, route.customers
        fixed = options.get("fixed_cost", 0) if vehicles.fixed_cost is None else vehicles.fixed_cost
        late = ((v.late or 0) * (late_cost_of(v.stop, self._options) or 0) for v in visits)
        added = float(fixed) + math.fsum(late)
        if (variant := self._options.variant or "closed") not in PAID_BY_LEG:
            return added + _cost_of_arrivals(route, variant, options)
        driving = route.report.duration - math.fsum(visit.stop.service_time for visit in visits)
        per_distance, per_time = leg_rates(vehicles, self._options)
        for_distance = per_distance * route.report.distance
        travel = for_distance + per_time * driving
        if not self._has_whole_costs:
            return added + travel
        # VROOM cuts its cost off. With windows, it works it out again from the reply's figures.
        if self._instance.has_hours:
            _, per_hour = as_stated(vehicles.speed_factor, vehicles.time_cost * SECONDS_AN_HOUR)
            travel = for_distance + seconds * per_hour / SECONDS_AN_HOUR + 0.5
        return added + math.floor(round(travel, 7))

    def _priority(self, stop: Stop) -> int:
        """Instances that an earlier release stored have it among the details."""
        return stop.priority or int(self._repeated(stop).get("priority", 0))

    def _job(self, stop: Stop) -> dict[str, Any]:
        job = {"type": "job", "id": self._ids[stop.id], **self._place(stop)}
        details = dict(stop.details)
        if self._request:
            return job | {name: details[name] for name in details.keys() & {"description"}}
        job["description"] = description_of(stop, job["id"])
        return job | ({"details": details} if details else {})

    def _place(self, stop: Stop) -> dict[str, Any]:
        place = self._repeated(stop)
        place.pop("priority", None)
        if stop.lat is not None:
            place["location"] = [stop.lon, stop.lat]
        elif stop.x is not None and self._request:
            place["location"] = [stop.x, stop.y]
        return place

    def _repeated(self, stop: Stop) -> dict[str, Any]:
        """The numbers that the request gave a stop, and that were kept among its details."""
        whole = "0|[1-9][0-9]{0,19}"
        forms = {"location_index": whole, "priority": whole, "location": _LOCATION}
        return {
            name: json.loads(text)
            for name, text in (stop.details if self._request else ())
            if name in forms and re.fullmatch(forms[name], text)
        }

    def _time(self, time: float) -> float:
        if self._request and self._instance.has_durations and self._result.time_unit == "s":
            # VROOM counts hundredths of a second, and cuts them off in its reply.
            return math.floor(round(time, 2))
        return _whole(time, self._result.time_unit, "s")


def _whole(amount: float, unit: str | None, wanted: str) -> float:
    return amount if unit is None else round(convert(float(amount), unit, wanted))


def _cost_of_arrivals(route: Itinerary, variant: str, options: dict[str, Any]) -> float:
    if variant != "weighted":
        weight = options.get("arrival_weight", 0) if variant == "relief" else 1
        return float(weight) * math.fsum(visit.service_start for visit in route.customers)
    by_distance = options.get("weigh_by") == "distance"
    carried = (
        visit.delivered * (visit.distance if by_distance else visit.service_start)
        for visit in route.customers
    )
    return math.fsum(carried) + float(options.get("empty_weight", 0)) * route.report.distance


def _tidy(value: Any) -> Any:
    """Whole figures as integers, which is what VROOM's clients parse."""
    if isinstance(value, dict):
        return {name: _tidy(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_tidy(item) for item in value]
    if isinstance(value, float):
        return int(value) if value % 1 == 0 else float(f"{value:.15g}")
    return value
