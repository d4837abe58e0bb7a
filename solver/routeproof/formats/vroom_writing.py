"""Writes an instance as a VROOM request with the same plans and the same costs."""

from dataclasses import replace
from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.held_fields import fields_beyond, fleet_losses, refuse_losses, settled_types
from routeproof.formats.vroom_profiles import DEFAULT_PROFILE
from routeproof.formats.vroom_rates import METRES_A_KM, SECONDS_AN_HOUR, as_stated, is_kept
from routeproof.formats.vroom_reply import collects_demands, description_of, job_ids, numbered
from routeproof.formats.writing import json_lines
from routeproof.model.amounts import amount_of, by_name
from routeproof.model.costs import PAID_BY_LEG, penalty_of
from routeproof.model.fleet import LIMITS, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.legs import depots_of, legs_between_stops
from routeproof.model.options import Options
from routeproof.model.speed import stated_distance_unit, times_matter, units_in_force, with_speed
from routeproof.model.units import convert
from routeproof.model.windows import Window

_NOUN = "A VROOM request"
_HELD = (
    *("windows", "shift", "pickup", "skills", "penalty", "priority", "start", "end", "durations"),
    "profile",
    *("speed", "speed_kmh", "speed_factor", "fixed_cost", "distance_cost", "time_cost", *LIMITS),
)
_LARGEST = 2**32 - 1
"""VROOM's times, distances and costs have 32 bits. As the end of a window this means none."""

_DIGITS = 6
"""A figure that is whole to so many decimals differs only by the noise of a conversion."""


def write_request(instance: Instance) -> bytes:
    return json_lines(_Request(instance).document(), ("vehicles", "jobs"))


class _Request:
    """Numbers with no unit are written as they are. Straight lines on the globe are left out."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._types = instance, settled_types(instance)
        names = ("variant", "rounding", "penalty", *LIMITS)
        self._options = Options(**{name: getattr(instance, name) for name in names})
        holders: list[Instance | Vehicles] = [instance, *self._types]
        self._has_matrices = (
            instance.depot.lat is None
            or instance.rounding not in (None, "exact")
            or any(each.distances is not None or each.durations is not None for each in holders)
        )
        self._check_that_it_fits()
        self._time_unit, self._distance_unit = instance.time_unit, stated_distance_unit(instance)
        if self._has_matrices:
            self._options = with_speed(instance, self._options)
            units = units_in_force(instance, self._options)
            self._time_unit = instance.time_unit or units["time_unit"]
            self._distance_unit = units["distance_unit"]
        self._loads = sorted(instance.load_names)
        skills = {skill for stop in instance.customers for skill in stop.skills}
        self._skills = numbered(sorted(skills.union(*(each.skills for each in self._types))))
        self._profiles: dict[tuple[int, int, float], str] = {}
        self._matrices: dict[str, dict[str, Any]] = {}

    def document(self) -> dict[str, Any]:
        instance = self._instance
        alike = [(self._vehicle(each), each) for each in self._types]
        listed = [(values, each) for values, each in alike for _ in range(int(each.count))]
        names = [each.id for _, each in listed] if instance.fleet else instance.vehicle_ids or ()
        is_named = len(set(names)) == len(names) >= len(listed)
        ids = list(numbered(names).values()) if is_named else range(1, len(listed) + 1)
        return {
            **({"name": instance.name} if instance.name else {}),
            "vehicles": [{"id": n, **values} for n, (values, _) in zip(ids, listed, strict=False)],
            "jobs": self._jobs(),
            **({"matrices": self._matrices} if self._has_matrices else {}),
        }

    def _check_that_it_fits(self) -> None:
        instance, types = self._instance, self._types
        penalties = {penalty_of(customer, self._options) for customer in instance.customers}
        has_service = any(customer.service_time for customer in instance.customers)
        waits = has_service or any(customer.windows for customer in instance.customers)
        has_speed = instance.speed or instance.speed_kmh
        lost = {
            f"the variant {instance.variant}": instance.variant not in (None, *PAID_BY_LEG),
            "the fewest vehicles": isinstance(instance.vehicles, str),
            "a penalty other than auto for every customer": penalties not in ({None}, {"auto"}),
            "max_route_length beside service times": has_service
            and any(each.max_route_length is not None for each in types),
            "max_duration beside service times or windows": waits
            and any(each.max_duration is not None for each in types),
            "a vehicle with neither a start nor an end": (None, None)
            in (depots_of(instance, instance.variant, each) for each in types),
            "a speed beside straight lines": has_speed and not self._has_matrices,
            "times with no unit beside straight lines": not self._has_matrices
            and not instance.time_unit
            and times_matter(instance, self._options),
            "a speed_factor whose inverse is not in hundredths": not self._has_matrices
            and not all(is_kept(each.speed_factor) for each in types),
            "a vehicle type with no capacity": len({each.capacity is None for each in types}) > 1,
        }
        refuse_losses(_NOUN, fields_beyond(instance, _HELD), lost | fleet_losses(instance, types))

    def _jobs(self) -> list[dict[str, Any]]:
        instance, ids = self._instance, job_ids(self._instance)
        collects = collects_demands(instance, instance.variant)
        has_loads = any(each.capacity is not None for each in self._types)
        # With no priority at all, every job would have to be served. Equal ones favour none.
        is_optional = penalty_of(instance.customers[0], self._options) == "auto"
        usual = int(is_optional and not any(stop.priority for stop in instance.customers))
        jobs = []
        for node, stop in enumerate(instance.customers, len(instance.depots)):
            where = f"at {stop.id!r:.60}"
            demand, pickup = (
                [_whole(amount_of(amounts, name), f"a load {where}") for name in self._loads]
                for amounts in (stop.demand, stop.pickup)
            )
            own = dict(stop.details).get("description")
            job = {
                "description": own if instance.vroom else description_of(stop, ids[stop.id]),
                "pickup" if collects else "delivery": (has_loads or any(demand)) and demand,
                **({"pickup": pickup} if any(pickup) else {}),
                "service": self._seconds(stop.service_time, f"the service time {where}"),
                "time_windows": self._windows(stop, f"a window {where}"),
                "skills": [self._skills[skill] for skill in stop.skills],
                "priority": is_optional and (stop.priority or usual),
            }
            stated = {name: value for name, value in job.items() if value}
            jobs.append({"id": ids[stop.id], **self._place(node, "location"), **stated})
        return jobs

    def _windows(self, stop: Stop, what: str) -> list[list[int]]:
        """VROOM wants them in order and apart."""
        merged: list[list[int]] = []
        for opens, closes in sorted(self._window(window, what) for window in stop.windows or ()):
            if merged and opens <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], closes)
            else:
                merged.append([opens, closes])
        return merged

    def _window(self, window: Window, what: str) -> list[int]:
        opens, closes = window
        last = _LARGEST if closes is None else self._seconds(closes, what)
        return [self._seconds(opens or 0.0, what), last]

    def _place(self, node: int, name: str) -> dict[str, Any]:
        stop = self._instance.stops[node]
        point = [stop.x, stop.y] if stop.lat is None else [stop.lon, stop.lat]
        place: dict[str, Any] = {f"{name}_index": node} if self._has_matrices else {}
        return place | ({} if None in point else {name: point})

    def _vehicle(self, vehicles: Vehicles) -> dict[str, Any]:
        instance, whose = self._instance, f" of {vehicles.id!r:.60}" * bool(vehicles.id)
        values: dict[str, Any] = {}
        own = dict(vehicles.details).get("description") if instance.vroom else vehicles.id
        if own:
            values["description"] = own
        ends = depots_of(instance, instance.variant, vehicles)
        for side, depot in zip(("start", "end"), ends, strict=True):
            values |= {} if depot is None else self._place(depot, side)
        if self._has_matrices:
            values["profile"] = self._profile(vehicles)
        elif profile := vehicles.profile or (instance.vroom and instance.vroom.profile):
            values["profile"] = profile
        if vehicles.capacity is not None:
            rooms = (by_name(vehicles.capacity).get(name, _LARGEST) for name in self._loads)
            values["capacity"] = [_whole(room, f"the capacity{whose}") for room in rooms]
        if vehicles.skills:
            values["skills"] = [self._skills[skill] for skill in vehicles.skills]
        if vehicles.shift:
            values["time_window"] = self._window(vehicles.shift, f"the shift{whose}")
        hourly = vehicles.time_cost * convert(float(SECONDS_AN_HOUR), "s", self._time_unit)
        kept = vehicles.speed_factor if is_kept(vehicles.speed_factor) else 1.0
        factor, per_hour = as_stated(kept, hourly)
        values |= {} if factor == 1 else {"speed_factor": factor}
        values["costs"] = self._costs(vehicles, per_hour, whose)
        return values | self._limits(vehicles, whose)

    def _limits(self, vehicles: Vehicles, whose: str) -> dict[str, int]:
        limits = {}
        if vehicles.max_stops is not None:
            limits["max_tasks"] = vehicles.max_stops
        # The last two come here only where a route does nothing but drive.
        times = (vehicles.max_driving_time, vehicles.max_route_length, vehicles.max_duration)
        if stated := [time for time in times if time is not None]:
            limits["max_travel_time"] = self._seconds(min(stated), f"the limit on time{whose}")
        if vehicles.max_distance is not None:
            metres = convert(float(vehicles.max_distance), self._distance_unit, "m")
            limits["max_distance"] = _whole(metres, f"max_distance{whose}")
        return limits

    def _costs(self, vehicles: Vehicles, per_hour: float, whose: str) -> dict[str, int]:
        rates = {
            "fixed": vehicles.fixed_cost or 0.0,
            "per_hour": per_hour,
            "per_km": vehicles.distance_cost
            * convert(float(METRES_A_KM), "m", self._distance_unit),
        }
        return {name: _whole(rate, f"costs.{name}{whose}") for name, rate in rates.items()}

    def _profile(self, vehicles: Vehicles) -> str:
        """A speed factor that VROOM would round goes into the durations."""
        if is_kept(vehicles.speed_factor):
            vehicles = replace(vehicles, speed_factor=1.0)
        key = id(vehicles.distances), id(vehicles.durations), vehicles.speed_factor
        if key not in self._profiles:
            self._profiles[key] = self._add_matrices(vehicles)
        return self._profiles[key]

    def _add_matrices(self, vehicles: Vehicles) -> str:
        distances, durations = legs_between_stops(self._instance, self._options, vehicles)
        refuse_losses(_NOUN, (), {"forbidden legs": np.isinf(distances).any()})
        durations = convert(durations, self._time_unit, "s")
        if not times_matter(self._instance, self._options):
            durations = durations.round()
        matrices = {
            "distances": _whole_legs(convert(distances, self._distance_unit, "m"), "distance"),
            "durations": _whole_legs(durations, "duration"),
        }
        for name, known in self._matrices.items():
            if known == matrices:
                return name
        name = f"profile {len(self._matrices) + 1}"
        if (own := vehicles.profile or DEFAULT_PROFILE) not in self._matrices:
            name = own
        self._matrices[name] = matrices
        return name

    def _seconds(self, time: float, what: str) -> int:
        return _whole(convert(float(time), self._time_unit, "s"), what)


def _whole(value: float, what: str) -> int:
    if round(value, _DIGITS) % 1 or value > _LARGEST:
        raise InputError(
            f"{_NOUN} holds only whole numbers up to {_LARGEST:,}, and {what} comes to "
            f"{value:.12g}. Round it, or use JSON.",
            field="format",
        )
    return round(value)


def _whole_legs(legs: Floats, noun: str) -> list[list[int]]:
    for value in legs[(legs.round(_DIGITS) % 1 != 0) | (legs > _LARGEST)][:1]:
        _whole(float(value), f"a {noun}")
    rows: list[list[int]] = legs.round().astype(np.int64).tolist()
    return rows
