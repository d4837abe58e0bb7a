"""A dispatcher's steps on a job's page."""

from playwright.sync_api import expect


def route_of(routes, stop):
    """The number that the page gives the route of a stop."""
    return next(number for number, route in enumerate(routes, 1) if stop in route["stops"])


def grip(page, stop):
    return page.get_by_role("button", name=f"Move {stop}", exact=True)


def middle(locator, across=0.5, down=0.5):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def pick_up(page, source):
    source.hover()
    x, y = middle(source)
    page.mouse.down()
    page.mouse.move(x + 10, y)
    expect(page.locator(".dragged")).to_be_visible()


def drag(page, source, target, **where):
    pick_up(page, source)
    page.mouse.move(*middle(target, **where))
    page.mouse.up()


def open_stops(page):
    return page.locator("tr.visits tbody th")


def edit_verdict(page):
    return page.get_by_role("region", name="Your edit")


def expect_saved(page):
    expect(edit_verdict(page)).to_contain_text("Saved.")
