"""Instances."""

from typing import Annotated, Literal

from anyio import to_thread
from fastapi import APIRouter, Header, Query, Request, Response

from routeproof.errors import InputError
from routeproof.formats import read_routes, to_native
from routeproof.formats.addresses.matches import AddressError
from routeproof_api import schemas, uploads
from routeproof_api.addresses import about_addresses
from routeproof_api.bodies import receive_upload
from routeproof_api.context import InstanceId, Owner, Page, Service
from routeproof_api.guard import API
from routeproof_api.openapi import PLAN_BODY, UPLOAD_BODY, refusal
from routeproof_api.replies import Reply, about_input, problem, refused
from routeproof_store import instances

router = APIRouter(tags=["Instances"])


@router.post(
    "/instances", status_code=201, response_model=schemas.InstanceSummary, openapi_extra=UPLOAD_BODY
)
async def create_instance(request: Request, service: Service, owner: Owner) -> Response:
    """Stores an instance: JSON as the body, or a file of any format as the form's `file`."""
    upload = await receive_upload(request, service.settings.max_body_bytes)
    upload.locate = service.addresses.known_to(owner)

    def store() -> Response:
        reading = uploads.completed(service, upload, uploads.as_read(service, owner, upload))
        row = instances.as_row(reading.instance)
        with service.database.writing() as connection:
            stored = instances.add(connection, owner, row)
        return Reply(stored, 201, {"Location": f"{API}/instances/{stored['id']}"})

    return await service.addresses.around(owner, lambda: service.roads.run(store))


@router.post(
    "/instances/preview",
    response_model=schemas.Preview,
    responses={202: refusal("The depot or some addresses have no sure position yet.")},
    openapi_extra=UPLOAD_BODY,
)
async def preview_instance(
    request: Request,
    service: Service,
    owner: Owner,
    prefer: Annotated[
        str | None, Header(description="With respond-async, a question gives 202, not 422.")
    ] = None,
) -> Response:
    """Shows how an upload is understood, and stores nothing."""
    upload = await receive_upload(request, service.settings.max_body_bytes)
    upload.locate = service.addresses.known_to(owner)

    def preview() -> Response:
        reading = None
        try:
            reading = uploads.as_read(service, owner, upload)
            return Reply(uploads.previewed(upload, uploads.completed(service, upload, reading)))
        except InputError as error:
            if isinstance(error, AddressError) and "respond-async" in (prefer or ""):
                return problem(202, str(error), **about_addresses(error))
            aids = uploads.aids_to_mending(upload, error, reading)
            if error.field == "depot" and "respond-async" in (prefer or ""):
                return problem(202, str(error), **about_input(error), **aids)
            return refused(error, **aids)

    return await service.roads.run(preview)


@router.get("/instances", response_model=schemas.Listing[schemas.InstanceSummary])
def list_instances(service: Service, owner: Owner, paging: Page) -> Response:
    """Newest first."""
    with service.database.reading() as connection:
        return Reply(instances.listing(connection, owner, paging))


@router.get("/instances/{instance_id}", response_model=schemas.WholeInstance)
async def read_instance(service: Service, owner: Owner, instance_id: InstanceId) -> Response:
    """The instance in the native form, with its matrices and scenarios."""

    def read() -> Response:
        with service.database.reading() as connection:
            summary = instances.describe(connection, owner, instance_id)
            instance = instances.load(connection, owner, instance_id)
        return Reply({**to_native(instance), **summary})

    return await to_thread.run_sync(read, limiter=service.heavy_work)


@router.get("/instances/{instance_id}/stops", response_model=schemas.InstanceStops)
def read_stops(service: Service, owner: Owner, instance_id: InstanceId) -> Response:
    """The instance without its matrices and scenarios."""
    with service.database.reading() as connection:
        return Reply(instances.with_stops(connection, owner, instance_id))


@router.post(
    "/instances/{instance_id}/routes", response_model=schemas.Routes, openapi_extra=PLAN_BODY
)
async def read_plan_file(
    request: Request, service: Service, owner: Owner, instance_id: InstanceId
) -> Response:
    """Reads the routes in a plan's file, such as a job's CSV or workbook, and stores nothing."""
    upload = await receive_upload(request, service.settings.max_body_bytes)

    def read() -> Response:
        with service.database.reading() as connection:
            instance = instances.load(connection, owner, instance_id)
        return Reply({"routes": read_routes(upload.content(), instance)})

    return await to_thread.run_sync(read, limiter=service.heavy_work)


@router.delete("/instances/{instance_id}", status_code=204, responses={409: refusal("In use.")})
def delete_instance(
    service: Service,
    owner: Owner,
    instance_id: InstanceId,
    jobs: Annotated[Literal["delete"] | None, Query(description="Delete its jobs too.")] = None,
) -> None:
    with service.database.writing() as connection:
        instances.remove(connection, owner, instance_id, with_jobs=jobs == "delete")
