"""The checks that a request passes before its body is read: host, origin, key, rate and size."""

import ipaddress
import math
from urllib.parse import urlsplit

from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from routeproof_api.guessing import client_of
from routeproof_api.keys import Keys
from routeproof_api.rate_limit import RateLimit
from routeproof_api.replies import problem
from routeproof_store.settings import Settings

API = "/api/v1"
_SESSION = f"{API}/session"
_SHEET = f"{API}/sheet"
KEYLESS = (_SESSION, _SHEET)
"""The first takes a key in its body, and the second a link's token."""
_CONFIG = "/config.json"
_STREETS = "/streets/"
_SESSION_BYTES = 4096
_PROBES = ("/healthz", "/readyz")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def unauthorized(detail: str) -> Response:
    return problem(401, detail, {"WWW-Authenticate": "Bearer"})


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings, keys: Keys) -> None:
        self._app = app
        self._keys = keys
        self._hosts = {host.lower() for host in settings.allowed_hosts}
        self._body_bytes = settings.max_body_bytes
        self._rate = RateLimit(settings.requests_per_minute)
        # Apart, so that looking at the map uses up nothing that a key or a driver needs.
        self._tile_rate = RateLimit(settings.requests_per_minute)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] in _PROBES:
            await self._app(scope, receive, send)
            return
        request = HTTPConnection(scope)
        most = _SESSION_BYTES if scope["path"] == _SESSION else self._body_bytes
        refusal = self._foreign(request) or self._unwelcome(request) or _too_large(request, most)
        await (refusal or self._app)(scope, _up_to(most, receive), send)

    def _foreign(self, request: HTTPConnection) -> Response | None:
        """Keeps other sites, open in the same browser, from using the service as its user."""
        host = request.headers.get("host", "").lower()
        name = _host_name(f"//{host}")
        any_will_do = self._keys.are_required and not self._hosts
        if not (any_will_do or is_loopback(name) or name in self._hosts):
            return problem(403, "This Host is not one of ROUTEPROOF_ALLOWED_HOSTS.", field="Host")
        origin = request.headers.get("origin", "").lower()
        if (
            not origin
            or _is_same_origin(request, origin, host)
            or _host_name(origin) in self._hosts
        ):
            return None
        return problem(403, "Requests from another site's pages are refused.", field="Origin")

    def _unwelcome(self, request: HTTPConnection) -> Response | None:
        path = request.scope["path"]
        if path.startswith(_STREETS) and (wait := self._tile_rate.wait(client_of(request))):
            return _too_many(wait)
        if not path.startswith((API, "/metrics", _CONFIG)):
            return None
        try:
            owner = request.state.owner = None if path in KEYLESS else self._keys.owner(request)
        except HTTPException as refusal:
            return problem(refusal.status_code, refusal.detail, refusal.headers)
        if path == _CONFIG:
            return None
        strangers = self._keys.guesses.strangers
        if wait := self._rate.wait(owner) if owner else strangers.wait(client_of(request)):
            return _too_many(wait)
        if owner is None and path not in KEYLESS:
            return unauthorized("Send a valid API key, as Authorization: Bearer KEY.")
        return None


def _too_many(wait: float) -> Response:
    return problem(429, "Too many requests. Slow down.", {"Retry-After": str(math.ceil(wait))})


def _is_same_origin(request: HTTPConnection, origin: str, host: str) -> bool:
    if origin.partition("://")[2] == host:
        return True
    try:
        page, served = urlsplit(origin), urlsplit(f"//{host}")
        ports = (None, page.port or {"http": 80, "https": 443}.get(page.scheme))
        may_be_our_port = served.port in ports
    except ValueError:
        return False
    if not page.hostname or page.hostname != served.hostname:
        return False
    # A proxy may drop or change the port in Host. Over TLS and on loopback, the browser tells.
    site = request.headers.get("sec-fetch-site")
    return site == "same-origin" if site else may_be_our_port


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _past(most: int) -> str:
    return f"The request is larger than the limit of {most:,} bytes."


def _too_large(request: HTTPConnection, most: int) -> Response | None:
    length = request.headers.get("content-length", "")
    return problem(413, _past(most)) if length.isdecimal() and int(length) > most else None


def _up_to(most: int, receive: Receive) -> Receive:
    """Counts the bytes as they come, for a body that does not state its length."""
    received = 0

    async def counted() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > most:
            raise HTTPException(413, _past(most))
        return message

    return counted
