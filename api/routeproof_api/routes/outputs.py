"""What a job has produced: bounds, plans and downloads."""

from dataclasses import replace
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Path, Query, Response

import routeproof
from routeproof.errors import InputError
from routeproof.formats import SOLUTION_FORMATS, write_solution
from routeproof.formats.table_writing import stops_csv
from routeproof.formats.writing import solution_format
from routeproof.model.instance import Instance
from routeproof.model.observer import Bounds
from routeproof.model.options import Options
from routeproof_api import schemas
from routeproof_api.context import LARGEST_SEQ, After, JobId, Owner, Parts, Service
from routeproof_api.handing_out import Units, Which, job_plan
from routeproof_api.openapi import refusal
from routeproof_api.replies import Reply, download
from routeproof_store import history, instances, reading
from routeproof_store.errors import Conflict, NotFound
from routeproof_store.views import Json

router = APIRouter(prefix="/jobs/{job_id}", tags=["Results"])

_WHICH = "The search's best plan, or the saved edit."
_CSV = "text/csv; charset=utf-8"


def _file(media_types: list[str], conflict: str) -> dict[int | str, dict[str, Any]]:
    content: Json = {media_type.partition(";")[0]: {} for media_type in media_types}
    return {200: {"description": "An attachment.", "content": content}, 409: refusal(conflict)}


@router.get("/bounds", response_model=schemas.Series[schemas.Bound])
def read_bounds(service: Service, owner: Owner, job_id: JobId, after: After = 0) -> Response:
    """Both bounds over time, oldest first. A long history is thinned, and keeps its shape."""
    with service.database.reading() as connection:
        reading.job_row(connection, owner, job_id)
        return Reply({"items": history.bounds_after(connection, job_id, after)})


@router.get("/plans", response_model=schemas.Series[schemas.PlanMark])
def list_plans(service: Service, owner: Owner, job_id: JobId) -> Response:
    """The better plans that are stored, oldest first."""
    with service.database.reading() as connection:
        reading.job_row(connection, owner, job_id)
        return Reply({"items": history.plan_index(connection, job_id)})


@router.get("/plans/{seq}", response_model=schemas.PlanAt)
def read_plan(
    service: Service, owner: Owner, job_id: JobId, seq: Annotated[int, Path(ge=0, le=LARGEST_SEQ)]
) -> Response:
    """The plan that was the best at this `seq`, which may be a bound's."""
    with service.database.reading() as connection:
        reading.job_row(connection, owner, job_id)
        if plan := history.plan_at(connection, job_id, seq):
            return Reply(plan)
    raise NotFound("plan")


@router.get(
    "/solution",
    response_class=Response,
    responses=_file([f.media_type for f in SOLUTION_FORMATS.values()], "There is no result yet."),
)
async def download_solution(
    service: Service,
    owner: Owner,
    job_id: JobId,
    format: Annotated[str, Query(json_schema_extra={"enum": [*SOLUTION_FORMATS]})] = "json",
    plan: Annotated[Which, Query(description=_WHICH)] = "best",
    units: Annotated[Units | None, Query(description="In xlsx, html and gpx.")] = None,
    route: Annotated[int | None, Query(ge=1, description="For gpx: only this one, from 1.")] = None,
) -> Response:
    """The plan as a file. While the job runs, the best so far."""
    kind = solution_format(format)
    if route is not None and format != "gpx":
        raise InputError("route goes with format=gpx only.", field="route")

    def write() -> Response:
        chosen = job_plan(service, owner, job_id, plan, units)
        instance, result = chosen.instance, chosen.result
        with service.database.reading() as connection:
            points = history.bounds_after(connection, job_id)
        bounds = [Bounds(p["seconds"], p["lower"], p["upper"], p["nodes"]) for p in points]
        paths = service.roads.paths_if_at_hand(instance, result) if kind.draws_roads else []
        shown = replace(chosen.shown, route=route, paths=paths, bounds=bounds)
        content = write_solution(instance, result, format, presentation=shown)
        ending = "-edited" * bool(result.edited) + (f"-route-{route}" if route else "")
        name = shown.name or instance.name
        return download(content, kind.media_type, name, ending + kind.extension)

    return await service.roads.run(write)


@router.get("/scenarios", response_class=Response, responses=_file([_CSV], "It uses none."))
async def download_scenarios(service: Service, owner: Owner, job_id: JobId) -> Response:
    """The demand scenarios that the job plans on, whether given or drawn."""

    def write() -> Response:
        job, instance = _job_and_instance(service, owner, job_id)
        options = Options.from_dict(job["options"])
        if options.demand_model not in ("scenarios", "joint"):
            raise Conflict(f"With demand_model {options.demand_model} a job uses no scenarios.")
        content = stops_csv(routeproof.with_scenarios(instance, options))
        return download(content, _CSV, job["name"] or instance.name, "-scenarios.csv")

    return await to_thread.run_sync(write, limiter=service.heavy_work)


def _job_and_instance(service: Parts, owner: str, job_id: str) -> tuple[Json, Instance]:
    with service.database.reading() as connection:
        job = reading.job(connection, owner, job_id)
        return job, instances.load(connection, owner, job["instance_id"])
