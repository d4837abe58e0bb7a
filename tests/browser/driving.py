"""What the browser tests share: a watched page, jobs made through the API, and a user's steps."""

from pathlib import Path
from urllib.parse import urlsplit

import httpx
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from routeproof.formats import to_native
from routeproof.generator import Recipe, generate
from tests.support.servers import PATIENCE, wait_for

CASES = Path(__file__).parents[1] / "cases"
PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 900}


class Visitor:
    """A window that tests share, since a new one costs seconds. Each `with` block is one visit,
    and fails on any console error or any request to another host.

    Chromium itself logs each refused or failed request. A test that provokes one names it in
    `expected`.
    """

    def __init__(self, browser, url, **how):
        self.url = url
        self.context = browser.new_context(base_url=url, viewport=DESKTOP, locale="en-GB", **how)
        self.context.set_default_timeout(PATIENCE * 1000)
        self.page = self.context.new_page()
        self._devtools = self.context.new_cdp_session(self.page)
        self.page.on("pageerror", lambda error: self._errors.append(error.stack))
        self.page.on("console", lambda log: log.type == "error" and self._errors.append(log.text))
        self.page.on("request", lambda request: self._requests.append(request.url))

    def __enter__(self):
        self.expected, self._errors, self._requests = [], [], []
        self.hosts = [self.url, "blob:", "data:"]
        self.context.clear_cookies()
        # The page remembers vehicles and units, which would make a test depend on the one before.
        origin = "{0.scheme}://{0.netloc}".format(urlsplit(self.url))
        self._devtools.send(
            "Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "local_storage"}
        )
        self.context.set_offline(False)
        self.page.unroute_all()
        self.page.mouse.move(0, 0)
        look(self.page, "light", DESKTOP)
        return self

    def __exit__(self, *_):
        # Leaves the view, which would otherwise go on asking for jobs that are about to be deleted.
        self.page.goto("about:blank")
        assert [e for e in self._errors if not any(part in e for part in self.expected)] == []
        assert [url for url in self._requests if not url.startswith(tuple(self.hosts))] == []

    def close(self):
        self.context.close()


class Jobs(httpx.Client):
    """The API, for setting a scene. On leaving it deletes every job, so none runs on."""

    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(
            base_url=f"{url}/api/v1", headers=headers, timeout=PATIENCE, trust_env=False
        )

    def __exit__(self, *error):
        for job in self.read("/jobs?limit=200")["items"]:
            self.delete(f"/jobs/{job['id']}")
        super().__exit__(*error)

    def read(self, path):
        return self.get(path).raise_for_status().json()

    def start(self, instance, **options):
        """`instance` is the name of a file of tests/cases, or native JSON."""
        if isinstance(instance, str):
            stored = self.post(
                "/instances", files={"file": (instance, (CASES / instance).read_bytes())}
            )
        else:
            stored = self.post("/instances", json=instance)
        body = {"instance_id": stored.json()["id"], "options": {"threads": 1, **options}}
        answer = self.post("/jobs", json=body)
        assert answer.is_success, answer.text
        return answer.json()["id"]

    def finished(self, job_id):
        def ended():
            job = self.read(f"/jobs/{job_id}")
            return job if job["state"] not in ("queued", "running") else None

        return wait_for(ended, "the job to end")

    def solve(self, instance, **options):
        return self.finished(self.start(instance, **options))


def unprovable(customers=300):
    """An instance that no test lasts long enough to prove."""
    return {**to_native(generate(Recipe(customers=customers, seed=1))), "name": "Long day"}


def module(page, path):
    """One of the page's own modules, as the page has loaded it."""
    script = "path => import(new URL(path, document.querySelector('script[type=module]').src))"
    return page.evaluate_handle(script, path)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def sign_in(page, key):
    page.get_by_label("API key").fill(key)
    press(page, "Sign in")


def upload(page, path):
    page.goto("/")
    page.get_by_label("Choose a file").set_input_files(path)


def paste(page, rows):
    page.goto("/")
    press(page, "Paste rows")
    page.get_by_label("Rows", exact=True).fill("\n".join("\t".join(map(str, row)) for row in rows))
    press(page, "Use these rows")


def plan_routes(page):
    """Starts the job on one thread, and gives its id."""
    page.get_by_text("Solver settings").click()
    page.get_by_label("Threads").fill("1")
    press(page, "Plan routes")
    page.wait_for_url("**/jobs/*")
    return page.url.rpartition("/")[2]


def expect_sentence(page, words):
    expect(page.locator(".sentence")).to_contain_text(words)


def fact(page, term):
    return page.locator(f"dt:text-is('{term}') + dd")


def traces(page, chart):
    """The traces of a chart by name, once it is drawn."""
    plot = page.locator(f"{chart} .plot:has(.trace)").first
    return {trace.get("name"): trace for trace in plot.evaluate("plot => plot.data")}


def drawn_routes(page, count):
    """For each route on the map, the ids of its stops."""
    expect(page.locator(".map .route")).to_have_count(count)
    return page.locator(".map .route-stops").evaluate_all(
        "routes => routes.map(route => [...route.children].map(stop => stop.dataset.stop))"
    )


def drawn_stops(page, kind):
    """The ids of the map's marks of a kind: stop, depot or missed."""
    marks = page.locator(f".map .overlay .{kind}")
    expect(marks.first).to_be_attached()
    return marks.evaluate_all("marks => marks.map(mark => mark.dataset.stop)")


def map_at_rest(page):
    page.wait_for_selector(".map[aria-busy=false] .pane:not([style*=translate])")


def spot(page, stop):
    """Where a stop or a depot lies in the window."""
    map_at_rest(page)
    return page.locator(".map .overlay").evaluate(
        """(overlay, id) => {
            overlay.scrollIntoView({block: "nearest"});
            const marks = [...overlay.querySelectorAll(".stop, .depot, .missed")];
            const box = marks.find(mark => mark.dataset.stop === id).getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2];
        }""",
        stop,
    )


def route_ends(page, route):
    """The depots at which a route's line starts and ends, or None for an end that is elsewhere."""
    # Found and measured in one step, since each drawing of the map replaces the line.
    return page.locator(".map .overlay").evaluate(
        """(overlay, route) => {
            const line = overlay.querySelector(`.route[data-route="${route}"] .line`);
            return [0, line.getTotalLength()].map(length =>
                [...overlay.querySelectorAll(".depot")]
                    .find(depot => depot.isPointInFill(line.getPointAtLength(length)))
                    ?.dataset.stop ?? null);
        }""",
        route,
    )


def pixel(page, chart, x, y):
    """Where a point of a chart with linear axes lies in the window."""
    plot = page.locator(f"{chart} .plot")
    plot.scroll_into_view_if_needed()
    (left, right), (bottom, top) = axes(page, chart)
    box = plot.locator(".nsewdrag").bounding_box()
    across, down = (x - left) / (right - left), (top - y) / (top - bottom)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def axes(page, chart):
    ranges = "({layout}) => [layout.xaxis.range, layout.yaxis.range]"
    return page.locator(f"{chart} .plot").evaluate(ranges)


def look(page, scheme, size):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size(size)


def audit(page):
    """No axe findings, and nothing wider than the window."""
    if page.evaluate("!window.axe"):
        page.evaluate(Axe().axe_script)
    findings = page.evaluate(
        "async () => (await axe.run({resultTypes: ['violations']})).violations"
    )
    assert [(found["id"], found["nodes"][0]["html"]) for found in findings] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def audit_all_looks(page):
    """In light on a desktop, and in dark on a phone."""
    audit(page)
    look(page, "dark", PHONE)
    page.wait_for_function(
        "() => [...document.querySelectorAll('.chart:has(.main-svg)')].every("
        "box => [0, box.querySelector('.plot').layout.width].includes(box.clientWidth))"
    )
    audit(page)
    look(page, "light", DESKTOP)
