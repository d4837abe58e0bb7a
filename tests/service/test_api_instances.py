import json

from routeproof_examples.town.layout import generate_town
from tests.formats.samples import MORNING, case
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE

TABLE = b"Name;X;Y;Pallets;Kg\nDepot;0;0;0;0\nMill;1;0;2;300\nFarm;2;0;3;450\n"


def test_an_instance_comes_back_as_it_was_sent(api):
    sent = {
        **LINE,
        "name": "Größe <b>",
        "customers": [{**stop, "scenarios": [1, 0.5]} for stop in LINE["customers"]],
        "distances": [[0, 1, None, 3], [1, 0, 1.5, 2], [2, 1, 0, 1], [3, 2, 1, 0]],
    }
    created = api.post("/instances", json=sent)
    assert (created.status_code, created.json()["warnings"]) == (201, [])
    path = created.headers["location"].removeprefix("/api/v1")
    whole, drawn = api.read(path), api.read(f"{path}/stops")
    assert {name: whole[name] for name in sent} == sent
    assert (drawn["size"], drawn["scenarios"], drawn["has_distances"]) == (3, 2, True)
    assert "distances" not in drawn
    assert "scenarios" not in drawn["customers"][0]
    assert api.read("/instances")["items"] == [created.json()]


def test_windows_and_the_shift_are_stored_and_solved(api, desk):
    instance_id = api.post("/instances", json=MORNING).json()["id"]
    whole = api.read(f"/instances/{instance_id}")
    again = api.read(f"/instances/{api.post('/instances', json=whole).json()['id']}")
    for stored in (whole, again, api.read(f"/instances/{instance_id}/stops")):
        assert stored["shift"] == [420, 960]
        assert stored["customers"][1]["windows"] == [[840, None], [600, 660]]
    job_id = api.post("/jobs", json={"instance_id": instance_id}).json()["id"]
    desk.solve_next()
    (route,) = api.read(f"/jobs/{job_id}")["result"]["routes"]
    assert (route["departure"], route["end_time"]) == (500, 625)
    assert route["service_starts"] == [510, 600]


def test_what_is_read_from_an_instance_can_be_sent_as_a_new_one(api):
    about = {"scenarios": [1, 0.5], "details": {"Opens": "08:00"}, "phone": "007"}
    sent = {
        **LINE,
        "time_unit": "min",
        "distance_unit": "km",
        "load_unit": "kg",
        "speed_kmh": 30,
        "customers": [{**stop, **about} for stop in LINE["customers"]],
        "distances": [[0, 1, None, 3], [1, 0, 1.5, 2], [2, 1, 0, 1], [3, 2, 1, 0]],
    }
    path = f"/instances/{api.post('/instances', json=sent).json()['id']}"
    first = api.read(path)
    assert first["customers"][0]["details"] == {"Opens": "08:00", "phone": "007"}
    second = api.read(f"/instances/{api.post('/instances', json=first).json()['id']}")
    assert {name for name in first if first[name] != second[name]} <= {"id", "created_at"}
    without_matrix = api.post("/instances", json=api.read(f"{path}/stops"))
    assert without_matrix.status_code == 422
    assert "leaves its distances out" in without_matrix.json()["detail"]


@sqlite_only
def test_a_download_is_read_as_routes(api, desk):
    job_id = api.submit(LINE)
    desk.solve_next()
    job = api.job(job_id)
    path = f"/instances/{job['instance_id']}/routes"
    for format in ("csv", "xlsx"):
        plan = api.get(f"/jobs/{job_id}/solution?format={format}").content
        routes = api.post(path, content=plan).json()["routes"]
        assert routes == [route["stops"] for route in job["result"]["routes"]]
    assert api.post(path, content=b"Dear Kim").status_code == 422


def test_an_instance_in_use_goes_only_with_its_jobs(api):
    job_id = api.submit(LINE)
    path = f"/instances/{api.job(job_id)['instance_id']}"
    assert api.delete(path).status_code == 409
    assert api.delete(path, params={"jobs": "delete"}).status_code == 204
    assert api.get(path).status_code == api.get(f"/jobs/{job_id}").status_code == 404


@sqlite_only
def test_a_preview_asks_about_columns_and_stores_nothing(api):
    asked = api.post("/instances/preview", files={"file": ("monday.csv", TABLE)})
    assert asked.status_code == 422
    assert asked.json()["table"]["candidates"] == {"demand": ["Pallets", "Kg"]}

    form = {"columns": json.dumps({"demand": "Kg", "ignore": ["Pallets"]}), "capacity": "800"}
    filed = api.post("/instances/preview", files={"file": ("monday.csv", TABLE)}, data=form).json()
    assert (filed["name"], filed["total_demand"], filed["capacity"]) == ("monday", 750, 800)
    assert filed["table"]["columns"]["demand"] == "Kg"
    pasted = api.post("/instances/preview", files={"text": (None, TABLE)}, data=form).json()
    as_body = api.post("/instances/preview", content=TABLE, params=form).json()
    assert pasted["customers"] == as_body["customers"] == filed["customers"]
    assert api.read("/instances")["items"] == []


@sqlite_only
def test_a_refusal_lists_every_wrong_row(api):
    refused = api.post("/instances", content="x,y,demand\n0,0,0\n1,?,1\n1,1,1\n1,1,\n").json()
    assert [(e["line"], e["field"]) for e in refused["errors"]] == [(3, "y"), (5, "demand")]
    assert refused["detail"].splitlines() == [error["detail"] for error in refused["errors"]]


@sqlite_only
def test_an_upload_says_what_to_do_with_hidden_rows(api):
    files, form = {"file": ("monday.xls", case("hidden-row.xls"))}, {"hidden_rows": "skip"}
    assert api.post("/instances/preview", files=files, data=form).json()["size"] == 1


@sqlite_only
def test_a_matrix_comes_as_a_second_file(api):
    files = {"file": b"id,demand\ndepot,0\na,1\n", "distances": b",depot,a\ndepot,0,7\na,9,0\n"}
    stored = api.post("/instances", files=files).raise_for_status().json()
    assert api.read(f"/instances/{stored['id']}")["distances"] == [[0, 7], [9, 0]]


@sqlite_only
def test_bad_uploads_name_the_place(api):
    vrp = (
        b"TYPE : CVRP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 x 1\n"
    )
    for request, place in (
        ({"files": {"file": vrp}}, {"line": 6}),
        ({"content": b'{"depot":\n oops}'}, {"line": 2}),
        ({"json": {**LINE, "capacity": -1}}, {"field": "capacity"}),
        ({"files": {"upload": TABLE}}, {"field": "upload"}),
        ({"files": {"file": TABLE}, "data": {"columns": "[1]"}}, {"field": "columns"}),
        ({"files": {"name": (None, "Monday")}}, {"field": "file"}),
        ({"files": {"file": b""}}, {"detail": "The file is empty."}),
    ):
        response = api.post("/instances", **request)
        assert response.headers["content-type"] == "application/problem+json"
        assert response.json().items() >= {"status": 422, **place}.items()


@sqlite_only
def test_every_example_can_start(api):
    examples = api.read("/examples")["items"]
    assert examples
    for example in examples:
        body = {"instance": api.read(f"/examples/{example['id']}"), "options": example["options"]}
        checked = api.post("/jobs/validate", json=body)
        assert checked.status_code == 200, checked.text


@sqlite_only
def test_the_town_keeps_its_roads_when_a_stop_is_moved(api):
    def first_leg(**form):
        stored = api.post("/instances", files=form).raise_for_status().json()
        return stored["id"], api.read(f"/instances/{stored['id']}")["distances"][0][1]

    example = api.read("/examples/quillford")
    stored, _ = first_leg(file=json.dumps(example))
    # The south end of the footbridge, 400 m from the depot as the crow flies.
    (bridge,) = [w for w in generate_town().ways if w.tags.get("name") == "Swan Footbridge"]
    move = {"stop": example["customers"][0]["id"], "position": "{}, {}".format(*bridge.points[0])}
    _, km = first_leg(instance_id=stored, edits=json.dumps({"stops": [move]}))
    assert 1.5 < km < 3
