"""Where road tables and paths come from, and which source serves an instance."""

from collections.abc import Sequence
from importlib import import_module
from typing import Protocol

from routeproof.errors import InputError
from routeproof.formats.roads.table import RoadTable
from routeproof.model.instance import Instance

Point = tuple[float, float]
"""Latitude, then longitude."""
Line = list[list[float]]
"""Points, as JSON has them."""

BUILT_IN = {"example-town": "routeproof_examples.town.router:TownRoads"}
"""Networks that need no map, as "module:function". An instance names one in `roads.network`."""


class RoadNetwork(Protocol):
    @property
    def profiles(self) -> tuple[str, ...]:
        """The first is for vehicles that name none."""

    def table(self, profile: str, points: Sequence[Point]) -> RoadTable:
        """Metres and seconds from each point to each. It may be shared, so leave it as it is."""

    def legs(self, profile: str, pairs: Sequence[tuple[Point, Point]]) -> list[Line | None]:
        """The way between each pair, or None where no road joins them."""


def network_for(instance: Instance, configured: RoadNetwork | None) -> RoadNetwork | None:
    if instance.roads is None or (name := instance.roads.network) is None:
        return configured
    if name not in BUILT_IN:
        raise InputError(f"roads.network is {name!r:.60}, which is not known.", field="roads")
    module, function = BUILT_IN[name].split(":")
    network: RoadNetwork = getattr(import_module(module), function)()
    return network


def points_of(instance: Instance) -> list[Point]:
    return [(stop.lat or 0.0, stop.lon or 0.0) for stop in instance.stops]
