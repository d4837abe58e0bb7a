"""Units and the stops' details in every export."""

import csv
import io
import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook

import routeproof
from routeproof import Instance, Result, Stop
from routeproof.formats import SOLUTION_FORMATS, read_routes, write_instance, write_solution
from tests.formats.samples import instance_in, solved

NOTE = 'Ring; "twice"; wait; go; round; back\nRoute 66: <script>alert(1)</script>'
NEAR = {"Address": "=1+1", "Phone": "+423 0012", "Route": "old 7"}
FAR = {"Address": "Mill Lane 4", "Notes": NOTE, "Phone": "007", "stops": "many"}
# One route along a line: the depot at 0, then stops at 3 and 10, driven at a km a minute.
LINE = Instance(
    Stop("DC", x=0, y=0),
    (
        Stop("a", x=3, y=0, demand=2, service_time=5, details=NEAR),
        Stop("b", x=10, y=0, demand=4, details=FAR),
    ),
    capacity=9,
    variant="open",
    speed_kmh=60,
    time_unit="min",
    distance_unit="km",
    load_unit="kg",
)
UNITS = {"time_unit": "min", "distance_unit": "km", "load_unit": "kg"}


@pytest.fixture(scope="module")
def plan():
    return solved(LINE)


def test_csv_has_columns_for_units_and_details(plan):
    near, far = csv.DictReader(io.StringIO(write_solution(*plan, "csv").decode(), newline=""))
    assert list(near)[-5:] == ["Address", "Notes", "Phone", "Route (input)", "stops"]
    assert near.items() >= {"route": "1", "Route (input)": "old 7", "Notes": "", **UNITS}.items()
    assert (near["Address"], near["Phone"]) == ("'=1+1", "'+423 0012")
    assert (far["Notes"], far["Phone"], far["arrival"]) == (NOTE, "007", "15")


def test_xlsx_keeps_details_as_text_and_shows_units(plan):
    content = write_solution(*plan, "xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    *_, header, _, near, far = book.get_sheet_by_name("Route 1").to_python()
    near, far = (dict(zip(header, row, strict=True)) for row in (near, far))
    assert (near["Address"], far["Phone"], far["Notes"]) == ("=1+1", "007", NOTE)
    assert (far["Deliver"], far["Arrives"], far["Distance so far"]) == (4, "08:15", 10)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
        assert b"&quot; km&quot;" in archive.read("xl/styles.xml")


def test_geojson_has_details_as_properties(plan):
    collection = json.loads(write_solution(*plan, "geojson"))
    assert collection.items() >= UNITS.items()
    far = collection["features"][2]["properties"]
    assert (far["Notes"], far["stops (input)"], far["route"]) == (NOTE, "many", 1)


def test_json_has_details_by_id_and_still_is_a_result(plan):
    written = json.loads(write_solution(*plan, "json"))
    assert written.items() >= {"details": {"a": NEAR, "b": FAR}, **UNITS}.items()
    assert Result.from_dict(written).routes == plan[1].routes


def test_the_report_shows_details_as_text(plan):
    page = write_solution(*plan, "html").decode()
    assert "Route 66: &lt;script&gt;" in page and "<script>alert" not in page
    for heading in ("<dt>Total distance</dt><dd>10 km", "6 of 9 kg", "08:15", ">Phone</th>"):
        assert heading in page


@pytest.mark.parametrize("format", sorted(SOLUTION_FORMATS.keys() - {"html", "gpx"}))
def test_details_do_not_disturb_reading_a_plan_back(plan, format):
    content = write_solution(*plan, format)
    assert read_routes(content, LINE) == [["a", "b"]]
    verdict = routeproof.check(LINE, content)
    assert (verdict.valid, verdict.objective) == (True, 10)
    assert verdict.to_dict().items() >= UNITS.items()


@pytest.mark.parametrize(
    ("options", "unit"),
    [
        ({"variant": "closed"}, "km"),
        ({"variant": "cumulative"}, "min"),
        ({"variant": "weighted"}, "kg min"),
        ({"variant": "weighted", "weigh_by": "distance", "empty_weight": 5}, "kg km"),
        ({"variant": "weighted", "empty_weight": 5}, None),
        ({"variant": "closed", "fixed_cost": 5}, None),
    ],
)
def test_the_objective_has_a_unit_where_it_adds_like_things(options, unit):
    assert Result(status="optimal", options=options, **UNITS).objective_unit == unit


@pytest.mark.parametrize(
    ("details", "heading"),
    [
        (NEAR, "Phone"),
        ({"Service": "20"}, "details.Service"),
        ({"Opens": "08:00"}, "details.Opens"),
    ],
)
def test_a_table_of_stops_reads_back_with_its_units_and_details(details, heading):
    customers = (Stop("a", x=3, y=0, demand=2, details=details), Stop("b", x=9, y=1, demand=4))
    instance = Instance(LINE.depot, customers, capacity=9, load_unit="t")
    content = write_instance(instance, "csv")
    assert heading in content.decode().splitlines()[0].split(",")
    again = instance_in(content)
    assert (again.stops, again.load_unit, again.capacity) == (instance.stops, "t", 9)


def test_a_vrp_file_keeps_the_units_in_its_comment():
    instance = Instance(LINE.depot, LINE.customers, capacity=9, **UNITS)
    again = instance_in(write_instance(instance, "vrp"))
    assert {name: getattr(again, name) for name in UNITS} == UNITS
