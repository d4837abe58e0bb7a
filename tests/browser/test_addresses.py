"""Addresses through the real Nominatim, which imports the generated town.

The API and the command line are here beside the page, so that the town is imported once.
"""

import json
from contextlib import closing

import pytest
from playwright.sync_api import expect

from routeproof.formats.addresses.judging import km_between
from routeproof_cli.main import main
from routeproof_examples import town
from routeproof_examples.town.day import as_csv, stop_rows
from routeproof_examples.town.layout import generate_town
from tests.browser.driving import Visitor, audit_all_looks, paste, press
from tests.support.client import Client
from tests.support.nominatim import Nominatim
from tests.support.servers import Postgres, serve

HOUSES = generate_town().houses
TWIN = next(
    house
    for house in HOUSES
    if house.street == "Church Lane" and sum(h.address == house.address for h in HOUSES) == 2
)
ROWS = [
    ["Name", "Address", "kg"],
    ["Depot", HOUSES[300].address, 0],
    ["Sure", f"Back door, {HOUSES[200].address.upper()}", 1],
    ["Also sure", HOUSES[400].address, 1],
    ["<b>Twin</b>", TWIN.address, 1],
    ["No such house", "999 High Street, Quillford", 1],
    ["No such street", "1 Nowhere Walk, Quillford", 1],
    ["No such town", "<img src=x> 1, Atlantis", 1],
]


@pytest.fixture(scope="module")
def nominatim(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nominatim")
    with Postgres() as postgres, Nominatim(town.MAP, postgres, folder) as server:
        yield server


@pytest.fixture(scope="module")
def geocoding(nominatim, tmp_path_factory):
    settings = {"GEOCODER_URL": nominatim.url, "GEOCODER_PER_SECOND": 100}
    with serve(tmp_path_factory.mktemp("geocoding"), **settings) as service:
        yield service


def test_the_example_without_its_positions_gets_them_back(geocoding, nominatim):
    rows = stop_rows()
    content = as_csv([row[:-2] for row in rows])
    with Client(geocoding.url) as api:
        while (stored := api.post("/instances", content=content)).status_code == 503:
            pass
        stops = api.read(f"/instances/{stored.raise_for_status().json()['id']}/stops")
        asked = nominatim.searches()
        assert api.post("/instances/preview", content=content).is_success
    assert nominatim.searches() == asked
    for stop, row in zip([stops["depot"], *stops["customers"]], rows[1:], strict=True):
        assert km_between((stop["lat"], stop["lon"]), row[-2:]) < 0.005
        assert stop["details"]["Address"] == row[1]


def test_a_program_is_told_of_doubts_and_settles_them(geocoding):
    depot, *customers = ({"id": n, "address": a, "demand": kg} for n, a, kg in ROWS[1:])
    body = {"instance": {"depot": depot, "customers": customers, "capacity": 9}}
    with Client(geocoding.url) as api:
        refused = api.post("/jobs/validate", json=body)
        matches = refused.json()["addresses"]["matches"]
        assert refused.status_code == 422
        assert [(match["status"], match["doubts"]) for match in matches] == [
            *[("found", [])] * 3,
            ("doubtful", ["rivals"]),
            ("doubtful", ["street_only"]),
            ("doubtful", ["area_only"]),
            ("missing", []),
        ]
        positions = {match["address"]: TWIN.position for match in matches[3:]}
        settled = api.post("/jobs/validate", json={**body, "positions": positions})
        assert settled.is_success, settled.text


def test_the_command_line_plans_on_no_doubt_unasked(nominatim, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("ROUTEPROOF_GEOCODER_URL", nominatim.url)
    monkeypatch.setenv("ROUTEPROOF_GEOCODER_PER_SECOND", "100")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (file := tmp_path / "stops.csv").write_bytes(as_csv(ROWS))
    assert main(["convert", str(file)]) == 2
    said = capsys.readouterr().err
    assert "Row 5" in said and "Several places match" in said and "--position" in said
    asked = nominatim.searches()
    assert main(["convert", str(file), "--accept-doubtful"]) == 2
    assert "Nothing was found" in capsys.readouterr().err
    choices = ["--position", "No such town=", "--position", "No such street=54.751,2.001"]
    assert main(["convert", str(file), "--accept-doubtful", *choices]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["customers"][-1]["lat"] == 54.751
    assert "'No such house' may be misplaced" in err
    assert nominatim.searches() == asked


def test_a_dispatcher_settles_each_doubt_on_the_page(browser, geocoding):
    with closing(Visitor(browser, geocoding.url)) as window, window as visitor:
        page = visitor.page
        paste(page, ROWS)
        expect(page.get_by_role("heading", name="Check 4 addresses")).to_be_visible()
        twin, house, street, nowhere = page.locator("fieldset.address").all()
        expect(nowhere).to_contain_text("<img src=x> 1, Atlantis")
        audit_all_looks(page)
        press(page, "Use these positions")
        expect(page.get_by_text("Say where <b>Twin</b> is first.")).to_be_visible()

        twin.get_by_label("Northgate").check()
        house.get_by_role("button", name="Place on the map").click()
        page.keyboard.press("Enter")
        expect(house.get_by_label("Where you put it on the map")).to_be_checked()
        street.get_by_role("button", name="Search again").click()
        dialog = page.get_by_role("dialog")
        expect(dialog).to_contain_text("Only the town or area was found.")
        dialog.get_by_label("Address", exact=True).fill(HOUSES[100].address)
        page.keyboard.press("Enter")
        expect(dialog.get_by_label(HOUSES[100].street)).to_be_checked()
        press(page, "Use this place")
        nowhere.get_by_label("Leave it out today").check()
        with page.expect_response(lambda r: "preview" in r.url and r.status == 200) as preview:
            press(page, "Use these positions")
        expect(page.get_by_role("button", name="Plan routes")).to_be_visible()
        stops = {s["id"]: (s["lat"], s["lon"]) for s in preview.value.json()["customers"]}
        assert list(stops) == [row[0] for row in ROWS[2:-1]]
        assert stops["<b>Twin</b>"][0] > town.CENTRE[0]
        assert km_between(stops["No such street"], HOUSES[100].position) < 0.005

        paste(page, ROWS)
        expect(twin.get_by_label("Where you put it last time")).to_be_checked()
        expect(page.get_by_text("1 still to check.")).to_be_visible()
