"""Routes on the streets, through the command line and the service."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import routeproof as library
from routeproof.formats.roads import osrm_roads
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof.formats.roads.paths import route_paths
from routeproof.formats.roads.table import metres_apart
from tests.support.client import Client, generated
from tests.support.osrm import EAST_METRES, NORTH_METRES, Osrm, at, day_in_town
from tests.support.servers import free_port, is_gone, serve, wait_for

ON_THE_ONE_WAY = day_in_town((0, 1), (0, 2))
ROUND_THE_BLOCK = [at(0, 1), at(0, 2), at(1, 2), at(1, 1), at(0, 1)]


def corners(points):
    return [here for before, here in pairwise([None, *map(tuple, points)]) if here != before]


def lines_of(geojson):
    shapes = (feature["geometry"] for feature in json.loads(geojson)["features"])
    lines = (shape["coordinates"] for shape in shapes if shape["type"] == "LineString")
    return [corners(point[::-1] for point in line) for line in lines]


def test_the_commands_share_one_map(routeproof, town_map, monkeypatch):
    Path("day.json").write_text(json.dumps(ON_THE_ONE_WAY))
    solved = routeproof(f"solve day.json --map {town_map} --json -o plan.geojson -o plan.json")
    metres = json.loads(solved.out)["objective"]
    assert metres == pytest.approx(2 * (NORTH_METRES + EAST_METRES), rel=0.005)
    assert lines_of(Path("plan.geojson").read_text()) == [ROUND_THE_BLOCK]
    monkeypatch.setenv("ROUTEPROOF_MAP", str(town_map))
    assert json.loads(routeproof("check day.json plan.json --json").out)["objective"] == metres
    assert np.sum(json.loads(routeproof("convert day.json").out)["distances"]) == metres
    assert library.read("day.json").distances.sum() == metres


def test_a_plan_on_straight_lines_has_the_same_units_in_solve_and_check(routeproof, town_map):
    Path("day.json").write_text(json.dumps(ON_THE_ONE_WAY))
    routeproof(f"solve day.json --map {town_map} --straight-lines -o plan.json")
    plan = json.loads(Path("plan.json").read_text())
    verdict = json.loads(routeproof(f"check day.json plan.json --map {town_map} --json").out)
    assert verdict["objective"] == plan["objective"] == pytest.approx(2 * EAST_METRES, rel=0.005)
    Path("abroad.json").write_text(json.dumps(day_in_town((90, 0), (90, 4))))
    assert routeproof(f"solve abroad.json --map {town_map}").status == 2
    assert routeproof(f"solve abroad.json --map {town_map} --straight-lines").status == 0


def test_the_service_plans_and_draws_on_a_map(town_map, tmp_path):
    with serve(tmp_path, MAP=town_map) as service, Client(service.url) as api:
        config = api.get(f"{service.url}/config.json").json()
        assert (config["map"], config["profiles"]) == (True, ["car", "bicycle", "foot"])
        job = api.ended(api.submit(ON_THE_ONE_WAY))
        (route,) = api.read(f"/jobs/{job['id']}/paths")["routes"]
        assert [*map(corners, route["legs"])] == [ROUND_THE_BLOCK[:2], ROUND_THE_BLOCK[1:]]
        download = api.get(f"/jobs/{job['id']}/solution", params={"format": "geojson"})
        assert lines_of(download.text) == [ROUND_THE_BLOCK]

        def traced(stops, instance_id=job["instance_id"], **options):
            body = {"routes": [{"stops": stops}], "options": options}
            return api.post(f"/instances/{instance_id}/paths", json=body).json()

        assert traced(["a"], variant="open")["routes"][0]["legs"] == route["legs"][:1]
        assert traced(["a"], straight_lines=True)["routes"][0]["legs"] is None
        assert traced([])["routes"][0]["legs"] == []
        assert traced(["b"])["field"] == "routes[0].stops"
        on_a_plane = api.post("/instances", json=generated(3)).json()["id"]
        assert traced([], on_a_plane)["routes"][0]["legs"] is None

        # What the page holds has no matrices. Sent back with a stop moved, it gets new ones.
        shown = api.read(f"/instances/{job['instance_id']}/stops")
        shown["customers"][0]["lat"] = at(5, 2)[0]
        (far,) = api.post("/instances/preview", json=shown).json()["roads"]["far_stops"]
        assert (far["id"], far["lat"], far["lon"], far["outside_map"]) == ("a", *at(4, 2), False)

        abroad = day_in_town((90, 0), (90, 4))
        assert api.post("/instances", json=abroad).json()["field"] == "roads"
        assert api.post("/instances?straight_lines=true", json=abroad).json()["roads"] is None
        children = service.children()
        service.kill()
        wait_for(lambda: all(map(is_gone, children)), "OSRM and the worker to end")


def test_what_anothers_server_said_is_kept_until_its_map_changes(town_map, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(osrm_roads, "_period", lambda: 0)
    crossings = [at(north, east) for north in range(5) for east in range(5)]
    two_way = tmp_path / "two-way.osm"
    two_way.write_text(town_map.read_text().replace("oneway", "lit"))
    port, back = free_port(), (at(0, 2), at(0, 1))
    expected = {town_map: (4, EAST_METRES + 2 * NORTH_METRES), two_way: (2, EAST_METRES)}
    with OsrmRoads(f"http://127.0.0.1:{port}", remember=True) as roads:
        for map_file, (points, metres) in expected.items():
            with Osrm(map_file, tmp_path, port=port) as server:
                for _ in range(2):
                    found = roads.table("car", crossings).matrices["distances"][2, 1]
                    assert found == pytest.approx(metres, rel=0.005)
                    assert len(corners(roads.legs("car", [back])[0])) == points
                server.stop()
                # Two samples, and the whole table once.
                assert [server.output().count(f"/{s}/v1") for s in ("table", "route")] == [3, 1]


def test_lines_on_a_real_map_are_as_long_as_the_legs_that_were_planned(instances):
    maps = instances / "maps"
    with OsrmRoads(map_file=maps / "liechtenstein.osm.pbf") as roads:
        instance = library.read(maps / "liechtenstein-shops.csv", roads=roads)
        route = [stop.id for stop in instance.customers], None
        (legs,) = route_paths(instance, [route], library.Options(), roads)
    on_roads = [np.array(leg)[1:-1, ::-1] for leg in legs]
    drawn = [metres_apart(line[:-1], line[1:]).sum() for line in on_roads]
    nodes = [*range(len(instance.stops)), 0]
    planned = [instance.distances[leg] for leg in pairwise(nodes)]
    assert drawn == pytest.approx(planned, rel=0.01, abs=2)
