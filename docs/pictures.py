"""Takes the manual's pictures in the generated town, in Chromium against a service of its own.

Run `.venv/bin/python -m docs.pictures` from the repository's root.
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from routeproof_examples.town.template import template
from tests.browser.driving import expect_sentence, follow, map_at_rest, press, upload
from tests.browser.editing import edit_verdict, expect_saved
from tests.support.servers import PATIENCE, serve

IMAGES = Path(__file__).with_name("images")
SETTLING_MS = 1500


def take(page: Page, name: str, part: Locator | None = None) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(SETTLING_MS)
    (part or page).screenshot(path=IMAGES / f"{name}.png")


def plan(page: Page) -> None:
    upload(page, {"name": "Monday.xlsx", "mimeType": "application/zip", "buffer": template()})
    expect(page.get_by_label("Name of Cargo bike")).to_be_visible()
    map_at_rest(page)
    take(page, "stops")
    heading = page.get_by_role("heading", name="Vehicles", exact=True)
    take(page, "vehicles", page.locator(".card").filter(has=heading).last)
    press(page, "Plan routes")
    expect_sentence(page, "Proved")
    map_at_rest(page)
    take(page, "job")
    take(page, "timeline", page.locator(".timeline"))


def edit(page: Page) -> None:
    """Moves a chilled order to the cargo bike, which is nearly full."""
    rows = page.locator(".routes tr[data-route]")
    rows.filter(has_text="Chilled van").get_by_role("button").first.click()
    page.locator(".routes .grip").nth(2).click()
    choice = page.get_by_role("dialog").get_by_label("To")
    choice.select_option(label=choice.get_by_text("Cargo bike").inner_text())
    press(page, "Move")
    expect(edit_verdict(page)).to_contain_text("breaks")
    expect_saved(page)
    page.evaluate("scrollTo(0, 0)")
    take(page, "editing")
    press(page, "Undo")


def hand_out(page: Page) -> None:
    follow(page, "Driver sheets")
    take(page, "sheets")
    page.get_by_role("button", name="Copy link").first.click()
    link = page.get_by_label("Link to Route 1")
    expect(link).to_be_visible()
    page.goto(link.input_value())
    page.set_viewport_size({"width": 390, "height": 844})
    take(page, "phone")


def main() -> None:
    expect.set_options(timeout=PATIENCE * 1000)
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(Path(folder)) as service,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(base_url=service.url, locale="en-GB")
        page.set_viewport_size({"width": 1366, "height": 768})
        plan(page)
        edit(page)
        hand_out(page)


if __name__ == "__main__":
    main()
