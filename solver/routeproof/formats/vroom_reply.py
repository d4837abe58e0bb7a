"""VROOM's reply, written and read. Figures keep their decimals and the instance's units."""

import math
import re
from typing import Any

from routeproof.formats.itinerary import Itinerary, Visit, itineraries
from routeproof.formats.json_values import as_list, as_object
from routeproof.formats.writing import json_bytes
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result

_SUMMED = ("setup", "service", "duration", "waiting_time", "priority", "distance")


def job_ids(instance: Instance) -> dict[str, int]:
    """VROOM's ids are whole numbers. Where ours are not, jobs are counted from 1."""
    ids = [customer.id for customer in instance.customers]
    numbered = all(re.fullmatch(r"0|[1-9][0-9]{0,19}", stop_id) for stop_id in ids)
    return {stop_id: int(stop_id) if numbered else n for n, stop_id in enumerate(ids, 1)}


def visited(route: dict[str, Any], path: str, instance: Instance) -> list[Any]:
    """The ids of the customers on a route of a reply."""
    stop_ids = {str(number): stop_id for stop_id, number in job_ids(instance).items()}
    steps = [as_object(step, f"{path}.steps") for step in as_list(route["steps"], f"{path}.steps")]
    jobs = [
        s.get("id", s.get("job")) for s in steps if s.get("type") not in ("start", "end", "break")
    ]
    return [stop_ids.get(str(job).removesuffix(".0"), job) for job in jobs]


def write_reply(instance: Instance, result: Result) -> bytes:
    ids = job_ids(instance)
    routes = [_route(route, ids, result) for route in itineraries(instance, result)]
    unassigned = [] if routes else [_job(customer, ids) for customer in instance.customers]
    summary: dict[str, Any] = {
        "cost": result.objective or 0,
        "routes": len(routes),
        "unassigned": len(unassigned),
    }
    for name in ("delivery", "pickup"):
        summary[name] = [math.fsum(route[name][0] for route in routes)]
    summary |= {name: math.fsum(route[name] for route in routes) for name in _SUMMED}
    proof = {name: getattr(result, name) for name in ("status", "lower_bound", "gap", "reason")}
    reply = {"code": 0, "summary": {**summary, "violations": []}, "unassigned": unassigned}
    return json_bytes(_tidy({**reply, "routes": routes, "routeproof": proof}))


def _route(route: Itinerary, ids: dict[str, int], result: Result) -> dict[str, Any]:
    collects = result.options.get("variant") == "pickup"
    total = math.fsum(visit.delivered for visit in route.customers)
    # VROOM opens and closes every route with these two steps, also where it has no depot there.
    steps = [_step("start", route.visits[0], 0.0, 0.0 if collects else total)]
    service = handled = 0.0
    for visit in route.customers:
        handled += visit.delivered
        step = _step("job", visit, service, handled if collects else max(0.0, total - handled))
        steps.append({**step, **_job(visit.stop, ids), "service": visit.stop.service_time})
        service += visit.stop.service_time
    steps.append(_step("end", route.visits[-1], service, total if collects else 0.0))
    steps[-1] |= {"arrival": route.report.duration, "duration": route.report.duration - service}
    return {
        "vehicle": int(route.vehicle) if route.vehicle.isdecimal() else route.number,
        "cost": _cost(route, result.options),
        "delivery": [0.0 if collects else total],
        "pickup": [total if collects else 0.0],
        **dict.fromkeys(_SUMMED, 0.0),
        "service": service,
        "duration": route.report.duration - service,
        "distance": route.report.distance,
        "steps": steps,
        "violations": [],
    }


def _cost(route: Itinerary, options: dict[str, Any]) -> float:
    """The route's share of the objective. Relief's unmet demand belongs to no route."""
    arrivals = math.fsum(route.report.arrivals)
    weighted = math.fsum(visit.stop.demand * visit.arrival for visit in route.customers)
    costs = {
        "cumulative": arrivals,
        "weighted": weighted + options.get("empty_weight", 0) * route.report.distance,
        "relief": options.get("arrival_weight", 0) * arrivals,
    }
    return float(
        costs.get(options.get("variant", ""), route.report.distance) + options.get("fixed_cost", 0)
    )


def _step(kind: str, visit: Visit, service_before: float, load: float) -> dict[str, Any]:
    return {
        "type": kind,
        **_location(visit.stop),
        **dict.fromkeys(("setup", "service", "waiting_time"), 0),
        "load": [load],
        "arrival": visit.arrival,
        "duration": visit.arrival - service_before,
        "distance": visit.distance,
        "violations": [],
    }


def _job(stop: Stop, ids: dict[str, int]) -> dict[str, Any]:
    return {"type": "job", "id": ids[stop.id], "description": stop.id, **_location(stop)}


def _location(stop: Stop) -> dict[str, Any]:
    return {} if stop.lat is None else {"location": [stop.lon, stop.lat]}


def _tidy(value: Any) -> Any:
    """Whole figures as integers, which is what VROOM's clients parse."""
    if isinstance(value, dict):
        return {name: _tidy(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_tidy(item) for item in value]
    if isinstance(value, float):
        return int(value) if value % 1 == 0 else float(f"{value:.15g}")
    return value
