"""`minimise=time`, against exhaustion of the same day with its rates written out."""

import json
import os
import random

import pytest

import routeproof
from routeproof.formats import write_solution
from routeproof.problem.fingerprint import fingerprint
from tests.support.day_oracle import assert_optimal
from tests.support.days import built_day, read_day, solved

SEEDS = range(int(os.environ.get("ROUTEPROOF_MIXES", "60")) // 2)
PAID_BY_TIME = {"distance_cost": 0, "time_cost": 1}
SHORT_OR_QUICK = {
    "capacity": 9,
    "time_unit": "min",
    "distance_unit": "km",
    "depot": {"id": "D"},
    "customers": [{"id": name, "demand": 1, "service_time": 50} for name in "ab"],
    # One way round is 3 km and 30 minutes, and the other 6 km and 12 minutes.
    "distances": [[0, 1, 2], [2, 0, 1], [1, 2, 0]],
    "durations": [[0, 10, 4], [4, 0, 10], [10, 4, 0]],
}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mix_equals_exhaustion(request, seed):
    day, options = built_day(seed, (3, 6), 3)
    if options["variant"] not in ("closed", "open", "pickup"):
        with pytest.raises(routeproof.InputError, match="goal of its own"):
            solved(day, options, minimise="time")
        return
    if seed % 2:
        request.getfixturevalue("no_heuristics")
    rng, size = random.Random(seed), len(day["depots"]) + len(day["customers"])
    day["durations"] = [[rng.randint(5, 60) * (t != h) for h in range(size)] for t in range(size)]
    result = solved(day, options, minimise="time")
    stated = day | PAID_BY_TIME | {"fleet": [each | PAID_BY_TIME for each in day.get("fleet", ())]}
    assert_optimal(result, stated, options)


@pytest.mark.parametrize("method", ["cut", "price", "cp-sat"])
def test_only_driving_counts_and_check_and_exports_agree(method):
    instance = read_day(SHORT_OR_QUICK)
    result = routeproof.solve(instance, minimise="time", method=method, threads=1)
    assert (result.objective, result.objective_unit, result.routes[0].distance) == (12, "min", 6)
    assert routeproof.check(instance, write_solution(instance, result)).objective == 12
    assert routeproof.check(instance, result, minimise="distance").objective == 6
    assert json.loads(write_solution(instance, result, "vroom"))["routes"][0]["cost"] == 12


def test_the_fleets_costs_are_never_changed_in_silence():
    fleet = [{"id": "Van", "distance_cost": 3, "fixed_cost": 5, "speed_factor": 2}]
    result = routeproof.solve(read_day(SHORT_OR_QUICK | {"fleet": fleet}), minimise="time")
    assert (result.objective, result.added_costs) == (12 / 2 + 5, ["fixed_cost"])
    said = " ".join(result.warnings)
    assert "ignores what distance and time cost for Van" in said
    assert "a cost of 1 counts as one minute" in said


def test_a_checkpoint_serves_only_its_own_goal():
    instance = read_day(SHORT_OR_QUICK)
    goals = (routeproof.Options(), routeproof.Options(minimise="time"))
    assert len({fingerprint(routeproof.prepare(instance, goal)) for goal in goals}) == 2
