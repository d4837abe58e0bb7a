"""From an upload to an instance: read, edited, and given its roads."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats import Reading, TableError
from routeproof.formats.contacts import kind_of
from routeproof.formats.doubtful_positions import position_warnings
from routeproof.formats.edits import edited, read_edits
from routeproof.formats.questions import faulty_rows, vehicle_layout
from routeproof.model.instance import Instance
from routeproof_api.bodies import Upload
from routeproof_api.context import Parts, known_id
from routeproof_store import instances
from routeproof_store.errors import NotFound
from routeproof_store.views import Json, instance_facts, instance_stops


def as_read(service: Parts, owner: str, upload: Upload) -> Reading:
    """Before any edits and roads."""
    if (instance_id := upload.value("instance_id")) is None:
        return upload.read()
    if others := sorted(upload.fields.keys() - {"instance_id", "edits"}):
        raise InputError(f"instance_id takes edits, and not {others[0]}.", field=others[0])
    try:
        with service.database.reading() as connection:
            stored = instances.load(connection, owner, known_id(instance_id, "instance"))
    except NotFound:
        raise NotFound("instance", field="instance_id") from None
    # Roads would change the units, in which the options of its jobs are given.
    return Reading(stored, "json", wants_roads=stored.roads is not None)


def completed(service: Parts, upload: Upload, reading: Reading) -> Reading:
    """Call it within `service.roads.run`."""
    if (edits := upload.value("edits")) is None:
        return service.roads.added_to(reading)
    return edited(reading, read_edits(edits), service.roads.added_to)


def previewed(upload: Upload, reading: Reading) -> Json:
    table = {**asdict(reading.table), "candidates": {}} if reading.table else None
    has_vehicles = reading.instance.fleet and (reading.table or "fleet" in upload.fields)
    return {
        **_drawn(reading.instance),
        "format": reading.format,
        "table": table,
        "vehicle_table": _vehicle_table(upload, None) if has_vehicles else None,
    }


def aids_to_mending(upload: Upload, error: InputError, reading: Reading | None) -> Json:
    """Further fields for a refusal. `reading` is there if the file itself could be read."""
    if reading:
        return {} if "edits" in upload.fields else {"stops": previewed(upload, reading)}
    aids: Json = {}
    if "fleet" in upload.fields or error.field in ("fleet", "columns"):
        aids["vehicle_table"] = _vehicle_table(upload, error)
    if isinstance(error, TableError):
        aids["rows"] = faulty_rows(upload.stops(), upload.value("encoding"), error)
    if error.field == "depot":
        # Any depot will do for reading the other stops, so that the real one can be pointed at.
        with suppress(InputError):
            placed = replace(upload, fields=upload.fields | {"depot": b"0, 0"})
            aids["stops"] = _drawn(placed.read().instance) | {"depots": [], "warnings": []}
    return aids


def _drawn(instance: Instance) -> Json:
    headings = dict.fromkeys(heading for stop in instance.stops for heading, _ in stop.details)
    kinds = {heading: kind_of(heading) for heading in headings}
    doubts = " ".join(position_warnings(instance, is_surely_plane=True))
    strays = [stop.id for stop in instance.stops if f"{stop.id!r:.60}" in doubts]
    drawn = {**instance_facts(instance), **instance_stops(instance)}
    return {**drawn, "detail_kinds": kinds, "far_from_others": strays}


def _vehicle_table(upload: Upload, error: InputError | None) -> dict[str, Any] | None:
    is_apart = "fleet" in upload.fields
    try:
        data = upload.fields["fleet"] if is_apart else upload.stops()
        choices = upload.value("encoding"), upload.value("columns") or {}
    except InputError:
        return None
    return vehicle_layout(data, *choices, error, is_apart=is_apart)
