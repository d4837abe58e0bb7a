import csv
import io
import itertools

import pytest
import xlsxwriter

from routeproof.formats import ColumnError, read_bytes
from tests.formats.samples import case, data_of, instance_in, refusal, stops_of, workbook

CLEAN = case("stops.csv").decode()
ROWS = list(csv.reader(io.StringIO(CLEAN)))
HEAD = "id,x,y,demand\nDC,0,0,0\n"


def saved_as(rows, separator, *, comma=False, quoting=csv.QUOTE_MINIMAL, end="\n"):
    text = io.StringIO()
    cells = [[cell.replace(".", ",") if comma else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=end).writerows(cells)
    return text.getvalue()


def demands(content, **choices):
    return [customer.demand for customer in instance_in(content, **choices).customers]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings_separators_marks_and_line_ends(encoding):
    expected = data_of(instance_in(CLEAN))
    for separator, comma, end in itertools.product(",;\t| ", (False, True), ("\n", "\r\n", "\r")):
        content = saved_as(ROWS, separator, comma=comma, end=end).encode(encoding)
        assert data_of(instance_in(content)) == expected, (separator, comma, end)


LAYOUTS = {
    "title": "Monday, 3 March\n\n" + CLEAN,
    "declared separator": "sep=;\n" + saved_as(ROWS, ";"),
    "all quoted": saved_as(ROWS, ",", quoting=csv.QUOTE_ALL),
    "padded": CLEAN.replace(",", " , "),
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "total": CLEAN + "Total,,,131\n",
    "total of every column": CLEAN + "TOTAL,337.6,80.7,131\n",
    "total with no label": CLEAN + ",,,131\n",
    "average": CLEAN + "Average,48.2,11.5,21.8\n",
    "positions in one column": saved_as(
        [[a, "Lat/Lng" if a == "id" else f"{b}, {c}", d] for a, b, c, d in ROWS], ","
    ),
    "subtotal": CLEAN.replace("Markt", "Subtotal,,,52\nMarkt"),
    "note": CLEAN + "\nExported by the order system\n",
    "remark": "# stops\n" + CLEAN.replace("Markt", "# south\nMarkt"),
    "units": CLEAN.replace("demand\n", "demand\n,deg,deg,kg\n"),
    "header again": CLEAN.replace("Markt", "id,lat,lon,demand\nMarkt"),
    "synonyms": CLEAN.replace("id,lat,lon,demand", "CUSTOMER_NAME,Breitengrad,Lng.,Weight (kg)"),
    "columns reversed": saved_as([row[::-1] for row in ROWS], ","),
    "margin and extras": saved_as(
        [["", *row, "phone"[: 5 - n % 2]] for n, row in enumerate(ROWS)], ";"
    ),
    "depot last": saved_as([ROWS[0], *ROWS[2:], ROWS[1]], ","),
    "decomposed accents": CLEAN.replace("ä", "a\u0308").replace("Kiosk 7", "Kiosk\xa07"),
    "a byte from Windows": CLEAN.encode().replace("é".encode(), b"\xe9"),
    **{
        name: case(name)
        for name in ("stops-from-excel.csv", "stops.xlsx", "stops.xls", "stops.ods")
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_read_like_the_clean_table(layout):
    assert stops_of(instance_in(LAYOUTS[layout])) == stops_of(instance_in(CLEAN))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Żabka Łódź", "cp1250"),
        ("Магазин на улице Ленина", "cp1251"),
        ("東京の倉庫センター", "cp932"),
    ],
)
def test_other_code_pages_are_guessed_with_a_warning(name, encoding):
    instance = instance_in(f"{HEAD}{name},1,1,1\n".encode(encoding))
    assert instance.customers[0].id == name
    assert encoding in instance.warnings[0]


def test_the_encoding_can_be_given():
    content = f"{HEAD}Třebíč,1,1,1\n".encode("cp1250")
    assert instance_in(content, encoding="cp1250").customers[0].id == "Třebíč"
    assert refusal(content, encoding="utf-8").line == 3
    assert refusal(content, encoding="klingon").field == "encoding"


def test_ids_stay_as_written():
    names = ["007", "7", "1e3", "NA", "Total", "#4", "two\nlines"]
    instance = instance_in(HEAD + "".join(f'"{name}",1,2,3\n' for name in names) + '="08",1,2,3\n')
    assert [customer.id for customer in instance.customers] == [*names, "08"]


def test_the_reading_tells_which_column_was_taken_for_what():
    reading = read_bytes(b"Plan\nName,Rating,Lat,Long,Pallets\nDC,,1,2,\nA,555,1,3,4\n")
    assert reading.table.columns == {"id": "Name", "lat": "Lat", "lon": "Long", "demand": "Pallets"}
    assert (reading.table.header_row, reading.table.sample[1]) == (2, ["A", "555", "1", "3", "4"])
    assert reading.instance.warnings == ("These columns are not used: 'Rating'.",)


@pytest.mark.parametrize(
    ("content", "candidates", "answer"),
    [
        (
            "id,x,y,Pallets,Kg\nd,0,0,0,0\na,1,1,2,9",
            {"demand": ["Pallets", "Kg"]},
            {"demand": "kg"},
        ),
        ("id,x,y,Stuff\nd,0,0,0\na,1,1,9", {"demand": ["Stuff"]}, {"demand": "Stuff"}),
        (
            "id,x,y,qty,qty\nd,0,0,0,0\na,1,1,2,9",
            {"demand": ["qty (column D)", "qty (column E)"]},
            {"demand": "E"},
        ),
        (
            "x,y,lat,lon,demand\n0,0,0,0,0\n1,1,1,1,9",
            {name: [name] for name in ("x", "y", "lat", "lon")},
            {"lat": "lat"},
        ),
        (
            "0,0,0\n1,1,9",
            {"demand": ["column A", "column B", "column C"]},
            {"x": "A", "y": "B", "demand": "column C"},
        ),
        (
            "id,x,y,demand,Ready time\nd,0,0,0,0\na,1,1,9,soon",
            {"ignore": ["Ready time"]},
            {"ignore": ["Ready time"]},
        ),
    ],
)
def test_an_open_question_is_asked_and_can_be_answered(content, candidates, answer):
    error = refusal(content)
    assert isinstance(error, ColumnError) and error.candidates == candidates
    assert demands(content, columns=answer) == [9]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.250", "2,5"], [1250, 2.5]),
        (["1,250", "2.5"], [1250, 2.5]),
        (["1,250", "0,125"], [1.25, 0.125]),
        (["1.234,5", "1 234,5", "1\u202f234"], [1234.5, 1234.5, 1234]),
        (["1'234.5", "1,234,567", "1E+3", ".5"], [1234.5, 1234567, 1000, 0.5]),
    ],
)
def test_numbers_follow_the_marks_that_their_column_shows(cells, values):
    assert demands("x;y;demand\n0;0;0\n" + "".join(f"1;1;{cell}\n" for cell in cells)) == values


def test_a_number_that_could_be_either_is_asked():
    content = "x;y;demand\n0;0;0\n1;1;1.250\n"
    assert (refusal(content).field, refusal(content).line) == ("decimal", 3)
    assert (demands(content, decimal="."), demands(content, decimal=",")) == ([1.25], [1250])


def test_degrees_minutes_and_seconds():
    depot = instance_in("lat;lon;demand\n33°51'36\"S;W 70.5;0\n1;1;1").depot
    assert (depot.lat, depot.lon) == (pytest.approx(-33.86), -70.5)


@pytest.mark.parametrize(
    "scenarios", ["Scenario 1,Scenario 2\nd,0,0,,\na,1,1,2,5", "scenarios\nd,0,0,\na,1,1,2;5"]
)
def test_scenarios_give_the_mean_demand(scenarios):
    (customer,) = instance_in("id,x,y," + scenarios).customers
    assert (customer.scenarios, customer.demand) == ((2, 5), 3.5)


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        ("id,x,y,demand,Is depot\na,1,1,0,no\nd,0,0,0,yes", {}),
        ("id,x,y,demand,kind\na,1,1,0,shop\nd,0,0,5,Warehouse", {}),
        ("id,x,y,demand\na,1,1,2\nd,0,0,", {}),
        ("id,name,x,y,demand\na,Shop,1,1,0\nd,Main depot,0,0,0", {}),
        ("id,x,y,demand\na,1,1,0\nd,0,0,3", {"depot": "d"}),
    ],
)
def test_the_depot_is_found(content, choices):
    assert instance_in(content, **choices).depot.id == "d"


def test_a_last_row_with_only_a_name_is_no_note():
    assert "demand of 'Mill Lane' is missing" in str(refusal(CLEAN + "Mill Lane,,,"))


def test_a_table_with_no_depot_is_asked():
    error = refusal("id,x,y,demand\na,1,1,2\nb,0,0,3")
    assert error.field == "depot" and error.table.header == ["id", "x", "y", "demand"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("b,1,1,NaN", "finite"),
        ("b,1,inf,1", "finite"),
        ("b,1,1,1e999", "finite"),
        ("b,1,1,-2", "at least 0"),
        ("b,1,1,", "demand of 'b' is missing"),
        ("b,,,4", "coordinates are missing"),
        ("b,1,1,2 kg", "'2 kg'"),
        ("b,1,1,2,5", "5 cells"),
        ("a,1,1,2", "duplicate id 'a'"),
        (",1,1,2", "id is missing"),
        ('"b,1,1,2\nc,1,1,2\nd,1,1,2\n', "quotation mark"),
        ('b,1,1,"2\nc,1,1,2\n', "quotation mark"),
    ],
)
def test_a_bad_row_is_refused_with_its_number(rows, cause):
    error = refusal(f"{HEAD}a,1,1,1\n\n{rows}")
    assert error.line == 5 and str(error).startswith("Row 5") and cause in str(error)


@pytest.mark.parametrize(
    ("heading", "cells", "feature"),
    [
        ("Time Window Start", ("", "early"), "time windows"),
        ("Depot", ("North", "South"), "Give each depot a row"),
        ("Capacity", ("10", "20"), "mixed capacities"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(heading, cells, feature):
    content = f"id,x,y,demand,{heading}\nd,0,0,0,{cells[0]}\na,1,1,1,{cells[1]}"
    assert feature in str(refusal(content))


def test_what_is_left_out_is_said():
    instance = instance_in("Longest route,90\nx,y,demand,Service\n0,0,0,\n1,1,1,Express")
    assert len(instance.customers) == 1
    assert instance.warnings == (
        "These columns are not used: 'Service'.",
        "These rows above the header hold numbers, and are not used: 1.",
    )


def test_a_column_may_hold_the_capacity():
    assert instance_in("x,y,demand,Vehicle capacity\n0,0,0,30\n1,1,1,").capacity == 30


def test_two_sheets_of_stops_are_asked():
    days = {
        day: [["x", "y", "demand"], [0, 0, 0], [1, 1, n]] for n, day in enumerate(["Mon", "Tue"], 1)
    }
    content = workbook(Notes=[["Ask Kim"]], **days)
    assert refusal(content).table.sheets == ["Notes", "Mon", "Tue"]
    assert demands(content, sheet="tue") == [2]


def test_an_error_in_a_cell_does_not_pass_for_a_blank():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["x", "y", "demand", "service"], [0, 0, 0, 0], [1, 1, 1]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("D3", "=NA()", None, "#N/A")
    assert "service_time must be a finite number, not '#N/A'" in str(refusal(content.getvalue()))
