"""From an instance's fleet to the vehicle types that methods read. Those alike become one."""

import hashlib
from collections.abc import Hashable, Sequence
from functools import cache

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.model.amounts import by_name
from routeproof.model.costs import PAID_BY_LEG, counts_time, leg_rates
from routeproof.model.fleet import LIMITS, PLAIN, Usual, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.legs import depots_of, distances_and_times
from routeproof.model.limits import MAX_TYPE_LEGS
from routeproof.model.matrices import MATRICES
from routeproof.model.options import Options
from routeproof.model.windows import span_of
from routeproof.rules import wording
from routeproof.rules.vehicle_type import VehicleType
from routeproof.uncertainty.demand import deliveries, is_uncertain, most_in_all, pickups


def vehicle_types(
    instance: Instance, options: Options, given: Sequence[Vehicles]
) -> tuple[VehicleType, ...]:
    builder = _Builder(instance, options)
    groups: dict[Hashable, list[Vehicles]] = {}
    for vehicles in given:
        if vehicles.count:
            groups.setdefault(builder.key(vehicles), []).append(vehicles)
    if len(groups) > (most := MAX_TYPE_LEGS // len(instance.nodes) ** 2):
        raise InputError(
            f"The fleet has {len(groups)} unlike vehicle types, and with "
            f"{len(instance.customers):,} customers the limit is {most}.",
            field="fleet",
        )
    return tuple(map(builder.vehicle_type, groups.values()))


def has_loads(instance: Instance) -> bool:
    return any(
        any(by_name(c.demand).values()) or c.pickup or c.demand_sd or any(c.scenarios or ())
        for c in instance.customers
    )


class _Builder:
    """Types that drive the same legs share their matrices."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self._instance, self._options = instance, options
        self._digests: dict[int, bytes] = {}
        self._legs: dict[Hashable, dict[str, Floats]] = {}
        self._needed_skills = {skill for stop in instance.customers for skill in stop.skills}
        self._has_loads = has_loads(instance)
        self._total = cache(self._most_of)

    def key(self, vehicles: Vehicles) -> Hashable:
        return (
            self._legs_key(vehicles),
            self._rates(vehicles),
            self._capacities(vehicles),
            self._shift(vehicles),
            frozenset(self._needed_skills.intersection(vehicles.skills)),
            tuple(self._limits(vehicles).items()),
        )

    def vehicle_type(self, alike: list[Vehicles]) -> VehicleType:
        first, customers = alike[0], len(self._instance.customers)
        members = [
            (each.id, customers if each.count == "unlimited" else each.count) for each in alike
        ]
        legs, capacities = self._legs_of(first), self._capacities(first)
        if (leaves := self._shift(first)[0]) and counts_time(self._options):
            legs = legs | {"delay": legs["delay"].copy()}
            legs["delay"][0] += leaves
        return VehicleType(
            count=min(customers, sum(count for _, count in members)),
            capacity=capacities[0],
            capacities=capacities,
            cost=self._cost(first, legs),
            shift=self._shift(first),
            skills=frozenset(first.skills),
            limits=self._limits(first),
            fixed_cost=self._rates(first)[2],
            members=tuple(members) if self._instance.fleet else (),
            **legs,
        )

    def _legs_key(self, vehicles: Vehicles) -> Hashable:
        matrices = tuple(self._digest(getattr(vehicles, name)) for name in MATRICES)
        ends = depots_of(self._instance, self._options.variant, vehicles)
        return matrices, ends, vehicles.speed_factor

    def _digest(self, matrix: Floats | None) -> bytes | None:
        if matrix is not None and id(matrix) not in self._digests:
            self._digests[id(matrix)] = hashlib.sha256(matrix.tobytes()).digest()
        return self._digests.get(id(matrix))

    def _legs_of(self, vehicles: Vehicles) -> dict[str, Floats]:
        if (key := self._legs_key(vehicles)) not in self._legs:
            options = self._options
            distance, travel = distances_and_times(self._instance, options, vehicles)
            service = np.array([stop.service_time for stop in self._instance.nodes])
            time = travel + service[:, None] if service.any() else travel
            is_fuel = options.variant == "weighted" and options.weigh_by == "distance"
            delay = distance if is_fuel else time
            self._legs[key] = {"distance": distance, "travel": travel, "time": time, "delay": delay}
        return self._legs[key]

    def _rates(self, vehicles: Vehicles) -> tuple[float, float, float]:
        """For a unit of distance, a unit of driving time, and a route."""
        options = self._options
        fixed = options.fixed_cost if vehicles.fixed_cost is None else vehicles.fixed_cost
        if options.variant in PAID_BY_LEG:
            return *leg_rates(vehicles, options), fixed
        return options.empty_weight * (options.variant == "weighted"), 0.0, fixed

    def _cost(self, vehicles: Vehicles, legs: dict[str, Floats]) -> Floats:
        per_distance, per_time, fixed = self._rates(vehicles)
        distance = legs["distance"]
        cost = np.multiply(distance, per_distance, out=distance.copy(), where=np.isfinite(distance))
        if per_time:
            cost += per_time * legs["travel"]
        # Half on each end keeps a symmetric matrix symmetric; halves would spoil whole numbers.
        if fixed % 2 != 1 and np.array_equal(cost, cost.T):
            cost[0, :] += fixed / 2
            cost[:, 0] += fixed / 2
        else:
            cost[0, :] += fixed
        return cost

    def _capacities(self, vehicles: Vehicles) -> tuple[float, ...]:
        names, given = self._instance.load_names, vehicles.capacity
        if given is None and self._options.capacity is not None:
            if len(names) > 1:
                raise InputError(
                    f"capacity is one number, but the loads are {wording.listed(list(names))}. "
                    "Give a capacity for each, in the instance or in a table of vehicles.",
                    field="capacity",
                )
            given = {names[0]: self._options.capacity}
        given = self._instance.capacity if given is None else given
        if given is None and self._has_loads:
            whose = f"The vehicle type {vehicles.id!r:.60}" if vehicles.id else "The instance"
            raise InputError(
                f"{whose} states no capacity. Give the capacity of a vehicle as an option.",
                field="capacity",
            )
        # The models need a capacity that is finite and above 0, even for a load with no limit.
        rooms = by_name(given)
        return tuple(
            max(rooms[name], 1e-100) if name in rooms else self._total(name) or 1.0
            for name in names
        )

    def _most_of(self, load: str) -> float:
        """That any vehicle could have to carry."""
        instance = self._instance
        most = float((deliveries(instance, load) + pickups(instance, load)).sum())
        if load == instance.load_names[0] and is_uncertain(instance, self._options):
            most += most_in_all(instance, self._options)
        return most

    def _shift(self, vehicles: Vehicles) -> tuple[float, float]:
        return span_of(vehicles.shift or self._instance.shift)

    def _limits(self, vehicles: Vehicles) -> dict[str, float]:
        holders = self._options, vehicles
        pairs = ((name, getattr(holder, name)) for holder in holders for name in LIMITS)
        return dict(sorted({name: limit for name, limit in pairs if limit is not None}.items()))


def remarks_on_fleet(instance: Instance, options: Options) -> list[str]:
    """What a user may have meant otherwise."""
    fleet, remarks = instance.fleet or (), []
    ends = (
        {at for each in fleet for at in depots_of(instance, options.variant, each)}
        if fleet
        else {0}
    )
    idle = [depot.id for at, depot in enumerate(instance.depots) if at not in ends]
    if idle and instance.other_depots and any(v.start is Usual.DEPOT for v in fleet or [PLAIN]):
        remarks.append(
            f"No vehicle starts or ends at {wording.some(idle)}. A vehicle type that names no "
            f"start uses the first depot, {instance.depot.id}."
        )
    if options.variant not in PAID_BY_LEG and any(
        v.distance_cost != 1 or v.time_cost for v in fleet
    ):
        remarks.append(f"The {options.variant} variant ignores distance_cost and time_cost.")
    elsewhere = [
        v.id
        for v in fleet
        if v.start not in (None, Usual.DEPOT, instance.depot.id) and v.end is Usual.DEPOT
    ]
    if options.variant == "pickup" and elsewhere:
        remarks.append(
            f"Under pickup, routes of {wording.some(elsewhere)} end at the first depot, "
            f"{instance.depot.id}, and not where they start. Give an end to change that."
        )
    if (
        options.capacity
        and instance.capacity is None
        and fleet
        and all(v.capacity is not None for v in fleet)
    ):
        remarks.append("capacity is ignored, because every vehicle type has its own.")
    for name in filter(None, instance.load_names):
        rooms = [(v.id, instance.capacity if v.capacity is None else v.capacity) for v in fleet]
        if free := [own for own, room in rooms if room is not None and name not in by_name(room)]:
            remarks.append(
                f"Nothing limits {name} for {wording.some(free)}, whose capacity leaves it out."
            )
    return remarks
