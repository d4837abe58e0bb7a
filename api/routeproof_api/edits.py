"""Checks a plan against a job or an instance, and gives a job's saved edit as a result."""

import math
from dataclasses import asdict, dataclass, replace
from itertools import compress
from typing import Any

from routeproof.editing.comparison import Comparison, compare
from routeproof.editing.review import review
from routeproof.errors import InputError
from routeproof.model.limits import MAX_CUSTOMERS
from routeproof.model.option_kinds import GivenRoute, ListOf, RouteKind
from routeproof.model.result import Result
from routeproof_api.context import Parts
from routeproof_store import edits, reading
from routeproof_store.errors import Conflict
from routeproof_store.views import Json

_MOST_VISITS = 2 * MAX_CUSTOMERS
ROUTES = ListOf(RouteKind(), longest=_MOST_VISITS)


@dataclass(frozen=True)
class Checked:
    result: Result
    comparison: Comparison | None = None

    def to_dict(self) -> Json:
        comparison = self.comparison and asdict(self.comparison)
        values = {
            **self.result.to_dict(),
            "valid": not self.result.faults,
            "comparison": comparison,
        }
        return values if self.result.has_plan else _with_nulls(values)


def given_routes(routes: list[Any]) -> tuple[GivenRoute, ...]:
    if len(routes) > _MOST_VISITS:
        raise InputError(f"routes may hold at most {_MOST_VISITS:,} routes.", field="routes")
    given = tuple(ROUTES.item.checked(f"routes[{n}]", route) for n, route in enumerate(routes))
    if sum(len(route.stops) for route in given) > _MOST_VISITS:
        raise InputError(f"routes may hold at most {_MOST_VISITS:,} stops in all.", field="routes")
    return given


def check_for_job(
    service: Parts, owner: str, job_id: str, routes: list[Any], units: str | None = None
) -> Checked:
    with service.database.reading() as connection:
        job = reading.job(connection, owner, job_id)
    problem = service.problems.get(owner, job["instance_id"], job["options"])
    result = review(problem, given_routes(routes), units)
    if job["result"] is None:
        return Checked(result)
    return Checked(result, compare(problem, result, Result.from_dict(job["result"])))


def saved_edit(service: Parts, owner: str, job_id: str, units: str | None = None) -> Checked:
    """For downloads: without its empty routes. Raises NotFound where the job has none."""
    with service.database.reading() as connection:
        routes = edits.load(connection, owner, job_id)["routes"]
    checked = check_for_job(service, owner, job_id, routes, units)
    # A route of unknown stops or depots alone is empty too, which only the check can tell.
    driven = list(compress(routes, (route.stops for route in checked.result.routes)))
    if len(driven) < len(routes):
        checked = check_for_job(service, owner, job_id, driven, units)
    if not checked.result.has_plan:
        raise Conflict("The edited plan drives a leg that has no road, so it has no times.")
    warnings = [_EDITED, *checked.result.warnings]
    return replace(checked, result=replace(checked.result, warnings=warnings))


_EDITED = "This plan was edited by hand. Nothing is proved about it."


def _with_nulls(value: Any) -> Any:
    """JSON has no infinity, which is how far a leg with no road is."""
    if isinstance(value, dict):
        return {name: _with_nulls(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_nulls, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
