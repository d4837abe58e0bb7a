"""The web application, put together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.metadata import PackageNotFoundError, version

from anyio import CapacityLimiter
from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.staticfiles import StaticFiles
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from routeproof_api import openapi
from routeproof_api.addresses import Addresses
from routeproof_api.assets import EDITION_PATH
from routeproof_api.chores import Chores
from routeproof_api.context import Parts
from routeproof_api.envelope import Envelope
from routeproof_api.guard import API, Guard
from routeproof_api.head import Head
from routeproof_api.hub import Hub
from routeproof_api.keys import Keys
from routeproof_api.metrics import Metrics
from routeproof_api.prefix import Prefix
from routeproof_api.problems import Problems
from routeproof_api.replies import handle_errors
from routeproof_api.roads import Roads, configured_roads
from routeproof_api.routes import (
    addresses,
    docs,
    editing,
    events,
    examples,
    health,
    instances,
    jobs,
    outputs,
    paths,
    session,
    sheets,
    site,
    streets,
    webhook_secret,
)
from routeproof_api.streets.maps import Streets
from routeproof_store.database import Database
from routeproof_store.settings import Settings
from routeproof_store.sweeper import Sweeper

_HEAVY_AT_ONCE = 4


def create_app(settings: Settings) -> FastAPI:
    """The application, for a database that has been migrated."""
    parts = _parts(settings)
    app = FastAPI(
        title="Routeproof",
        version=_version(),
        description="Plans vehicle routes and proves how good they are.",
        openapi_url=None,
        generate_unique_id_function=lambda route: route.name,
        lifespan=partial(_running, parts, Chores(parts.database, settings, parts.metrics)),
    )
    app.state.parts = parts
    for routes in (
        instances,
        addresses,
        examples,
        jobs,
        outputs,
        paths,
        editing,
        events,
        webhook_secret,
        session,
    ):
        app.include_router(routes.router, prefix=API)
    app.include_router(sheets.router, prefix=API)
    app.include_router(health.router)
    app.include_router(site.router)
    app.include_router(docs.router)
    app.include_router(streets.router)
    app.mount(docs.ASSETS_PATH, StaticFiles(directory=docs.ASSETS), name="static-offline-docs")
    for path in ("/static", EDITION_PATH):
        app.mount(path, site.ASSETS, name="static")
    handle_errors(app)
    app.add_middleware(GZipMiddleware, minimum_size=64 * 1024, compresslevel=1)
    app.add_middleware(Head)
    app.add_middleware(Guard, settings, parts.keys)
    app.add_middleware(Envelope, settings, parts.metrics)
    app.add_middleware(Prefix, settings)
    app.add_middleware(ProxyHeadersMiddleware, list(settings.trusted_proxies))
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    return app


def _version() -> str:
    try:
        return version("routeproof")
    except PackageNotFoundError:
        return "unknown"  # Run from a source tree that is not installed.


def _parts(settings: Settings) -> Parts:
    database = Database(settings.database_address())
    sweeper, hub = Sweeper(database, settings), Hub(database)
    metrics = Metrics(database, sweeper)
    metrics.streams.set_function(lambda: hub.streams)
    heavy_work = CapacityLimiter(_HEAVY_AT_ONCE)
    roads = Roads(configured_roads(settings), heavy_work)
    metrics.osrm_waiting.set_function(lambda: roads.waiting)
    return Parts(
        settings,
        database,
        sweeper,
        Keys(settings),
        hub,
        metrics,
        heavy_work,
        roads,
        Addresses(database, settings),
        Problems(database),
        streets=Streets(settings.map),
    )


@asynccontextmanager
async def _running(parts: Parts, chores: Chores, app: FastAPI) -> AsyncIterator[None]:
    parts.sweeper.start()
    chores.start()
    parts.streets.start()
    polling = asyncio.create_task(parts.hub.run())
    yield
    polling.cancel()
    parts.streets.close()
    chores.close()
    parts.sweeper.close()
    if parts.roads.network:
        parts.roads.network.close()
    parts.addresses.close()
    parts.database.close()
