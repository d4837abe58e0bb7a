"""The parts of the OpenAPI document that FastAPI cannot see, since we read bodies ourselves."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from routeproof_api import bodies, schemas
from routeproof_api.guard import API
from routeproof_api.replies import PROBLEM

_REQUESTS = (schemas.JobRequest, schemas.Extension, schemas.SignIn, schemas.Problem)
_ANYWHERE = {
    "401": "No valid key.",
    "403": "A foreign Host or Origin.",
    "429": "Too many requests, queued jobs or streams. See Retry-After.",
    "503": "The database is away. See Retry-After.",
}
_WITH_A_BODY = {
    "400": "The form is broken.",
    "413": "The body is too large.",
    "502": "Road distances could not be fetched.",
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


def json_body(model: type, example: Any) -> dict[str, Any]:
    content = {"application/json": {"schema": _reference(model.__name__), "example": example}}
    return {"requestBody": {"required": True, "content": content}}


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
JOB_BODY = json_body(schemas.JobRequest, {"instance": _EXAMPLE, "options": {"variant": "open"}})


def refusal(description: str) -> dict[str, Any]:
    return {"description": description, "content": {PROBLEM: {"schema": _reference("Problem")}}}


def document(app: FastAPI) -> dict[str, Any]:
    made = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    components = made["components"]
    for model in _REQUESTS:
        schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
        components["schemas"] |= {**schema.pop("$defs", {}), model.__name__: schema}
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
    if needs_key and not path.endswith("/session"):
        operation["security"] = [{"key": []}]
