"""Reads the benchmarks' plain EUC_2D files and checks plans, with none of the solver's code."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

from benchmarks.rows import Job

_HEADERS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "CAPACITY"}


@dataclass(frozen=True)
class Data:
    """Node k of the file is at index k - 1, and the depot is first."""

    points: list[tuple[float, float]]
    demands: list[int]
    capacity: int


def read_data(path: Path) -> Data:
    headers: dict[str, str] = {}
    sections: dict[str, list[list[str]]] = {}
    lines: list[list[str]] = []
    for line in map(str.strip, path.read_text().splitlines()):
        if line.endswith("_SECTION"):
            lines = sections.setdefault(line, [])
        elif ":" in line:
            name, value = line.split(":", 1)
            headers[name.strip()] = value.strip()
        elif line not in ("", "EOF"):
            lines.append(line.split())
    is_plain = headers.keys() <= _HEADERS and headers.get("EDGE_WEIGHT_TYPE") == "EUC_2D"
    if not is_plain or sections.get("DEPOT_SECTION", [["1"]])[0] != ["1"]:
        raise ValueError(f"{path} is not a plain EUC_2D instance with node 1 as its depot.")
    return Data(
        points=[(float(x), float(y)) for _, x, y in sections["NODE_COORD_SECTION"]],
        demands=[int(demand) for _, demand in sections["DEMAND_SECTION"]],
        capacity=int(headers["CAPACITY"]),
    )


def cost_of(routes: list[list[int]], data: Data, job: Job) -> float:
    total = 0.0
    for route in routes:
        path = [0, *route, 0] if job.variant == "closed" else [0, *route]
        legs = [math.dist(data.points[a], data.points[b]) for a, b in pairwise(path)]
        if job.rounding == "nearest":
            legs = [math.floor(leg + 0.5) for leg in legs]
        total += sum(accumulate(legs)) if job.variant == "cumulative" else sum(legs)
    return total


def plan_fault(routes: list[list[int]], data: Data, fleet: range) -> str | None:
    if sorted(stop for route in routes for stop in route) != list(range(1, len(data.points))):
        return "the plan does not visit each customer once"
    if any(sum(data.demands[stop] for stop in route) > data.capacity for route in routes):
        return "the plan overloads a vehicle"
    if not all(routes) or len(routes) not in fleet:
        return f"the plan has {sum(map(bool, routes))} routes"
    return None
