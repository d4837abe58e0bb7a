"""The speed that turns distances into times, and the units that a job's numbers are then in."""

from dataclasses import replace
from typing import Any

import numpy as np

from routeproof.errors import InputError
from routeproof.model.doubts import doubt_about_service
from routeproof.model.instance import Instance
from routeproof.model.legs import has_coordinates, straight_lines
from routeproof.model.options import Options
from routeproof.model.units import convert

_FASTEST_KMH = 300
"""A `speed` that comes to more than this was meant in other units than the instance's."""

_LONGEST_USUAL_LEG_KM = 1000
"""Where most legs measure more than this, their unstated unit is not the kilometre."""

_WORDS = {"s": "second", "min": "minute", "h": "hour"}


def times_matter(instance: Instance, options: Options) -> bool:
    """Whether times bear on which plans are allowed, or on what they cost."""
    if _has_time_limits(instance, options) or options.variant in ("cumulative", "relief"):
        return True
    if options.minimise == "time":
        return True
    if _has_windows(instance) or any(vehicles.time_cost for vehicles in instance.fleet or ()):
        return True
    due = [customer for customer in instance.customers if customer.deadline is not None]
    if any(options.late_cost if c.late_cost is None else c.late_cost for c in due):
        return True
    return options.variant == "weighted" and options.weigh_by == "time"


def stated_distance_unit(instance: Instance) -> str | None:
    if instance.distances is None and instance.depot.lat is not None:
        return instance.distance_unit or "km"
    return instance.distance_unit


def with_speed(instance: Instance, options: Options) -> Options:
    """The options with `speed` as a number: the instance's distance per unit of its time.

    The other options must be in force. Either speed among them replaces both of the instance's.
    """
    source = options if options.speed or options.speed_kmh else instance
    speed, kmh = source.speed, source.speed_kmh
    if instance.has_durations:
        return replace(options, speed=speed or 1.0, speed_kmh=kmh)
    if kmh:
        _check_kilometres(instance)
        in_own_units = kmh * _one_kmh(instance)
        # The options that a result records hold both.
        if speed and not np.isclose(speed, in_own_units, rtol=1e-9, atol=0):
            raise InputError("Give speed or speed_kmh, not both.", field="speed_kmh")
        return replace(options, speed=in_own_units, speed_kmh=kmh)
    if instance.time_unit and times_matter(instance, options):
        _check_speed(instance, speed)
    return replace(options, speed=speed or 1.0)


def units_in_force(instance: Instance, options: Options) -> dict[str, Any]:
    """The units of a result, by the names of its fields, with None for one that is not known."""
    time_unit, distance_unit = instance.time_unit, stated_distance_unit(instance)
    if instance.has_durations:
        if instance.distances is None and not has_coordinates(instance):
            distance_unit = None
    elif options.speed_kmh:
        time_unit, distance_unit = time_unit or "min", distance_unit or "km"
    elif _lacks_speed(instance, options):
        time_unit = None
    return {"time_unit": time_unit, "distance_unit": distance_unit, "load_unit": instance.load_unit}


def remarks_on_speed(instance: Instance, options: Options) -> list[str]:
    """What was taken for granted in turning distances into times, for options in force."""
    if instance.has_durations:
        name = "speed_kmh" if options.speed_kmh else "speed" if options.speed != 1 else None
        return [f"{name} is ignored, because the instance gives durations."] if name else []
    has_times = (
        _has_time_limits(instance, options)
        or _has_windows(instance)
        or any(stop.service_time or stop.deadline is not None for stop in instance.customers)
    )
    distance_unit, speed = stated_distance_unit(instance), options.speed or 1.0
    if options.speed_kmh:
        assumed = {
            "Distances have no unit, and are taken as km. Set distance_unit if they are not.": (
                distance_unit is None
            ),
            "Times have no unit, and are taken as minutes. Set time_unit if they are not.": (
                instance.time_unit is None and has_times
            ),
        }
        doubts = [] if instance.time_unit else doubt_about_service(instance, "min")
        return [*(remark for remark, applies in assumed.items() if applies), *doubts]
    if _lacks_speed(instance, options):
        return [
            "There is no speed, so arrivals and durations add distances to times and are not "
            "real times. The plan does not depend on them. Give speed_kmh to get real ones."
        ]
    if instance.time_unit and (distance_unit, instance.time_unit) != ("km", "h"):
        return [f"{_speed_in_words(instance, speed)}. For km/h, give speed_kmh instead."]
    matters = times_matter(instance, options) or speed != 1
    if instance.time_unit is None and distance_unit and has_times and matters:
        return [
            f"Times have no unit: at a speed of {speed:.6g}, a service time or a limit of 1 lasts "
            f"as long as driving {speed:.6g} {distance_unit}. If they are minutes, give speed_kmh."
        ]
    return []


def _has_time_limits(instance: Instance, options: Options) -> bool:
    limits = ("max_route_length", "max_driving_time", "max_duration")
    holders = (options, *(instance.fleet or ()))
    return any(getattr(holder, name) is not None for holder in holders for name in limits)


def _has_windows(instance: Instance) -> bool:
    shifts = [instance.shift, *(vehicles.shift for vehicles in instance.fleet or ())]
    has_end = any(shift and shift[1] is not None for shift in shifts)
    return has_end or any(customer.windows for customer in instance.customers)


def _lacks_speed(instance: Instance, options: Options) -> bool:
    return bool(instance.time_unit) and options.speed == 1 and not times_matter(instance, options)


def _one_kmh(instance: Instance) -> float:
    kilometre = convert(1.0, "km", stated_distance_unit(instance))
    return kilometre / convert(1.0, "h", instance.time_unit or "min")


def _speed_in_words(instance: Instance, speed: float) -> str:
    unit = stated_distance_unit(instance)
    length = unit or f"unit{'s' * (speed != 1)} of distance"
    words = f"A speed of {speed:.6g} is {speed:.6g} {length}"
    words += f" per {_WORDS[instance.time_unit or 'min']}"
    return f"{words}, or {speed / _one_kmh(instance):,.6g} km/h" if unit else words


def _check_speed(instance: Instance, speed: float | None) -> None:
    if speed is None:
        raise InputError(
            f"Times are in {_WORDS[instance.time_unit or 'min']}s and bear on the plan, but "
            "nothing says how long a leg takes. Give a speed as speed_kmh (--speed-kmh), or "
            "a matrix of durations.",
            field="speed_kmh",
        )
    if stated_distance_unit(instance) and speed / _one_kmh(instance) > _FASTEST_KMH:
        raise InputError(
            f"{_speed_in_words(instance, speed)}. If you mean km/h, give speed_kmh (--speed-kmh) "
            "in place of speed.",
            field="speed",
        )


def _check_kilometres(instance: Instance) -> None:
    if stated_distance_unit(instance):
        return
    legs = straight_lines(instance) if instance.distances is None else instance.distances
    driven = legs[np.isfinite(legs) & (legs > 0)]
    if driven.size and (usual := float(np.median(driven))) > _LONGEST_USUAL_LEG_KM:
        raise InputError(
            f"speed_kmh needs the unit of the distances, and a usual leg of {usual:,.0f} does not "
            "look like km. Set distance_unit (--distance-unit) to m, km or mi.",
            field="distance_unit",
        )
