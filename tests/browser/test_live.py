"""A job's page while the job runs."""

import re

from playwright.sync_api import expect

from tests.browser.driving import (
    audit_all_looks,
    axes,
    expect_sentence,
    fact,
    map_at_rest,
    pixel,
    press,
    traces,
    unprovable,
)

PLAN_AND_TIME_LEFT = re.compile(r"(At most|A plan is ready).*; \d+ minutes left")


def value(locator):
    return float(locator.text_content().replace(",", ""))


def wait_for_chart_to_grow(page):
    end = traces(page, ".progress")["Proved limit"]["x"][-1]
    page.wait_for_function(
        "end => document.querySelector('.progress .plot').data.at(-1).x.at(-1) > end", arg=end
    )


def test_a_run_outlasts_a_reload_and_is_stopped_and_extended(page, jobs):
    job_id = jobs.start(unprovable(), time_limit=1200)
    page.goto(f"/jobs/{job_id}")
    expect_sentence(page, PLAN_AND_TIME_LEFT)
    expect(page).to_have_title(re.compile(r"[\d.]+% gap · Long day"))
    first = traces(page, ".progress")["Best plan found"]["customdata"][0]

    page.reload()
    expect_sentence(page, PLAN_AND_TIME_LEFT)
    assert traces(page, ".progress")["Best plan found"]["customdata"][0] == first
    box = page.locator(".progress .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 50, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 120, steps=3)
    page.mouse.up()
    expect(page.get_by_role("button", name="Reset zoom")).to_be_visible()
    zoomed = axes(page, ".progress")
    assert zoomed[0][0] > 0
    wait_for_chart_to_grow(page)
    assert axes(page, ".progress") == zoomed

    press(page, "Stop")
    expect(page.get_by_text("The search was stopped. This plan is ready to use.")).to_be_visible()
    stopped = jobs.finished(job_id)
    assert value(fact(page, "Total distance")) == round(stopped["objective"], 2)
    audit_all_looks(page)

    press(page, "Add time")
    page.get_by_label("Search for another").fill("1")
    page.get_by_label("Unit", exact=True).select_option("seconds")
    press(page, "Keep searching")
    expect(page.get_by_text("The time ran out.")).to_be_visible()
    extended = jobs.finished(job_id)
    assert extended["seconds"] > stopped["seconds"]
    assert -1e-9 <= extended["lower_bound"] - value(fact(page, "Proved limit")) < 0.01


def test_the_page_says_when_it_is_disconnected_and_catches_up(page, jobs, service, visitor):
    visitor.expected.append("net::ERR_")
    job_id = jobs.start(unprovable(), time_limit=1200)
    page.goto(f"/jobs/{job_id}")
    expect_sentence(page, PLAN_AND_TIME_LEFT)
    banner = page.get_by_text("Disconnected from the server")

    service.stop()
    try:
        expect(banner).to_be_visible()
        expect(fact(page, "Total distance")).to_be_visible()
    finally:
        service.start()
    expect(banner).to_be_hidden()
    wait_for_chart_to_grow(page)

    # As a laptop that sleeps while the job ends.
    visitor.context.set_offline(True)
    expect(banner).to_be_visible()
    jobs.post(f"/jobs/{job_id}/stop")
    ended = jobs.finished(job_id)
    visitor.context.set_offline(False)
    expect(page.get_by_text("The search was stopped.")).to_be_visible()
    expect(banner).to_be_hidden()
    assert value(fact(page, "Total distance")) == round(ended["objective"], 2)


def test_choosing_a_moment_shows_its_plan(page, jobs):
    singles = [[stop] for stop in "2345678"]
    job = jobs.solve("plain.vrp", initial_routes=singles)
    page.goto(f"/jobs/{job['id']}")
    rows = page.locator("tr[data-route]")
    expect(rows).to_have_count(len(job["result"]["routes"]))
    page.get_by_role("slider").press("Home")
    expect(rows).to_have_count(len(singles))
    press(page, "Back to the best")
    expect(rows).to_have_count(len(job["result"]["routes"]))

    upper = traces(page, ".progress")["Best plan found"]
    start = upper["y"].index(job["result"]["initial_objective"])
    page.locator(".progress .plot").evaluate(
        "(plot, y) => Plotly.relayout(plot, {'yaxis.range': [0, 2 * y]})", upper["y"][start]
    )
    page.mouse.click(*pixel(page, ".progress", upper["x"][start], upper["y"][start]))
    expect(page.get_by_text("Showing an earlier plan")).to_be_visible()
    expect(rows).to_have_count(len(singles))

    press(page, "Log time")
    page.wait_for_function(
        "() => document.querySelector('.progress .plot').layout.xaxis.type === 'log'"
    )


def test_a_thousand_stops_and_an_hour_of_bounds_cost_little_to_use(page, jobs):
    job_id = jobs.start(unprovable(1000), time_limit=1200)
    page.goto(f"/jobs/{job_id}")
    expect_sentence(page, PLAN_AND_TIME_LEFT)
    press(page, "Stop")
    job = jobs.finished(job_id)
    # What a page that was open all along has heard: ten reports a second.
    best = job["objective"]
    hour = [
        {"seq": n, "seconds": n / 10, "lower": best * (1 - n**-0.3), "upper": best, "nodes": n}
        for n in range(1, 36_001)
    ]
    page.route("**/bounds?after=0", lambda route: route.fulfill(json={"items": hour}))
    page.reload()
    lower = traces(page, ".progress")["Proved limit"]["y"]
    assert len(lower) < 2500
    assert (lower[0], lower[-1]) == (hour[0]["lower"], hour[-1]["lower"])

    expect(page.locator(".map .route")).to_have_count(len(job["result"]["routes"]))
    map_at_rest(page)
    drawn = page.locator(".map .route").first.element_handle()
    for number in (1, 2, 3):
        page.locator(f"tr[data-route='{number}']").hover()
        expect(page.locator(".map .route.marked")).to_have_attribute("data-route", f"{number - 1}")
    assert drawn.evaluate("route => route.isConnected")
