"""What every request gets: security headers, a line in the log, and a place in the metrics."""

import logging
import re
import time
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from routeproof_api.metrics import Metrics
from routeproof_api.replies import problem
from routeproof_api.streets.maps import osm_tile_url
from routeproof_store.logs import current_job
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)
access_log = logging.getLogger("routeproof_api.access")

_JOB_IN_PATH = re.compile(r"/jobs/([0-9a-f]{26})\b")
_QUIET = ("/healthz", "/readyz", "/metrics", "/static", "/streets")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")


class Envelope:
    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics
        self._policy = _content_security_policy(
            settings.tile_url or osm_tile_url(settings), "'self'"
        )
        # Swagger UI starts from an inline script. It shows nothing that a user has sent.
        self._docs_policy = _content_security_policy(None, "'self' 'unsafe-inline'")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, has_answered = time.perf_counter(), False

        async def answer(message: Message) -> None:
            nonlocal has_answered
            if message["type"] == "http.response.start":
                has_answered = True
                self._add_headers(scope, MutableHeaders(scope=message))
                self._record(scope, message["status"], time.perf_counter() - began)
            await send(message)

        job = _JOB_IN_PATH.search(scope["path"])
        token = current_job.set(job[1] if job else None)
        try:
            await self._app(scope, receive, answer)
        except Exception:
            log.exception("The request failed.")
            if not has_answered:
                fault = problem(500, "This is a fault of ours. The server's log has more.")
                await fault(scope, receive, answer)
        finally:
            current_job.reset(token)

    def _add_headers(self, scope: Scope, headers: MutableHeaders) -> None:
        is_docs = scope["path"] == "/docs"
        headers["Content-Security-Policy"] = self._docs_policy if is_docs else self._policy
        headers["X-Content-Type-Options"] = "nosniff"
        headers["Referrer-Policy"] = "strict-origin"
        # Assets with no edition are checked against their ETag, so that an upgrade shows at once.
        is_asset = scope["path"].startswith("/static")
        headers.setdefault("Cache-Control", "no-cache" if is_asset else "no-store")

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # The route's name, not the path: a client may put anything there, even a key.
        route = getattr(scope.get("route"), "name", None) or "other"
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.requests.labels(route, method, status).inc()
        self._metrics.seconds.labels(route).observe(seconds)
        facts = {"method": method, "route": route, "status": status, "ms": round(seconds * 1e3, 1)}
        level = logging.DEBUG if scope["path"].startswith(_QUIET) else logging.INFO
        access_log.log(level, "Request.", extra=facts)


def _content_security_policy(tile_url: str | None, scripts: str) -> str:
    tiles = ""
    if tile_url:
        parts = urlsplit(tile_url)
        tiles = f" {parts.scheme}://{parts.netloc.rpartition('@')[2].replace('{s}', '*')}"
    # Plotly styles its charts inline.
    return (
        f"default-src 'self'; script-src {scripts}; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: blob:{tiles}; object-src 'none'; base-uri 'none'; "
        "frame-ancestors 'none'; form-action 'self'"
    )
