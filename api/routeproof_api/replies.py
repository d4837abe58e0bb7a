"""JSON replies, downloads, and errors as RFC 9457 problem documents."""

import json
import logging
import math
import re
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from routeproof.errors import InputError
from routeproof.formats import ColumnError, TableError
from routeproof.formats.addresses.matches import AddressError, GeocoderError
from routeproof.formats.osrm import RoadServiceError
from routeproof_api.addresses import StillLookingUp, about_addresses
from routeproof_store.database import UNREACHABLE
from routeproof_store.errors import Conflict, NotFound, QueueFull
from routeproof_store.logs import first_line
from routeproof_store.trouble import Trouble, trouble_of

log = logging.getLogger(__name__)

PROBLEM = "application/problem+json"


def as_json(content: Any) -> str:
    # ASCII, because an error may quote input that is not valid Unicode.
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


class Reply(Response):
    media_type = "application/json"

    def render(self, content: Any) -> bytes:
        return as_json(content).encode()


def problem(
    status: int, detail: str, headers: Mapping[str, str] | None = None, **more: Any
) -> Response:
    head = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    document = {**head, "detail": detail, "field": None, "line": None, **more}
    return Reply(document, status, headers, PROBLEM)


def download(content: bytes, media_type: str, name: str, extension: str) -> Response:
    """An attachment named after the instance, whatever characters that name holds."""
    stem = re.sub(r"[^\w.-]+", "-", name).strip("-.")[:80] or "routes"
    plain = re.sub(r"[^\w.-]", "_", stem, flags=re.ASCII) + extension
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(stem + extension)}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def first_error(errors: Any, skip: int = 0) -> InputError:
    """The first of Pydantic's errors, in our words. `skip` drops the start of its place."""
    error = errors[0]
    field = ".".join(part for part in error["loc"][skip:] if isinstance(part, str))[:100]
    if error["type"] == "extra_forbidden":
        return InputError(f"{field} is not a field of this request.", field=field)
    if error["type"] == "missing":
        return InputError(f"{field} is missing.", field=field)
    return InputError(f"{field or 'The request'}: {error['msg']}.", field=field or None)


def handle_errors(app: FastAPI) -> None:
    expected = (HTTPException, RequestValidationError, InputError, ClientDisconnect)
    for kind in (*expected, NotFound, Conflict, QueueFull, StillLookingUp, *UNREACHABLE):
        app.add_exception_handler(kind, _as_problem)
    app.add_exception_handler(OSError, _no_room_for_upload)


async def _no_room_for_upload(request: Request, error: Exception) -> Response:
    """A large upload passes through a temporary file."""
    if trouble_of(error) not in (Trouble.FULL, Trouble.WRITE_FAILED):
        raise error
    log.warning("A temporary file cannot be written.", extra={"cause": first_line(error)})
    detail = "The upload cannot be taken: the server's disk for temporary files is full."
    return problem(503, detail, {"Retry-After": "30"})


def refused(error: InputError, **more: Any) -> Response:
    if isinstance(error, RoadServiceError | GeocoderError):
        return problem(502, str(error), **more)
    return problem(422, str(error), **about_input(error), **more)


def about_input(error: InputError) -> dict[str, Any]:
    about: dict[str, Any] = {"field": error.field, "line": error.line}
    about["errors"] = [{"detail": str(e), "field": e.field, "line": e.line} for e in error.each()]
    if isinstance(error, TableError):
        candidates = error.candidates if isinstance(error, ColumnError) else {}
        about["table"] = {**asdict(error.table), "candidates": candidates}
    return about | (about_addresses(error) if isinstance(error, AddressError) else {})


async def _as_problem(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = first_error(error.errors(), skip=1)
    match error:
        case StillLookingUp():
            retry = {"Retry-After": str(max(1, math.ceil(error.pause)))}
            return problem(503, str(error), retry, **about_addresses(error.error))
        case InputError():
            return refused(error)
        case HTTPException():
            return problem(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return problem(400, "The request broke off.")
        case NotFound():
            return problem(404, str(error), field=error.field)
        case Conflict():
            return problem(409, str(error))
        case QueueFull():
            return problem(429, str(error), {"Retry-After": "10"})
    trouble = trouble_of(error)
    log.warning("The database %s.", trouble.value, extra={"cause": first_line(error)})
    if trouble in (Trouble.AWAY, Trouble.LOCKED):
        when, seconds = "shortly", "2"
    else:
        when, seconds = "once the operator has seen to it", "30"
    detail = f"The database {trouble.value}. Try again {when}."
    return problem(503, detail, {"Retry-After": seconds})
