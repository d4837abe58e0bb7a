"""From a file, pasted rows or an example to a job."""

import re
from dataclasses import fields

import pytest
from playwright.sync_api import expect

from routeproof.model.options import Options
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
    spot,
    upload,
)


def test_an_upload_is_proved_and_drawn(page, instances):
    upload(page, instances / "classic" / "E-n51-k5.vrp")
    page.get_by_label("Vans end at their last stop").check()
    page.get_by_label("Distances", exact=True).select_option("Exact")
    page.get_by_label("Vans to use").select_option("Exactly…")
    page.get_by_label("Number of vans").fill("5")
    page.get_by_label("Search for up to").fill("10")
    plan_routes(page)

    expect_sentence(page, "Proved: no shorter plan exists")
    expect(page).to_have_title("Proved · E-n51-k5 · Routeproof")
    # Letchford, Lysgaard and Eglese (2007) give 416.06.
    expect(fact(page, "Total distance")).to_have_text("416.06")
    expect(fact(page, "Proved limit")).to_have_text("416.06")
    page.wait_for_function(
        "() => document.querySelector('.progress .plot').data?.every("
        "({y}) => Math.abs(y.at(-1) - 416.063) < 1e-3)"
    )
    assert sum(map(len, drawn_routes(page, 5))) == 50
    assert [route_ends(page, route)[1] for route in range(5)] == [None] * 5
    expect(page.locator(".map rect.stop")).to_have_count(5)
    expect(page.locator(".map-key")).to_contain_text("last stop")


def test_pasted_rows_are_read_as_the_user_says(page):
    paste(
        page,
        [
            ["Name", "x", "y", "Demand", "Crates"],
            ["Depot", 0, 0, 0, 0],
            ["North", 0, 3, 1, 6],
            ["East", 4, 0, 1, 6],
        ],
    )
    expect(page.get_by_text("2 stops · total demand 2")).to_be_visible()
    assert drawn_stops(page, "stop") == ["North", "East"]
    expect(page.get_by_label("Use of the column Demand")).to_have_value("demand")
    press(page, "Plan routes")
    expect(page.get_by_role("alert").filter(has_text="how much each van carries")).to_be_visible()
    expect(page.get_by_label("Each van carries")).to_be_focused()
    page.keyboard.type("10")
    page.wait_for_function("() => history.state.options?.capacity === 10")

    page.get_by_label("Use of the column Crates").select_option("Demand")
    expect(page.get_by_text("total demand 12")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Use of the column Demand")).to_have_value("")
    expect(page.get_by_label("Each van carries")).to_have_value("10")
    audit_all_looks(page)
    plan_routes(page)
    # Six crates each need two vans: 2 x 3 + 2 x 4. One van would drive 3 + 5 + 4.
    expect(fact(page, "Total distance")).to_have_text("14")


def test_a_bad_row_is_pointed_at_and_can_be_mended(page, visitor):
    visitor.expected.append("status of 422")
    paste(page, [["id", "x", "y", "demand"], ["D", 0, 0, 0], ["a", 1, 1, "lots"], ["b", 2, 2, 1]])
    expect(page.get_by_role("alert")).to_contain_text("Row 3")
    expect(page.get_by_label("demand", exact=True)).to_have_value("lots")
    audit_all_looks(page)
    press(page, "Edit the rows")
    rows = page.get_by_label("Rows", exact=True)
    rows.fill(rows.input_value().replace("lots", "4"))
    press(page, "Use these rows")
    expect(page.get_by_text("total demand 5")).to_be_visible()


def test_every_bad_row_is_listed(page, visitor):
    visitor.expected.append("status of 422")
    paste(page, [["id", "x", "y", "demand"], ["D", 0, 0, 0], ["a", 1, 1, "lots"], ["b", 2, 2, -1]])
    expect(page.get_by_role("alert").get_by_role("listitem")).to_contain_text(["Row 3", "Row 4"])


def test_places_with_no_load_are_planned_from_a_position(page, visitor):
    visitor.expected.append("status of 422")
    paste(page, [["name", "x", "y", "Floor"], ["a", 3, 0, 0], ["b", 3, 4, 2]])
    press(page, "The stops have no load")
    page.get_by_text("Road distances and reading settings").click()
    page.get_by_label("Depot's name or position").fill("0, 0")
    page.keyboard.press("Tab")
    expect(page.get_by_text("2 stops · total demand 0")).to_be_visible()
    plan_routes(page)
    expect(fact(page, "Total distance")).to_have_text("12")


def test_a_dropped_file_with_closing_hours_is_refused_until_the_user_leaves_them_out(page, visitor):
    visitor.expected.append("status of 422")
    page.goto("/")
    dropped = page.evaluate_handle(
        "rows => { const data = new DataTransfer(); "
        "data.items.add(new File([rows], 'monday.csv')); return data }",
        "id,x,y,demand,Closed\nD,0,0,0,\na,1,1,2,12:00-13:00\n",
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.get_by_role("alert")).to_contain_text("cannot honour time windows")
    press(page, "Plan without Closed")
    expect(page.get_by_text("1 stop · total demand 2")).to_be_visible()


def test_swapped_degrees_are_mended_in_one_step_and_keep_their_shape(page, visitor):
    visitor.expected.append("status of 422")
    # At 60 degrees north, a degree of longitude is half as long as one of latitude.
    corner = [["D", 120, 60, 0], ["east", 120.2, 60, 1], ["north", 120, 60.1, 1]]
    paste(page, [["id", "lat", "lon", "demand"], *corner])
    expect(page.get_by_role("alert")).to_contain_text("swap")
    page.get_by_label("Use of the column lat").select_option("Longitude")
    depot, east, north = (spot(page, stop) for stop in ("D", "east", "north"))
    assert east[0] - depot[0] == pytest.approx(depot[1] - north[1], rel=0.01)


def test_a_road_matrix_is_added_to_the_stops(page):
    paste(page, [["id", "x", "y", "demand"], ["D", 0, 0, 0], ["a", 1, 0, 1]])
    page.get_by_text("Road distances and reading settings").click()
    roads = {"name": "roads.csv", "mimeType": "text/csv", "buffer": b",D,a\nD,0,7\na,9,0\n"}
    page.get_by_label("Road distances", exact=True).set_input_files(roads)
    expect(page.get_by_text("Road distances: roads.csv")).to_be_visible()
    page.get_by_label("Each van carries").fill("1")
    plan_routes(page)
    expect(fact(page, "Total distance")).to_have_text("16")


def test_an_example_is_planned_by_keyboard_alone(page):
    def tab_to(name):
        target = page.get_by_role("button", name=re.compile(f"^{name}"))
        expect(target).to_be_visible()
        for _ in range(60):
            page.keyboard.press("Tab")
            if target.evaluate("button => button === document.activeElement"):
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reaches {name}.")

    page.goto("/")
    expect(page.locator(".examples button").first).to_be_visible()
    audit_all_looks(page)
    tab_to("A town's deliveries")
    tab_to("Plan routes")
    expect_sentence(page, "Proved")
    tab_to("Route 2")
    expect(page.locator("tr.visits")).to_be_visible()
    tab_to("Download")
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Download")).to_be_focused()


def test_running_again_keeps_every_option(page, jobs):
    options = {
        "variant": "open",
        "vehicles": 5,
        "use_all_vehicles": True,
        "fixed_cost": 2.5,
        "capacity": 70,
        "max_route_length": 900,
        "max_distance": 2000,
        "max_stops": 6,
        "max_driving_time": 800,
        "max_duration": 950,
        "penalty": 400,
        "demand_distribution": "uniform",
        "speed": 2,
        "rounding": "nearest",
        "demand_model": "scenarios",
        "risk": 0.07,
        "sample_risk": 0.035,
        "demand_cv": 0.29,
        "samples": 20,
        "travel_cv": 0.1,
        "travel_risk": 0.2,
        "risks": [0.01, 0.145],
        "replications": 2,
        "time_limit": 90,
        "gap": 0.001,
        "node_limit": 7,
        "memory_limit": 900,
        "threads": 1,
        "seed": 3,
        "method": "price",
        "cuts": ["capacity", "comb"],
        "branching": "demand",
        "node_order": "depth-first",
        "lp_solver": "highs",
        "initial_routes": [["2"], ["3", "4"], ["5"], ["6", "7"], ["8"]],
    }
    first = jobs.start("plain.vrp", **options)
    jobs.post(f"/jobs/{first}/stop")
    page.goto(f"/jobs/{first}")
    follow(page, "Run again with changes")
    expect(page.get_by_label("At most a 7% chance of running out")).to_have_value("7")
    names = page.locator("form [name]").evaluate_all("all => all.map(({name}) => name)")
    assert {*names, "use_all_vehicles"} == {option.name for option in fields(Options)}
    page.get_by_text("Solver settings").click()
    audit(page)

    page.get_by_label("Cost of using a van").fill("1,500")
    press(page, "Plan routes")
    expect(page.locator(".launch")).to_contain_text("could mean 1500 or 1.5")
    page.get_by_label("Cost of using a van").fill("3,5")
    with page.expect_request("**/api/v1/jobs") as sent:
        press(page, "Plan routes")
    assert sent.value.post_data_json["options"] == {**options, "fixed_cost": 3.5}
    page.wait_for_url("**/jobs/*")


def test_a_refused_option_is_unfolded_and_marked(page, visitor):
    visitor.expected.append("status of 422")
    upload(page, CASES / "plain.vrp")
    page.get_by_text("Solver settings").click()
    page.get_by_label("Node limit").fill("0")
    page.get_by_text("Solver settings").click()
    press(page, "Plan routes")
    expect(page.get_by_label("Node limit")).to_be_focused()
    expect(page.get_by_label("Node limit")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".launch")).to_contain_text('"Node limit" must be')

    page.get_by_label("Node limit").clear()
    page.get_by_label("Stop at a gap of").fill("-5")
    press(page, "Plan routes")
    expect(page.locator(".launch")).to_contain_text("not -5%")
    # The file's own capacity holds when the box is emptied.
    expect(page.get_by_label("Each van carries")).to_have_attribute("placeholder", "50")
