"""Which addresses a file asks for, and how a geocoder's answer is judged."""

import io
import json

import pytest
import xlsxwriter

from routeproof.errors import InputError
from routeproof.formats import read_bytes
from routeproof.formats.addresses.judging import judged, region_of
from routeproof.formats.addresses.matches import Candidate
from routeproof.formats.contacts import address_of

PLACES = {
    "Au 1, 9490 Vaduz": [47.1, 9.5],
    "Gasse 2a, 9494 Schaan": [47.2, 9.6],
    "Weg 3, 9490 Vaduz": [47.3, 9.7],
}
AU, GASSE, WEG = PLACES
ONE_COLUMN = f"Name;Address;kg\nDepot;{AU};0\nA;{GASSE};5\nB;{WEG};7\n"


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def read(content, **choices):
    data = content.encode() if isinstance(content, str) else content
    return read_bytes(data, **{"positions": PLACES, **choices}).instance


FILES = {
    "one column": (ONE_COLUMN, {}),
    "the address as the name": (f"Address;kg\n{AU};0\n{GASSE};5\n{WEG};7\n", {}),
    "only addresses": (f"Address\n{AU}\n{GASSE}\n{WEG}\n", {}),
    "parts": (
        "Kunde;Straße;Nr;PLZ;Ort;Gewicht\nLager;Au;1;9490;Vaduz;\n"
        "A;Gasse;2a;9494;Schaan;5\nB;Weg;3.0;9490.0;Vaduz;7\n",
        {},
    ),
    "parts, with no name or load": (
        "House number,Street,Zip,City\n1,Au,9490,Vaduz\n2a,Gasse,9494,Schaan\n3,Weg,9490,Vaduz\n",
        {},
    ),
    "lines in a cell": (ONE_COLUMN.replace(GASSE, '"Gasse 2a\n9494 Schaan"'), {}),
    "order lines": (f"{ONE_COLUMN}B;{WEG};1\n", {}),
    "namesakes": (
        "Name;Street;No;City;kg\nDepot;Au;1;9490 Vaduz;0\n"
        "Shop;Gasse;2a;9494 Schaan;5\nShop;Weg;3;9490 Vaduz;7\n",
        {},
    ),
    "some positions": (
        f"Name;Address;Lat;Lon;kg\nDepot;{AU};;;0\nA;{GASSE};47.2;9.6;5\nB;{WEG};;;7\n",
        {},
    ),
    "empty positions": (
        f"Name;Address;Lat;Lon;kg\nDepot;{AU};;;0\nA;{GASSE};;;5\nB;{WEG};;;7\n",
        {},
    ),
    "the depot by address": (ONE_COLUMN.replace(f"Depot;{AU};0\n", ""), {"depot": AU}),
    "a sheet for the depot": (
        workbook(
            Vehicles=[["Vehicle", "Count", "Capacity", "Fixed cost"], ["Van", 2, 20, 1]],
            Depot=[["Name", "Address"], ["Yard", AU]],
            Monday=[["Address", "kg"], [GASSE, 5], [WEG, 7]],
        ),
        {},
    ),
    "json": (
        json.dumps(
            {
                "depot": {"address": AU},
                "customers": [
                    {"id": "A", "demand": 5, "details": {"Address": GASSE}},
                    {"id": "B", "demand": 7, "street": "Weg 3", "zip": "9490", "city": "Vaduz"},
                ],
            }
        ),
        {},
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_stops_are_placed_by_their_addresses_and_keep_them(name):
    content, choices = FILES[name]
    instance = read(content, **choices)
    assert [(address_of(s), [s.lat, s.lon]) for s in instance.stops] == list(PLACES.items())
    assert not [warning for warning in instance.warnings if "not used" in warning]


def test_namesakes_in_one_street_are_one_stop_only_at_one_house():
    rows = "Name;Street;No;kg\nDepot;Au;1;0\nShop;Au;2;5\nShop;Au;3;7\nShop;Au;2;1\n"
    instance = read(rows, positions={f"Au {number}": [47, number] for number in (1, 2, 3)})
    assert [(stop.lon, stop.demand) for stop in instance.customers] == [(2, 6), (3, 7)]


def test_the_depot_may_be_a_position_beside_addresses():
    instance = read(ONE_COLUMN.replace(f"Depot;{AU};0\n", ""), depot="47.0,9.4")
    assert (instance.depot.lat, instance.depot.lon) == (47.0, 9.4)


def test_a_stop_is_dropped_only_when_asked_and_never_silently():
    instance = read(ONE_COLUMN, positions={**PLACES, "A": None})
    assert [(stop.id, stop.lat) for stop in instance.stops] == [("Depot", 47.1), ("B", 47.3)]
    assert "Not in the plan, for want of a position: 'A'." in instance.warnings


@pytest.mark.parametrize(
    ("content", "positions", "words"),
    [
        (ONE_COLUMN, None, r"Row 2 \('Depot'\).*2 more.*ROUTEPROOF_GEOCODER_URL"),
        (ONE_COLUMN, {**PLACES, AU: None}, "a depot cannot be left out"),
        (ONE_COLUMN, {AU: [91, 0]}, "no latitude and longitude"),
        (ONE_COLUMN, {AU: "47,9"}, "no latitude and longitude"),
        (ONE_COLUMN.replace(WEG, ""), PLACES, "Row 4 .*neither a position nor an address"),
        (ONE_COLUMN.replace(WEG, "Weg " * 90), PLACES, "Row 4 .*limit of 300"),
    ],
)
def test_refusals(content, positions, words):
    with pytest.raises(InputError, match=words):
        read(content, positions=positions)


def house(street, number, town="Leeds", postcode="LS1 4AP", lat=53.8, name=""):
    return Candidate(lat, -1.5, name, number, street, postcode, town, (town, "England"))


LEEDS = region_of([(53.8, -1.5), (53.81, -1.51), (53.79, -1.52)])
MILL = house("Mill Road", "12")


@pytest.mark.parametrize(
    ("address", "found", "doubts"),
    [
        ("12 Mill Rd., Leeds LS14AP, UK", [MILL], []),
        ("Flat 3, 12 mill road, leeds", [MILL], []),
        ("Mill Road, 12, Leeds", [MILL], []),
        ("MUEHLSTR. 12 A, FL-9490 VADUZ", [house("Mühlstrasse", "12a", "Vaduz", "9490")], []),
        ("14 Mill Road", [house("Mill Road", "12;14")], []),
        ("Town Hall, Leeds", [house("The Headrow", "", name="Town Hall")], []),
        ("12 Mill Road", [MILL, house("Mill Road", "12", lat=53.8002, name="Café")], []),
        ("12 Mill Road", [house("Mill Road", "12", "York", lat=55), MILL], []),
        ("12a Mill Road, Leeds", [MILL], ["other_number"]),
        ("1-2 Mill Road, Leeds", [MILL], ["other_number"]),
        ("Flat 12, 5 Mill Road, Leeds", [MILL], ["other_number"]),
        ("Mill Road, Leeds", [MILL], ["other_number"]),
        ("12 Old Mill Road, Leeds", [MILL], ["other_street"]),
        ("12 Mill Lane, Leeds", [MILL], ["other_street"]),
        ("12 Mill Road, Otley", [MILL], ["other_place"]),
        ("Otley, 12 Mill Road, England", [MILL], ["other_place"]),
        ("12 Mill Road, Leeds LS9 1AA", [MILL], ["other_place"]),
        ("12 Mill Road, Leeds", [house("Mill Road", "")], ["street_only"]),
        ("12 Mill Road, Leeds", [Candidate(53.8, -1.5, "Leeds")], ["area_only"]),
        # A bus stop that is named after the village.
        ("12 Mil Road, Horsforth", [house("Ring Way", "", name="Horsforth")], ["other_street"]),
        ("12 Mill Road", [MILL, house("Mill Road", "12", lat=53.83)], ["rivals"]),
        ("12 Mill Road", [house("Mill Road", "12", lat=55)], ["far"]),
    ],
)
def test_only_the_address_itself_is_beyond_doubt(address, found, doubts):
    match = judged(address, found, LEEDS)
    assert (list(match.doubts), match.status) == (doubts, "doubtful" if doubts else "found")
    assert doubts or match.candidates[0].lat == 53.8
