"""Drivers' sheets on the page, on paper and behind a link."""

import re
import shutil
import subprocess
from contextlib import closing

import gpxpy
from playwright.sync_api import expect

from routeproof_examples import town
from tests.browser.driving import PHONE, Jobs, Visitor, audit, audit_all_looks, fact, look, press
from tests.support.servers import serve, unavailable

KEY = "the-planners-key"
ODD = '<img src=x onerror="alert(1)">'
DETAILS = {"Adresse": f"{ODD} 1", "Telefon": "+423 (0)555 01", "Hinweis": ODD, ODD: ODD}
# Along a meridian, a hundredth of a degree is 1.11 km, or two minutes and a bit at 30 km/h.
DAY = {
    "name": "Monday",
    "time_unit": "min",
    "speed_kmh": 30,
    "capacity": 2,
    "depot": {"id": "Yard", "lat": 47, "lon": 9},
    "customers": [
        {"id": ODD, "lat": 47.01, "lon": 9, "demand": 2, "details": DETAILS},
        {"id": "Mill", "lat": 46.98, "lon": 9, "demand": 1},
    ],
}


def drawn(page, sheets):
    expect(page.locator(".sheet-map [aria-busy=false]")).to_have_count(sheets)


def test_a_sheet_has_contacts_clock_times_and_an_edits_faults(page, jobs):
    job = f"/jobs/{jobs.solve(DAY)['id']}"
    jobs.put(f"{job}/edit", json={"routes": [[ODD, "Mill"]]}).raise_for_status()
    page.goto(f"{job}?sheets")
    stop = page.locator(".sheet-stop").first
    expect(stop).to_contain_text("Arrive 08:02")
    assert stop.inner_text().count(ODD) == 5
    expect(stop.get_by_role("link", name="Call")).to_have_attribute("href", "tel:+42355501")
    assert "=47.010000%2C9.000000&" in stop.get_by_text("Navigate").get_attribute("href")
    expect(page.locator(".sheet .badge")).to_have_text("Edited by hand")
    expect(page.locator(".sheet .notice.bad")).to_contain_text("capacity")

    page.get_by_label("Leaves at").fill("06:30")
    page.keyboard.press("Enter")
    expect(stop).to_contain_text("Arrive 06:32")
    page.reload()
    expect(fact(page, "Leaves")).to_have_text("06:30")
    with page.expect_download() as download:
        press(page, "GPX")
    assert download.value.suggested_filename == "Monday-edited-route-1.gpx"
    assert len(gpxpy.parse(download.value.path().read_text()).routes[0].points) == 4
    drawn(page, 1)
    audit_all_looks(page)


def test_the_towns_routes_follow_its_streets_and_print_a_page_each(page, jobs):
    files = {"file": town.STOPS.read_bytes(), "fleet": town.VEHICLES.read_bytes()}
    instance_id = jobs.post("/instances", files=files).json()["id"]
    body = {"instance_id": instance_id, "options": {"threads": 1, "gap": 0.5}}
    job = jobs.finished(jobs.post("/jobs", json=body).json()["id"])
    routes = job["result"]["routes"]
    page.goto(f"/jobs/{job['id']}?sheets")
    drawn(page, len(routes))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == len(routes)
    gpx = gpxpy.parse(jobs.get(f"/jobs/{job['id']}/solution?format=gpx").text)
    for track, route in zip(gpx.tracks, routes, strict=True):
        # The track also runs from the kerb to each door and back, which is not driven.
        assert 0.98 < track.length_2d() / 1000 / route["distance"] < 1.3


def test_a_printed_code_opens_one_route_with_no_key_behind_a_prefix(browser, tmp_path):
    if not shutil.which("zbarimg"):
        unavailable("zbarimg is missing. Get it with `apt install zbar-tools`.")
    with (
        serve(tmp_path, API_KEYS=KEY, ROOT_PATH="/routes") as service,
        Jobs(service.url, KEY) as jobs,
        closing(Visitor(browser, f"{service.url}/routes")) as window,
        window as visitor,
    ):
        page, job = visitor.page, f"/jobs/{jobs.solve(DAY)['id']}"
        jobs.put(f"{job}/edit", json={"routes": [["Mill"], [ODD]]}).raise_for_status()

        def open_as(key, address):
            visitor.context.clear_cookies()
            if key:
                page.request.post(f"{visitor.url}/api/v1/session", data={"key": key})
            page.goto(address)

        open_as(KEY, f"{visitor.url}{job}?sheets")
        page.get_by_role("button", name="Copy link").first.click()
        expect(page.locator(".sheet [role=status]").first).to_contain_text("this computer only")
        link = page.get_by_label("Link to Route 1", exact=True).input_value()
        page.emulate_media(media="print")
        page.locator(".sheet-code img").evaluate("image => image.decode()")
        page.locator(".sheet-code img").screenshot(path=tmp_path / "code.png")
        page.emulate_media(media="null")
        command = ["zbarimg", "--quiet", "--raw", tmp_path / "code.png"]
        assert subprocess.run(command, capture_output=True, text=True).stdout.strip() == link

        asked = []
        page.on("request", lambda r: asked.append(r.url + r.headers.get("referer", "")))
        look(page, "dark", PHONE)
        open_as(None, link)
        expect(page.locator(".sheet-stop h2")).to_have_text(["Mill"])
        drawn(page, 1)
        audit(page)
        assert [url for url in asked if "plotly" in url or link.partition("#")[2] in url] == []

        jobs.put(f"{job}/edit", json={"routes": [[ODD, "Mill"]]}).raise_for_status()
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(page.get_by_role("alert")).to_contain_text("The plan has changed")
        expect(page.locator(".sheet-stop h2")).to_have_text(["Mill"])

        open_as(KEY, f"{visitor.url}{job}?sheets")
        press(page, "Revoke")
        expect(page.get_by_role("button", name="Revoked")).to_be_visible()
        visitor.expected = ["404"]
        open_as(None, link)
        expect(page.locator("h1")).to_have_text("This link does not open a sheet")
        audit(page)
