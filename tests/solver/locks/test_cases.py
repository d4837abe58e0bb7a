"""Locked routes beside the other options, on days small enough to work out by hand."""

from dataclasses import replace

import pytest

from routeproof import InputError, Instance, Stop, Vehicles, check, read, solve
from routeproof_examples import catalogue
from tests.support.days import random_day, read_day
from tests.support.recorder import Recorder

# Out along one road, so that a route costs twice its furthest stop. Two stops fill a van.
LINE = Instance(
    Stop("DC", x=0, y=0),
    tuple(Stop(name, x=x, y=0, demand=1) for x, name in enumerate("abcd", 1)),
    capacity=2,
)
FLEET = replace(LINE, fleet=(Vehicles("Ann"), Vehicles("Bob"), Vehicles("Lorry", capacity=4)))


def typed(kind, *stops):
    return {"stops": stops, "vehicle_type": kind}


@pytest.mark.parametrize(
    ("instance", "locked", "options", "words"),
    [
        (LINE, [["a", "b", "c"]], {}, "route 1 breaks a rule: it carries 3, 1 over its capacity"),
        (LINE, [["a"], ["z"]], {}, "route 2 visits 'z', which is not one of"),
        (LINE, [["a", "DC", "b"]], {}, "route 1 visits 'DC', which is not one of"),
        (LINE, [["a", "a"]], {}, "visits 'a' twice"),
        (LINE, [["a"], ["b", "a"]], {}, "route 2 visits 'a' as route 1 does too"),
        (LINE, [["a"], []], {}, "route 2 has no stops"),
        (LINE, [["a"], ["b"]], {"vehicles": 1}, "at most 1 may run"),
        (LINE, [typed("Van", "a")], {}, "there is no fleet"),
        (LINE, [{"stops": ["a"], "vehicle": "Van"}], {}, "but no vehicle_type"),
        (FLEET, [typed("Tram", "a")], {}, "no such vehicle"),
        (FLEET, [typed("Ann", "a"), typed("Ann", "b")], {}, "2 routes use Ann"),
        (FLEET, [typed("Lorry", "a"), typed("Lorry", "b")], {}, "2 routes share 1 vehicle"),
        (LINE, [["a"]], {"variant": "relief", "demand_model": "joint", "demand_cv": 1}, "joint"),
        (replace(LINE, capacities=(1, 3)), [["a"]], {"variant": "relief"}, "unlike capacities"),
    ],
)
def test_what_cannot_be_locked_is_refused_by_name(instance, locked, options, words):
    with pytest.raises(InputError, match=words) as refusal:
        solve(instance, locked_routes=locked, **options)
    assert refusal.value.field == "locked_routes"


@pytest.mark.parametrize(
    ("locked", "options", "objective", "reason"),
    [
        (["ad"], {}, 8 + 6, None),
        (["ad"], {"fixed_cost": 10}, 8 + 6 + 20, None),
        (["ad", "cb"], {}, 8 + 6, None),
        (["ad"], {"vehicles": 1, "penalty": 3}, 8 + 2 * 3, None),
        (["d"], {"vehicles": "min"}, 8 + 6 + 2, None),
        (["ad"], {"vehicles": "min+1", "use_all_vehicles": True}, 8 + 4 + 6, None),
        (["ad"], {"vehicles": 1}, None, "none is left for customers b and c"),
        (["d"], {"vehicles": 2}, None, "Beside the locked route"),
        (["ad", "cb"], {"vehicles": 3, "use_all_vehicles": True}, None, "3 routes must run"),
        (["ad", "cb"], {"vehicles": "min+1", "use_all_vehicles": True}, None, "3 routes must run"),
    ],
)
def test_the_result_is_of_the_whole_day_and_says_what_it_rests_on(
    locked, options, objective, reason
):
    result = solve(LINE, locked_routes=list(map(list, locked)), threads=1, **options)
    assert (result.objective, result.lower_bound) == (objective, objective)
    assert result.status == ("infeasible" if reason else "optimal")
    assert (reason or "") in (result.reason or "")
    assert result.locked_routes == len(locked)
    assert "holds only with" in result.warnings[0]


def test_a_locked_route_keeps_its_own_vehicle_among_those_that_are_alike():
    day = replace(FLEET, fleet=FLEET.fleet[:2])
    result = solve(day, locked_routes=[typed("Bob", "d", "a")], threads=1)
    assert [route.vehicle_type for route in result.routes] == ["Bob", "Ann"]
    chosen = solve(FLEET, locked_routes=[["a", "b", "c"]], threads=1)
    assert "route 1 on Lorry" in " ".join(chosen.warnings)


def test_relief_vehicles_of_one_size_share_the_supply_with_a_locked_one():
    day = replace(LINE, capacities=(2, 2), supply=3, variant="relief")
    result = solve(day, locked_routes=[["a", "b", "c"]], arrival_weight=1, threads=1)
    assert (result.unmet, result.objective) == (1, 1 + (1 + 2 + 3 + 4))


def test_initial_routes_are_priced_as_a_whole_even_where_they_break_a_lock():
    result = solve(LINE, locked_routes=[["a", "d"]], initial_routes=[["a", "b"], ["c", "d"]])
    assert (result.initial_objective, result.objective) == (4 + 8, 8 + 6)


def test_check_asks_for_locks_only_where_they_are_given_to_it():
    locked = solve(LINE, locked_routes=[["a", "d"]], threads=1)
    assert check(LINE, locked).valid
    assert check(LINE, locked, locked_routes=[["a", "d"]]).valid
    assert check(LINE, locked, locked_routes=[["d", "a"]]).faults == ["Locked route 1 is not kept."]


def test_a_sweep_has_no_plan_at_a_risk_that_a_locked_route_does_not_keep():
    # a and b need 2 + 0.28 z: 2.36 at a risk of 0.1, and 2.66 at 0.01.
    uncertain = {"demand_model": "normal", "demand_cv": 0.2, "capacity": 2.5, "risk": 0.1}
    result = solve(LINE, locked_routes=[["a", "b"]], risks=[0.01, 0.2], threads=1, **uncertain)
    assert [(point.risk, point.status, point.objective) for point in result.sweep] == [
        (None, "optimal", 12),
        (0.01, "infeasible", None),
        (0.2, "optimal", 12),
    ]
    assert result.reliability == pytest.approx(0.9615**2, abs=1e-3)


@pytest.mark.parametrize("locked", [[["a", "d"]], [["a", "d"], ["b", "c"]]])
def test_a_checkpoint_is_for_its_own_locks(locked):
    seen = Recorder()
    solve(LINE, locked_routes=locked, observer=seen, threads=1)
    saved = seen.checkpoints[-1]
    assert solve(LINE, locked_routes=locked, checkpoint=saved).objective == 14
    for other in (None, [["d", "a"], *locked[1:]]):
        with pytest.raises(InputError, match="another instance"):
            solve(LINE, locked_routes=other, checkpoint=saved)


def test_progress_is_of_the_whole_day_and_a_lock_from_the_optimum_keeps_it():
    day, seen = read_day(random_day(3, 14, {"windows"})[0]), Recorder()
    best = solve(day, threads=1)
    result = solve(day, locked_routes=best.routes[:2], observer=seen, threads=1)
    assert result.objective == pytest.approx(best.objective)
    assert seen.bounds[-1].lower == seen.bounds[-1].upper == result.objective
    assert all((each.lower or 0) <= result.objective for each in seen.bounds)
    assert seen.plans
    for plan in seen.plans:
        assert (plan.locked_routes, plan.routes[0].stops) == (2, best.routes[0].stops)
        assert check(day, plan).objective == pytest.approx(plan.objective)


def test_each_stop_left_out_has_its_own_reason():
    stops = (
        Stop("Inn", x=10, y=0, demand=90),
        Stop("Deli", x=1, y=0, skills=("cold",)),
        Stop("Quarry", x=1, y=0, demand=130),
        Stop("Farm", x=40, y=0, windows=(("08:00", "08:30"),)),
        Stop("Kiosk", x=14, y=0, penalty=5),
        Stop("Mill", x=11, y=0, demand=20),
    )
    units = {"time_unit": "min", "distance_unit": "km", "load_unit": "kg", "speed_kmh": 60}
    van = Vehicles("Van", capacity=100, shift=("08:00", "12:00"))
    result = solve(Instance(LINE.depot, stops, fleet=(van,), **units), penalty="auto", threads=1)
    alone = "Even on a route of its own, Van "
    assert [(each.stop, each.cause, each.message) for each in result.unserved_reasons[:3]] == [
        ("Deli", "skills", "No vehicle has the skill cold."),
        ("Quarry", "load", alone + "carries 130 kg, 30 kg over its capacity of 100 kg."),
        ("Farm", "time", alone + "reaches Farm at 08:40, 10 min after its window closes at 08:30."),
    ]
    kiosk, mill = result.unserved_reasons[3:]
    assert kiosk.message.endswith("would add 8 km to the cost, and leaving it out costs 5 km.")
    assert mill.message == (
        "No route of this plan has room for it, because of the capacity. No vehicle is free."
    )


def test_a_route_of_the_relief_example_can_be_locked():
    day = read(next(each for each in catalogue() if each.key == "relief").path)
    lock = {"stops": ["2"], "vehicle_type": "Small truck"}
    first, *_ = solve(day, locked_routes=[lock], node_limit=1, threads=1).routes
    assert (first.stops, first.vehicle_type, first.locked) == (["2"], "Small truck", True)
