"""Street tiles, from small maps whose shapes are known."""

import gzip
import json
import math
import os
import time
from xml.sax.saxutils import quoteattr

import pytest
import shapely

from routeproof.errors import InputError
from routeproof.runtime.osrm.graphs import unused
from routeproof_api.streets import index
from routeproof_api.streets.build import build
from routeproof_api.streets.maps import Streets
from routeproof_examples import town
from tests.service.conftest import sqlite_only
from tests.support.servers import wait_for

NAME = '<b>Ö & "ش"</b>'


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ROUTEPROOF_MAP_CACHE", str(tmp_path / "cache"))


def write_map(path, *ways, relation=""):
    """Each way is its tags and its (lat, lon) points. None is a point that the file lacks."""
    ids = {}
    lines = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{ids.setdefault(point, len(ids) + 1)}"/>' for point in points)
        + "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())
        + "</way>"
        for number, (tags, points) in enumerate(ways, 1)
    ]
    nodes = [f'<node id="{n}" lat="{at[0]}" lon="{at[1]}"/>' for at, n in ids.items() if at]
    bounds = '<bounds minlat="-34" minlon="-72" maxlat="-33" maxlon="-71"/>'
    text = f'<osm version="0.6">{bounds}{"".join(nodes + lines)}{relation}</osm>'
    path.write_text(text, encoding="utf-8")
    return path


def ring(lat, lon, reach):
    """Anticlockwise."""
    corners = [(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)]
    return [(lat + up * reach, lon + across * reach) for up, across in corners]


def tile_position(level, lat, lon):
    """The formula of OpenStreetMap's tile names."""
    north = math.log(math.tan(math.radians(lat)) + 1 / math.cos(math.radians(lat)))
    return (lon + 180) / 360 * 2**level, (1 - north / math.pi) / 2 * 2**level


def found_at(path, level, lat, lon):
    """The kinds that lie at a position, with their names."""
    x, y = tile_position(level, lat, lon)
    tile = json.loads(gzip.decompress(index.read_tile(path, level, int(x), int(y))))
    here = shapely.Point(x % 1 * tile["extent"], y % 1 * tile["extent"])
    found = {}
    for kind, shapes in tile["shapes"].items():
        winding = 0
        for place, steps in enumerate(shapes):
            points = [(sum(steps[0:n:2]), sum(steps[1:n:2])) for n in range(2, len(steps) + 1, 2)]
            if kind in ("sea", "water", "wood", "building"):
                area = shapely.Polygon(points)
                winding += area.contains(here) * (1 if area.exterior.is_ccw else -1)
            elif shapely.LineString([points[0], *points]).distance(here) < 8:
                found[kind] = tile["names"].get(kind, [""] * len(shapes))[place]
        if winding:
            found[kind] = ""
    return found


@pytest.fixture(scope="module")
def shore(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shore")
    coast = {"natural": "coastline"}
    lake = (
        '<relation id="1"><member type="way" ref="1" role="outer"/>'
        '<member type="way" ref="2" role="inner"/>'
        '<tag k="type" v="multipolygon"/><tag k="natural" v="water"/></relation>'
    )
    source = write_map(
        folder / "shore.osm",
        ({}, ring(-33.2, -71.2, 0.1)),
        ({}, ring(-33.2, -71.2, 0.03)),
        # Southwards, so the land is to the east. It has a gap, and stops short of both edges.
        (coast, [(-33.05, -71.5), (-33.3, -71.52), (-33.5, -71.5)]),
        (coast, [(-33.51, -71.5), (-33.95, -71.5)]),
        (coast, ring(-33.5, -71.8, 0.05)),
        ({"highway": "primary", "name": NAME}, [(-33.6, -71.4), (-33.6, -71.1)]),
        ({"highway": "residential"}, [(-33.7, -71.4), (-33.7, -71.3), None, (-33.7, -71.1)]),
        ({"railway": "rail", "tunnel": "yes"}, [(-33.75, -71.4), (-33.75, -71.1)]),
        ({"building": "house"}, ring(-33.8, -71.3, 0.0001)),
        ({"building": "no"}, ring(-33.8, -71.2, 0.0001)),
        ({"landuse": "forest"}, [(-33.9, -71.4), (-33.8, -71.1), (-33.9, -71.1), (-33.9, -71.4)]),
        relation=lake,
    )
    build(source, folder / "index.sqlite")
    return folder / "index.sqlite"


@pytest.mark.parametrize("level", [8, 12, 14])
def test_the_sea_lies_to_the_right_of_the_coast(shore, level):
    for lat in (-33.02, -33.4, -33.505, -33.98):
        assert found_at(shore, level, lat, -71.55) == {"sea": ""}
        assert found_at(shore, level, lat, -71.45) == {}
    assert found_at(shore, level, -33.8, -71.9) == {"sea": ""}
    assert found_at(shore, level, -33.5, -71.8) == {}  # The island.


@pytest.mark.parametrize("level", [10, 14])
def test_shapes_are_whole_across_tiles_and_keep_their_holes(shore, level):
    for lon in (-71.39, -71.3, -71.22, -71.11):
        assert found_at(shore, level, -33.6, lon).keys() == {"primary"}
    assert found_at(shore, level, -33.13, -71.27) == {"water": ""}
    assert found_at(shore, level, -33.2, -71.2) == {}
    assert found_at(shore, level, -33.88, -71.15) == {"wood": ""}


def test_detail_comes_with_the_zoom(shore):
    assert found_at(shore, 14, -33.6, -71.3) == {"primary": NAME}
    assert found_at(shore, 14, -33.8, -71.3) == {"building": ""}
    assert found_at(shore, 12, -33.8, -71.3) == found_at(shore, 14, -33.8, -71.2) == {}
    assert found_at(shore, 10, -33.7, -71.35) == found_at(shore, 14, -33.75, -71.3) == {}


def test_a_way_is_not_drawn_across_its_missing_nodes(shore):
    assert found_at(shore, 14, -33.7, -71.35) == {"street": ""}
    assert found_at(shore, 14, -33.7, -71.2) == {}
    assert index.read_bounds(shore) == pytest.approx((-34, -72, -33, -71))


def test_monaco_has_its_sea_and_its_harbour(instances, tmp_path):
    build(instances / "maps" / "monaco.osm.pbf", path := tmp_path / "monaco.sqlite")
    assert "sea" in found_at(path, 14, 43.72, 7.45)
    assert "sea" in found_at(path, 14, 43.7352, 7.4262)  # Port Hercule.
    assert "sea" not in found_at(path, 14, 43.7311, 7.4203)  # The palace.


def test_a_map_with_nothing_to_show_leaves_no_index(tmp_path):
    with pytest.raises(InputError, match="no streets"):
        build(write_map(tmp_path / "empty.osm"), tmp_path / "kept" / "index.sqlite")
    assert [path.suffix for path in (tmp_path / "kept").iterdir()] == [".lock"]


def test_a_broken_map_is_reported(tmp_path, caplog):
    (broken := tmp_path / "cut.osm.pbf").write_bytes(town.MAP.read_bytes()[:9000])
    streets = Streets(broken)
    streets.start()
    wait_for(lambda: "cut.osm.pbf cannot be indexed" in caplog.text, "the error")
    assert streets.find(streets.listed()[-1]["id"]).has_failed


@sqlite_only
def test_the_town_is_indexed_once_and_served_to_be_kept(start_api, tmp_path):
    api = start_api()
    config = api.get(f"{api.root}/config.json").json()
    (listed,) = config["street_maps"]
    assert not listed["is_openstreetmap"]
    x, y = map(int, tile_position(14, *town.CENTRE))
    root = f"/streets/{listed['id']}"
    wait_for(lambda: api.get(f"{api.root}{root}/14/{x}/{y}").status_code == 200, "the index")
    (kept,) = (tmp_path / "cache" / "streets").glob("*.sqlite")
    inode = kept.stat().st_ino

    again = start_api(osm_tiles=False)
    tile = again.get(f"{again.root}{root}/14/{x}/{y}", headers={"Accept-Encoding": "identity"})
    assert {"street", "building"} <= tile.json()["shapes"].keys()
    assert "immutable" in tile.headers["cache-control"]
    assert "openstreetmap" not in tile.headers["content-security-policy"]
    assert kept.stat().st_ino == inode
    for wrong in (f"{root}/13/0/0", f"{root}/4/16/0", "/streets/other/14/0/0"):
        assert again.get(again.root + wrong).status_code == 404


def test_the_town_has_streets_where_no_cache_can_be_kept(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ROUTEPROOF_MAP_CACHE", str(tmp_path / "file" / "cache"))
    streets = Streets(None)
    found = streets.find(streets.listed()[0]["id"])
    wait_for(lambda: found.tile(4, 0, 0) or found.has_failed, "the index")
    streets.close()
    assert not found.has_failed and not found.path.parent.exists()


@pytest.mark.parametrize(
    ("days", "gone"), [([0, 59, 61], [61]), (range(9), [6, 7, 8]), ([0.1] * 9, [])]
)
def test_the_cache_keeps_the_last_six_and_all_of_today(tmp_path, days, gone):
    ages = {tmp_path / str(number): age for number, age in enumerate(days)}
    for path, age in ages.items():
        path.touch()
        os.utime(path, (0, time.time() - 86400 * age))
    assert [ages[path] for path in unused(ages)] == gone


@sqlite_only
def test_tiles_have_a_rate_limit_of_their_own(start_api):
    api = start_api(requests_per_minute=2)
    answers = [api.get(f"{api.root}/streets/other/14/0/0").status_code for _ in range(3)]
    assert [*answers, api.get("/jobs").status_code] == [404, 404, 429, 200]
