"""Real Chromium against the real service."""

import os
import shutil
from contextlib import closing

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.driving import Jobs, Visitor
from tests.support.servers import PATIENCE, serve

expect.set_options(timeout=PATIENCE * 1000)


# Not for the whole session: Playwright runs an event loop, which other tests must not find.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-browser")
        try:
            browser = playwright.chromium.launch(executable_path=installed)
        except Error as error:
            if installed or os.environ.get("CI", "").lower() in ("true", "1"):
                raise
            pytest.skip(
                "Chromium is missing. Get it with `apt install chromium` or "
                f"`.venv/bin/playwright install chromium`. ({error.message.splitlines()[0]})"
            )
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def service(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture
def jobs(service):
    with Jobs(service.url) as jobs:
        yield jobs


@pytest.fixture(scope="package")
def window(browser, service):
    with closing(Visitor(browser, service.url)) as window:
        yield window


@pytest.fixture
def visitor(window, jobs):
    with window:
        yield window


@pytest.fixture
def page(visitor):
    return visitor.page
