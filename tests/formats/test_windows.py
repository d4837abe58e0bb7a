"""Windows and shifts in files that are read and written, and a plan's times in the exports."""

import csv
import io
import json
from dataclasses import replace

import pytest

import routeproof
from routeproof import InputError, Result
from routeproof.formats import SOLUTION_FORMATS, read_routes, write_instance, write_solution
from routeproof.formats.matrix_units import in_one_unit
from routeproof.formats.table_writing import stops_csv
from routeproof.formats.tables.workbook import sheets_of
from tests.formats.samples import MORNING, case, data_of, instance_in, refusal, solved

SOLOMON = """\
Two stops

VEHICLE
NUMBER     CAPACITY
  3         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          5       200          0
    1      3         4         10         20        40          7
    2      6         8.5        9          0        90          2
"""


def hours_of(instance):
    return instance.shift, [stop.windows for stop in instance.customers]


def with_window(*windows, **fields):
    return {**MORNING, "customers": [{**MORNING["customers"][0], "windows": windows}], **fields}


def test_clock_times_count_from_midnight_in_the_instances_unit():
    assert hours_of(instance_in(MORNING)) == (
        (420, 960),
        [((480, 510),), ((840, None), (600, 660))],
    )
    assert hours_of(instance_in(with_window(["8h30", "2 pm"], time_unit="h"))) == (
        (7, 16),
        [((8.5, 14),)],
    )


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (with_window(["23:30", "00:30"], shift=["22:00", None]), "to end the next day"),
        (with_window(["01:00", "02:00"], shift=["22:00", "06:00"]), "count on from 24:00"),
        (with_window(["08:00", "09:00"], shift=None), "no shift"),
    ],
)
def test_what_is_assumed_of_clock_times_is_told(document, words):
    assert words in " ".join(instance_in(document).warnings)
    assert not instance_in(MORNING).warnings


@pytest.mark.parametrize(
    ("document", "field", "words"),
    [
        (with_window(480, 600), "customers[0].windows", "a pair"),
        (with_window([600, 480]), "customers[0].windows", "before it starts"),
        (with_window([-1, 480]), "customers[0].windows", "-1"),
        (with_window(["soon", None]), "customers[0].windows", "soon"),
        (with_window(["8:00", None], time_unit=None, shift=None), "customers[0].windows", "unit"),
        (with_window(shift=[[0, 9]]), "shift", "a pair"),
        (with_window(windows=[[0, 9]]), "windows", "each customer"),
        (with_window(depot={"x": 0, "y": 0, "windows": [[0, 9]]}), "depot.windows", "shift"),
    ],
)
def test_a_wrong_window_is_refused_with_its_place(document, field, words):
    error = refusal(document)
    assert error.field == field and words in str(error)


@pytest.mark.parametrize(
    "text",
    [
        SOLOMON,
        SOLOMON.lower().replace("\n", "\r\n").replace("   ", "\t") + "EOF",
        SOLOMON.replace("CUST NO.", "CUST_NO"),
    ],
)
def test_a_solomon_file(text):
    instance = instance_in(text)
    assert (instance.name.lower(), instance.vehicles, instance.capacity) == ("two stops", 3, 20)
    assert hours_of(instance) == ((5, 200), [((20, 40),), ((0, 90),)])
    last = instance.customers[1]
    assert (last.id, last.x, last.y, last.demand, last.service_time) == ("2", 6, 8.5, 9, 2)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("90          2", "90", 12, "a row holds"),
        ("20        40", "50        40", 11, "due date"),
        ("8.5", "8,5", 12, "y must be"),
        ("    2      6", "    1      6", 12, "duplicate"),
        ("  3         20", "  20", 3, "NUMBER and CAPACITY"),
        ("DEMAND   READY TIME", "READY TIME   DEMAND", 8, "the columns"),
        ("    0      0         0          0          5       200          0\n", "", 10, "depot"),
    ],
)
def test_a_wrong_solomon_file_is_refused_with_its_line(old, new, line, words):
    error = refusal(SOLOMON.replace(old, new))
    assert error.line == line and words in str(error)


def test_published_plans_keep_to_the_windows_as_they_are_read(instances):
    paths = [*instances.glob("windows/*.txt"), *instances.glob("road/*VRPTW-*.txt")]
    assert len(paths) == 60
    for path in paths:
        plan = path.with_suffix(".sol")
        verdict = routeproof.check(routeproof.read(path), plan, rounding="tenths")
        stated = float(plan.read_text().split("Cost")[1].split()[0])
        assert (verdict.faults, verdict.objective) == ([], pytest.approx(stated)), path.name
    assert {len(routeproof.read(p).customers) for p in instances.glob("windows-200/*")} == {200}


def test_the_depots_window_is_the_shift_wherever_the_depot_is():
    text = case("rules/windows.vrp").decode().replace("DEPOT_SECTION\n1", "DEPOT_SECTION\n3")
    shift, windows = hours_of(instance_in(text))
    assert (shift, windows[:3]) == ((100, 160), [((0, 400),), ((0, 60),), ((0, 70),)])
    assert refusal(text.replace("4 0 70", "4 80 70")).line == 28


def test_a_matrix_in_seconds_and_windows_in_minutes_come_to_one_unit():
    seconds = [[0, 600, 1200], [600, 0, 600], [1200, 600, 0]]
    instance = instance_in(MORNING, durations={"code": "Ok", "durations": seconds})
    assert (instance.durations[0, 1], hours_of(instance)) == (10, hours_of(instance_in(MORNING)))
    given = replace(instance, durations=seconds)
    assert hours_of(in_one_unit(given, {"durations": "s"}, keep_time_unit=False)) == (
        (25200, 57600),
        [((28800, 30600),), ((50400, None), (36000, 39600))],
    )
    unitless = in_one_unit(replace(given, time_unit=None), {"durations": "s"}, keep_time_unit=True)
    assert "do not look like seconds" in unitless.warnings[-1]


def test_an_instance_is_written_with_its_hours_or_refused():
    morning, plain = instance_in(MORNING), instance_in(case("rules/windows.json"))
    assert data_of(instance_in(write_instance(morning))) == data_of(morning)
    for variant, optimum in (("closed", 552), ("open", 299)):
        again = instance_in(write_instance(replace(plain, variant=variant), "vrp"))
        assert solved(again)[1].objective == optimum
    for instance, format, words in (
        (morning, "vrp", "several windows"),
        (replace(plain, shift=None, fleet=None, capacity=46), "vrp", "the shift has an end"),
        (morning, "csv", "speed_kmh"),
    ):
        with pytest.raises(InputError, match=words):
            write_instance(instance, format)


@pytest.mark.parametrize("name", ["shift-alone.json", "windows.json"])
def test_an_export_does_not_read_back_as_a_problem_with_no_hours(name):
    instance, result = solved(instance_in(case(f"rules/{name}")))
    again = instance_in(stops_csv(instance))
    assert hours_of(again) == hours_of(instance)
    assert "cannot honour" in str(refusal(write_solution(instance, result, "geojson")))


@pytest.fixture(scope="module")
def morning():
    return solved(instance_in(MORNING))


def test_tables_give_clock_times(morning):
    rows = list(csv.DictReader(io.StringIO(write_solution(*morning, "csv").decode())))
    names = ("arrival", "waiting", "service_start", "windows", "route_departure", "route_end")
    assert [[row[name] for name in names] for row in rows] == [
        ["08:30", "0", "08:30", "08:00 to 08:30", "08:20", "10:25"],
        ["08:45", "75", "10:00", "10:00 to 11:00, from 14:00", "08:20", "10:25"],
    ]
    summary, sheet = (list(each.rows()) for each in sheets_of(write_solution(*morning, "xlsx")))
    assert any({"08:20", "10:25"} < set(row.cells) for row in summary)
    header, *rows = (row.cells for row in sheet[2:])
    assert [row[header.index("Arrives")] for row in rows] == ["", "08:30", "08:45", "10:25"]
    assert "Ends: 10:25" in write_solution(*morning, "html").decode()


def test_formats_for_programs_give_numbers(morning):
    features = json.loads(write_solution(*morning, "geojson"))["features"]
    *_, stop, route = (feature["properties"] for feature in features)
    assert (stop["arrival"], stop["waiting"], stop["service_start"]) == (525, 75, 600)
    assert (route["departure"], route["end_time"]) == (500, 625)
    reply = json.loads(write_solution(*morning, "vroom"))
    steps = reply["routes"][0]["steps"]
    minutes = [[step[n] / 60 for n in ("arrival", "waiting_time", "duration")] for step in steps]
    assert minutes == [[500, 0, 0], [510, 0, 10], [525, 75, 20], [625, 0, 40]]
    assert (reply["summary"]["waiting_time"], reply["summary"]["duration"]) == (4500, 2400)


@pytest.mark.parametrize("format", sorted(SOLUTION_FORMATS.keys() - {"html", "gpx"}))
def test_every_export_is_read_back_as_the_plan(morning, format):
    assert list(map(list, read_routes(write_solution(*morning, format), morning[0]))) == [
        ["Mill", "Farm"]
    ]


@pytest.mark.parametrize("format", ["csv", "vroom", "html", "xlsx", "geojson"])
def test_a_result_of_the_first_release_is_exported(format):
    instance, result = solved(instance_in(case("plain.vrp")))
    values = result.to_dict()
    for route in values["routes"]:
        del route["departure"], route["service_starts"], route["end_time"]
    old = write_solution(instance, Result.from_dict(values), format)
    if format in ("xlsx", "geojson"):
        assert list(map(list, read_routes(old, instance))) == [r.stops for r in result.routes]
    else:
        assert old == write_solution(instance, result, format)
