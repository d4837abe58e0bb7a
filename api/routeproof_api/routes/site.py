"""The page, its assets and its configuration."""

import gzip
import hashlib
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

import routeproof_frontend
from routeproof.formats import MAX_BYTES, MAX_CUSTOMERS
from routeproof.model.options import LONGEST_RUN
from routeproof.model.roads import PROFILES
from routeproof.wording import glossary
from routeproof_api.assets import Assets
from routeproof_api.context import Service
from routeproof_api.prefix import prefix_of
from routeproof_api.replies import Reply
from routeproof_api.streets.maps import osm_tile_url

STATIC = Path(routeproof_frontend.__file__).parent / "static"
ASSETS = Assets(STATIC)

router = APIRouter(include_in_schema=False)


async def page(request: Request) -> Response:
    return _html("index.html", request)


@router.get("/sheet")
async def driver_page(request: Request) -> Response:
    return _html("driver.html", request)


def _html(name: str, request: Request) -> Response:
    html = (STATIC / name).read_text(encoding="utf-8")
    html = html.replace('="/static/', f'="{ASSETS.current_path()}/')
    return HTMLResponse(re.sub(r'(?:href|src)="(?=/)', rf"\g<0>{prefix_of(request)}", html))


for path in ("/", "/jobs", "/jobs/{job_id}", "/compare"):
    router.add_api_route(path, page, methods=["GET", "HEAD"])


@router.get("/config.json")
async def configuration(request: Request, service: Service) -> Response:
    settings, owner = service.settings, request.state.owner
    roads = service.roads.network
    limits = {
        "body_bytes": min(settings.max_body_bytes, MAX_BYTES),
        "customers": MAX_CUSTOMERS,
        "time_limit": LONGEST_RUN,
        "queued_jobs": settings.max_queued_jobs,
    }
    return Reply(
        {
            "version": request.app.version,
            "key_required": service.keys.are_required,
            "signed_in": owner is not None,
            "owner": owner,
            # The address often holds the operator's token for the tile service.
            "tile_url": settings.tile_url if owner else None,
            "tile_attribution": settings.tile_attribution,
            "osm_tile_url": osm_tile_url(settings),
            "street_maps": service.streets.listed() if owner else [],
            "road_distances": roads is not None,
            "map": settings.map is not None,
            "profiles": [name for name in PROFILES if roads and name in roads.profiles],
            "geocoder": settings.geocoder_url is not None,
            "limits": limits,
            "glossary": glossary(),
        }
    )


@router.get("/static/plotly.min.js")
def plotly(request: Request) -> Response:
    compressed, tag = _plotly()
    headers = {"ETag": tag, "Vary": "Accept-Encoding", "Cache-Control": "max-age=3600"}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(compressed), headers=headers, media_type="text/javascript")
    headers["Content-Encoding"] = "gzip"
    return Response(compressed, headers=headers, media_type="text/javascript")


@cache
def _plotly() -> tuple[bytes, str]:
    """The script in Plotly's wheel, found without importing Plotly, and its ETag."""
    package = find_spec("plotly")
    assert package and package.origin
    script = (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, 5), f'W/"{hashlib.sha256(script).hexdigest()[:20]}"'
