"""A dispatcher's morning on real roads: from a spreadsheet to printed sheets, by the page alone."""

import csv
import re
from contextlib import closing

from playwright.sync_api import expect

from routeproof_examples import town
from tests.browser.driving import (
    Jobs,
    Visitor,
    audit,
    drawn_routes,
    follow,
    map_at_rest,
    plan_routes,
    press,
    upload,
)
from tests.browser.editing import drag, edit_verdict, expect_saved, grip
from tests.support.osrm import osrm_programs
from tests.support.servers import serve, wait_for

# More of each kind than the day needs, so that one is left for the edit.
VEHICLES = b"""Vehicle,Count,Capacity (kg),Shift,Skills,Fixed cost
Van,20,900,07:00-17:00,,10
Chilled van,20,450,07:00-17:00,chilled,40
"""
COLOURS = """canvas => new Set(new Uint32Array(canvas.getContext("2d")
    .getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size"""


def test_a_morning_in_the_generated_town(browser, tmp_path):
    morning(browser, tmp_path, town.MAP, town.STOPS)


def test_a_morning_in_liechtenstein(browser, tmp_path, instances):
    with (instances / "maps/liechtenstein-shops.csv").open(encoding="utf-8") as source:
        heading, depot, *shops = csv.reader(source)
    windows = ["08:00-12:00", "10:00-14:00", "13:00-16:00"]
    rows = [[*heading, "Window", "Skills"], [*depot, "", ""]]
    rows += [[*shop, windows[n % 3], "" if n % 7 else "chilled"] for n, shop in enumerate(shops)]
    stops = tmp_path / "shops.csv"
    with stops.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    morning(browser, tmp_path, instances / "maps/liechtenstein.osm.pbf", stops)


def morning(browser, folder, map_file, stops):
    """The visitor fails on any console error, and on any request to another host."""
    osrm_programs()
    with (
        serve(folder, MAP=map_file) as service,
        Jobs(service.url) as jobs,
        closing(Visitor(browser, service.url)) as visitor,
        visitor,
    ):
        page = visitor.page
        routes = plan(page, jobs, stops)
        assert any("osrm" in " ".join(child.cmdline()) for child in service.children())
        expect_streets_under(page, routes)

        moved, vehicle = routes[0]["stops"][0], routes[0]["vehicle_type"]
        press(page, "Route 1")
        drag(page, grip(page, moved), page.locator(".trays").get_by_text(f"Unused {vehicle}"))
        expect(edit_verdict(page)).to_contain_text(re.compile("costlier than.*keeps every rule"))
        expect_saved(page)

        first = page.url
        press(page, f"Lock route {len(routes) + 1}")
        press(page, "Plan the rest again")
        page.wait_for_url(lambda url: url != first)
        routes = jobs.finished(page.url.rpartition("/")[2])["result"]["routes"]
        assert (routes[0]["stops"], routes[0]["vehicle_type"]) == ([moved], vehicle)
        expect(page.get_by_role("region", name="Verdict")).to_contain_text(re.compile("lock(ed|s)"))

        follow(page, "Driver sheets")
        expect_sheets(page, routes, stops)


def plan(page, jobs, stops):
    upload(page, stops)
    if stops != town.STOPS:
        press(page, "They are seconds")
        expect(page.get_by_text("name no unit")).to_be_hidden()
    vehicles = {"name": "vehicles.csv", "mimeType": "text/csv", "buffer": VEHICLES}
    page.get_by_label("Vehicles", exact=True).set_input_files(vehicles)
    page.wait_for_function(
        "() => [...document.querySelectorAll('input')].some(box => box.value === 'Chilled van')"
    )
    page.get_by_label("Search for up to").fill("3")
    page.get_by_label("Unit", exact=True).select_option("seconds")
    routes = jobs.finished(plan_routes(page))["result"]["routes"]
    assert {route["vehicle_type"] for route in routes} == {"Van", "Chilled van"}
    expect(page.locator(".verdict:not(.busy, .quiet)")).to_be_visible()
    return routes


def expect_streets_under(page, routes):
    planned = [route["stops"] for route in routes]
    wait_for(lambda: drawn_routes(page, len(routes)) == planned, "the last plan on the map")
    map_at_rest(page)
    page.wait_for_function(f"() => ({COLOURS})(document.querySelector('canvas.streets')) > 100")
    # Straight legs would have one corner for each stop.
    page.wait_for_function(
        """stops => [...document.querySelectorAll(".map .route .line")]
            .flatMap(line => line.getAttribute("d").match(/[\\d.]+/g)).length > 2 * 3 * stops""",
        arg=sum(len(route["stops"]) for route in routes),
    )
    expect(page.get_by_text(re.compile("straight", re.I))).to_have_count(0)
    audit(page)


def expect_sheets(page, routes, stops):
    with stops.open(encoding="utf-8") as file:
        rows = {next(iter(row.values())): row for row in csv.DictReader(file)}
    sheets = page.locator(".sheet")
    expect(sheets).to_have_count(len(routes))
    expect(sheets.first).to_contain_text("Locked")
    page.emulate_media(media="print")
    served = []
    for sheet, route in zip(sheets.all(), routes, strict=True):
        expect(sheet.locator(".sheet-stop h3")).to_have_text(route["stops"])
        texts = sheet.locator(".sheet-stop").all_inner_texts()
        for name, text in zip(route["stops"], texts, strict=True):
            arrival = re.search(r"\b\d\d:\d\d\b", text)[0]
            assert "07:00" <= arrival <= (rows[name]["Window"][-5:] or "17:00")
            assert rows[name].get("Address", "") in text
        served += route["stops"]
    assert sorted(served) == sorted(rows.keys() - {"Depot"})
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) >= len(routes)
