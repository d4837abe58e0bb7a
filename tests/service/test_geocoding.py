"""Manners towards a geocoder. A scripted one can be slow, busy or broken when a test wants.

It answers as Photon's documentation does. tests/browser/test_addresses.py has the real Nominatim.
"""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qsl, urlsplit

import pytest
from sqlalchemy import insert, select

from routeproof_api import addresses
from routeproof_store import geocoding
from routeproof_store.database import Now
from routeproof_store.tables import geocoder_answers as answers
from tests.service.conftest import sqlite_only
from tests.support.servers import wait_for


class _Photon(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.calls.append((time.monotonic(), query, self.headers["User-Agent"]))
        number, _, street = query["q"].partition(" ")
        properties = {"housenumber": number, "street": street, "city": "Leeds", "type": "house"}
        place = {"properties": properties, "geometry": {"coordinates": [-1.5, 53.8]}}
        usual = (200, {}, json.dumps({"features": [place]}))
        status, headers, body = self.server.script.pop(0) if self.server.script else usual
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def photon():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Photon) as server:
        server.calls, server.script = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/api?key=secret"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def look_up(api, wanted, headers=None, **more):
    while True:
        body = {"addresses": wanted, **more}
        answer = api.post("/addresses", json=body, headers=headers).raise_for_status().json()
        if not answer["pending"]:
            return answer["matches"]
        time.sleep(answer["retry_after"])


def test_two_services_share_one_limit_and_one_cache(start_api, photon):
    apis = [start_api(geocoder_url=photon.url, geocoder_per_second=20) for _ in range(2)]
    wanted = [f"{number} Mill Road" for number in range(1, 9)]
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(look_up, apis * 2, [wanted, wanted[::-1], wanted[2:], wanted]))
    assert {match["status"] for matches in answers for match in matches} == {"found"}
    assert sorted(query["q"] for _, query, _ in photon.calls) == wanted
    assert min(later[0] - earlier[0] for earlier, later in pairwise(photon.calls)) >= 0.048


@sqlite_only
def test_a_search_is_biased_signed_and_cached_for_its_owner(start_api, photon):
    keys = ("a" * 32, "b" * 32)
    api = start_api(geocoder_url=photon.url, geocoder_per_second=100, api_keys=keys)
    text = "1 Mill & <Bridge> Road#?limit=9"
    for key in (keys[0], keys[0], keys[1]):
        look_up(api, [text], {"Authorization": f"Bearer {key}"}, near=[[53.7, -1.4]])
    (_, query, agent), _ = photon.calls
    assert query == {"key": "secret", "q": text, "limit": "5", "lat": "53.70", "lon": "-1.40"}
    assert agent.startswith("Routeproof/")


@sqlite_only
def test_a_pause_that_is_asked_for_holds_for_every_request(start_api, photon):
    api = start_api(geocoder_url=photon.url, geocoder_per_second=100)
    photon.script += [(429, {"Retry-After": "1"}, "")]
    assert look_up(api, ["1 Mill Road"])[0]["status"] == "found"
    assert photon.calls[1][0] - photon.calls[0][0] >= 0.99

    photon.script += [(429, {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}, "")]
    for address in ("2 Mill Road", "3 Mill Road"):
        answer = api.post("/addresses", json={"addresses": [address]}).json()
        assert answer["pending"] == 1 and answer["retry_after"] > 600
    assert len(photon.calls) == 3


@sqlite_only
def test_a_long_upload_is_told_to_come_again(start_api, photon, monkeypatch):
    monkeypatch.setattr(addresses, "UPLOAD_SECONDS", 0.3)
    api = start_api(geocoder_url=photon.url, geocoder_per_second=10)
    rows = "Name,Address,kg\n" + "".join(f"S{n},{n + 1} Mill Road,{n}\n" for n in range(8))
    answer = api.post("/instances", content=rows)
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")
    assert "of 8 addresses are still to be looked up" in answer.json()["detail"]
    while answer.status_code == 503:
        answer = api.post("/instances", content=rows)
    assert (answer.status_code, len(photon.calls)) == (201, 8)


@sqlite_only
def test_a_failure_is_no_miss_and_is_not_cached(start_api, photon):
    api = start_api(geocoder_url=photon.url, geocoder_per_second=100)
    off_the_globe = {"features": [{"properties": {}, "geometry": {"coordinates": [0, 99]}}]}
    for failure in [(500, ""), (404, ""), (200, "<p>"), (200, json.dumps(off_the_globe))]:
        photon.script.append((failure[0], {}, failure[1]))
        answer = api.post("/addresses", json={"addresses": ["1 Mill Road"]})
        assert answer.status_code == 502 and "secret" not in answer.text
    assert look_up(api, ["1 Mill Road"])[0]["status"] == "found"


@sqlite_only
def test_with_no_geocoder_the_refusal_names_the_setting(api):
    answer = api.post("/addresses", json={"addresses": ["1 Mill Road"]})
    assert answer.status_code == 422 and "ROUTEPROOF_GEOCODER_URL" in answer.json()["detail"]


def test_answers_are_forgotten_when_due_past_retention_or_too_many(
    start_api, desk, photon, monkeypatch
):
    def days_left(connection):
        left = select((answers.c.expires_at - Now()) / 86400).order_by(answers.c.expires_at)
        return [round(days, 1) for days in connection.execute(left).scalars()]

    for days in (-1, 0.5, 2, 3, 4, 29):
        row = insert(answers).values(key=str(days), answer={}, expires_at=Now() + 86400 * days)
        desk.do(lambda connection, row=row: connection.execute(row))
    monkeypatch.setattr(geocoding, "MOST_ANSWERS", 2)
    api = start_api(geocoder_url=photon.url, retention_days=7)
    wait_for(lambda: desk.do(days_left) == [0.5, 3, 4], "the old answers to go")
    look_up(api, ["1 Mill Road"])
    assert desk.do(days_left) == [0.5, 3, 4, 7]
