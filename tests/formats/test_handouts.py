"""Drivers' sheets, the workbook, the report and GPX. The times are worked out by hand."""

import csv
import io
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import gpxpy
import pytest
from python_calamine import CalamineWorkbook

import routeproof
from routeproof import Instance, Stop
from routeproof.formats import Presentation, from_native, read_routes, write_solution
from routeproof.formats.handouts.driver_sheets import driver_sheet
from routeproof.formats.handouts.figures import Figures
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.handouts.verdict import verdict
from routeproof.model.result import LeftOut, PlacedFault, Result, RouteReport, Status
from tests.formats.samples import solved

ODD = '<b>=A&B"</b>'
# 3.2 km and 10 min to the first stop, 5 min there, then 16.1 km and 65 min to the second.
DAY = {
    "time_unit": "s",
    "distance_unit": "m",
    "load_unit": "kg",
    "variant": "open",
    "capacity": 9,
    "depot": {"id": "Yard", "lat": 47, "lon": 9},
    "customers": [
        {"id": ODD, "lat": 47.01, "lon": 0.00001, "demand": 2, "service_time": 300}
        | {"details": {"Address": "Au 1", "Tel": "0791", "Notes": "=1+1", "Customer ID": "c7"}},
        {"id": "Mill", "lat": -47.1, "lon": 180, "demand": 4},
    ],
    "distances": [[0, 3219, 99000], [3219, 0, 16093], [99000, 16093, 0]],
    "durations": [[0, 600, 9000], [600, 0, 3900], [9000, 3900, 0]],
}
LEGS = [[[47, 9], [47.005, 9.001], [47.01, 0.00001]], [[47.01, 0.00001], [-47.1, 180]]]


@pytest.fixture(scope="module")
def day():
    return solved(from_native(DAY))


def sheet_of(instance, result, **shown):
    handout = Handout(instance, result, Presentation(**shown))
    return driver_sheet(handout, handout.route(1))


def facts(sheet):
    return {fact.label: fact.text for fact in sheet.facts}


def with_second_stop(**more):
    first, second = DAY["customers"]
    return solved(from_native({**DAY, "customers": [first, second | more]}))


def test_a_day_with_no_shift_gets_clock_times_from_when_it_leaves(day):
    sheet = sheet_of(*day, leaves_at="23:00", units="mi")
    assert [(stop.arrives, stop.leaves, stop.leg) for stop in sheet.stops] == [
        (None, "23:00", None),
        ("23:10", "23:15", "2 mi"),
        ("00:20 next day", "00:20 next day", "10 mi"),
    ]
    assert facts(sheet).items() >= {"Time": "1 h 20 min", "Load": "6 of 9 kg"}.items()
    assert sheet.version != sheet_of(*day).version == sheet_of(*day, units="mi").version


@pytest.mark.parametrize(
    ("window", "leaves", "arrives"),
    [
        ([None, "17:00"], "08:00", "09:20"),
        ([None, "09:00"], "07:40", "09:00"),
        (["06:00", "17:00"], "04:40", "06:00"),
    ],
)
def test_leaving_later_never_misses_a_window(window, leaves, arrives):
    sheet = sheet_of(*with_second_stop(windows=[window]))
    assert (facts(sheet)["Leaves"], sheet.stops[-1].arrives) == (leaves, arrives)


@pytest.mark.parametrize(
    ("deadline", "leaves", "shown"),
    [("09:00", "07:40", "09:00"), (7200, "08:00", "10:00 (2 h after leaving)")],
)
def test_a_deadline_is_a_time_of_day_or_counts_from_leaving(deadline, leaves, shown):
    sheet = sheet_of(*with_second_stop(deadline=deadline, late_cost=1))
    assert (facts(sheet)["Leaves"], sheet.stops[-1].deadline) == (leaves, shown)


def test_a_shift_is_not_moved():
    plan = solved(from_native({**DAY, "shift": ["00:00", "12:00"]}))
    assert facts(sheet_of(*plan))["Leaves"] == "00:00"


def test_a_time_with_no_unit_is_never_a_bare_number():
    line = Instance(Stop("DC", x=0, y=0), (Stop("a", x=19.25, y=0),))
    assert sheet_of(*solved(line)).stops[1].arrives is None
    timed = replace(line, customers=(Stop("a", x=19.25, y=0, windows=((5, 30),)),))
    stop = sheet_of(*solved(timed)).stops[1]
    assert (stop.arrives, stop.window) == ("19.25 time units", "5 to 30 time units")
    assert stop.navigation is None


@pytest.mark.parametrize(
    ("profile", "mode"), [(None, "driving"), ("bicycle", "bicycling"), ("foot", "walking")]
)
def test_navigation_is_by_numbers_and_for_the_vehicle(day, profile, mode):
    instance = from_native({**DAY, "fleet": [{"id": "V", "profile": profile}]})
    result = replace(day[1], routes=[replace(day[1].routes[0], vehicle_type="V")])
    assert sheet_of(instance, result).stops[1].navigation == (
        f"https://www.google.com/maps/dir/?api=1&destination=47.010000%2C0.000010&travelmode={mode}"
    )


def test_relief_marks_a_stop_that_gets_nothing_or_less():
    stops = [Stop("a", x=1, y=0, demand=5), Stop("b", x=2, y=0, demand=5, deadline=1)]
    instance = Instance(Stop("DC", x=0, y=0), (*stops, Stop("c", x=3, y=0, demand=5)), capacity=3)
    route = RouteReport(["a", "b", "c"], 3, 3, [1, 2, 3], 3, delivered=[3, 0, 0])
    result = Result(
        status=Status.OPTIMAL, objective=9, routes=[route], options={"variant": "relief"}
    )
    assert [(s.deliver, s.warnings) for s in sheet_of(instance, result).stops if s.number] == [
        ("3 of 5", []),
        (None, ["Nothing to deliver: too late"]),
        (None, ["Nothing to deliver: no stock left"]),
    ]


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "Proved: no shorter plan exists"),
        ({"locked_routes": 2}, "Proved for the rest: with 2 routes locked, no shorter plan exists"),
        # 19,312 / 15,000 is 1.2875.
        ({"status": Status.FEASIBLE, "lower_bound": 15000}, "At most 29% longer than the best"),
        ({"status": Status.FEASIBLE, "lower_bound": 0}, "A plan is ready, but little is proved"),
        ({"status": Status.FEASIBLE, "edited": True}, "Edited by hand: it keeps every rule"),
    ],
)
def test_the_verdict_claims_no_more_than_is_proved(day, changes, sentence):
    handout = Handout(day[0], replace(day[1], **changes), Presentation())
    assert verdict(handout)[0].startswith(sentence)


def words_in(format, instance, result, **shown):
    content = write_solution(instance, result, format, presentation=Presentation(**shown))
    if format != "xlsx":
        return content.decode().partition("<details>")[0]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])


@pytest.mark.parametrize("format", ["xlsx", "html"])
def test_the_office_reads_the_pages_words(day, format):
    result = replace(day[1], status=Status.FEASIBLE, lower_bound=19000)
    text = words_in(format, day[0], result, units="mi", leaves_at="07:30")
    assert not re.search("feasible|objective|lower bound", text, re.I)
    for words in ("Total distance", "Proved limit", "12 mi", "1 h 20 min", "08:50", "Au 1", "0791"):
        assert words in text


@pytest.mark.parametrize("format", ["xlsx", "html", "csv", "gpx", "geojson"])
def test_an_edit_is_labelled_with_what_it_breaks(day, format):
    faults = [PlacedFault(0, "Mill", "window", "Too late."), PlacedFault(None, None, "", "No van.")]
    result = replace(day[1], status=Status.UNKNOWN, lower_bound=None, edited=True, faults=faults)
    text = words_in(format, day[0], result)
    assert "edited" in text.lower() and "Too late." in text and "No van." in text
    assert "Proved" not in text


@pytest.mark.parametrize("format", ["xlsx", "html", "csv"])
def test_a_stop_left_out_has_its_reason(day, format):
    route = RouteReport([ODD], 2, 3219, [600], 900, locked=True)
    reasons = [LeftOut("Mill", "load", "Too heavy.")]
    result = replace(day[1], routes=[route], unserved=["Mill"], unserved_reasons=reasons)
    text = words_in(format, day[0], result)
    assert "Too heavy." in text and "locked" in text.lower()
    if format != "html":
        assert read_routes(write_solution(day[0], result, format), day[0]) == [[ODD]]


def test_a_workbook_is_read_back_whatever_its_summary_says():
    van = {"id": "Van", "count": 2, "capacity": 4, "details": {"Driver name": "Sam"}}
    instance, result = solved(from_native({**DAY, "fleet": [van]}))
    routes = read_routes(write_solution(instance, result, "xlsx"), instance)
    assert sorted(routes) == [[ODD], ["Mill"]]


def test_every_part_of_a_workbook_is_xml_whatever_a_load_or_stop_is_called():
    load, name = 'k"\uffff\x01<g', "<r><t>&</t></r>"
    stop = {"id": name, "x": 1, "y": 0, "demand": {load: 1}}
    instance = from_native({"capacity": {load: 2}, "depot": {"x": 0, "y": 0}, "customers": [stop]})
    written = write_solution(instance, routeproof.solve(instance, threads=1), "xlsx")
    with zipfile.ZipFile(io.BytesIO(written)) as book:
        parts = {part: ElementTree.fromstring(book.read(part)) for part in book.namelist()}
    assert name in parts["xl/sharedStrings.xml"].itertext()


def test_gpx_has_waypoints_a_route_and_a_track_along_the_roads(day):
    gpx = gpxpy.parse(write_solution(*day, "gpx", presentation=Presentation(paths=[LEGS])).decode())
    names = ["Yard", f"1.01 {ODD}", "1.02 Mill"]
    assert (
        [point.name for point in gpx.waypoints] == [p.name for p in gpx.routes[0].points] == names
    )
    assert (gpx.waypoints[1].comment, gpx.waypoints[1].longitude) == ("Au 1", 0.00001)
    assert "Arrives: 08:10" in gpx.waypoints[1].description
    assert [p.latitude for p in gpx.tracks[0].segments[0].points] == [47, 47.005, 47.01, -47.1]
    assert gpxpy.parse(write_solution(*day, "gpx").decode()).tracks == []


def test_gpx_keeps_the_rules_of_its_schema(day):
    point = "(name )?(cmt )?(desc )?(type )?"
    children = {
        "gpx": "metadata (wpt )*(rte )*(trk )*",
        "metadata": "(name )?(desc )?",
        "rte": "(name )?(desc )?(number )?(rtept )*",
        "trk": "(name )?(desc )?(number )?(trkseg )*",
        "trkseg": "(trkpt )*",
        **dict.fromkeys(("wpt", "rtept", "trkpt"), point),
    }
    shown = Presentation(paths=[LEGS], name="Bell \x07")
    root = ElementTree.fromstring(write_solution(*day, "gpx", presentation=shown))
    assert root.attrib == {"version": "1.1", "creator": "Routeproof"}
    for element in root.iter():
        element.tag = element.tag.split("{http://www.topografix.com/GPX/1/1}")[1]
    for element in root.iter():
        assert re.fullmatch(children.get(element.tag, ""), "".join(f"{c.tag} " for c in element))
        if element.tag.endswith("pt"):
            assert re.fullmatch(r"(-?\d+\.\d+ ?){2}", f"{element.get('lat')} {element.get('lon')}")
            assert -180 <= float(element.get("lon")) < 180


@pytest.mark.skipif(not shutil.which("gpsbabel"), reason="Get it with `apt install gpsbabel`.")
def test_gpsbabel_reads_the_route(day):
    command = ["gpsbabel", "-r", "-i", "gpx", "-f", "-", "-o", "unicsv", "-F", "-"]
    done = subprocess.run(
        command, input=write_solution(*day, "gpx"), capture_output=True, check=True
    )
    rows = list(csv.DictReader(io.StringIO(done.stdout.decode())))
    assert [float(row["Latitude"]) for row in rows] == [47, 47.01, -47.1]


def test_gpx_is_refused_without_latitudes_or_for_a_route_that_is_not_there(day):
    line = Instance(Stop("DC", x=0, y=0), (Stop("a", x=1, y=0),))
    with pytest.raises(routeproof.InputError, match=r"latitude and longitude.*x and y"):
        write_solution(*solved(line), "gpx")
    with pytest.raises(routeproof.InputError, match="no route 2: the plan has 1 route"):
        write_solution(*day, "gpx", presentation=Presentation(route=2))


def test_the_time_on_a_sheet_is_the_difference_of_its_clock_times():
    # 10 min, 5 min and 65 min 40 s.
    slower = {**DAY, "durations": [[0, 600, 9000], [600, 0, 3940], [9000, 3940, 0]]}
    shown = facts(sheet_of(*solved(from_native(slower)), leaves_at="08:00"))
    assert [shown[name] for name in ("Leaves", "Ends", "Time")] == ["08:00", "09:20", "1 h 20 min"]


@pytest.mark.parametrize(
    ("lower", "texts"),
    [(20.154, ["20.15", "20.15"]), (20.151, ["20.154", "20.151"]), (19.999, ["20.15", "19.99"])],
)
def test_a_limit_below_the_plan_is_rounded_down_and_looks_different(lower, texts):
    figures = Figures(Result(status=Status.FEASIBLE), None)
    assert list(map(str, figures.bounds(20.154, lower))) == texts
