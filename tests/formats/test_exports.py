import csv
import io
import json
import zipfile
from itertools import pairwise
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import routeproof
from routeproof import Instance, Stop
from routeproof.formats import SOLUTION_FORMATS, read_routes, write_solution
from tests.formats.samples import case, instance_in, solved, solved_with_awkward_names

RELEASED = Path(__file__).parents[1] / "released"

# One route along a line: the depot at 0, then stops at 3 and 10.
LINE = Instance(
    Stop("DC", x=0, y=0),
    (Stop("b", x=10, y=0, demand=4), Stop("a", x=3, y=0, demand=2, service_time=5)),
    capacity=9,
)


@pytest.fixture(scope="module")
def awkward():
    return solved_with_awkward_names()


@pytest.mark.parametrize("format", sorted(SOLUTION_FORMATS.keys() - {"html", "gpx"}))
def test_a_plan_survives_being_written(awkward, format):
    instance, result = awkward
    routes = read_routes(write_solution(instance, result, format), instance)
    assert routes == [route.stops for route in result.routes]


def test_csv_lists_each_stop_with_its_leg():
    assert write_solution(*solved(LINE, variant="open"), "csv").decode().splitlines() == [
        "route,sequence,id,x,y,demand,arrival,leg,distance",
        "1,1,a,3,0,2,3,3,3",
        "1,2,b,10,0,4,15,7,10",
    ]


def test_sol_counts_customers_in_the_order_of_the_instance():
    assert write_solution(*solved(LINE, variant="open"), "sol") == b"Route #1: 2 1\nCost 10\n"


@pytest.mark.parametrize(
    ("variant", "line"), [("open", [0, 3, 10]), ("pickup", [10, 3, 0]), ("closed", None)]
)
def test_a_drawn_route_touches_the_depot_only_where_it_is_driven(variant, line):
    features = json.loads(write_solution(*solved(LINE, variant=variant), "geojson"))["features"]
    drawn = [x for x, _ in features[-1]["geometry"]["coordinates"]]
    assert drawn == line if line else drawn in ([0, 3, 10, 0], [0, 10, 3, 0])


def test_geojson_is_longitude_first_and_needs_coordinates():
    plan = json.loads(
        write_solution(*solved(instance_in(case("stops.csv"), capacity=70)), "geojson")
    )
    assert plan["features"][0]["geometry"]["coordinates"] == [11.6853, 48.1295]
    with pytest.raises(routeproof.InputError, match="coordinates"):
        write_solution(*solved(instance_in(case("forbidden-legs.json"))), "geojson")


def test_vrooms_reply_agrees_with_its_request():
    request = json.loads(case("vroom-open.json"))
    for vehicle in request["vehicles"]:
        vehicle["id"] += 40
    reply = json.loads(write_solution(*solved(instance_in(request)), "vroom"))
    jobs = {job["id"]: job for job in request["jobs"]}
    durations = request["matrices"]["car"]["durations"]
    assert (reply["code"], reply["summary"]["cost"], reply["unassigned"]) == (0, 268, [])
    assert [route["vehicle"] for route in reply["routes"]] == [41, 42, 43]
    for route in reply["routes"]:
        start, *steps, end = route["steps"]
        path = [0, *(jobs[step["id"]]["location_index"] for step in steps)]
        assert route["cost"] == end["arrival"] == sum(durations[a][b] for a, b in pairwise(path))
        assert start["load"] == [sum(jobs[step["id"]]["delivery"][0] for step in steps)]


def test_a_name_is_no_formula_in_csv(awkward):
    rows = csv.DictReader(io.StringIO(write_solution(*awkward, "csv").decode()))
    assert {"'=SUM(A1:A9)", "007"} < {row["id"] for row in rows}


def test_xlsx_has_a_summary_and_a_sheet_for_each_driver_and_no_formula(awkward):
    instance, result = awkward
    content = write_solution(instance, result, "xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == ["Summary", "Route 1", "Route 2"]
    assert book.get_sheet_by_name("Summary").to_python()[0][0] == "<b>=1+1</b>"
    driven = [row[2] for row in book.get_sheet_by_name("Route 1").to_python()[3:]]
    assert driven == ["1", *result.routes[0].stops, "1"]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_a_workbook_of_an_earlier_release_is_read_back():
    assert read_routes(RELEASED / "plan.xlsx", LINE) == [["a", "b"]]


def test_a_result_with_no_plan_is_written_where_that_means_something():
    instance, result = solved(instance_in(case("too-heavy.json")))
    assert "Mill Lane" in write_solution(instance, result, "html").decode()
    assert json.loads(write_solution(instance, result, "vroom"))["summary"]["unassigned"] == 7
    with pytest.raises(routeproof.InputError, match="no plan"):
        write_solution(instance, result, "sol")
