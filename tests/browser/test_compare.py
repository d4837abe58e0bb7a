"""Compare pairs like routes, and lists the stops that moved."""

import re

from playwright.sync_api import expect

from tests.browser.driving import audit_all_looks, press

PLACES = {"N1": (0, 10), "N2": (1, 10), "E1": (10, 0), "E2": (10, 1), "<b>S</b>": (0, -10)}


def day(*names):
    stops = [{"id": name, "x": x, "y": y, "demand": 1} for name, (x, y) in PLACES.items()]
    chosen = [stop for stop in stops if stop["id"] in (names or PLACES)]
    return {"depot": {"id": "DC", "x": 0, "y": 0}, "customers": chosen, "capacity": 2}


def moved(page):
    return page.get_by_role("group", name="Moved stops").locator("tbody tr")


def colours(page, side):
    """The colour of each route on a plan's map."""
    lines = page.locator(".compared").nth(side).locator(".map .route")
    expect(lines.first).to_be_attached()
    return lines.evaluate_all("all => all.map(line => getComputedStyle(line).color)")


def test_an_edit_keeps_the_colours_of_its_routes_and_lists_what_moved(page, jobs):
    job = jobs.solve(day())
    best = [route["stops"] for route in job["result"]["routes"]]
    at = {stop: index for index, route in enumerate(best) for stop in route}
    edit = [["<b>S</b>"], best[at["N1"]], ["E1"], ["E2"]]
    jobs.put(f"/jobs/{job['id']}/edit", json={"routes": edit}).raise_for_status()
    page.goto(f"/compare?a={job['id']}")
    expect(page.get_by_text("Edited by hand. It keeps every rule.")).to_be_visible()
    expect(moved(page)).to_have_text([re.compile(r"^E2Route \dRoute 4 \(a new route\)")])
    expect(page.get_by_text("Unchanged: routes 1, 2 of B.")).to_be_visible()
    before, after = colours(page, 0), colours(page, 1)
    assert after[:3] == [before[at[route[0]]] for route in edit[:3]]
    assert len(set(before)) == 3
    assert after[3] not in before
    audit_all_looks(page)


def test_jobs_with_different_stops_are_compared(page, jobs):
    first, second = jobs.solve(day("N1", "N2", "E1")), jobs.solve(day("N1", "N2", "<b>S</b>"))
    page.goto(f"/compare?a={first['id']}&b={second['id']}")
    expect(page.get_by_text("1 only in A, and 1 only in B")).to_be_visible()
    expect(moved(page)).to_have_text(
        [re.compile(r"^E1Route \dNot in this job"), re.compile(r"^<b>S</b>Not in this jobRoute")]
    )


def test_a_job_is_renamed_in_the_list_by_keyboard(page, jobs):
    jobs.solve({**day(), "name": "Stops"})
    page.goto("/jobs")
    page.get_by_role("button", name="Rename Stops").press("Enter")
    page.keyboard.type("<i>Monday</i>")
    press(page, "Save")
    expect(page.locator(".job-list a")).to_have_text("<i>Monday</i>")
    expect(page.get_by_role("button", name="Rename <i>Monday</i>")).to_be_focused()
