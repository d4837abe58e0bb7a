"""Building, keeping and serving a map's graph with OSRM's real programs."""

import os
import signal
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import psutil
import pytest

from routeproof import InputError
from routeproof.formats.roads import table_files
from routeproof.formats.roads.osrm_roads import OsrmRoads
from routeproof.runtime.osrm import programs
from routeproof_examples import town
from tests.support.osrm import EAST_METRES, NORTH_METRES, at, write_town
from tests.support.servers import Server, is_gone, wait_for

AGAINST_THE_ONE_WAY = [at(0, 2), at(0, 1)]
ROUND_THE_BLOCK = pytest.approx(EAST_METRES + 2 * NORTH_METRES, rel=0.005)


@pytest.fixture
def cache(tmp_path, monkeypatch, town_map):
    monkeypatch.setenv("ROUTEPROOF_MAP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def metres(map_file, report=lambda _: None, points=AGAINST_THE_ONE_WAY):
    with OsrmRoads(None, map_file, report) as roads:
        return roads.table("car", points).matrices["distances"][0, 1]


def graphs(cache):
    return sorted(path.name.rpartition("-")[2] for path in cache.iterdir() if path.is_dir())


def servers(parent=None):
    children = psutil.Process(parent).children(recursive=True)
    return [child for child in children if child.name() == "osrm-routed"]


def test_a_graph_is_built_once_for_all_who_ask_and_again_for_other_content(cache, tmp_path):
    (folder := tmp_path / "maps").mkdir()
    path, said = write_town(folder / "town.osm"), []
    with ThreadPoolExecutor(3) as pool:
        assert [*pool.map(metres, [path] * 3, [said.append] * 3)] == [ROUND_THE_BLOCK] * 3
    assert sum(line.startswith("Building") for line in said) == 1
    assert sum("Step" in line for line in said) == 3
    assert (graphs(cache), [*folder.iterdir()]) == (["car"], [path])

    before = path.stat()
    path.write_text(path.read_text().replace('"oneway" v="yes"', '"oneway" v="no" '))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert metres(path) == pytest.approx(EAST_METRES, rel=0.005)


def test_an_interrupted_build_or_a_damaged_graph_is_built_again(cache, town_map):
    def interrupt(line):
        if "Step 3" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        metres(town_map, interrupt)
    assert graphs(cache) == []
    assert metres(town_map) == ROUND_THE_BLOCK
    (hierarchy,) = cache.glob("*/roads.osrm.hsgr")
    hierarchy.write_bytes(hierarchy.read_bytes()[:100])
    assert metres(town_map, points=[at(0, 3), at(0, 2)]) == ROUND_THE_BLOCK


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cut.osm.pbf", town.MAP.read_bytes()[:9000], "cut off"),
        ("page.osm.pbf", b"<html>Not found</html>", "is no OpenStreetMap file"),
        ("empty.osm", b"", "is no OpenStreetMap file"),
        ("sea.osm", b'<osm version="0.6"><node id="1" lat="1" lon="1"/></osm>', "has no roads"),
        ("stops.csv", b"id,lat,lon", "must be an OpenStreetMap file"),
        ("missing.osm.pbf", None, "No such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_map_is_refused_by_name_and_leaves_no_graph(cache, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        metres(tmp_path / name)
    assert not [*cache.glob("*/*")]


def test_a_map_that_changes_while_it_is_served_builds_no_graph_under_the_old_name(cache, tmp_path):
    with OsrmRoads(map_file=(path := write_town(tmp_path / "town.osm"))) as roads:
        path.write_text(path.read_text().replace("oneway", "lit"))
        with pytest.raises(InputError, match="has changed"):
            roads.table("foot", AGAINST_THE_ONE_WAY)


def test_a_cache_that_cannot_be_written_names_the_setting(cache, town_map):
    cache.write_text("a file")
    with pytest.raises(InputError, match="ROUTEPROOF_MAP_CACHE"):
        metres(town_map)


def test_a_kept_table_needs_no_server_and_only_the_latest_are_kept(cache, town_map, monkeypatch):
    monkeypatch.setattr(table_files, "MOST_TABLES", 2)
    with OsrmRoads(map_file=town_map) as roads:
        for points in ([at(1, 1), at(2, 2)], [at(1, 1), at(3, 3)], AGAINST_THE_ONE_WAY):
            roads.table("car", points)
    kept = [*cache.glob("*/tables/*")]
    assert len(kept) == 2
    before = servers()
    with OsrmRoads(map_file=town_map) as roads:
        assert (
            roads.table("car", AGAINST_THE_ONE_WAY).matrices["distances"][0, 1] == ROUND_THE_BLOCK
        )
        assert servers() == before
    for path in kept:
        path.write_bytes(path.read_bytes()[:300])
    assert metres(town_map) == ROUND_THE_BLOCK


def test_a_server_that_dies_is_started_again_and_no_proxy_is_asked(town_map, monkeypatch):
    monkeypatch.setenv("http_proxy", "unknown-scheme://")
    before = servers()
    with OsrmRoads(map_file=town_map) as roads:
        roads.start()
        (first,) = set(servers()) - set(before)
        assert {each.laddr.ip for each in first.net_connections()} == {"127.0.0.1"}
        first.kill()
        (line,) = roads.legs("car", [(at(1, 1), at(2, 1))])
        assert {*map(tuple, line)} == {at(1, 1), at(2, 1)}
    assert servers() == before


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_osrm_never_outlives_its_command(town_map, tmp_path, ending):
    command = [sys.executable, "-m", "routeproof_cli", "osrm", f"--map={town_map}", "--port=0"]
    with Server(command, tmp_path / "osrm.log") as server:
        url = wait_for(lambda: server.output().partition("OSRM is at ")[2].strip(), "OSRM")
        assert httpx.get(f"{url}/nearest/v1/car/9,47", trust_env=False).json()["code"] == "Ok"
        children = server.children()
        assert servers(server.process.pid)
        server.process.send_signal(ending)
        wait_for(lambda: all(map(is_gone, children)), "OSRM to end")


def test_without_osrm_the_error_names_the_command_that_installs_what_the_extra_does(
    town_map, monkeypatch
):
    monkeypatch.setattr(programs, "distributions", lambda **_: [])
    with pytest.raises(InputError, match="routeproof install-maps"):
        metres(town_map)
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert project["optional-dependencies"]["maps"][0].startswith(f"{programs.REQUIREMENT};")
