"""Routeproof's own JSON form of an instance."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.formats.json_values import as_object
from routeproof.formats.native_reading import json_matrix as json_matrix
from routeproof.formats.native_reading import native_draft as native_draft
from routeproof.formats.writing import json_lines
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.matrices import MATRICES
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.validation import DEFAULTS


def from_native(values: dict[str, Any]) -> Instance:
    """The instance that these plain JSON values describe."""
    return native_draft(as_object(values, "The instance")).instance()


def to_native(instance: Instance) -> dict[str, Any]:
    """Plain JSON values from which `from_native` builds the same instance."""
    values: dict[str, Any] = {"name": instance.name}
    for name in (*UNIT_FIELDS, *DEFAULTS):
        if (value := getattr(instance, name)) is not None:
            values[name] = _plain(value)
    for name in ("capacities", "vehicle_ids", "shift"):
        if (value := getattr(instance, name)) is not None:
            values[name] = list(value)
    if request := instance.vroom:
        descriptions = list(request.vehicle_descriptions)
        values["vroom"] = {**asdict(request), "vehicle_descriptions": descriptions}
    if instance.roads:
        values["roads"] = instance.roads.to_dict()
    depots = [_stop_values(depot) for depot in instance.depots]
    for depot in depots:
        del depot["demand"]
    values |= {"depots": depots} if instance.other_depots else {"depot": depots[0]}
    if instance.fleet:
        values["fleet"] = [_type_values(vehicles) for vehicles in instance.fleet]
    values["customers"] = [_stop_values(customer) for customer in instance.customers]
    for name in MATRICES:
        if (matrix := getattr(instance, name)) is not None:
            values[name] = _rows(matrix)
    if instance.warnings:
        values["warnings"] = list(instance.warnings)
    return values


def write_native(instance: Instance) -> bytes:
    """JSON with a line for each stop and for each row of a matrix."""
    return json_lines(to_native(instance), ("depots", "fleet", "customers", *MATRICES))


def _stop_values(stop: Stop) -> dict[str, Any]:
    return _set_values(stop, always="demand")


def _type_values(vehicles: Vehicles) -> dict[str, Any]:
    return _set_values(vehicles, always="count")


def _set_values(record: Stop | Vehicles, always: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if isinstance(value, np.ndarray):
            values[field.name] = _rows(value)
        elif field.name == always or value != field.default:
            values[field.name] = _plain(value)
    if values.pop("details", None):
        values["details"] = dict(record.details)
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return dict(value) if isinstance(value, dict) else value


def _rows(matrix: Floats) -> list[list[float | None]]:
    forbidden = np.isinf(matrix)
    finite = np.where(forbidden, 0, matrix)
    whole = np.array_equal(finite, np.floor(finite))
    rows: list[list[float | None]] = (finite.astype(np.int64) if whole else finite).tolist()
    for tail, head in np.argwhere(forbidden).tolist():
        rows[tail][head] = None
    return rows
