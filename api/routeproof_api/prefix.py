"""Serving under a path such as /routes, behind a proxy.

The prefix is taken off here, so that the guard and the routes see one and the same path. ASGI's
`root_path` is left empty, since Starlette would take it off a second time.
"""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from routeproof_api.replies import problem
from routeproof_store.settings import Settings, path_prefix

_OUR_FOLDERS = re.compile(r"/(api/v1|static|streets|jobs)(/|$)|/(api|docs|compare|metrics|sheet)$")


def prefix_of(request: HTTPConnection) -> str:
    """What the client's addresses have before our paths: nothing, or such as `/routes`."""
    prefix: str = request.state.prefix
    return prefix


class Prefix:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._prefix = settings.root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        try:
            # The header is believed from anyone: it changes only the reply to its sender.
            prefix = self._prefix or path_prefix(Headers(scope=scope).get("x-forwarded-prefix", ""))
        except ValueError as error:
            refusal = problem(400, f"X-Forwarded-Prefix: {error}.", field="X-Forwarded-Prefix")
            await refusal(scope, receive, send)
            return
        scope.setdefault("state", {})["prefix"] = prefix
        # A prefix that looks like one of our paths can be taken off only by the proxy.
        if f"{scope['path']}/".startswith(f"{prefix}/") and not _OUR_FOLDERS.match(prefix):
            scope["path"] = scope["path"].removeprefix(prefix) or "/"

        async def answer(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if location := headers.get("location"):
                    # With no host or scheme, which behind a proxy we cannot know.
                    target = urlsplit(location)._replace(scheme="", netloc="")
                    headers["Location"] = prefix + target.geturl()
            await send(message)

        await self._app(scope, receive, answer)
