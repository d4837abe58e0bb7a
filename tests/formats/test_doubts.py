"""What could be meant in two ways is asked or said, and all that is wrong is listed."""

import pytest

from routeproof.errors import MOST_ERRORS
from tests.formats.samples import case, instance_in, refusal

PLACES = [(52.52, 13.4), (52.57, 13.31), (52.46, 13.52), (52.61, 13.47), (52.44, 13.33)]


def table(heading, cells, separator=","):
    """A depot, and a stop for each cell. `heading` follows the position."""
    rows = [("name", "lat", "lon", heading), ("Depot", *PLACES[0], "")]
    rows += [(f"S{n}", *PLACES[n], cell) for n, cell in enumerate(cells, 1)]
    return "\n".join(separator.join(map(str, row)) for row in rows)


def beside_demand(heading, cells):
    return table(f"demand,{heading}", [f"5,{cell}" for cell in cells])


def warnings(content, **choices):
    return " ".join(instance_in(content, **choices).warnings)


def demands(content, **choices):
    return [customer.demand for customer in instance_in(content, **choices).customers]


@pytest.mark.parametrize(
    ("separator", "cell", "value"),
    [(";", "1.350", 1350), (",", "1.350", 1350), (";", "1.575", 1575)],
)
def test_a_point_among_whole_kilos_is_asked(separator, cell, value):
    content = table("kg", ["900", cell], separator)
    assert (refusal(content).field, refusal(content).line) == ("decimal", 4)
    assert demands(content, decimal=",") == [900, value]


def test_three_decimals_among_small_numbers_are_read_and_said():
    content = table("kg", ["2", "1.125"], ";")
    assert demands(content) == [2, 1.125] and "1.125 is read as 1.125" in warnings(content)
    assert not warnings(table("kg", ["2.5", "1.125"]))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Amount (EUR)", "4.5"), ("Amount $", "4"), ("Amount", "€4.50"), ("Jumlah (Rp)", "4500")],
)
def test_money_is_no_load(heading, cell):
    assert demands(table(f"{heading},Gross weight", [f"{cell},12"])) == [12]
    assert "is money" in str(refusal(table(heading, [cell])))
    assert demands(table(heading, [cell]), columns={"demand": None}) == [0]
    assert demands(table(heading, [cell]), columns={"demand": heading}) == [float(cell.strip("€"))]


def test_an_amount_may_be_money():
    assert "looks like money" in warnings(table("Amount", ["19.99"]))
    assert "ambiguous" in str(refusal(table("Amount,Gross weight", ["20,12"])))


def test_degrees_under_x_and_y():
    content = case("planners/xy-degrees.csv")
    depot = instance_in(content).depot
    assert (depot.lon, depot.lat) == (10.242, 63.335) and "degrees" in warnings(content)
    assert instance_in(content + b"Total,62.606,380.412,74\n").stops == instance_in(content).stops
    plane = instance_in(content, columns={"x": "X", "y": "Y"})
    assert (plane.depot.x, plane.warnings) == (10.242, ())
    assert not warnings("x,y,demand\n0.51,0.52,0\n0.13,0.94,1\n0.75,0.26,1\n")
    assert not warnings("x,y,demand\n50.51,50.52,0\n10.13,80.94,1\n75.75,20.26,1\n")


def as_json(places, axes=("lat", "lon")):
    depot, *customers = (
        {"id": f"S{n}", "demand": min(n, 1), **dict(zip(axes, place, strict=True))}
        for n, place in enumerate(places)
    )
    return {"depot": depot, "customers": customers}


def as_vroom(places):
    start, *others = ([lon, lat] for lat, lon in places)
    jobs = [{"id": n, "location": at, "delivery": [1]} for n, at in enumerate(others, 1)]
    return {"vehicles": [{"id": 1, "start": start, "end": start, "capacity": [9]}], "jobs": jobs}


def as_table(places):
    return "lat,lon,demand\n" + "".join(f"{a},{o},{min(n, 1)}\n" for n, (a, o) in enumerate(places))


@pytest.mark.parametrize("written", [as_table, as_json, as_vroom])
@pytest.mark.parametrize(
    ("place", "words"),
    [
        ((0, 0), "latitude 0, longitude 0"),
        ((13.4, 52.5), "look swapped"),
        ((52.5, -13.4), "minus sign"),
        ((48.14, 11.58), "far from the other stops: 50"),
    ],
)
def test_a_stray_position_is_named(written, place, words):
    assert words in warnings(written([*PLACES, place]))
    assert "far from" not in warnings(written([*PLACES, (52.39, 13.06)]))


def test_stops_across_the_date_line_are_close():
    assert not warnings(as_table([(-16.8, lon) for lon in (179.9, 179.95, 179.8, 179.85, -179.9)]))


def test_doubts_in_a_plane():
    assert "look like degrees" in warnings(as_json(PLACES, "yx"))
    metres = [(500_000 + 900 * n, 5_800_000 + 700 * n) for n in range(5)]
    assert "Far from all other stops: 'S5'" in warnings(as_json([*metres, (0, 0)], "xy"))


@pytest.mark.parametrize(
    ("heading", "cells", "rule"),
    [
        ("Lieferzeit", ["vormittags", "nachmittags"], "time windows"),
        ("Info", ["8am-9am ring twice", "Gate 4"], "time windows"),
        ("Tijdvenster", ["A", "B"], "time windows"),
        ("Pickup", ["yes", "no"], "pick-ups"),
        ("Pickup lat", ["52.1", "52.2"], "shipments"),
        ("Penalty for damage", ["3", "40"], "penalties"),
        ("Delivery date", ["2026-03-02", "2026-03-03"], "several days"),
        ("Wochentag", ["Montag", "Dienstag"], "several days"),
    ],
)
def test_a_column_that_is_a_rule_is_refused_by_name(heading, cells, rule):
    content = beside_demand(heading, cells)
    assert rule in str(refusal(content))
    assert demands(content, columns={"ignore": [heading]}) == [5, 5]


@pytest.mark.parametrize(
    ("heading", "cells", "rule"),
    [
        ("When", ["08:00", "13:00"], "time windows"),
        ("Notes", ["ring twice", "closed 12:00-13:00"], "time windows"),
        ("Tour", ["AM", "PM"], "time windows"),
        ("Lieferung bis", ["12", "16"], "time windows"),
        ("Volume (m3)", ["1", "5"], "a second load"),
        ("Size", ["1 m3", "5 m3"], "a second load"),
        ("Datum", ["02.03.2026", "03.03.2026"], "orders for several days"),
        ("Run", ["Mon", "Tue"], "orders for several days"),
        ("Duration (min)", ["10", "15"], "a service time"),
        ("Refrigerated", ["yes", "no"], "skills"),
        ("Driver", ["Kim", "Sam"], "a choice of vehicle"),
        ("Prioridad", ["VIP", "baja"], "priorities"),
        ("Status", ["open", "Cancelled"], "orders that are cancelled"),
    ],
)
def test_a_column_that_may_be_a_rule_is_named_as_one(heading, cells, rule):
    said = warnings(beside_demand(heading, cells))
    assert f"{heading!r} looks like {rule}" in said and "not used" not in said


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("House", ["8-9", "12-14"]),
        ("Created at", ["2026-03-02 08:15:00", "2026-03-03 09:00:00"]),
        ("Delivery date", ["2026-03-02", "2026-03-02"]),
        ("Pickup (kg)", ["0", "0.0"]),
    ],
)
def test_a_harmless_column_is_only_listed(heading, cells):
    assert warnings(beside_demand(heading, cells)) == f"These columns are not used: {heading!r}."


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Phone", ["030-12-34", "+49 30 1234"]), ("Street", ["12 Am Markt", "3 Long Lane"])],
)
def test_a_column_for_the_driver_is_no_rule(heading, cells):
    assert warnings(beside_demand(heading, cells)) == ""


def test_a_round_that_only_collects():
    assert demands(table("Pickup (kg)", ["30", "4"])) == [30, 4]


def test_a_negative_load_is_probably_a_pick_up():
    document = as_json(PLACES)
    document["customers"][0]["demand"] = -3
    assert "pick-up" in str(refusal(document)) and "pick-up" in str(refusal(table("kg", ["-3"])))


def test_all_wrong_rows_are_listed():
    content = (
        "name,lat,lon,demand\nDepot,52.5,13.4,0\nA,north,13.3,4\nB,95,13.3,4\nC,52.5,13.3,-4\n"
        "D,52.5,13.3,\nE,52.5,13.3,4,5\nF,,,3\nG,52.5,13.3,1\n"
    )
    error = refusal(content)
    causes = ["'north'", "outside -90", "at least 0", "is missing", "5 cells", "coordinates"]
    assert [part.line for part in error.parts] == [3, 4, 5, 6, 7, 8]
    assert all(cause in str(part) for cause, part in zip(causes, error.parts, strict=True))
    assert (error.line, str(error).count("\n"), error.table.header[0]) == (3, 5, "name")


def test_all_wrong_stops_of_json_are_listed():
    document = as_json(PLACES)
    document["customers"][0]["demand"] = "x"
    document["customers"][2]["lon"] = 200
    fields = [part.field for part in refusal(document).parts]
    assert fields == ["customers[0].demand", "customers[2].lon"]


def test_all_open_questions_are_asked_at_once():
    error = refusal(table("Pallets,Kg,Skills,Time window", ["1,2,crane,early"]))
    assert error.candidates == {"ignore": ["Time window"], "demand": ["Pallets", "Kg"]}


def test_the_list_of_errors_has_a_limit():
    error = refusal("x,y,demand\n0,0,0\n" + "1,1,?\n" * (MOST_ERRORS + 30))
    assert (len(error.parts), str(error.parts[-1])) == (
        MOST_ERRORS + 1,
        "There are 30 more errors.",
    )
