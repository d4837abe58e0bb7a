from pathlib import Path

import gpxpy

SOLVE = "solve stops.csv --capacity 70 --speed-kmh 30 --threads 1"


def test_gpx_is_written_by_its_extension_for_one_route(routeproof):
    assert routeproof(f"{SOLVE} --units mi --leaves-at 6:15 --route 2 -o van.gpx").status == 0
    [route] = gpxpy.parse(Path("van.gpx").read_text("utf-8")).routes
    assert route.name == "Route 2"
    assert "Leaves: 06:15" in route.description and " mi\n" in route.description


def test_what_cannot_be_written_is_refused_before_the_search(routeproof):
    for line, cause in (
        ("solve plain.vrp -o plan.gpx", "GPX needs each stop's latitude"),
        (f"{SOLVE} --leaves-at soon -o plan.xlsx", "a time of day such as 07:30"),
        (f"{SOLVE} --route 1 -o plan.xlsx", "needs --output FILE.gpx"),
    ):
        run = routeproof(line)
        assert (run.status != 0, run.out, cause in run.err) == (True, "", True)
