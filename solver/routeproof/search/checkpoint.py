"""A search as bytes: compressed JSON with a format number. Nothing in it is ever run."""

import hashlib
import json
import zlib
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np

from routeproof.errors import InputError
from routeproof.model.problem import Problem
from routeproof.search.state import Search

FORMAT = 1

# Spelled out, so that an option or a field added later leaves old fingerprints as they are.
_DEFINING_OPTIONS = (
    "variant",
    "vehicles",
    "use_all_vehicles",
    "fixed_cost",
    "capacity",
    "max_route_length",
    "supply",
    "speed",
    "rounding",
    "empty_weight",
    "arrival_weight",
    "demand_model",
    "risk",
    "sample_risk",
    "demand_cv",
    "samples",
    "travel_cv",
    "travel_risk",
)
_DEFINING_FIELDS = ("x", "y", "lat", "lon", "demand", "service_time", "demand_sd", "deadline")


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

    @classmethod
    def of(cls, search: Search) -> Self:
        # First, since it may bring in a plan that the closed nodes rest on.
        state = search.snapshot()
        return cls(
            fingerprint=fingerprint(search.problem),
            seconds=search.clock.elapsed,
            nodes=search.nodes,
            fleet=search.problem.max_routes,
            bound=min(search.bound, search.worst_worth_proving),
            root_bound=search.root_bound,
            routes=[list(route) for route in search.best.routes] if search.best else None,
            asked_method=search.options.method,
            method=search.method,
            cut_counts=dict(search.cut_counts),
            state=state,
        )

    def to_bytes(self) -> bytes:
        text = json.dumps({"format": FORMAT, **vars(self)}, separators=(",", ":"))
        return zlib.compress(text.encode(), 1)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        try:
            values = json.loads(zlib.decompress(data))
            version = values.pop("format")
            if version == FORMAT:
                return cls(**values)
        except (zlib.error, ValueError, TypeError, KeyError, AttributeError) as error:
            raise _refusal("is damaged, or is not a checkpoint") from error
        raise _refusal(f"has format {version!r:.20}, and this release reads format {FORMAT}")

    def resume(self, search: Search) -> None:
        """Puts the search where this one was. Another method keeps the plan and the bound."""
        if self.fingerprint != fingerprint(search.problem):
            raise _refusal("was made for another instance, or for options that change the problem")
        if self.fleet != search.problem.max_routes:
            search.start_over(search.problem.with_fleet(self.fleet))
        if self.routes is not None:
            search.best = search.problem.plan(self.routes)
            if search.best is None:
                raise _refusal("holds a plan that breaks the rules")
        search.bound, search.root_bound, search.nodes = self.bound, self.root_bound, self.nodes
        search.cut_counts.update(self.cut_counts)
        if self.asked_method == search.options.method:
            search.method, search.saved = self.method, self.state


def fingerprint(problem: Problem) -> str:
    """Equal for jobs with the same plans and costs. It reads the input, not numbers derived from
    it, which may differ in the last digit from one machine to the next.
    """
    instance, options = problem.instance, asdict(problem.options)
    defining = [options[name] for name in _DEFINING_OPTIONS]
    draws = options["demand_model"] in ("scenarios", "joint")
    if draws and all(customer.scenarios is None for customer in instance.customers):
        defining.append(options["seed"])
    digest = hashlib.sha256(json.dumps(defining).encode())
    for numbers in (
        [[getattr(stop, name) for name in _DEFINING_FIELDS] for stop in instance.stops],
        [customer.scenarios for customer in instance.customers if customer.scenarios],
        instance.capacities,
        instance.distances,
        instance.durations,
    ):
        values = np.array(numbers, dtype="<f8")
        digest.update(np.where(np.isnan(values), -1e300, values).astype("<f8").tobytes())
    return digest.hexdigest()


def _refusal(cause: str) -> InputError:
    return InputError(f"The checkpoint {cause}.", field="checkpoint")
