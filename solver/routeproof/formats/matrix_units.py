"""Brings matrices from another file, sheet or server into one set of units with the stops."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from routeproof.model.doubts import BARE_HOURS, SAY_THE_UNIT
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.units import convert
from routeproof.model.windows import Window

_WORDS = {"m": "metres", "km": "km", "mi": "miles", "s": "seconds", "min": "minutes", "h": "hours"}
_TIME_LIMITS = ("max_route_length", "max_driving_time", "max_duration")
_MINUTES_IN_A_DAY = 1440


def in_one_unit(
    instance: Instance, units: Mapping[str, str | None], *, keep_time_unit: bool
) -> Instance:
    """`units` has each kind of matrix that was added, with the unit that its source states.

    A unit that the instance declares stays in force, and the matrix is converted. Without
    `keep_time_unit`, its time unit only came from a column's heading, and gives way to the
    unit of the durations.
    """
    changes: dict[str, Any] = {}
    remarks, doubts = [], []
    if (unit := units.get("distances")) and instance.distances is not None:
        wanted = instance.distance_unit or unit
        changes |= {"distances": convert(instance.distances, unit, wanted), "distance_unit": wanted}
        remarks.append(f"Distances are {_in_words(unit, wanted)}.")
        if instance.distance_unit is None and (named := _measured_by_distance(instance)):
            remarks.append(f"These count in {_WORDS[wanted]} too: {', '.join(named)}.")
    elif "distances" in units and instance.distance_unit:
        taken = _WORDS[instance.distance_unit]
        remarks.append(f"The distances state no unit, and are taken as {taken}.")
    own = instance.time_unit
    if (unit := units.get("durations")) and instance.durations is not None:
        wanted = own if own and keep_time_unit else unit
        changes |= {"durations": convert(instance.durations, unit, wanted), "time_unit": wanted}
        remarks.append(f"Durations are {_in_words(unit, wanted)}.")
        if own in (None, wanted):
            hours = ", windows, the shift" * instance.has_hours
            hours += ", the vehicles' times" * bool(instance.fleet)
            times = f"Service times, deadlines{hours} and max_route_length"
            remarks.append(f"{times} count in {_WORDS[wanted]} too.")
        else:
            changes["customers"] = tuple(_retimed(stop, own, unit) for stop in instance.customers)
            changes["shift"] = instance.shift and _converted(instance.shift, own, unit)
            if instance.fleet:
                changes["fleet"] = tuple(_retimed_type(each, own, unit) for each in instance.fleet)
            also = (
                " and the vehicles'" if instance.fleet else " and the shift" * bool(instance.shift)
            )
            remarks.append(
                f"The stops' times{also} are converted from {_WORDS[str(own)]}, and "
                f"max_route_length counts in {_WORDS[unit]} too."
            )
            if instance.fleet or any(stop.deadline is not None for stop in instance.customers):
                remarks.append("So do the options max_driving_time, max_duration and late_cost.")
        if own is None and unit == "s":
            doubts += _doubt_about_seconds(instance)
    elif "durations" in units and own:
        remarks.append(f"The durations state no unit, and are taken as {_WORDS[own]}.")
    if not remarks:
        return instance
    return replace(instance, **changes, warnings=(*instance.warnings, " ".join(remarks), *doubts))


def _measured_by_distance(instance: Instance) -> list[str]:
    """The fields that are set, and whose numbers mean something else in another unit of length."""
    fleet = instance.fleet or ()
    holders = (instance, *fleet, *instance.customers)
    names = [
        name
        for name in ("max_distance", "fixed_cost", "penalty", "late_cost")
        if any(getattr(holder, name, None) not in (None, 0, "auto") for holder in holders)
    ]
    names += ["distance_cost"] * any(vehicles.distance_cost != 1 for vehicles in fleet)
    return names + ["the types' own distances"] * any(v.distances is not None for v in fleet)


def _doubt_about_seconds(instance: Instance) -> list[str]:
    windows = [
        instance.shift or (),
        *(vehicles.shift or () for vehicles in instance.fleet or ()),
        *(w for stop in instance.customers for w in stop.windows or ()),
    ]
    latest = max((side or 0 for window in windows for side in window), default=0)
    if not 0 < latest <= _MINUTES_IN_A_DAY:
        return []
    return [
        f"{BARE_HOURS}, and are read as seconds. They go up to {latest:g}, so they do not look "
        f"like seconds. {SAY_THE_UNIT}"
    ]


def _in_words(unit: str, wanted: str) -> str:
    converted = f", converted from {_WORDS[unit]}" if unit != wanted else ""
    return f"in {_WORDS[wanted]}{converted}"


def _retimed(stop: Stop, unit: str | None, wanted: str) -> Stop:
    deadline = None if stop.deadline is None else convert(stop.deadline, unit, wanted)
    windows = stop.windows and tuple(_converted(window, unit, wanted) for window in stop.windows)
    service_time = convert(stop.service_time, unit, wanted)
    # A cost per unit of time converts the other way.
    late_cost = stop.late_cost and convert(stop.late_cost, wanted, unit)
    return replace(
        stop, service_time=service_time, deadline=deadline, windows=windows, late_cost=late_cost
    )


def _retimed_type(vehicles: Vehicles, unit: str | None, wanted: str) -> Vehicles:
    changes: dict[str, Any] = {
        name: convert(value, unit, wanted)
        for name in (*_TIME_LIMITS, "durations", "duration_sds")
        if (value := getattr(vehicles, name)) is not None
    }
    shift = vehicles.shift and _converted(vehicles.shift, unit, wanted)
    time_cost = convert(vehicles.time_cost, wanted, unit)
    return replace(vehicles, **changes, shift=shift, time_cost=time_cost)


def _converted(window: Window, unit: str | None, wanted: str) -> Window:
    opens, closes = (None if side is None else convert(side, unit, wanted) for side in window)
    return opens, closes
