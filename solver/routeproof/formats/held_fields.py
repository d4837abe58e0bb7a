"""What an instance states that a format cannot hold, so that writing never changes a problem."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields, replace

import numpy as np

from routeproof.errors import InputError
from routeproof.model.fleet import LIMITS, PLAIN, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.limits import MAX_FLEET

_IN_EVERY_FORMAT = {
    *("id", "name", "x", "y", "lat", "lon", "demand", "capacity", "service_time", "distances"),
    *("other_depots", "fleet", "count", "vehicles", "variant", "rounding"),
    # These state no rule.
    *("details", "warnings", "vehicle_ids", "vroom", "time_unit", "distance_unit", "load_unit"),
    "roads",
}


def fields_beyond(instance: Instance, held: Collection[str]) -> list[str]:
    """Those that are set and not `held`. So a new field is refused until a writer takes it."""
    records: list[Instance | Stop | Vehicles] = [instance, *instance.customers]
    records += instance.fleet or ()
    found = (
        field.name
        for record in records
        for field in fields(record)
        if field.default is not MISSING and field.name not in _IN_EVERY_FORMAT
        if field.name not in held and _differs(getattr(record, field.name), field.default)
    )
    return list(dict.fromkeys(found))


def _differs(value: object, default: object) -> bool:
    return isinstance(value, np.ndarray) or value != default


def refuse_losses(noun: str, fields_lost: Iterable[str], others: Mapping[str, object]) -> None:
    """`others` says of each further thing whether it would be lost."""
    if names := [*fields_lost, *(name for name, is_lost in others.items() if is_lost)]:
        raise InputError(f"{noun} cannot hold {', '.join(names)}. Use JSON.", field="format")


def settled_types(instance: Instance) -> list[Vehicles]:
    """Each with what it takes from the instance, and a number for its count."""
    most = len(instance.customers)
    if isinstance(instance.vehicles, int):
        most = min(most, instance.vehicles)
    types = []
    for each in (each for each in instance.fleet or [PLAIN] if each.count):
        names = ("capacity", "shift", "fixed_cost", *LIMITS)
        taken = {name: getattr(instance, name) for name in names if getattr(each, name) is None}
        count = most if each.count == "unlimited" else min(most, each.count)
        types.append(replace(each, count=count, **taken))
    return types


def fleet_losses(instance: Instance, types: list[Vehicles]) -> dict[str, bool]:
    """For a format that lists vehicles one by one."""
    listed, total = sum(int(each.count) for each in types), instance.vehicles
    return {
        "a limit on the vehicles of all types together": isinstance(total, int)
        and total < min(listed, len(instance.customers)),
        f"more than {MAX_FLEET:,} vehicles": listed > MAX_FLEET,
    }
