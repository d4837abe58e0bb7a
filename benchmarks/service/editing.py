"""Milliseconds for an edit of a plan with 200 stops, windows and a mixed fleet to be answered.

In Chromium: from a key press that moves a stop to the frame that shows the new verdict.
"""

import random
import shutil
import sys
import time
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.service.stack import arguments, report, running, spread
from routeproof.formats import to_native
from routeproof.generator import Recipe, generate
from tests.support.client import Client, Json

TARGET = 200
RULES = ("windows", "shifts", "types", "skills")

# The announcer speaks once the answer is in the page. The first task after a frame follows paint.
_TIME_NEXT_KEY = """() => {
  window.answered = new Promise((resolve) => addEventListener("keydown", (key) => {
    const announcer = document.querySelector(".announcer");
    const observer = new MutationObserver(() => {
      observer.disconnect();
      const said = announcer.textContent;
      const end = () => resolve({ said, milliseconds: performance.now() - key.timeStamp });
      requestAnimationFrame(() => scheduler.postTask(end, { priority: "user-blocking" }));
    });
    observer.observe(announcer, { childList: true });
  }, { capture: true, once: true }));
}"""


def time_checks(client: Client, job: Json, edits: int) -> list[float]:
    """Each moves one more stop to a random place, so most plans break rules."""
    rng, times = random.Random(0), []
    routes = [
        {"stops": list(route["stops"]), "vehicle_type": route["vehicle_type"]}
        for route in job["result"]["routes"]
    ]
    for _ in range(edits):
        source = rng.choice([route["stops"] for route in routes if route["stops"]])
        stop, target = source.pop(rng.randrange(len(source))), rng.choice(routes)["stops"]
        target.insert(rng.randint(0, len(target)), stop)
        asked = time.perf_counter()
        client.post(f"/jobs/{job['id']}/check", json={"routes": routes}).raise_for_status().json()
        times.append(1000 * (time.perf_counter() - asked))
    return times


def time_keys(url: str, job: Json, edits: int) -> list[float]:
    """A stop goes from route to route, and one place down within each."""
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=installed)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{url}/jobs/{job['id']}")
        page.locator(".routes tbody button[aria-expanded]").first.click()
        page.locator("button.grip").first.focus()
        times: list[float] = []
        for press in range(4 * edits):
            # A person's pace, which also lets the map settle and the edit be saved.
            page.wait_for_timeout(700)
            page.evaluate(_TIME_NEXT_KEY)
            page.keyboard.press("ArrowRight" if press % 2 else "ArrowDown")
            answer: dict[str, Any] = page.evaluate("window.answered")
            if "Edited by hand" in answer["said"]:
                times.append(answer["milliseconds"])
            if len(times) == edits:
                return times
    raise RuntimeError(f"The keys made only {len(times)} edits.")


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--edits", type=int, default=40)
    parser.add_argument("--no-browser", action="store_true", help="Time only the API.")
    args = parser.parse_args()
    recipe = Recipe(customers=args.stops, rules=RULES, lat=47.1, lon=9.5, width=30)
    with running(args.backend, 1) as stack:
        client = stack.client
        job = client.ended(client.submit(to_native(generate(recipe)), time_limit=5))
        first, *later = time_checks(client, job, 1 + args.edits)
        figures = {"check": spread(later)}
        if not args.no_browser:
            figures["key_to_answer"] = spread(time_keys(stack.api.url, job, args.edits))
    failures = [f"{name} is slow." for name in figures if figures[name]["p95"] > TARGET]
    sizes = {"stops": args.stops, "routes": len(job["result"]["routes"])}
    return report({**sizes, "first_check": round(first, 3), **figures}, failures)


if __name__ == "__main__":
    sys.exit(main())
