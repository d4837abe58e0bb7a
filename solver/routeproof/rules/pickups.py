"""A vehicle leaves with all its deliveries, and its load must fit after every stop as well."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Route, Stops
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.resource import Resource
from routeproof.rules.rule import BY_RESOURCES, Rule
from routeproof.runtime.tolerances import LIMIT_SLACK
from routeproof.uncertainty.demand import deliveries, pickups


@dataclass(frozen=True, eq=False, kw_only=True)
class Collected(Resource):
    """Its `amounts` share the vehicle with the `deliveries` still aboard. Alone it is their sum."""

    amounts: Floats = field(kw_only=True)
    deliveries: Floats

    @classmethod
    def of(cls, deliveries: Floats, pickups: Floats, limit: float) -> Self:
        use = Resource.at_stops(pickups, limit).use
        return cls(use, limit, amounts=pickups, deliveries=deliveries)

    @cached_property
    def is_symmetric(self) -> bool:
        return False

    def implies(self, other: Resource) -> bool:
        """Whether the other only says that these deliveries must fit."""
        return (
            type(other) is Resource
            and other.amounts is not None
            and np.array_equal(other.amounts, self.deliveries)
            and other.limit >= min(self.limit, self.deliveries.sum())
        )

    def rules_out(self, path: Stops) -> bool:
        brought, taken = self.deliveries[list(path)], self.amounts[list(path)]
        return bool(brought.sum() + (taken - brought).cumsum().max() > self.relaxed_limit)

    def admits(self, stops: Stops, others: Ints) -> Mask:
        brought, taken = self.deliveries[list(stops)], self.amounts[list(stops)]
        aboard = brought.sum() + np.append(0, (taken - brought).cumsum())
        before = np.maximum.accumulate(aboard) + self.deliveries[others, None]
        after = np.maximum.accumulate(aboard[::-1])[::-1] + self.amounts[others, None]
        return np.asarray(np.maximum(before, after) <= self.relaxed_limit)


class Pickups(Rule):
    name = "the room for pick-ups"
    preserves = BY_RESOURCES

    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        return any(customer.pickup for customer in instance.customers)

    def route_faults(self, route: Route) -> list[str]:
        faults: list[str] = []
        stops = list(route.stops)
        for place, (brought, taken) in self.amounts.items():
            room = self.fleet[route.vehicle_type].capacities[place]
            still_to_bring = np.append(brought[stops][:0:-1].cumsum()[::-1], 0)
            aboard = taken[stops].cumsum() + still_to_bring
            if aboard.max() > room * (1 + LIMIT_SLACK):
                load, stop = self.instance.load_names[place], self.id_of(stops[aboard.argmax()])
                amount = f"{aboard.max():.12g} {load}".strip()
                text = f"carries {amount} after {stop}, more than the capacity of {room:.12g}"
                faults.append(Fault(text, Breach("pickup", stop, aboard.max(), room, load)))
        return faults

    def resources(self, vehicle_type: int) -> list[Resource]:
        """None for a load that never rises above what it was at the start, or that always fits."""
        rooms = np.array(self.fleet[vehicle_type].capacities) * (1 + LIMIT_SLACK)
        return [
            Collected.of(brought, taken, float(rooms[place]))
            for place, (brought, taken) in self.amounts.items()
            if (taken > brought).any() and np.maximum(brought, taken).sum() > rooms[place]
        ]

    def obstacle(self) -> str | None:
        for place, (_, taken) in self.amounts.items():
            room = max(vehicle.capacities[place] for vehicle in self.fleet)
            is_heavy = (taken > room * (1 + LIMIT_SLACK)) & self.is_required
            if is_heavy.any():
                named = wording.customers(self.instance, np.flatnonzero(is_heavy).tolist())
                load = self.instance.load_names[place]
                return (
                    f"No vehicle has room for the pick-up at {named}. Raise the capacity"
                    f"{f' for {load}' * bool(load)} from {room:.12g} to at least "
                    f"{wording.at_least(taken[is_heavy].max())}, or split it over several stops."
                )
        return None

    @cached_property
    def amounts(self) -> dict[int, tuple[Floats, Floats]]:
        """Deliveries and pick-ups, by the place of each load that has any pick-up."""
        return {
            place: (deliveries(self.instance, name), taken)
            for place, name in enumerate(self.instance.load_names)
            if (taken := pickups(self.instance, name)).any()
        }
