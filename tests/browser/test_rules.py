"""A dispatcher's rules on the page. tests/support/dispatch.py works the plan out."""

from playwright.sync_api import expect

from tests.browser.driving import (
    CASES,
    audit,
    audit_all_looks,
    drawn_routes,
    drawn_stops,
    expect_sentence,
    fact,
    follow,
    paste,
    plan_routes,
    press,
    route_ends,
    upload,
)
from tests.service.desk import LINE
from tests.support.dispatch import DAY

VAN = DAY["fleet"][0]["id"]


def test_a_plan_shows_its_types_depots_loads_and_who_is_left_out(page, jobs):
    page.goto(f"/jobs/{jobs.solve(DAY)['id']}")
    expect_sentence(page, "Proved: no cheaper plan exists; this one leaves out 1 stop")
    drawn_routes(page, 2)
    assert sorted(route_ends(page, route) for route in (0, 1)) == [
        ["East", "West"],
        ["West", "West"],
    ]
    assert (drawn_stops(page, "depot"), drawn_stops(page, "missed")) == (["West", "East"], ["Far"])
    expect(page.locator(".left-out tbody tr")).to_contain_text(["Far1 kgPenalty 50"])
    expect(page.locator("[data-route]", has_text=f"{VAN}, from West")).to_contain_text("7 of 8 kg")
    page.locator("[data-route]", has_text="Bike, from East to West").click()
    expect(page.locator(".visits tbody tr")).to_contain_text("08:01Deadline 08:001 min late")
    audit_all_looks(page)

    follow(page, "Driver sheets")
    expect(page.locator(".sheet", has_text="Bike").locator("h3")).to_have_text(
        ["Start at East", "Shop", "Finish at West"]
    )
    expect(fact(page, "Name")).to_have_text("Sam")
    expect(page.locator(".sheets-left-out")).to_contain_text("Far")
    audit(page)


def test_an_impossible_day_gives_the_plan_that_fits_in_one_click(page, jobs):
    page.goto(f"/jobs/{jobs.solve(LINE, vehicles=1, method='cut')['id']}")
    expect_sentence(page, "Impossible")
    press(page, "Plan the stops that fit")
    expect_sentence(page, "Proved: no plan serves more")
    expect(fact(page, "Total distance")).to_have_text("4")
    expect(page.locator(".left-out tbody th")).to_have_text(["c"])


def test_a_plan_with_no_routes_is_shown_as_a_plan(page, jobs):
    page.goto(f"/jobs/{jobs.solve(LINE, penalty=0.25)['id']}")
    expect(fact(page, "Total cost")).to_have_text("0.75")
    assert drawn_stops(page, "missed") == ["a", "b", "c"]
    expect(page.get_by_role("button", name="Plan the stops that fit")).to_be_hidden()


def test_a_table_of_vehicles_is_taken_beside_the_stops(page, jobs):
    stops = [("Depot", 0, 0, 0), ("a", 1, 0, 1), ("b", 2, 0, 1), ("c", 3, 0, 5)]
    paste(page, [("Name", "X", "Y", "Demand"), *stops])
    vans = {"name": "vans.csv", "mimeType": "text/csv", "buffer": b"Vehicle,Capacity\nSmall,2\n"}
    page.get_by_label("Vehicles", exact=True).set_input_files(vans)
    expect(page.get_by_label("Carries of Small")).to_have_value("2")
    expect(page.get_by_label("Each van carries")).to_be_hidden()
    page.get_by_label("Stops to serve").select_option("Serve as many as fit")
    audit(page)
    result = jobs.finished(plan_routes(page))["result"]
    assert (result["routes"][0]["vehicle_type"], result["unserved"]) == ("Small", ["c"])


def test_both_loads_columns_are_shown_as_demand_once_vehicles_measure_them(page, visitor):
    visitor.expected.append("422")
    upload(page, CASES / "rules/two-loads.csv")
    page.get_by_label("Vehicles", exact=True).set_input_files(CASES / "rules/vehicles.csv")
    expect(page.get_by_role("group", name="Vehicle types")).to_be_visible()
    expect(page.locator(".columns option:checked", has_text="Demand")).to_have_count(2)
