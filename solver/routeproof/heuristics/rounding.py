"""Routes from the arcs of an LP solution."""

import random

import numpy as np

from routeproof.cuts.family import Point
from routeproof.model.problem import Problem


def routes_along(point: Point, problem: Problem, rng: random.Random) -> list[list[int]]:
    """Joins customers along the arcs most in use while the load fits. Fullest routes first."""
    weight: dict[tuple[int, int], float] = {}
    arcs = zip(point.tails.tolist(), point.heads.tolist(), point.values.tolist(), strict=True)
    for tail, head, value in arcs:
        if tail and head:
            arc = (tail, head) if point.directed or tail < head else (head, tail)
            weight[arc] = weight.get(arc, 0) + value
    paths = {node: [node] for node in range(1, problem.size)}
    for tail, head in sorted(weight, key=lambda arc: -weight[arc] * rng.uniform(0.8, 1)):
        front, back = paths[tail], paths[head]
        if not point.directed:
            front = front if front[-1] == tail else front[::-1]
            back = back if back[0] == head else back[::-1]
        if paths[tail] is paths[head] or front[-1] != tail or back[0] != head:
            continue
        joined = front + back
        if problem.demand[joined].sum() <= problem.capacity:
            paths.update(dict.fromkeys(joined, joined))
    routes = [path for node, path in paths.items() if path[0] == node]
    if not point.directed:
        routes = [min(route, route[::-1], key=problem.route_cost) for route in routes]
    return sorted(routes, key=lambda route: (-np.sum(problem.demand[route]), -len(route)))
