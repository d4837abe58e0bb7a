"""Later releases must open what this one has stored. Never write a fixture here again: add one."""

import contextlib
import sqlite3
from itertools import product
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import MetaData, create_engine, insert, select, text

from routeproof.errors import InputError
from routeproof.formats import SOLUTION_FORMATS
from routeproof_store import tables
from routeproof_store.database import Database
from routeproof_store.schema import migrate
from tests.service.test_webhook_secrets import (
    PLAIN,
    next_call,
    passes_the_first_releases_check,
    verifies,
)
from tests.service.test_webhooks import HOOKS, cancelled_with_webhook, settled
from tests.support.client import never_worsen
from tests.support.receiver import Receiver

FIXTURE = Path(__file__).with_name("fixtures") / "revision-0001.sql"


@pytest.fixture
def revision():
    return "0001"


@pytest.fixture
def database(settings, revision):
    """The fixture's rows, put into tables as they then were, and upgraded."""
    old = sqlite3.connect(":memory:")
    old.executescript(FIXTURE.with_stem(f"revision-{revision}").read_text())
    with (
        contextlib.closing(Database(settings.database_address())) as database,
        create_engine("sqlite://", creator=lambda: old).connect() as source,
    ):
        migrate(database, revision)
        then = MetaData()
        then.reflect(source, only=lambda name, _: name != "alembic_version")
        with database.writing() as connection:
            for table in then.sorted_tables:
                if rows := source.execute(select(table)).mappings().all():
                    connection.execute(insert(table), rows)
        migrate(database)
        yield database


def test_the_first_releases_database_is_read_and_its_jobs_go_on(api, desk):
    waiting, stopped, proved = api.read("/jobs")["items"]
    assert api.job(proved["id"])["result"]["objective"] == 8
    assert api.job(proved["id"])["webhook"]["state"] == "delivered"
    assert "Cost 8" in api.get(f"/jobs/{proved['id']}/solution?format=sol").text
    assert api.read(f"/jobs/{proved['id']}/plans/99")["objective"] == 8
    assert api.read(f"/instances/{waiting['instance_id']}")["distances"][0] == [0, 1, None, 3]

    desk.solve_next()
    assert api.job(waiting["id"])["objective"] == 8

    assert api.post(f"/jobs/{stopped['id']}/extend", json={"time_limit": 60}).is_success
    desk.solve_next()
    job = api.job(stopped["id"])
    assert (job["status"], job["attempts"]) == ("optimal", 2)
    assert stopped["lower_bound"] <= job["objective"] <= stopped["objective"]
    assert never_worsen(api.bounds(stopped["id"]))


@pytest.mark.parametrize("revision", ["0002"])
def test_the_second_releases_windows_and_vroom_requests_are_read(api, desk):
    waiting, request, timed = jobs = api.read("/jobs")["items"]
    assert [job["left_out"] for job in jobs] == [None, 0, 0]
    sheet = api.get(f"/jobs/{timed['id']}/solution?format=csv").text
    assert sheet.count("09:00 to 10:00") == sheet.count("0123") == 3
    reply = api.read(f"/jobs/{request['id']}/solution", format="vroom")
    assert [(route["vehicle"], route["description"]) for route in reply["routes"]] == [(7, "Van")]
    assert {stored["depot_count"] for stored in api.read("/instances")["items"]} == {1}
    desk.solve_next()
    assert api.job(waiting["id"])["objective"] == timed["objective"] == 8


def test_every_value_of_the_first_releases_database_is_kept(database):
    with contextlib.closing(sqlite3.connect(":memory:")) as old, database.reading() as connection:
        old.executescript(FIXTURE.read_text())
        for table in (
            "instances",
            "jobs",
            "results",
            "checkpoints",
            "bounds",
            "plans",
            "deliveries",
        ):
            then = old.execute(f"SELECT * FROM {table}")
            columns = ", ".join(column[0] for column in then.description)
            now = connection.execute(text(f"SELECT {columns} FROM {table}"))
            assert set(map(tuple, now)) == set(then)


def test_old_jobs_take_a_name_and_their_streams_end(api):
    *_, proved = jobs = api.read("/jobs")["items"]
    assert {(job["name"], job["reference"]) for job in jobs} == {(None, None)}
    api.patch(f"/jobs/{proved['id']}", json={"name": "Monday"})
    assert [job["id"] for job in api.read("/jobs", q="monday")["items"]] == [proved["id"]]
    assert (
        api.get(f"/jobs/{proved['id']}/events", headers={"Last-Event-ID": "5"}).status_code == 204
    )


def test_an_owner_who_had_webhooks_gets_the_signature_that_it_had(start_api):
    api = start_api(**{**HOOKS, "webhook_secret": PLAIN})
    assert passes_the_first_releases_check(PLAIN, next_call(api))
    with Receiver(accepts=lambda call: verifies(PLAIN, call)) as library:
        assert settled(api, cancelled_with_webhook(api, library.url))["state"] == "delivered"
    assert verifies(api.post("/webhook-secret").json()["secret"], next_call(api))


def test_the_first_releases_instances_can_be_sent_again(api, desk):
    for stored in api.read("/instances")["items"]:
        whole = api.read(f"/instances/{stored['id']}")
        copy = api.read(f"/instances/{api.post('/instances', json=whole).json()['id']}")
        assert all(copy[name] == whole[name] for name in whole.keys() - {"id", "created_at"})


def test_the_migrations_make_the_tables_that_the_code_expects(settings):
    with contextlib.closing(Database(settings.database_address())) as database:
        migrate(database)
        with database.writing() as connection:
            assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
            connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
        with pytest.raises(InputError, match="later release"):
            migrate(database)


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_old_jobs_are_checked_edited_drawn_and_handed_out(api):
    planned = [job for job in api.read("/jobs")["items"] if job["objective"] is not None]
    assert len(planned) == 2
    for old in planned:
        job = f"/jobs/{old['id']}"
        plan = {"routes": api.read(job)["result"]["routes"]}
        checked = api.post(f"{job}/check", json=plan).json()
        assert checked["valid"] and checked["objective"] == pytest.approx(old["objective"])
        assert api.post(f"/instances/{old['instance_id']}/paths", json=plan).json() == api.read(
            f"{job}/paths"
        )
        assert len(api.read(f"{job}/sheets")["sheets"]) == len(plan["routes"])
        api.put(f"{job}/edit", json=plan).raise_for_status()
        token = api.post(f"{job}/sheet-links", json={"route": 1}).json()["token"]
        assert api.get("/sheet", headers={"Sheet-Token": token}).json()["sheet"]["is_edited"]
        for format, which in product(SOLUTION_FORMATS, ("best", "edited")):
            file = api.get(f"{job}/solution", params={"format": format, "plan": which})
            assert file.is_success or "GPX needs" in file.text or "needs coordinates" in file.text
