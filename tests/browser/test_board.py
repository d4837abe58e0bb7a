"""The timeline, edits and locks, on a day that can be worked out by hand.

Farm (-20), Shop (-10), the depot (0), Mill (10) and Dock (20) lie on one road, driven at one unit
a minute. A van takes two stops, and Mill and Shop close too early to come second. So the best plan
is Mill, Dock and Shop, Farm at 40 each, with Kiosk left out for 50: 130.
"""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    audit,
    audit_all_looks,
    expect_sentence,
    fact,
    follow,
    look,
    press,
    spot,
    unprovable,
)
from tests.browser.editing import (
    drag,
    edit_verdict,
    expect_saved,
    grip,
    middle,
    open_stops,
    pick_up,
    route_of,
)

DOCK = '"><b>Dock\\'
ADDRESS = "<img src=x> 1 Mill Lane"


def stop(name, x, **more):
    return {"id": name, "x": x, "y": 0, "demand": 1, "service_time": 5, **more}


ROAD = {
    "time_unit": "min",
    "distance_unit": "km",
    "speed": 1,
    "shift": ["08:00", "12:00"],
    "depot": {"id": "Depot", "x": 0, "y": 0},
    "fleet": [{"id": "Van", "count": 3, "capacity": 2}, {"id": "<i>Bike", "capacity": 1}],
    "customers": [
        stop("Mill", 10, windows=[["08:00", "08:15"]], details={"Address": ADDRESS}),
        stop(DOCK, 20),
        stop("Shop", -10, windows=[["08:00", "08:15"]]),
        stop("Farm", -20, windows=[["09:00", "10:00"]]),
        stop("Kiosk", 100, penalty=50),
    ],
}


@pytest.fixture
def day(page, jobs):
    """The solved job on show, with the numbers of its two routes."""
    job = jobs.solve(ROAD)
    assert job["objective"] == 130
    page.goto(f"/jobs/{job['id']}")
    expect_sentence(page, "Proved")
    routes = job["result"]["routes"]
    return job["id"], route_of(routes, "Mill"), route_of(routes, "Shop")


def saved(jobs, job_id):
    return sorted(route["stops"] for route in jobs.read(f"/jobs/{job_id}/edit")["routes"])


def test_the_first_screen_has_the_plan_and_the_timeline_has_its_times(page, day):
    _, east, west = day
    look(page, "light", {"width": 1366, "height": 768})
    for part in (".sentence", ".map-card", ".routes"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator(".left-out .why").last).to_contain_text("50")
    press(page, f"Route {east}")
    expect(page.locator("tr[data-stop=Mill]")).to_contain_text(ADDRESS)

    lane = page.locator(f"[data-lane='{west}']")
    expect(lane).to_contain_text("Shift 08:00 to 12:00. Leaves at 08:05. Ends at 09:25.")
    expect(lane.get_by_role("listitem").last).to_have_text(
        "2. Farm: drives 10 min, arrives at 08:30, waits 30 min, service 5 min, "
        "window 09:00 to 10:00."
    )
    eight, nine = (middle(page.locator(".axis").get_by_text(at))[0] for at in ("08:00", "09:00"))
    wait = lane.locator(".wait").bounding_box()
    ends = wait["x"], wait["x"] + wait["width"]
    assert ends == pytest.approx(((eight + nine) / 2, nine), abs=2)
    lane.hover()
    expect(page.locator("tr.marked")).to_have_attribute("data-route", str(west))
    lane.get_by_role("button").click()
    expect(open_stops(page)).to_have_text(["Shop", "Farm"])


def test_keys_move_a_stop_and_the_page_says_what_that_breaks_and_costs(page, jobs, day):
    job_id, east, west = day
    press(page, f"Route {west}")
    grip(page, "Farm").press("ArrowUp")
    expect(open_stops(page)).to_contain_text(["Farm", "Shop"])
    expect(edit_verdict(page)).to_contain_text("breaks 1 rule")
    # Farm is served from 09:00 to 09:05, and Shop is ten minutes on.
    for place in ("tr[data-stop=Shop] .faults", "tr.broken", ".lane > .faults", ".announcer"):
        expect(page.locator(place)).to_contain_text(re.compile("09:15.*08:15"))
    expect(page.locator(".sentence")).to_be_hidden()
    expect(page).to_have_title(re.compile("^Edited"))
    expect(grip(page, "Farm")).to_be_focused()
    audit_all_looks(page)

    page.keyboard.press("ArrowRight")
    expect(page.locator(f"tr[data-route='{east}']")).to_contain_text("3 of 2")
    page.keyboard.press("Enter")
    page.get_by_label("To", exact=True).select_option("Unused Van")
    audit(page)
    press(page, "Move")
    expect(edit_verdict(page)).to_contain_text("20 (15.4%) costlier than the proved best")
    expect(grip(page, "Farm")).to_be_focused()
    page.keyboard.press("Delete")
    expect(page.locator(".left-out [data-stop=Farm] .faults")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(fact(page, "Your plan")).to_have_text("150")
    expect_saved(page)
    assert saved(jobs, job_id) == [["Farm"], ["Mill", DOCK], ["Shop"]]

    page.reload()
    expect(fact(page, "Difference")).to_have_text("+20")
    press(page, "Download")
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON The whole").click()
    assert re.search(r'"objective": ?150', download.value.path().read_text())
    press(page, "Close")
    press(page, "Back to the best plan")
    expect(page.locator(".sentence")).to_be_visible()
    press(page, "Undo")
    expect(fact(page, "Your plan")).to_have_text("150")
    press(page, "Redo")
    follow(page, "Driver sheets")
    expect(page.locator(".sheet")).to_have_count(2)
    assert not jobs.read(f"/jobs/{job_id}")["has_edit"]


def test_a_stop_is_dragged_in_the_list_on_the_timeline_and_on_the_map(page, jobs, day):
    job_id, east, west = day
    press(page, f"Route {east}")
    pick_up(page, grip(page, DOCK))
    page.keyboard.press("Escape")
    page.mouse.up()
    drag(page, grip(page, DOCK), page.locator("tr[data-stop=Mill]"), down=0.2)
    expect(open_stops(page)).to_contain_text([DOCK, "Mill"])
    drag(page, grip(page, DOCK), page.locator(".trays").get_by_text("Unused <i>Bike"))
    expect(fact(page, "Your plan")).to_have_text("150")
    drag(page, grip(page, "Kiosk"), page.locator(f"tr[data-route='{east}']"))
    expect(fact(page, "Your plan")).to_have_text("280")
    page.get_by_label(f"Vehicle of route {east}").select_option("<i>Bike")
    expect(edit_verdict(page)).to_contain_text("breaks 2 rules")
    page.get_by_label(f"Vehicle of route {east}").select_option("Van")
    drag(page, grip(page, "Kiosk"), page.locator(".trays").get_by_text("Leave out"))
    expect(fact(page, "Your plan")).to_have_text("150")

    page.locator(".progress").scroll_into_view_if_needed()
    lane = page.locator(f"[data-lane='{west}']")
    drag(page, page.locator("[data-lane='3'] .service"), lane.locator(".wait"))
    expect(lane.locator("ol > li")).to_contain_text(["Shop", DOCK, "Farm"])
    expect_saved(page)
    assert saved(jobs, job_id) == [["Mill"], ["Shop", DOCK, "Farm"]]

    press(page, "Show all stops")
    source, target = spot(page, DOCK), spot(page, "Mill")
    page.mouse.move(*source)
    page.mouse.down()
    page.mouse.move(*target, steps=3)
    page.mouse.up()
    # That is the best plan again, so it is no edit.
    expect(page.locator(".sentence")).to_be_visible()


def test_a_finger_drags_a_stop(page, visitor, day):
    look(page, "light", PHONE)
    press(page, f"Route {day[2]}")
    page.locator(".routes").evaluate("list => list.scrollIntoView({block: 'center'})")
    start, end = middle(grip(page, "Farm")), middle(page.locator("tr[data-stop=Shop]"), down=0.2)
    screen = visitor.context.new_cdp_session(page)
    for kind, points in ("touchStart", [start]), ("touchMove", [end]), ("touchEnd", []):
        touches = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    screen.detach()
    expect(open_stops(page)).to_contain_text(["Farm", "Shop"])
    expect(page.locator(".announcer")).to_be_in_viewport()


def test_an_edit_outlasts_a_late_answer_and_a_server_that_is_away(page, jobs, visitor, day):
    job_id, _, west = day
    visitor.expected.append("net::ERR_")
    press(page, f"Route {west}")
    late = []
    page.route("**/check*", lambda route: late.append(route), times=1)
    grip(page, "Farm").press("ArrowUp")
    expect(edit_verdict(page)).to_contain_text("not checked yet")
    grip(page, "Farm").press("Delete")
    expect(fact(page, "Your plan")).to_have_text("110")
    with page.expect_request_finished(lambda request: "/check" in request.url):
        late[0].continue_()
    expect_saved(page)
    expect(fact(page, "Your plan")).to_have_text("110")

    page.route(re.compile("/(check|edit)(\\?|$)"), lambda route: route.abort())
    grip(page, "Shop").press("Delete")
    expect(edit_verdict(page)).to_contain_text("Not saved yet")
    follow(page, "Driver sheets")
    expect(page.get_by_text("Your last change is not saved yet")).to_be_visible()
    page.reload()
    expect(page.locator(".left-out tbody th")).to_have_text(["Shop", "Farm", "Kiosk"])
    page.unroute_all()
    expect(fact(page, "Your plan")).to_have_text("90")
    expect_saved(page)
    assert saved(jobs, job_id) == [["Mill", DOCK]]

    jobs.delete(f"/jobs/{job_id}/edit")
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(page.locator(".announcer")).to_have_text("The plan was changed in another window.")
    expect(page.locator(".sentence")).to_be_visible()


@pytest.mark.parametrize("change", ["move", "lock"])
def test_the_users_plan_stays_when_a_better_one_arrives(page, jobs, change):
    instance = unprovable(60)
    singles = [[stop["id"]] for stop in instance["customers"]]
    job = jobs.solve(instance, initial_routes=singles, time_limit=0.001)
    page.goto(f"/jobs/{job['id']}")
    own = best = fact(page, "Total distance").text_content()
    if change == "lock":
        press(page, "Lock route 1")
    else:
        press(page, "Route 1")
        page.locator("tr.visits .grip").first.press("ArrowRight")
        expect_saved(page)
        own = fact(page, "Your plan").text_content()
    press(page, "Add time")
    press(page, "Keep searching")
    expect_saved(page)
    expect(fact(page, "Best plan")).not_to_have_text(best)
    expect(fact(page, "Your plan")).to_have_text(own)


def test_locked_routes_are_kept_and_the_rest_is_planned_again(page, jobs, day):
    job_id, east, _ = day
    press(page, f"Route {east}")
    drag(page, grip(page, DOCK), page.locator(".trays").get_by_text("Unused <i>Bike"))
    press(page, "Lock route 3")
    drag(page, grip(page, "Mill"), page.locator("tr[data-route='3']"))
    expect(page.locator(".announcer")).to_have_text("Route 3 is locked. Release it first.")
    page.reload()
    press(page, "Plan the rest again")
    page.wait_for_url(lambda url: job_id not in url)
    expect_sentence(page, re.compile("Proved for the rest.*1 route locked"))
    expect(fact(page, "Total cost")).to_have_text("150")
    first = jobs.finished(page.url.rpartition("/")[2])["result"]["routes"][0]
    assert (first["stops"], first["vehicle_type"]) == ([DOCK], "<i>Bike")
    expect(page.get_by_role("button", name="Lock route", pressed=True)).to_have_count(1)
    press(page, "Route 1")
    expect(grip(page, DOCK)).to_be_hidden()
    audit(page)

    press(page, "Lock route 1")
    press(page, "Plan everything again")
    expect(fact(page, "Total cost")).to_have_text("130")
    expect_sentence(page, "Proved: no cheaper plan")
