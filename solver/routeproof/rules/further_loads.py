"""Each load beyond the first must fit its own capacity, as volume must beside weight."""

from functools import cached_property

import numpy as np

from routeproof.arrays import Floats, Route
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.resource import Resource
from routeproof.rules.rule import BY_RESOURCES, Property, Rule
from routeproof.runtime.tolerances import LIMIT_SLACK
from routeproof.uncertainty.demand import deliveries


class FurtherLoads(Rule):
    preserves = BY_RESOURCES | Property.REVERSIBLE

    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        return len(instance.load_names) > 1

    @property
    def name(self) -> str:
        return f"the capacity for {wording.listed(list(self.instance.load_names[1:]))}"

    def route_faults(self, route: Route) -> list[str]:
        rooms = self.fleet[route.vehicle_type].capacities[1:]
        return [
            Fault(
                f"carries {carried:.12g} {name}, more than the capacity of {room:.12g}",
                Breach("capacity", None, carried, room, name),
            )
            for (name, amounts), room in zip(self._amounts.items(), rooms, strict=True)
            if (carried := amounts[list(route.stops)].sum()) > room * (1 + LIMIT_SLACK)
        ]

    def resources(self, vehicle_type: int) -> list[Resource]:
        pairs = zip(self._amounts.values(), self.fleet[vehicle_type].capacities[1:], strict=True)
        return [
            Resource.at_stops(amounts, room * (1 + LIMIT_SLACK))
            for amounts, room in pairs
            if amounts.sum() > room
        ]

    def obstacle(self) -> str | None:
        for place, (name, amounts) in enumerate(self._amounts.items(), 1):
            room = max(vehicle.capacities[place] for vehicle in self.fleet)
            amounts = amounts * self.is_required
            if heavy := np.flatnonzero(amounts > room * (1 + LIMIT_SLACK)).tolist():
                named = wording.customers(self.instance, heavy)
                return (
                    f"No vehicle can carry the {name} of {named}. "
                    f"Raise the capacity for {name} from {room:.12g} to at least "
                    f"{wording.at_least(amounts.max())}, or split the demand over several stops."
                )
        return None

    @cached_property
    def _amounts(self) -> dict[str, Floats]:
        return {name: deliveries(self.instance, name) for name in self.instance.load_names[1:]}
