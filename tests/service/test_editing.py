"""Checking a plan, the saved edit and locked routes, through the API."""

import json

import pytest

from routeproof_api.problems import Problems
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE, OWNER

# On one road, at a kilometre a minute. The best plan is [a], [b, c]: 2 + 6 km.
BEST, DEARER, OVERLOADED = [["a"], ["b", "c"]], [["a", "b"], ["c"]], [["a", "b", "c"]]
MORNING = {
    "time_unit": "min",
    "distance_unit": "km",
    "load_unit": "kg",
    "speed_kmh": 60,
    "depot": {"id": "DC", "x": 0, "y": 0},
    "fleet": [
        {"id": "Van", "count": 2, "capacity": 100, "shift": ["08:00", "09:00"], "max_distance": 50},
        {"id": "Reefer", "capacity": 100, "shift": ["08:00", "12:00"], "skills": ["cold"]},
    ],
    "customers": [
        {"id": "Inn", "x": 10, "y": 0, "demand": 70, "windows": [["08:00", "08:15"]]},
        {"id": "Deli", "x": 30, "y": 0, "demand": 42.5, "skills": ["cold"], "service_time": 15},
    ],
}


def check(api, job_id, routes, **query):
    reply = api.post(f"/jobs/{job_id}/check", json={"routes": routes}, params=query)
    return reply.raise_for_status().json()


def solved(api, desk, instance, **options):
    job_id = api.submit(instance, **options)
    desk.solve_next()
    return job_id


@sqlite_only
def test_broken_rules_are_placed_and_worded_and_the_routes_keep_their_times(api):
    routes = [[], {"stops": ["Deli", "Inn"], "vehicle_type": "Van"}]
    job_id = api.submit(MORNING)
    answer = check(api, job_id, routes)
    assert [(f["route"], f["stop"], f["rule"], f["message"]) for f in answer["faults"]] == [
        (1, None, "capacity", "Carries 112.5 kg, 12.5 kg over its capacity of 100 kg."),
        (1, "Deli", "skills", "Lacks the skill cold, which Deli needs."),
        (1, None, "max_distance", "Drives 60 km, 10 km over its limit of 50 km."),
        (1, "Inn", "window", "Reaches Inn at 09:05, 50 min after its window closes at 08:15."),
        (1, None, "shift", "Finishes at 09:15, 15 min after the shift ends at 09:00."),
    ]
    empty, route = answer["routes"]
    assert (empty["stops"], route["arrivals"], route["load"]) == ([], [510, 545], 112.5)
    assert (answer["valid"], answer["objective"], answer["comparison"]) == (False, 60, None)
    in_miles = check(api, job_id, routes, units="mi")["faults"][2]["message"]
    assert in_miles == "Drives 37.28 mi, 6.21 mi over its limit of 31.07 mi."


@sqlite_only
def test_a_vehicle_or_a_stop_that_is_used_twice_is_blamed_on_the_later_route(api):
    routes = [{"stops": stops, "vehicle_type": "Reefer"} for stops in (["Deli"], ["Inn"])]
    routes[0]["stops"].insert(0, "Inn")
    day = MORNING | {"fleet": [MORNING["fleet"][0], MORNING["fleet"][1] | {"capacity": 200}]}
    faults = check(api, api.submit(day), routes)["faults"]
    assert [(fault["route"], fault["stop"], fault["message"]) for fault in faults] == [
        (1, "Inn", "Inn is visited more than once."),
        (1, None, "2 routes share 1 vehicle (Reefer)."),
    ]


@sqlite_only
def test_a_leg_with_no_road_and_unknown_stops_still_get_an_answer(api):
    roads = [[0, 1, 2, 3], [1, 0, None, 2], [2, 1, 0, 1], [3, 2, 1, 0]]
    job_id = api.submit({**LINE, "distances": roads})
    answer = check(api, job_id, [["a", "b"], ["DC", "z", "DC", "c", "DC"]])
    assert [(f["route"], f["stop"], f["rule"]) for f in answer["faults"]] == [
        (1, "z", "unknown_stop"),
        (1, "DC", "unknown_stop"),
        (0, "b", "no_road"),
    ]
    assert answer["objective"] is None
    assert [route["arrivals"] for route in answer["routes"]] == [[1, None], [3]]
    wrong = [{"stop": ["a"]}, {"stops": ["a"], "vehicle": "V"}, [None]]
    # No file could hold these ids, so an edit with one could not be downloaded.
    wrong += [["\ud800"], ["a" * 5000], {"stops": ["a"], "vehicle_type": "\0"}]
    places = [("a", "routes"), ([["a"] * 5000], "routes"), *(([[], r], "routes[1]") for r in wrong)]
    for routes, field in places:
        refusal = api.put(f"/jobs/{job_id}/edit", content=json.dumps({"routes": routes})).json()
        assert (refusal["status"], refusal["field"]) == (422, field)


@sqlite_only
@pytest.mark.parametrize(
    ("options", "routes", "cause", "above_best", "above_bound"),
    [
        ({}, BEST, None, 0, 0),
        ({}, DEARER, None, 2, 2),
        ({}, OVERLOADED, "breaks_rules", -2, None),
        ({}, [["b", "c"]], "other_stops", None, None),
        ({"penalty": 5}, [["b", "c"]], None, 3, 3),
        ({"penalty": "auto"}, [["b", "c"]], "other_stops", None, None),
        ({"vehicles": "min"}, [["a"], ["b"], ["c"]], "other_fleet", 4, None),
        ({"locked_routes": [["c"]]}, BEST, "changes_locks", -2, None),
        ({"locked_routes": [["c"]]}, [["a"], ["b"], ["c"]], None, 2, 2),
    ],
)
def test_a_cost_is_set_only_against_its_like(
    api, desk, options, routes, cause, above_best, above_bound
):
    comparison = check(api, solved(api, desk, LINE, **options), routes)["comparison"]
    assert (comparison["cause"], comparison["comparable"]) == (cause, cause is None)
    assert (comparison["above_best"], comparison["above_bound"]) == (above_best, above_bound)


def test_an_edit_outlasts_the_search_and_goes_with_its_job(api, desk):
    job_id = api.submit(LINE)
    path = f"/jobs/{job_id}/edit"
    assert (api.get(path).status_code, api.job(job_id)["has_edit"]) == (404, False)
    assert api.put(path, json={"routes": DEARER}).json()["valid"]
    api.put(path, json={"routes": OVERLOADED}).raise_for_status()
    assert api.put(path, json={"routes": 7}).status_code == 422
    desk.solve_next()
    edit = api.read(path)
    assert [route["stops"] for route in edit["routes"]] == OVERLOADED
    assert (edit["status"], edit["lower_bound"], len(edit["faults"])) == ("unknown", None, 1)
    assert (edit["comparison"]["best_objective"], api.job(job_id)["has_edit"]) == (8, True)
    assert (api.delete(path).status_code, api.get(path).status_code) == (204, 404)
    api.put(path, json={"routes": BEST}).raise_for_status()
    assert api.delete(f"/jobs/{job_id}").status_code == 204


@sqlite_only
def test_a_download_of_an_edit_has_only_the_routes_that_drive_and_claims_no_proof(api, desk):
    job_id = solved(api, desk, LINE)
    api.put(f"/jobs/{job_id}/edit", json={"routes": [[], ["DC"], ["z"], *BEST]}).raise_for_status()
    plan = api.read(f"/jobs/{job_id}/solution", plan="edited")
    assert [route["stops"] for route in plan["routes"]] == BEST
    assert (plan["edited"], plan["status"], plan["lower_bound"]) == (True, "feasible", None)


@sqlite_only
def test_a_job_with_locks_says_so_and_an_instance_checks_that_they_are_kept(api, desk):
    job = api.job(solved(api, desk, LINE, locked_routes=[["a", "c"]]))
    result = job["result"]
    assert (job["status"], job["objective"], job["lower_bound"]) == ("optimal", 10, 10)
    assert job["locked_routes"] == result["locked_routes"] == 1
    assert [route.get("locked") for route in result["routes"]] == [True, None]
    body = {"routes": BEST, "options": job["options"]}
    answer = api.post(f"/instances/{job['instance_id']}/check", json=body).json()
    assert [fault["rule"] for fault in answer["faults"]] == ["locked"]
    body = {"instance": LINE, "options": {"locked_routes": OVERLOADED}}
    refusal = api.post("/jobs", json=body).json()
    assert (refusal["status"], refusal["field"]) == (422, "locked_routes")


@sqlite_only
def test_the_problems_that_are_kept_stay_within_their_room(api, database):
    instance_id = api.job(api.submit(LINE))["instance_id"]
    problems = Problems(database, most_bytes=20 * 2**20)  # Room for two small ones.

    def get(seed):
        return problems.get(OWNER, instance_id, {"seed": seed})

    first, second = get(1), get(2)
    assert get(1) is first
    get(3)
    assert get(1) is first
    assert get(2) is not second
