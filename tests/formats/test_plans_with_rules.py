"""Every export of the plan that tests/support/dispatch.py works out."""

import csv
import io
import json
import re

import pytest
from python_calamine import CalamineWorkbook

import routeproof
from routeproof.formats import from_native, read_routes, write_solution
from routeproof.model.result import Result, RouteReport, Status
from routeproof_cli.summary import summary
from tests.support.dispatch import DAY, LEAST_COST

INSTANCE = from_native(DAY)
VAN = DAY["fleet"][0]["id"]


def route(kind, stops, load, times, distance):
    departure, *arrivals, end = times
    return RouteReport(
        *(stops, load, distance, arrivals, distance),
        departure=departure,
        service_starts=arrivals,
        end_time=end,
        vehicle_type=kind,
    )


PLAN = Result(
    status=Status.OPTIMAL,
    objective=LEAST_COST,
    lower_bound=LEAST_COST,
    routes=[
        route(VAN, ["Dock", "Mill"], {"kg": 7, "boxes": 2}, [536, 540, 542, 544], 8),
        route("Bike", ["Shop"], {"kg": 4, "boxes": 1}, [480, 481, 490], 10),
    ],
    unserved=["Far"],
    added_costs=["penalty", "late_cost"],
    time_unit="min",
    options={"variant": "closed"},
)


def test_the_csv_has_each_load_the_load_on_board_lateness_and_who_is_left_out():
    rows = list(csv.DictReader(io.StringIO(write_solution(INSTANCE, PLAN, "csv").decode())))
    names = ("id", "route", "on_board (kg)", "on_board (boxes)", "late", "route_from", "served")
    assert [tuple(row[name] for name in names) for row in rows] == [
        ("Dock", "1", "2", "0", "", "West", "yes"),
        ("Mill", "1", "7", "0", "", "West", "yes"),
        ("Shop", "2", "0", "0", "1", "East", "yes"),
        ("Far", "", "", "", "", "", "no"),
    ]
    assert (rows[0]["vehicle_type"], rows[0]["skills"]) == (f"'{VAN}", "'@cold")
    assert [row["leg"] for row in rows] == ["4", "2", "1", ""]


def test_a_drivers_sheet_runs_between_the_types_own_depots():
    book = CalamineWorkbook.from_filelike(io.BytesIO(write_solution(INSTANCE, PLAN, "xlsx")))
    assert book.sheet_names == ["Summary", "Route 1", "Route 2", "Left out"]
    _, _, header, *rows = book.get_sheet_by_name("Route 2").to_python()
    shown = [
        header.index(name) for name in ("Stop", "Arrives", "Distance so far", "Then on board (kg)")
    ]
    assert [[row[at] for at in shown] for row in rows] == [
        ["East", "", "", 4],
        ["Shop", "08:01", 1, ""],
        ["West", "08:10", 10, ""],
    ]
    # A formula would read as its value.
    assert any(
        {VAN, "Name: Sam"} < set(row) for row in book.get_sheet_by_name("Summary").to_python()
    )


def test_geojson_has_every_depot_and_each_routes_own_line():
    document = json.loads(write_solution(INSTANCE, PLAN, "geojson"))
    *points, _, bike = document["features"]
    found = {point["properties"]["id"]: point["properties"] for point in points}
    assert [name for name in found if found[name]["type"] == "depot"] == ["West", "East"]
    assert (found["Far"]["served"], found["Shop"]["late"]) == (False, 1)
    assert bike["geometry"]["coordinates"] == [[10, 0], [9, 0], [0, 0]]
    assert document["unserved"] == ["Far"]


def test_the_report_keeps_a_types_name_as_text_and_plots_each_load():
    page = write_solution(INSTANCE, PLAN, "html").decode().partition("<script>")[0]
    assert VAN not in page
    assert "Route 1: =Van &lt;b&gt;" in page
    assert {"1 stop left out", "Loads (kg)", "Loads (boxes)"} < set(
        re.findall("<h2>(.*?)</h2>", page)
    )


def test_the_summary_names_types_ends_lateness_and_who_is_left_out():
    lines = [" ".join(line.split()) for line in summary(INSTANCE, PLAN)]
    assert lines[0] == "Proved optimal: 70 with 2 routes, leaving out 1 stop."
    assert lines[-3].startswith("2 Bike East West 4 1")
    assert lines[-3].endswith("08:00 0 08:10 1 Shop (08:01, 1 late)")
    assert lines[-1] == "Left out: Far."


@pytest.mark.parametrize("format", ["json", "csv", "xlsx", "geojson", "sol"])
def test_an_export_reads_back_with_its_types_even_with_no_routes(format):
    verdict = routeproof.check(INSTANCE, write_solution(INSTANCE, PLAN, format))
    assert (verdict.faults, verdict.objective, verdict.unserved) == ([], LEAST_COST, ["Far"])
    assert [each.vehicle_type for each in verdict.routes] == [VAN, "Bike"]

    everyone = [stop.id for stop in INSTANCE.customers]
    empty = Result(status=Status.OPTIMAL, objective=4, unserved=everyone, options={"penalty": 1})
    assert read_routes(write_solution(INSTANCE, empty, format), INSTANCE) == []
