"""A server with keys and map tiles, and no worker."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    Jobs,
    Visitor,
    audit_all_looks,
    expect_sentence,
    follow,
    press,
    sign_in,
)
from tests.support.servers import free_port, serve

KEYS = ("the-first-planners-key", "the-second-planners-key")
TILES = f"http://127.0.0.1:{free_port()}"


@pytest.fixture(scope="module")
def keyed(browser, tmp_path_factory):
    settings = {
        "API_KEYS": ",".join(KEYS),
        "TILE_URL": TILES + "/{z}/{x}/{y}.png",
        "TILE_ATTRIBUTION": "Map by <b>us</b>",
    }
    with (
        serve(tmp_path_factory.mktemp("keyed"), workers=0, **settings) as service,
        closing(Visitor(browser, service.url)) as window,
    ):
        yield window


def test_a_key_opens_its_own_jobs_only(keyed):
    with Jobs(keyed.url, KEYS[0]) as jobs, keyed as visitor:
        page = visitor.page
        visitor.expected += ["status of 401", "status of 404"]
        page.goto(f"/jobs/{jobs.start('plain.vrp')}")
        sign_in(page, "not-a-key")
        expect(page.get_by_role("alert")).to_contain_text("key")
        audit_all_looks(page)
        sign_in(page, KEYS[0])
        expect_sentence(page, "Waiting for its turn")
        page.reload()
        press(page, "Copy as curl")
        expect(page.get_by_role("dialog")).to_contain_text("Bearer $ROUTEPROOF_API_KEY")
        press(page, "Close")
        press(page, "Stop")
        expect_sentence(page, "Stopped before it started")

        press(page, "Sign out")
        sign_in(page, KEYS[1])
        expect(page.get_by_role("heading", name="Nothing is here")).to_be_visible()


def test_a_long_list_has_pages(keyed):
    with Jobs(keyed.url, KEYS[0]) as jobs, keyed as visitor:
        page = visitor.page
        oldest = jobs.read(f"/jobs/{jobs.start('plain.vrp')}")
        for _ in range(50):
            jobs.post("/jobs", json={"instance_id": oldest["instance_id"]}).raise_for_status()
        page.goto("/jobs")
        sign_in(page, KEYS[0])
        follow(page, "Older jobs")
        expect(page.locator(".job-list a")).to_have_count(1)
        expect(page.locator(".job-list a")).to_have_attribute("href", f"/jobs/{oldest['id']}")
        follow(page, "Newest jobs")
        expect(page.locator(".job-list a")).to_have_count(50)


def test_tiles_lie_under_their_stops(keyed):
    # The world's four largest tiles meet at latitude 0, longitude 0, and so do four at every zoom.
    stops = [{"id": "a", "lat": 0.1, "lon": 0.1, "demand": 1}]
    instance = {"depot": {"id": "D", "lat": 0, "lon": 0}, "customers": stops, "capacity": 1}
    blank = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
    with Jobs(keyed.url, KEYS[0]) as jobs, keyed as visitor:
        page = visitor.page
        visitor.hosts.append(TILES)
        page.route(f"{TILES}/**", lambda r: r.fulfill(body=blank, content_type="image/svg+xml"))
        page.goto(f"/jobs/{jobs.start(instance)}")
        sign_in(page, KEYS[0])
        expect(page.get_by_text("Map by <b>us</b>")).to_be_visible()
        zoom = int(page.locator(".tiles img").first.get_attribute("src").split("/")[-3])
        middle = 2 ** (zoom - 1)
        tile = page.locator(f".tiles img[src$='/{zoom}/{middle}/{middle}.png']")
        expect(tile).to_have_js_property("naturalWidth", 256)
        corner, depot = tile.bounding_box(), page.locator(".map .depot").bounding_box()
        assert corner["x"] == pytest.approx(depot["x"] + depot["width"] / 2, abs=1.5)
        assert corner["y"] == pytest.approx(depot["y"] + depot["height"] / 2, abs=1.5)
