"""What branch-cut-and-price has learnt that holds at every node."""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from routeproof.arrays import Floats, Mask, Route
from routeproof.cuts.cut import Cut
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.pricing.neighbourhoods import Neighbourhoods
from routeproof.problem.problem import Problem
from routeproof.problem.route_set import RouteSet
from routeproof.route_model.master import Row


@dataclass
class RootState:
    neighbourhoods: Neighbourhoods
    arcs: Mask
    """By vehicle type, tail and head."""
    routes: RouteSet
    rows: Sequence[Row]
    duals: Floats | None = None
    """A guess, for the fleet, the customers and the first rows. Checkpoints do without it."""
    are_duals_close: bool = False
    """Whether the master should keep near them until it has converged once."""

    def update(self, arcs: Mask, routes: RouteSet, rows: Sequence[Row]) -> None:
        self.arcs, self.routes, self.rows, self.duals = arcs, routes, list(rows), None

    def to_json(self) -> dict[str, Any]:
        return {
            "neighbourhoods": self.neighbourhoods.members,
            "arcs": base64.b64encode(np.packbits(self.arcs).tobytes()).decode(),
            "routes": list(self.routes.stop_lists()),
            "vehicle_types": self.routes.vehicle_types.tolist(),
            "cuts": [row.to_json() for row in self.rows if isinstance(row, Cut)],
            "rank1": [row.to_json() for row in self.rows if isinstance(row, Rank1Cut)],
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any], problem: Problem) -> Self:
        size, shape = problem.size, problem.usable_arcs.shape
        kinds = saved.get("vehicle_types", [0] * len(saved["routes"]))
        bits = np.unpackbits(np.frombuffer(base64.b64decode(saved["arcs"]), dtype=np.uint8))
        rows: list[Row] = [Cut.from_json(cut, size) for cut in saved["cuts"]]
        rows += [Rank1Cut.from_json(cut, size) for cut in saved["rank1"]]
        return cls(
            Neighbourhoods(saved["neighbourhoods"]),
            bits[: math.prod(shape)].reshape(shape).astype(bool),
            RouteSet.of(list(map(Route, kinds, saved["routes"]))),
            rows,
        )
