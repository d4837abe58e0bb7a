"""The parts of the OpenAPI document that FastAPI cannot see, since we read bodies ourselves."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from routeproof_api import bodies, edit_schemas, schemas, sheet_schemas
from routeproof_api.address_schemas import AddressRequest
from routeproof_api.guard import API, KEYLESS
from routeproof_api.replies import PROBLEM

_REQUESTS = (
    AddressRequest,
    schemas.JobRequest,
    schemas.Renaming,
    schemas.Extension,
    schemas.Rotation,
    schemas.SignIn,
    schemas.Problem,
    edit_schemas.PlanRequest,
    edit_schemas.PlanWithOptions,
    sheet_schemas.LinkRequest,
    sheet_schemas.Departure,
)
_ANYWHERE = {
    "401": "No valid key.",
    "403": "A foreign Host or Origin.",
    "429": "Too many requests, wrong keys, queued jobs or streams. See Retry-After.",
    "503": "The database is away, or its disk is full. See Retry-After.",
}
_WITH_A_BODY = {
    "400": "The form is broken.",
    "413": "The body is too large.",
    "502": "Road distances or addresses could not be fetched. While they are waited for, 503.",
}
_EXAMPLE = {
    "name": "Monday",
    "capacity": 30,
    "depot": {"id": "DC", "x": 50, "y": 50},
    "customers": [
        {"id": "Mill Lane", "x": 12, "y": 80, "demand": 14.5},
        {"id": "Harbour", "x": 70, "y": 15, "demand": 20},
        {"id": "School", "x": 25, "y": 60, "demand": 9},
    ],
}


def _reference(name: str) -> dict[str, Any]:
    return {"$ref": f"#/components/schemas/{name}"}


def json_body(model: type, example: Any, *, is_required: bool = True) -> dict[str, Any]:
    content = {"application/json": {"schema": _reference(model.__name__), "example": example}}
    return {"requestBody": {"required": is_required, "content": content}}


def _upload_body() -> dict[str, Any]:
    file = {"type": "string", "format": "binary", "contentMediaType": "application/octet-stream"}
    properties = {
        name: file if name in bodies.FILES and name != "text" else {"type": "string"}
        for name in bodies.FIELDS
    }
    body = json_body(schemas.NativeInstance, _EXAMPLE)
    form = {"schema": {"type": "object", "properties": properties}}
    body["requestBody"]["content"]["multipart/form-data"] = form
    return body


UPLOAD_BODY = _upload_body()
PLAN_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
JOB_BODY = json_body(schemas.JobRequest, {"instance": _EXAMPLE, "options": {"variant": "open"}})


def refusal(description: str) -> dict[str, Any]:
    return {"description": description, "content": {PROBLEM: {"schema": _reference("Problem")}}}


def _event(name: str, model: type) -> dict[str, Any]:
    data = {
        "type": "string",
        "contentMediaType": "application/json",
        "contentSchema": _reference(model.__name__),
    }
    properties = {"event": {"const": name}, "id": {"type": "string"}, "data": data}
    return {
        "title": f"{name.title()}Event",
        "type": "object",
        "properties": properties,
        "required": ["event", "data"],
    }


_EVENTS = {"bound": schemas.Bound, "solution": schemas.PlanAt, "state": schemas.JobSummary}
EVENT_STREAM = {
    "description": "Each event's data is JSON: "
    + ", ".join(f"a `{model.__name__}` for `{name}`" for name, model in _EVENTS.items())
    + ". The schema `Event` describes one event.",
    # Client generators take the schema for that of the whole body, and checkers for an event's.
    "content": {
        "text/event-stream": {"schema": {"anyOf": [_reference("Event"), {"type": "string"}]}}
    },
}


def _webhooks() -> dict[str, Any]:
    headers = {
        "webhook-id": "The same for every try of one message.",
        "webhook-timestamp": "Of this try, in seconds since 1970.",
        "webhook-signature": "Standard Webhooks `v1` signatures, separated by spaces.",
    }
    content = {"application/json": {"schema": _reference("WebhookMessage")}}
    operation = {
        "operationId": "job_ended",
        "tags": ["Webhooks"],
        "summary": "A job has ended",
        "description": "Posted to the job's `webhook_url` each time that it ends.",
        "parameters": [
            {
                "name": name,
                "in": "header",
                "required": True,
                "description": text,
                "schema": {"type": "string"},
            }
            for name, text in headers.items()
        ],
        "requestBody": {"required": True, "content": content},
        "responses": {
            "2XX": {"description": "Delivered."},
            "410": {"description": "Not wanted. The message is not sent again."},
            "default": {"description": "Sent again later, and not before any Retry-After."},
        },
    }
    return {"job_ended": {"post": operation}}


def document(app: FastAPI) -> dict[str, Any]:
    made = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    components = made["components"]
    for model in _REQUESTS:
        schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
        components["schemas"] |= {**schema.pop("$defs", {}), model.__name__: schema}
    message = schemas.WebhookMessage.model_json_schema(ref_template="#/components/schemas/{model}")
    del message["$defs"]  # The routes' replies have brought them.
    events = {"oneOf": [_event(name, model) for name, model in _EVENTS.items()]}
    components["schemas"] |= {"WebhookMessage": message, "Event": events}
    made["webhooks"] = _webhooks()
    for unused in ("HTTPValidationError", "ValidationError"):
        del components["schemas"][unused]
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in made["paths"].items():
        if path.startswith(API):
            for operation in operations.values():
                _complete(path, operation, app.state.parts.keys.are_required)
    return made


def _complete(path: str, operation: dict[str, Any], needs_key: bool) -> None:
    refusals = dict(_ANYWHERE)
    if "requestBody" in operation:
        refusals |= _WITH_A_BODY
    if "requestBody" in operation or "parameters" in operation:
        refusals["422"] = "The input is wrong. The document names the place and the cause."
    if "{" in path:
        refusals["404"] = "There is no such thing, or it is another key's."
    operation["responses"] |= {status: refusal(text) for status, text in refusals.items()}
    if needs_key and path not in KEYLESS:
        operation["security"] = [{"key": []}]
