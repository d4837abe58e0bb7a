"""Each vehicle's own roads, and what an instance remembers of them. Against the real OSRM."""

import json
import math
from dataclasses import replace

import pytest

import routeproof
from routeproof.formats import read_bytes, to_native, write_instance
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof.formats.roads.paths import plan_paths
from routeproof.model.units import convert
from routeproof_store.packing import pack, unpack
from tests.formats.samples import instance_in, refusal
from tests.support.osrm import EAST_METRES, NORTH_METRES, Osrm, at, day_in_town

BY_STREET = pytest.approx(NORTH_METRES + EAST_METRES, rel=0.005)
BY_CYCLE_PATH = pytest.approx(math.hypot(NORTH_METRES, EAST_METRES), rel=0.005)
MIXED = [{"id": "Van"}, {"id": "Bike", "profile": "bicycle"}]


def across_the_park(**more):
    return day_in_town((3, 3), (4, 4), **more)


def best(instance, **options):
    result = routeproof.solve(instance, threads=1, **options)
    assert result.status == "optimal"
    return result


def half(instance, **options):
    """The length of the way out, which is that of the way back."""
    return best(instance, **options).routes[0].distance / 2


def test_the_bicycle_takes_the_cycle_path_and_the_van_is_quicker(roads):
    instance = instance_in(across_the_park(fleet=MIXED), roads=roads)
    shortest, quickest = best(instance), best(instance, minimise="time")
    assert (shortest.routes[0].vehicle_type, shortest.objective / 2) == ("Bike", BY_CYCLE_PATH)
    assert (quickest.routes[0].vehicle_type, quickest.routes[0].distance / 2) == ("Van", BY_STREET)
    # The profile drives residential streets at 25 km/h.
    seconds = pytest.approx(quickest.routes[0].distance / 25 * 3.6, rel=0.05)
    assert (quickest.objective, quickest.objective_unit) == (seconds, "s")
    ((by_bike, _),), ((by_van, _),) = (plan_paths(instance, r, roads) for r in (shortest, quickest))
    assert {*map(tuple, by_bike)} == {at(3, 3), at(4, 4)}
    assert {*map(tuple, by_van)} & {at(3, 4), at(4, 3)}


def test_a_walker_takes_five_km_an_hour_in_the_instances_own_units(roads):
    fleet = [{"id": "Van"}, {"id": "Post", "profile": "walking"}]
    day = across_the_park(fleet=fleet, time_unit="min", distance_unit="km")
    (route,) = best(instance_in(day, roads=roads)).routes
    assert route.distance * 500 == BY_CYCLE_PATH
    assert route.duration == pytest.approx(route.distance / 5 * 60, rel=0.02)


@pytest.mark.parametrize("heading", ["Profile", "Travel mode"])
def test_a_table_of_vehicles_names_profiles(roads, heading):
    table = f"Vehicle,Capacity,{heading}\nVan,9,\nTrike,9,Bike\n".encode()
    assert half(instance_in(across_the_park(), fleet=table, roads=roads)) == BY_CYCLE_PATH
    message = str(refusal(across_the_park(), fleet=table + b"Big,9,lorry\n"))
    assert "Row 4" in message and "not 'lorry'" in message


def test_a_bike_with_no_profile_is_pointed_out(roads):
    instance = instance_in(across_the_park(fleet=[{"id": "Cargo bike"}]), roads=roads)
    assert "a car's speed: Cargo bike." in instance.warnings[-1]


def test_a_vroom_request_needs_no_matrices_for_its_profiles(roads):
    ends = {"start": at(3, 3)[::-1], "end": at(3, 3)[::-1]}
    vehicles = [{"id": 1, **ends}, {"id": 2, "profile": "bike", **ends}]
    jobs = [{"id": 1, "location": at(4, 4)[::-1]}]
    for chosen in (vehicles, vehicles[1:]):
        assert half(instance_in({"vehicles": chosen, "jobs": jobs}, roads=roads)) == BY_CYCLE_PATH
    lorry = {"vehicles": [{"id": 1, "profile": "hgv", **ends}], "jobs": jobs}
    assert "profile 'hgv'" in str(refusal(lorry, roads=roads))


@pytest.mark.parametrize("format", ["json", "xlsx", "vroom"])
def test_profiles_survive_a_file(roads, format):
    written = write_instance(instance_in(across_the_park(fleet=MIXED)), format)
    instance = read_bytes(written, roads=roads).instance
    assert convert(half(instance), instance.distance_unit, "m") == BY_CYCLE_PATH


@pytest.mark.parametrize("format", ["json", "vroom"])
def test_fetched_matrices_are_written_out_and_then_need_no_map(roads, format):
    instance = instance_in(across_the_park(fleet=MIXED), roads=roads)
    if format == "vroom":  # It takes only whole numbers.
        instance = replace(instance, rounding="nearest")
    again = read_bytes(write_instance(instance, format)).instance
    assert (half(again), again.fleet[1].profile) == (BY_CYCLE_PATH, "bicycle")
    assert unpack(pack(instance)).roads == instance.roads


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "'Bike' has the profile bicycle, and there are no roads"),
        ({"distances": [[0, 1], [1, 0]]}, "'Bike' has the profile bicycle, but shares one matrix"),
        ({"fleet": [{"id": "Lorry", "profile": "hgv"}]}, "car, bicycle or foot, not 'hgv'"),
    ],
)
def test_a_profile_that_cannot_be_honoured_is_refused_by_name(changes, cause):
    with pytest.raises(routeproof.InputError, match=cause) as refused:
        best(instance_in(across_the_park(fleet=MIXED) | changes))
    assert refused.value.field.endswith("].profile")


def test_servers_of_ones_own_serve_their_profiles_and_a_map_the_rest(
    town_map, tmp_path, monkeypatch
):
    monkeypatch.setenv("no_proxy", "*")
    day = across_the_park(fleet=MIXED)
    with Osrm(town_map, tmp_path) as cars:
        assert "profile 'bicycle' of 'Bike'" in str(refusal(day, osrm_url=cars.url))
        both = f"{cars.url}, bike={cars.url}?fallback_speed=1"
        assert half(instance_in(day, osrm_url=both)) == BY_STREET
        assert "two servers" in str(refusal(day, osrm_url=f"{cars.url} {cars.url}/other"))
        with OsrmRoads(cars.url, town_map) as roads:
            assert half(instance_in(day, roads=roads)) == BY_CYCLE_PATH


def moved(day):
    day["customers"][0] |= dict(zip(("lat", "lon"), at(3, 4), strict=True))
    return EAST_METRES


def added(day):
    day["customers"].append(day["depot"] | {"id": "new", "demand": 1})
    return math.hypot(NORTH_METRES, EAST_METRES)


def motorised(day):
    day["fleet"][1] = day["fleet"][1] | {"id": "Renamed", "profile": "car"}
    return NORTH_METRES + EAST_METRES


def in_km(day):
    day["distance_unit"] = "km"
    return math.hypot(NORTH_METRES, EAST_METRES) / 1000


@pytest.mark.parametrize("change", [moved, added, motorised, in_km])
def test_a_changed_day_is_never_planned_on_its_old_matrices(roads, change):
    day = json.loads(json.dumps(to_native(instance_in(across_the_park(fleet=MIXED), roads=roads))))
    expected = change(day)
    assert half(instance_in(day, roads=roads)) == pytest.approx(expected, rel=0.005)
    with pytest.raises(routeproof.InputError, match="--map"):
        best(instance_in(day))
    with pytest.raises(routeproof.InputError, match="--map"):
        write_instance(instance_in(day), "xlsx")


def test_a_leg_that_the_user_changed_stays_until_the_stops_move(roads):
    day = to_native(instance_in(across_the_park(), roads=roads))
    day["distances"] = [[0, 7], [7, 0]]
    assert half(instance_in(day, roads=roads)) == 7
    moved(day)
    assert "edited" in str(refusal(day, roads=roads))


def test_a_far_stop_is_forgotten_once_it_is_mended(roads):
    instance = instance_in(day_in_town((3, 3), (5, 4), (1, 1), (0, 10)), roads=roads)
    assert [(far.id, far.metres) for far in instance.roads.far_stops] == [
        ("a", pytest.approx(NORTH_METRES, rel=0.005))
    ]
    assert instance.roads.unreachable == ("c",)
    day = to_native(instance)
    moved(day)
    del day["customers"][2]
    mended = instance_in(day, roads=roads)
    assert (mended.roads.far_stops, mended.warnings) == ((), instance.warnings[:1])


def test_straight_lines_are_those_of_a_day_with_no_roads(roads):
    instance = instance_in(across_the_park(fleet=MIXED[:1]), roads=roads)
    result = best(instance, straight_lines=True, speed_kmh=36)
    assert (result.objective / 2, result.distance_unit) == (BY_CYCLE_PATH, "m")
    assert result.routes[0].duration == pytest.approx(result.objective / 10)
    assert "straight lines" in " ".join(result.warnings)
    assert routeproof.check(instance, result).objective == pytest.approx(result.objective)
    assert routeproof.check(instance, [["a"]]).objective / 2 == BY_STREET
    assert plan_paths(instance, result, roads) == [None]
    with pytest.raises(routeproof.InputError, match="speed_kmh"):
        best(instance, straight_lines=True, minimise="time")
    with pytest.raises(routeproof.InputError, match="were given with the stops"):
        best(instance_in(across_the_park(distances=[[0, 1], [1, 0]])), straight_lines=True)
