"""What the page says of a plan: one gap, what the proof is for, and no names of options."""

import json
import re

from playwright.sync_api import expect

from routeproof import read
from routeproof.formats import write_instance
from routeproof.wording import plain
from routeproof_examples import catalogue, town
from routeproof_examples.town.own_roads import tied_to_town
from tests.browser.driving import (
    audit_all_looks,
    expect_sentence,
    fact,
    follow,
    module,
    press,
    unprovable,
)
from tests.support.messages import ANY_NAME, messages

SQUARE = {
    "name": "Square",
    "depot": {"id": "DC", "lat": 52.0, "lon": 5.0},
    "customers": [
        {"id": "North", "lat": 52.01, "lon": 5.0, "demand": 1},
        {"id": "East", "lat": 52.0, "lon": 5.02, "demand": 1},
        {"id": "South", "lat": 51.99, "lon": 5.0, "demand": 1},
        {"id": "West", "lat": 52.0, "lon": 4.98, "demand": 1},
    ],
    "capacity": 4,
}


def show(page, job):
    page.goto(f"/jobs/{job['id']}")
    return page.get_by_role("region", name="Verdict")


def test_a_van_for_each_stop_is_not_green(page, jobs):
    verdict = show(page, jobs.solve(SQUARE, variant="cumulative", vehicles="unlimited"))
    expect_sentence(page, "Proved for unlimited vans: no plan has less waiting")
    expect(verdict).to_contain_text("sends 4 vans to 4 stops")
    expect(verdict).to_have_class(re.compile("warn"))
    audit_all_looks(page)

    verdict = show(page, jobs.solve(SQUARE, variant="cumulative", vehicles=2))
    expect(verdict).to_contain_text("The proof is for your rules and at most 2 vans")
    expect(verdict).to_have_class(re.compile("good"))


def test_one_gap_everywhere_and_straight_lines_are_not_ready_to_use(page, jobs):
    day = unprovable(120)
    for stop in (day["depot"], *day["customers"]):
        stop.update(lat=52 + stop.pop("y") / 1000, lon=5 + stop.pop("x") / 1000)
    job = jobs.solve(day, time_limit=1.5)
    verdict = show(page, job)
    gap = fact(page, "Gap").inner_text()
    excess = 100 * (job["objective"] / job["lower_bound"] - 1)
    if excess > 100:
        assert gap == "over 100%"
    else:
        assert excess <= float(gap.rstrip("%")) < 1.1 * excess
        expect_sentence(page, f"At most {gap} longer")
    expect(page).to_have_title(re.compile(f"^{gap} gap"))
    expect(verdict).to_contain_text("straight lines, not roads")
    expect(verdict).not_to_contain_text("ready to use")
    page.goto("/jobs")
    expect(page.get_by_role("cell", name=gap, exact=True)).to_be_visible()
    page.goto(f"/compare?a={job['id']}&b={job['id']}")
    expect(page.get_by_role("row", name="Gap").get_by_role("cell").first).to_have_text(gap)


def test_a_proof_with_locks_is_for_the_rest_everywhere(page, jobs):
    job = jobs.solve(SQUARE, locked_routes=[["North", "South"]])
    sentence = "Proved for the rest: with 1 route locked, no shorter plan exists"
    show(page, job)
    expect_sentence(page, sentence)
    expect(page).to_have_title(re.compile("^Proved for the rest"))
    total = fact(page, "Total distance").inner_text()
    assert total.endswith(" km")
    page.goto("/jobs")
    expect(page.locator(".job-list .badge")).to_have_text("Proved for the rest")
    expect(page.get_by_role("cell", name=total, exact=True)).to_be_visible()
    page.goto(f"/compare?a={job['id']}")
    expect(page.get_by_role("link", name=sentence)).to_be_visible()


def test_least_driving_time_is_shown_as_a_time(page, jobs):
    day = {
        "depot": {"id": "DC"},
        "customers": [{"id": "Mill", "demand": 1}],
        "capacity": 5,
        "distances": [[0, 4000], [4000, 0]],
        "durations": [[0, 600], [300, 0]],
        "distance_unit": "m",
        "time_unit": "s",
    }
    show(page, jobs.solve(day, minimise="time"))
    expect_sentence(page, "Proved: no plan has less driving time")
    expect(fact(page, "Total driving time")).to_have_text("15 min")
    page.goto("/jobs")
    expect(page.locator(".job-list tbody tr")).to_contain_text("least driving timeProved0%15 min")


def test_relief_says_who_gets_nothing_and_when_it_has_no_margin(page, jobs):
    example = next(each for each in catalogue() if each.key == "relief")
    assert "demand_sd" not in example.path.read_text()
    day = {
        "depot": {"id": "DC", "x": 0, "y": 0},
        "customers": [
            {"id": "Near", "x": 1, "y": 0, "demand": 5},
            {"id": "Next", "x": 2, "y": 0, "demand": 5},
            {"id": "Far", "x": 9, "y": 0, "demand": 5, "deadline": 3},
        ],
        "capacity": 20,
        "supply": 5,
    }
    verdict = show(page, jobs.solve(day, variant="relief", demand_cv=0.2))
    expect_sentence(page, "Proved for average demand")
    expect(verdict).to_have_class(re.compile("warn"))
    expect(verdict).to_contain_text("leaves no margin")
    expect(verdict).to_contain_text("at 2 stops (1 reached too late, 1 with no stock left)")


def test_a_sweeps_plans_have_one_reliability_each_and_open(page, jobs):
    day = {**SQUARE, "capacity": 5}
    day["customers"] = [
        {**stop, "demand_sd": 0.4, "scenarios": [1] * 9 + [1.5]} for stop in SQUARE["customers"]
    ]
    job = jobs.solve(day, demand_model="scenarios", risk=0.2, risks=[0.01, 0.3])
    show(page, job)
    expect(page.get_by_text("The risk is for each van").last).to_be_visible()
    # One van holds on nine of the ten days, and so it is the plan for every risk but 1%.
    holds = fact(page, "Reliability").inner_text()
    assert holds != "90%"
    expect(fact(page, "Holds on simulated days")).to_have_text(holds)
    for name in ("Average demand", "30% risk for each van", "20% risk for each van"):
        expect(page.get_by_role("row", name=name).get_by_role("cell").nth(3)).to_have_text(holds)
    page.get_by_role("row", name="1% risk for each van").get_by_role("cell").first.click()
    expect(page.get_by_role("group", name="Routes of Plan A").locator("tbody tr")).to_have_count(2)
    audit_all_looks(page)
    press(page, "Plan at this risk")
    expect(fact(page, "Vans")).to_have_text("2")

    show(page, jobs.solve(day, demand_model="joint", risk=0.2, risks=[0.3]))
    follow(page, "30% risk for the whole plan")
    expect(page.get_by_role("heading", name="Stops that moved")).to_be_visible()


def test_the_page_words_every_message_as_the_reports_do(page):
    texts = [text for _, text in messages()]
    page.goto("/jobs")
    expect(page.get_by_role("heading", name="Jobs")).to_be_visible()
    script = "({plainWords}, all) => all.map(plainWords)"
    assert module(page, "words/messages.js").evaluate(script, texts) == list(map(plain, texts))


def test_no_name_of_an_option_reaches_the_page(page, jobs, visitor):
    def assert_plain():
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_timeout(50)
        assert ANY_NAME.findall(page.inner_text("main")) == []

    idle = {"late_cost": 1, "empty_weight": 2, "travel_risk": 0.2, "sample_risk": 0.01}
    impossible = jobs.solve(SQUARE, max_route_length=0.5, **idle)
    warned = jobs.solve(SQUARE, demand_cv=0.2, max_stops=2, speed_kmh=30, **idle)
    for job in (impossible, warned):
        assert len(ANY_NAME.findall(json.dumps(job["result"]["warnings"]))) > 3
        show(page, job)
        page.get_by_text("Proof details").click()
        expect(fact(page, "Chance of a slower leg")).to_have_text("20%")
        assert_plain()
    page.goto(f"/compare?a={impossible['id']}&b={warned['id']}")
    expect(page.get_by_role("row", name="Most stops on a route")).to_be_visible()
    assert_plain()

    visitor.expected.append("status of 422")
    page.goto(f"/?from={warned['id']}")
    page.locator("[name=speed]").fill("3")
    press(page, "Plan routes")
    expect(page.locator(".notice.bad")).to_contain_text("not both")
    assert_plain()


def test_a_plan_that_stops_short_of_a_stop_is_not_green(page, jobs):
    day = json.loads(write_instance(tied_to_town(read(town.STOPS, fleet=town.VEHICLES))))
    day["customers"] = [{**stop, "windows": None} for stop in day["customers"][:3]]
    day["customers"][0]["lat"] += 0.2
    verdict = show(page, jobs.solve(day))
    expect_sentence(page, "Proved, but some stops are off the map's roads")
    expect(verdict).to_have_class(re.compile("warn"))
    expect(verdict.locator(".notice.warn")).to_contain_text(day["customers"][0]["id"])
    page.goto("/jobs")
    expect(page.locator(".job-list .badge.warn")).to_have_text("Proved, but check it")
