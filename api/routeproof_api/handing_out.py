"""The plan of a job that drivers and the office get: the saved edit, or else the best."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from routeproof.editing.review import review
from routeproof.formats import Presentation
from routeproof.formats.contacts import contact_of
from routeproof.formats.handouts.driver_sheets import driver_sheet
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.presentation import USUAL_DEPARTURE
from routeproof.model.instance import Instance
from routeproof.model.result import Result
from routeproof_api.context import Parts
from routeproof_api.edits import given_routes, saved_edit
from routeproof_store import instances, reading, sheet_links
from routeproof_store.errors import Conflict
from routeproof_store.views import Json

Which = Literal["best", "edited"]
Units = Literal["km", "mi"]


@dataclass(frozen=True)
class JobPlan:
    instance: Instance
    result: Result
    shown: Presentation

    def handout(self) -> Handout:
        return Handout(self.instance, self.result, self.shown)


def job_plan(
    service: Parts, owner: str, job_id: str, which: Which | None = None, units: Units | None = None
) -> JobPlan:
    with service.database.reading() as connection:
        job = reading.job(connection, owner, job_id)
        instance = instances.load(connection, owner, job["instance_id"])
        leaves_at = sheet_links.leaves_at(connection, job_id) or USUAL_DEPARTURE
    shown = Presentation(name=job["name"], units=units, leaves_at=leaves_at)
    if which == "edited" or (which is None and job["has_edit"]):
        checked = saved_edit(service, owner, job_id, units)
        if checked.comparison and checked.comparison.comparable:
            shown = replace(shown, best_objective=checked.comparison.best_objective)
        return JobPlan(instance, checked.result, shown)
    if job["result"] is None:
        raise Conflict(f"The job is {job['state']}, and has no result.")
    return JobPlan(instance, Result.from_dict(job["result"]), shown)


def delays_of(service: Parts, owner: str, job_id: str, routes: list[Any]) -> list[float]:
    with service.database.reading() as connection:
        job = reading.job(connection, owner, job_id)
        instance = instances.load(connection, owner, job["instance_id"])
        leaves_at = sheet_links.leaves_at(connection, job_id) or USUAL_DEPARTURE
    problem = service.problems.get(owner, job["instance_id"], job["options"])
    result = review(problem, given_routes(routes))
    driven = [route for route in result.routes if route.stops]
    if not result.has_plan or len(driven) < len(routes):
        raise Conflict("A route is empty or drives a leg that has no road, so it has no times.")
    handout = Handout(instance, result, Presentation(leaves_at=leaves_at))
    return [handout.clock(route).delay for route in handout.plan.routes]


def sheets_of(service: Parts, handout: Handout, routes: Sequence[Itinerary]) -> list[Json]:
    part = replace(handout.result, routes=[route.report for route in routes])
    paths = service.roads.paths_if_at_hand(handout.instance, part)
    pairs = zip(routes, paths, strict=True)
    return [{**asdict(driver_sheet(handout, route)), "legs": legs} for route, legs in pairs]


def all_sheets(service: Parts, handout: Handout) -> Json:
    routes = handout.plan.routes
    clocks = [handout.clock(route) for route in routes]
    contacts = [(stop, contact_of(stop)) for stop in handout.plan.left_out]
    return {
        "plan": "edited" if handout.result.edited else "best",
        "leaves_at": handout.shown.leaves_at if any(clock.is_free for clock in clocks) else None,
        "has_times": any(clock.is_on_clock for clock in clocks),
        "broken_rules": handout.broken_rules(),
        "sheets": sheets_of(service, handout, routes),
        "left_out": [
            {
                "name": stop.id,
                "address": contact.address or None,
                "phones": [phone.text for phone in contact.phones],
                "reason": handout.why_left_out(stop),
            }
            for stop, contact in contacts
        ],
    }
