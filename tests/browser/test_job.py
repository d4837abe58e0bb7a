"""A finished job's page."""

import json
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    CASES,
    audit,
    audit_all_looks,
    drawn_routes,
    expect_sentence,
    fact,
    follow,
    pixel,
    press,
    spot,
    traces,
)

NAMES = ["<b>bold</b>", "%{x}", "=1+1", '<a href="x">&lt;</a>', "O'Neil"]
AWKWARD = {
    "name": "<i>Monday</i> %{y}",
    "depot": {"id": "<img src=x>", "x": 0, "y": 0},
    "customers": [
        {"id": name, "x": 10 * place - 20, "y": 10 + place**2, "demand": 1}
        for place, name in enumerate(NAMES)
    ],
    "capacity": 5,
}


def show(page, job):
    page.goto(f"/jobs/{job['id']}")
    return job["result"]


def test_a_route_is_marked_from_the_table_and_from_the_map(page, jobs):
    routes = show(page, jobs.solve("plain.vrp"))["routes"]
    drawn = drawn_routes(page, len(routes))
    rows = page.locator("tr[data-route]")
    expect(rows).to_contain_text([f"{route['load']:g} of " for route in routes])

    rows.nth(1).hover()
    expect(page.locator(".map .route.marked")).to_have_attribute("data-route", "1")
    page.mouse.move(*spot(page, drawn[0][0]))
    expect(page.locator("tr.marked")).to_have_attribute("data-route", "1")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("tr.visits tbody th")).to_have_text(routes[0]["stops"])

    page.get_by_text("Proof details").click()
    expect(fact(page, "Lower bound")).to_have_text("322")
    expect(fact(page, "Distances")).to_have_text("Rounded to whole numbers")
    audit_all_looks(page)


def test_names_stay_text_everywhere(page, jobs):
    job = jobs.solve(AWKWARD, variant="cumulative")
    (route,) = show(page, job)["routes"]
    expect(page.get_by_role("heading", level=1)).to_have_text(AWKWARD["name"])
    expect(page).to_have_title(f"Proved · {AWKWARD['name']} · Routeproof")
    expect(page.locator(".map .stop-name")).to_have_count(len(NAMES))
    assert set(page.locator(".map .stop-name").all_text_contents()) == set(NAMES)
    for stop in [AWKWARD["depot"], *AWKWARD["customers"]]:
        page.mouse.move(*spot(page, stop["id"]))
        expect(page.locator(".map-tip")).to_contain_text(stop["id"])
    page.wait_for_selector(".arrivals .trace")
    for name, arrival in zip(route["stops"], route["arrivals"], strict=True):
        page.mouse.move(*pixel(page, ".arrivals", arrival, 0))
        expect(page.locator(".arrivals .hovertext")).to_contain_text(name)

    press(page, "Route 1")
    expect(page.locator("tr.visits tbody th")).to_have_text(route["stops"])
    follow(page, "Driver sheets")
    expect(page.locator(".sheet-stop h3")).to_have_text(route["stops"])
    expect(page.locator(".sheet")).to_contain_text(AWKWARD["depot"]["id"])
    follow(page, "Jobs")
    expect(page.locator(".job-list a")).to_have_text(AWKWARD["name"])


def test_an_impossible_job_says_why(page, jobs):
    show(page, jobs.solve("too-heavy.json"))
    expect_sentence(page, "Impossible")
    expect(page.get_by_role("region", name="Verdict")).to_contain_text(re.compile("Mill Lane.*51"))
    expect(page.get_by_role("button", name="Add time")).to_be_hidden()
    audit(page)


def test_stops_without_coordinates_get_a_timeline(page, jobs):
    routes = show(page, jobs.solve("forbidden-legs.json"))["routes"]
    expect(page.get_by_text("there is no map")).to_be_visible()
    arrivals = [f"arrives after {round(arrival, 1):g}." for arrival in routes[0]["arrivals"]]
    expect(page.locator("[data-lane='1'] ol > li")).to_contain_text(arrivals)


def test_every_format_downloads(page, jobs):
    job = jobs.solve("stops.csv", capacity=70)
    show(page, job)
    press(page, "Download")
    audit(page)
    saved = {}
    for button in page.locator("dialog .menu button").all():
        with page.expect_download() as download:
            button.click()
        saved[download.value.suggested_filename] = download.value.path().read_bytes()
    assert len(saved) == 8
    for kind in ("json", "csv", "sol", "geojson", "vroom"):
        assert jobs.get(f"/jobs/{job['id']}/solution?format={kind}").content in saved.values()
    by_suffix = {name.rpartition(".")[2]: content for name, content in saved.items()}
    assert by_suffix["xlsx"].startswith(b"PK")
    assert "Bäckerei Süd" in by_suffix["html"].decode()


def test_each_driver_gets_a_printed_page(page, jobs):
    routes = show(page, jobs.solve("stops.csv", capacity=50))["routes"]
    follow(page, "Driver sheets")
    expect(page.locator(".sheet")).to_have_count(len(routes))
    for sheet, route in zip(page.locator(".sheet").all(), routes, strict=True):
        expect(sheet.locator(".sheet-stop h3")).to_have_text(route["stops"])
    audit_all_looks(page)
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == len(routes) > 1


def test_the_curl_command_starts_the_same_job(page, jobs, visitor):
    if not shutil.which("curl"):
        pytest.skip("curl is missing. Get it with `apt install curl`.")
    job = jobs.solve(AWKWARD, variant="open", initial_routes=[NAMES])
    visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    show(page, job)
    press(page, "Copy as curl")
    expect(page.get_by_role("dialog")).to_contain_text("Copied")
    command = page.evaluate("navigator.clipboard.readText()")
    ran = subprocess.run(f"no_proxy='*' {command}", shell=True, capture_output=True, check=True)
    again = json.loads(ran.stdout)
    assert (again["instance_id"], again["options"]) == (job["instance_id"], job["options"])


def test_relief_shows_who_goes_short(page, jobs):
    result = show(page, jobs.solve("relief.json", variant="relief"))
    instance = json.loads((CASES / "relief.json").read_text())
    needs = {stop["id"]: stop["demand"] for stop in instance["customers"]}
    short = {
        stop
        for route in result["routes"]
        for stop, given in zip(route["stops"], route["delivered"], strict=True)
        if given < needs[stop] - 1e-6
    }
    expect(fact(page, "Unmet demand")).to_have_text(f"{result['unmet']:g}")
    assert set(page.locator(".short tbody th").all_text_contents()) == short != set()
    sizes = [f" of {instance['capacities'][route['vehicle']]}" for route in result["routes"]]
    expect(page.locator(".load")).to_contain_text(sizes)
    assert len(traces(page, ".arrivals")) == len(result["routes"])
    audit(page)


def test_a_sweep_shows_what_safety_costs(page, jobs):
    options = {"variant": "open", "fixed_cost": 20, "demand_model": "scenarios", "risk": 0.1}
    result = show(page, jobs.solve("uncertain.json", **options, risks=[0.05, 0.3]))
    expect_sentence(page, "Proved for the sample: no cheaper plan exists")
    expect(page.get_by_role("columnheader", name="Chance of running out")).to_be_visible()
    # Both optima are from tests/cases/expected.csv.
    expect(page.get_by_role("row", name="Average demand")).to_contain_text("195.83")
    expect(fact(page, "Total cost")).to_have_text("204.45")
    points = [
        point
        for trace in traces(page, ".sweep").values()
        for point in zip(trace["x"], trace["y"], strict=True)
    ]
    plans = [result, *result["sweep"]]
    assert set(points) == {(p["fresh_reliability"]["estimate"], p["objective"]) for p in plans}
    audit_all_looks(page)
    press(page, "Download")
    with page.expect_download() as download:
        page.get_by_role("button", name="Sample days").click()
    assert download.value.suggested_filename.endswith(".csv")
