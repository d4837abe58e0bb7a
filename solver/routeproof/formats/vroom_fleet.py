"""The vehicles of a VROOM request: their depots, limits and costs."""

from collections.abc import Hashable
from dataclasses import fields, replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import Place
from routeproof.formats.unsupported import cannot_honour
from routeproof.formats.vroom_items import AMOUNT, Items, location, text
from routeproof.formats.vroom_profiles import Profile, profile_of
from routeproof.formats.vroom_rates import (
    FASTEST,
    METRES_A_KM,
    SECONDS_AN_HOUR,
    cost_of_an_hour,
    kept_speed_factor,
)
from routeproof.model.amounts import Quantity
from routeproof.model.fleet import Usual, Vehicles
from routeproof.model.limits import MAX_DEPOTS
from routeproof.model.option_kinds import Number, Whole
from routeproof.model.roads import PROFILES, profile_named
from routeproof.model.windows import checked_window

_SPEED_FACTOR = Number(at_least=1e-6, at_most=FASTEST)
_WHOLE = Whole(0, 2**64)
_SETTINGS = ("capacity", "shift", "max_stops", "max_driving_time", "max_distance")
"""What an instance without a fleet can say of all its vehicles."""


class Depots:
    """The distinct places where vehicles start or end, in the form of jobs."""

    def __init__(self, vehicles: Items, *, has_matrix: bool) -> None:
        self.found: list[tuple[str, str, dict[str, Any]]] = []
        """For each: the first vehicle that uses it, at which end, and the place."""
        self._numbers: dict[Hashable, int] = {}
        self._suffix = "_index" if has_matrix else ""
        numbers = {path: self._add(vehicle, path) for path, vehicle in vehicles.items()}
        ids = [f"depot {n + 1}" for n in range(len(self.found))] if self.found[1:] else ["depot"]
        for (_, _, place), depot_id in zip(self.found, ids, strict=True):
            place["id"] = depot_id
        self._ends = {
            path: [None if n is None else ids[n] for n in pair] for path, pair in numbers.items()
        }
        starts, ends = zip(*self._ends.values(), strict=True)
        self.variant = "pickup" if not any(starts) else "closed" if any(ends) else "open"

    def ends_of(self, path: str) -> dict[str, Any]:
        """What the variant implies is left to it, so that another variant can be chosen."""
        start, end = self._ends[path]
        first = self.found[0][2]["id"]
        usual = {"pickup": (None, first), "open": (first, None), "closed": (first, start or first)}
        pairs = zip(("start", "end"), (start, end), usual[self.variant], strict=True)
        return {name: Usual.DEPOT if own == implied else own for name, own, implied in pairs}

    def _add(self, vehicle: dict[str, Any], path: str) -> list[int | None]:
        if not vehicle.keys() & {f"start{self._suffix}", f"end{self._suffix}"}:
            raise Place(path).error(f"start{self._suffix} or end{self._suffix} is needed.")
        return [self._number(vehicle, path, side) for side in ("start", "end")]

    def _number(self, vehicle: dict[str, Any], path: str, side: str) -> int | None:
        point, index = location(vehicle, side, path), vehicle.get(f"{side}_index")
        if point is None and index is None:
            return None
        if f"{side}{self._suffix}" not in vehicle:
            raise Place(path).error(f"{side}{self._suffix} is missing.")
        if index is not None:
            index = _WHOLE.checked(f"{path}.{side}_index", index)
        key = index if self._suffix else tuple(point or ())
        if key not in self._numbers:
            if len(self.found) == MAX_DEPOTS:
                cause = f"vehicles start and end at more than the limit of {MAX_DEPOTS} places."
                raise Place(path).error(cause)
            self._numbers[key] = len(self.found)
            self.found.append((path, side, {"location": point, "location_index": index}))
        return self._numbers[key]


class FleetReader:
    """Each vehicle becomes a type of its own, named by its id."""

    def __init__(self, vehicles: Items, profiles: dict[str, Profile], jobs: int) -> None:
        self._vehicles, self._profiles, self._jobs = vehicles, profiles, jobs
        self._speeds = {
            path: _SPEED_FACTOR.checked(f"{path}.speed_factor", vehicle.get("speed_factor", 1))
            for path, vehicle in vehicles.items()
        }
        self.measures = {profile.measure for profile in profiles.values()}
        self.has_own_cost = (
            any("costs" in vehicle for vehicle in vehicles.values())
            # Seconds cannot be added to metres, and a faster vehicle saves them.
            or len(self.measures) > 1
            or (self.measures == {"durations"} and set(self._speeds.values()) != {1})
        )

    @property
    def distance_unit(self) -> str | None:
        """Without matrices it is stated only where a limit or a rate depends on it."""
        if self.measures == {None}:
            counts = any(v.keys() & {"costs", "max_distance"} for v in self._vehicles.values())
            return "km" if counts else None
        return "m" if self.measures == {"distances"} else None

    def types(self, depots: Depots, capacities: dict[str, Quantity | None]) -> list[Vehicles]:
        usual = next(iter(self._profiles.values()))
        types = []
        for number, (path, vehicle) in enumerate(self._vehicles.items(), 1):
            profile = self._profiles[profile_of(vehicle, path)]
            values = depots.ends_of(path) | self._limits(vehicle, path, profile)
            values |= (
                _costs(vehicle, path, profile, self._speeds[path]) if self.has_own_cost else {}
            )
            values |= {} if profile is usual else profile.legs
            if (
                len(self._profiles) > 1
                and (name := profile_named(profile_of(vehicle, path))) in PROFILES
            ):
                values["profile"] = name
            if description := text(vehicle, "description", path):
                values["details"] = {"description": description}
            types.append(
                Vehicles(
                    vehicle.get("id", number),
                    capacity=capacities[path],
                    skills=vehicle.get("skills") or (),
                    speed_factor=kept_speed_factor(self._speeds[path]),
                    **values,
                )
            )
        return types

    def _limits(self, vehicle: dict[str, Any], path: str, profile: Profile) -> dict[str, Any]:
        limits: dict[str, Any] = {}
        if "time_window" in vehicle:
            try:
                limits["shift"] = checked_window("time_window", vehicle["time_window"], "s", [])
            except InputError as error:
                raise Place(path).error(str(error), "time_window") from None
        most = _WHOLE.checked(f"{path}.max_tasks", vehicle.get("max_tasks", self._jobs))
        if int(most) < self._jobs:
            limits["max_stops"] = most
        if "max_travel_time" in vehicle:
            seconds = AMOUNT.checked(f"{path}.max_travel_time", vehicle["max_travel_time"])
            limits["max_driving_time"] = seconds
        if "max_distance" in vehicle:
            metres = AMOUNT.checked(f"{path}.max_distance", vehicle["max_distance"])
            _check_distances(profile, path, "max_distance")
            limits["max_distance"] = metres if profile.measure else metres / METRES_A_KM
        return limits


def as_settings(types: list[Vehicles]) -> dict[str, Any] | None:
    """The instance's own fields that say the same, if the vehicles are that plain and alike."""
    first = types[0]
    settings = {name: getattr(first, name) for name in _SETTINGS}
    plain = replace(Vehicles(""), **settings)
    names = [field.name for field in fields(Vehicles) if field.name not in ("id", "details")]
    if first.capacity == 0 or any(each.durations is not None for each in types):
        return None
    if any(getattr(each, name) != getattr(plain, name) for each in types for name in names):
        return None
    return settings | {"vehicles": len(types)}


def _costs(vehicle: dict[str, Any], path: str, profile: Profile, speed: float) -> dict[str, Any]:
    given = {"fixed": 0, "per_hour": SECONDS_AN_HOUR, "per_km": 0} | vehicle.get("costs", {})
    fixed, per_hour, per_km = (
        AMOUNT.checked(f"{path}.costs.{name}", given[name])
        for name in ("fixed", "per_hour", "per_km")
    )
    if profile.costs is not None:
        if per_km or per_hour != SECONDS_AN_HOUR:
            cause = "per_hour and per_km cannot stand beside a matrix of costs. Leave one out."
            raise Place(path).error(cause, "costs")
        return {"fixed_cost": fixed or None}
    if per_km:
        _check_distances(profile, path, "costs.per_km")
    return {
        "fixed_cost": fixed or None,
        "time_cost": cost_of_an_hour(per_hour, speed) / SECONDS_AN_HOUR,
        "distance_cost": per_km / METRES_A_KM if profile.measure else per_km,
    }


def _check_distances(profile: Profile, path: str, name: str) -> None:
    if profile.costs is not None:
        refusal = cannot_honour("a limit on distance beside a matrix of costs", name)
        raise Place(path).error(refusal, name)
    if profile.measure == "durations":
        cause = f"{name} needs distances, but the matrices of its profile have only durations."
        raise Place(path).error(cause, name)
