"""Stops and vehicles that are mended with an upload. The plans are checked in the browser."""

import json

import pytest

from tests.service.conftest import sqlite_only

pytestmark = sqlite_only

STOPS = "Name,X,Y,Kg,Phone\nDepot,0,0,0,\nMill,1,0,300,555\nFarm,2,0,450,\nInn,3,0,20,\n"
LEGS = ",Depot,Mill,Farm,Inn\nDepot,0,1,2,3\nMill,10,0,12,13\nFarm,20,21,0,23\nInn,30,31,32,0\n"


def send(api, path="/instances/preview", **fields):
    parts = {n: (None, v if isinstance(v, str) else json.dumps(v)) for n, v in fields.items()}
    return api.post(path, files=parts)


def stored(api, **fields):
    answer = send(api, "/instances", **fields)
    assert answer.status_code == 201, answer.text
    return api.read(f"/instances/{answer.json()['id']}")


def places(answer):
    assert answer.status_code == 422, answer.text
    return {error["field"] for error in answer.json()["errors"]}


def test_cells_are_read_as_a_spreadsheet_s_and_every_wrong_one_is_placed(api):
    mill = {"stop": "Mill", "id": "Old mill", "windows": "9-5", "service_time": 5, "skills": "cold"}
    school = {"id": "School", "position": "4, 1.5", "demand": 7, "details": {"Notes": "<b>"}}
    depot = {"stop": "Depot", "id": "Yard", "position": "-1, 0"}
    van = {"id": "Van", "count": 2, "capacity": 900, "shift": "7h30 à 16h", "skills": "Cold"}
    van |= {"start": "Yard", "max_duration": 480}
    edits = {"stops": [mill, {"stop": "Farm", "remove": True}, school, depot], "fleet": [van]}
    whole = stored(api, text=STOPS, edits=edits)
    assert (whole["time_unit"], whole["depot"]) == ("min", {"id": "Yard", "x": -1, "y": 0})
    first, _, last = whole["customers"]
    assert (first["id"], first["windows"], first["service_time"]) == ("Old mill", [[540, 1020]], 5)
    assert (first["demand"], first["details"]) == (300, {"Phone": "555"})
    assert last == {"id": "School", "x": 4, "y": 1.5, "demand": 7, "details": {"Notes": "<b>"}}
    assert whole["fleet"] == [{**van, "shift": [450, 960], "skills": ["cold"]}]

    wrong = [
        {"stop": "Mill", "id": "Farm", "windows": "soon", "demand": "lots"},
        {"id": "New", "position": "here", "service_time": -1},
        {"stop": "Nobody"},
        {"stop": "Depot", "skills": "cold"},
    ]
    edits = {"stops": wrong, "fleet": [{"id": "Van", "capacity": -1, "shift": "6-9, 14-17"}]}
    assert places(send(api, text=STOPS, edits=edits)) == {
        *(f"edits.stops[0].{name}" for name in ("id", "windows", "demand")),
        *(f"edits.stops[1].{name}" for name in ("position", "demand", "service_time")),
        *("edits.stops[2].stop", "edits.stops[3].skills"),
        *("edits.fleet[0].capacity", "edits.fleet[0].shift"),
    }


def test_a_load_that_no_vehicle_measures_is_asked_for_in_the_vehicles(api):
    customers = [{"id": "a", "x": 1, "y": 0, "demand": {"kg": 5, "pallets": 1}}]
    text = {"depot": {"x": 0, "y": 0}, "customers": customers}
    edits = {"fleet": [{"id": "Van", "capacity": {"kg": 9, "pallets": None}}]}
    assert places(send(api, text=text, edits=edits)) == {"edits.fleet[0].capacity.pallets"}


def test_edits_of_any_shape_are_refused_and_break_nothing(api):
    names = ("id", "position", "demand", "pickup", "windows", "service_time", "skills", "details")
    odd = [{"stops": [{"stop": "Mill", name: [{"a": [1]}]}]} for name in names]
    names = ("id", "count", "capacity", "start", "shift", "skills", "profile", "time_cost", "like")
    odd += [{"fleet": [{"id": "Van", name: [{"a": [1]}]}]} for name in names]
    odd += [[], {"stop": []}, {"stops": 1}, {"stops": [1]}, {"stops": [{"colour": 1}]}]
    odd += [{"stops": [{"stop": "Depot", "remove": True}]}, {"fleet": [{"id": "V", "count": 0}]}]
    odd += [{"stops": [{"stop": name, "remove": True} for name in ("Mill", "Farm", "Inn")]}]
    assert [send(api, text=STOPS, edits=edits).status_code for edits in odd] == [422] * len(odd)


def test_a_matrix_follows_removals_and_refuses_what_it_does_not_cover(api):
    first = stored(api, text=STOPS, distances=LEGS)
    edits = {"stops": [{"stop": "Mill", "remove": True}, {"stop": "Inn", "id": "Pub"}]}
    whole = stored(api, instance_id=first["id"], edits=edits)
    assert whole["distances"] == [[0, 2, 3], [20, 0, 23], [30, 32, 0]]
    assert api.read(f"/instances/{first['id']}") == first

    stops = [{"stop": "Inn", "position": "5, 5"}, {"id": "New", "position": "1, 1", "demand": 1}]
    refusal = send(api, instance_id=first["id"], edits={"stops": stops})
    assert places(refusal) == {"edits.stops[0].position", "edits.stops[1].position"}
    assert "matrix" in refusal.json()["detail"]


def test_clock_times_are_refused_beside_times_with_no_unit(api):
    customers = [{"id": "a", "x": 1, "y": 0, "demand": 1, "windows": [[100, 200]]}]
    text = {"depot": {"x": 0, "y": 0}, "customers": customers}
    whole = stored(api, text=text, edits={"stops": [{"stop": "a", "windows": "8-12"}]})
    assert whole["customers"][0]["windows"] == [[8, 12]]
    edits = {"stops": [{"stop": "a", "windows": "8:00-12:00"}]}
    assert places(send(api, text=text, edits=edits)) == {"edits.stops[0].windows"}


def test_minutes_and_kilometres_become_the_instance_s_units(api):
    customers = [{"id": "a", "x": 1, "y": 0, "demand": 1}]
    text = {"time_unit": "s", "distance_unit": "m", "depot": {"x": 0, "y": 0}}
    van = {"id": "Van", "max_distance": 80, "distance_cost": 0.5, "time_cost": 3, "shift": [60, 90]}
    edits = {"stops": [{"stop": "a", "service_time": 2}], "fleet": [van]}
    whole = stored(api, text={**text, "customers": customers}, edits=edits)
    assert whole["customers"][0]["service_time"] == 120
    in_force = {"max_distance": 80_000, "distance_cost": 0.0005, "time_cost": 0.05}
    assert whole["fleet"] == [{**van, **in_force, "count": 1, "shift": [3600, 5400]}]


def test_road_tables_are_fetched_again_for_a_stop_that_moves(api):
    first = stored(api, text=api.read("/examples/quillford"))
    one, two, three = first["customers"][:3]
    moved = {"stop": one["id"], "position": f"{three['lat']}, {three['lon']}"}
    edits = {"stops": [moved, {"stop": two["id"], "remove": True}]}
    whole = stored(api, instance_id=first["id"], edits=edits)
    before, after = first["distances"][0], whole["distances"][0]
    assert before[1] != before[3]
    assert after == pytest.approx([0, before[3], *before[3:]])


def test_a_refusal_brings_the_bad_rows_or_the_stops_that_lack_a_depot(api):
    text = STOPS.replace("450", "lots").replace("Inn,3,0", "Inn, The,3,0")
    assert send(api, text=text).json()["rows"] == [
        {"line": 4, "cells": ["Farm", "2", "0", "lots", ""]},
        {"line": 5, "cells": ["Inn", "The", "3", "0", "20", ""]},
    ]
    mended = send(api, text=text, rows={"4": {"3": "40"}, "5": None}).json()
    assert (mended["total_demand"], mended["size"]) == (340, 2)
    assert "These rows are left out, as you asked: 5." in mended["warnings"]
    for rows in ({"9": None}, {"x": None}, {"4": {"3": 40}}, {"4": {"99999999": "a"}}):
        assert places(send(api, text=text, rows=rows)) == {"rows"}

    stops = send(api, text=STOPS.replace("Depot,0,0,0,\n", "")).json()["stops"]
    assert ([stop["id"] for stop in stops["customers"]], stops["depots"]) == (
        ["Mill", "Farm", "Inn"],
        [],
    )


def test_a_doubt_about_the_vehicles_comes_with_its_answers(api):
    fleet = "Vehicle,Anzahl,Quantity,Payload (kg),Break\nVan,2,3,900,0:30\n"
    asked = send(api, text=STOPS, fleet=fleet).json()["vehicle_table"]["candidates"]
    assert asked == {"fleet.count": ["Anzahl", "Quantity"]}
    columns = {"fleet.count": "Quantity", "fleet.ignore": ["Break"]}
    read = send(api, text=STOPS, fleet=fleet, columns=columns).json()
    assert (read["fleet"][0]["count"], read["vehicle_table"]["columns"]["count"]) == (3, "Quantity")
