"""The tables of vehicles and stops, and files that are mended in place."""

import pytest
from playwright.sync_api import expect

from routeproof import read
from routeproof_examples import town
from tests.browser.driving import (
    audit,
    audit_all_looks,
    drawn_stops,
    paste,
    plan_routes,
    press,
    spot,
)

MARKUP = "<img src=x onerror=alert(1)>"
# Along a line, so that a round trip is twice the way to its farthest stop.
ROWS = [["Name", "X", "Y", "Kg"], ["Depot", 0, 0, 0], ["a", 3, 0, 6], ["b", 10, 0, 6]]


@pytest.fixture(autouse=True)
def _refusals_are_expected(visitor):
    visitor.expected.append("status of 422")


def cell(page, label):
    return page.get_by_label(label, exact=True)


def retype(page, label, text):
    cell(page, label).fill(text)
    page.keyboard.press("Tab")


def test_stops_are_mended_in_the_table_and_on_the_map(page, jobs):
    paste(page, [*ROWS, ["c", 10, 10, 1]])
    page.get_by_label("Each van carries").fill("100")
    page.get_by_label("Name of the plan").fill("Monday")
    press(page, "Edit the stops")
    retype(page, "Name of a", MARKUP)
    retype(page, "Window of b", "soon")
    press(page, "Plan routes")
    expect(cell(page, "Window of b")).to_be_focused()
    expect(page.locator("td:has([aria-invalid])")).to_contain_text("cannot be read as hours")
    audit_all_looks(page)
    retype(page, "Window of b", "9-5")
    expect(cell(page, "Window of b")).to_have_value("09:00-17:00")
    page.get_by_label("Speed (km/h)").fill("60")

    press(page, "Move the depot")
    page.mouse.click(*spot(page, "b"))
    press(page, "Undo")
    press(page, "Add a stop")
    page.keyboard.press("Enter")
    expect(cell(page, "Name of New stop 1")).to_be_focused()
    retype(page, "Position (x, y) of New stop 1", "12, 0")
    retype(page, "Load (kg) of New stop 1", "2")
    press(page, "Remove c")
    page.reload()
    expect(page.get_by_text("3 stops · total demand 14 kg")).to_be_visible()
    job = jobs.finished(plan_routes(page))
    assert (job["name"], job["objective"]) == ("Monday", 24)
    assert sorted(job["result"]["routes"][0]["stops"]) == [MARKUP, "New stop 1", "b"]


def test_vehicles_are_remembered_and_only_used_unasked_where_they_fit(page, jobs):
    paste(page, ROWS)
    page.get_by_label("Each van carries").fill("6")
    press(page, "List the vehicles")
    press(page, "Add a vehicle")
    retype(page, "Name of Van 2", "Lorry")
    retype(page, "Carries (kg) of Lorry", "12")
    press(page, "Costs and limits")
    retype(page, "Cost of using it of Lorry", "5")
    # Two vans drive 6 + 20, and the lorry 20 for 5 more.
    assert jobs.finished(plan_routes(page))["objective"] == 25

    paste(page, ROWS)
    expect(page.get_by_text("remembered from your last plan")).to_be_visible()
    expect(cell(page, "Cost of using it of Lorry")).to_have_value("5")
    audit(page)
    paste(page, [["Name", "X", "Y", "Pallets"], *ROWS[1:]])
    expect(page.get_by_text("They carry kg, and today's loads are in pallets")).to_be_visible()
    expect(page.get_by_label("Each van carries")).to_be_visible()
    press(page, "Use them")
    expect(cell(page, "Carries (pallets) of Lorry")).to_have_value("")
    press(page, "Forget them")
    assert page.evaluate("localStorage.length") == 0


def test_a_bad_row_a_missing_depot_and_a_doubtful_column_are_asked_about(page):
    paste(page, [ROWS[0], ["a", 3, 0, "lots"], ["b", 10, 4, 6], ["c", "?", 0, 1], ["d", 0, 9, 1]])
    page.get_by_role("group", name="Row 2").get_by_label("Kg").fill("4")
    page.get_by_label("Leave row 4 out").check()
    audit(page)
    press(page, "Read again")
    press(page, "Set the depot on the map")
    audit(page)
    page.mouse.click(*spot(page, "b"))
    expect(page.get_by_text("3 stops · total demand 11 kg")).to_be_visible()
    assert drawn_stops(page, "depot") == ["Depot"]
    assert spot(page, "Depot") == pytest.approx(spot(page, "b"), abs=2)

    vans = b"Vehicle,Payload (kg),Break,End\nSmall,20,0:30,none\n"
    file = {"name": "vans.csv", "mimeType": "text/csv", "buffer": vans}
    cell(page, "Vehicles").set_input_files(file)
    press(page, "Plan without Break")
    expect(cell(page, "Carries (kg) of Small")).to_have_value("20")
    expect(page.get_by_label("Shortest routes")).to_be_checked()


def test_options_are_typed_in_the_units_shown_and_locks_can_be_released(page, jobs):
    customers = [{"id": id, "x": x, "y": 0, "demand": 1} for id, x in (("a", 900), ("b", 1600))]
    stops = {"distance_unit": "m", "time_unit": "s", "speed_kmh": 36, "capacity": 5}
    stops |= {"depot": {"x": 0, "y": 0}, "customers": customers}
    first = jobs.start(stops, vehicles="unlimited", locked_routes=[["a"], ["b"]], max_duration=5400)
    page.goto(f"/?from={first}")
    press(page, "miles")
    expect(page.get_by_label("Longest day (min)")).to_have_value("90")
    page.get_by_label("Most distance (mi)").fill("10")
    page.get_by_label("Speed (mph)").fill("25")
    page.get_by_label("Keep route 1").uncheck()
    page.get_by_label("Least waiting").check()
    expect(page.get_by_label("Vans to use")).to_have_value("min")
    options = jobs.read(f"/jobs/{plan_routes(page)}")["options"]
    assert (options["max_distance"], options["speed_kmh"]) == pytest.approx((16093.44, 40.2336))
    assert options["max_duration"] == 5400
    assert [route["stops"] for route in options["locked_routes"]] == [["b"]]


def test_service_times_that_look_like_seconds_are_asked_about(page):
    rows = [["Depot", 47.1, 9.5, 0, 0, ""], ["a", 47.11, 9.5, 1, 300, "08:00-12:00"]]
    paste(page, [["name", "lat", "lon", "kg", "service time", "window"], *rows])
    expect(page.get_by_text("A usual stop then takes 5 h")).to_be_visible()
    press(page, "Plan routes")
    expect(page.get_by_text("First say whether the times are")).to_be_visible()
    press(page, "They are seconds")
    expect(page.get_by_text("name no unit")).to_be_hidden()
    press(page, "Edit the stops")
    expect(cell(page, "Time at the stop (min) of a")).to_have_value("5")
    expect(cell(page, "Window of a")).to_have_value("08:00-12:00")


def test_miles_are_the_same_way_tomorrow_on_roads_in_metres(page, jobs):
    def lorry_and_unit():
        job = jobs.finished(plan_routes(page))
        stops = jobs.read(f"/instances/{job['instance_id']}/stops")
        (lorry,) = stops["fleet"]
        return lorry["max_distance"], lorry["distance_cost"], job["result"]["distance_unit"]

    heading = ["Name", "Lat", "Lon", "Kg"]
    paste(page, [heading, ["Depot", 47.1, 9.5, 0], ["a", 47.11, 9.5, 1]])
    press(page, "miles")
    page.get_by_label("Each van carries").fill("6")
    press(page, "List the vehicles")
    press(page, "Costs and limits")
    retype(page, "Most distance (mi) of Van", "100")
    retype(page, "Cost per mile of Van", "2")
    assert lorry_and_unit() == (pytest.approx(160.9344), pytest.approx(2 / 1.609344), "km")

    depot, shop = read(town.STOPS, fleet=town.VEHICLES).stops[:2]
    paste(page, [heading, ["Depot", depot.lat, depot.lon, 0], ["a", shop.lat, shop.lon, 1]])
    expect(cell(page, "Most distance (mi) of Van")).to_have_value("100")
    assert lorry_and_unit() == (pytest.approx(160_934.4), pytest.approx(2 / 1609.344), "m")
