"""Drivers' sheets, and the links that open one of them with no key."""

import io
from dataclasses import asdict
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Header, Query, Request, Response

from routeproof.formats.handouts.driver_sheets import driver_sheet
from routeproof.formats.presentation import departure_seconds
from routeproof.model.units import clock_text
from routeproof_api import schemas, sheet_schemas
from routeproof_api.bodies import parse
from routeproof_api.context import Body, JobId, Owner, Parts, Service, known_id
from routeproof_api.edit_schemas import PlanRequest
from routeproof_api.handing_out import Units, Which, all_sheets, delays_of, job_plan, sheets_of
from routeproof_api.openapi import json_body, refusal
from routeproof_api.prefix import prefix_of
from routeproof_api.replies import Reply
from routeproof_store import reading, sheet_links
from routeproof_store.errors import Conflict, NotFound
from routeproof_store.views import Json, timestamp

router = APIRouter(tags=["Drivers"])

_LINKS = "/jobs/{job_id}/sheet-links"
_BASE = r"^https?://[!-~]{1,300}$"
_BASE_MEANS = "The service's root as phones reach it. By default, as this request did."
_SVG = "image/svg+xml"


@router.get(
    "/jobs/{job_id}/sheets",
    response_model=sheet_schemas.Sheets,
    responses={409: refusal("There is no result yet.")},
)
async def read_sheets(
    service: Service,
    owner: Owner,
    job_id: JobId,
    plan: Which | None = None,
    units: Units | None = None,
) -> Response:
    """A sheet for each route: of the saved edit if there is one, and else of the best plan."""

    def read() -> Response:
        return Reply(all_sheets(service, job_plan(service, owner, job_id, plan, units).handout()))

    return await service.roads.run(read)


@router.put(
    "/jobs/{job_id}/departure",
    response_model=sheet_schemas.Departure,
    openapi_extra=json_body(sheet_schemas.Departure, {"leaves_at": "07:30"}),
)
def set_departure(body: Body, service: Service, owner: Owner, job_id: JobId) -> Response:
    """When routes with no shift leave, on sheets, in the workbook, the report and GPX."""
    _check_owner(service, owner, job_id)
    seconds = departure_seconds(parse(sheet_schemas.Departure, body).leaves_at)
    time = clock_text(seconds - seconds % 60, "s")
    with service.database.writing() as connection:
        sheet_links.set_leaves_at(connection, owner, job_id, time)
    return Reply({"leaves_at": time})


@router.post(
    "/jobs/{job_id}/delays",
    response_model=sheet_schemas.Delays,
    responses={409: refusal("A route has no times.")},
    openapi_extra=json_body(PlanRequest, {"routes": [["School", "Mill Lane"]]}),
)
async def read_delays(body: Body, service: Service, owner: Owner, job_id: JobId) -> Response:
    """How much later than in a result each of these routes leaves on its sheet."""

    def read() -> Response:
        _check_owner(service, owner, job_id)
        routes = parse(PlanRequest, body).routes
        return Reply({"delays": delays_of(service, owner, job_id, routes)})

    return await to_thread.run_sync(read, limiter=service.heavy_work)


@router.post(
    "/jobs/{job_id}/take-over",
    status_code=204,
    responses={409: refusal("The stops differ, or this job has links or has taken over before.")},
    openapi_extra=json_body(sheet_schemas.Predecessor, {"job_id": "0663685f46e80b7c9435fbdbe4"}),
)
def take_over(body: Body, service: Service, owner: Owner, job_id: JobId) -> None:
    """Takes an earlier job's time of leaving, and its drivers' links once there is a plan."""
    _check_owner(service, owner, job_id)
    earlier = known_id(parse(sheet_schemas.Predecessor, body).job_id, "job")
    with service.database.writing() as connection:
        sheet_links.take_over(connection, owner, job_id, earlier)


@router.post(
    _LINKS,
    response_model=sheet_schemas.SheetLink,
    responses={409: refusal("There is no result, or the sheet is no longer of that version.")},
    openapi_extra=json_body(sheet_schemas.LinkRequest, {"route": 1}),
)
async def make_sheet_link(body: Body, service: Service, owner: Owner, job_id: JobId) -> Response:
    """A link to one route as it is now. A sheet that already has a link keeps it."""

    def make() -> Response:
        _check_owner(service, owner, job_id)
        wanted = parse(sheet_schemas.LinkRequest, body)
        handout = job_plan(service, owner, job_id, units=wanted.units).handout()
        routes = handout.plan.routes[wanted.route - 1 : wanted.route]
        if wanted.version and [wanted.version] != [
            driver_sheet(handout, r).version for r in routes
        ]:
            raise Conflict("The plan has changed since these sheets were read. Load them again.")
        [sheet] = sheets_of(service, handout, [handout.route(wanted.route)])
        with service.database.writing() as connection:
            link = sheet_links.add(connection, owner, job_id, sheet, wanted.units)
        return Reply(_with_path(link))

    return await service.roads.run(make)


@router.get(_LINKS, response_model=schemas.Series[sheet_schemas.SheetLink])
def list_sheet_links(service: Service, owner: Owner, job_id: JobId) -> Response:
    """Oldest first. One whose `version` no sheet has is for a route that has since changed."""
    with service.database.reading() as connection:
        links = sheet_links.listing(connection, owner, job_id)
    return Reply({"items": list(map(_with_path, links))})


@router.delete(_LINKS, status_code=204)
def revoke_sheet_links(service: Service, owner: Owner, job_id: JobId) -> None:
    with service.database.writing() as connection:
        sheet_links.revoke(connection, owner, job_id)


@router.delete(_LINKS + "/{link_id}", status_code=204)
def revoke_sheet_link(service: Service, owner: Owner, job_id: JobId, link_id: str) -> None:
    with service.database.writing() as connection:
        sheet_links.revoke(connection, owner, job_id, known_id(link_id, "link"))


@router.get(
    _LINKS + "/{link_id}/qr",
    response_class=Response,
    responses={200: {"description": "The link as a QR code.", "content": {_SVG: {}}}},
)
def read_sheet_link_code(
    service: Service,
    owner: Owner,
    job_id: JobId,
    link_id: str,
    request: Request,
    base: Annotated[str | None, Query(pattern=_BASE, description=_BASE_MEANS)] = None,
) -> Response:
    import segno

    root = (base or str(request.base_url)[:300].rstrip("/") + prefix_of(request)).rstrip("/")
    with service.database.reading() as connection:
        links = sheet_links.listing(connection, owner, job_id)
    for link in (link for link in links if link["id"] == link_id):
        code, image = segno.make_qr(root + _with_path(link)["path"], "m"), io.BytesIO()
        code.save(image, kind="svg", scale=4, light="white")
        return Response(image.getvalue(), media_type=_SVG)
    raise NotFound("link")


@router.get(
    "/sheet",
    response_model=sheet_schemas.SharedSheet,
    responses={404: refusal("The token is unknown or revoked, or its job is deleted.")},
)
async def read_shared_sheet(
    service: Service, sheet_token: Annotated[str, Header(description="A link's `token`.")] = ""
) -> Response:
    """The one sheet that a link shows. It needs no key."""

    def find() -> Json:
        with service.database.reading() as connection:
            return sheet_links.opened_by(connection, sheet_token)

    # Apart, so that wrong tokens take no turn from uploads and downloads.
    link = await to_thread.run_sync(find)
    now = await to_thread.run_sync(_as_planned_now, service, link, limiter=service.heavy_work)
    return Reply(
        {
            "sheet": link["sheet"] | (now or {}),
            "has_changed": now is None,
            "created_at": timestamp(link["created_at"]),
            "street_maps": service.streets.listed(),
        }
    )


def _as_planned_now(service: Parts, link: Json) -> Json | None:
    """The same route may since have got another number, or a warning."""
    try:
        handout = job_plan(service, link["owner"], link["job_id"], units=link["units"]).handout()
    except Conflict:
        # A job that has inherited a link has changed nothing until it finds a plan.
        with service.database.reading() as connection:
            job = reading.job(connection, link["owner"], link["job_id"])
        return {} if job["state"] in ("queued", "running") and not job["has_edit"] else None
    stops = [stop["name"] for stop in link["sheet"]["stops"] if stop["role"] == "stop"]
    sheets = (driver_sheet(handout, r) for r in handout.plan.routes if r.report.stops == stops)
    return next((asdict(sheet) for sheet in sheets if sheet.version == link["version"]), None)


def _check_owner(service: Parts, owner: str, job_id: str) -> None:
    with service.database.reading() as connection:
        reading.job_row(connection, owner, job_id)


def _with_path(link: Json) -> Json:
    return {**link, "path": f"/sheet#{link['token']}"}
