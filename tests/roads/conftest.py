import pytest

from routeproof.formats.roads.osrm_roads import OsrmRoads
from tests.cli.conftest import routeproof as routeproof
from tests.support.osrm import osrm_programs, write_town


@pytest.fixture(scope="session")
def town_map(tmp_path_factory):
    osrm_programs()
    return write_town(tmp_path_factory.mktemp("map") / "town.osm")


@pytest.fixture(scope="module")
def roads(town_map):
    with OsrmRoads(map_file=town_map) as network:
        yield network
