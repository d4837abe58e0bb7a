"""Units, clock times, details, fuel, and our own downloads as today's routes."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    audit,
    expect_sentence,
    fact,
    follow,
    module,
    plan_routes,
    press,
    upload,
)
from tests.formats.samples import MORNING

NOTE = "<img src=x onerror=alert(1)>\nRing twice"
# Along a line: the depot at 0, then stops at 3 and 10.
LINE = {
    "capacity": 9,
    "time_unit": "min",
    "distance_unit": "km",
    "load_unit": "kg",
    "depot": {"id": "DC", "x": 0, "y": 0},
    "customers": [
        {"id": "a, b", "x": 3, "y": 0, "demand": 2, "service_time": 5, "details": {"Note": NOTE}},
        {"id": "c", "x": 10, "y": 0, "demand": 4},
    ],
}


@pytest.fixture
def line(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(LINE))
    return tmp_path / "line.json"


def test_a_job_shows_units_and_details(page, line):
    upload(page, line)
    expect(page.get_by_label("Each van carries (kg)")).to_have_value("9")
    page.get_by_label("Vans end at their last stop").check()
    page.get_by_text("Route length and van costs").click()
    page.get_by_label("Longest route (min)").fill("60")
    page.get_by_label("Speed (km/h)").fill("30")
    plan_routes(page)
    expect_sentence(page, "Proved")
    expect(fact(page, "Total distance")).to_have_text("10 km")
    press(page, "Route 1")
    expect(page.locator("tr.visits .details").first).to_have_text(NOTE)
    expect(page.locator("tr.visits")).to_contain_text("25 min")
    follow(page, "Driver sheets")
    expect(fact(page, "Load")).to_have_text("6 of 9 kg")
    expect(page.locator(".sheet-note").first).to_have_text(NOTE)
    audit(page)


def test_fuel_is_weighed_by_distance(page, jobs, line):
    upload(page, line)
    page.get_by_label("Least fuel").check()
    assert jobs.finished(plan_routes(page))["options"]["weigh_by"] == "distance"
    expect(fact(page, "Fuel score")).to_contain_text("kg km")


@pytest.mark.parametrize("way", ["csv", "xlsx", "pasted"])
def test_a_download_is_read_as_todays_routes(page, jobs, service, way):
    first = jobs.solve(LINE, vehicles=2, use_all_vehicles=True)["id"]
    format = "csv" if way == "pasted" else way
    download = page.request.get(f"{service.url}/api/v1/jobs/{first}/solution?format={format}")
    page.goto(f"/?from={first}")
    page.get_by_label("Vans to use").select_option("unlimited")
    page.get_by_text("Compare with today's routes").click()
    if way == "pasted":
        page.get_by_label("Today's routes").fill(download.text())
    else:
        file = {"name": f"plan.{way}", "mimeType": "text/plain", "buffer": download.body()}
        page.get_by_label("Or a plan as a file").set_input_files(file)
    plan_routes(page)
    expect(page.get_by_text("on today's routes, which come to 26 km")).to_be_visible()


def test_windows_and_a_shift_give_clock_times(page, tmp_path):
    (tmp_path / "morning.json").write_text(json.dumps(MORNING))
    upload(page, tmp_path / "morning.json")
    plan_routes(page)
    expect_sentence(page, "Proved")
    expect(page.locator("tr[data-route='1']")).to_contain_text("08:20 to 10:25")
    press(page, "Route 1")
    farm = page.locator("tr.visits tbody tr").last
    expect(farm).to_contain_text(
        "08:45Waits 1 h 15 min, until 10:00Window 10:00 to 11:00, from 14:00"
    )
    expect(page.locator(".timeline .axis")).to_contain_text("09:00")
    audit(page)
    follow(page, "Driver sheets")
    for name, shown in (("Leaves", "08:20"), ("Waits", "1 h 15 min"), ("Ends", "10:25")):
        expect(fact(page, name)).to_have_text(shown)


def test_a_limit_is_not_rounded_up_and_looks_like_the_plan_only_when_they_have_met(page):
    page.goto("/")
    write = module(page, "lib/format.js")
    for bounds, texts in (
        ([20.159, 20.159], ["20.16", "20.16"]),
        ([20.159, 19.999], ["20.16", "19.99"]),
        ([20.154, 20.151], ["20.154", "20.151"]),
        ([1200, 0.29], ["1,200", "0.29"]),
        ([None, 0.012399], ["\N{EN DASH}", "0.0123"]),
    ):
        assert write.evaluate("(lib, bounds) => lib.costAndLimit(...bounds)", bounds) == texts


def test_a_reason_is_given_to_the_minute_and_leaves_its_advice_to_the_button(page, jobs):
    late = {"id": "a", "x": 6.5, "y": 0, "demand": 1, "windows": [["08:00", "08:05"]]}
    day = {**LINE, "speed_kmh": 60, "shift": ["08:00", "17:00"], "customers": [late]}
    page.goto(f"/jobs/{jobs.solve(day)['id']}")
    expect(page.get_by_role("button", name="Plan the stops that fit")).to_be_visible()
    expect(page.locator(".verdict")).to_contain_text("is 08:07, and its window closes at 08:05")
    expect(page.locator(".verdict")).not_to_contain_text("best plan that fits")
