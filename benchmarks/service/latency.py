"""With an idle worker: seconds from POST to a 100-customer job's first plan, and to its stop."""

import sys
import time

from benchmarks.service.stack import arguments, report, running, spread
from tests.support.client import Client, generated

TARGET = 2.0


def measure(client: Client, seed: int) -> tuple[float, float]:
    instance = generated(100, seed)
    posted = time.monotonic()
    job_id = client.submit(instance)
    events = client.events(job_id)
    next(event for event in events if event.name == "solution")
    first_plan = time.monotonic() - posted
    # Stops land at different stages of the search.
    time.sleep(0.3 * seed)
    asked = time.monotonic()
    client.post(f"/jobs/{job_id}/stop").raise_for_status()
    *_, last = events
    assert last.data["state"] == "finished"
    return first_plan, time.monotonic() - asked


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, default=8)
    args = parser.parse_args()
    times = []
    with running(args.backend, 1) as stack:
        for seed in range(args.jobs):
            time.sleep(1.5)
            times.append(measure(stack.client, seed))
    figures = {"first_plan": spread([t[0] for t in times]), "stop": spread([t[1] for t in times])}
    return report(figures, [f"{n} is slow." for n in figures if figures[n]["most"] > TARGET])


if __name__ == "__main__":
    sys.exit(main())
