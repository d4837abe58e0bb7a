"""The page under a prefix, behind a real nginx, and Chromium's own EventSource."""

import re
from contextlib import closing

import pytest
import trustme
from playwright.sync_api import expect

from tests.browser.driving import (
    CASES,
    Jobs,
    Visitor,
    follow,
    plan_routes,
    press,
    sign_in,
    unprovable,
)
from tests.support import proxy
from tests.support.servers import serve

KEY = "the-planners-key"

# Listens as the simplest page would, and never closes the stream itself.
LISTEN = """address => {
  const source = new EventSource(address), states = [];
  (window.heard ??= []).push({source, states});
  source.addEventListener("state", event => states.push(JSON.parse(event.data).state));
}"""


@pytest.fixture(scope="module")
def keyed(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    with serve(folder, API_KEYS=KEY, TRUSTED_PROXIES="127.0.0.1") as service:
        yield service


def test_a_plan_is_made_through_the_shipped_configuration(browser, keyed, tmp_path):
    """The visitor fails on any request that is not under the prefix."""
    with (
        proxy.shipped(tmp_path, keyed.url, trustme.CA()) as nginx,
        closing(Visitor(browser, f"{nginx.url}/routes", ignore_https_errors=True)) as window,
        Jobs(keyed.url, KEY) as jobs,
        window as visitor,
    ):
        page = visitor.page
        page.goto(visitor.url)
        sign_in(page, KEY)
        page.get_by_label("Choose a file").set_input_files(CASES / "plain.vrp")
        (cookie,) = visitor.context.cookies()
        assert (cookie["path"], cookie["secure"]) == ("/routes", True)
        job_id = plan_routes(page)
        expect(page).to_have_title(re.compile("Proved"))
        assert page.url == f"{visitor.url}/jobs/{job_id}"
        page.reload()
        expect(page.locator(".map .stop").first).to_be_attached()
        press(page, "Copy as curl")
        expect(page.get_by_role("dialog")).to_contain_text(f"{visitor.url}/api/v1/jobs")
        press(page, "Close")
        press(page, "Download")
        with page.expect_download():
            page.get_by_role("dialog").get_by_role("button").first.click()
        page.keyboard.press("Escape")
        follow(page, "Compare")
        expect(page).to_have_url(re.compile("/routes/compare"))

        # An event arrives while its stream is open, so the proxy holds nothing back.
        running = jobs.start(unprovable())
        page.evaluate(LISTEN, f"/routes/api/v1/jobs/{running}/events")
        page.wait_for_function("() => heard[0].states.includes('running')")
        jobs.delete(f"/jobs/{running}")
        page.evaluate("heard[0].source.close()")

        follow(page, "Jobs")
        page.get_by_label("Search by name").fill("nothing")
        expect(page).to_have_url(f"{visitor.url}/jobs?q=nothing")
        follow(page, "API")
        expect(page.get_by_text("/api/v1/webhook-secret").first).to_be_visible()
        expect(page.get_by_text("A job has ended")).to_be_visible()


def test_sign_in_with_a_host_that_has_lost_its_port(browser, keyed, tmp_path):
    with (
        proxy.bare(tmp_path, "/", keyed.url) as nginx,
        closing(Visitor(browser, nginx.url)) as window,
        window as visitor,
    ):
        visitor.page.goto("/jobs")
        sign_in(visitor.page, KEY)
        expect(visitor.page.get_by_text("No jobs yet")).to_be_visible()


def test_an_event_source_hears_the_end_once_and_stops_connecting(page, jobs):
    proved, running = jobs.solve("plain.vrp")["id"], jobs.start(unprovable())
    never_ran = jobs.start(unprovable())
    for job_id in (never_ran, running):
        jobs.post(f"/jobs/{job_id}/stop")
    page.goto("/jobs")
    with page.expect_response(lambda response: response.status == 204):
        for job_id in (proved, never_ran):
            page.evaluate(LISTEN, f"/api/v1/jobs/{job_id}/events")
    page.wait_for_function("() => heard.every(({source}) => source.readyState === source.CLOSED)")
    assert page.evaluate("heard.map(({states}) => states)") == [["finished"], ["cancelled"]]
