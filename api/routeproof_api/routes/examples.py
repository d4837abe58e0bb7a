"""The examples to start from."""

from dataclasses import replace

from fastapi import APIRouter, Response

import routeproof_examples
from routeproof.formats import read_bytes, to_native
from routeproof_api import schemas
from routeproof_api.replies import Reply, download
from routeproof_examples.town.own_roads import tied_to_town
from routeproof_store.errors import NotFound

router = APIRouter(tags=["Instances"])

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_BINARY = {"schema": {"type": "string", "format": "binary"}}


@router.get("/examples", response_model=schemas.Listing[schemas.Example])
def list_examples() -> Response:
    """Generated instances, each with the options that suit it."""
    items = [
        {"id": e.key, "title": e.title, "description": e.description, "options": dict(e.options)}
        for e in routeproof_examples.catalogue()
    ]
    return Reply({"items": items, "next": None})


@router.get("/examples/{example_id}", response_model=schemas.NativeInstance)
def read_example(example_id: str) -> Response:
    for example in routeproof_examples.catalogue():
        if example.key == example_id:
            fleet = example.fleet.read_bytes() if example.fleet else None
            instance = read_bytes(
                example.path.read_bytes(), example.path.name, fleet=fleet
            ).instance
            if fleet:
                instance = replace(instance, name=example.title, warnings=())
            return Reply(to_native(tied_to_town(instance)))
    raise NotFound("example")


@router.get(
    "/template", response_class=Response, responses={200: {"content": {_WORKBOOK: _BINARY}}}
)
def download_template() -> Response:
    """A workbook with the first example's stops and vehicles, to replace with your own."""
    from routeproof_examples.town.template import template

    return download(template(), _WORKBOOK, "stops", ".xlsx")
