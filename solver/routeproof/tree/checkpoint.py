"""A search as bytes: compressed JSON with a format number. Nothing in it is ever run."""

import json
import zlib
from dataclasses import dataclass, field
from typing import Any, Self

from routeproof.arrays import Route, Routes
from routeproof.errors import InputError
from routeproof.problem.fingerprint import fingerprint
from routeproof.problem.frame import Frame
from routeproof.problem.problem import Plan, Problem
from routeproof.rules.relief.rule import Relief
from routeproof.tree.search import Search

FORMAT = 2
_READABLE = (1, FORMAT)
"""Format 1 lacks the fields that have defaults, but for `sides`."""


@dataclass(frozen=True)
class Checkpoint:
    fingerprint: str
    seconds: float
    nodes: int
    fleet: int
    bound: float
    root_bound: float | None
    routes: list[list[int]] | None
    asked_method: str
    method: str
    cut_counts: dict[str, int]
    state: dict[str, Any]
    sides: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The solves for a risk sweep and for replications, by name."""
    vehicle_types: list[int] | None = None
    """Of `routes`."""
    provisional: list[Any] | None = None
    dropped: list[int] | None = None
    """The scenarios that a relief plan leaves uncovered. Its objective rests on them."""
    shortfall: list[int] = field(default_factory=list)
    frame: list[Any] | None = None

    @classmethod
    def of(cls, search: Search) -> Self:
        progress = search.progress
        # Nodes first: the plan that the closed ones rest on is then in the standing.
        state = progress.snapshot() if progress.snapshot else progress.saved
        standing, provisional = search.standing, progress.provisional
        best, relief = standing.best, search.problem.rule(Relief)
        return cls(
            fingerprint=fingerprint(search.problem),
            seconds=search.clock.elapsed,
            nodes=progress.nodes,
            fleet=search.problem.max_routes,
            bound=min(standing.bound, standing.worst_worth_proving),
            root_bound=progress.root_bound,
            routes=[list(route.stops) for route in best.routes] if best else None,
            asked_method=search.options.method,
            method=progress.method,
            cut_counts=dict(progress.cut_counts),
            state=state,
            vehicle_types=[route.vehicle_type for route in best.routes] if best else None,
            provisional=list(provisional.routes) if provisional and not best else None,
            shortfall=list(progress.shortfall),
            frame=list(progress.frame) if progress.frame else None,
            dropped=relief.dropped(best.routes) if relief and best else None,
        )

    @classmethod
    def empty(cls, fingerprint: str, seconds: float) -> Self:
        """Of a job that needed no search."""
        return cls(fingerprint, seconds, 0, 0, 0.0, None, None, "auto", "auto", {}, {})

    def check_made_for(self, problem: Problem) -> None:
        if self.fingerprint != fingerprint(problem):
            raise _refusal("was made for another instance, or for options that change the problem")

    def to_bytes(self) -> bytes:
        text = json.dumps({"format": FORMAT, **vars(self)}, separators=(",", ":"))
        return zlib.compress(text.encode(), 1)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        try:
            values = json.loads(zlib.decompress(data))
            version = values.pop("format")
            if version in _READABLE:
                return cls(**values)
        except (zlib.error, ValueError, TypeError, KeyError, AttributeError) as error:
            raise _refusal("is damaged, or is not a checkpoint") from error
        raise _refusal(f"has format {version!r:.20}, and this release reads up to format {FORMAT}")

    def resume(self, search: Search) -> None:
        """Puts the search where this one was. Another method keeps the plan and the bound."""
        self.check_made_for(search.problem)
        if self.provisional is not None:
            routes = [Route(kind, tuple(stops)) for kind, stops in self.provisional]
            search.offer_provisional(_checked(search.problem, routes))
        search.progress.shortfall[:] = self.shortfall
        if self.frame:
            search.enter(Frame(*self.frame))
        elif self.fleet != search.problem.max_routes:
            search.start_over(search.problem.with_routes(self.fleet, self.fleet))
        if self.routes is not None:
            plan = _checked(search.problem, self._routes(search.problem))
            if relief := search.problem.rule(Relief):
                of_format_1 = self.state.get("relaxation", {}).get("dropped", [])
                relief.suggest(plan.routes, self.dropped or of_format_1)
            search.offer(plan.routes)
        search.raise_bound(self.bound)
        progress = search.progress
        progress.root_bound, progress.nodes = self.root_bound, self.nodes
        progress.cut_counts.update(self.cut_counts)
        if self.asked_method == search.options.method:
            progress.method, progress.saved = self.method, self.state

    def _routes(self, problem: Problem) -> Routes:
        stops = [tuple(each) for each in self.routes or ()]
        if self.vehicle_types is None:
            return problem.with_vehicles(list(stops))
        return list(map(Route, self.vehicle_types, stops))


def _checked(problem: Problem, routes: Routes) -> Plan:
    if plan := problem.plan(routes):
        return plan
    raise _refusal("holds a plan that breaks the rules")


def _refusal(cause: str) -> InputError:
    return InputError(f"The checkpoint {cause}.", field="checkpoint")
