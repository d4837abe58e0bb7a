"""The generated town, and the example's own roads against the real OSRM's."""

from itertools import pairwise

import numpy as np
import osmium
import pytest

from routeproof.formats import read_bytes, read_file, to_native
from routeproof.formats.addresses.judging import km_between
from routeproof.formats.roads.network import points_of
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof_examples import town
from routeproof_examples.town.day import VEHICLE_ROWS, as_csv
from routeproof_examples.town.layout import generate_town
from routeproof_examples.town.osm import write_map
from routeproof_examples.town.router import TownRoads
from routeproof_examples.town.template import template
from tests.support.osrm import Osrm


@pytest.fixture(scope="module")
def example():
    return read_file(town.STOPS, fleet=town.VEHICLES, osrm_url=None).instance


def test_the_shipped_files_are_what_the_generator_writes(tmp_path):
    def content(path):
        return [
            (dict(each.tags), str(each.location) if each.is_node() else [n.ref for n in each.nodes])
            for each in osmium.FileProcessor(path)
        ]

    assert content(town.MAP) == content(write_map(tmp_path / "town.osm"))
    assert town.VEHICLES.read_bytes() == as_csv(VEHICLE_ROWS)
    assert generate_town(2).houses != generate_town(1).houses


def test_the_template_reads_as_the_example(example):
    instance = read_bytes(template()).instance
    assert instance.stops == example.stops
    assert to_native(instance)["fleet"] == to_native(example)["fleet"]


def test_its_own_roads_are_as_long_as_osrm_finds_them(example, tmp_path):
    points = points_of(example)
    with Osrm(town.MAP, tmp_path) as osrm, OsrmRoads(osrm.url) as roads:
        theirs = roads.table("car", points).matrices["distances"]
    ours = TownRoads().table("car", points).matrices["distances"]
    # Each takes the fastest way, at speeds of its own.
    ratios = (ours + 20) / (theirs + 20)
    assert np.median(ratios) == pytest.approx(1, abs=0.01)
    assert np.mean(abs(ratios - 1) < 0.25) > 0.9


def test_a_one_way_street_is_driven_one_way():
    street = next(way for way in generate_town().ways if "oneway" in way.tags)
    (_, along), (against, _) = TownRoads().table("car", street.points[1:3]).matrices["distances"]
    assert along < 100 and against > 800


@pytest.mark.parametrize("profile", TownRoads.profiles)
def test_a_path_is_as_long_as_the_table_says(example, profile):
    points = points_of(example)
    metres = TownRoads().table(profile, points).matrices["distances"]
    lines = TownRoads().legs(profile, list(pairwise(points)))
    drawn = [1000 * sum(km_between(*step) for step in pairwise(line)) for line in lines]
    assert drawn == pytest.approx(np.diag(metres, 1), rel=0.002, abs=1)


def test_only_the_bike_takes_the_footbridge():
    (bridge,) = [w for w in generate_town().ways if w.tags.get("name") == "Swan Footbridge"]
    ends = [bridge.points[0], bridge.points[-1]]
    car, bike = (TownRoads().table(p, ends).matrices["distances"][0, 1] for p in ("car", "bicycle"))
    assert bike < 300 and car > 2000


def test_all_of_the_town_is_within_its_bounds():
    assert all(town.covers(*point) for way in generate_town().ways for point in way.points)
