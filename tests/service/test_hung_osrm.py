"""While OSRM hangs, only the requests that need it wait."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from routeproof.formats import osrm as osrm_client
from routeproof_api import roads
from routeproof_examples import catalogue
from tests.service.conftest import sqlite_only
from tests.support.client import generated
from tests.support.osrm import BLOCK, SOUTH, WEST, Osrm, write_town
from tests.support.servers import wait_for

IN_TOWN = {
    "capacity": 5,
    "depot": {"lat": SOUTH + BLOCK, "lon": WEST},
    "customers": [{"id": "a", "lat": SOUTH + 2 * BLOCK, "lon": WEST, "demand": 1}],
}
NEEDING_ROADS = {
    "/instances": (IN_TOWN, 201),
    "/instances/preview": (IN_TOWN, 200),
    "/jobs": ({"instance": IN_TOWN}, 202),
    "/jobs/validate": ({"instance": IN_TOWN}, 200),
}


@pytest.fixture
def osrm(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Osrm(write_town(tmp_path / "town.osm"), tmp_path) as server:
        yield server


def is_waiting(api, count):
    return f"routeproof_osrm_waiting {count}.0" in api.get(f"{api.root}/metrics").text


@sqlite_only
def test_other_requests_are_served_and_the_waiting_ones_finish_later(start_api, osrm, monkeypatch):
    # Four of each, so that any one route could take all the slots for heavy work.
    paths = [*NEEDING_ROADS] * 4
    monkeypatch.setattr(roads, "MOST_WAITING", len(paths))
    api = start_api(osrm_url=osrm.url)
    with ThreadPoolExecutor(len(paths)) as pool:
        osrm.process.send_signal(signal.SIGSTOP)
        try:
            posts = [pool.submit(api.post, path, json=NEEDING_ROADS[path][0]) for path in paths]
            wait_for(lambda: is_waiting(api, len(paths)), "the uploads to wait for OSRM")
            job = api.job(api.submit(generated(5)))
            assert len(api.read(f"/instances/{job['instance_id']}")["customers"]) == 5
            assert api.get(f"/jobs/{job['id']}/solution").status_code == 409
            one_more = api.post("/instances", json=IN_TOWN)
            assert (one_more.status_code, one_more.headers["Retry-After"]) == (503, "10")
            assert not any(post.done() for post in posts)
        finally:
            osrm.process.send_signal(signal.SIGCONT)
    assert [post.result().status_code for post in posts] == [NEEDING_ROADS[p][1] for p in paths]
    assert posts[0].result().json()["has_durations"] and is_waiting(api, 0)


@sqlite_only
def test_failed_calls_give_their_turns_and_slots_back(start_api, osrm, monkeypatch):
    monkeypatch.setattr("routeproof.formats.osrm.PAUSES", ())
    api = start_api(osrm_url=osrm.url)
    osrm.kill()
    for _ in range(roads.CALLS_AT_ONCE + 1):
        assert api.post("/instances", json=IN_TOWN).status_code == 502
    assert is_waiting(api, 0)


@sqlite_only
def test_sheets_and_files_do_without_the_roads_and_ask_only_once(
    start_api, desk, osrm, monkeypatch
):
    monkeypatch.setattr("routeproof.formats.osrm.LEG_TIMEOUT", 0.2)
    monkeypatch.setattr(roads, "WAIT_FOR_LINES", 0.2)
    api = start_api(osrm_url=osrm.url)
    job = f"/jobs/{api.submit(IN_TOWN)}"
    desk.solve_next()

    def lines_of_a_link(api):
        token = api.post(f"{job}/sheet-links", json={"route": 1}).json()["token"]
        return api.get("/sheet", headers={"Sheet-Token": token}).json()["sheet"]["legs"]

    with monkeypatch.context() as patch:
        asked, download = [], osrm_client._download
        patch.setattr(osrm_client, "_download", lambda *a: asked.append(a[1]) or download(*a))
        osrm.process.send_signal(signal.SIGSTOP)
        try:
            assert api.read(f"{job}/sheets")["sheets"][0]["legs"] is None
            assert "<rte>" in api.get(f"{job}/solution?format=gpx").text
            assert lines_of_a_link(api) is None
            assert 1 <= len(asked) == len(set(asked)) <= 2
            assert api.get(f"{job}/paths").status_code == 502
        finally:
            osrm.process.send_signal(signal.SIGCONT)
    monkeypatch.setattr("routeproof.formats.osrm.LEG_TIMEOUT", 60)
    assert len(lines_of_a_link(start_api(osrm_url=osrm.url))) == 2


@sqlite_only
def test_a_full_queue_for_osrm_refuses_only_what_needs_it(start_api, desk, osrm, monkeypatch):
    api = start_api(osrm_url=osrm.url)
    on_roads, straight = api.submit(IN_TOWN), api.submit(IN_TOWN, straight_lines=True)
    desk.solve_next()
    desk.solve_next()
    monkeypatch.setattr(roads, "MOST_WAITING", 0)
    assert api.get(f"/jobs/{on_roads}/paths").status_code == 503
    assert api.get(f"/jobs/{on_roads}/sheets").status_code == 200
    assert api.get(f"/jobs/{on_roads}/solution?format=geojson").status_code == 200
    assert api.get(f"/jobs/{straight}/paths").status_code == 200
    town = api.read(f"/examples/{catalogue()[0].key}")
    stored = api.post("/instances", json=town).raise_for_status().json()["id"]
    body = {"routes": [[town["customers"][0]["id"]]]}
    assert len(api.post(f"/instances/{stored}/paths", json=body).json()["routes"][0]["legs"]) == 2
