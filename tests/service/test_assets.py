"""A browser keeps the page's files, and never a stale one."""

import re

from routeproof_api.assets import Assets
from tests.service.conftest import sqlite_only


@sqlite_only
def test_only_the_edition_that_the_page_names_is_kept_for_good(api):
    page = api.get(f"{api.root}/")
    script = re.search(r'<script[^>]* src="(.*?)"', page.text)[1]
    assert page.headers["cache-control"] == "no-store"
    assert "immutable" in api.get(api.root + script).headers["cache-control"]
    for path in ("/static/main.js", "/static-0123456789ab/main.js"):
        assert api.get(api.root + path).raise_for_status().headers["cache-control"] == "no-cache"
    missing = api.get(api.root + script.replace("main.js", "nothing.js"))
    assert (missing.status_code, missing.headers["cache-control"]) == (404, "no-cache")


def test_the_edition_follows_the_contents(tmp_path):
    def write(folder, text):
        (tmp_path / folder / "lib").mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / "lib/one.js").write_text(text)

    write("here", "old")
    write("there", "old")
    here, there = Assets(tmp_path / "here"), Assets(tmp_path / "there")
    assert here.current_path() == there.current_path()
    write("here", "new")
    assert here.current_path() != there.current_path()
