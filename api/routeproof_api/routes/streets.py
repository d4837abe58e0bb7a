"""The page's street tiles. Like its other assets they need no key: a driver's link has none."""

import asyncio
import gzip
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Path, Request, Response

from routeproof_api.context import Service
from routeproof_api.replies import problem
from routeproof_api.streets.index import LEVELS

router = APIRouter(include_in_schema=False)

_Index = Annotated[int, Path(ge=0, lt=2 ** LEVELS[-1])]
_LOOKS, _SECONDS_BETWEEN_LOOKS = 20, 0.1
"""A small map is indexed while its first tile is awaited."""


@router.get("/streets/{map_id}/{level}/{x}/{y}")
async def street_tile(
    request: Request, service: Service, map_id: str, level: _Index, x: _Index, y: _Index
) -> Response:
    street_map = service.streets.find(map_id)
    if street_map is None:
        return problem(404, "The server has another map now. Load the page again to see it.")
    if level not in LEVELS or max(x, y) >= 2**level:
        return problem(404, "There is no such tile.")
    for _ in range(_LOOKS):
        if tile := await to_thread.run_sync(street_map.tile, level, x, y):
            # The id changes with the map, so a tile never does.
            headers = {"Cache-Control": "max-age=2592000, immutable", "Vary": "Accept-Encoding"}
            if "gzip" in request.headers.get("accept-encoding", ""):
                headers["Content-Encoding"] = "gzip"
            else:
                tile = await to_thread.run_sync(gzip.decompress, tile)
            return Response(tile, headers=headers, media_type="application/json")
        if street_map.has_failed:
            return problem(409, "The map's streets cannot be shown. The server's log says why.")
        await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
    return Response(status_code=202, headers={"Retry-After": "3"})
