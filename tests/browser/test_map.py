"""The map: its streets, its gestures and its labels."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import audit_all_looks, drawn_routes, map_at_rest, module, press, spot

OSM = "https://tile.openstreetmap.org"
BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
# A tenth of a degree of latitude is 11.12 km, or 6.909 miles.
FIELDS = {
    "depot": {"id": "D", "lat": 50, "lon": 8},
    "customers": [
        {"id": "north", "lat": 50.1, "lon": 8, "demand": 1},
        {"id": "east", "lat": 50.05, "lon": 8.1, "demand": 1},
    ],
    "capacity": 2,
}
MOUNT = """async ([{ routeMap }, { Marking }, instance]) => {
    const config = await (await fetch("/config.json")).json();
    window.marking = new Marking();
    window.map = routeMap(instance, { config, signal: new AbortController().signal }, marking);
    const below = Object.assign(document.createElement("div"), { style: "height: 2000px" });
    document.querySelector("main").replaceChildren(map.element, below);
    window.heard = [];
}"""


def mount(page, instance):
    """The map alone, as `window.map`, on a page that scrolls."""
    page.goto("/compare")
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    kind = "degrees" if "lat" in instance["depot"] else "plane"
    instance = {**instance, "size": len(instance["customers"]), "coordinates": kind}
    page.evaluate(
        MOUNT, [module(page, "charts/routes.js"), module(page, "lib/marking.js"), instance]
    )
    map_at_rest(page)


def span(page):
    """The pixels in a kilometre, by the scale."""
    map_at_rest(page)
    length, unit = page.locator(".scale-bar text").text_content().split()
    pixels = page.locator(".scale-bar path").evaluate("bar => bar.getBBox().width")
    return pixels / float(length) * {"km": 1, "m": 1000}[unit]


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def test_the_town_has_streets_roads_and_no_credit_to_openstreetmap(page):
    page.goto("/?example=quillford")
    colours = """canvas => new Set(new Uint32Array(canvas.getContext("2d")
        .getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size"""
    map_at_rest(page)
    page.wait_for_function(f"() => ({colours})(document.querySelector('canvas.streets')) > 100")
    expect(page.locator(".attribution")).to_have_text("A made-up town")
    expect(page.get_by_role("button", name="Show streets")).to_have_count(0)


def test_openstreetmap_is_asked_only_after_a_click_and_for_what_is_in_view(page, visitor, jobs):
    asked = []

    def answer(route):
        asked.append(route.request)
        route.fulfill(body=BLANK, content_type="image/svg+xml")

    visitor.hosts.append(OSM)
    page.route(f"{OSM}/**", answer)
    page.goto(f"/jobs/{jobs.solve(FIELDS)['id']}")
    expect(page.locator(".map-key")).to_contain_text("Lines are straight, not roads")
    map_at_rest(page)
    assert asked == []
    press(page, "Show streets")
    tiles = page.locator(".tiles img")
    expect(tiles.first).to_have_js_property("naturalWidth", 256)
    credit = page.locator(".attribution").get_by_role("link", name="OpenStreetMap")
    expect(credit).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    assert {request.headers["referer"] for request in asked} == {f"{visitor.url}/"}
    assert all(re.fullmatch(rf"{OSM}/\d+/\d+/\d+\.png", request.url) for request in asked)
    frame = page.locator(".map").bounding_box()
    for tile in tiles.all():
        box = tile.bounding_box()
        assert -box["width"] <= box["x"] - frame["x"] <= frame["width"]
        assert -box["height"] <= box["y"] - frame["y"] <= frame["height"]
    audit_all_looks(page)
    page.reload()
    press(page, "Hide streets")
    expect(tiles).to_have_count(0)
    asked.clear()
    page.reload()
    map_at_rest(page)
    expect(page.get_by_role("button", name="Show streets")).to_be_visible()
    assert asked == []


def test_the_scale_is_true_in_km_and_miles(page):
    for choice, unit, expected in (("km", "km", 11.12), ("miles", "mi", 6.909)):
        page.goto("/compare")
        page.locator(".masthead").get_by_text(choice, exact=True).click()
        mount(page, FIELDS)
        length, shown = page.locator(".scale-bar text").text_content().split()
        bar = page.locator(".scale-bar path").evaluate("bar => bar.getBBox().width")
        pixels = math.dist(spot(page, "D"), spot(page, "north"))
        assert (pixels / bar * float(length), shown) == (pytest.approx(expected, 0.005), unit)


def test_wheel_mouse_keys_and_fingers_move_the_map_and_a_new_plan_does_not(page):
    mount(page, FIELDS)
    whole, (x, y) = span(page), spot(page, "east")
    page.mouse.move(x, y)
    page.mouse.wheel(0, -240)
    expect(page.get_by_role("button", name="Show all stops")).to_be_visible()
    assert span(page) == pytest.approx(2 * whole, 0.01)
    assert spot(page, "east") == pytest.approx([x, y], abs=1.5)

    drag(page, (x - 50, y), (x - 20, y + 10))
    page.keyboard.press("ArrowRight")
    page.evaluate("map.show([{stops: ['north', 'east']}])")
    drawn_routes(page, 1)
    assert spot(page, "east") == pytest.approx([x + 30 - 80, y + 10], abs=1.5)
    page.keyboard.press("-")
    assert span(page) == pytest.approx(whole, 0.01)

    page.keyboard.press("0")
    screen = page.context.new_cdp_session(page)
    for kind, reach in (("Start", 30), ("Move", 45), ("Move", 60), ("End", None)):
        fingers = [{"x": x + side * reach, "y": y} for side in (-1, 1)] if reach else []
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    expect(page.get_by_role("button", name="Show all stops")).to_be_visible()
    assert span(page) == pytest.approx(2 * whole, 0.01)

    # Once the map is far out, the wheel goes back to the page.
    assert page.evaluate("scrollY") == 0
    for _ in range(5):
        page.mouse.wheel(0, 240)
    page.wait_for_function("() => scrollY > 0")
    assert span(page) > whole / 9


def test_one_finger_scrolls_the_page_past_a_map_until_it_has_moved_the_map(page):
    mount(page, FIELDS)
    screen = page.context.new_cdp_session(page)

    def swipe(across, down):
        x, y = spot(page, "east")
        for kind, step in (("Start", 0), ("Move", 1), ("Move", 2), ("Move", 8), ("End", None)):
            fingers = [] if step is None else [{"x": x + across * step, "y": y + down * step}]
            event = {"type": f"touch{kind}", "touchPoints": fingers}
            screen.send("Input.dispatchTouchEvent", event)

    show_all = page.get_by_role("button", name="Show all stops")
    swipe(0, 10)
    map_at_rest(page)
    expect(show_all).to_be_hidden()
    x, y = spot(page, "east")
    swipe(-10, 0)
    expect(show_all).to_be_visible()
    swipe(0, 10)
    assert spot(page, "east") == pytest.approx([x - 80, y + 80], abs=1.5)


def test_a_place_is_picked_and_a_stop_is_dragged(page):
    mount(page, FIELDS)
    ask = "void map.pick('Where?').then(position => heard.push(position))"
    page.evaluate(ask)
    page.mouse.click(*spot(page, "north"))
    for key in ("Enter", "Escape"):
        page.evaluate(ask)
        page.keyboard.press(key)
    page.evaluate("void (map.on.drag = (id, position) => heard.push({id, ...position}))")
    drag(page, spot(page, "east"), spot(page, "D"))
    north, middle, cancelled, dragged = page.evaluate("heard.splice(0)")
    assert north == pytest.approx({"lat": 50.1, "lon": 8}, abs=5e-4)
    assert middle == pytest.approx({"lat": 50.05, "lon": 8.05}, abs=5e-4)
    assert cancelled is None
    assert dragged == pytest.approx({"id": "east", "lat": 50, "lon": 8}, abs=5e-4)

    page.evaluate("map.show([{stops: ['north']}, {stops: ['east']}])")
    page.evaluate("void (map.on = {drop: (id, place) => heard.push({id, ...place})})")
    drawn_routes(page, 2)
    drag(page, spot(page, "east"), spot(page, "north"))
    assert page.evaluate("heard") == [{"id": "east", "route": 0, "after": "north"}]


def test_labels_hide_no_stop_and_a_chosen_route_is_numbered_in_order(page):
    # Twelve routes, combed into each other on a grid. Two stops of the first share a door.
    stops = [{"id": f"s{n}", "x": n % 18, "y": n // 18} for n in range(216)]
    stops[12] |= {"x": 0, "y": 0}
    routes = [{"stops": [stop["id"] for stop in stops[first::12]]} for first in range(12)]
    mount(page, {"depot": {"id": "D", "x": 8.5, "y": 5.5}, "customers": stops})
    page.evaluate("routes => map.show(routes)", routes)
    hidden = """() => {
        const boxes = (query) => [...document.querySelectorAll(query)].map(e => e.getBBox());
        const stops = boxes(".overlay .stop");
        return boxes(".route-badge rect, .stop-number circle").flatMap(b => stops.filter(s =>
            s.x < b.x + b.width && b.x < s.x + s.width &&
            s.y < b.y + b.height && b.y < s.y + s.height
        )).length;
    }"""
    expect(page.locator(".route-badge")).to_have_count(12)
    assert page.evaluate(hidden) == 0

    page.locator(".route-badge[data-route='0'] rect").click(force=True)
    numbers = page.locator(".stop-number")
    expect(numbers).to_have_text([str(order) for order in range(1, 19)])
    assert numbers.evaluate_all("all => all.map(one => one.dataset.stop)") == routes[0]["stops"]
    assert page.evaluate(hidden) == 16  # Each its own stop, but for the two that stand aside.
    press(page, "Show all stops")
    expect(numbers).to_have_count(0)
