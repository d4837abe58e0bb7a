"""What the routes are given: the service's parts, the caller, and checked parameters."""

import re
from dataclasses import dataclass
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, Path, Query, Request

from routeproof_api.addresses import Addresses
from routeproof_api.hub import Hub
from routeproof_api.keys import Keys
from routeproof_api.metrics import Metrics
from routeproof_api.problems import Problems
from routeproof_api.roads import Roads
from routeproof_api.streets.maps import Streets
from routeproof_store.database import Database
from routeproof_store.errors import NotFound
from routeproof_store.paging import Paging
from routeproof_store.settings import Settings
from routeproof_store.sweeper import Sweeper

ID_PATTERN = "^[0-9a-f]{26}$"
LARGEST_SEQ = 2**53


@dataclass(frozen=True)
class Parts:
    settings: Settings
    database: Database
    sweeper: Sweeper
    keys: Keys
    hub: Hub
    metrics: Metrics
    heavy_work: CapacityLimiter
    """Reading a large file takes many times its size in memory, so few are read at once."""
    roads: Roads
    addresses: Addresses
    problems: Problems
    streets: Streets


def known_id(text: str, kind: str) -> str:
    if not re.fullmatch(ID_PATTERN, text):
        raise NotFound(kind)
    return text


# These are coroutines because FastAPI would hand a plain function to a thread.
async def _parts(request: Request) -> Parts:
    parts: Parts = request.app.state.parts
    return parts


async def _owner(request: Request) -> str:
    owner: str = request.state.owner
    return owner


async def _body(request: Request) -> bytes:
    return await request.body()


async def _job_id(job_id: Annotated[str, Path()]) -> str:
    return known_id(job_id, "job")


async def _instance_id(instance_id: Annotated[str, Path()]) -> str:
    return known_id(instance_id, "instance")


async def _paging(
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: Annotated[
        str | None, Query(pattern=ID_PATTERN, description="The `next` of the page before.")
    ] = None,
) -> Paging:
    return Paging(limit, cursor)


Service = Annotated[Parts, Depends(_parts)]
Owner = Annotated[str, Depends(_owner)]
Body = Annotated[bytes, Depends(_body)]
JobId = Annotated[str, Depends(_job_id)]
InstanceId = Annotated[str, Depends(_instance_id)]
Page = Annotated[Paging, Depends(_paging)]
After = Annotated[int, Query(ge=0, le=LARGEST_SEQ, description="Only what has a later `seq`.")]
