"""Checking a plan, and keeping an edited one with its job."""

from dataclasses import asdict
from typing import Annotated, Any, Literal

from anyio import to_thread
from fastapi import APIRouter, Query, Response

from routeproof.editing.review import review, with_locks_required
from routeproof_api.bodies import parse
from routeproof_api.context import Body, InstanceId, JobId, Owner, Parts, Service
from routeproof_api.edit_schemas import CheckedPlan, PlanRequest, PlanWithOptions, SavedEdit
from routeproof_api.edits import Checked, check_for_job, given_routes
from routeproof_api.openapi import json_body
from routeproof_api.replies import Reply
from routeproof_store import edits, instances, reading

router = APIRouter(tags=["Editing"])

Units = Annotated[Literal["km", "mi"] | None, Query(description="Of distances in messages.")]

_EXAMPLE = {"routes": [["School", "Mill Lane"], {"stops": ["Harbour"], "vehicle_type": None}]}
_PLAN_BODY = json_body(PlanRequest, _EXAMPLE)


@router.post(
    "/instances/{instance_id}/check",
    response_model=CheckedPlan,
    openapi_extra=json_body(PlanWithOptions, {**_EXAMPLE, "options": {"variant": "open"}}),
)
async def check_plan(
    body: Body, service: Service, owner: Owner, instance_id: InstanceId, units: Units = None
) -> Response:
    """Recomputes a plan under these options and places each broken rule. Stores nothing."""

    def check() -> Response:
        with service.database.reading() as connection:
            instances.describe(connection, owner, instance_id)
        request = parse(PlanWithOptions, body)
        problem = service.problems.get(owner, instance_id, request.options or {})
        result = review(problem, given_routes(request.routes), units)
        return Reply(Checked(with_locks_required(problem, result)).to_dict())

    return await to_thread.run_sync(check, limiter=service.heavy_work)


@router.post("/jobs/{job_id}/check", response_model=CheckedPlan, openapi_extra=_PLAN_BODY)
async def check_edit(
    body: Body, service: Service, owner: Owner, job_id: JobId, units: Units = None
) -> Response:
    """Checks a plan under the job's options, and sets it against the job's best plan and bound."""

    def check() -> Response:
        routes = _routes(body, service, owner, job_id)
        return Reply(check_for_job(service, owner, job_id, routes, units).to_dict())

    return await to_thread.run_sync(check, limiter=service.heavy_work)


@router.put("/jobs/{job_id}/edit", response_model=SavedEdit, openapi_extra=_PLAN_BODY)
async def save_edit(
    body: Body, service: Service, owner: Owner, job_id: JobId, units: Units = None
) -> Response:
    """Checks a plan and keeps it as the job's one edit, even if it breaks rules."""

    def save() -> Response:
        routes = _routes(body, service, owner, job_id)
        checked = check_for_job(service, owner, job_id, routes, units)
        with service.database.writing() as connection:
            edits.save(connection, owner, job_id, list(map(asdict, given_routes(routes))))
            saved_at = edits.load(connection, owner, job_id)["saved_at"]
        return Reply({**checked.to_dict(), "saved_at": saved_at})

    return await to_thread.run_sync(save, limiter=service.heavy_work)


@router.get("/jobs/{job_id}/edit", response_model=SavedEdit)
async def read_edit(service: Service, owner: Owner, job_id: JobId, units: Units = None) -> Response:
    """The saved edit, set against the job's best plan as it is now."""

    def read() -> Response:
        with service.database.reading() as connection:
            saved = edits.load(connection, owner, job_id)
        checked = check_for_job(service, owner, job_id, saved["routes"], units)
        return Reply({**checked.to_dict(), "saved_at": saved["saved_at"]})

    return await to_thread.run_sync(read, limiter=service.heavy_work)


@router.delete("/jobs/{job_id}/edit", status_code=204)
def delete_edit(service: Service, owner: Owner, job_id: JobId) -> None:
    """Harmless where there is none."""
    with service.database.writing() as connection:
        edits.remove(connection, owner, job_id)


def _routes(body: bytes, service: Parts, owner: str, job_id: str) -> list[Any]:
    """A job that is not there is 404, whatever the body."""
    with service.database.reading() as connection:
        reading.job_row(connection, owner, job_id)
    return parse(PlanRequest, body).routes
