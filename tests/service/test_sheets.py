"""Drivers' sheets, their links, and the downloads of an edited plan."""

import logging

import httpx
import pytest
from sqlalchemy import select

from routeproof_store import attempts, tables, upkeep
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE
from tests.support.client import Client

# A van takes two stops and drives a kilometre a minute. The best plan serves a alone.
DAY = {**LINE, "name": "Secret day", "speed_kmh": 60, "time_unit": "min", "distance_unit": "km"}


@pytest.fixture
def api(start_api):
    with Client(start_api(api_keys="ann-key").root, "ann-key") as client:
        yield client


@pytest.fixture
def job(api, desk):
    job_id = api.submit(DAY)
    desk.solve_next()
    return f"/jobs/{job_id}"


def link_to(api, job, stop):
    sheets = api.read(f"{job}/sheets")["sheets"]
    [sheet] = [each for each in sheets if stop in names(each)]
    wanted = {"route": sheet["route"], "version": sheet["version"]}
    return api.post(f"{job}/sheet-links", json=wanted).raise_for_status().json()


def opened(api, link):
    """As a driver, with no key."""
    headers = {"Sheet-Token": link["path"].partition("#")[2]}
    return httpx.get(f"{api.root}/api/v1/sheet", headers=headers, trust_env=False)


def names(sheet):
    return [stop["name"] for stop in sheet["stops"] if stop["role"] == "stop"]


def edit(api, job, *routes):
    api.put(f"{job}/edit", json={"routes": routes}).raise_for_status()


def test_a_link_shows_one_route_until_it_is_revoked_or_its_job_goes(api, job, caplog):
    caplog.set_level(logging.DEBUG, "routeproof_api")
    alone, pair = link_to(api, job, "a"), link_to(api, job, "b")
    assert link_to(api, job, "a") == alone
    assert api.read(f"{job}/sheet-links")["items"] == [alone, pair]
    answer = opened(api, alone)
    assert (names(answer.json()["sheet"]), answer.json()["has_changed"]) == (["a"], False)
    assert answer.headers["Cache-Control"] == "no-store"
    for secret in ("Secret day", job.removeprefix("/jobs/"), '"b"', "key-"):
        assert secret not in answer.text
    with Client(api.root, alone["token"]) as driver:
        assert driver.get(job).status_code == 401

    assert api.delete(f"{job}/sheet-links/{alone['id']}").status_code == 204
    assert [opened(api, link).status_code for link in (alone, pair)] == [404, 200]
    assert link_to(api, job, "a")["token"] != alone["token"]
    api.delete(job).raise_for_status()
    assert opened(api, pair).status_code == 404
    assert alone["token"] not in str([vars(record) for record in caplog.records])


def test_a_link_keeps_its_route_and_tells_of_a_change(api, job):
    edit(api, job, ["a"], ["b", "c"])
    link = link_to(api, job, "a")

    def seen():
        answer = opened(api, link).json()
        return answer["sheet"]["title"], names(answer["sheet"]), answer["has_changed"]

    edit(api, job, ["c", "b"], ["a"])
    assert seen() == ("Route 2", ["a"], False)
    edit(api, job, ["c"], ["a", "b"])
    assert seen() == ("Route 1", ["a"], True)
    stale = {"route": 1, "version": link["version"]}
    assert api.post(f"{job}/sheet-links", json=stale).status_code == 409
    edit(api, job, ["a"], ["b", "c"])
    api.put(f"{job}/departure", json={"leaves_at": "6.30 am"}).raise_for_status()
    assert seen() == ("Route 1", ["a"], True)
    assert api.read(f"{job}/sheets")["sheets"][0]["stops"][1]["arrives"] == "06:31"
    assert opened(api, link).json()["sheet"]["stops"][1]["arrives"] == "08:01"


@sqlite_only
def test_sheets_give_the_saved_edit_and_downloads_do_if_asked(api, job):
    edit(api, job, [], ["a", "b", "c"])
    plan = api.read(f"{job}/sheets", units="mi")
    [sheet] = plan["sheets"]
    assert (plan["plan"], sheet["is_edited"], len(plan["broken_rules"])) == ("edited", True, 1)
    assert {"label": "Distance", "text": "3.7 mi"} in sheet["facts"]
    report = api.get(f"{job}/solution?format=html&plan=edited")
    assert "Edited by hand: it breaks 1 rule" in report.text
    assert "Secret-day-edited.html" in report.headers["Content-Disposition"]
    # A program that knows nothing of edits still gets the job's result.
    assert api.read(f"{job}/solution") == api.read(job)["result"]


def test_retention_takes_the_edit_the_links_and_the_departure_with_the_job(api, job, desk):
    edit(api, job, ["a"], ["b", "c"])
    api.put(f"{job}/departure", json={"leaves_at": "07:00"}).raise_for_status()
    link_to(api, job, "a")

    def rows(connection):
        kept = (tables.edits, tables.sheet_links, tables.departures)
        return [len(connection.execute(select(table)).all()) for table in kept]

    assert desk.do(rows) == [1, 1, 1]
    desk.age(job.removeprefix("/jobs/"), 100)
    desk.do(upkeep.delete_older, 50)
    assert desk.do(rows) == [0, 0, 0]


@sqlite_only
def test_wrong_requests_name_their_field(api, job):
    answers = [
        api.put(f"{job}/departure", json={"leaves_at": "25:00"}),
        api.post(f"{job}/sheet-links", json={"route": 3}),
        api.get(f"{job}/solution?format=gpx"),
        api.get(f"{job}/solution?format=csv&route=1"),
        api.get(f"{job}/sheets?units=yards"),
    ]
    assert {answer.status_code for answer in answers} == {422}
    fields = [answer.json()["field"] for answer in answers]
    assert fields == ["leaves_at", "route", "format", "route", "units"]
    assert api.get(f"{job}/solution?plan=edited").status_code == 404
    assert opened(api, {"path": "/sheet#"}).status_code == 404


def test_a_job_that_takes_over_tells_only_the_drivers_whose_routes_change(api, job, desk):
    api.put(f"{job}/departure", json={"leaves_at": "06:30"}).raise_for_status()
    edit(api, job, ["a"], ["b"], ["c"])
    kept, changed = link_to(api, job, "a"), link_to(api, job, "b")
    earlier = {"job_id": job.removeprefix("/jobs/")}
    other_stops = api.submit({**DAY, "speed_kmh": 30})
    assert api.post(f"/jobs/{other_stops}/take-over", json=earlier).status_code == 409
    desk.solve_next()
    body = {"instance_id": api.read(job)["instance_id"], "options": {"locked_routes": [["a"]]}}
    later = f"/jobs/{api.post('/jobs', json=body).json()['id']}"
    api.post(f"{later}/take-over", json=earlier).raise_for_status()
    assert not opened(api, changed).json()["has_changed"]
    desk.solve_next()
    assert [opened(api, link).json()["has_changed"] for link in (kept, changed)] == [False, True]
    assert api.read(f"{later}/sheet-links")["items"] == [kept, changed]
    assert api.read(f"{later}/sheets")["leaves_at"] == "06:30"
    assert api.post(f"{later}/take-over", json=earlier).status_code == 409


def planned_again(api, job, **options):
    body = {"instance_id": api.read(job)["instance_id"], "options": options}
    later = f"/jobs/{api.post('/jobs', json=body).raise_for_status().json()['id']}"
    api.post(f"{later}/take-over", json={"job_id": job.removeprefix("/jobs/")}).raise_for_status()
    return later


@pytest.mark.parametrize("fate", ["impossible", "failed", "stopped", "deleted", "deleted later"])
def test_drivers_keep_their_sheets_if_planning_again_comes_to_nothing(api, job, desk, fate):
    link = link_to(api, job, "b")
    before = opened(api, link).json()
    options = {"vehicles": 1} if fate == "impossible" else {"locked_routes": [["b"]]}
    later = planned_again(api, job, **options)
    if fate in ("impossible", "deleted later"):
        desk.solve_next()
        assert opened(api, link).json()["has_changed"] == (fate == "deleted later")
    if fate == "failed":
        desk.do(attempts.refuse, desk.claim(), "The input is refused.", None)
        assert api.read(later)["state"] == "failed"
    elif fate == "stopped":
        api.post(f"{later}/stop").raise_for_status()
    elif fate != "impossible":
        api.delete(later).raise_for_status()
    assert opened(api, link).json() == before
    assert api.read(f"{job}/sheet-links")["items"] == [link]
    edit(api, job, ["a"], ["b"], ["c"])
    assert opened(api, link).json()["has_changed"]


@pytest.mark.parametrize("starts_from", ["first", "impossible"])
def test_links_follow_a_second_try_and_outlive_the_first_job(api, job, desk, starts_from):
    link = link_to(api, job, "b")
    impossible = planned_again(api, job, vehicles=1)
    desk.solve_next()
    later = planned_again(api, job if starts_from == "first" else impossible, locked_routes=[["b"]])
    desk.solve_next()
    anew = link_to(api, job, "b")
    assert [opened(api, each).json()["has_changed"] for each in (link, anew)] == [True, False]
    api.delete(job).raise_for_status()
    assert api.read(f"{later}/sheet-links")["items"] == [link, anew]
    api.delete(f"{later}/sheet-links").raise_for_status()
    assert opened(api, link).status_code == 404
