"""The job's page, its messages and its sheets tell a dispatcher the same thing."""

from playwright.sync_api import expect

from tests.browser.driving import drawn_stops, expect_sentence, fact, follow, paste, press
from tests.browser.editing import edit_verdict

# A kilometre takes a minute, and a van takes one stop. Only the mill has a window.
DAY = {
    "time_unit": "min",
    "distance_unit": "km",
    "speed_kmh": 60,
    "capacity": 1,
    "depot": {"id": "Yard", "x": 0, "y": 0},
    "customers": [
        {"id": "Inn", "x": 10.75, "y": 0, "demand": 1},
        {"id": "Mill", "x": 0, "y": 5, "demand": 1, "windows": [["22:00", "26:00"]]},
    ],
}


def test_the_board_has_the_sheets_times_also_after_planning_again(page, jobs):
    job = f"/jobs/{jobs.solve(DAY)['id']}"
    jobs.put(f"{job}/departure", json={"leaves_at": "06:30"}).raise_for_status()
    link = jobs.post(f"{job}/sheet-links", json={"route": 1}).json()
    page.goto(job)
    expect(page.locator(".routes")).to_contain_text("06:30 to 06:51")
    expect(page.locator(".timeline")).to_contain_text("arrives at 06:40")
    expect(page.locator(".timeline")).to_contain_text("22:00 to 02:00 next day")
    press(page, "Lock route 1")
    press(page, "Plan the rest again")
    expect_sentence(page, "lock")
    expect(page.locator(".routes")).to_contain_text("06:30 to 06:51")
    follow(page, "Driver sheets")
    expect(fact(page, "Leaves").filter(has_text="06:30")).to_be_visible()
    assert page.get_by_label("Link to Route 1").input_value().endswith(link["path"])


def test_a_late_arrival_reads_the_same_in_its_fault(page, jobs):
    inn, mill = DAY["customers"]
    inn = {**inn, "x": 0, "y": 15.75, "windows": [["08:00", "09:00"]]}
    job = f"/jobs/{jobs.solve({**DAY, 'capacity': 2, 'customers': [inn, mill]})['id']}"
    jobs.put(f"{job}/edit", json={"routes": [["Mill", "Inn"]]}).raise_for_status()
    page.goto(job)
    expect(edit_verdict(page)).to_contain_text("Inn at 22:10, 13 h 10 min after")
    expect(page.locator(".timeline")).to_contain_text("arrives at 22:10")


def test_a_message_in_km_gives_the_miles_too(page):
    stops = [[name, 47, 9 + place / 100, 1] for place, name in enumerate(["Depot", "a", "b", "c"])]
    paste(page, [["Name", "Lat", "Lon", "Kg"], *stops, ["At 5 km", 57, 9.015, 1]])
    press(page, "miles")
    # Ten degrees of latitude are 1,112 km.
    expect(page.get_by_text("is far from")).to_contain_text("'At 5 km' is")
    expect(page.get_by_text("is far from")).to_contain_text("1,112 km (691 mi)")


def test_the_depot_question_is_no_error_and_shows_the_town(page):
    stops = [[name, 47, 9 + place / 100, 1] for place, name in enumerate("abcd")]
    paste(page, [["Name", "Lat", "Lon", "Kg"], *stops, ["Swapped", 9, 47, 1]])
    expect(page.get_by_role("heading", name="Where do the vehicles start?")).to_be_visible()
    assert sorted(drawn_stops(page, "stop")) == list("abcd")


def test_least_waiting_with_no_speed_shows_no_bare_times(page, jobs):
    inn = {"id": "Inn", "x": 3, "y": 4, "demand": 1}
    day = {"distance_unit": "km", "capacity": 1, "depot": DAY["depot"], "customers": [inn]}
    page.goto(f"/jobs/{jobs.solve(day, variant='cumulative')['id']}")
    press(page, "Route 1")
    expect(page.locator("tr.visits")).to_contain_text("Distance so far")
    expect(page.locator("tr.visits")).to_contain_text("5 km")
    expect(page.get_by_text("no speed is set")).to_be_visible()
