"""Starting, finding, renaming, stopping, extending and deleting jobs."""

from typing import Annotated

from fastapi import APIRouter, Depends, Header, Query, Response
from pydantic import AwareDatetime

from routeproof.model.options import Variant
from routeproof.model.result import Status
from routeproof_api import schemas, submission
from routeproof_api.bodies import parse
from routeproof_api.context import ID_PATTERN, Body, JobId, Owner, Page, Service
from routeproof_api.guard import API
from routeproof_api.openapi import JOB_BODY, json_body, refusal
from routeproof_api.replies import Reply
from routeproof_store import reading, requests
from routeproof_store.reading import JobFilter
from routeproof_store.tables import State

router = APIRouter(tags=["Jobs"])

_NO_INSTANCE = refusal("There is no such instance.")


async def _filter(
    state: Annotated[list[State] | None, Query(description="May be repeated.")] = None,
    status: Annotated[list[Status] | None, Query(description="May be repeated.")] = None,
    variant: Variant | None = None,
    instance_id: Annotated[str | None, Query(pattern=ID_PATTERN)] = None,
    q: Annotated[
        str | None,
        Query(
            max_length=500, description="In the job's name, its reference or its instance's name."
        ),
    ] = None,
    reference: Annotated[
        str | None, Query(max_length=schemas.LONGEST_LABEL, description="The whole of it, exactly.")
    ] = None,
    created_after: AwareDatetime | None = None,
    created_before: AwareDatetime | None = None,
) -> JobFilter:
    times = [moment.timestamp() if moment else None for moment in (created_after, created_before)]
    after, before = times
    return JobFilter(state or (), status or (), variant, instance_id, q, after, before, reference)


@router.post(
    "/jobs",
    status_code=202,
    response_model=schemas.Job,
    responses={404: _NO_INSTANCE},
    openapi_extra=JOB_BODY,
)
async def create_job(
    body: Body,
    service: Service,
    owner: Owner,
    idempotency_key: Annotated[
        str | None, Header(max_length=255, description="Makes a repeat give the same job.")
    ] = None,
) -> Response:
    """Queues a job. One that could not start is refused here."""

    def create() -> Response:
        request = parse(schemas.JobRequest, body)
        job_id, is_repeat = submission.submit(service, owner, request, idempotency_key)
        headers = {"Location": f"{API}/jobs/{job_id}"}
        if is_repeat:
            headers["Idempotent-Replayed"] = "true"
        with service.database.reading() as connection:
            return Reply(reading.job(connection, owner, job_id), 202, headers)

    return await service.addresses.around(owner, lambda: service.roads.run(create))


@router.post(
    "/jobs/validate",
    response_model=schemas.Validation,
    responses={404: _NO_INSTANCE},
    openapi_extra=JOB_BODY,
)
async def validate_job(body: Body, service: Service, owner: Owner) -> Response:
    """Makes the checks of `POST /jobs`, and stores nothing."""

    def validate() -> Response:
        checked = submission.check(service, owner, parse(schemas.JobRequest, body))
        # The default for threads is the worker's number of cores, which is not known here.
        options = {**checked.in_force.to_dict(), "threads": checked.given.get("threads")}
        return Reply({"options": options, "warnings": checked.warnings})

    return await service.addresses.around(owner, lambda: service.roads.run(validate))


@router.get("/jobs", response_model=schemas.Listing[schemas.JobSummary])
def list_jobs(
    service: Service, owner: Owner, wanted: Annotated[JobFilter, Depends(_filter)], paging: Page
) -> Response:
    """Newest first."""
    with service.database.reading() as connection:
        return Reply(reading.listing(connection, owner, wanted, paging))


@router.get("/jobs/{job_id}", response_model=schemas.Job)
def read_job(service: Service, owner: Owner, job_id: JobId) -> Response:
    with service.database.reading() as connection:
        return Reply(reading.job(connection, owner, job_id))


@router.patch(
    "/jobs/{job_id}",
    response_model=schemas.Job,
    openapi_extra=json_body(schemas.Renaming, {"name": "Monday, with five vans"}),
)
def rename_job(body: Body, service: Service, owner: Owner, job_id: JobId) -> Response:
    """Names the job, in any state. Null or a blank takes the name away."""
    with service.database.writing() as connection:
        reading.job_row(connection, owner, job_id)
        requests.rename(connection, owner, job_id, parse(schemas.Renaming, body).name)
        return Reply(reading.job(connection, owner, job_id))


@router.delete("/jobs/{job_id}", status_code=204)
def delete_job(service: Service, owner: Owner, job_id: JobId) -> None:
    """Deletes the job with its history, and ends it if it is running. The instance stays."""
    with service.database.writing() as connection:
        requests.remove(connection, owner, job_id)


@router.post("/jobs/{job_id}/stop", response_model=schemas.Job)
def stop_job(service: Service, owner: Owner, job_id: JobId) -> Response:
    """Stops the job and keeps its best plan. A job that has ended stays as it is."""
    with service.database.writing() as connection:
        requests.stop(connection, owner, job_id)
        return Reply(reading.job(connection, owner, job_id))


@router.post(
    "/jobs/{job_id}/extend",
    response_model=schemas.Job,
    responses={409: refusal("The job is proved, or is stopping.")},
    openapi_extra=json_body(schemas.Extension, {"time_limit": 600}),
)
def extend_job(body: Body, service: Service, owner: Owner, job_id: JobId) -> Response:
    """Gives the job more time. One that has ended unproved goes on from its checkpoint."""
    more = parse(schemas.Extension, body).time_limit
    with service.database.writing() as connection:
        requests.extend(connection, owner, job_id, more, service.settings.max_queued_jobs)
        job = reading.job(connection, owner, job_id)
    service.sweeper.announce(job_id)
    return Reply(job)
