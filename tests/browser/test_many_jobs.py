"""The list of jobs, and two of them side by side."""

import re

from playwright.sync_api import expect

from tests.browser.driving import (
    CASES,
    audit_all_looks,
    expect_sentence,
    follow,
    plan_routes,
    press,
    unprovable,
    upload,
)


def test_the_list_is_live_and_filters_and_deletes(page, jobs, visitor):
    page.goto("/jobs")
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    proved = jobs.solve("plain.vrp")
    running = jobs.start(unprovable(), time_limit=1200)
    rows = page.locator(".job-list tbody tr")
    expect(rows).to_contain_text([re.compile(r"Long day.*Running[\d.]+%"), "Proved0%322"])
    rows.last.get_by_role("checkbox").check()
    jobs.post(f"/jobs/{running}/stop")
    expect(rows.first).to_contain_text("Not proved")
    expect(rows.last.get_by_role("checkbox")).to_be_focused()
    audit_all_looks(page)

    press(page, "Delete")
    press(page, "Delete for good")
    expect(rows).to_contain_text(["Long day"])
    expect(rows).to_have_count(1)
    page.get_by_label("State").select_option("Proved")
    expect(page.get_by_text("No job matches")).to_be_visible()
    page.get_by_label("State").select_option("Not proved")
    page.get_by_label("Search by name").fill("long")
    page.reload()
    expect(page.get_by_label("Search by name")).to_have_value("long")
    expect(rows).to_have_count(1)

    visitor.expected.append("status of 404")
    page.goto(f"/jobs/{proved['id']}")
    expect(page.get_by_role("heading", name="Nothing is here")).to_be_visible()


def test_open_routes_are_compared_with_closed_ones(page, jobs):
    for variant in ("closed", "open"):
        jobs.solve("plain.vrp", variant=variant)
    page.goto("/jobs")
    for row in (0, 1):
        page.get_by_role("checkbox").nth(row).check()
    press(page, "Compare")
    # The optima are from tests/cases/expected.csv.
    distance = page.get_by_role("row", name="Total distance").get_by_role("cell")
    expect(distance).to_have_text(["322", "183", "\N{MINUS SIGN}139 (43.2%)"])
    goals = page.get_by_role("row", name="Goal").get_by_role("cell")
    expect(goals).to_have_text(["Vans return to the depot", "Vans end at their last stop"])
    expect(page.locator(".map .route[data-route='0']")).to_have_count(2)
    audit_all_looks(page)


def test_todays_routes_are_compared_with_the_best(page):
    upload(page, CASES / "stops.csv")
    page.get_by_label("Each van carries").fill("70")
    page.get_by_text("Compare with today's routes").click()
    today = page.get_by_label("Today's routes")
    today.fill("Markt, Schule\nKiosk 8")
    press(page, "Plan routes")
    expect(page.locator(".launch")).to_contain_text('Line 2: no stop is called "Kiosk 8".')
    today.fill("Lager, Markt, Schule, Lager\nKiosk 7; Hof Öd\nBäckerei Süd\tCafé Nord")
    plan_routes(page)
    expect_sentence(page, "Proved")
    expect(page.get_by_text(re.compile(r"saves [\d.]+% on today's routes"))).to_be_visible()
    follow(page, "See them side by side")
    expect(page.get_by_role("row", name="Total distance")).to_contain_text("263.51")
    expect(page.locator(".map").first.locator(".route")).to_have_count(3)


def test_a_job_is_renamed_and_found_by_its_name_or_reference(page, jobs):
    stops = jobs.solve("plain.vrp")["instance_id"]
    job = jobs.post("/jobs", json={"instance_id": stops, "name": "Monday", "reference": "PO-7"})
    page.goto(f"/jobs/{job.json()['id']}")
    expect(page.get_by_role("heading", level=1)).to_have_text("Monday")
    press(page, "Rename")
    page.get_by_label("Name", exact=True).fill("<b>Five</b> vans")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Five</b> vans")
    expect(page.get_by_text("PO-7")).to_be_visible()
    follow(page, "Jobs")
    expect(page.locator(".job-list a")).to_have_count(2)
    page.get_by_label("Search by name").fill("po-7")
    expect(page.locator(".job-list a")).to_have_text(["<b>Five</b> vans"])
