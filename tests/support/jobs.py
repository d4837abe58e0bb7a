"""Seeded small jobs over every kind of leg, demand and fleet rule, and how to judge a result."""

import math
import random

import pytest

from tests.support.small import optimum_by_exhaustion, random_instance, route_value


def random_job(seed, variants, customers=(1, 8)):
    rng = random.Random(seed)
    instance = random_instance(
        seed,
        max(rng.randint(*customers), rng.randint(*customers)),
        legs=rng.choice(["plane", "plane", "asymmetric", "forbidden"]),
        demands=rng.choice(["whole", "whole", "decimal", "zeros", "unit"]),
        timed=rng.random() < 0.3,
    )
    fewest = math.ceil(sum(stop.demand for stop in instance.customers) / instance.capacity - 1e-9)
    count = max(1, fewest + rng.choice([0, 0, 1, 2]))
    fleets = [
        {"vehicles": "unlimited"},
        {"vehicles": "min"},
        {"vehicles": count},
        {"vehicles": count, "use_all_vehicles": True},
    ]
    return instance, {
        "variant": rng.choice(variants),
        "rounding": rng.choice(["exact", "nearest"]),
        "fixed_cost": rng.choice([0, 0, 7, 40, 12.5]),
        **rng.choice(fleets),
    }


def assert_is_the_optimum(result, instance, options):
    optimum = optimum_by_exhaustion(instance, **options)
    if optimum is None:
        assert result.status == "infeasible"
        assert result.reason
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6)
    assert optimum * (1 - 1e-6) <= result.lower_bound <= optimum * (1 + 1e-9)
    assert_is_a_plan(result, instance, options)


def assert_is_a_plan(result, instance, options):
    nodes = {stop.id: node for node, stop in enumerate(instance.stops)}
    routes = [[nodes[name] for name in route.stops] for route in result.routes]
    assert sorted(stop for route in routes for stop in route) == list(range(1, len(nodes)))
    value = sum(route_value(instance, options, route) for route in routes)
    assert result.objective == pytest.approx(value, rel=1e-9)
