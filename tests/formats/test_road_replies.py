"""Saved replies of routing services, in the shapes that their documentation gives."""

import json
import math
from itertools import product

import pytest

from tests.formats.samples import instance_in, refusal, workbook
from tests.formats.test_round_trips import fuzz, read_and_store

POINTS = [(9.5, 47.1), (9.51, 47.1), (9.5, 47.12)]
STOPS = "id,lat,lon,demand\n" + "".join(
    f"{name},{lat},{lon},{demand}\n"
    for name, (lon, lat), demand in zip(("DC", "a", "b"), POINTS, (0, 1, 1), strict=True)
)
METRES = [[0, 1000, 3000], [1500, 0, None], [3500, 4000, 0]]
SECONDS = [[0, 120, 300], [180, 0, None], [360, 420, 0]]
NODES = range(3)


def scaled(rows, divisor, no_road=None):
    return [[no_road if leg is None else leg / divisor for leg in row] for row in rows]


def valhalla(**more):
    km = scaled(METRES, 1000)
    legs = [
        [
            {"from_index": t, "to_index": h, "distance": km[t][h], "time": SECONDS[t][h]}
            for h in NODES
        ]
        for t in NODES
    ]
    points = [{"lat": lat, "lon": lon} for lon, lat in POINTS]
    reply = {"sources_to_targets": legs, "sources": points, "targets": points}
    return reply | {"units": "kilometers"} | more


def openrouteservice(divisor=1, **query):
    points = [{"location": point, "snapped_distance": 0.4} for point in POINTS]
    reply = {"distances": scaled(METRES, divisor), "durations": SECONDS}
    metadata = {"service": "matrix", "query": query}
    return reply | {"sources": points, "destinations": points, "metadata": metadata}


def distance_matrix(no_road="ZERO_RESULTS"):
    def element(metres, seconds):
        if metres is None:
            return {"status": no_road}
        distance = {"text": f"{metres / 1609:.1f} mi", "value": metres}
        return {"status": "OK", "distance": distance, "duration": {"value": seconds}}

    rows = [{"elements": list(map(element, METRES[tail], SECONDS[tail]))} for tail in NODES]
    return {"status": "OK", "origin_addresses": ["x", "y", "z"], "rows": rows}


def route_matrix():
    elements = []
    for head, tail in product(reversed(NODES), NODES):
        element = {
            "originIndex": tail,
            "destinationIndex": head,
            "distanceMeters": METRES[tail][head],
        }
        found = {"condition": "ROUTE_EXISTS", "duration": f"{SECONDS[tail][head]}s"}
        outcome = {"condition": "ROUTE_NOT_FOUND"} if METRES[tail][head] is None else found
        elements.append({name: v for name, v in element.items() if v} | {"status": {}} | outcome)
    return elements


GRAPHHOPPER = {"distances": METRES, "times": SECONDS, "hints": [{"point_pairs": [[1, 2]]}]}
CONCISE = {"distances": scaled(METRES, 1609.344), "durations": SECONDS}
OSRM = {"code": "Ok", "distances": METRES, "durations": SECONDS}
REPLIES = {
    "OSRM": (OSRM, "m"),
    "Valhalla": (valhalla(), "km"),
    "Valhalla, concise": ({"sources_to_targets": CONCISE, "units": "miles"}, "mi"),
    "openrouteservice": (openrouteservice(), "m"),
    "openrouteservice, km": (openrouteservice(1000, units="km"), "km"),
    "GraphHopper": (GRAPHHOPPER, "m"),
    "GraphHopper, batch": ({"status": "finished", "solution": GRAPHHOPPER}, "m"),
    "Google, Distance Matrix": (distance_matrix(), "m"),
    "Google, Routes": (route_matrix(), "m"),
}


@pytest.mark.parametrize("name", REPLIES)
def test_a_reply_gives_both_matrices_their_units_and_the_leg_with_no_road(name):
    reply, unit = REPLIES[name]
    instance = instance_in(STOPS, distances=reply)
    size = {"m": 1, "km": 1000, "mi": 1609.344}[unit]
    assert instance.distances.tolist() == scaled(METRES, size, math.inf)
    assert instance.durations.tolist() == scaled(SECONDS, 1, math.inf)
    assert (instance.distance_unit, instance.time_unit) == (unit, "s")
    no_road, _ = instance.warnings
    assert no_road.startswith(name.partition(",")[0]) and no_road.endswith("'a' to 'b'.")


@pytest.mark.parametrize("name", REPLIES)
def test_a_damaged_reply_is_read_or_refused(name):
    reply = json.dumps(REPLIES[name][0]).encode()
    fuzz(reply, lambda bad: read_and_store(STOPS.encode(), distances=bad), 60)


@pytest.mark.parametrize("name", REPLIES)
def test_a_reply_for_fewer_stops_is_refused(name):
    assert "4" in str(refusal(f"{STOPS}c,47.2,9.5,1", distances=REPLIES[name][0]))


def test_only_a_reply_with_positions_can_have_the_depot_elsewhere():
    header, depot, *others = STOPS.splitlines()
    stops = "\n".join([header, *others, depot])
    assert instance_in(stops, distances=valhalla()).distances[0].tolist() == [0, 1, 3]
    assert "ambiguous" in str(refusal(stops, distances=distance_matrix()))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (distance_matrix("NOT_FOUND"), "rows[1].elements[2]: Google answered 'NOT_FOUND'"),
        ({"status": "REQUEST_DENIED", "error_message": "Bad key", "rows": []}, "Bad key"),
        ([{"error": {"code": 400, "message": "Too many elements"}}], "Too many elements"),
        ([*route_matrix(), {"status": {"code": 5, "message": "No address"}}], "No address"),
        (route_matrix() * 2, "repeats the leg"),
        (route_matrix()[1:], "from origin 0 to destination 2"),
        ({"error_code": 171, "error": "No suitable edges near location"}, "No suitable edges"),
        ({"error": {"code": 6010, "message": "Point out of bounds"}}, "out of bounds"),
        ({"message": "Cannot find from_points: 1", "hints": []}, "Cannot find"),
        (valhalla(units="furlongs"), "units must be"),
        ({"status": "waiting"}, "holds no distances"),
        (OSRM | {"distances": [[0, 1, 1], [1, 0, -86.8], [1, 1, 0]]}, "-86.8 m, for 'a' to 'b'"),
        (OSRM | {"distances": [[0] * 3] * 3, "durations": [[0] * 3] * 3}, "is zero"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_reply_that_is_of_no_use_says_why(reply, cause):
    assert cause in str(refusal(STOPS, distances=reply))


def test_google_durations_in_traffic_are_preferred_and_fallbacks_are_named():
    reply = distance_matrix()
    reply["rows"][0]["elements"][1]["duration_in_traffic"] = {"value": 200}
    assert instance_in(STOPS, distances=reply).durations[0, 1] == 200
    elements = route_matrix()
    elements[0]["fallbackInfo"] = {"routingMode": "FALLBACK_TRAFFIC_UNAWARE"}
    assert "fallback mode: 'DC' to 'b'" in instance_in(STOPS, distances=elements).warnings[1]


def test_kilometres_that_pass_for_metres_are_doubted():
    reply = openrouteservice(1000)
    del reply["metadata"]
    assert "shorter than the straight line" in instance_in(STOPS, distances=reply).warnings[-1]


def test_declared_units_stay_and_the_matrices_are_converted():
    customers = [{"id": name, "demand": 1, "deadline": "08:30"} for name in "ab"]
    document = {"depot": {}, "customers": customers, "time_unit": "min", "distance_unit": "km"}
    instance = instance_in(document, distances=OSRM)
    assert (instance.distances[0, 2], instance.durations[0, 2]) == (3, 5)
    assert instance.customers[0].deadline == 510


def with_service(heading):
    header, *rows = STOPS.splitlines()
    return "\n".join([f"{header},{heading}", *(f"{row},{5 * n}" for n, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("heading", "seconds"), [("Service (min)", 300), ("Service (s)", 5), ("Service time", 5)]
)
def test_a_tables_times_take_the_unit_of_the_durations(heading, seconds):
    instance = instance_in(with_service(heading), distances=OSRM, max_route_length=900)
    assert (instance.customers[0].service_time, instance.max_route_length) == (seconds, 900)
    assert instance.time_unit == "s"


def test_a_sheet_of_seconds_beside_service_in_minutes():
    stops = [line.split(",") for line in with_service("Service (min)").splitlines()]
    book = workbook(**{"Stops": stops, "Durations (s)": scaled(SECONDS, 1, "x")})
    instance = instance_in(book)
    assert (instance.customers[0].service_time, instance.durations[0, 1]) == (300, 120)


def test_durations_without_a_unit_take_the_tables_and_say_so():
    instance = instance_in(with_service("Service (min)"), durations=SECONDS)
    assert (instance.customers[0].service_time, instance.durations[0, 1]) == (5, 120)
    assert "taken as minutes" in instance.warnings[-1]


def test_service_times_that_look_like_minutes_beside_seconds_are_doubted():
    instance = instance_in(with_service("Service time"), distances=OSRM)
    assert "so they look like minutes" in instance.warnings[-1]


def test_a_limit_inside_geojson_stays_in_the_unit_of_its_stops():
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point},
            "properties": {"id": f"s{number}", "demand": number, "Service (min)": 5 * number},
        }
        for number, point in enumerate(POINTS)
    ]
    instance = instance_in({"features": features, "max_route_length": 90}, distances=OSRM)
    assert (instance.time_unit, instance.max_route_length) == ("min", 90)
    assert (instance.customers[0].service_time, instance.durations[0, 1]) == (5, 2)


def test_distances_without_a_unit_take_that_of_the_plane_and_say_so():
    stops = "id,x (km),y (km),demand\nDC,0,0,0\na,300,400,1"
    assert "taken as km" in instance_in(stops, distances="0,600\n600,0").warnings[-1]
