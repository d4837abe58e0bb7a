"""A vehicle serves a customer only if it has all of the customer's `skills`."""

from functools import cached_property

import numpy as np

from routeproof.arrays import Mask, Route
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.rules import wording
from routeproof.rules.fault import Breach, Fault
from routeproof.rules.rule import BY_RESOURCES, Property, Rule


class Skills(Rule):
    name = "the skills"
    preserves = BY_RESOURCES | Property.REVERSIBLE

    @classmethod
    def applies(cls, instance: Instance, options: Options) -> bool:
        return any(customer.skills for customer in instance.customers)

    def may_visit(self, vehicle_type: int) -> Mask:
        return np.asarray(self._is_skilled[vehicle_type])

    def route_faults(self, route: Route) -> list[str]:
        return [
            self._fault(self.id_of(stop), _named(self._lacking(route.vehicle_type, stop)))
            for stop in route.stops
            if not self._is_skilled[route.vehicle_type, stop]
        ]

    def obstacle(self) -> str | None:
        if not (stops := np.flatnonzero(self.is_required & ~self._is_skilled.any(axis=0)).tolist()):
            return None
        needed = self.instance.nodes[stops[0]].skills
        alike = [stop for stop in stops if self.instance.nodes[stop].skills == needed]
        kind = min(range(len(self.fleet)), key=lambda kind: len(self._lacking(kind, stops[0])))
        return (
            f"No vehicle has {_named(list(needed))}, needed by "
            f"{wording.customers(self.instance, alike)}. Give {self.fleet[kind].name} "
            f"{_named(self._lacking(kind, stops[0]))}."
        )

    @staticmethod
    def _fault(stop: str, skills: str) -> Fault:
        text = f"serves {stop} with a vehicle that lacks {skills}"
        return Fault(text, Breach("skills", stop, subject=skills))

    @cached_property
    def _is_skilled(self) -> Mask:
        nodes = self.instance.nodes
        return np.array([[v.skills.issuperset(stop.skills) for stop in nodes] for v in self.fleet])

    def _lacking(self, vehicle_type: int, stop: int) -> list[str]:
        needed = self.instance.customers[stop - 1].skills
        return [skill for skill in needed if skill not in self.fleet[vehicle_type].skills]


def _named(skills: list[str]) -> str:
    return f"the skill{'s' * (len(skills) > 1)} {wording.listed(skills)}"
