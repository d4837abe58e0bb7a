"""The formats that plans and instances are written in. A new one needs a function and a line."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.presentation import Presentation
from routeproof.model.instance import Instance
from routeproof.model.observer import Bounds
from routeproof.model.result import Result
from routeproof.model.road_use import refuse_wrong_roads


@dataclass(frozen=True)
class Format:
    """`writer` is "module:function" within this package, imported when it is first used."""

    media_type: str
    extension: str
    writer: str
    is_presented: bool = False
    """Whether the writer takes a Presentation after the instance and the result."""
    draws_roads: bool = False
    """Whether it uses the Presentation's paths."""


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

SOLUTION_FORMATS = {
    "json": Format("application/json", ".json", "writing:write_result"),
    "csv": Format("text/csv; charset=utf-8", ".csv", "sheets:write_plan_csv"),
    "xlsx": Format(_XLSX, ".xlsx", "handouts.workbook:write_plan_xlsx", is_presented=True),
    "sol": Format("text/plain; charset=utf-8", ".sol", "tsplib_writing:write_sol"),
    "geojson": Format(
        "application/geo+json",
        ".geojson",
        "geojson:write_plan_geojson",
        is_presented=True,
        draws_roads=True,
    ),
    "vroom": Format("application/json", ".vroom.json", "vroom_reply:write_reply"),
    "html": Format(
        "text/html; charset=utf-8",
        ".html",
        "handouts.report:write_report",
        is_presented=True,
        draws_roads=True,
    ),
    "gpx": Format(
        "application/gpx+xml", ".gpx", "handouts.gpx:write_gpx", is_presented=True, draws_roads=True
    ),
}

INSTANCE_FORMATS = {
    "json": Format("application/json", ".json", "native:write_native"),
    "vrp": Format("text/plain; charset=utf-8", ".vrp", "tsplib_writing:write_vrp"),
    "vroom": Format("application/json", ".vroom.json", "vroom_writing:write_request"),
    "csv": Format("text/csv; charset=utf-8", ".csv", "table_writing:write_stops_csv"),
    "xlsx": Format(_XLSX, ".xlsx", "table_writing:write_workbook"),
}


def write_solution(
    instance: Instance,
    result: Result,
    format: str = "json",
    *,
    bounds: Sequence[Bounds] = (),
    presentation: Presentation | None = None,
) -> bytes:
    """The result in one of SOLUTION_FORMATS, or an InputError if that format cannot hold it.

    The HTML report plots `bounds`, the history of the search, where it is given.
    """
    if solution_format(format).is_presented:
        shown = presentation or Presentation()
        shown = replace(shown, bounds=bounds or shown.bounds)
        return _write(SOLUTION_FORMATS, format, instance, result, shown)
    return _write(SOLUTION_FORMATS, format, instance, result)


def solution_format(name: str) -> Format:
    return _named(SOLUTION_FORMATS, name)


def write_instance(instance: Instance, format: str = "json") -> bytes:
    """The instance in one of INSTANCE_FORMATS, or an InputError if that format cannot hold it."""
    if instance.roads and format != "json":
        refuse_wrong_roads(instance)  # Only JSON remembers that they must be fetched again.
    return _write(INSTANCE_FORMATS, format, instance)


def format_of(filename: str, formats: dict[str, Format]) -> str:
    """The format that a file's extension stands for."""
    fitting = [name for name in formats if filename.lower().endswith(formats[name].extension)]
    if not fitting:
        known = ", ".join(format.extension for format in formats.values())
        raise InputError(f"The name {filename} must end in one of {known}.", field="format")
    return max(fitting, key=lambda name: len(formats[name].extension))


def write_result(instance: Instance, result: Result) -> bytes:
    """The result, with the details of each stop that has any, by its id."""
    details = {stop.id: dict(stop.details) for stop in instance.stops if stop.details}
    return json_bytes(result.to_dict() | ({"details": details} if details else {}))


def json_bytes(values: Any) -> bytes:
    return (json.dumps(values, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def json_lines(values: dict[str, Any], lists: Sequence[str]) -> bytes:
    """JSON with a line for each field, and for each item of the `lists` among them."""
    lines = []
    for name, value in values.items():
        if name in lists:
            items = ",\n    ".join(json.dumps(item, ensure_ascii=False) for item in value)
            lines.append(f'  "{name}": [\n    {items}\n  ]')
        else:
            lines.append(f'  "{name}": {json.dumps(value, ensure_ascii=False)}')
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _named(formats: dict[str, Format], name: str) -> Format:
    if name not in formats:
        known = ", ".join(formats)
        raise InputError(f"format must be one of {known}, not {name!r:.40}.", field="format")
    return formats[name]


def _write(formats: dict[str, Format], name: str, *what: Any) -> bytes:
    module, function = _named(formats, name).writer.split(":")
    return bytes(getattr(import_module(f"{__package__}.{module}"), function)(*what))
