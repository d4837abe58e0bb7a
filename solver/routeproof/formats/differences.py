"""Whether two instances are one problem, however each of them puts it."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from routeproof.model.amounts import Quantity, by_name
from routeproof.model.fleet import LIMITS, PLAIN, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.windows import Window

_OF_VEHICLES = ("capacity", "shift", "fixed_cost", *LIMITS)
_OF_CUSTOMERS = ("penalty", "late_cost")
_NO_BEARING = ("id", "details", "name", "warnings", "vehicle_ids", "vroom", "roads")
_PARTS = ("depot", "other_depots", "customers", "fleet")
_USUAL = {"rounding": "exact", "speed": 1, "variant": "closed"}
_PRECISION = 1e-14
"""A workbook keeps 15 or 16 digits."""


def differences(one: Instance, other: Instance) -> list[str]:
    """The names of the fields in which they differ."""
    ours, theirs = _meaning(one), _meaning(other)
    names = [name for name in ours if not _is_same(ours[name], theirs[name])]
    if len(vehicle_types(one)) != len(vehicle_types(other)) or (one.fleet and not other.fleet):
        names = [name for name in names if not name.startswith("fleet.")]
        names.append("fleet" if one.fleet else "depots at which no vehicle starts")
    prefix = "" if one.fleet else "fleet."
    return list(dict.fromkeys(name.removeprefix(prefix) for name in names))


def vehicle_types(instance: Instance) -> list[Vehicles]:
    """With the instance's defaults filled in."""
    return [_filled(each, instance, _OF_VEHICLES) for each in instance.fleet or [PLAIN]]


def customers_with_defaults(instance: Instance) -> list[Stop]:
    return [_filled(customer, instance, _OF_CUSTOMERS) for customer in instance.customers]


def _filled(record: Any, instance: Instance, names: tuple[str, ...]) -> Any:
    unset = {name: getattr(instance, name) for name in names if getattr(record, name) is None}
    return (
        replace(record, **unset) if any(value is not None for value in unset.values()) else record
    )


def _meaning(instance: Instance) -> dict[str, Any]:
    skipped = (*_NO_BEARING, *_PARTS, *_OF_VEHICLES, *_OF_CUSTOMERS)
    values = {f.name: getattr(instance, f.name) for f in fields(instance) if f.name not in skipped}
    values |= {name: values[name] or usual for name, usual in _USUAL.items()}
    if instance.speed_kmh:
        values["time_unit"] = instance.time_unit or "min"
    if instance.depot.lat is not None and instance.distances is None:
        values["distance_unit"] = instance.distance_unit or "km"
    # It converts nothing, and a table keeps only the units that it knows.
    del values["load_unit"]
    values["depots"] = len(instance.depots)
    stops = [*instance.depots, *customers_with_defaults(instance)]
    for prefix, records in (("", stops), ("fleet.", vehicle_types(instance))):
        for name in (f.name for f in fields(records[0]) if f.name not in _NO_BEARING):
            values[prefix + name] = [_plain(instance, name, getattr(r, name)) for r in records]
    return values


def _plain(instance: Instance, name: str, value: Any) -> Any:
    if name in ("demand", "pickup", "capacity"):
        return _amounts(instance, value, math.inf if name == "capacity" else 0.0)
    if name in ("windows", "shift"):
        return _windows([value] if value and name == "shift" else value or ())
    if name in ("start", "end") and isinstance(value, str):
        return [depot.id for depot in instance.depots].index(value)
    return value


def _amounts(instance: Instance, quantity: Quantity | None, missing: float) -> Any:
    """One load needs no name."""
    names = sorted(instance.load_names)
    amounts = [by_name(quantity).get(name, missing) for name in names]
    return amounts if len(names) == 1 else dict(zip(names, amounts, strict=True))


def _windows(windows: Any) -> list[Window]:
    closed = {(opens or 0.0, math.inf if closes is None else closes) for opens, closes in windows}
    return [] if (0.0, math.inf) in closed else sorted(closed)


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.shape(one) == np.shape(other) and np.allclose(one, other, _PRECISION, 0)
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_is_same(one[k], other[k]) for k in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    are_numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return math.isclose(one, other, rel_tol=_PRECISION) if are_numbers else bool(one == other)
