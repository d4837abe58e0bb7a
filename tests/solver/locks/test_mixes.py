"""Locked routes in random mixes of rules, against exhaustion. ROUTEPROOF_MIXES sets how many."""

import json
import os
import random
from itertools import combinations

import pytest

import routeproof
from tests.support.day_oracle import Day, assert_optimal
from tests.support.days import built_day, random_day, read_day, solved

SEEDS = range(int(os.environ.get("ROUTEPROOF_MIXES", "30")))


def some_locks(rng, day):
    """Routes that keep the rules, in orders that need not be good ones."""
    locked, free = [], list(day.customers)
    most = day.settings.get("vehicles")
    wanted = min(rng.choice([1, 1, 2, 3]), most if isinstance(most, int) else 3)
    for _ in range(200):
        if not free or len(locked) == wanted:
            break
        kind = rng.choice(list(day.fleet))
        names = tuple(rng.sample(free, rng.randint(1, min(4, len(free)))))
        if day.route(kind, names) and sum(k == kind for k, _ in locked) < day.fleet[kind]["count"]:
            locked.append((kind, names))
            free = [name for name in free if name not in names]
    return locked


def as_option(locked):
    return [{"stops": names, "vehicle_type": kind} for kind, names in locked]


def assert_kept(result, locked):
    marked = [(r["vehicle_type"], tuple(r["stops"])) for r in result["routes"] if r.get("locked")]
    assert marked == (locked if result["objective"] is not None else [])
    assert result.get("locked_routes", 0) == len(locked)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rest_is_planned_as_exhaustion_plans_it(seed):
    rng = random.Random(f"locks {seed}")
    instance, options = built_day(seed, (3, 7), 3)
    if rng.random() < 0.25:
        options |= {"vehicles": rng.randint(2, 4), "use_all_vehicles": True}
    day = Day(instance, options)
    locked, further = some_locks(rng, day), {}
    if rng.random() < 0.3:
        further["initial_routes"] = [[name] for name in day.customers]
    result = solved(instance, options, locked_routes=as_option(locked), **further)
    assert_optimal(result, instance, options, day.best_plans(locked))
    assert_kept(result, locked)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_priority_and_the_fewest_vehicles_come_before_the_cost_of_the_rest(seed):
    rng = random.Random(f"ranked {seed}")
    rules = {"types", *rng.sample(["windows", "penalties", "auto", "skills", "limits"], 2)}
    instance, options = random_day(seed, rng.randint(3, 6), rules, rng.choice(["closed", "open"]))
    for stop in instance["customers"]:
        stop["priority"] = rng.choice([0, 0, 1, 5])
    for vehicles in instance["fleet"]:
        vehicles["count"] = rng.randint(1, 2)
    day, fleet = Day(instance, options), rng.choice(["min", "min+1", None])
    locked = some_locks(rng, day)

    def absent(plan):
        served = {name for _, names in plan for name in names}
        return [day.places[name] for name in day.customers if name not in served]

    def shortfall(plan):
        auto = [s for s in absent(plan) if s.get("penalty", options.get("penalty")) == "auto"]
        return sum(stop["priority"] for stop in auto), len(auto)

    plans = day.best_plans(locked)
    if plans:
        least = min(shortfall(plan) for _, plan in plans)
        plans = [each for each in plans if shortfall(each[1]) == least]
    if plans and fleet:
        _, fewest = min((len(absent(plan)), len(plan)) for _, plan in plans)
        plans = [each for each in plans if len(each[1]) <= fewest + (fleet == "min+1")]
    result = solved(instance, options, vehicles=fleet, locked_routes=as_option(locked))
    assert_optimal(result, instance, options, plans)
    assert_kept(result, locked)


def partitions(names):
    if not names:
        yield []
    for size in range(len(names)):
        for others in combinations(names[1:], size):
            for rest in partitions([name for name in names[1:] if name not in others]):
                yield [(names[0], *others), *rest]


@pytest.mark.parametrize("seed", SEEDS[::6])
@pytest.mark.parametrize("model", ["scenarios", "joint"])
def test_the_rest_is_planned_on_the_whole_days_draws(model, seed):
    instance, _ = random_day(seed, 7, set())
    drawing = {"demand_cv": 0.5, "samples": 20, "seed": seed}
    drawn = routeproof.with_scenarios(read_day(instance), **drawing)
    demands = {stop.id: stop.scenarios for stop in drawn.customers}
    day = Day(instance | {"capacity": 1e9}, {})
    costs = {stops: min(orders)[0] for stops, orders in day.best_routes(None).items()}

    def failures(names):
        loads = map(sum, zip(*map(demands.get, names), strict=True))
        return {at for at, load in enumerate(loads) if load > instance["capacity"]}

    def holds(plan):
        each = list(map(failures, plan))
        return max(map(len, [set().union(*each)] if model == "joint" else each)) <= 4

    # One that uses up some of the 4 scenarios in 20 that may fail, where there is such a one.
    pairs = (pair for size in (2, 3) for pair in combinations(day.customers, size))
    lock = max(filter(lambda pair: len(failures(pair)) <= 3, pairs), key=lambda p: len(failures(p)))
    rest = [name for name in day.customers if name not in lock]
    values = [
        day.route(None, lock)[0] + sum(costs[frozenset(route)] for route in plan)
        for plan in partitions(rest)
        if holds([lock, *plan])
    ]
    result = solved(instance, drawing, demand_model=model, risk=0.2, locked_routes=[lock])
    assert result["status"] == ("optimal" if values else "infeasible")
    if values:
        assert result["objective"] == pytest.approx(min(values))
        assert holds([route["stops"] for route in result["routes"]])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_reason_why_a_stop_is_left_out_is_true(seed):
    rng = random.Random(f"reasons {seed}")
    instance, options = built_day(seed, (5, 9), 3)
    options["penalty"] = rng.choice(["auto", 10, 60])
    day = Day(instance, options)
    plan = some_locks(rng, day)
    routes = [{"stops": names, "vehicle_type": kind} for kind, names in plan]
    stated = json.dumps({"routes": routes}).encode()
    verdict = routeproof.check(read_day(instance), stated, **options)
    assert [reason.stop for reason in verdict.unserved_reasons or ()] == verdict.unserved
    for reason in verdict.unserved_reasons or ():
        name = reason.stop
        longer = [[*plan, (kind, (name,))] for kind in day.fleet] + [
            [*plan[:at], (kind, (*names[:place], name, *names[place:])), *plan[at + 1 :]]
            for at, (kind, names) in enumerate(plan)
            for place in range(len(names) + 1)
        ]
        best, now = min(map(day.plan_value, longer)), day.plan_value(plan)
        fits = best[1] < float("inf")
        assert fits == (reason.cause in ("fits", "penalty")), reason
        if reason.cause == "penalty":
            assert best >= (now[0], now[1] - 1e-6), reason
        elif fits:
            assert best < (now[0], now[1] + 1e-6), reason
        else:
            is_servable = any(day.route(kind, (name,)) for kind in day.fleet)
            assert is_servable == (reason.cause == "no_room"), reason
