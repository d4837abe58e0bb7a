"""Days that may not be the one that was meant are never just "Proved"."""

import json
from dataclasses import replace

import pytest

import routeproof as library
from routeproof.formats import read_bytes, write_solution
from routeproof.formats.edits import edited, read_edits
from routeproof.model.doubts import doubts_among
from tests.support.osrm import at, day_in_town


def shops(service, heading="service time", stops=2, **columns):
    rows = [["name", "lat", "lon", "kg", heading, *columns], ["Depot", *at(1, 1), 0, 0]]
    rows += [[f"s{n}", *at(2 + n / 100, 2), 1, service, *columns.values()] for n in range(stops)]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def doubts(holder):
    return " ".join(doubt.message for doubt in doubts_among(holder.warnings))


@pytest.mark.parametrize("on_roads", [False, True])
@pytest.mark.parametrize(
    ("columns", "fleet"),
    [
        ({"window": "08:00-16:00"}, None),
        ({"deadline": "14:00"}, None),
        ({}, b"name,capacity,shift\nVan,9,08:00-16:00"),
    ],
)
def test_300_beside_any_clock_time_is_doubted_until_its_unit_is_given(
    columns, fleet, on_roads, request
):
    given = {"fleet": fleet, "roads": request.getfixturevalue("roads") if on_roads else None}
    guessed = read_bytes(shops(300, **columns), **given).instance
    assert "takes 5 h, so they look like seconds" in doubts(guessed)
    assert "--time-unit s" in doubts(guessed)
    told = read_bytes(shops(300, **columns), **given, time_unit="s").instance
    assert (told.time_unit, told.customers[0].service_time, doubts(told)) == ("s", 300, "")
    assert told.customers[0].deadline in (None, 14 * 3600)
    assert not doubts(read_bytes(shops(300, **columns), **given, time_unit="min").instance)
    assert not doubts(read_bytes(shops(300, "service (min)", **columns), **given).instance)


@pytest.mark.parametrize(
    ("minutes", "stops", "is_doubted"), [(45, 40, False), (60, 16, False), (60, 17, True)]
)
def test_minutes_are_judged_against_the_hours_of_two_vans(minutes, stops, is_doubted):
    fleet = b"name,count,capacity,shift\nVan,2,99,08:00-16:00"
    assert bool(doubts(read_bytes(shops(minutes, stops=stops), fleet=fleet).instance)) == is_doubted


def test_10_beside_the_roads_seconds_is_doubted_and_300_is_not(roads):
    assert "look like minutes" in doubts(read_bytes(shops(10), roads=roads).instance)
    assert not doubts(read_bytes(shops(300), roads=roads).instance)
    assert not doubts(read_bytes(shops(1, window="08:00-16:00"), roads=roads).instance)


def test_a_speed_makes_minutes_of_300_with_a_doubt():
    result = library.solve(read_bytes(shops(300)).instance, capacity=9, speed_kmh=40, threads=1)
    assert "look like seconds" in doubts(result)


def test_the_doubt_follows_edits():
    def after(reading, *stops):
        return edited(reading, read_edits(json.dumps({"stops": stops})), lambda same: same)

    timed = after(read_bytes(shops(300)), {"stop": "s0", "windows": "08:00-16:00"})
    assert "look like seconds" in doubts(timed.instance)
    retyped = after(timed, *({"stop": name, "service_time": 240} for name in ("s0", "s1")))
    assert not doubts(retyped.instance)


def test_a_stop_outside_the_map_is_in_the_verdict(routeproof, town_map, roads, tmp_path):
    day = json.dumps(day_in_town((1, 1), (2, 2), (3, 3), (14, 2))).encode()
    instance = read_bytes(day, roads=roads).instance
    result = library.solve(instance, threads=1)
    report = write_solution(instance, result, "html").decode().replace("&#x27;", "'")
    assert "Proved, but some stops are off the map's roads: no shorter" in report
    # Ten blocks of 1.11 km north of the last street.
    assert report.count("11.1 km from the nearest road on the map") == 1
    assert doubts(library.solve(replace(instance, warnings=()), threads=1)) == doubts(result)
    assert not doubts(library.solve(instance, straight_lines=True, threads=1))

    (path := tmp_path / "day.json").write_bytes(day)
    run = routeproof(f"solve {path} --map {town_map} --threads 1")
    assert run.out.splitlines()[1].startswith("But some stops are off the map's roads")
    assert "Warning: These stops are outside the map" in run.err
