"""Against the real OSRM server."""

import json
import math
from itertools import pairwise

import httpx
import numpy as np
import pytest

import routeproof
from routeproof.formats import write_solution
from tests.formats.samples import instance_in, refusal, solved
from tests.formats.test_vroom import as_vroom_solves
from tests.support.osrm import EAST_METRES, ISLAND, NORTH_METRES, STREETS, Osrm, at, write_town


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    with Osrm(write_town(folder / "town.osm"), folder, "--max-table-size", "12") as server:
        yield server.url


def table_of(points):
    rows = (f"s{n},{lat:.6f},{lon:.6f},{min(n, 1)}\n" for n, (lat, lon) in enumerate(points))
    return "id,lat,lon,demand\n" + "".join(rows)


def saved_reply(url, points):
    path = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
    return httpx.get(f"{url}/table/v1/driving/{path}?annotations=distance,duration").json()


def warning_with(word, instance):
    (warning,) = (warning for warning in instance.warnings if word in warning)
    return warning


def test_legs_follow_the_streets_in_metres_and_seconds(town):
    instance = instance_in(table_of([at(0, 1), at(0, 2), at(2, 2)]), osrm_url=town)
    there, round_the_block = EAST_METRES, EAST_METRES + 2 * NORTH_METRES
    assert instance.distances[0, 1] == pytest.approx(there, rel=0.005)
    assert instance.distances[1, 0] == pytest.approx(round_the_block, rel=0.005)
    # The profile drives residential streets at 25 km/h.
    assert instance.durations[1, 2] == pytest.approx(2 * NORTH_METRES / 25 * 3.6, rel=0.05)
    assert (instance.distance_unit, instance.time_unit, len(instance.warnings)) == ("m", "s", 1)


def test_a_table_too_big_for_the_server_comes_in_blocks(town):
    crossings = [(north, east) for north in range(1, STREETS) for east in range(STREETS)]
    instance = instance_in(table_of([at(*crossing) for crossing in crossings]), osrm_url=town)
    blocks = np.abs(np.array(crossings)[:, None] - crossings)
    assert instance.distances == pytest.approx(blocks @ [NORTH_METRES, EAST_METRES], rel=0.005)


def test_legs_below_zero_at_one_kerb_are_mended(town):
    points = [at(2, 2), *(at(1, 1.5 + step / 10_000) for step in range(0, 33, 3))]
    reply = saved_reply(town, points)
    assert np.min(reply["distances"]) < 0
    for choice in ({"osrm_url": town}, {"distances": reply}):
        instance = instance_in(table_of(points), **choice)
        assert instance.distances.tolist() == np.maximum(reply["distances"], 0).tolist()


def test_a_saved_reply_in_another_order_is_the_same_table(town):
    points = [at(1, 1), at(0, 1.5), at(0, 1.5), at(1.2, 1), at(3, 3)]
    instance = instance_in(table_of(points), distances=saved_reply(town, points[::-1]))
    assert instance.distances.tolist() == saved_reply(town, points)["distances"]


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([at(100, 100), at(101, 103), at(104, 101)], "all the stops on one point"),
        ([at(1, 1)[::-1], at(2, 3)[::-1], at(3, 1)[::-1]], "swapped"),
        ([at(50, 0), at(50, 2), at(50, 4)], "outside the map"),
    ],
)
def test_stops_on_another_map_are_refused_by_name(town, points, cause):
    for choice in ({"osrm_url": town}, {"distances": saved_reply(town, points)}):
        message = str(refusal(table_of(points), **choice))
        assert cause in message and "'s1', at " in message


def test_each_stop_far_from_its_road_is_named(town):
    points = [at(1, 1), at(6, 2), at(2, 2), at(54, 3), at(3, 3)]
    instance = instance_in(table_of(points), osrm_url=town)
    assert "'s3', at 55.6 km. " in warning_with("are outside the map", instance)
    assert "'s1', at 2.2 km. " in warning_with("are far from the road", instance)
    far = [(stop.id, stop.lat, stop.lon, stop.outside_map) for stop in instance.roads.far_stops]
    assert far == [("s1", *at(4, 2), False), ("s3", *at(4, 3), True)]


def test_a_stop_that_no_road_reaches_is_named_and_leaves_no_plan(town):
    instance = instance_in(table_of([at(1, 1), at(2, 2), ISLAND]), osrm_url=town, capacity=5)
    assert instance.distances[0, 2] == math.inf
    assert "all from and to 's2'" in warning_with("no road", instance)
    assert solved(instance)[1].status == "infeasible"


def test_legs_at_the_fallback_speed_are_named_in_every_block(town):
    points = [*(at(1 + n // 4, n % 4) for n in range(14)), ISLAND]
    instance = instance_in(table_of(points), osrm_url=f"{town}?fallback_speed=10")
    warning = warning_with("fallback", instance)
    assert "28 legs" in warning and warning.endswith("all from and to 's14'.")


def test_an_instance_keeps_the_units_that_it_declares(town):
    (lat, lon), (north, _) = at(1, 1), at(3, 1)
    customers = [{"id": "a", "lat": north, "lon": lon, "demand": 1, "service_time": 5}]
    document = {"depot": {"lat": lat, "lon": lon}, "customers": customers}
    instance = instance_in(document | {"time_unit": "min", "distance_unit": "km"}, osrm_url=town)
    assert instance.distances[0, 1] == pytest.approx(2.223, rel=0.005)
    assert instance.durations[0, 1] == pytest.approx(2.223 / 25 * 60, rel=0.05)
    assert instance.customers[0].service_time == 5


def request_in_town(**vehicle):
    jobs = [{"id": n, "location": at(n + 1, 1)[::-1], "service": 60} for n in (1, 2, 3)]
    return {"vehicles": [{"id": 7, "start": at(1, 1)[::-1], **vehicle}], "jobs": jobs}


def test_vroom_gets_the_same_seconds_and_metres_from_the_same_server(town, tmp_path):
    request = request_in_town()
    ours = json.loads(write_solution(*solved(instance_in(request, osrm_url=town)), "vroom"))
    theirs = as_vroom_solves(request, tmp_path, osrm=town.removeprefix("http://"))
    steps = zip(ours["routes"][0]["steps"], theirs["routes"][0]["steps"], strict=True)
    for step, expected in steps:
        # VROOM rounds each of the three legs.
        close = {n: pytest.approx(expected[n], abs=2) for n in ("arrival", "duration", "distance")}
        assert step == expected | close | {"location": pytest.approx(expected["location"])}


def test_a_profile_needs_a_server_that_is_named_for_it(town):
    request = request_in_town(profile="bike")
    assert "profile 'bike'" in str(refusal(request, osrm_url=town))
    assert instance_in(request, osrm_url=f"{town}/table/v1/cycling").durations is not None
    bikes = f"{town}/table/v1/bike"
    assert "profile 'car'" in str(refusal(request_in_town(profile="car"), osrm_url=bikes))
    assert instance_in(request_in_town(), osrm_url=bikes).durations is not None


def test_real_shops_get_their_roads_and_are_solved(instances, tmp_path):
    maps = instances / "maps"
    with Osrm(maps / "liechtenstein.osm.pbf", tmp_path) as server:
        instance = routeproof.read(maps / "liechtenstein-shops.csv", osrm_url=server.url)
        reply = saved_reply(server.url, [(stop.lat, stop.lon) for stop in instance.stops])
    result = routeproof.solve(instance, capacity=1500, gap=0.5, threads=1)
    node = {stop.id: number for number, stop in enumerate(instance.stops)}
    paths = [[0, *(node[stop] for stop in route.stops), 0] for route in result.routes]
    assert sorted(stop for path in paths for stop in path[1:-1]) == list(range(1, len(node)))
    metres = sum(max(0, reply["distances"][t][h]) for path in paths for t, h in pairwise(path))
    assert result.lower_bound <= result.objective == pytest.approx(metres)
