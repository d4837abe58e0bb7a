import logging
import re

import pytest

from routeproof.errors import InputError
from routeproof_api import keys
from routeproof_api.rate_limit import RateLimit
from routeproof_api.server import listen
from routeproof_store import reading
from routeproof_store.settings import Settings, load_settings
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE
from tests.support.client import Client


def test_each_key_sees_only_its_own(start_api):
    api = start_api(api_keys="ann-key,bob-key")
    with Client(api.root, "ann-key") as ann, Client(api.root, "bob-key") as bob:
        once = {"json": {"instance": LINE}, "headers": {"Idempotency-Key": "1"}}
        job = ann.post("/jobs", **once).json()
        values = {"job_id": job["id"], "instance_id": job["instance_id"], "seq": 1}
        values["link_id"] = job["id"]
        for path, operations in api.read(f"{api.root}/openapi.json")["paths"].items():
            if "{job_id}" in path or "{instance_id}" in path:
                for method in operations:
                    url, body = api.root + path.format(**values), {"time_limit": 1}
                    assert api.request(method, url, json=body).status_code == 401
                    assert bob.request(method, url, json=body).status_code == 404
        assert bob.post("/jobs", json={"instance_id": job["instance_id"]}).status_code == 404
        assert bob.read("/jobs")["items"] == bob.read("/instances")["items"] == []
        assert bob.post("/jobs", **once).json()["id"] != job["id"]
        assert ann.job(job["id"]) == job
        assert api.get(f"{api.root}/metrics").status_code == 401
        assert ann.get(f"{api.root}/metrics").is_success
    for path in ("/", "/healthz", "/readyz", "/docs"):
        assert api.get(api.root + path).is_success
    assert api.get("/jobs", headers={"Authorization": "Bearer ann"}).status_code == 401


@sqlite_only
def test_a_new_key_takes_over_an_old_keys_jobs(start_api):
    with Client(start_api(api_keys="old").root, "old") as old:
        job_id, owner = old.submit(LINE), old.read(f"{old.root}/config.json")["owner"]
    with Client(start_api(api_keys="new", key_owners=owner).root, "new") as new:
        assert new.job(job_id)["state"] == "queued"


@sqlite_only
def test_the_page_signs_in_with_a_cookie_that_is_not_the_key(start_api, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, "routeproof_api")
    api = start_api(api_keys="ann-key")
    assert api.read(f"{api.root}/config.json")["signed_in"] is False
    assert api.post("/session", json={"key": "guess"}).status_code == 401
    cookie = api.post("/session", json={"key": "ann-key"}).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=strict" in cookie
    assert api.get("/jobs", params={"key": "ann-key"}).is_success
    assert "ann-key" not in cookie + str([vars(record) for record in caplog.records])
    longer = "9" + api.cookies[keys.COOKIE]
    api.delete("/session")
    assert api.get("/jobs").status_code == 401
    assert api.get("/jobs", headers={"Cookie": f"{keys.COOKIE}={longer}"}).status_code == 401
    monkeypatch.setattr(keys, "SESSION_SECONDS", -1)
    assert api.post("/session", json={"key": "ann-key"}).is_success
    assert api.get("/jobs").status_code == 401


@sqlite_only
def test_other_sites_are_kept_out(start_api):
    api = start_api(allowed_hosts="routes.test")
    for headers, status in (
        ({"Host": "localhost:1234"}, 200),
        ({"Host": "[::1]:1234"}, 200),
        ({"Host": "routes.test"}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "localhost.other.test"}, 403),
        ({"Origin": api.root}, 200),
        ({"Origin": "https://routes.test"}, 200),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "null"}, 403),
    ):
        response = api.post("/instances/preview", json=LINE, headers=headers)
        assert response.status_code == status, headers


def test_without_keys_only_loopback_is_offered():
    with pytest.raises(InputError, match="ROUTEPROOF_API_KEYS"):
        listen("0.0.0.0", 0, Settings())


@sqlite_only
def test_limits(start_api):
    api = start_api(max_body_bytes=1000, max_queued_jobs=2, max_streams=1)
    form = {"Content-Type": "multipart/form-data; boundary=b"}
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n'
    for response in (
        api.post("/jobs", content=b" " * 1001),
        api.post("/jobs", content=iter([b" " * 600] * 2)),
        api.post("/instances", content=iter([part, b" " * 1001]), headers=form),
    ):
        assert response.json()["status"] == 413

    first, _ = api.submit(LINE), api.submit(LINE)
    stream = api.events(first)
    next(stream)
    for response in (api.post("/jobs", json={"instance": LINE}), api.get(f"/jobs/{first}/events")):
        assert (response.status_code, response.headers["retry-after"]) == (429, "10")
    api.stop(first)
    assert list(stream)[-1].data["state"] == "cancelled"
    api.submit(LINE)

    slow = start_api(requests_per_minute=1)
    assert slow.get("/jobs").is_success
    assert 1 <= int(slow.get("/jobs").headers["retry-after"]) <= 60
    assert slow.get(f"{slow.root}/healthz").is_success


def test_the_rate_limit_refills_for_each_caller():
    now = [0.0]
    limit = RateLimit(2, lambda: now[0])
    assert [limit.wait(caller) for caller in "aaab"] == [0, 0, 30, 0]
    now[0] = 30
    assert [limit.wait("a"), limit.wait("a")] == [0, 30]


@sqlite_only
def test_the_page_and_the_docs_need_nothing_from_elsewhere(start_api):
    api = start_api(tile_url="https://tiles.test/{z}/{x}/{y}.png")
    policy = api.get(f"{api.root}/jobs/anything").headers["content-security-policy"]
    assert "script-src 'self';" in policy
    assert "img-src 'self' data: blob: https://tiles.test;" in policy
    for page in ("/", "/docs"):
        assets = re.findall(
            r'<(?:script|link)[^>]* (?:src|href)="(.*?)"', api.get(api.root + page).text
        )
        assert assets
        for asset in assets:
            assert asset.startswith("data:") or api.get(api.root + asset).is_success
    script = api.get(f"{api.root}/static/plotly.min.js")
    assert script.num_bytes_downloaded < len(script.content) / 2
    assert api.get(script.url, headers={"If-None-Match": script.headers["etag"]}).status_code == 304


def test_metrics_count_jobs(api, desk):
    api.submit(LINE), api.submit(LINE)
    desk.solve_next()
    assert {
        'routeproof_jobs{state="queued"} 1.0',
        'routeproof_results{status="optimal"} 1.0',
        'routeproof_requests_total{method="POST",route="create_job",status="202"} 2.0',
        "routeproof_database_up 1.0",
    } <= set(api.get(f"{api.root}/metrics").text.splitlines())


@sqlite_only
def test_every_error_is_a_problem_document(api, monkeypatch):
    monkeypatch.setattr(reading, "listing", lambda *_: 1 / 0)
    for response, status in (
        (api.get("/nothing"), 404),
        (api.put("/jobs"), 405),
        (api.get("/jobs"), 500),
    ):
        assert response.headers["content-type"] == "application/problem+json"
        assert response.status_code == response.json()["status"] == status


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://me:hunter2@db/x"),
        ("BROKER_URL", "hunter2"),
        ("LEASE_SECONDS", "hunter2"),
        ("WEBHOOK_HOSTS", "hunter2"),
        ("KEY_OWNERS", "hunter2"),
        ("TRUSTED_PROXIES", "hunter2"),
        ("ROOT_PATH", "https://hunter2/routes"),
    ],
)
def test_a_wrong_setting_is_named_but_not_quoted(monkeypatch, name, value):
    monkeypatch.setenv(f"ROUTEPROOF_{name}", value)
    with pytest.raises(InputError, match=f"ROUTEPROOF_{name}") as refusal:
        load_settings()
    assert "hunter2" not in str(refusal.value)
