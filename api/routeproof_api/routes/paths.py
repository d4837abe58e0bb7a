"""The ways that routes take on the roads, for drawing them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from routeproof.formats.roads.paths import route_paths
from routeproof.model.options import Options
from routeproof.model.result import Result
from routeproof_api.bodies import parse
from routeproof_api.context import Body, InstanceId, JobId, Owner, Service
from routeproof_api.edit_schemas import PlanWithOptions
from routeproof_api.edits import given_routes
from routeproof_api.openapi import json_body
from routeproof_api.path_schemas import Paths
from routeproof_api.replies import Reply
from routeproof_store import instances, reading

router = APIRouter(tags=["Results"])

_BODY = json_body(PlanWithOptions, {"routes": [{"stops": ["Mill Lane", "School"]}]})


@router.get("/jobs/{job_id}/paths", response_model=Paths)
async def read_job_paths(service: Service, owner: Owner, job_id: JobId) -> Response:
    """Of the best plan so far. There are no routes until there is one."""

    def trace() -> Response:
        with service.database.reading() as connection:
            job = reading.job(connection, owner, job_id)
            instance = instances.load(connection, owner, job["instance_id"])
        if job["result"] is None:
            return _reply([], [])
        result = Result.from_dict(job["result"])
        return _reply(result.routes, service.roads.paths(instance, result))

    return await service.roads.run(trace)


@router.post("/instances/{instance_id}/paths", response_model=Paths, openapi_extra=_BODY)
async def trace_paths(
    body: Body, service: Service, owner: Owner, instance_id: InstanceId
) -> Response:
    """Of any routes of customers. One with no type has the fleet's first.

    Of the options, `variant` and `straight_lines` count. Stores nothing.
    """

    def trace() -> Response:
        with service.database.reading() as connection:
            instance = instances.load(connection, owner, instance_id)
        request = parse(PlanWithOptions, body)
        given = given_routes(request.routes)
        options = Options.from_dict(request.options or {})
        routes = [(route.stops, route.vehicle_type) for route in given]
        paths = partial(route_paths, instance, routes, options, service.roads.network)
        return _reply(given, service.roads.traced(instance, options, paths))

    return await service.roads.run(trace)


def _reply(routes: Sequence[Any], paths: list[Any]) -> Response:
    pairs = zip(routes, paths, strict=True)
    return Reply({"routes": [{"stops": route.stops, "legs": legs} for route, legs in pairs]})
